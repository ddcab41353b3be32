"""`solve` claims: the best ε-iEF lottery, that there is none, and the least ε."""

from fractions import Fraction

from .best import check_best
from .candidates import Candidates
from .dual import check_dual, check_farkas
from .envy import Envy, masses_of
from .instance import Instance, Lottery, read_over
from .limits import Budget
from .reader import Field
from .reals import Real
from .text import count, show
from .welfare import WELFARES, Welfare


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> list[str]:
    if claim["epsilon"].value == "least":
        return _check_least(data, claim, proof, budget)
    claim.claim_keys("over welfare epsilon value lower upper lottery utilities unconstrained price")
    proof.proof_keys("", "base presolve upper unconstrained")
    status = claim["status"].choice("optimal", "bounded", "undecided", "infeasible")
    instance = Instance(data, read_over(claim), budget, claim["epsilon"].nonnegative())
    welfare = Welfare(claim["welfare"].choice(*WELFARES), instance, proof)
    candidates = Candidates(instance, proof, positive=welfare.name == "log-nash")
    kind = f"iEF lottery {instance.scope}"
    if welfare.name == "log-nash":
        kind += " that always gives everyone a positive value"
    measure, shown = f"expected {welfare.name} welfare", welfare.reals.show
    said: list[str] = []
    value: Real = {}

    if status in ("optimal", "bounded"):
        lottery = _check_lottery(claim, candidates)
        value = welfare.expected(lottery)
        welfare.check_stated(claim["value"], value, f"the lottery's {measure}")
        _check_order(claim["lower"], welfare, {1: claim["lower"].rational()}, value, "the value")
        said.append(f"{_describe(lottery, instance)} Its {measure} is {shown(value)}.")
    else:
        claim.nulls("lottery utilities value lower")

    if status == "infeasible":
        claim.nulls("upper")
        check_farkas(proof["upper"], candidates)
        said.append(f"There is no {kind}.")
    elif status == "undecided" and claim["upper"].null:
        said.append(f"Nothing is proved about iEF lotteries {instance.scope}.")
    else:
        upper: Real = {1: claim["upper"].rational()}
        if status == "optimal":
            _check_order(claim["value"], welfare, value, upper, "claim.upper")
            width = upper[1] - claim["lower"].rational()
            if width > (Fraction(1, 10**30) if welfare.nash else 0):
                claim["upper"].reject(f"is {show(width)} above claim.lower: too far for an optimum")
        bound = _check_upper(proof["upper"], candidates, welfare)
        if status == "optimal":
            _check_order(proof["upper"], welfare, bound, value, "the value")
            said.append(f"No {kind} has greater {measure}.")
        else:
            _check_order(proof["upper"], welfare, bound, upper, "claim.upper")
            said.append(f"No {kind} has {measure} above {shown(upper)}.")

    if claim["unconstrained"].null:
        claim.nulls("price")
        return said
    best = check_best(proof["unconstrained"], welfare)
    welfare.check_stated(claim["unconstrained"], best, "the best allocation's welfare")
    said.append(
        f"Without fairness, the greatest {welfare.name} welfare over {instance.over}"
        f" is {shown(best)}."
    )
    if status != "optimal" or welfare.nash or not value:
        claim.nulls("price")
    elif not claim["price"].null:
        price = Fraction(best[1], value[1])
        claim["price"].equals(price, "the ratio")
        said.append(f"On this instance, the price of iEF {instance.scope} is {show(price)}.")
    return said


def _describe(lottery: Lottery, instance: Instance) -> str:
    return f"The lottery, of {count(len(lottery.outcomes), 'outcome')}, is iEF {instance.scope}."


def _check_lottery(claim: Field, candidates: Candidates) -> Lottery:
    lottery = candidates.instance.read_lottery(claim["lottery"])
    candidates.check_outcomes(lottery)
    envy = Envy(candidates.instance, lottery.field, masses_of(lottery))
    envy.require_ief()
    envy.check_utilities(claim["utilities"])
    return lottery


def _check_order(field: Field, welfare: Welfare, low: Real, high: Real, what: str) -> None:
    if excess := welfare.reals.excess(low, high):
        shown = welfare.reals.show
        field.reject(f"{shown(low)} is above {what}, {shown(high)}, by {shown(excess)}")


def _check_upper(proof: Field, candidates: Candidates, welfare: Welfare) -> Real:
    """Return a bound on the expected welfare of every ε-iEF lottery."""
    by, instance = proof["by"].choice("dual", "ceiling", "total"), candidates.instance
    if by == "dual":
        return check_dual(proof, candidates, welfare)
    if by == "ceiling":
        proof.keys("by best")
        return check_best(proof["best"], welfare, candidates.reach)
    proof.keys("by")
    mean = Fraction(sum(map(max, instance.columns)), instance.n)
    if welfare.name == "log-nash" and mean == 0:
        proof.reject("all values are 0, which has no logarithm")
    return welfare.of([mean] * instance.n)


def _check_least(data: Field, claim: Field, proof: Field, budget: Budget) -> list[str]:
    claim.claim_keys("over epsilon value lower upper lottery utilities")
    proof.proof_keys("", "presolve upper")
    over, lower, upper = read_over(claim), claim["lower"].nonnegative(), claim["upper"].rational()
    if lower > upper:
        claim["lower"].reject(f"is above claim.upper by {show(lower - upper)}")
    claim["value"].equals(upper, "claim.upper")
    claim["status"].choice("optimal" if lower == upper else "bounded")
    instance = Instance(data, over, budget, upper)
    # The presolve steps hold for `lower` only, so they play no part here.
    lottery = _check_lottery(claim, Candidates(instance, Field({}), positive=False))
    said = [_describe(lottery, instance)]
    if lower > 0:
        instance = Instance(data, over, budget, lower)
        check_farkas(proof["upper"], Candidates(instance, proof, positive=False))
        said.append(f"There is no iEF lottery {instance.scope}.")
    span = show(upper) if lower == upper else f"between {show(lower)} and {show(upper)}"
    return [*said, f"The least ε with an iEF lottery over {over} is {span}."]
