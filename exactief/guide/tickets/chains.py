"""Random moves within tickets. In a *chain*, each group makes room for the one before it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .. import settings as s
from ..smoothing import Array
from .rows import SparseRows


class Chains(NamedTuple):
    """Chains of equal length: each one's ticket, and the edges that enter and leave that ticket."""

    ticket: Array
    entering: Array
    leaving: Array

    def where(self, chosen: Array) -> Chains:
        """Return the chains that a mask or an array of positions selects."""
        return Chains(self.ticket[chosen], self.entering[chosen], self.leaving[chosen])


def propose(
    rows: SparseRows, tickets: Array, per_ticket: int, longest: int, random: np.random.Generator
) -> Iterator[Chains]:
    """Yield random chains that keep every item within its seats, by length up to the `longest`."""
    n, m = rows.n, len(rows.seats)
    edges = (tickets + rows.first_edge).ravel()
    # A place is an item of one ticket.
    places = np.arange(len(edges)) // n * m + rows.item[edges]
    loads = np.bincount(places, np.tile(rows.size, len(tickets)), len(tickets) * m)
    free = np.tile(rows.seats, len(tickets)) - loads
    holder_counts = np.bincount(places, minlength=len(free))
    first_holder, holders = holder_counts.cumsum() - holder_counts, np.argsort(places) % n

    ticket = np.repeat(np.arange(len(tickets)), per_ticket)
    mover = random.integers(n, size=len(ticket))
    entering = leaving = np.zeros((len(ticket), 0), int)
    for length in range(longest):
        old, degree = edges[ticket * n + mover], rows.degree[mover]
        turn = 1 + (random.random(len(old)) * (degree - 1)).astype(int)
        new = rows.first_edge[mover] + (rows.slot[old] + turn) % degree
        leaving = np.column_stack([leaving, old])
        vacated = rows.item[leaving[:, 0]]
        if length:
            back = rows.edge_to[mover, vacated]
            # With no seat to spare, only a cycle is possible.
            chance = 1 if length == longest - 1 and not free.any() else s.CYCLE_CHANCE
            new = np.where((back >= 0) & (random.random(len(old)) < chance), back, new)
        item = rows.item[new]
        is_new = (new != old) & (rows.item[entering] != item[:, None]).all(axis=1)
        entering, place = np.column_stack([entering, new]), ticket * m + item
        room = free[place] + (item == vacated) * rows.size[rows.group[leaving[:, 0]]]
        room -= rows.size[mover]
        chains = Chains(ticket, entering, leaving)
        yield chains.where(is_new & (room >= 0))

        blocked = np.flatnonzero(is_new & (room < 0) & (holder_counts[place] > 0))
        place = place[blocked]
        pick = (random.random(len(place)) * holder_counts[place]).astype(int)
        mover = holders[first_holder[place] + pick]
        has_not_moved = (rows.group[leaving[blocked]] != mover[:, None]).all(axis=1)
        goes_on = has_not_moved & (room[blocked] + rows.size[mover] >= 0)
        (ticket, entering, leaving), mover = chains.where(blocked[goes_on]), mover[goes_on]


def apply_best(rows: SparseRows, tickets: Array, offers: list[tuple[Chains, Array]]) -> int:
    """Apply to the tickets those chains that cost least at all of their items, and count them.

    Each offer holds chains and their costs. No knapsack gets overfilled further.
    """
    costs = np.concatenate([costs for _, costs in offers])
    ticket = np.concatenate([chains.ticket for chains, _ in offers])
    # A short chain is padded by repeating its last move, which changes nothing.
    moves = [np.minimum(np.arange(len(offers)), length) for length in range(len(offers))]
    entering = np.vstack([chains.entering[:, at] for (chains, _), at in zip(offers, moves)])
    leaving = np.vstack([chains.leaving[:, at] for (chains, _), at in zip(offers, moves)])
    chains = Chains(ticket, entering, leaving).where(np.argsort(costs))
    if rows.capacities.size:
        chains = _within_knapsacks(rows, tickets, chains)
    places = chains.ticket[:, None] * len(rows.seats)
    places = places + rows.item[np.hstack([chains.entering, chains.leaving])]
    _, first_use, use_of = np.unique(places.ravel(), return_index=True, return_inverse=True)
    winners = (first_use // places.shape[1])[use_of].reshape(places.shape)
    chosen = chains.where((winners == np.arange(len(places))[:, None]).all(axis=1))
    tickets[chosen.ticket[:, None], rows.group[chosen.entering]] = rows.slot[chosen.entering]
    return len(chosen.ticket)


def _within_knapsacks(rows: SparseRows, tickets: Array, chains: Chains) -> Chains:
    """Return the chains that fit into the room that their ticket's knapsacks have.

    Of a ticket's chains that add to the same knapsack, only the first is kept.
    """
    is_move = np.diff(chains.entering, axis=1, prepend=-1) != 0
    changes = rows.sizes[chains.entering] - rows.sizes[chains.leaving]
    added = (changes * is_move[:, :, None]).sum(axis=1)
    room = np.maximum(-rows.overflow(tickets), 0)
    fits = (added <= room[chains.ticket] + s.NOISE).all(axis=1)
    chain, knapsack = np.nonzero((added > s.NOISE) & fits[:, None])
    _, first = np.unique(chains.ticket[chain] * len(rows.capacities) + knapsack, return_index=True)
    fits[np.delete(chain, first)] = False
    return chains.where(fits)
