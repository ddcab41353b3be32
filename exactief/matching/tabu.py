"""Tabu search for 2EBM in whole numbers, which finds a good matching but proves nothing."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..budget import Budget
from ..model.instance import Matching
from ..model.proofs import Hint
from .reweighting import Reweighting
from .weights import Weights

_TENURE_BASE, _TENURE_MODULUS = 5, 1019
"""The powers of this base, modulo this prime, vary the tenure without any random draw."""


def improving_matchings(weights: Weights, swaps: int, budget: Budget) -> Iterator[Matching]:
    """Yield ever better matchings from a tabu search of `swaps` steps that starts at the identity.

    Matchings are compared by rounded weights. Every agent must have an edge to every item.
    """
    n = weights.n
    rounded = Reweighting(weights, Hint(weights.short_scale()))
    pair = rounded.pair
    items = list(range(n))
    # Edge (i,j) has the number i·n + j. Its gain is what it would add beside the present edges.
    gain = [w + sum(row[i * n + i] for i in items) for w, row in zip(rounded.linear, pair)]
    barred_until = [0] * (n * n)
    lead = 0  # The best total so far exceeds the present total by this amount.
    for step in range(swaps):
        budget.check()
        best: tuple[int, int, int] | None = None
        for i, k in combinations(range(n), 2):
            # If agents i and k swap items, the edges e and f make way for the edges g and h.
            e, f, g, h = i * n + items[i], k * n + items[k], i * n + items[k], k * n + items[i]
            change = gain[g] + gain[h] + pair[g][h] - gain[e] - gain[f] + pair[e][f]
            if (best is None or change > best[0]) and (
                change > lead or barred_until[g] <= step or barred_until[h] <= step
            ):
                best = change, i, k
        if best is None:
            continue
        change, i, k = best
        e, f, g, h = i * n + items[i], k * n + items[k], i * n + items[k], k * n + items[i]
        items[i], items[k] = items[k], items[i]
        gain = [
            w - a - b + c + d for w, a, b, c, d in zip(gain, pair[e], pair[f], pair[g], pair[h])
        ]
        # A tenure that varies keeps the walk out of cycles.
        tenure = n // 2 + pow(_TENURE_BASE, step, _TENURE_MODULUS) % (3 * n)
        barred_until[e] = barred_until[f] = step + tenure
        lead -= change
        if lead < 0:
            lead = 0
            yield tuple(items)
