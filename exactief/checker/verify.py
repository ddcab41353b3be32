"""A `verify` claim states the properties of a given lottery, perhaps after repairing it."""

from fractions import Fraction

from .arithmetic import common
from .envy import Envy, masses_of
from .fairness import fairness_keys
from .instance import Instance, Lottery
from .limits import Budget
from .nash import Nash
from .notions import check_judgement
from .objectives import LeastSubsidy, Nearest
from .pareto import check_ex_ante, check_ex_post
from .payments import payment_kinds
from .question import AnyQuestion, check_claim_keys, check_proof_keys, read_over, read_question
from .reader import Field
from .repair import check_payments, check_snap, read_row
from .rules import rules_in_force
from .welfare import TOTALS, WELFARES, Welfare

FINDINGS = "lottery utilities properties worst_envy welfare payment_kinds"
PROPERTIES = "ief ex_ante_ef ex_post_ef proportional ex_ante_pareto ex_post_pareto"


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> AnyQuestion:
    """Return the question of a `verify` claim, or reject unless the proof shows the claim."""
    read_over(claim)  # The space decides which keys are known, so a wrong one is reported first.
    objective = _read_objective(claim, proof)
    question: AnyQuestion = read_question(
        data, claim, claim["epsilon"].nonnegative(), objective, budget
    )
    nearest = isinstance(objective, Nearest)
    if nearest and claim["status"].choice("optimal", "infeasible") == "infeasible":
        claim.nulls(f"distance {FINDINGS}")
        return check_snap(claim, proof, question, None)

    lottery = question.read_lottery(claim["lottery"], may_pay=True)
    question.check_rules(lottery)
    envy = Envy(question, lottery.field, masses_of(lottery))
    if nearest:
        envy.require_ief()
        question = check_snap(claim, proof, question, lottery)
    elif isinstance(objective, LeastSubsidy):
        check_payments(claim, proof, lottery, envy)
    elif question.fairness.is_stated:
        is_fair = check_judgement(claim["judgement"], question, lottery)
        claim["status"].choice("fair" if is_fair else "not-fair")
    else:
        claim["status"].choice("ief" if envy.violated() is None else "not-ief")
    _check_findings(claim, proof, lottery, envy)
    return question


def _read_objective(claim: Field, proof: Field) -> Nearest | LeastSubsidy | None:
    """Return the objective of the repair, or None without one. Check the keys that go with it."""
    keys = f"epsilon snap payments {FINDINGS}"
    if claim["snap"].boolean():
        claim.nulls("payments")
        check_claim_keys(claim, f"{keys} given distance")
        multipliers = " ".join(rule.proof_key for rule in rules_in_force(claim))
        check_proof_keys(claim, proof, "envy", f"base ex_ante ex_post pull {multipliers}")
        return Nearest()
    if not claim["payments"].null:
        check_claim_keys(claim, f"{keys} value lower upper cycle")
        check_proof_keys(claim, proof, "envy", "base ex_ante ex_post")
        return LeastSubsidy()
    stated = fairness_keys(claim)
    check_claim_keys(claim, f"{keys} {stated} judgement" if stated else keys)
    check_proof_keys(claim, proof, "", "base ex_ante ex_post")
    return None


def _check_findings(claim: Field, proof: Field, lottery: Lottery, envy: Envy) -> None:
    """Reject unless the lottery has the utilities, envy, properties and welfare that are stated."""
    instance = envy.instance
    envy.check_utilities(claim["utilities"])
    claim["properties"]["ief"].states(envy.violated() is None)
    if instance.n == 1:
        claim.nulls("worst_envy")
    else:
        read_row(claim["worst_envy"], envy)
        claim["worst_envy"]["amount"].equals(_worst(envy), "the largest envy")
    _check_properties(claim["properties"], proof, lottery, envy)
    _check_welfare(claim["welfare"], proof, instance, lottery)
    _check_kinds(claim, lottery)


def _worst(envy: Envy) -> Fraction:
    """Return the largest amount of envy in any row. There must be two agents."""
    return max(
        envy.amount((i, bundle, max((each, k) for k, each in enumerate(seen) if k != i)[1]))
        for (i, bundle), seen in envy.seen.items()
    )


def _check_properties(field: Field, proof: Field, lottery: Lottery, envy: Envy) -> None:
    """Reject unless the stated envy-freeness, proportionality and Pareto properties are true."""
    field.keys(PROPERTIES)
    instance = envy.instance
    ex_post = proportional = True
    for _, allocation, payments in lottery.outcomes:
        money, per = common(instance.budget, payments, "the payments")
        for i, view in enumerate(instance.views(allocation)):
            seen = [value * per + p * instance.unit for value, p in zip(view, money, strict=True)]
            ex_post = ex_post and seen[i] == max(seen)
            proportional = proportional and instance.n * seen[i] >= sum(seen)
    field["ex_ante_ef"].states(
        all(row[i] == max(row) for i, row in enumerate(envy.expected_views()))
    )
    field["ex_post_ef"].states(ex_post)
    field["proportional"].states(proportional)
    if not field["ex_ante_pareto"].null:
        check_ex_ante(field["ex_ante_pareto"].boolean(), proof["ex_ante"], envy.question, lottery)
    if not field["ex_post_pareto"].null:
        efficient = field["ex_post_pareto"].boolean()
        # An outcome that could be improved would improve the lottery too, unless the improved
        # lottery could break a rule that holds only on average.
        stated = envy.question.stated
        follows = field["ex_ante_pareto"].value and (stated is None or stated.all_always)
        if not (efficient and follows):
            check_ex_post(efficient, proof, envy.question, lottery)


def _check_welfare(field: Field, proof: Field, instance: Instance, lottery: Lottery) -> None:
    """Reject unless the field states each of the lottery's four expected welfares, if defined."""
    for name, stated in zip(WELFARES, field.named(WELFARES), strict=True):
        values = (instance.own_values(outcome.allocation) for outcome in lottery.outcomes)
        signed_nash = instance.signed and name not in TOTALS
        if signed_nash or (name == "log-nash" and not all(map(all, values))):
            field.nulls(name)
            continue
        welfare = Welfare(name, instance, proof) if name in TOTALS else Nash(name, instance, proof)
        welfare.check_stated(stated, welfare.expected(lottery), f"the expected {name} welfare")


def _check_kinds(claim: Field, lottery: Lottery) -> None:
    """Reject unless the claim lists just the kinds that the lottery's payments are of."""
    if not lottery.has_payments:
        claim.nulls("payment_kinds")
        return
    kinds = payment_kinds(lottery)
    if [entry.string() for entry in claim["payment_kinds"].entries()] != kinds:
        claim["payment_kinds"].reject(f"must list just {', '.join(kinds)}")
