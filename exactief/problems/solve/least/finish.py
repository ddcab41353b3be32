"""Among the lotteries with the envy that was reached, one with much welfare and few outcomes."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ....engine.points import as_lottery
from ....engine.run import Run
from ....matching.assignment import Graph
from ....model.lottery import Lottery, marginals
from ....question.question import Question
from ....spaces.assignments import Method
from ..bounds import SolveBounds
from ..optimum import solve_optimum
from ..over_assignments import MOST_AGENTS_FOR_ENGINE_FIRST, Lead
from ..tickets import improve_by_tickets
from .enclosure import EnvyBounds

_OUTCOMES_PER_AGENT = 2
"""A lottery with no more outcomes than this for each agent is short enough to publish."""
_RARE_CHANCES = Fraction(1, 8), Fraction(1, 25), Fraction(1, 100), Fraction(1, 1_000)
"""An edge with less than one of these chances is rare. The largest that can be spared is taken."""
_WELFARE_FOR_BREVITY = Fraction(1, 100)
"""This share of the welfare may be given up for fewer outcomes."""


def finish(bounds: EnvyBounds, method: Method, run: Run) -> None:
    """Replace the lottery by the best that is found for the objective, and then by a shorter one.

    Every edge brings envy rows of its own, and each tight row may need one more outcome. So the
    way to fewer outcomes is to do without the rare edges.
    """
    question = bounds.question.tolerating(bounds.upper)
    if question.space.one_each and question.n > MOST_AGENTS_FOR_ENGINE_FIRST:
        best = SolveBounds(question, run.budget, Fraction(0))
        best.measure_edges()
        try:
            improve_by_tickets(best, question.graph(), bounds.lottery, run)
        finally:
            _adopt(bounds, best)
        return
    best = solve_optimum(question, run, method, lead=Lead(bounds.lottery))
    _adopt(bounds, best)
    lottery = bounds.lottery
    if best.lower is None or not question.space.one_each or best.stop:
        return
    if len(lottery) <= _OUTCOMES_PER_AGENT * question.n:
        return
    enough = best.lower - abs(best.lower) * _WELFARE_FOR_BREVITY
    for graph in _without_rare_edges(question, lottery):
        shorter = solve_optimum(question, run, method, lead=Lead(lottery, graph))
        if shorter.lower is not None and shorter.lower >= enough:
            if len(shorter.point or ()) < len(lottery):
                _adopt(bounds, shorter)
            return
        if shorter.stop:
            return


def _adopt(bounds: EnvyBounds, found: SolveBounds) -> None:
    """Make the lottery that was found, if any, the answer's."""
    if found.point and as_lottery(found.point) != bounds.lottery:
        bounds.offer(as_lottery(found.point))


def _without_rare_edges(question: Question, lottery: Lottery) -> Iterator[Graph]:
    """Yield ever larger graphs that lack some of the lottery's edges, which are the rarest."""
    chances, allowed = marginals(question.instance, lottery), question.graph()
    seen = [allowed.where(lambda i, j: chances[i][j])]
    for rare in _RARE_CHANCES:
        graph = allowed.without({(i, j) for i, j in allowed.all_edges() if chances[i][j] < rare})
        if graph not in seen:
            seen.append(graph)
            yield graph
