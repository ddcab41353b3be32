"""A `subsidy` or `rent` claim bounds what a fair lottery with payments can reach."""

from fractions import Fraction

from .instance import Lottery
from .limits import Budget
from .market import Market
from .objectives import BestForWorstOff, LeastSubsidy, MoneyObjective
from .question import AnyQuestion, check_claim_keys, check_proof_keys, read_question, with_epsilon
from .reader import Field
from .split import best_split
from .steps import check_boxes, check_dual, check_rounds

KEYS = "payments epsilon value lower upper achieved lottery utilities envy_free envy_free_split"


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> AnyQuestion:
    """Return the question of a `subsidy` or `rent` claim, or reject unless the proof shows it."""
    objective: MoneyObjective
    if claim["problem"].value == "subsidy":
        objective = LeastSubsidy()
        check_claim_keys(claim, KEYS, "relaxation")
    else:
        objective = BestForWorstOff()
        caps = "affordable budget" if "affordable" in claim or "budget" in claim else ""
        check_claim_keys(claim, f"{KEYS} rent balanced allow_negative {caps}")
    check_proof_keys(claim, proof, "efficient", "dual rounds boxes limit cover relaxation")
    status = claim["status"].choice("optimal", "bounded", "unattained", "undecided", "infeasible")
    question = read_question(data, claim, claim["epsilon"].nonnegative(), objective, budget)
    market = Market(question)
    if question.payments.caps and status == "unattained":
        claim["status"].reject("must not be 'unattained' with caps")
    near, far = objective.near_bound, objective.far_bound
    z = None if claim[far].null else claim[far].rational()

    if status in ("undecided", "infeasible"):
        claim.nulls(f"lottery utilities achieved value {near}")
    else:
        lottery = question.read_lottery(claim["lottery"], may_pay=True)
        achieved, envy = market.check_pair(lottery)
        envy.check_utilities(claim["utilities"])
        claim["achieved"].equals(achieved, f"the lottery's {objective.measure}")
        value = claim[far].rational() if status == "unattained" else achieved
        for key in ("value", near) if status == "bounded" else ("value", near, far):
            claim[key].equals(value, f"claim.{far if status == 'unattained' else 'achieved'}")
        z = claim[far].rational()
        if status == "unattained":
            _check_limit(claim, proof, market, lottery)

    if status == "infeasible":
        claim.nulls(far)
        if market.subsidy and question.stated is None:
            claim["status"].reject(f"subsidies can always make some {market.noun} envy-free")
        _check_far(proof, market, None)
    elif status == "unattained":
        _check_far(proof, market, z, unreached=True)
    elif z is not None and (not market.subsidy or z > 0):
        _check_far(proof, market, z)

    if not claim.get("relaxation").null:
        relaxation, field = claim["relaxation"].rational(), proof["relaxation"]
        field.keys("point dual")
        market.check_point(field["point"], relaxation)
        check_dual(field["dual"], market, relaxation)
    exactly_fair = Market(with_epsilon(question, data, claim, Fraction(0)))
    _check_envy_free(claim, proof["efficient"], exactly_fair)
    return question


def _check_limit(claim: Field, proof: Field, market: Market, lottery: Lottery) -> None:
    """Reject unless pairs come arbitrarily close to `claim.value`.

    Mixed with a little of a pair that has all its outcomes, the point `proof.limit` becomes a pair.
    """
    claim["payments"].choice("C")
    if "cover" in proof:
        support, name = market.check_point(proof["cover"], None), "proof.cover"
    else:
        support, name = {outcome.allocation for outcome in lottery.outcomes}, "the lottery"
    if not market.check_point(proof["limit"], claim["value"].rational()) <= support:
        proof["limit"].reject(f"has {market.one} that is not an outcome of {name}")


def _check_far(
    proof: Field, market: Market, z: Fraction | None, *, unreached: bool = False
) -> None:
    """Reject unless no pair beats z, or with `unreached` reaches z, or with z None exists."""
    if len([key for key in ("dual", "rounds", "boxes") if key in proof]) != 1:
        proof.reject("must have just one of 'dual', 'rounds' and 'boxes'")
    if unreached or "rounds" in proof:
        check_rounds(proof["rounds"], market, z, unreached=unreached)
    elif "dual" in proof:
        check_dual(proof["dual"], market, z)
    else:
        check_boxes(proof["boxes"], market, z)


def _check_envy_free(claim: Field, efficient: Field, market: Market) -> None:
    """Reject unless the claim states the best that a single envy-free assignment reaches."""
    best = best_split(efficient, market)
    if best is None:
        claim.nulls("envy_free envy_free_split")
        return
    claim["envy_free"].equals(best, f"the best that an envy-free {market.noun} reaches")
    if not claim["envy_free_split"].null:
        claim["envy_free_split"].entries(1)
        split = market.question.read_lottery(claim["envy_free_split"], may_pay=True)
        claim["envy_free"].equals(market.check_pair(split)[0], "what claim.envy_free_split reaches")
