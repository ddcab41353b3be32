"""Probing: pairs of edges that no iEF lottery draws together, and multipliers that show it.

Given one edge, the others' chances form a fractional assignment that meets that edge's envy rows.
A pair that no such assignment uses is a conflict, for the other edge too, and so on. Left in, a
chain of conflicts needs multipliers that grow a hundredfold at each link, which floats cannot find.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from ..engine.run import Run
from ..exact.rational import common_denominator
from ..lp.program import Infeasible, Optimum, Program
from ..lp.simplex import Simplex
from ..matching.assignment import Conflicts, Graph
from ..model.envy import EnvyRows
from ..model.instance import Edge
from ..model.rows import EnvyRow

_LARGEST = 10**200  # A hint with much longer numbers than this could not be written.


class Face(NamedTuple):
    """The assignments within `graph` that have no conflict. The graph is None if there are none.

    Under the multipliers `envy` and these shifts of a hint, every edge weighs 0, every conflict at
    most −1, and every other pair 0. An edge outside `graph` is in conflict with all others.
    """

    graph: Graph | None
    conflicts: Conflicts
    envy: Mapping[EnvyRow, int]
    shifts: Mapping[Edge, tuple[list[int], list[int]]]


class _Probe(NamedTuple):
    """Multipliers for one edge's rows, its shifts, and what they leave of each pair's weight."""

    edge: Edge
    envy: list[int]
    by_agent: list[int]
    by_item: list[int]
    weights: dict[Edge, int]
    excluded: list[Edge]


def find_face(envy: EnvyRows, graph: Graph, run: Run) -> Face | None:
    """Return the conflicts that probing finds, with their proof, or None if it finds none.

    The guide says which edges are worth an exact program.
    """
    whole, unit = envy.whole
    live = {edge: set(graph.beside(edge)) for edge in graph.all_edges()}
    conflicts: set[tuple[Edge, Edge]] = set()
    probes: list[_Probe] = []
    passed: dict[Edge, int] = {}
    left = graph
    while run.guide and all(left.edges):
        known = len(probes)
        for edge in run.guide.strained(envy, left, conflicts, run.budget) or ():
            while live.get(edge) and passed.get(edge) != len(live[edge]):
                if (probe := _probe(whole, graph, edge, live[edge], run)) is None:
                    passed[edge] = len(live[edge])
                    break
                probes.append(probe)
                for other in probe.excluded:
                    live[edge].remove(other)
                    live[other].remove(edge)
                    conflicts |= {(edge, other), (other, edge)}
        left = graph.where(lambda i, j: live[i, j])
        if len(probes) == known:
            break
    if not probes:
        return None
    multipliers, shifts = _combine(probes, unit)
    if max(abs(a) for both in shifts.values() for part in both for a in part) > _LARGEST:
        return None
    return Face(left if all(left.edges) else None, conflicts, multipliers, shifts)


def _probe(envy: EnvyRows, graph: Graph, edge: Edge, live: set[Edge], run: Run) -> _Probe | None:
    """Return a proof that some `live` edges never occur together with `edge`, or None if all can.

    The program maximises the least chance of a live edge, given `edge`. If that is not positive,
    its dual solution excludes some of them.
    """
    (i, j), n, items = edge, len(graph.edges), range(len(graph.seats))
    margins = [int(margin) for margin in envy.margins(i, (j,), [(l,) for l in items])]
    seats = [min(count, n) for count in graph.seats]
    seats[j] -= 1
    program, least = Program(), Counter[object]()
    for k in range(n):
        program.add_row(("agent", k), "=", 0 if k == i else 1)
        program.add_row(("envy", k), ">=", 0)
    for l in sorted({l for _, l in live}):
        program.add_row(("item", l), "<=", seats[l])
    for k, l in sorted(live):
        entries = {("agent", k): 1, ("item", l): 1, ("envy", k): margins[l]}
        program.add_column((k, l), 0, entries)
        least.update(entries)
    program.add_column("least", 1, least)
    simplex = Simplex(program)
    if run.guide and (basis := run.guide.basis(program, run.budget)):
        simplex.start_from(basis, run.budget)
    answer = simplex.solve(run.budget)
    if not isinstance(answer, Infeasible) and (not isinstance(answer, Optimum) or answer.value):
        return None
    dual = answer.farkas if isinstance(answer, Infeasible) else answer.dual
    scale = common_denominator(dual.values()) * (n - 1)

    def whole(kind: str, count: int) -> list[int]:
        return [int(dual.get((kind, index), 0) * scale) for index in range(count)]

    y = [-a for a in whole("envy", n)]
    by_agent, by_item = whole("agent", n), whole("item", len(items))
    y[i] = by_agent[i] = 0
    # Where there is no assignment at all, what the edge falls short goes to all of its pairs.
    short = -sum(by_agent) - sum(price * c for price, c in zip(by_item, seats))
    by_agent = [0 if k == i else a + short // (n - 1) for k, a in enumerate(by_agent)]
    weights = {(k, l): y[k] * margins[l] - by_agent[k] - by_item[l] for k, l in graph.beside(edge)}
    return _Probe(edge, y, by_agent, by_item, weights, [f for f in sorted(live) if weights[f] < 0])


def _combine(
    probes: list[_Probe], unit: int
) -> tuple[dict[EnvyRow, int], dict[Edge, tuple[list[int], list[int]]]]:
    """Return the envy multipliers and the shifts that prove all the probes' conflicts at once.

    A probe may put weight on earlier conflicts, so earlier probes are scaled to outweigh it.
    """
    totals: dict[frozenset[Edge], int] = defaultdict(int)
    multipliers: dict[EnvyRow, int] = defaultdict(int)
    shifts: dict[Edge, tuple[list[int], list[int]]] = {}
    for edge, envy, by_agent, by_item, weights, excluded in reversed(probes):
        factor = max(0, *(totals[frozenset((edge, f))] // -weights[f] + 1 for f in excluded))
        for other, weight in weights.items():
            totals[frozenset((edge, other))] += factor * weight
        for k, y in enumerate(envy):
            if factor and y:
                multipliers[EnvyRow(edge[0], (edge[1],), k)] += factor * y * unit
        held = shifts.setdefault(edge, ([0] * len(by_agent), [0] * len(by_item)))
        for part, amounts in zip(held, (by_agent, by_item)):
            part[:] = (a + factor * b for a, b in zip(part, amounts))
    return multipliers, shifts
