"""The engine by itself, against QSopt_ex on the program written out from the definition."""

import random
from fractions import Fraction as F

import pytest

from exactief.budget import Budget
from exactief.engine.bounds import Bounds
from exactief.engine.formulation import Column, Formulation, Row
from exactief.engine.loop import optimise
from exactief.engine.master import Master
from exactief.engine.points import as_lottery, certain, mix, undrawn
from exactief.engine.run import Run, Scope
from exactief.guide.floating import FloatingGuide
from exactief.matching.assignment import Graph
from exactief.model.envy import EnvyRows, Valuations
from exactief.model.proofs import Dual
from exactief.model.welfare import Welfare
from exactief.spaces.listed import ListPricer
from exactief.spaces.searched import AssignmentPricer
from tests.support import oracle, qsopt

STRAIGHT, SWAPPED = ((0,), (1,)), ((1,), (0,))


def solved(formulation, pricer, guide=None):
    run = Run(Budget(), guide)
    bounds = Bounds(formulation, run.budget)
    optimise(Master(formulation, run), pricer, bounds)
    assert bounds.optimal or bounds.refutation
    return "infeasible" if bounds.refutation else bounds.lower


@pytest.mark.parametrize("fair", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_both_pricers_find_the_optimum_with_a_side_row_and_values_of_any_sign(seed, fair):
    draw, n = random.Random(seed), 3 + seed % 2
    values = [[draw.randint(-5, 4) for _ in range(n)] for _ in range(n)]
    welfare, score = draw.choice([("utilitarian", sum), ("egalitarian", min)])
    edge, chance, epsilon = (0, draw.randrange(n)), F(1, 3), 3
    matchings = oracle.allocations(n, n, matchings=True)
    columns = [
        (
            score(oracle.utilities(values, allocation)),
            {"total": 1, "quota": int(allocation[0] == (edge[1],))}
            | (oracle.envy_column(values, allocation, epsilon) if fair else {}),
        )
        for allocation in matchings
    ]
    expected = qsopt.maximise({"total": ("=", 1), "quota": (">=", chance)}, columns)
    valuations = EnvyRows(values, epsilon) if fair else Valuations(values)
    rows = {"quota": Row("the first agent gets the item often enough", chance, edges={edge: 1})}
    formulation = Formulation(valuations, Welfare(welfare, n), rows)
    assert solved(formulation, ListPricer(matchings)) == expected
    assert solved(formulation, AssignmentPricer(Graph.complete(n, [1] * n))) == expected


def test_the_guide_is_not_asked_about_a_program_without_envy(monkeypatch):
    monkeypatch.delattr(FloatingGuide, "rounds")
    formulation = Formulation(Valuations([[1, 0], [5, 0]]), Welfare("utilitarian", 2))
    assert solved(formulation, AssignmentPricer(Graph.complete(2, [1, 1])), FloatingGuide()) == 5


def test_bounds_keep_the_better_lottery_and_the_lower_bound():
    bounds = Bounds(Formulation(Valuations([[1, 0], [5, 0]]), Welfare("utilitarian", 2)), Budget())
    assert bounds.offer_point(certain(SWAPPED))
    assert not bounds.offer_point(certain(STRAIGHT))
    for bound in (7, 6, 9):
        bounds.offer_dual(Dual.of({}, bound, farkas=False))
    assert (bounds.lower, bounds.upper, bounds.settled, bounds.within(F(1))) == (5, 6, False, True)
    bounds.offer_dual(Dual.of({}, 5, farkas=False), growth=1)
    assert bounds.upper == 6


def test_a_point_that_pays_at_probability_zero_is_no_lottery():
    half = mix([(F(1, 2), certain(STRAIGHT, (2, 0))), (F(1, 2), certain(SWAPPED, (0, 4)))])
    assert [outcome.payments for outcome in as_lottery(half)] == [(2, 0), (0, 4)]
    assert undrawn(half) == []
    assert undrawn({STRAIGHT: (F(1), (0, 0)), SWAPPED: (F(0), (1, 0))}) == [SWAPPED]


def test_a_column_holds_the_envy_rows_of_the_definition():
    values, allocation = [[3, 1, 0], [2, 2, 5], [0, 4, 1]], ((2,), (0,), (1,))
    formulation = Formulation(EnvyRows(values, F(1, 2)), Welfare("utilitarian", 3))
    cost, entries = formulation.column(Column(allocation))
    assert cost.rational == 6
    assert oracle.envy_column(values, allocation, F(1, 2)).items() < entries.items()


@pytest.mark.parametrize(
    ("allocation", "within"),
    [
        (STRAIGHT, True),
        (SWAPPED, False),
        (((0,), (0,)), False),
        (((0, 1), ()), False),
        (((0,),), False),
    ],
)
def test_a_scope_has_only_assignments_on_its_edges_and_within_its_seats(allocation, within):
    assert Scope(Graph([[0], [0, 1]], [1, 1]), (), ()).has(allocation) is within
