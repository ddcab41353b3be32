"""Edges that no iEF lottery without payments can use, each with the step that proves it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import reduce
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
    """With a `violator` there is no lottery, and `graph` is what was left when it was found.

    `fixed` gives, for each edge that envy removed, the other agent's items at the time.
    """

    graph: Graph
    steps: tuple[PresolveStep, ...]
    fixed: dict[FixingStep, list[int]]
    violator: HallViolator | None


def acceptable(instance: Instance, graph: Graph, epsilon: Rational, positive: bool) -> Graph:
    """Lemma 3.4: only proportional shares occur. With `positive`, only those of some value."""
    values = instance.values
    demands = [least_acceptable(instance, agent, epsilon) for agent in range(len(values))]
    return graph.where(lambda i, j: values[i][j] >= demands[i] and (values[i][j] or not positive))


def live_rows(envy: EnvyRows, graph: Graph, budget: Budget) -> set[EnvyRow]:
    """The envy rows that some edge can make negative. The others hold by themselves."""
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
    """With `only`, envy removes no other edge."""
    edges, seats = [list(items) for items in start.edges], start.seats
    graph = Graph(edges, seats)
    steps: list[PresolveStep] = []
    fixed: dict[FixingStep, list[int]] = {}
    while True:
        matching = find_matching(graph)
        if isinstance(matching, HallViolator):
            return Presolved(graph, (*steps, HallStep(matching.agents)), fixed, matching)
        steps += _close_tight_sets(edges, seats, matching)
        known = len(fixed)
        for agent, row in enumerate(envy.whole[0].values if only is None or only else ()):
            budget.check()
            for other, theirs in enumerate(edges):
                worst = sorted(theirs, key=row.__getitem__)[:2] if other != agent else []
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


def replay(start: Graph, steps: Iterable[PresolveStep]) -> Graph:
    """The edges that the steps leave."""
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
    """Remove every edge that lies in no assignment.

    The agents that one agent can displace, directly or not, need all the seats they hold, unless
    one of them can move to an empty seat. Bit n stands for that.
    """
    n, taken = len(edges), Counter(matching)
    holders = [(taken[item] < c) << n for item, c in enumerate(seats)]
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
