"""A `solve` claim states the best fair lottery, that there is none, or the least ε.

The modules for Nash welfare, for the stated objective and maximin welfare, for plain proofs, for
stated fairness and for `proof.below` are loaded only for a claim that needs them.
"""

from fractions import Fraction

from .best import check_best
from .candidates import Candidates
from .dual import check_dual, check_farkas
from .envy import Envy, masses_of
from .fairness import fairness_keys
from .instance import Lottery
from .limits import Budget
from .objectives import LeastEnvy, MostWelfare
from .question import (
    AnyQuestion,
    Question,
    check_claim_keys,
    check_proof_keys,
    read_question,
    with_epsilon,
)
from .reader import Field
from .text import show
from .unpaid import check_unpaid
from .welfare import TOTALS, WELFARES, Real, Welfare

KEYS = "epsilon value lower upper lottery utilities"
LINEAR = ("objective", "maximin")  # The welfares that version 3 adds.


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> AnyQuestion:
    """Return the question of a `solve` claim, or reject unless the proof shows the claim."""
    if claim["epsilon"].value == "least":
        check_claim_keys(claim, f"{KEYS} {fairness_keys(claim)}")
        check_proof_keys(claim, proof, "", "presolve below upper")
        least = read_question(data, claim, claim["upper"].rational(), LeastEnvy(), budget)
        _check_least(data, claim, proof, least)
        return least
    if claim.get("welfare").value in LINEAR:
        claim["welfare"].needs_version(3)
    table = "objective" if claim.get("welfare").value == "objective" else ""
    check_claim_keys(claim, f"{KEYS} welfare unconstrained price {table} {fairness_keys(claim)}")
    check_proof_keys(claim, proof, "", "presolve upper base unconstrained")
    epsilon, objective = (
        claim["epsilon"].nonnegative(),
        MostWelfare(claim["welfare"].choice(*WELFARES, *LINEAR)),
    )
    question = read_question(data, claim, epsilon, objective, budget)
    _check_most_welfare(claim, proof, question)
    return question


def _check_most_welfare(claim: Field, proof: Field, question: Question[MostWelfare]) -> None:
    """Reject unless the bounds on the welfare, the best without fairness and the price hold."""
    status = claim["status"].choice("optimal", "bounded", "undecided", "infeasible")
    welfare = _read_welfare(claim, proof, question)
    _check_bounds(status, claim, proof, Candidates(question, proof), welfare)
    if claim["unconstrained"].null or any(rule.solve_only for rule in question.rules):
        claim.nulls("unconstrained price")
        return
    best = _check_unconstrained(claim["unconstrained"], proof["unconstrained"], question, welfare)
    # A ratio means something only between rational welfares that cannot be negative.
    no_ratio = welfare.nash or question.instance.signed or question.objective.welfare == "objective"
    if status != "optimal" or no_ratio or claim["value"].rational() == 0:
        claim.nulls("price")
    elif not claim["price"].null:
        claim["price"].equals(Fraction(best[1], claim["value"].rational()), "the ratio")


def _read_welfare(claim: Field, proof: Field, question: Question[MostWelfare]) -> Welfare:
    """Return the welfare that the claim names, or reject Nash welfare on a signed instance."""
    name, instance = question.objective.welfare, question.instance
    if name in TOTALS:
        return Welfare(name, instance, proof)
    if name in LINEAR:
        from .linear import Maximin, StatedObjective

        if name == "maximin":
            return Maximin(instance, proof)
        return StatedObjective(claim["objective"], instance, proof)
    if instance.signed:
        claim["welfare"].reject("must not be a Nash welfare, since a value is negative")
    from .nash import Nash

    return Nash(name, instance, proof)


def _check_unconstrained(
    stated: Field, proof: Field, question: Question[MostWelfare], welfare: Welfare
) -> Real:
    """Return the greatest welfare of a lottery that meets the rules, if `stated` states it."""
    may_mix = question.stated is not None or question.objective.welfare in LINEAR
    if not welfare.is_expectation or (may_mix and "lottery" in proof):
        from .plain import check_best_lottery

        best = check_best_lottery(proof, question, welfare)
        welfare.check_stated(stated, best, "the best lottery's welfare")
        return best
    # No lottery beats the best allocation of all, so that is the best if it meets the rules.
    best = check_best(proof, question, welfare, question.allowed_items())
    field = proof["allocation"]
    question.check_draws(field, [(field, Fraction(1), question.read_allocation(field))])
    welfare.check_stated(stated, best, "the best allocation's welfare")
    return best


def _check_bounds(
    status: str, claim: Field, proof: Field, candidates: Candidates, welfare: Welfare
) -> None:
    """Reject unless the lottery, the bounds and `proof.upper` are as the status requires."""

    def require_order(field: Field, low: Real, high: Real, what: str) -> None:
        """Reject the field if `low` exceeds `high`, which the rejection calls `what`."""
        if excess := welfare.excess(low, high):
            shown = welfare.show
            field.reject(f"{shown(low)} is above {what}, {shown(high)}, by {shown(excess)}")

    if status in ("optimal", "bounded"):
        value = welfare.expected(_check_lottery(claim, candidates))
        welfare.check_stated(claim["value"], value, f"the lottery's {welfare.measure}")
        require_order(claim["lower"], {1: claim["lower"].rational()}, value, "the value")
    else:
        claim.nulls("lottery utilities value lower")
    if status == "infeasible":
        claim.nulls("upper")
        check_farkas(proof["upper"], candidates)
    elif status != "undecided" or not claim["upper"].null:
        most, what = {1: claim["upper"].rational()}, "claim.upper"
        if status == "optimal":
            require_order(claim["value"], value, most, what)
            width = most[1] - claim["lower"].rational()
            if width > (Fraction(1, 10**30) if welfare.nash else 0):
                claim["upper"].reject(f"is {show(width)} above claim.lower: too far for an optimum")
            most, what = value, "the value"
        require_order(proof["upper"], _check_upper(proof["upper"], candidates, welfare), most, what)


def _check_least(data: Field, claim: Field, proof: Field, question: Question[LeastEnvy]) -> None:
    """Reject unless the lottery is fair for ε = `upper`, and none is for less than `lower`.

    The question must have been read with ε = `upper`.
    """
    lower, upper = claim["lower"].nonnegative(), claim["upper"].rational()
    if lower > upper:
        claim["lower"].reject(f"is above claim.upper by {show(lower - upper)}")
    claim["value"].equals(upper, "claim.upper")
    claim["status"].choice("optimal" if lower == upper else "bounded")
    # The presolve steps hold for `lower` only, so they play no part here.
    _check_lottery(claim, Candidates(question, Field({})))
    if "below" in proof:
        proof["below"].needs_version(3)
        if question.fairness.is_stated:
            proof["below"].reject("applies only to a claim that does not state its fairness")
    if lower == 0:
        return
    stricter = with_epsilon(question, data, claim, lower)
    if "below" in proof:
        from .below import candidates_below

        check_farkas(proof["upper"], candidates_below(stricter, proof))
    else:
        check_farkas(proof["upper"], Candidates(stricter, proof))


def _check_lottery(claim: Field, candidates: Candidates) -> Lottery:
    """Return the claim's lottery, or reject unless it is fair and meets the rules."""
    question = candidates.question
    lottery = question.read_lottery(claim["lottery"])
    candidates.check_outcomes(lottery)
    question.check_rules(lottery)
    if question.fairness.is_stated:
        from .notions import check_fair

        check_fair(question, lottery)
        Envy(question, lottery.field, masses_of(lottery)).check_utilities(claim["utilities"])
    else:
        check_unpaid(question, lottery, claim["utilities"])
    return lottery


def _check_upper(proof: Field, candidates: Candidates, welfare: Welfare) -> Real:
    """Return a bound on the expected welfare of every fair lottery that meets the rules.

    `ceiling` and `total` bound the welfare of every candidate, so they need no row of a rule.
    """
    by, instance = proof["by"].choice("dual", "ceiling", "total"), candidates.instance
    if by == "dual":
        return check_dual(proof, candidates, welfare)
    if by == "ceiling":
        proof.keys("by best")
        return check_best(proof["best"], candidates.question, welfare, candidates.reach)
    proof.keys("by")
    if candidates.space.over == "assignments":
        proof["by"].reject("'total' is no bound over assignments")
    if not welfare.has_total_bound:
        proof["by"].reject("'total' is no bound on the stated objective")
    mean = Fraction(sum(map(max, instance.columns)), instance.n)
    if welfare.name == "log-nash" and mean == 0:
        proof.reject("all values are 0, which has no logarithm")
    return welfare.of([mean] * instance.n)
