"""Among the lotteries with the envy that was reached, one with much welfare and few outcomes."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

from ....engine.formulation import Column
from ....engine.master import Master
from ....engine.points import as_lottery
from ....engine.run import Run
from ....model.instance import Allocation
from ....model.lottery import Point, marginals
from ....model.sizes import MANY_AGENTS, VERY_MANY_AGENTS
from ....spaces.assignments import Method
from ....spaces.presolve import live_rows
from ....spaces.searched import TooManyMisfits, fitting_assignments
from ..bounds import SolveBounds
from ..optimum import solve_optimum
from ..over_assignments import Lead
from ..tickets import improve_by_tickets
from .enclosure import EnvyBounds

_WELFARE_SHARE = Fraction(3, 4)
"""The search for more welfare gets this share of the time, and that for fewer outcomes the rest."""
_WELFARE_FOR_BREVITY = Fraction(1, 100)
"""This share of the welfare may be given up for fewer outcomes."""
_MOST_LISTED, _MOST_COLUMNS = 5_000, 800
"""A shorter lottery is sought on a sample of the second size, from a list of the first size."""


def finish(bounds: EnvyBounds, method: Method, run: Run) -> None:
    """Replace the lottery by the best that is found for the objective, then by a shorter one."""
    question = bounds.question.tolerating(bounds.upper)
    has_plain_rows = question.space.one_each and question.fairness.is_plain
    if has_plain_rows and question.n > VERY_MANY_AGENTS:
        best = SolveBounds(question, run.budget, Fraction(0))
        best.measure_edges()
        best.offer_lottery(bounds.lottery)
        try:
            improve_by_tickets(best, question.graph(), bounds.lottery, run)
        finally:
            _adopt(bounds, best.point)
        return
    best = solve_optimum(question, run.share(_WELFARE_SHARE), method, lead=Lead(bounds.lottery))
    _adopt(bounds, best.point)
    if isinstance(best.stop, KeyboardInterrupt) or question.n > MANY_AGENTS:
        return
    if best.point and len(best.point) > question.n and has_plain_rows and run.guide:
        _adopt(bounds, _shorter(best, best.point, run))


def _adopt(bounds: EnvyBounds, point: Point | None) -> None:
    """Make this fair point, if there is one, the answer's lottery."""
    if point and (lottery := as_lottery(point)) != bounds.lottery:
        bounds.offer(lottery)


def _shorter(best: SolveBounds, point: Point, run: Run) -> Point | None:
    """Return a fair point with fewer outcomes and nearly as much welfare, or None if none is found.

    Its outcomes use only the given point's edges, since each further edge brings rows of its own.
    """
    question, value = best.question, best.lower or Fraction(0)
    chances = marginals(question.instance, as_lottery(point))
    graph = question.graph().where(lambda i, j: chances[i][j])
    fitting = fitting_assignments(graph, question.packing(graph), _MOST_LISTED, run.budget)
    others: list[Allocation] = []
    with suppress(TooManyMisfits):
        others.extend(islice(fitting, _MOST_LISTED))
    others = Random(0).sample(others, min(len(others), _MOST_COLUMNS))
    formulation = best.formulate(only=live_rows(best.envy, graph, run.budget))
    master = Master(formulation, run, map(Column, [*point, *others]))
    loss = abs(value) * _WELFARE_FOR_BREVITY
    suggested = run.guide and run.guide.few_columns(master.simplex.program, loss, run.budget)
    master.restart([key for key in suggested or () if key in master.columns])
    shorter = master.solve().point
    if not shorter or len(shorter) >= len(point):
        return None
    return shorter if formulation.value(shorter).enclose(64)[0] >= value - loss else None
