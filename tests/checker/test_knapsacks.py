"""Knapsacks, and both searches under them and with signed values, against brute force."""

import random
from fractions import Fraction as F
from itertools import combinations, product

import pytest

from exactief.checker import Undecided
from exactief.checker.instance import bundle_of
from exactief.checker.limits import Budget
from exactief.checker.partitions import Dealer, partitions
from exactief.checker.reader import Field
from exactief.checker.search import read_hints, search
from exactief.checker.spaces import read_space
from exactief.checker.stated import StatedRules
from tests.checker import build, stated_rules
from tests.checker.stated_rules import random_rules, signed_values
from tests.checker.version3 import rule


def read(values, rules, capacity=None, steps=10**4):
    """The space and the knapsacks, over partitions if there is no capacity."""
    data = build.instance(values)
    seats = dict(zip(data["items"], capacity or []))
    claim = Field(build.text({"rules": rules, "capacity": seats}))
    over = "assignments" if capacity else "partitions"
    space = read_space(Field(data), claim, over, F(0), Budget(steps), any_sign=True)
    return space, StatedRules(claim, space).always if rules else None


def searched(values, rules, capacity, linear, pair, bound, hint, steps, unit=1):
    space, knapsacks = read(values, rules, capacity, steps)
    hint = next(read_hints(Field({"hints": [hint]}), space.seats, knapsacks))
    found = search(space.seats, linear, pair, bound, unit, hint, space.instance.budget, knapsacks)
    return list(map(tuple, found))


def zeros(n, m):
    return [[0] * m] * n


@pytest.mark.parametrize("seed", range(5))
def test_sizes_capacities_and_barred_edges_are_those_of_the_format(seed):
    rng, barred = random.Random(seed), 0
    for _ in range(40):
        n, m = rng.randint(1, 4), rng.randint(1, 4)
        values, every = signed_values(rng, n, m), build.assignments(n, [n] * m)
        allocations = build.allocations(n, m, every)
        rules = random_rules(rng, values, allocations, ["always"])
        if rng.random() < 0.2:  # No assignment meets this rule.
            rules.append(rule(str(n + F(1, 3)), None))
        _, knapsacks = read(values, rules, [n] * m)
        rows = stated_rules.rows(values, rules)
        expected = {name: stated_rules.knapsack(n, m, *row) for name, row in rows.items()}
        edges = list(product(range(n), range(m)))
        assert list(knapsacks.by_name) == sorted(knapsacks.by_name)
        assert expected == {
            name: ({e: listed.get(e, usual.get(e[0], 0)) for e in edges}, capacity)
            for name, (capacity, listed, usual) in knapsacks.by_name.items()
        }
        for edge in edges:
            fits = all(u[edge] <= capacity for u, capacity in expected.values())
            assert knapsacks.allows_edge(edge) == fits
            barred += not fits
        allowed = stated_rules.allowed(values, rules, allocations)
        for b, allocation in zip(every, allocations):
            assert (knapsacks.overfilled(enumerate(b)) is None) == (allocation in allowed)
    assert barred > 20


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("over", ["matchings", "assignments"])
def test_no_hint_hides_an_allowed_assignment(over, seed):
    rng, cut = random.Random(seed), 0
    for _ in range(25):
        n, density = rng.randint(1, 5), rng.choice([0.7, 0.9, 1])
        capacity = [1] * n if over == "matchings" else build.random_capacity(rng, n)[:4]
        if not (every := build.assignments(n, capacity)):
            continue
        m = len(capacity)
        values, allocations = signed_values(rng, n, m), build.allocations(n, m, every)
        rules = random_rules(rng, values, allocations, ["always"])
        allowed = [tuple(j for (j,) in a) for a in stated_rules.allowed(values, rules, allocations)]
        edges = list(product(range(n), range(m)))
        edge_grain, pair_grain = rng.choices([0, 1, 1, 4, 6], k=2)
        linear = {e: edge_grain * rng.randint(-9, 9) for e in edges if rng.random() < density}
        pairs = {e + f: pair_grain * rng.randint(-9, 9) for e, f in combinations(edges, 2)}
        pair = rng.choice([None, lambda *key, pairs=pairs: pairs[key]])
        totals = {
            b: sum(linear[e] for e in enumerate(b))
            + (sum(pairs[e + f] for e, f in combinations(enumerate(b), 2)) if pair else 0)
            for b in allowed
            if all(edge in linear for edge in enumerate(b))
        }
        cut += len(allowed) < len(every)
        for _ in range(3):
            bound = rng.choice([-1000, *sorted(totals.values())[-4:]]) - rng.randint(0, 1)
            hint = stated_rules.random_hint(rng, values, rules, capacity)
            found = searched(values, rules, capacity, linear, pair, bound, hint, 9999, unit=7)
            above = {b for b, total in totals.items() if total > bound}
            assert len(found) == len(set(found))
            assert above <= set(found) <= set(totals)
            if "scale" not in hint:
                assert set(found) == above
    assert cut


def test_a_price_closes_the_root():
    """Twenty agents gain 3 by the first item, and ten may have it."""
    n, rules = 20, [rule(None, "10", items=["a"])]
    linear = {(i, j): 3 * (j == 0) for i in range(n) for j in range(2)}
    problem = (zeros(n, 2), rules, [n, n], linear, None, 30)
    assert searched(*problem, {"knapsacks": [[0, 0, 1, 3, []]]}, 0) == []
    with pytest.raises(Undecided):
        searched(*problem, {}, 1000)


def test_unused_units_give_their_price_back():
    """Nobody gains by the first item, so only θ undoes what the price adds."""
    n, rules = 20, [rule(None, "10", items=["a"])]
    linear = {(i, j): 0 for i in range(n) for j in range(2)}
    hint = {"knapsacks": [[0, 0, 1, 3, []]]}
    assert searched(zeros(n, 2), rules, [n, n], linear, None, 0, hint, 0) == []


def test_charges_close_the_root():
    """Agent 1 must take c, and then gains 1 with each other agent who takes a. Five may."""
    n, rules = 20, [rule(None, "5", items=["a"])]
    linear = {(0, 2): 0} | {(i, j): 0 for i in range(1, n) for j in range(2)}
    problem = (zeros(n, 3), rules, [n] * 3, linear, lambda i, j, k, l: int(i == l == 0), 5)
    assert searched(*problem, {"knapsacks": [[0, 0, 1, 0, [[0, 2, 1], [0, 0, 7]]]]}, 0) == []
    with pytest.raises(Undecided):
        searched(*problem, {}, 1000)


def test_a_matched_edge_gives_its_charge_back():
    """The charge adds 50 to the root's bound, and matching its edge takes that off again."""
    n, rules = 20, [rule(None, "5", items=["a"])]
    linear = {(0, 2): 0} | {(i, j): 0 for i in range(1, n) for j in range(2)}
    hint = {"knapsacks": [[0, 0, 1, 0, [[0, 2, 10]]]]}
    assert searched(zeros(n, 3), rules, [n] * 3, linear, None, 0, hint, 1) == []


def test_edges_that_no_longer_fit_are_not_tried():
    n, rules = 30, [rule(None, "1", items=["a"])]
    linear = {(i, j): 0 for i in range(n) for j in range(2)}
    assert len(searched(zeros(n, 2), rules, [n, n], linear, None, -1, {}, n * n // 2 + n)) == n + 1


def test_full_seats_that_break_a_rule_need_no_search():
    linear = {(i, j): 0 for i in range(12) for j in range(3)}
    rules = [rule("5", None, items=["a"])]
    assert searched(zeros(12, 3), rules, [4, 4, 4], linear, None, -1, {}, 0) == []


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("with_rules", [False, True])
def test_signed_partitions_are_just_those_that_qualify(with_rules, seed):
    rng, found = random.Random(seed), 0
    for _ in range(40):
        n, m = rng.randint(1, 4), rng.randint(1, 4)
        values = [[2 * value for value in row] for row in signed_values(rng, n, m)]
        every = build.allocations(n, m, "partitions")
        rules = random_rules(rng, values, every, ["always"]) if with_rules else []
        demands = [u - rng.randint(0, 4) for u in map(int, build.own(values, rng.choice(every)))]
        weights, bound = [rng.randint(0, 3) for _ in range(n)], rng.randint(-30, 5)
        extra = rng.choice([None, {e: rng.randint(-5, 5) for e in product(range(n), range(m))}])
        expected = [
            (tuple(map(bundle_of, allocation)), own)
            for allocation in stated_rules.allowed(values, rules, every)
            for own in [build.own(values, allocation)]
            if all(u >= d for u, d in zip(own, demands))
            and sum(w * u for w, u in zip(weights, own))
            > bound - stated_rules.total(extra or {}, allocation)
        ]
        space, knapsacks = read(values, rules)
        if extra:
            dealer = Dealer(space.instance, knapsacks)
            gains = [
                [weights[i] * int(values[i][j]) + extra[i, j] for i in range(n)]
                for j in dealer.order
            ]
            listed = dealer.deals(range(n), dealer.order, gains, demands, bound, 1)
        else:
            listed = partitions(space.instance, demands, weights, bound, knapsacks)
        assert sorted(listed) == sorted(expected)
        found += len(expected)
    assert found > 10


@pytest.mark.parametrize(("least", "most", "agent"), [(None, "1", "1"), ("29", None, "2")])
def test_a_partition_is_cut_once_a_row_cannot_hold(least, most, agent):
    space, knapsacks = read(zeros(2, 30), [rule(least, most, agents=[agent])], steps=500)
    assert len(list(partitions(space.instance, [0, 0], [0, 0], -1, knapsacks))) == 31


def test_a_row_that_no_partition_meets_needs_no_search():
    space, knapsacks = read(zeros(2, 30), [rule("31", None)], steps=0)
    assert list(partitions(space.instance, [0, 0], [0, 0], -1, knapsacks)) == []


def test_a_chore_that_puts_a_demand_out_of_reach_is_not_tried():
    space, _ = read([[-1] * 30] * 2, [], steps=500)
    assert len(list(partitions(space.instance, [-1, -30], [0, 0], -1))) == 31
