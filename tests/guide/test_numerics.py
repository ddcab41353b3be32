"""The guide's parts against their definitions. An error in them would only show as slowness."""

import random
from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pytest

from exactief.budget import Budget
from exactief.engine.formulation import Formulation, Least, Row
from exactief.guide import settings
from exactief.guide.beam import search_beam
from exactief.guide.highs import find_basis
from exactief.guide.interior import Dense, Start, follow_path
from exactief.guide.normal import NormalEquations
from exactief.guide.scaled import ScaledModel
from exactief.guide.smoothing import SmoothedRelaxation, clashes
from exactief.guide.tabu import search_tabu
from exactief.lp.program import Program
from exactief.lp.simplex import Simplex
from exactief.matching.assignment import Graph, all_matchings
from exactief.model.envy import EnvyRows
from exactief.model.instance import Instance
from exactief.question.objectives import least_utility


@pytest.mark.parametrize("sparse", [0, 1000])
def test_the_normal_equations_are_solved_by_groups_as_in_one_piece(sparse, monkeypatch):
    monkeypatch.setattr(settings, "SPARSE_FROM_ROWS", sparse)
    rng, groups = np.random.default_rng(1), np.repeat([0, 2, 3, 7, 8], [30, 1, 25, 4, 9])
    held = rng.random((200, 9)) < 0.3
    system = np.column_stack([held[:, groups] * rng.normal(size=(200, 69)), np.ones(200)])
    ratios, diagonal, side = 10 ** rng.uniform(-2, 6, 200), 1 + rng.random(69), rng.random(70)
    whole = system.T @ (system * ratios[:, None]) + np.diag([*diagonal, 0])
    step = NormalEquations(system, groups).factor(ratios, diagonal)(side)
    assert whole @ step == pytest.approx(side, abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("z", [np.inf, 0])
def test_the_path_ends_at_the_exact_optimum(seed, z):
    rng = np.random.default_rng(seed)
    matrix, costs = rng.integers(-9, 10, (40, 8)), rng.integers(0, 10, 40)
    program = Program()
    program.add_row("total", "=", 1)
    for j, (column, cost) in enumerate(zip(matrix.tolist(), costs.tolist())):
        program.add_column(j, F(cost, 10), {"total": 1, **dict(enumerate(column))})
    dense, y = Dense(matrix / 10, np.arange(8), costs / 10, np.ones(40)), np.full(8, 0.1)
    point = follow_path(dense, Start(y, z, 0.5), y, 0 * y, 1e-9, -9, Budget())
    assert point.z == pytest.approx(float(Simplex(program).solve().value), abs=1e-8)


@pytest.mark.parametrize("seats", [[1] * 5, [1] * 6, [2, 2, 1], [3, 2, 2]])
@pytest.mark.parametrize("seed", range(3))
def test_a_wide_beam_finds_just_the_assignments_within_the_room(seats, seed):
    graph, rng = Graph.complete(5, seats), np.random.default_rng(seed)
    relaxation, m = SmoothedRelaxation(graph, clashes(graph, ())), len(seats)
    linear, pair = rng.random(5 * m), rng.random((5 * m, 5 * m))
    with np.errstate(divide="ignore"):
        relaxation.anneal(linear, pair, np.geomspace(0.1, 0.01, 50), Budget())
    losses = relaxation.losses(linear, pair)
    totals = {}
    for matching in all_matchings(graph):
        edges = tuple(i * m + j for i, j in enumerate(matching))
        pairs = sum(pair[e, f] + pair[f, e] for e, f in combinations(edges, 2))
        totals[edges] = linear[list(edges)].sum() + pairs
    ranked = sorted(totals, key=totals.get, reverse=True)
    room = losses.bound - (totals[ranked[9]] + totals[ranked[10]]) / 2
    found = search_beam(relaxation, losses, room, 1000, None)
    assert set(ranked[:10]) <= set(map(tuple, found.tolist())) <= set(ranked)
    assert len(found) < len(ranked) / 2


@pytest.mark.parametrize("seats", [[1] * 5, [1] * 6, [2, 2, 1], [3, 2, 2]])
@pytest.mark.parametrize("seed", range(3))
def test_tabu_search_reaches_the_best_assignment_and_keeps_to_the_graph(seats, seed):
    rng, conflicts = np.random.default_rng(seed), {((0, 1), (1, 0)), ((1, 0), (0, 1))}
    graph = Graph.complete(5, seats).where(lambda i, j: (i, j) != (2, 2))
    envy = EnvyRows([[1] * len(seats)] * 5)
    model = ScaledModel(Formulation(envy, Least({"any": Row("")})), graph, conflicts)
    every = model.without_conflicts(model.edge_numbers(np.array(list(all_matchings(graph)))))
    linear, pair = rng.random(len(model.edges)), rng.random(model.clash.shape) * ~model.clash
    totals = {tuple(a): linear[a].sum() + pair[a][:, a].sum() for a in every}
    least = np.median(list(totals.values())) + 1e-9
    found = search_tabu(model, linear, pair, every[::10], least, Budget())
    assert least <= min(totals[tuple(a)] for a in found)
    assert max(totals[tuple(a)] for a in found) == max(totals.values())


@pytest.mark.parametrize("seed", range(3))
def test_a_basis_holds_chances_far_below_the_tolerance(seed):
    """Each outcome needs about a hundredth as much of the next, which is worse."""
    draw, program = random.Random(seed), Program()
    program.add_row("total", "=", 1)
    for j in range(7):
        needs = {j + 1: -1} if j < 6 else {}
        program.add_column(j, -j, {"total": 1, j: draw.randint(90, 99), **needs})
    assert sorted(find_basis(program, Budget()).columns) == list(range(7))


def test_the_floor_variable_has_no_entry_in_an_envy_row():
    instance = Instance.unnamed([[3, 1, 0], [2, 2, 1], [0, 1, 4]])
    formulation = Formulation(EnvyRows(instance.values), least_utility(instance, paid=False))
    model = ScaledModel(formulation, Graph.complete(3, [1] * 3), ())
    floor = model.columns(model.edge_numbers(np.array([[1, 0, 2]])), len(model.generators))
    envy, side = model.split_rows(model.activity(floor, np.ones(1)))
    assert not envy.any() and list(side) == [-1, -1, -1]
