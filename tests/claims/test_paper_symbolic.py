"""The symbolic proofs, against evaluation and against the instances written out."""

from fractions import Fraction as F
from itertools import permutations, product

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactief
from exactief.claims.paper import families
from exactief.claims.paper.bands import AGENT, EPSILON, evaluate, span
from exactief.claims.paper.evidence import Evidence
from exactief.claims.paper.families import K, N
from exactief.claims.paper.lotteries import prove_ief, prove_profile
from exactief.claims.paper.samples import certify_lottery
from exactief.claims.paper.verdict import Unconfirmed

DOMAIN = families.THEOREM_4_3.domain.within(AGENT, span((1, K)))


def instance(family, point):
    return family.table(family.values, point)


@pytest.mark.parametrize(
    ("expression", "weakly", "strictly"),
    [
        (K - 2, True, False),
        (K - 3, False, False),
        (EPSILON, True, True),
        (1 - 4 * K * EPSILON, True, False),
        (1 - 5 * K * EPSILON, False, False),
        (K - AGENT, True, False),
        (AGENT - 2, False, False),
        (-1 / (1 - K), True, True),
        (1 / (K - 2), False, False),  # undefined at k = 2
        ((K - 3) / (K**2 - 3 * K), False, False),  # 1/k, but for a hole at k = 3
        ((AGENT - 1) * (AGENT - K), False, False),  # zero at both ends, and negative between
        (1 / (2 * AGENT - 3) ** 2, False, False),
        (sympy.sqrt(K), False, False),
        (N, False, False),  # not a symbol of this family
    ],
)
def test_signs(expression, weakly, strictly):
    assert (DOMAIN.at_least(expression, 0), DOMAIN.exceeds(expression, 0)) == (weakly, strictly)


@given(st.lists(st.integers(-3, 6), min_size=6, max_size=6))
def test_a_proved_sign_holds_at_every_point_tried(coefficients):
    terms = [1, K, AGENT, K * EPSILON, AGENT / (K + 1), -K * K * EPSILON]
    expression = sympy.Add(*(c * term for c, term in zip(coefficients, terms)))
    least = min(
        evaluate(expression, {K: k, AGENT: i, EPSILON: sympy.Rational(1, 4 * k * shrink)})
        for k, shrink in product((2, 3, 1000), (1, 10**6))
        for i in {1, 2, k}
    )
    assert least >= 0 or not DOMAIN.at_least(expression, 0)
    assert least > 0 or not DOMAIN.exceeds(expression, 0)


def test_the_family_of_theorem_4_3_is_the_papers():
    k, epsilon = 3, F(1, 50)
    first = [[F(k * (j == i) + (j == i + k), k + 1) for j in range(2 * k)] for i in range(k)]
    second = [[F(1, 2 * k) + epsilon] * k + [F(1, 2 * k) - epsilon] * k] * k
    assert instance(families.THEOREM_4_3, {K: k, EPSILON: sympy.S(epsilon)}) == first + second


def test_our_families_written_out():
    def scaled(family, n, factor):
        return [[factor * value for value in row] for row in instance(family, {N: n})]

    assert scaled(families.LEMMA_3_6, 4, 12) == [[3, 9, 0, 0], *[[0, 4, 4, 4]] * 3]
    assert scaled(families.THEOREM_4_1, 4, 6) == [
        [2, 2, 2, 0],
        [0, 2, 4, 0],
        [2, 1, 3, 0],
        [0, 0, 0, 6],
    ]
    assert scaled(families.THEOREM_4_4, 6, 12) == [
        [3, 9, 0, 0, 0, 0],
        [4, 0, 8, 0, 0, 0],
        [0, 0, 6, 6, 0, 0],
        [0, 4, 0, 4, 4, 0],
        [0, 4, 0, 0, 4, 4],
        [0, 6, 0, 0, 0, 6],
    ]


@pytest.mark.parametrize("k", [1, 2, 5])
def test_the_family_of_the_nash_price_written_out(k):
    n, u = 2 * k + 2, F(1, 2 * k + 1)
    a = [[u] * k + [(k + 1) * u * (j == i) for j in range(k)] + [0, 0] for i in range(k)]
    b = [[k * u * (j == i) for j in range(k)] + [u] * (k + 1) + [0] for i in range(k)]
    last = [0] * k + [F(1, k + 1)] * (k + 1) + [0]
    watcher = [F(1, n)] * k + [F(k + 1, k * n)] * k + [0, F(1, n)]
    assert instance(families.NASH_PRICE, {K: k}) == [*a, *b, last, watcher]


@pytest.mark.parametrize("k", [1, 2])
def test_the_nash_price_for_odd_n(k):
    rows = [[*row, 0] for row in instance(families.NASH_PRICE, {K: k})]
    best = exactief.solve([*rows, [0] * len(rows) + [1]], welfare="average-nash", guide=False)
    price = sympy.sympify(best["unconstrained"]) / best.value
    assert price ** (2 * k + 3) == (k * (k + 1)) ** k


@pytest.mark.parametrize("n", [8, 13, 20])
def test_theorem_4_4_holds_beyond_its_samples(n):
    best = exactief.solve(
        instance(families.THEOREM_4_4, {N: n}), welfare="egalitarian", guide=False
    )
    assert (best.value, best["unconstrained"]) == (F(1, n - 2), "1/3")


@pytest.mark.parametrize("n", [3, 4, 7])
def test_no_lottery_on_efficient_matchings_is_ief(n):
    table = instance(families.THEOREM_4_1, {N: n})
    worth = {b: [row[j] for row, j in zip(table, b)] for b in permutations(range(n))}
    efficient = [
        b
        for b, u in worth.items()
        if all(u) and not any(w != u and all(map(F.__ge__, w, u)) for w in worth.values())
    ]
    lottery = [
        {
            "probability": F(1, len(efficient)),
            "allocation": {str(i + 1): ["abcdefg"[j]] for i, j in enumerate(b)},
        }
        for b in efficient
    ]
    assert exactief.verify(table, lottery, snap=True, guide=False).status == "infeasible"
    assert exactief.solve(table, guide=False).status == "optimal"


def test_each_formula_is_tied_to_the_certified_lottery():
    family = families.THEOREM_4_3
    profile = prove_profile(family, family.chances)
    envy = prove_ief(family, profile)

    def certify(profile, envy):
        return certify_lottery(Evidence(), "x", family, family.samples[1], profile, envy)

    assert certify(profile, envy).status == "ief"
    for position, formula in enumerate(envy):
        for replacement in ([], [formula._replace(amount=formula.amount - 1)]):
            with pytest.raises(Unconfirmed, match="the envy of agent"):
                certify(profile, [*envy[:position], *replacement, *envy[position + 1 :]])
    for agents, value in profile.items():
        with pytest.raises(Unconfirmed, match="values match"):
            certify({**profile, agents: value + EPSILON}, envy)
