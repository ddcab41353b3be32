"""Which edges are worth probing: Sinkhorn's method on each edge's own rows, for all edges at once.

It converges fast where the rows leave every pair some chance, and stalls where they do not.
"""

from __future__ import annotations

import numpy as np

from ..budget import Budget
from ..matching.assignment import Conflicts, Graph
from ..model.envy import EnvyRows
from ..model.instance import Edge
from .scaled import scaled_margins, widths
from .settings import SCREENING_STEPS, STALLED
from .smoothing import clashes, imbalances, signed_moments


def find_strained(envy: EnvyRows, graph: Graph, conflicts: Conflicts, budget: Budget) -> list[Edge]:
    """The most strained first."""
    edges, n = graph.all_edges(), len(graph.edges)
    agent, item = np.array(edges).T
    agents, items = np.eye(n)[agent], np.eye(len(graph.seats))[item]
    live = ~clashes(graph, conflicts)
    margins = scaled_margins(envy, widths(envy), agent, item) * live
    moments = signed_moments(margins)
    seats = np.minimum(graph.seats, n) - items + 1e-30
    chances, y, charges = live * 1.0, np.zeros_like(agents), np.zeros_like(items)
    for _ in range(SCREENING_STEPS):
        budget.check()
        imbalance, slope = imbalances(chances, moments, agents, 1e-9)
        step = np.maximum(imbalance / slope, -y)
        chances *= np.exp(np.clip(step[:, agent] * margins, -30, 30))
        chances /= (chances @ agents + 1e-200)[:, agent]
        excess = np.log(chances @ items / seats + 1e-200)
        charge = np.maximum(excess, -charges if graph.spare else -3)
        chances *= np.exp(-charge)[:, item]
        y, charges = y + step, charges + charge
    moves = np.hstack([step * slope, charge * (live @ items > 0)])
    strain = np.abs(moves).max(axis=1)
    strain[((live @ agents > 0).sum(axis=1) < n - 1) | ~np.isfinite(strain)] = np.inf
    return [edges[e] for e in np.argsort(-strain, kind="stable") if strain[e] > STALLED]
