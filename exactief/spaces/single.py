"""The single assignment with the least envy, which is a lottery that is known at once.

An agent envies only the holders of items, so an assignment may gain by leaving a popular item
empty. Which items to leave empty is found by a search that stops at a limit.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..budget import Budget
from ..matching.assignment import Graph, HallViolator, find_matching, solve_bottleneck
from ..model.instance import Matching

_MOST_NODES, _MOST_AGENT_VISITS = 300, 50_000
"""The search tries at most this many sets of empty items, and visits this many agents in all."""


def least_envious(values: Sequence[Sequence[int]], graph: Graph, budget: Budget) -> Matching:
    """Return an assignment in the graph, which must have one, with the least envy that is found.

    No assignment has less envy unless some seat is spare and the search runs out of nodes or time.
    """
    search = _EmptyItems(values, graph, budget)
    best, _ = solve_bottleneck(search.margins(), graph.seats)
    if graph.spare and envy_of(values, best):
        best = search.within(0) or best
    while graph.spare and (envy := envy_of(values, best)):
        if (better := search.within(envy - 1)) is None:
            break
        best = better
    return best


def envy_of(values: Sequence[Sequence[int]], matching: Matching) -> int:
    """Return the most by which an agent prefers another agent's item to their own."""
    held = set(matching)
    return max(max(map(row.__getitem__, held)) - row[own] for row, own in zip(values, matching))


class _EmptyItems:
    """A depth-first search for the items to leave empty, so that envy stays within a limit."""

    def __init__(self, values: Sequence[Sequence[int]], graph: Graph, budget: Budget) -> None:
        self._values, self._seats, self._budget = values, graph.seats, budget
        usable = sorted(set().union(*graph.edges))
        self._enviable = [sorted(usable, key=row.__getitem__, reverse=True) for row in values]
        self._edges = [
            sorted(items, key=row.__getitem__, reverse=True)
            for row, items in zip(values, graph.edges)
        ]
        self._nodes_left = min(_MOST_NODES, _MOST_AGENT_VISITS // len(values))

    def margins(self) -> list[dict[int, int]]:
        """Return each edge's value less that of its agent's favourite among the usable items."""
        return [
            {item: row[item] - row[best_first[0]] for item in items}
            for row, items, best_first in zip(self._values, self._edges, self._enviable)
        ]

    def within(self, envy: int) -> Matching | None:
        """Return an assignment with at most this envy, or None if none is found.

        Agents who outnumber the seats that they accept will accept more only if one of their
        favourites stays empty, so the search branches on those. One call uses up at most half of
        the nodes that are left.
        """
        waiting, seen = [frozenset[int]()], set()
        reserve = self._nodes_left // 2
        while waiting and self._nodes_left > reserve and self._budget.left() != 0:
            if (empty := waiting.pop()) in seen:
                continue
            seen.add(empty)
            self._nodes_left -= 1
            if sum(self._seats) - sum(self._seats[j] for j in empty) < len(self._values):
                continue
            tops = [next((j for j in items if j not in empty), None) for items in self._enviable]
            favourites = [item for item in tops if item is not None]
            if not favourites:
                continue
            found = find_matching(self._accepted(favourites, empty, envy))
            if not isinstance(found, HallViolator):
                return found
            contested = Counter(favourites[agent] for agent in found.agents).most_common()
            waiting += [empty | {item} for item, _ in reversed(contested)]
        return None

    def _accepted(self, favourites: list[int], empty: frozenset[int], envy: int) -> Graph:
        """Return the edges to items that are not `empty`, and within `envy` of the favourites."""
        edges: list[list[int]] = []
        for row, items, favourite in zip(self._values, self._edges, favourites):
            edges.append([])
            for item in items:
                if row[item] + envy < row[favourite]:
                    break
                if item not in empty:
                    edges[-1].append(item)
        return Graph(edges, self._seats)
