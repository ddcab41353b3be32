"""Beam search for the matchings that lose least: branch and bound, a whole level at a time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .settings import HOPELESS, SAMPLE
from .smoothing import NEVER, Array, SmoothedRelaxation


def search_beam(
    relaxation: SmoothedRelaxation,
    losses_by: Sequence[Array],
    room: float,
    width: int,
    worst_loss: Array | None = None,
) -> Array:
    """Matchings (as edge numbers by agent) that lose less than `room`; the best `width` or so.

    A matching also loses the largest `worst_loss` of its edges, if that is given.
    """
    (edge_loss, pair_loss), room = losses_by, min(room, NEVER / 1000)
    n, agent, item = relaxation.n, relaxation.agent, relaxation.item
    pairs = np.minimum(pair_loss, NEVER).astype(np.float32)
    charges = relaxation.by_item.T.astype(np.float32)
    worst_losses = np.zeros(len(item), np.float32) if worst_loss is None else worst_loss
    # The nodes run along the last axis: for free edges, their losses; for items, their free seats
    # and what an empty one loses.
    losses = np.minimum(edge_loss[:, None], NEVER).astype(np.float32)
    free = relaxation.seats[:, None].astype(np.float32)
    empty = relaxation.prices[:, None].astype(np.float32)
    empty[:-1] += 0 if relaxation.spare else NEVER
    shared = bool((relaxation.seats[:-1] > 1).any())
    spent, worst = np.zeros((2, 1), np.float32)
    chosen = np.zeros((0, 1), np.int16)

    def keep(totals: Array, count: int) -> Array:
        kept = np.flatnonzero(totals < room)
        if len(kept) > count:
            kept = kept[np.argpartition(totals[kept], count)[:count]]
        return kept

    edges = np.arange(len(item))
    for level in range(n):
        own = _narrowest(agent[edges], losses, spent, room)
        choices, edges = edges[own], edges[~own]
        totals = losses[own] + spent
        floors = np.maximum(worst, worst_losses[choices, None])
        picks, parents = np.divmod(keep((totals + floors).ravel(), 2 * width), len(spent))
        spent, worst, taken = totals[picks, parents], floors[picks, parents], choices[picks]
        chosen = np.vstack([chosen[:, parents], taken.astype(np.int16)])
        if level == n - 1 or not len(taken):
            break
        losses = losses[~own].take(parents, axis=1)
        losses += pairs[edges].take(taken, axis=1)
        items = item[edges]
        free, empty = free.take(parents, axis=1), empty.take(parents, axis=1)
        free[item[taken], np.arange(len(taken))] -= 1
        if relaxation.spare:
            empty += charges.take(taken, axis=1)
        if shared:
            losses += np.float32(NEVER) * (free == 0)[items]
        cheapest = empty.copy()
        spans = list(pairwise(np.flatnonzero(np.diff([-1, *agent[edges], n]))))
        for begin, end in spans:
            own = losses[begin:end]
            least = own.min(axis=0)
            own -= least
            spent += least
            cheapest[items[begin:end]] = np.minimum(cheapest[items[begin:end]], own)
        cheapest *= free > 0
        spent += np.einsum("ij,ij->j", cheapest, free)
        ahead = worst
        if worst_loss is not None:
            # Each free agent either pays for a better item, or raises the worst loss.
            both = losses - cheapest[items] + np.maximum(worst_loss[edges, None], worst)
            ahead = np.max([both[begin:end].min(axis=0) for begin, end in spans], axis=0)
        if not len(kept := keep(spent + ahead, width)):
            break
        losses, cheapest = losses.take(kept, axis=1), cheapest.take(kept, axis=1)
        losses -= cheapest[items]
        free, empty = free.take(kept, axis=1), empty.take(kept, axis=1) - cheapest
        spent, worst, chosen = spent[kept], worst[kept], chosen[:, kept]
    if len(chosen) < n:
        return np.zeros((0, n), np.int16)
    return np.asarray(np.sort(chosen.T, axis=1), np.int16)


def _narrowest(agents: Array, losses: Array, spent: Array, room: float) -> Array:
    """The edges of the agent to branch on: whose children have least room, in a sample of nodes."""
    sample = slice(None, None, len(spent) // SAMPLE + 1)
    totals = losses[:, sample] + spent[sample]
    left = np.maximum(min(room, totals.min() + HOPELESS) - totals, 0)
    # The nodes below a child grow faster than its room.
    sizes = np.bincount(agents, (left**3).sum(axis=1))[agents]
    own: Array = agents == agents[sizes.argmin()]
    return own
