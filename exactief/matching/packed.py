"""The linear relaxation of the best assignment that fits into some knapsacks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import floor
from typing import NamedTuple

from ..budget import Budget
from ..errors import InternalFault
from ..lp.program import Optimum, Program
from ..lp.simplex import Simplex
from ..model.instance import Edge, Matching
from .knapsacks import Packing

_PENALTY_FACTOR = 2**16
"""An overfilled unit costs this many times all that an assignment could gain by it."""


class Relaxed(NamedTuple):
    """Whole prices for a unit of each knapsack, and the optimum if that is an assignment."""

    prices: list[int]
    matching: Matching | None


def relax_packing(
    weights: Mapping[Edge, int], seats: Sequence[int], packing: Packing, reach: int, budget: Budget
) -> Relaxed:
    """Return the optimum of the linear program for the heaviest assignment that fits the packing.

    The edges of `weights` must hold an assignment. A knapsack may be overfilled at a high cost, so
    that if nothing fits, the prices bound every total far below −`reach`. Where the knapsacks are
    limits on groups of items that do not overlap, the optimum is an assignment.
    """
    n = max(agent for agent, _ in weights) + 1
    penalty = (reach + 2 * n * max(map(abs, weights.values())) + 1) * _PENALTY_FACTOR
    program = Program()
    for agent in range(n):
        program.add_row(("agent", agent), "=", 1)
    for item in sorted({item for _, item in weights}):
        program.add_row(("item", item), "<=", seats[item])
    for number, capacity in enumerate(packing.capacities):
        program.add_row(("knapsack", number), "<=", capacity)
        program.add_column(number, -penalty, {("knapsack", number): -1})
    for (agent, item), weight in weights.items():
        sizes = {("knapsack", t): size for t, size in packing.uses.get((agent, item), ())}
        program.add_column((agent, item), weight, {("agent", agent): 1, ("item", item): 1, **sizes})
    answer = Simplex(program).solve(budget)
    if not isinstance(answer, Optimum):
        raise InternalFault("the relaxation of a packed assignment has no optimum")
    prices = [floor(answer.dual.get(("knapsack", t), 0)) for t in range(len(packing))]
    chosen = [edge for edge in sorted(weights) if answer.primal.get(edge) == 1]
    whole = len(chosen) == n and packing.holds(chosen)
    return Relaxed(prices, tuple(item for _, item in chosen) if whole else None)
