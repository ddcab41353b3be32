"""Tabu search from many assignments at once, for what a beam with a weak bound overlooks."""

from __future__ import annotations

import numpy as np

from ..budget import Budget
from .scaled import ScaledModel
from .settings import TABU_STEPS, TABU_TENURE
from .smoothing import Array

_BARRED = 1e6
"""This penalty rules a step out."""


def search_tabu(
    model: ScaledModel, linear: Array, pair: Array, starts: Array, least: float, budget: Budget
) -> Array:
    """Return the assignments of weight at least `least` that tabu search visits from `starts`.

    An assignment weighs the sum of `linear` over its edges and `pair` over its ordered pairs of
    edges. A step swaps two agents' items, or moves an agent to a free seat.
    """
    edge_count, seats = len(model.edges), np.array(model.graph.seats)
    # An extra edge, in conflict with all edges, stands for every edge that the graph lacks.
    weights = np.full((edge_count + 1, edge_count + 1), -_BARRED)
    weights[:-1, :-1] = np.where(model.clash, -_BARRED, pair + pair.T)
    weights[:-1, :-1][model.agent[:, None] == model.agent] = 0
    number = np.full((model.n, len(seats)), edge_count)
    number[model.agent, model.item] = np.arange(edge_count)
    first, second = np.triu_indices(model.n, 1)
    held, walks = starts.astype(np.intp), np.arange(len(starts))
    # In each walk, an edge's gain is what the edge would add beside the other agents' edges.
    gains = np.append(linear, 0) + sum(weights[edges] for edges in held.T)
    barred_until = np.zeros(gains.shape, np.int16)
    visited = []
    for step in range(TABU_STEPS):
        budget.check()
        items = model.item[held]
        leaving = gains[walks[:, None], held]
        entering = gains - _BARRED * (barred_until > step)

        # In a swap, the edges a and b make way for the edges c and d.
        a, b = held[:, first], held[:, second]
        c, d = number[first, items[:, second]], number[second, items[:, first]]
        swaps = entering[walks[:, None], c] + entering[walks[:, None], d] - _BARRED * (a == c)
        swaps += weights[a, b] + weights[c, d] - weights[c, b] - weights[a, d]
        swaps -= leaving[:, first] + leaving[:, second]

        is_full = np.eye(len(seats))[items].sum(axis=1) >= seats
        moves = entering[:, :-1] - leaving[:, model.agent]
        moves -= _BARRED * (is_full[:, model.item] | (items[:, model.agent] == model.item))

        # Each walk takes in two edges: a swap's two, a move's edge twice, or else an edge it holds.
        swap, move = swaps.argmax(axis=1), moves.argmax(axis=1)
        change = np.maximum(swaps[walks, swap], moves[walks, move])
        best = np.where(change > moves[walks, move], [c[walks, swap], d[walks, swap]], move)
        for new in np.where(change > -_BARRED / 2, best, held[:, 0]):
            old = held[walks, model.agent[new]]
            gains += weights[new] - weights[old]
            barred_until[walks, old] = step + TABU_TENURE
            held[walks, model.agent[new]] = new
        totals = (gains[walks[:, None], held] + linear[held]).sum(axis=1) / 2
        visited.append(held[totals >= least].astype(np.int16))
    return np.vstack(visited)
