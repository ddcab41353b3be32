"""Finding an assignment of one item to each agent, listing them all, and finding the best."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping, Sequence
from math import comb
from operator import add, sub
from typing import Any, NamedTuple, TypeVar

from ..budget import Interrupt, never
from ..errors import InternalFault
from ..exact.rational import Rational
from ..model.instance import Edge, Matching

Weight = TypeVar("Weight")


Conflicts = Collection[tuple[Edge, Edge]]
"""Conflicts are pairs of edges that are not to be used together, each listed in both orders."""


class Graph(NamedTuple):
    """A bipartite graph: agent i may get the items `edges[i]`, and item j has `seats[j]` seats."""

    edges: Sequence[Sequence[int]]
    seats: Sequence[int]

    @classmethod
    def complete(cls, n: int, seats: Sequence[int]) -> Graph:
        """Return the graph in which each of n agents may get every item."""
        return cls([range(len(seats))] * n, seats)

    @property
    def spare(self) -> bool:
        """Return whether there are more seats than agents, so that some seat stays empty."""
        return sum(self.seats) > len(self.edges)

    def all_edges(self) -> list[Edge]:
        """Return every edge (agent, item), sorted by agent and then by item."""
        return [(i, j) for i, items in enumerate(self.edges) for j in sorted(items)]

    def where(self, keep: Callable[[int, int], object]) -> Graph:
        """Return the subgraph of the edges for which `keep(agent, item)` is true."""
        kept = [[j for j in items if keep(i, j)] for i, items in enumerate(self.edges)]
        return Graph(kept, self.seats)

    def without(self, edges: Container[Edge]) -> Graph:
        """Return the subgraph that lacks these edges."""
        return self.where(lambda i, j: (i, j) not in edges)

    def beside(self, edge: Edge) -> Iterator[Edge]:
        """Yield the edges that can be in one assignment with the given edge."""
        i, j = edge
        return ((k, l) for k, l in self.all_edges() if k != i and (l != j or self.seats[j] > 1))


class HallViolator(NamedTuple):
    """A set of agents who outnumber the seats that their edges reach, so no assignment exists."""

    agents: tuple[int, ...]


def find_matching(graph: Graph, start: Mapping[int, int] = {}) -> Matching | HallViolator:
    """Return an assignment of an item to every agent, or a Hall violator if there is none.

    The search extends the partial assignment `start`, from agents to items, by augmenting paths.
    """
    edges, seats = graph
    held = dict(start)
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


def all_matchings(
    graph: Graph, promising: Callable[[Iterable[Edge]], bool] | None = None
) -> Iterator[Matching]:
    """Yield every assignment within the graph once, in polynomial time for each assignment.

    If the edges of an assignment's first agents are not `promising`, the assignment may be skipped.
    """
    first = find_matching(graph)
    if isinstance(first, HallViolator):
        return
    stack = [(list(graph.edges), first, 0)]
    # With no seat spare, the last agent has no choice.
    choosers = len(graph.edges) if graph.spare else len(graph.edges) - 1
    while stack:
        allowed, matching, settled = stack.pop()
        yield matching
        # The other assignments are split by the first agent who gets a different item.
        for agent in range(settled, choosers):
            if promising and not promising(enumerate(matching[:agent])):
                break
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
    """Return the number of ways to give each of n agents any one item, within the items' seats."""
    # `ways[t]` counts the ways to seat t given agents at the items so far.
    ways = [1] + [0] * n
    for capacity in seats:
        ways = [
            sum(comb(t, here) * ways[t - here] for here in range(min(capacity, t) + 1))
            for t in range(n + 1)
        ]
    return ways[n]


def solve_assignment(
    weights: Sequence[Mapping[int, Weight]],
    seats: Sequence[int],
    neutral: Weight,
    combine: Callable[[Any, Any], Weight] = add,
    remove: Callable[[Any, Any], Weight] = sub,
    interrupt: Interrupt = never,
) -> tuple[Matching, list[Weight]]:
    """Return an assignment of greatest total weight, and item prices that prove it best.

    `weights[agent][item]` is the weight of an edge, and some assignment must exist. At the prices,
    no agent prefers another item, and only full items cost more than `neutral`. By default weights
    are added. With `1, mul, truediv` on positive fractions, their product is maximised instead.
    """
    prices = [neutral] * len(seats)
    holders: dict[int, list[int]] = defaultdict(list)
    held: dict[int, int] = {}
    for root in range(len(weights)):
        # Dijkstra's method finds the least loss at which a chain of swaps frees each item.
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
            # Among equally near items, an item with a free seat comes first.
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


def solve_bottleneck(
    weights: Sequence[Mapping[int, Rational]], seats: Sequence[int]
) -> tuple[Matching, HallViolator]:
    """Return an assignment whose least weight is greatest, and agents who cannot all have more.

    `weights[agent][item]` is the weight of an edge, and some assignment must exist.
    """

    def above(level: Rational) -> Matching | HallViolator:
        """Return an assignment that gives everyone more than `level`, or a proof that none does."""
        edges = [[item for item, weight in row.items() if weight > level] for row in weights]
        return find_matching(Graph(edges, seats))

    levels = sorted(set().union(*(row.values() for row in weights)))
    levels.insert(0, levels[0] - 1)
    best = bisect_left(levels, True, key=lambda level: isinstance(above(level), HallViolator))
    reached, beyond = above(levels[best - 1]), above(levels[best])
    if isinstance(reached, HallViolator) or not isinstance(beyond, HallViolator):
        raise InternalFault("the graph has no assignment")
    return reached, beyond


def _augment(
    free: int, reached_by: dict[int, int], held: dict[int, int], holders: dict[int, list[int]]
) -> None:
    """Move each agent on the augmenting path that ends at the item `free` to their next item.

    `reached_by` names the agent who moves to each item. `held` and `holders` are updated in place.
    """
    while True:
        agent = reached_by[free]
        vacated = held.get(agent)
        held[agent] = free
        holders[free].append(agent)
        if vacated is None:
            return
        holders[vacated].remove(agent)
        free = vacated
