"""Probing excludes only what no lottery draws, and changes no answer."""

import random
from fractions import Fraction as F
from itertools import permutations

import pytest

import exactief
from exactief.budget import Budget
from exactief.engine.pricing import Pricer
from exactief.engine.run import Run
from exactief.exact.reals import Real
from exactief.guide.floating import FloatingGuide
from exactief.matching.assignment import Graph, all_matchings
from exactief.model.envy import EnvyRows
from exactief.model.instance import as_allocation
from exactief.spaces import assignments, probing
from exactief.spaces.probed import ProbedPricer
from tests.benchmarks.families import table


def small(seed):
    draw = random.Random(seed)
    n = draw.randint(3, 5)
    seats = draw.choice([[1] * n, [1] * n, [1] * (n + 1), [2] + [1] * (n - 2), [2] * (n - 1)])
    top = draw.choice([3, 9, 50])
    values = [[F(draw.randint(1, top), 1 + seed % 2) for _ in seats] for _ in range(n)]
    return values, seats, draw.choice([0, 0, F(1, 3)])


def face_of(values, seats, epsilon):
    graph, envy = Graph.complete(len(values), seats), EnvyRows(values, epsilon)
    return probing.find_face(envy, graph, Run(Budget(), FloatingGuide()))


@pytest.mark.parametrize("seed", range(40))
def test_the_multipliers_raise_no_assignment_and_sink_every_conflict(seed):
    values, seats, epsilon = small(seed)
    while (face := face_of(values, seats, epsilon)) is None:
        values, seats, epsilon = small(seed := seed + 1000)
    assert all(y > 0 for y in face.envy.values())
    for matching in all_matchings(Graph.complete(len(values), seats)):
        column = EnvyRows(values, epsilon).column(as_allocation(matching))
        total = sum(face.envy.get(row, 0) * margin for row, margin in column.items())
        excluded = any(pair in face.conflicts for pair in permutations(enumerate(matching), 2))
        assert total <= -excluded


@pytest.mark.parametrize("seed", range(24))
def test_screening_misses_no_conflict(seed, monkeypatch):
    screened = face_of(*small(seed))
    monkeypatch.setattr(FloatingGuide, "strained", lambda _, envy, graph, *rest: graph.all_edges())
    full = face_of(*small(seed))
    assert screened.graph == full.graph
    assert full.graph is None or screened.conflicts == full.conflicts


@pytest.mark.parametrize("seed", range(60))
def test_the_answer_is_the_one_without_probing(seed, monkeypatch):
    values, seats, epsilon = small(seed)
    options = {"capacity": dict(zip("abcdef", seats)), "epsilon": epsilon}
    options["welfare"] = ("utilitarian", "egalitarian", "log-nash")[seed % 3]
    plain = exactief.solve(values, guide=False, **options)
    monkeypatch.setattr(assignments, "FEW", 0)
    probed = exactief.solve(values, **options)
    assert (probed.status, probed.value) == (plain.status, plain.value)


def test_a_chain_of_conflicts_that_floats_cannot_follow():
    result = exactief.solve(table("picky", 10, 0))
    assert result.status == "optimal"
    assert max(F(y) for *_, y in result.certificate["proof"]["upper"]["envy"]) > 10**12


def test_multipliers_too_long_for_a_hint_are_given_up(monkeypatch):
    monkeypatch.setattr(probing, "_LARGEST", 0)
    assert face_of(*small(0)) is None


def test_a_lottery_at_the_ceiling_of_the_face_is_proved_without_visiting_its_ties(monkeypatch):
    """Every iEF outcome gives 1/9 to eight agents, and 1/5 and 1/10 to the other two."""
    price, searches = ProbedPricer.price, []
    monkeypatch.setattr(ProbedPricer, "price", lambda *a: searches.append(p := price(*a)) or p)
    result = exactief.solve(exactief.example("nash-price", size=4))
    assert (result.status, result.value) == ("optimal", F(8, 9) + F(1, 5) + F(1, 10))
    assert [search.nodes for search in searches] == [1]


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian"])
def test_a_ceiling_that_is_too_low_changes_no_answer(welfare, monkeypatch):
    values, asked = table("picky", 7, 1), []
    best = exactief.solve(values, welfare=welfare, guide=False).value
    monkeypatch.setattr(Pricer, "ceiling", lambda *_: asked.append(True) or Real.of(best))
    monkeypatch.delattr(ProbedPricer, "ceiling")
    result = exactief.solve(values, welfare=welfare)
    assert (result.status, result.value) == ("optimal", best)
    assert asked


def test_chances_far_below_the_tolerance_of_floats():
    result = exactief.solve(table("picky", 10, 3))
    assert result.status == "optimal"
    assert min(chance for chance, _ in result.lottery) < F(1, 10**9)
