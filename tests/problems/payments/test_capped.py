"""Rent with caps on the shares, and `min_gain`."""

import random
from fractions import Fraction as F
from itertools import permutations

import pytest

import exactief
from exactief.engine.payments import Capped
from exactief.problems.payments import capped, envy_free
from tests.support.payments import best_envy_free, every, program, random_values
from tests.support.shared import shared

NEAR_TIES = "inputs/near-ties.csv"


def flat(seed):
    """Three to five tenants, with ties, double rooms and spare rooms among them."""
    draw = random.Random(seed)
    n, top = 5 if seed % 12 == 0 else 3 + seed % 2, draw.choice([3, 9, 100])
    seats = draw.choice([None, None, None, [2] + [1] * (n - 2), [2] * (n - 1)][: 3 if n > 4 else 5])
    values = [row[: len(seats or row)] for row in random_values(n, seed, top)]
    rent = draw.randint(n * top // 4, n * top * 2 // 3)
    limited = draw.sample(range(n), draw.choice([0, 1, 2, n]))
    budget = {str(i + 1): F(draw.randint(2, 6) * rent, 3 * n) for i in limited}
    affordable = not budget or draw.random() < 0.4
    paid = (affordable or len(budget) == n) and draw.random() < 0.3
    terms = {"rent": rent, "affordable": affordable, "budget": budget, "allow_negative": paid}
    return values, seats, draw.choice([0, 0, F(top, 20)]), terms


@pytest.mark.parametrize("seed", range(72))
def test_the_optimum_and_the_split_agree_with_qsopt(seed, monkeypatch):
    values, seats, epsilon, terms = flat(seed)
    monkeypatch.setattr(capped, "_FEW", 0 if seed % 3 else 120)
    capacity = seats and dict(zip("abcde", seats))
    result = exactief.rent(values, epsilon=epsilon, capacity=capacity, **terms)
    best = program(values, every(values, seats), balanced=True, epsilon=epsilon, **terms)
    assert (result.status, result.value) == ("infeasible" if best is None else "optimal", best)
    assert result.envy_free == best_envy_free(values, seats=seats, **terms)
    assert result.balanced and result.budget == terms["budget"]


@pytest.mark.parametrize(
    ("house", "rent", "value"), [(3, 5700, 68.8), (6, 10000, 281.4), (7, 7200, 77.9)]
)
def test_caps_keep_most_of_what_a_lottery_gains(house, rent, value):
    result = exactief.rent(shared(f"data/rent/house{house}.csv"), rent, affordable=True)
    assert (result.status, round(float(result.value), 1)) == ("optimal", value)


@pytest.mark.parametrize("option", [{"affordable": True}, {"balanced": True, "min_gain": 1}])
def test_near_ties_get_the_plain_split(option):
    result = exactief.rent(shared(NEAR_TIES), 1200, **option)
    assert (result.value, len(result.lottery)) == (15, 1)
    assert result.status == ("bounded" if "min_gain" in option else "optimal")


@pytest.mark.parametrize(
    "terms", [{"balanced": True}, {}, {"payments": "A", "gap": 20}, {"affordable": True}]
)
def test_a_lottery_is_given_just_when_it_gains_more_than_asked(terms):
    house = shared("data/rent/house3.csv")
    full = exactief.rent(house, 5700, **terms)
    plain = exactief.rent(house, 5700, min_gain=full.upper - full.envy_free, **terms)
    assert (plain.value, len(plain.lottery)) == (full.envy_free, 1)
    if (gain := full.achieved - full.envy_free) > 0:
        assert exactief.rent(house, 5700, min_gain=gain * F(99, 100), **terms).value == full.value


def test_a_budget_picks_among_tied_matchings():
    for tenant in "12":
        result = exactief.rent([[8, 4], [8, 4]], 10, budget={tenant: 3})
        assert result.envy_free_split.payments[tenant] == -3


def test_the_reason_names_just_the_limits_in_the_way():
    same = [[6, 6, 6]] * 3
    result = exactief.rent(same, 12, budget={"1": 9, "2": 3})
    assert result.status == "infeasible"
    assert result.reason.endswith("how little tenant 2 can pay; try a budget above 3 for 2")
    assert "short of the rent by 2 " in exactief.rent(same, 20, affordable=True).reason
    assert "too low" in exactief.rent([[9, 0], [9, 0]], 1, budget={"1": 5}).reason


def test_many_tenants_get_the_split_and_a_bound():
    result = exactief.rent(random_values(9, 0), 400, affordable=True)
    assert (result.status, result.value) == ("bounded", result.envy_free)
    assert "40,320" in result.reason


def test_too_many_ties_are_undecided(monkeypatch):
    monkeypatch.setattr(envy_free, "MAX_TIES", 5)
    with pytest.raises(exactief.LimitReached, match="tie"):
        exactief.rent([[1] * 3] * 3, 3, budget={"1": 1})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"affordable": True, "payments": "B"}, "B-payments"),
        ({"budget": {"1": 1}, "allow_negative": True}, "'2' has no budget"),
        ({"budget": {"Zoe": 1}}, "unknown tenant 'Zoe'"),
        ({"budget": {"1": -1}}, "negative"),
        ({"budget": 5}, "map tenants"),
        ({"affordable": "no"}, "True or False"),
        ({"min_gain": -1}, "negative"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(exactief.BadInput, match=cause):
        exactief.rent([[2, 1], [1, 2]], 2, **options)


@pytest.mark.parametrize("paying", [False, True])
def test_the_listed_vertices_are_those_of_every_order(paying):
    allocation = tuple((j,) for j in range(4))
    for seed in range(40):
        payments = Capped(random_values(4, seed, 4), seed % 7, paying)
        if payments.excess(allocation) >= 0:
            greedy = {payments.vertex(allocation, order) for order in permutations(range(4))}
            assert payments.vertices(allocation) == sorted(greedy)
