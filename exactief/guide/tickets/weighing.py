"""Unequal chances for the tickets of a stalled urn, which often leave a quarter less envy.

The logarithms of the chances descend on a soft maximum of the envy rows. Each moves by its mean
slope over its root mean square slope, so a rare ticket moves as fast as a common ticket.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...budget import Budget
from .. import settings as s
from ..smoothing import Array
from .rows import SparseRows

_TINY = 1e-20
"""This amount is added to a divisor that may be zero."""


def weigh(rows: SparseRows, tickets: Array, budget: Budget) -> Iterator[tuple[float, Array]]:
    """Yield now and then a lottery's worst interim envy, and its copies of each ticket.

    The rules on average are ignored.
    """
    holds = np.zeros((len(tickets), rows.edge_count), np.float32)
    np.put_along_axis(holds, tickets + rows.first_edge, 1, axis=1)
    is_kept = _without_rare_edges(holds)
    if not is_kept.any():
        return
    envy = _WeighedEnvy(rows, holds[is_kept])
    logarithms = np.zeros(is_kept.sum())
    mean, mean_square = np.zeros_like(logarithms), np.zeros_like(logarithms)
    for step in range(1, s.WEIGHING_STEPS + 1):
        budget.check()
        weights = np.exp(logarithms - logarithms.max())
        if step % s.STEPS_BETWEEN_WEIGHINGS == 0:
            copies = np.zeros(len(tickets), int)
            copies[is_kept] = np.ceil(weights * s.COPIES_PER_TICKET / weights.mean())
            yield envy.worst(copies[is_kept]), copies
        slopes = envy.slopes(weights / weights.sum())
        mean += (slopes - mean) / s.STEPS_IN_MEAN_SLOPE
        mean_square += (slopes**2 - mean_square) / min(step, s.STEPS_IN_MEAN_SQUARE)
        logarithms -= s.WEIGHING_PACE * mean / (np.sqrt(mean_square) + _TINY)


def _without_rare_edges(holds: Array) -> Array:
    """Return a mask of the tickets to keep, among which no edge occurs only a few times.

    However small their chances, a few tickets cannot balance all the rows of an edge.
    """
    is_kept = np.ones(len(holds), bool)
    while True:
        uses = holds[is_kept].sum(axis=0)
        is_rare = (uses > 0) & (uses < s.FEWEST_WEIGHED_USES)
        if not is_rare.any():
            return is_kept
        is_kept &= ~holds[:, is_rare].any(axis=1)


class _WeighedEnvy:
    """The envy rows as functions of the tickets' weights. `holds` marks each ticket's edges."""

    def __init__(self, rows: SparseRows, holds: Array) -> None:
        self._holds, self._own = holds, rows.edge[:-1]
        slots, degrees = np.arange(rows.width), rows.degree[rows.rival, None]
        rival_edges = rows.first_edge[rows.rival, None] + np.minimum(slots, degrees - 1)
        self._pairs = self._own[:, None] * rows.edge_count + rival_edges
        """For each row and slot, this is a position in the flattened table of pairs of edges."""
        self._is_slot = slots < degrees
        self._entries = (rows.envy * rows.scale[:, None])[:-1] * self._is_slot

    def worst(self, weights: Array) -> float:
        """Return the greatest envy of any row under these weights."""
        return float(self._envy(weights.astype(np.float32))[0].max(initial=0))

    def slopes(self, chances: Array) -> Array:
        """Return the slopes of the rows' soft maximum, by the logarithm of each ticket's chance."""
        envy, own_chances = self._envy(chances.astype(np.float32))
        worst = envy.max(initial=0)
        pulls = np.exp((envy - worst) / (s.SOFTNESS * worst + _TINY))
        pulls /= pulls.sum() * own_chances + _TINY
        by_slot = pulls[:, None] * (self._entries - envy[:, None]) * self._is_slot
        count = self._holds.shape[1]
        by_pair = np.bincount(self._pairs.ravel(), by_slot.ravel(), count**2).reshape(count, count)
        by_ticket = ((self._holds @ by_pair.astype(np.float32)) * self._holds).sum(axis=1)
        return np.asarray(by_ticket * chances)

    def _envy(self, weights: Array) -> tuple[Array, Array]:
        """Return each row's envy, which is 0 if its edge is unused, and the weight of that edge."""
        together = (self._holds * weights[:, None]).T @ self._holds
        own_weights = together.diagonal()[self._own]
        totals = (together.ravel()[self._pairs] * self._entries).sum(axis=1)
        return totals / (own_weights + _TINY), own_weights
