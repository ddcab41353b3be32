from fractions import Fraction as F
from math import prod

import mpmath
import pytest
import sympy

import exactief
from exactief.engine import master
from exactief.spaces import assignments
from tests.support import oracle
from tests.support.instances import TABLE_1_LEFT, contested, random_values

NASH = ["log-nash", "average-nash"]


def rounded(welfare):
    """The welfare to 60 digits."""

    def score(utilities):
        with mpmath.workdps(90):
            product = prod(mpmath.mpf(u.numerator) / u.denominator for u in utilities)
            exact = (
                mpmath.log(product)
                if welfare == "log-nash"
                else mpmath.root(product, len(utilities))
            )
            return F(int(mpmath.nint(exact * 10**60)), 10**60)

    return score


def assert_agrees_with_qsopt(values, result, welfare, matchings, epsilon=0):
    columns = oracle.allocations(len(values), len(values[0]), matchings)
    if welfare == "log-nash":
        columns = [a for a in columns if all(oracle.utilities(values, a))]
    expected = oracle.best_by_qsopt(values, rounded(welfare), columns, epsilon)
    if expected == "infeasible":
        assert result.status == "infeasible"
        return
    assert result.status == "optimal"
    assert result.lower - F(1, 10**50) <= expected <= result.upper + F(1, 10**50)
    assert result.upper - result.lower <= F(1, 10**30)
    assert abs(sympy.sympify(result["value"]).evalf(60) - sympy.Rational(expected)) < 1e-40


@pytest.mark.parametrize("welfare", NASH)
@pytest.mark.parametrize("seed", range(12))
def test_matchings_agree_with_qsopt(seed, welfare, monkeypatch):
    monkeypatch.setattr(assignments, "FEW", 0)
    values, epsilon = contested(seed, 4 + seed % 3), seed % 2
    ways = [("enumerate", False), ("auto", True)] + [("generate", False)] * (welfare == "log-nash")
    results = [
        exactief.solve(values, welfare=welfare, epsilon=epsilon, method=method, guide=guide)
        for method, guide in ways
    ]
    assert len({result["value"] for result in results}) == 1
    assert_agrees_with_qsopt(values, results[0], welfare, True, epsilon)


@pytest.mark.parametrize("welfare", NASH)
@pytest.mark.parametrize("seed", range(10))
def test_partitions_agree_with_qsopt(seed, welfare):
    values = [[v + (j == 0) for j, v in enumerate(row)] for row in random_values(seed, 3, 5)]
    result = exactief.solve(values, welfare=welfare, epsilon=seed % 2)
    assert_agrees_with_qsopt(values, result, welfare, False, seed % 2)


@pytest.mark.parametrize("welfare", NASH)
@pytest.mark.parametrize("method", ["enumerate", "auto"])
@pytest.mark.parametrize("nudge", [0, F(1, 10**35), -F(1, 10**35), F(1, 10**200)])
def test_ties_and_near_ties(welfare, method, nudge):
    """ln 6 + ln 2 against ln 4 + ln 3. With this ε either matching would do."""
    result = exactief.solve([[6 + nudge, 4], [3, 2]], welfare=welfare, epsilon=5, method=method)
    product = sympy.Rational(max(12 + 2 * nudge, 12))
    value = sympy.exp(result.value) if welfare == "log-nash" else result.value**2
    assert (result.status, sympy.expand(value)) == ("optimal", product)
    if nudge:
        assert result.lottery[0][1]["1"] == ["a" if nudge > 0 else "b"]


@pytest.mark.parametrize("welfare", NASH)
def test_costs_that_are_rounded_too_coarsely_are_sharpened(welfare, monkeypatch):
    cases = [(contested(seed, 5), 1) for seed in range(4)]
    expected = [exactief.solve(v, welfare=welfare, epsilon=e)["value"] for v, e in cases]
    monkeypatch.setattr(master, "_FIRST_BITS", 1)
    assert [exactief.solve(v, welfare=welfare, epsilon=e)["value"] for v, e in cases] == expected
    assert any(expected)


def test_the_value_is_an_exact_sum_of_logarithms():
    result = exactief.solve(TABLE_1_LEFT, welfare="log-nash")
    assert result.value == -2 * sympy.log(2) - sympy.log(3)


def test_an_agent_who_values_nothing_is_named():
    values = {"Ann": {"x": 1, "y": 0}, "Bo": {"x": 0, "y": 0}}
    with pytest.raises(exactief.BadInput, match="'Bo' values nothing"):
        exactief.solve(values, welfare="log-nash")
    assert exactief.solve(values, welfare="average-nash").value == 0
