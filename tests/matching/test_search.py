import random
from fractions import Fraction as F
from math import prod
from operator import mul, truediv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactief.budget import Budget
from exactief.matching.assignment import (
    Graph,
    HallViolator,
    all_matchings,
    count_matchings,
    find_matching,
    solve_assignment,
)
from exactief.matching.knapsacks import AGENTS_CHOOSE, Knapsack, Packing
from exactief.matching.search import Search
from exactief.matching.weights import Weights
from exactief.model.proofs import Hint, KnapsackCharges

seeds = st.integers(0, 10**6).map(random.Random)


def random_graph(rng, n, density):
    """Half are square. The others have shared or spare seats."""
    seats = [1] * n
    if rng.random() < 0.5:
        seats = [rng.choice([1, 1, 2, 3, 99]) for _ in range(rng.randint(1, 5))]
        seats[0] += max(n - sum(seats), 0)
    return Graph.complete(n, seats).where(lambda *_: rng.random() < density)


def brute_force(graph):
    listed = [()]
    for row in graph.edges:
        listed = [(*b, j) for b in listed for j in row if b.count(j) < graph.seats[j]]
    return listed


@given(st.integers(1, 6), seeds)
def test_matchings_are_listed_or_a_hall_violator_is_named(n, rng):
    graph = random_graph(rng, n, 0.55)
    edges, seats = graph
    assert count_matchings(n, seats) == len(brute_force(Graph.complete(n, seats)))
    assert sorted(all_matchings(graph)) == brute_force(graph)
    found = find_matching(graph)
    if isinstance(found, HallViolator):
        assert sum(seats[j] for j in {j for i in found.agents for j in edges[i]}) < len(
            set(found.agents)
        )
    else:
        assert found in brute_force(graph)


@given(st.integers(1, 6), seeds)
def test_best_sum_and_best_product(n, rng):
    edges, seats = random_graph(rng, n, 0.6)
    places = [j for j, c in enumerate(seats) for _ in range(c)]
    edges = [sorted({j, *row}) for j, row in zip(places, edges)]
    graph = Graph(edges, seats)
    weights = [{j: F(rng.randint(1, 6), rng.randint(1, 2)) for j in row} for row in edges]
    for total, group in ((sum, (F(0),)), (prod, (F(1), mul, truediv))):
        best, prices = solve_assignment(weights, seats, *group)
        totals = {b: total(row[j] for row, j in zip(weights, b)) for b in brute_force(graph)}
        assert totals[best] == max(totals.values())
        assert all(p == group[0] or best.count(j) == seats[j] for j, p in enumerate(prices))
        assert min(prices) >= group[0]
        for row, own in zip(weights, best):
            net = {j: w - prices[j] if total is sum else w / prices[j] for j, w in row.items()}
            assert net[own] == max(net.values())


def random_hint(rng, weights):
    def numbers(count):
        return [rng.randint(-50, 50) for _ in range(count)]

    n, m = weights.n, len(weights.seats)
    shifts = {edge: (numbers(n), numbers(m)) for edge in weights.linear}
    return Hint(rng.choice([1, 7, 2**40]), shifts, tuple(numbers(m)))


@pytest.mark.parametrize("advice", ["none", "nonsense"])
@given(n=st.integers(1, 7), rng=seeds, denominator=st.sampled_from([1, 3, 3**60]))
def test_search_finds_just_the_matchings_above_the_threshold(advice, n, rng, denominator):
    graph = random_graph(rng, n, 0.8)
    edges, seats = graph
    linear = {(i, j): F(rng.randint(-3, 3)) for i, row in enumerate(edges) for j in row}
    pair = {
        (e, f): rng.randint(-2, 2) + F(rng.randint(0, 1), denominator)
        for e in linear
        for f in linear
        if e[0] != f[0] and (e[1] != f[1] or seats[e[1]] > 1) and rng.random() < 0.4
    }
    totals = {
        b: sum(linear[e] + sum(pair.get((e, f), 0) for f in enumerate(b)) for e in enumerate(b))
        for b in brute_force(graph)
    }
    threshold = rng.choice([*totals.values(), F(1, 2)])
    weights = Weights.of(n, linear, pair)._replace(seats=seats)
    adviser, hint = None, None
    if advice == "nonsense":
        adviser, hint = (lambda w: random_hint(rng, w)), random_hint(rng, weights)
    found = list(Search(weights, Budget(), adviser, hint).above(threshold))
    assert sorted(found) == [(b, total) for b, total in totals.items() if total > threshold]

    search, best = Search(weights, Budget(), adviser, hint), None
    for _, best in search.above(-1000):
        search.raise_threshold(best)
    assert best == max(totals.values(), default=None)


def random_rows(rng, n, m):
    """Rows Σ coefficient ≥ least, of any signs, on some of the edges."""
    rows = []
    for _ in range(rng.randint(1, 3)):
        edges = [(i, j) for i in range(n) for j in range(m) if rng.random() < 0.6]
        choices = rng.choice([[-1], [1], [-2, F(1, 2), 0, 3]])
        terms = {edge: rng.choice(choices) for edge in edges}
        middle = sum(terms.get((i, rng.randrange(m)), 0) for i in range(n))
        rows.append((terms, middle - rng.choice([0, F(1, 3), 1])))
    return rows


@pytest.mark.parametrize("advice", ["none", "nonsense"])
@given(n=st.integers(1, 7), rng=seeds, density=st.sampled_from([0, 0.4]))
def test_search_under_knapsacks_finds_just_the_matchings_that_meet_the_rows(
    advice, n, rng, density
):
    graph = random_graph(rng, n, 0.8)
    edges, m = graph.all_edges(), len(graph.seats)
    rows = random_rows(rng, n, m)
    knapsacks = [Knapsack.of_row((t,), *row, AGENTS_CHOOSE, m) for t, row in enumerate(rows)]
    linear = {edge: rng.randint(-3, 3) for edge in edges}
    pair = {
        (e, f): rng.randint(-2, 2)
        for e in edges
        for f in edges
        if e[0] != f[0] and rng.random() < density
    }
    totals = {
        b: sum(linear[e] + sum(pair.get((e, f), 0) for f in enumerate(b)) for e in enumerate(b))
        for b in brute_force(graph)
        if all(sum(terms.get(e, 0) for e in enumerate(b)) >= least for terms, least in rows)
    }
    packing = Packing(knapsacks, edges)
    weights = Weights.of(n, linear, pair)._replace(seats=graph.seats, packing=packing)

    def nonsense(weights):
        charges = {
            (t,): KnapsackCharges(rng.randint(-9, 30), {e: rng.randint(-9, 30) for e in edges})
            for t in range(4)
        }
        return random_hint(rng, weights)._replace(knapsacks=charges)

    adviser, hint = (nonsense, nonsense(weights)) if advice == "nonsense" else (None, None)
    threshold = rng.choice([*totals.values(), -100])
    found = sorted(Search(weights, Budget(), adviser, hint).above(threshold))
    assert found == [(b, total) for b, total in totals.items() if total > threshold]
    listed = filter(lambda b: packing.holds(enumerate(b)), all_matchings(graph, packing.holds))
    assert sorted(listed) == list(totals)
