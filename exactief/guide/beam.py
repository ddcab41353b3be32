"""Beam search for the matchings that lose least: branch and bound, a whole level at a time."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from .settings import BRANCHING_SAMPLE, HOPELESS_LOSS
from .smoothing import NEVER, Array, Losses, SmoothedRelaxation

_MOST_ROOM = NEVER / 1000
"""The room stays far below `NEVER`, so that an impossible edge never fits."""


def search_beam(
    relaxation: SmoothedRelaxation,
    losses: Losses,
    room: float,
    width: int,
    worst_loss: Array | None = None,
) -> Array:
    """Return about the best `width` assignments that lose less than `room` against the bound.

    Each assignment is a row of edge numbers, by agent. The search is heuristic, and may miss some.
    If `worst_loss` is given, an assignment also loses the largest `worst_loss` among its edges.
    """
    beam = _Beam(relaxation, losses, min(room, _MOST_ROOM), worst_loss)
    for level in range(relaxation.n):
        is_branched, parents, taken = beam.branch(2 * width)
        if level == relaxation.n - 1 or not len(taken):
            break
        beam.add_losses(is_branched, parents, taken)
        if not beam.bound_and_prune(width):
            break
    if len(beam.chosen) < relaxation.n:
        return np.zeros((0, relaxation.n), np.int16)
    return np.asarray(np.sort(beam.chosen.T, axis=1), np.int16)


class _Beam:
    """A level of the search tree. In each array about the nodes, the last axis is the node."""

    def __init__(
        self, relaxation: SmoothedRelaxation, losses: Losses, room: float, worst_loss: Array | None
    ) -> None:
        self._relaxation, self._room = relaxation, room
        edge_count = len(relaxation.item)
        self._pair_losses = np.minimum(losses.by_pair, NEVER).astype(np.float32)
        self._charges = relaxation.by_item.T.astype(np.float32)
        self._has_worst_loss = worst_loss is not None
        self._worst_loss = np.zeros(edge_count, np.float32) if worst_loss is None else worst_loss
        self._has_shared_item = bool((relaxation.seats[:-1] > 1).any())

        self._free_edges = np.arange(edge_count)
        """These are the edges of the agents who have no item yet."""
        self._edge_losses = np.minimum(losses.by_edge[:, None], NEVER).astype(np.float32)
        self._free_seats = relaxation.seats[:, None].astype(np.float32)
        self._empty_seat_losses = relaxation.prices[:, None].astype(np.float32)
        if not relaxation.spare:
            self._empty_seat_losses[:-1] += NEVER
        self._sizes, self._unit_charges = relaxation.packing.sizes, relaxation.by_knapsack.T
        self._units_left = relaxation.packing.capacities[:, None]
        self._unused_unit_losses = relaxation.unit_prices[:, None]
        self._spent = np.zeros(1, np.float32)
        """Each node has already lost this much, apart from its worst loss."""
        self._worst = np.zeros(1, np.float32)
        self.chosen = np.zeros((0, 1), np.int16)
        """These are the edges that each node has taken, by level."""

    def branch(self, count: int) -> tuple[Array, Array, Array]:
        """Give an item to a further agent, and replace the nodes by their best `count` children.

        Return a mask of that agent's edges among the free edges, each child's parent, and the edge
        that each child has taken.
        """
        is_branched = self._edges_to_branch_on()
        choices = self._free_edges[is_branched]
        self._free_edges = self._free_edges[~is_branched]
        spent = self._edge_losses[is_branched] + self._spent
        worst = np.maximum(self._worst, self._worst_loss[choices, None])
        children = self._best_within_room((spent + worst).ravel(), count)
        picks, parents = np.divmod(children, len(self._spent))
        self._spent, self._worst = spent[picks, parents], worst[picks, parents]
        taken = choices[picks]
        self.chosen = np.vstack([self.chosen[:, parents], taken.astype(np.int16)])
        return is_branched, parents, taken

    def add_losses(self, is_branched: Array, parents: Array, taken: Array) -> None:
        """Give each child its parent's losses and free seats, updated for the edge it has taken."""
        item = self._relaxation.item
        self._edge_losses = self._edge_losses[~is_branched].take(parents, axis=1)
        self._edge_losses += self._pair_losses[self._free_edges].take(taken, axis=1)
        self._free_seats = self._free_seats.take(parents, axis=1)
        self._free_seats[item[taken], np.arange(len(taken))] -= 1
        self._empty_seat_losses = self._empty_seat_losses.take(parents, axis=1)
        if self._relaxation.spare:
            self._empty_seat_losses += self._charges.take(taken, axis=1)
        if self._has_shared_item:
            is_full = self._free_seats == 0
            self._edge_losses += np.float32(NEVER) * is_full[item[self._free_edges]]
        if self._sizes.size:
            self._units_left = self._units_left.take(parents, axis=1) - self._sizes[taken].T
            self._unused_unit_losses = self._unused_unit_losses.take(parents, axis=1)
            self._unused_unit_losses += self._unit_charges.take(taken, axis=1)
            for sizes, left in zip(self._sizes[self._free_edges].T, self._units_left):
                if sizes.max() > left.min():
                    members = np.flatnonzero(sizes)
                    self._edge_losses[members] += np.float32(NEVER) * (sizes[members, None] > left)

    def bound_and_prune(self, width: int) -> bool:
        """Charge each node what it must lose anyway, and keep the best `width` nodes in the room.

        Each free agent must lose as much as their cheapest edge, and each free seat as much as its
        cheapest use. Return whether any node is left.
        """
        relaxation, edges = self._relaxation, self._free_edges
        losses, spent, items = self._edge_losses, self._spent, relaxation.item[edges]
        cheapest = self._empty_seat_losses.copy()
        boundaries = np.flatnonzero(np.diff([-1, *relaxation.agent[edges], relaxation.n]))
        by_agent = [slice(begin, end) for begin, end in pairwise(boundaries)]
        for own in by_agent:
            own_losses = losses[own]
            least = own_losses.min(axis=0)
            own_losses -= least
            spent += least
            cheapest[items[own]] = np.minimum(cheapest[items[own]], own_losses)
        cheapest *= self._free_seats > 0
        spent += np.einsum("ij,ij->j", cheapest, self._free_seats)
        ahead = self._worst
        if self._has_worst_loss:
            # Each free agent either pays for a better item, or raises the worst loss.
            both = losses - cheapest[items] + np.maximum(self._worst_loss[edges, None], self._worst)
            ahead = np.max([both[own].min(axis=0) for own in by_agent], axis=0)

        kept = self._best_within_room(spent + ahead, width)
        if not len(kept):
            return False
        cheapest = cheapest.take(kept, axis=1)
        self._edge_losses = losses.take(kept, axis=1)
        self._edge_losses -= cheapest[items]
        self._free_seats = self._free_seats.take(kept, axis=1)
        self._empty_seat_losses = self._empty_seat_losses.take(kept, axis=1) - cheapest
        self._spent, self._worst = spent[kept], self._worst[kept]
        self.chosen = self.chosen[:, kept]
        if self._sizes.size:
            self._units_left = self._units_left.take(kept, axis=1)
            self._unused_unit_losses = self._unused_unit_losses.take(kept, axis=1)
            self._charge_units()
        return True

    def _charge_units(self) -> None:
        """Charge each node for each unit that is left in a knapsack, at the unit's cheapest use."""
        by_knapsack = self._sizes[self._free_edges].T.astype(np.float32)
        for sizes, left, unused in zip(by_knapsack, self._units_left, self._unused_unit_losses):
            if unused.any():
                members = np.flatnonzero(sizes)
                per_unit = self._edge_losses[members] / sizes[members, None]
                cheapest = np.minimum(unused, per_unit.min(axis=0, initial=NEVER))
                self._spent += cheapest * left
                unused -= cheapest
                self._edge_losses[members] -= sizes[members, None] * cheapest.astype(np.float32)

    def _best_within_room(self, totals: Array, count: int) -> Array:
        """Return the positions of at most `count` least `totals` that are less than the room."""
        kept = np.flatnonzero(totals < self._room)
        if len(kept) > count:
            kept = kept[np.argpartition(totals[kept], count)[:count]]
        return kept

    def _edges_to_branch_on(self) -> Array:
        """Return a mask of the free edges of the agent whose children have the least room.

        The room is measured on a sample of the nodes.
        """
        agents = self._relaxation.agent[self._free_edges]
        sample = slice(None, None, len(self._spent) // BRANCHING_SAMPLE + 1)
        totals = self._edge_losses[:, sample] + self._spent[sample]
        left = np.maximum(min(self._room, totals.min() + HOPELESS_LOSS) - totals, 0)
        # The number of nodes below a child grows faster than the child's room.
        sizes = np.bincount(agents, (left**3).sum(axis=1))[agents]
        is_branched: Array = agents == agents[sizes.argmin()]
        return is_branched
