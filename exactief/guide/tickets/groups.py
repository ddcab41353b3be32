"""Which edges the search for tickets uses, and which agents it moves together."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...engine.run import Terms
from ...model.instance import Matching
from .. import settings as s
from ..smoothing import Array


class AgentGroup(NamedTuple):
    """Agents who hold the same item in every ticket, and the items that they may hold."""

    agents: list[int]
    items: list[int]


class Choices:
    """Each agent's best items, from which groups are formed at several levels of detail."""

    def __init__(self, values: Array, terms: Terms) -> None:
        graph, asked = terms.graph, _asked_for(terms)
        self._seats = graph.seats
        random = np.random.default_rng(0)
        self._best_first: list[list[int]] = []
        self._asked: list[list[int]] = []
        """Each agent may also get these items, which some rule asks for."""
        for agent, (row, items) in enumerate(zip(values, graph.edges)):
            # Ties are broken at random, so that agents who do not care spread over the items.
            shuffled = random.permutation(np.array(items))
            ranked = shuffled[np.argsort(-row[shuffled], kind="stable")]
            self._best_first.append(ranked[: s.MOST_CHOICES].tolist())
            wanted = ranked[np.isin(ranked, asked.get(agent, []))] if asked else ranked[:0]
            self._asked.append(wanted[: s.MOST_ASKED_CHOICES].tolist())

    def plans(self) -> list[tuple[int, bool]]:
        """Return how many choices each search should use, and whether it should merge agents.

        Where many agents compete for each item, the rows grow with the square of their number. Then
        agents with the same first choices are merged, at first by two choices and then by three.
        """
        n = len(self._best_first)
        for depth in range(s.MOST_CHOICES, s.FEW_CHOICES, -1):
            if self._most_rows(depth) <= s.ROWS_PER_AGENT * n:
                return [(depth, False)]
        if self._most_rows(s.FEW_CHOICES) <= max(s.ROWS_PER_AGENT * n, s.MOST_DENSE_ROWS):
            return [(s.FEW_CHOICES, False)]
        return [(s.FEW_CHOICES - 1, True), (s.FEW_CHOICES, True)]

    def groups(self, depth: int, merge: bool, tickets: Sequence[Matching]) -> list[AgentGroup]:
        """Return groups that may hold their first `depth` choices, and what the tickets give them.

        With `merge`, agents share a group if they agree in both. A group fills only a small part
        of an item's seats, so that it can still move.
        """
        groups, unfilled = [], {}
        for agent, (choices, held) in enumerate(zip(self._best_first, zip(*tickets))):
            kind = (*choices[:depth], *self._asked[agent], *held)
            if kind not in unfilled:
                unfilled[kind] = AgentGroup([], list(dict.fromkeys(kind)))
                groups.append(unfilled[kind])
            group = unfilled[kind]
            group.agents.append(agent)
            seats = min(self._seats[item] for item in group.items)
            if not merge or len(group.agents) >= seats // s.GROUPS_PER_ITEM:
                del unfilled[kind]
        return groups

    def _most_rows(self, depth: int) -> int:
        """Return a bound on the number of rows that can fail if each agent has `depth` choices."""
        n = len(self._best_first)
        lists = [choices[:depth] for choices in self._best_first]
        wishes = np.bincount(np.concatenate(lists))
        rivals = (np.cumsum(wishes[choices[:-1]] - 1) for choices in lists)
        return sum(int(np.minimum(counts, n - 1).sum()) for counts in rivals)


def _asked_for(terms: Terms) -> dict[int, list[int]]:
    """Return by agent the items that count towards a rule's lower bound."""
    asked: dict[int, list[int]] = {}
    for row in terms.rows:
        for (agent, item), entry in row.edges.items():
            if entry > 0 and row.rhs > 0:
                asked.setdefault(agent, []).append(item)
    for knapsack in terms.knapsacks:
        for (agent, item), size in knapsack.sizes.items():
            if size < knapsack.other_sizes.get(agent, 0):
                asked.setdefault(agent, []).append(item)
    return asked
