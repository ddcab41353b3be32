"""Finding the edges worth probing, by Sinkhorn's method on the envy rows of all edges at once.

The method converges fast for an edge whose own rows leave some chance to every other edge, and
stalls for an edge whose rows do not.
"""

from __future__ import annotations

import numpy as np

from ..budget import Budget
from ..matching.assignment import Conflicts, Graph
from ..model.envy import EnvyRows
from ..model.instance import Edge
from .scaled import scaled_margins, value_ranges
from .settings import LEAST_STRAIN, SCREENING_STEPS
from .smoothing import LARGEST_EXPONENT, LARGEST_IMBALANCE, clashes, imbalances, signed_moments

_LEAST_SLOPE = 1e-9
"""Newton's step on an envy row assumes at least this slope."""
_TINY_SEATS = 1e-30
"""This amount is added to a number of seats, so that nothing is divided by zero."""
_TINY_CHANCE = 1e-200
"""This amount is added to a sum of chances, so that the sum has a reciprocal and a logarithm."""


def find_strained(envy: EnvyRows, graph: Graph, conflicts: Conflicts, budget: Budget) -> list[Edge]:
    """Return the edges whose own envy rows probably exclude another edge, most strained first."""
    edges, n = graph.all_edges(), len(graph.edges)
    agent, item = np.array(edges).T
    edge_agents, edge_items = np.eye(n)[agent], np.eye(len(graph.seats))[item]
    compatible = ~clashes(graph, conflicts)
    margins = scaled_margins(envy, value_ranges(envy), agent, item) * compatible
    moments = signed_moments(margins)
    seats_left = np.minimum(graph.seats, n) - edge_items + _TINY_SEATS
    # `chances[e, f]` is the chance of edge f, given edge e.
    chances = compatible.astype(float)
    y, charges = np.zeros_like(edge_agents), np.zeros_like(edge_items)
    for _ in range(SCREENING_STEPS):
        budget.check()
        imbalance, slope = imbalances(chances, moments, edge_agents, _LEAST_SLOPE)
        step = np.maximum(imbalance / slope, -y)
        chances *= np.exp(np.clip(step[:, agent] * margins, -LARGEST_EXPONENT, LARGEST_EXPONENT))
        chances /= (chances @ edge_agents + _TINY_CHANCE)[:, agent]
        excess = np.log(chances @ edge_items / seats_left + _TINY_CHANCE)
        charge = np.maximum(excess, -charges if graph.spare else -LARGEST_IMBALANCE)
        chances *= np.exp(-charge)[:, item]
        y, charges = y + step, charges + charge
    # An edge's strain is the most that its last step had to correct.
    corrections = np.hstack([step * slope, charge * (compatible @ edge_items > 0)])
    strain = np.abs(corrections).max(axis=1)
    strands_an_agent = (compatible @ edge_agents > 0).sum(axis=1) < n - 1
    strain[strands_an_agent | ~np.isfinite(strain)] = np.inf
    return [edges[e] for e in np.argsort(-strain, kind="stable") if strain[e] > LEAST_STRAIN]
