"""Assignments of one item to each agent: any, all, the best, or why there is none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from math import comb
from operator import add, sub
from typing import Any, NamedTuple, TypeVar

from ..budget import Interrupt, never
from ..model.instance import Edge, Matching

Weight = TypeVar("Weight")


Conflicts = Collection[tuple[Edge, Edge]]
"""Pairs of edges that are not to be used together, each in both orders."""


class Graph(NamedTuple):
    """For each agent, the items they may get; and for each item, how many agents it takes."""

    edges: Sequence[Sequence[int]]
    seats: Sequence[int]

    @classmethod
    def complete(cls, n: int, seats: Sequence[int]) -> Graph:
        return cls([range(len(seats))] * n, seats)

    @property
    def spare(self) -> bool:
        """Whether some seat stays empty."""
        return sum(self.seats) > len(self.edges)

    def all_edges(self) -> list[Edge]:
        """All edges, in order."""
        return [(i, j) for i, items in enumerate(self.edges) for j in sorted(items)]

    def where(self, keep: Callable[[int, int], object]) -> Graph:
        return Graph([[j for j in js if keep(i, j)] for i, js in enumerate(self.edges)], self.seats)


class HallViolator(NamedTuple):
    """Agents whose edges reach fewer seats than there are of them (Hall)."""

    agents: tuple[int, ...]


def find_matching(graph: Graph, start: Mapping[int, int] = {}) -> Matching | HallViolator:
    """An assignment by augmenting paths. `start` is a partial one, to be extended."""
    (edges, seats), held = graph, dict(start)
    holders: dict[int, list[int]] = defaultdict(list)
    for agent, item in held.items():
        holders[item].append(agent)
    for root in range(len(edges)):
        if root in held:
            continue
        reached_by: dict[int, int] = {}
        queue, free = [root], None
        for agent in queue:
            for item in edges[agent]:
                if item not in reached_by:
                    reached_by[item] = agent
                    if len(holders[item]) < seats[item]:
                        free = item
                        break
                    queue += holders[item]
            if free is not None:
                break
        if free is None:
            return HallViolator(tuple(sorted(queue)))
        _augment(free, reached_by, held, holders)
    return tuple(held[agent] for agent in range(len(edges)))


def all_matchings(graph: Graph) -> Iterator[Matching]:
    """Every assignment once, in time polynomial for each."""
    first = find_matching(graph)
    stack = [] if isinstance(first, HallViolator) else [(list(graph.edges), first, 0)]
    agents = len(graph.edges) - (not graph.spare)  # with no seat spare, the last has no choice
    while stack:
        allowed, matching, settled = stack.pop()
        yield matching
        # Any other assignment first differs from this one at some agent: split on which.
        for agent in range(settled, agents):
            item = matching[agent]
            others = [j for j in allowed[agent] if j != item]
            if others:
                narrowed = [*allowed[:agent], others, *allowed[agent + 1 :]]
                kept = {i: j for i, j in enumerate(matching) if i != agent}
                found = find_matching(Graph(narrowed, graph.seats), kept)
                if not isinstance(found, HallViolator):
                    stack.append((narrowed, found, agent))
            allowed = [*allowed[:agent], [item], *allowed[agent + 1 :]]


def count_matchings(n: int, seats: Sequence[int]) -> int:
    """Of the complete graph."""
    ways = [1] + [0] * n
    for c in seats:
        ways = [sum(comb(t, k) * ways[t - k] for k in range(min(c, t) + 1)) for t in range(n + 1)]
    return ways[n]


def solve_assignment(
    weights: Sequence[Mapping[int, Weight]],
    seats: Sequence[int],
    neutral: Weight,
    combine: Callable[[Any, Any], Weight] = add,
    remove: Callable[[Any, Any], Weight] = sub,
    interrupt: Interrupt = never,
) -> tuple[Matching, list[Weight]]:
    """An assignment of greatest weight, which must exist, and prices that prove it.

    Each agent's item is one of their best at those prices, which rise only on full items. Weights
    are added by default; with `1, mul, truediv` on positive fractions, the product is greatest.
    """
    prices = [neutral] * len(seats)
    holders: dict[int, list[int]] = defaultdict(list)
    held: dict[int, int] = {}
    for root in range(len(weights)):
        # Dijkstra: the least loss, at today's prices, at which a chain of swaps frees each item.
        loss: dict[int, Any] = {}
        settled: dict[int, Weight] = {}
        reached_by: dict[int, int] = {}
        levels = {root: neutral}
        while True:
            for agent, level in levels.items():
                interrupt()
                for item, weight in weights[agent].items():
                    if item not in settled:
                        through = remove(combine(level, prices[item]), weight)
                        if item not in loss or through < loss[item]:
                            loss[item], reached_by[item] = through, agent
            nearest = min(loss, key=lambda j: (loss[j], len(holders[j]) == seats[j]))
            settled[nearest] = loss.pop(nearest)
            if len(holders[nearest]) < seats[nearest]:
                break
            levels = {
                agent: combine(settled[nearest], remove(weights[agent][nearest], prices[nearest]))
                for agent in holders[nearest]
            }
        for item, distance in settled.items():
            prices[item] = combine(prices[item], remove(settled[nearest], distance))
        _augment(nearest, reached_by, held, holders)
    return tuple(held[agent] for agent in range(len(weights))), prices


def _augment(
    free: int, reached_by: dict[int, int], held: dict[int, int], holders: dict[int, list[int]]
) -> None:
    while True:
        agent = reached_by[free]
        holders[free].append(agent)
        held[agent], left = free, held.get(agent)
        if left is None:
            return
        holders[free := left].remove(agent)
