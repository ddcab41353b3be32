"""Tabu search from many assignments at once, for what a beam with a weak bound overlooks."""

from __future__ import annotations

import numpy as np

from ..budget import Budget
from .scaled import ScaledModel
from .settings import TABU_STEPS, TENURE
from .smoothing import Array

_BARRED = 1e6


def search_tabu(
    model: ScaledModel, linear: Array, pairs: Array, starts: Array, least: float, budget: Budget
) -> Array:
    """The assignments visited whose edges and pairs weigh at least `least`.

    A step swaps two agents' items, or moves one agent to a free seat.
    """
    count, seats = len(model.edges), np.array(model.graph.seats)
    # One more edge, in conflict with all, stands for those that the graph lacks.
    weights = np.full((count + 1, count + 1), -_BARRED)
    weights[:-1, :-1] = np.where(model.clash, -_BARRED, pairs + pairs.T)
    weights[:-1, :-1][model.agent[:, None] == model.agent] = 0
    number = np.full((model.n, len(seats)), count)
    number[model.agent, model.item] = np.arange(count)
    first, second = np.triu_indices(model.n, 1)
    held, each = starts.astype(np.intp), np.arange(len(starts))
    gains = np.append(linear, 0) + sum(weights[edges] for edges in held.T)
    until, visited = np.zeros(gains.shape, np.int16), []
    for step in range(TABU_STEPS):
        budget.check()
        items, own = model.item[held], gains[each[:, None], held]
        entering = gains - _BARRED * (until > step)
        # Edges a and b make way for c and d.
        a, b = held[:, first], held[:, second]
        c, d = number[first, items[:, second]], number[second, items[:, first]]
        swaps = entering[each[:, None], c] + entering[each[:, None], d] - _BARRED * (a == c)
        swaps += weights[a, b] + weights[c, d] - weights[c, b] - weights[a, d]
        swaps -= own[:, first] + own[:, second]
        full = np.eye(len(seats))[items].sum(axis=1) >= seats
        moves = entering[:, :-1] - own[:, model.agent]
        moves -= _BARRED * (full[:, model.item] | (items[:, model.agent] == model.item))
        swap, move = swaps.argmax(axis=1), moves.argmax(axis=1)
        change = np.maximum(swaps[each, swap], moves[each, move])
        new = np.where(change > moves[each, move], [c[each, swap], d[each, swap]], move)
        for edges in np.where(change > -_BARRED / 2, new, held[:, 0]):
            old = held[each, model.agent[edges]]
            gains += weights[edges] - weights[old]
            until[each, old], held[each, model.agent[edges]] = step + TENURE, edges
        totals = (gains[each[:, None], held] + linear[held]).sum(axis=1) / 2
        visited.append(held[totals >= least].astype(np.int16))
    return np.vstack(visited)
