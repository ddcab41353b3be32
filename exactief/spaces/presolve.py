"""Edges that no iEF lottery without payments can use, each with the step that proves it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
from math import ceil, floor
from operator import or_
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import Rational
from ..matching.assignment import Graph, HallViolator, find_matching
from ..model.envy import EnvyRows, least_acceptable
from ..model.instance import Instance, Matching
from ..model.proofs import FixingStep, HallStep, PresolveStep
from ..model.rows import EnvyRow


class Presolved(NamedTuple):
    """The edges that presolve left, and the steps that removed the other edges.

    With a `violator` there is no lottery, and `graph` is what was left when it was found. `fixed`
    gives, for each edge that envy removed, the other agent's items at the time.
    """

    graph: Graph
    steps: tuple[PresolveStep, ...]
    fixed: dict[FixingStep, list[int]]
    violator: HallViolator | None


def acceptable(
    instance: Instance, graph: Graph, epsilon: Rational, positive: bool, strictly: bool = False
) -> Graph:
    """Return the graph without the edges that give an agent less than a proportional share.

    No iEF lottery uses those (Lemma 3.4). With `positive`, edges of value 0 go too. If envy must be
    `strictly` less than a positive ε, so do the edges that give just the share.
    """
    values, unit = instance.whole
    edges = []
    for agent, (row, items) in enumerate(zip(values, graph.edges)):
        share = least_acceptable(instance, agent, epsilon) * unit
        least = floor(share) + 1 if strictly else ceil(share)
        edges.append([j for j in items if row[j] >= least and (row[j] or not positive)])
    return Graph(edges, graph.seats)


def live_rows(envy: EnvyRows, graph: Graph, budget: Budget) -> set[EnvyRow]:
    """Return the envy rows that some edge of the graph can make negative. All others hold."""
    whole, agents = envy.whole[0], range(len(graph.edges))
    rows = set()
    for i, row in enumerate(whole.values):
        budget.check()
        best = [(max(graph.edges[k], key=row.__getitem__),) for k in agents]
        for j in graph.edges[i]:
            margins = enumerate(whole.margins(i, (j,), best))
            rows |= {EnvyRow(i, (j,), k) for k, margin in margins if margin < 0 and k != i}
    return rows


def presolve(
    envy: EnvyRows, start: Graph, budget: Budget, only: Collection[FixingStep] | None = None
) -> Presolved:
    """Remove the edges that lie in no assignment or make someone sure to envy, until none is left.

    If `only` is given, envy may remove an edge only by one of those steps.
    """
    edges, seats = [list(items) for items in start.edges], start.seats
    graph = Graph(edges, seats)
    steps: list[PresolveStep] = []
    fixed: dict[FixingStep, list[int]] = {}
    rivals = _rivals(len(edges), only)
    while True:
        matching = find_matching(graph)
        if isinstance(matching, HallViolator):
            return Presolved(graph, (*steps, HallStep(matching.agents)), fixed, matching)
        steps += _close_tight_sets(edges, seats, matching)
        known = len(fixed)
        for agent, others in rivals.items():
            budget.check()
            row = envy.whole[0].values[agent]
            for other in others:
                theirs = edges[other]
                worst = sorted(theirs, key=row.__getitem__)[:2]
                for item in [j for j in edges[agent] if worst and row[j] <= row[worst[0]]]:
                    least = [(l,) for l in worst if l != item or seats[l] > 1]
                    step = FixingStep(agent, item, other)
                    sure = least and max(envy.margins(agent, (item,), least)) < 0
                    if sure and (only is None or step in only):
                        edges[agent].remove(item)
                        fixed[step] = [l for l in theirs if l != item or seats[l] > 1]
                        steps.append(step)
        if len(fixed) == known:
            return Presolved(graph, tuple(steps), fixed, None)


def _rivals(n: int, only: Collection[FixingStep] | None) -> dict[int, list[int]]:
    """Return for each agent, in order, the other agents whom a permitted fixing step can name."""
    if only is None:
        return {agent: [k for k in range(n) if k != agent] for agent in range(n)}
    rivals: dict[int, list[int]] = {}
    for agent, other in sorted({(step.agent, step.other) for step in only}):
        rivals.setdefault(agent, []).append(other)
    return rivals


def replay(start: Graph, steps: Iterable[PresolveStep]) -> Graph:
    """Return the graph that is left when the presolve steps are applied to `start`."""
    edges, seats = start
    for step in steps:
        if isinstance(step, FixingStep):
            kept = [item for item in edges[step.agent] if item != step.item]
            edges = [*edges[: step.agent], kept, *edges[step.agent + 1 :]]
            continue
        taken = {item for agent in step.agents for item in edges[agent]}
        tight = step.agents if sum(seats[j] for j in taken) == len(step.agents) else ()
        edges = [[j for j in row if i in tight or j not in taken] for i, row in enumerate(edges)]
    return Graph(edges, seats)


def _close_tight_sets(
    edges: list[list[int]], seats: Sequence[int], matching: Matching
) -> list[HallStep]:
    """Remove from `edges` every edge that lies in no assignment, and return the steps that do so.

    The agents that one agent can displace, directly or not, need all the seats they hold, unless
    one of them can move to an empty seat. In a set of agents, bit n stands for an empty seat.
    """
    n, taken = len(edges), Counter(matching)
    holders = [1 << n if taken[item] < count else 0 for item, count in enumerate(seats)]
    for agent, item in enumerate(matching):
        holders[item] |= 1 << agent
    reach = [reduce(or_, map(holders.__getitem__, row)) for row in edges]
    for middle in range(n):
        reach = [mask | reach[middle] if mask >> middle & 1 else mask for mask in reach]
    steps = []
    for mask in sorted({m for m in reach if not m >> n}, key=lambda m: (m.bit_count(), m)):
        step = HallStep(tuple(agent for agent in range(n) if mask >> agent & 1))
        if (left := replay(Graph(edges, seats), [step]).edges) != edges:
            edges[:] = map(list, left)
            steps.append(step)
    return steps
