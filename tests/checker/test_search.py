"""Both searches against brute force."""

import random
from fractions import Fraction
from itertools import combinations, permutations

import pytest

from exactief.checker.instance import Instance, bundle_of
from exactief.checker.limits import Budget
from exactief.checker.partitions import partitions
from exactief.checker.reader import Field
from exactief.checker.search import read_hints, search
from tests.checker import build


def hint_of(hint, n):
    return next(read_hints(Field({"hints": [hint]}), n))


@pytest.mark.parametrize("seed", range(20))
def test_no_hint_hides_a_matching(seed):
    rng = random.Random(seed)
    for _ in range(25):
        n, density = rng.randint(1, 5), rng.choice([0.5, 0.8, 1])
        every = [(i, j) for i in range(n) for j in range(n)]
        edge_grain, pair_grain = rng.choices([0, 1, 1, 4, 6], k=2)
        linear = {e: edge_grain * rng.randint(-9, 9) for e in every if rng.random() < density}
        pairs = {e + f: pair_grain * rng.randint(-9, 9) for e, f in combinations(every, 2)}
        pair = rng.choice([None, lambda *key, pairs=pairs: pairs[key]])
        totals = {
            b: sum(linear[e] for e in enumerate(b))
            + (sum(pairs[e + f] for e, f in combinations(enumerate(b), 2)) if pair else 0)
            for b in permutations(range(n))
            if all(edge in linear for edge in enumerate(b))
        }
        bound = rng.choice([-1000, *sorted(totals.values())[-4:]]) - rng.randint(0, 1)
        hint = build.random_hint(rng, n)
        found = list(map(tuple, search(n, linear, pair, bound, 7, hint_of(hint, n), Budget(999))))
        above = {b for b, total in totals.items() if total > bound}
        assert len(found) == len(set(found))
        assert above <= set(found) <= set(totals)
        if "scale" not in hint:
            assert set(found) == above


def test_good_prices_close_the_root():
    n = 60
    linear = {(i, j): 2 * i * j for i in range(n) for j in range(n)}
    best = sum(2 * i * i for i in range(n))
    hint = hint_of({"scale": "1", "prices": [j * j for j in range(n)]}, n)
    assert list(search(n, linear, None, best, 1, hint, Budget(0))) == []
    assert list(search(n, linear, None, best - 1, 1, hint, Budget(n))) == [list(range(n))]


@pytest.mark.parametrize("grain", [1, 6, 10**30])
def test_ties_with_the_bound_are_not_listed(grain):
    """All 12! matchings total 78/3. Rounding up adds less than the 1/3 to the next total."""
    n, hint = 12, hint_of({"scale": "1000"}, 12)
    linear = {(i, j): grain for i in range(n) for j in range(n)}
    problem, tie = (n, linear, lambda *_: grain), 78 * grain
    assert list(search(*problem, tie, 3 * grain, hint, Budget(0))) == []
    assert len(next(search(*problem, tie - 1, 3 * grain, hint, Budget(n)))) == n


def test_a_search_inherits_the_last_hint():
    hints = read_hints(Field({"hints": [None, {"scale": "2"}, None, {"scale": "3"}]}), 2)
    assert [next(hints).scale for _ in range(6)] == [None, 2, 2, 3, 3, 3]


@pytest.mark.parametrize("seed", range(10))
def test_partitions_are_just_those_that_qualify(seed):
    rng = random.Random(seed)
    for _ in range(25):
        n, m = rng.randint(1, 4), rng.randint(1, 4)
        values = [[rng.randint(0, 4) for _ in range(m)] for _ in range(n)]
        demands, weights = ([rng.randint(0, 3) for _ in range(n)] for _ in range(2))
        bound = rng.randint(-1, 15)
        instance = Instance(Field(build.instance(values)), "partitions", Budget(10**4))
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
    instance = Instance(Field(build.instance(values)), "partitions", Budget(10**4))
    assert [own for _, own in partitions(instance, [2500, 2500], [0, 0], -1)] == [[2500, 2500]]
