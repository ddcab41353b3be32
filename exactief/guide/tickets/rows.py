"""The envy rows that can fail, and the rules, as arrays over the edges of groups."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ...budget import Budget
from ...engine.run import Terms
from ...matching.knapsacks import Packing
from ...model.instance import Matching
from .. import settings as s
from ..smoothing import Array, FloatPacking
from .groups import AgentGroup


class SparseRows:
    """The groups' edges, the envy rows in which some entry is positive, and the rules.

    A ticket is an array of each group's *slot*, which is a position among that group's edges. An
    envy row belongs to an edge and a *rival* group. `envy[row, slot]` is the most by which a member
    of the edge's group prefers the rival's item in that slot, in the group's own `scale`. A last
    row stands for all the pairs of an edge and a group that have no row.
    """

    def __init__(
        self, values: Array, groups: Sequence[AgentGroup], terms: Terms, budget: Budget
    ) -> None:
        self.groups, self.n = groups, len(groups)
        self.size = np.array([len(group.agents) for group in groups])
        self.seats = np.array(terms.graph.seats)
        self.degree = np.array([len(group.items) for group in groups])
        self.first_edge = self.degree.cumsum() - self.degree
        self.group = np.repeat(np.arange(self.n), self.degree)
        self.item = np.concatenate([group.items for group in groups])
        self.edge_count, self.width = len(self.item), int(self.degree.max())
        self.slot = np.arange(self.edge_count) - self.first_edge[self.group]
        self.edge_to = np.full((self.n, len(self.seats)), -1, np.int32)
        self.edge_to[self.group, self.item] = np.arange(self.edge_count)
        self._group_of = np.zeros(len(values), int)
        for number, group in enumerate(groups):
            self._group_of[group.agents] = number
        self._add_envy_rows(values, budget)
        self._add_rules(terms)

    def _add_envy_rows(self, values: Array, budget: Budget) -> None:
        """Store a row for each edge and each other group that may hold something better."""
        slots = np.minimum(np.arange(self.width), self.degree[:, None] - 1)
        items_by_slot = self.item[self.first_edge[:, None] + slots]
        may_hold = (self.edge_to >= 0).T
        rivals, entries, scales, count = [], [], [], 0
        for number, (agents, items) in enumerate(self.groups):
            budget.check()
            own = values[agents]
            scales.append(float(np.ptp(own, axis=1).max()) or 1)
            for item in items:
                excess = (own - own[:, [item]]).max(axis=0) / scales[-1]
                is_rival = may_hold[excess > 0].any(axis=0)
                is_rival[number] = False
                rivals.append(np.flatnonzero(is_rival))
                entries.append(excess[items_by_slot[rivals[-1]]])
                if (count := count + len(rivals[-1])) > s.MOST_SPARSE_ROWS:
                    raise s.GaveUp("too many envy rows can fail")
        self.count = count
        self.rows_by_edge = np.array(list(map(len, rivals)))
        self.first_row = self.rows_by_edge.cumsum() - self.rows_by_edge
        self.edge = np.append(np.repeat(np.arange(self.edge_count), self.rows_by_edge), 0)
        self.rival = np.concatenate(rivals)
        self.envy = np.vstack([*entries, np.zeros(self.width)])
        self.scale = np.array(scales)[self.group[self.edge]]
        self.row_of = np.full((self.edge_count, self.n), self.count, np.int32)
        self.row_of[self.edge[:-1], self.rival] = np.arange(self.count)

    def _add_rules(self, terms: Terms) -> None:
        """Store the knapsacks and the rows on average, each summed over a group's members."""
        members = [(i, j) for agents, items in self.groups for j in items for i in agents]
        packing = FloatPacking.of(Packing(terms.knapsacks, members), members)
        self.sizes, self.capacities = self.by_edge(packing.sizes), packing.capacities
        number = {edge: position for position, edge in enumerate(members)}
        entries = np.zeros((len(members), len(terms.rows)))
        self.least = np.zeros(len(terms.rows))
        for r, row in enumerate(terms.rows):
            unit = max((abs(Fraction(entry)) for entry in row.edges.values() if entry), default=1)
            self.least[r] = row.rhs / unit
            for edge in row.edges.keys() & number.keys():
                entries[number[edge], r] = row.edges[edge] / unit
        self.averages = self.by_edge(entries)
        """By edge, these entries must have expected sums of at least `least`."""

    def by_edge(self, by_member: Array) -> Array:
        """Return the sums over each edge's members, whose rows are adjacent in `by_member`."""
        sizes = self.size[self.group]
        sums: Array = np.add.reduceat(by_member, sizes.cumsum() - sizes)
        return sums

    def held(self, tickets: Array) -> tuple[Array, Array]:
        """Return the rows of every edge in these tickets, and where each row's rival stands.

        A position counts along the flattened array of tickets.
        """
        edges = (tickets + self.first_edge).ravel()
        counts = self.rows_by_edge[edges]
        rows = np.repeat(self.first_row[edges] - counts.cumsum() + counts, counts)
        rows += np.arange(len(rows))
        ticket_starts = np.arange(len(edges)) // self.n * self.n
        return rows, np.repeat(ticket_starts, counts) + self.rival[rows]

    def sums(self, tickets: Array) -> tuple[Array, Array]:
        """Return each row's total envy in these tickets, and how many of them have each edge."""
        rows, rivals = self.held(tickets)
        entries = self.envy.ravel()[rows * self.width + tickets.ravel()[rivals]]
        uses = np.bincount((tickets + self.first_edge).ravel(), minlength=self.edge_count)
        return np.bincount(rows, entries, self.count + 1).astype(float), uses

    def overflow(self, tickets: Array) -> Array:
        """Return by how much each ticket overfills each knapsack, which may be negative."""
        used = np.zeros((len(tickets), self.edge_count))
        np.put_along_axis(used, tickets + self.first_edge, 1, axis=1)
        return np.asarray(used @ self.sizes - self.capacities)

    def as_tickets(self, matchings: Sequence[Matching]) -> Array:
        """Return these assignments of the agents as tickets."""
        items = np.array(matchings)[:, [group.agents[0] for group in self.groups]]
        tickets: Array = self.slot[self.edge_to[np.arange(self.n), items]]
        return tickets

    def as_matchings(self, tickets: Array) -> list[Matching]:
        """Return these tickets as assignments of the agents."""
        return list(map(tuple, self.item[tickets + self.first_edge][:, self._group_of].tolist()))
