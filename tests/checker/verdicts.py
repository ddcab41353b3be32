"""What the tests against brute force expect of the checker's verdicts."""

from fractions import Fraction as F

from exactief.checker import Rejected, check_certificate
from exactief.checker.limits import Budget
from exactief.checker.market import Market
from exactief.checker.objectives import BestForWorstOff, LeastSubsidy
from exactief.checker.question import read_question
from exactief.checker.reader import Field
from tests.checker import build

TINY = F(1, 10**70)


def holds(check, *arguments, **options):
    try:
        check(*arguments, **options)
    except Rejected:
        return False
    return True


def market_of(values, claim, epsilon=0):
    objective = LeastSubsidy() if claim["problem"] == "subsidy" else BestForWorstOff()
    data, claim = Field(build.instance(values)), Field(build.text(claim))
    return Market(read_question(data, claim, F(epsilon), objective, Budget(10**5)))


def as_real(welfare, c):
    """For Nash welfare, c·ln 2 or c·2^(1/n)."""
    return {"2": c} if welfare.endswith("nash") else c


def assert_only_a_true_bound_passes(document, candidates):
    """Each candidate is the agents' values, and the c of `as_real` that the multipliers add."""
    welfare, n = document["claim"]["welfare"], len(document["instance"]["agents"])
    if welfare.endswith("nash"):
        reals = [(dict(build.nash(welfare, own)), added) for own, added in candidates]
        reals = [real | {2: real.get(2, 0) + added} for real, added in reals]
        most = max(reals, key=lambda real: build.approximate(welfare, real, n))
        most = {str(g): F(c) for g, c in most.items()}
        below = most | {"2": most["2"] - TINY}
    else:
        measure = sum if welfare == "utilitarian" else min
        most = max(measure(own) + added for own, added in candidates)
        below = most - TINY
    check_certificate(build.edited(document, {"proof.upper.bound": most}))
    assert not holds(check_certificate, build.edited(document, {"proof.upper.bound": below}))


def assert_only_the_true_properties_pass(document):
    check_certificate(document)
    for key, truth in document["claim"]["properties"].items():
        if truth is not None:
            lie = build.edited(document, {f"claim.properties.{key}": not truth})
            assert not holds(check_certificate, lie)
