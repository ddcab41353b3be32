"""Each space, and presolve, against allocations that are listed by brute force."""

import random
from fractions import Fraction as F

import pytest

from exactief.budget import Budget
from exactief.matching.assignment import Graph
from exactief.model.envy import EnvyRows
from exactief.model.instance import Instance
from exactief.spaces.assignments import Assignments
from exactief.spaces.partitions import Candidates, Partitions
from exactief.spaces.presolve import acceptable, presolve, replay
from exactief.spaces.space import Restriction
from tests.support import oracle


def table(seed, n, m, least=0):
    draw = random.Random(seed)
    return [[draw.randint(least, 6) for _ in range(m)] for _ in range(n)]


def seated(values, seats):
    plain = Instance.unnamed(values)
    return Instance(plain.agents, plain.items, values, seats)


@pytest.mark.parametrize("seed", range(10))
def test_a_space_counts_its_allocations_and_finds_the_heaviest(seed):
    values, weights, seats = table(seed, 3, 3), table(seed + 100, 3, 3, least=-6), [2, 1, 1]
    partitions = oracle.allocations(3, 3, matchings=False)
    instance = Instance.unnamed(values)
    for space, listed in [
        (Assignments(instance), oracle.allocations(3, 3, matchings=True)),
        (Assignments(seated(values, seats)), oracle.assignments(values, seats)),
        (Partitions(instance), partitions),
    ]:
        best = space.heaviest(weights, Restriction()).allocation
        assert space.count() == len(listed)
        assert best in listed
        totals = [sum(oracle.utilities(weights, allocation)) for allocation in listed]
        assert sum(oracle.utilities(weights, best)) == max(totals)


@pytest.mark.parametrize("seed", range(10))
def test_partitions_are_priced_over_just_those_that_meet_the_demands(seed):
    values, demands = table(seed, 3, 5), [F(4), F(9, 2), F(0)]
    pricer = Candidates(Instance.unnamed(values), (), demands, False).listed(Budget())
    assert sorted(pricer.allocations) == sorted(
        allocation
        for allocation in oracle.allocations(3, 5, matchings=False)
        if all(got >= due for got, due in zip(oracle.utilities(values, allocation), demands))
    )


@pytest.mark.parametrize("seed", range(25))
def test_presolve_keeps_the_optimum_and_its_steps_replay(seed):
    values = table(seed, 4, 4)
    start = acceptable(Instance.unnamed(values), Graph.complete(4, [1] * 4), 0, False)
    presolved = presolve(EnvyRows(values), start, Budget())
    matchings = oracle.allocations(4, 4, matchings=True)
    expected = oracle.best_by_qsopt(values, sum, matchings)
    if presolved.violator:
        assert expected == "infeasible"
    else:
        edges = presolved.graph.edges
        assert replay(start, presolved.steps).edges == edges
        left = [b for b in matchings if all(j in edges[i] for i, (j,) in enumerate(b))]
        assert oracle.best_by_qsopt(values, sum, left) == expected
