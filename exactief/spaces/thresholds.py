"""The least envy at which each edge can be used, and the edges that are left as ε falls.

Given that an agent holds an item, the others' chances form a fractional assignment. The edge's
*threshold* is the least envy that any such assignment leaves the agent. No lottery with less envy
uses the edge, and without it other thresholds rise. The least ε is often the threshold at which
the last assignment goes.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ..engine.run import Run
from ..errors import InternalFault
from ..exact.rational import common_denominator, scaled
from ..lp.program import Optimum, Program
from ..lp.simplex import Simplex
from ..matching.assignment import Graph, solve_bottleneck
from ..model.envy import EnvyRows, least_handed_out
from ..model.instance import Edge, Instance
from ..model.proofs import BelowStep, Dual, HallStep, Hint
from ..model.rows import EnvyRow, RowName
from .presolve import acceptable, presolve

_LEAP, _MOST_LEAPS = Fraction(2, 3), 12
"""A leap lowers ε to this share, and there are at most so many leaps."""
_WORTH_GUIDING = 30
"""With fewer edges than this, the exact simplex finds a threshold before numpy has loaded."""


class Level(NamedTuple):
    """The edges that a lottery with less envy than `epsilon` can use, and the steps that show it.

    The graph is None if those edges hold no assignment, so that there is no such lottery.
    """

    epsilon: Fraction
    graph: Graph | None
    steps: tuple[BelowStep, ...]


class _Threshold(NamedTuple):
    """An edge's threshold in whole values, the other edges that reach it, and the dual solution.

    That solution has a whole weight for each other agent, and a whole price for each item.
    """

    envy: Fraction
    used: set[Edge]
    weights: list[int]
    prices: list[int]


def proportional_level(instance: Instance, graph: Graph) -> Level | None:
    """Return the level at which Lemma 3.4 alone leaves no assignment, or None if 0 leaves one.

    The graph must have an assignment.
    """
    (values, unit), n = instance.whole, len(instance.agents)
    surpluses = []
    for agent, (row, items) in enumerate(zip(values, graph.edges)):
        total = scaled(least_handed_out(instance, agent), unit)
        surpluses.append({item: min(n * row[item] - total, 0) for item in items})
    best, crowded = solve_bottleneck(surpluses, graph.seats)
    if not (least := min(row[item] for row, item in zip(surpluses, best))):
        return None
    return Level(Fraction(-least, (n - 1) * unit), None, (HallStep(crowded.agents),))


def falling_levels(
    instance: Instance, graph: Graph, start: Fraction, run: Run, leap: bool = False
) -> Iterator[Level]:
    """Yield the level at `start`, and then each lower positive level at which edges go.

    With `leap`, the levels far above the last are skipped, which saves most of the work. A leap
    that leaves no assignment is yielded too, ahead of the higher levels.
    """
    level, thresholds = _lowered(instance, Level(start, graph, ()), {}, run)
    yield level
    # Leaps never reach 0, so there are only a few.
    for _ in range(_MOST_LEAPS if leap and level.graph else 0):
        leapt = level._replace(epsilon=level.epsilon * _LEAP)
        lower, its_thresholds = _lowered(instance, leapt, thresholds, run)
        if lower.graph is None:
            yield lower
            break
        level, thresholds = lower, its_thresholds
    while level.graph and (highest := max(threshold.envy for threshold in thresholds.values())):
        following = level._replace(epsilon=highest / instance.whole[1])
        level, thresholds = _lowered(instance, following, thresholds, run)
        yield level


def _lowered(
    instance: Instance, start: Level, thresholds: Mapping[Edge, _Threshold], run: Run
) -> tuple[Level, Mapping[Edge, _Threshold]]:
    """Return the level without the edges whose thresholds reach its ε, and the others' thresholds.

    The given `thresholds` are those of a larger graph.
    """
    (epsilon, graph, steps), envy = start, EnvyRows(instance.values)
    assert graph is not None, "a level without an assignment is the last"
    graph = acceptable(instance, graph, epsilon, positive=False, strictly=True)
    while True:
        presolved = presolve(envy, graph, run.budget, only=())
        graph, steps = presolved.graph, steps + presolved.steps
        if presolved.violator is not None:
            return Level(epsilon, None, steps), {}
        edges = set(graph.all_edges())
        # A threshold stays as long as the assignment that reaches it does.
        kept = {e: t for e, t in thresholds.items() if e in edges and t.used <= edges}
        thresholds = {e: kept.get(e) or _threshold(instance, graph, e, run) for e in sorted(edges)}
        strained = {e: t for e, t in thresholds.items() if t.envy >= epsilon * instance.whole[1]}
        if not strained:
            return Level(epsilon, graph, steps), thresholds
        steps += (_step(instance, graph, strained, epsilon),)
        graph = graph.without(strained)


def _threshold(instance: Instance, graph: Graph, edge: Edge, run: Run) -> _Threshold:
    """Return the threshold of an edge that lies in some assignment of the graph."""
    (i, j), n, others = edge, len(graph.edges), list(graph.beside(edge))
    row = instance.whole[0][i]
    rivals = sorted({k for k, l in others if row[l] > row[j]})
    if not rivals:
        return _Threshold(Fraction(0), set(), [], [])
    program = Program()
    for k in range(n):
        program.add_row(("agent", k), "=", 0 if k == i else 1)
    for l in sorted({l for _, l in others}):
        program.add_row(("item", l), "<=", min(graph.seats[l], n) - (l == j))
    for k in rivals:
        program.add_row(("envy", k), "<=", 0)
    for k, l in others:
        envied = {("envy", k): row[l] - row[j]} if k in rivals else {}
        program.add_column((k, l), 0, {("agent", k): 1, ("item", l): 1} | envied)
    program.add_column("envy", -1, {("envy", k): -1 for k in rivals})
    simplex = Simplex(program)
    guide = run.guide if len(others) >= _WORTH_GUIDING else None
    if guide and (basis := guide.basis(program, run.budget)):
        simplex.start_from(basis, run.budget)
    if not isinstance(answer := simplex.solve(run.budget), Optimum):
        raise InternalFault("an edge that presolve kept lies in no assignment")
    scale = common_denominator(answer.dual.values())
    return _Threshold(
        envy=-answer.value,
        used=answer.primal.keys() - {"envy"},
        weights=[scaled(answer.dual.get(("envy", k), 0), scale) for k in range(n)],
        prices=[scaled(answer.dual.get(("item", l), 0), scale) for l in range(len(row))],
    )


def _step(
    instance: Instance, graph: Graph, strained: Mapping[Edge, _Threshold], epsilon: Fraction
) -> Dual:
    """Return the step that strikes out edges whose thresholds are at least `epsilon`.

    Its hint holds each edge's dual solution, which leaves no weight positive. So the step needs no
    branching, at this ε and at any smaller one.
    """
    scale = lcm(unit := instance.whole[1], epsilon.denominator)
    multipliers: dict[RowName, int] = {}
    shifts = {}
    for (i, j), (_, _, weights, prices) in strained.items():
        multipliers |= {EnvyRow(i, (j,), k): y for k, y in enumerate(weights)}
        row, by_item = instance.values[i], [price * (scale // unit) for price in prices]
        by_agent: dict[int, int] = {}
        for k, l in graph.beside((i, j)):
            weight = weights[k] * scaled(row[j] + epsilon - row[l], scale) - by_item[l]
            by_agent[k] = max(by_agent.get(k, weight), weight)
        shifts[i, j] = [by_agent.get(k, 0) for k in range(len(weights))], by_item
    return Dual.of(multipliers, 0, farkas=True)._replace(hints=(Hint(scale, shifts),))
