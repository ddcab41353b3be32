"""Tabu search for 2EBM in whole numbers: a good matching, and no proof."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..budget import Budget
from ..model.instance import Matching
from ..model.proofs import Hint
from .reweighting import Reweighting
from .weights import Weights


def improving_matchings(weights: Weights, swaps: int, budget: Budget) -> Iterator[Matching]:
    """Each matching that beats the walk's best so far, by rounded weights. All edges must exist."""
    n = weights.n
    table = Reweighting(weights, Hint(weights.short_scale()))
    pair = table.pair
    items = list(range(n))
    # What edge (i,j), at i·n + j, would add beside the present edges of the other agents and items.
    gain = [w + sum(row[i * n + i] for i in items) for w, row in zip(table.linear, pair)]
    barred_until = [0] * (n * n)
    lead = 0  # of the best total over the present one
    for step in range(swaps):
        budget.check()
        best: tuple[int, int, int] | None = None
        for i, k in combinations(range(n), 2):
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
        barred_until[e] = barred_until[f] = step + n // 2 + pow(5, step, 1019) % (3 * n)
        lead -= change
        if lead < 0:
            lead = 0
            yield tuple(items)
