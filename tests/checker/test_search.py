"""Both searches against brute force."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

from exactief.checker.instance import bundle_of
from exactief.checker.limits import Budget
from exactief.checker.partitions import partitions
from exactief.checker.reader import Field
from exactief.checker.search import read_hints, search
from exactief.checker.seats import Seats
from exactief.checker.spaces import read_space
from tests.checker import build


def instance_of(values):
    data = Field(build.instance(values))
    return read_space(data, Field({}), "partitions", Fraction(0), Budget(10**4)).instance


def searched(n, capacity, linear, pair, bound, unit, hint, steps):
    seats = Seats(n, capacity or [1] * n)
    hint = next(read_hints(Field({"hints": [hint]}), seats))
    return search(seats, linear, pair, bound, unit, hint, Budget(steps))


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("over", ["matchings", "assignments"])
def test_no_hint_hides_an_allocation(over, seed):
    rng = random.Random(seed)
    for _ in range(25):
        n, density = rng.randint(1, 5), rng.choice([0.5, 0.8, 1])
        capacity = [1] * n if over == "matchings" else build.random_capacity(rng, n)
        every = [(i, j) for i in range(n) for j in range(len(capacity))]
        edge_grain, pair_grain = rng.choices([0, 1, 1, 4, 6], k=2)
        linear = {e: edge_grain * rng.randint(-9, 9) for e in every if rng.random() < density}
        pairs = {e + f: pair_grain * rng.randint(-9, 9) for e, f in combinations(every, 2)}
        pair = rng.choice([None, lambda *key, pairs=pairs: pairs[key]])
        totals = {
            b: sum(linear[e] for e in enumerate(b))
            + (sum(pairs[e + f] for e, f in combinations(enumerate(b), 2)) if pair else 0)
            for b in build.assignments(n, capacity)
            if all(edge in linear for edge in enumerate(b))
        }
        bound = rng.choice([-1000, *sorted(totals.values())[-4:]]) - rng.randint(0, 1)
        hint = build.random_hint(rng, n, capacity)
        found = list(map(tuple, searched(n, capacity, linear, pair, bound, 7, hint, 999)))
        above = {b for b, total in totals.items() if total > bound}
        assert len(found) == len(set(found))
        assert above <= set(found) <= set(totals)
        if "scale" not in hint:
            assert set(found) == above


def test_good_prices_close_the_root():
    n = 60
    linear = {(i, j): 2 * i * j for i in range(n) for j in range(n)}
    best = sum(2 * i * i for i in range(n))
    hint = {"scale": "1", "prices": [j * j for j in range(n)]}
    assert list(searched(n, None, linear, None, best, 1, hint, 0)) == []
    assert list(searched(n, None, linear, None, best - 1, 1, hint, n)) == [list(range(n))]


@pytest.mark.parametrize("grain", [1, 6, 10**30])
def test_ties_with_the_bound_are_not_listed(grain):
    """All 12! matchings total 78/3. Rounding up adds less than the 1/3 to the next total."""
    n, hint = 12, {"scale": "1000"}
    linear = {(i, j): grain for i in range(n) for j in range(n)}
    problem, tie = (n, None, linear, lambda *_: grain), 78 * grain
    assert list(searched(*problem, tie, 3 * grain, hint, 0)) == []
    assert len(next(searched(*problem, tie - 1, 3 * grain, hint, n))) == n


@pytest.mark.parametrize("last", [3, 10**100])
def test_prices_of_full_items_close_the_root(last):
    """Twelve agents fill four items of three seats, and nobody needs the fifth."""
    linear = {(i, j): 10 * (4 - j) + (i % 4 == j) for i in range(12) for j in range(5)}
    problem, hint = (12, [3, 3, 3, 3, last], linear, None), {"prices": [40, 30, 20, 10, 0]}
    assert list(searched(*problem, 312, 1, hint, 0)) == []
    assert list(searched(*problem, 311, 1, hint, 11)) == [[0, 1, 2, 3] * 3]


def test_an_empty_seat_gives_its_price_back():
    """Both agents prefer the item of one seat. Only the empty seats' weights undo the rest."""
    linear = {(i, j): 5 * (j == 0) for i in range(2) for j in range(3)}
    del linear[0, 2]
    assert list(searched(2, [1, 1, 1], linear, None, 5, 1, {"prices": [5, 0, 1]}, 0)) == []


def test_a_sparse_search_pays_for_its_edges_alone():
    """A table of 38 × 10,000 for each edge would pass the limit. The items are in no conflict."""
    n, capacity = 38, [1] * 10_000
    linear = {(i, 5 * i + t): t for i in range(n) for t in range(5)}
    hint = {"prices": [0] * 190 + [7] * 9_810}
    found = searched(n, capacity, linear, lambda *_: -1, 4 * n - 703 - 1, 1, hint, n)
    assert list(found) == [[5 * i + 4 for i in range(n)]]


def test_a_search_inherits_the_last_hint():
    hints = read_hints(
        Field({"hints": [None, {"scale": "2"}, None, {"scale": "3"}]}), Seats(1, [1])
    )
    assert [next(hints).scale for _ in range(6)] == [None, 2, 2, 3, 3, 3]


@pytest.mark.parametrize("seed", range(10))
def test_partitions_are_just_those_that_qualify(seed):
    rng = random.Random(seed)
    for _ in range(25):
        n, m = rng.randint(1, 4), rng.randint(1, 4)
        values = [[rng.randint(0, 4) for _ in range(m)] for _ in range(n)]
        demands, weights = ([rng.randint(0, 3) for _ in range(n)] for _ in range(2))
        bound = rng.randint(-1, 15)
        instance = instance_of(values)
        expected = [
            (tuple(map(bundle_of, allocation)), own)
            for allocation in build.allocations(n, m, "partitions")
            for own in [build.own(values, allocation)]
            if all(u >= d for u, d in zip(own, demands))
            and sum(w * u for w, u in zip(weights, own)) > bound
        ]
        assert sorted(partitions(instance, demands, weights, bound)) == sorted(expected)


def test_thousands_of_items_need_no_recursion():
    values = [[Fraction(j % 2) for j in range(5000)], [Fraction(1 - j % 2) for j in range(5000)]]
    instance = instance_of(values)
    assert [own for _, own in partitions(instance, [2500, 2500], [0, 0], -1)] == [[2500, 2500]]
