"""A set of tickets, with the penalty that drives their envy down to an aim.

A row's *excess* is its envy beyond the aim, summed over the tickets. The penalty is a weighted sum
of max(0, excess + shift)², where a row's shift grows while the row fails: an augmented Lagrangian.
Each row depends on only two edges of a ticket, so the penalty's change under a chain is exact.
"""

from __future__ import annotations

import numpy as np

from ...budget import Budget
from .. import settings as s
from ..smoothing import NEVER, Array
from .chains import Chains, apply_best, propose
from .rows import SparseRows


class Urn:
    """Equally likely tickets, the sums of their rows, and the rows' shifts."""

    def __init__(self, rows: SparseRows, tickets: Array, budget: Budget) -> None:
        self.rows, self.tickets, self._budget = rows, tickets, budget
        self.rewards = np.zeros(rows.edge_count)
        """The penalty falls by these amounts for the edges of each ticket."""
        self._random = np.random.default_rng(0)
        self._totals, self.uses = rows.sums(tickets)
        self._forces, self._rule_forces = np.zeros(rows.count + 1), np.zeros(len(rows.least))
        """A force is a shift times its row's weight, so it stays when the weight changes."""
        self._batch, self._longest = 1, s.LONGEST_CHAIN
        self.aim_at(0)

    def aim_at(self, aim: float) -> None:
        """Penalise envy beyond this amount from now on."""
        self.aim, self._aims = aim, aim / self.rows.scale
        self._entries = self.rows.envy - self._aims[:, None]

    def double(self) -> None:
        """Copy every ticket, so that a move changes the chances by half as much."""
        self.tickets = np.vstack([self.tickets, self.tickets])
        self._totals, self.uses = 2 * self._totals, 2 * self.uses

    def shake(self) -> None:
        """Make the tickets unlike each other by random moves, and forget all shifts."""
        rows = self.rows
        for _ in range(s.SHAKES_PER_GROUP * rows.n):
            self._budget.check()
            proposed = propose(rows, self.tickets, 1, s.LONGEST_CHAIN, self._random)
            apply_best(rows, self.tickets, [(chains, chains.ticket) for chains in proposed])
        self._totals, self.uses = rows.sums(self.tickets)
        self._forces[:] = self._rule_forces[:] = 0
        if rows.seats.min() >= s.MANY_SEATS and rows.seats.sum() > rows.size.sum():
            self._longest = s.LONGEST_CHAIN_WITH_MANY_SEATS

    def envy(self) -> float:
        """Return the lottery's worst interim envy, or infinity if the lottery breaks a rule."""
        rows = self.rows
        if self._shortfalls().max(initial=0) > s.TICKET_NOISE:
            return np.inf
        if rows.capacities.size and rows.overflow(self.tickets).max() > 0:
            return np.inf
        expected = (self._totals - s.TICKET_NOISE) / np.maximum(self.uses[rows.edge], 1)
        return max(float((expected * rows.scale).max()), 0)

    def sweep(self, enough: float) -> float:
        """Try to improve each ticket, raise the shifts of failing rows, and return the violation.

        The sweep ends early once the envy is at most `enough`. The violation is the weighted sum of
        all positive excesses.
        """
        rows, count = self.rows, len(self.tickets)
        # Dividing by an edge's uses makes a rare edge's envy count as much as a common edge's.
        weights = 1 / (self.uses[rows.edge] + s.PHANTOM_USES)
        order, moves = self._random.permutation(count), 0
        for start in range(0, count, self._batch):
            self._budget.check()
            moves += (moved := self._improve(order[start : start + self._batch], weights))
            if moved and enough >= 0 and self.envy() <= enough:
                break
        # The tickets of a batch do not see each other's moves, so a batch should make few.
        batch = s.MOVES_PER_BATCH * count // (moves + 1)
        most = min(count // s.FEWEST_BATCHES, s.MOST_BATCH_ENTRIES // (rows.count + rows.n))
        self._batch = max(min(batch, most), count // s.MOST_BATCHES, 1)
        excesses, shortfalls = self._excesses() * weights, self._shortfalls() / count
        self._forces = np.maximum(self._forces + s.SHIFT_STEP * excesses, 0)
        self._rule_forces = np.maximum(self._rule_forces + s.SHIFT_STEP * shortfalls, 0)
        overflow = np.maximum(rows.overflow(self.tickets), 0).sum() if rows.capacities.size else 0
        return float(np.maximum(excesses, 0).sum() + np.maximum(shortfalls, 0).sum() + overflow)

    def _excesses(self) -> Array:
        """Return each envy row's excess."""
        return np.asarray(self._totals - self._aims * self.uses[self.rows.edge])

    def _shortfalls(self) -> Array:
        """Return by how much the tickets together fall short of each rule on average."""
        return np.asarray(len(self.tickets) * self.rows.least - self.uses @ self.rows.averages)

    def _improve(self, batch: Array, weights: Array) -> int:
        """Apply chains that lower the penalty to these tickets, and return how many there were."""
        rows, before = self.rows, self.tickets[batch]
        levels = self._excesses() + self._forces / weights
        levels[-1] = -NEVER
        penalty = _Penalty(rows, before, self._entries, levels, weights)
        pulls = np.maximum(self._rule_forces + self._shortfalls() / len(self.tickets), 0)
        penalty.by_edge -= self.rewards + 2 * rows.averages @ pulls
        if rows.capacities.size:
            penalty.by_edge += s.OVERFLOW_PENALTY * (rows.overflow(before) > 0) @ rows.sizes.T
        offers = []
        for chains in propose(
            rows, before, s.CHAINS_PER_GROUP * rows.n, self._longest, self._random
        ):
            changes = penalty.changes(chains)
            gains = changes < -s.TICKET_NOISE
            offers.append((chains.where(gains), changes[gains]))
        after = before.copy()
        if moves := apply_best(rows, after, offers):
            changed = (after != before).any(axis=1)
            (old, old_uses), (new, new_uses) = rows.sums(before[changed]), rows.sums(after[changed])
            self._totals += new - old
            self.uses += new_uses - old_uses
            self.tickets[batch] = after
        return moves


class _Penalty:
    """The penalty as a function of one ticket of a batch, while all other tickets stay.

    `levels` holds each row's excess plus its shift. `by_edge[t, e]` is what edge e would add beside
    the other groups' present edges in ticket t.
    """

    def __init__(
        self, rows: SparseRows, tickets: Array, entries: Array, levels: Array, weights: Array
    ) -> None:
        self._rows, self._slots = rows, tickets.ravel()
        self._entries, self._levels, self._weights = entries.ravel(), levels, weights
        count, width = len(tickets), rows.width

        # An edge that the ticket lacks would add to its own rows.
        added = (_squared(levels[:, None] + entries) - _squared(levels)[:, None]) * weights[:, None]
        by_row = added.ravel().take(
            tickets.take(rows.rival, axis=1) + width * np.arange(rows.count)
        )
        self.by_edge = np.zeros((count, rows.edge_count))
        if (with_rows := np.flatnonzero(rows.rows_by_edge)).size:
            self.by_edge[:, with_rows] = np.add.reduceat(by_row, rows.first_row[with_rows], axis=1)

        # An edge that the ticket has is counted in `levels` already.
        held, rivals = rows.held(tickets)
        without = levels[held] - self._entries[held * width + self._slots[rivals]]
        weight = weights[held]
        np.put_along_axis(self.by_edge, tickets + rows.first_edge, 0, axis=1)
        places = rivals // rows.n * rows.edge_count + rows.edge[held]
        own = (_squared(levels[held]) - _squared(without)) * weight
        self.by_edge += np.bincount(places, own, self.by_edge.size).reshape(count, -1)

        # Every edge also stands, as a rival's, in the rows of the edges that the ticket has.
        by_slot = [
            np.bincount(rivals, _squared(without + column.take(held)) * weight, tickets.size)
            for column in entries.T
        ]
        self.by_edge += np.reshape(by_slot, (width, count, rows.n))[rows.slot, :, rows.group].T

    def changes(self, chains: Chains) -> Array:
        """Return by how much each chain would change the penalty."""
        ticket, new, old = chains.ticket[:, None], chains.entering, chains.leaving
        changes = (self.by_edge[ticket, new] - self.by_edge[ticket, old]).sum(axis=1)
        if new.shape[1] > 1:
            # `by_edge` takes the other movers to stay, so each ordered pair of movers is corrected.
            first, second = np.nonzero(~np.eye(new.shape[1], dtype=bool))
            rival_new, rival_old = new[:, second], old[:, second]
            pairs = self._rival_moves(new[:, first], rival_old, rival_new, is_held=False)
            pairs -= self._rival_moves(old[:, first], rival_old, rival_new, is_held=True)
            changes += pairs.sum(axis=1)
        return np.asarray(changes)

    def _rival_moves(self, edges: Array, old: Array, new: Array, is_held: bool) -> Array:
        """Return what changes in the rows of these edges if their rivals go from `old` to `new`."""
        rows = self._rows
        row = rows.row_of[edges, rows.group[old]]
        before = self._entries[row * rows.width + rows.slot[old]]
        after = self._entries[row * rows.width + rows.slot[new]]
        level = self._levels[row] - before if is_held else self._levels[row]
        return np.asarray((_squared(level + after) - _squared(level + before)) * self._weights[row])


def _squared(levels: Array) -> Array:
    """Return the square of each level's positive part."""
    return np.asarray(np.square(np.maximum(levels, 0)))
