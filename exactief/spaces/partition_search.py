"""Depth-first search over all partitions of the items."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, product
from operator import mul

from ..budget import Budget
from ..exact.rational import common_denominator, scaled
from ..matching.knapsacks import Knapsack, Packing
from ..model.instance import Allocation, Instance
from .searching import CountedSearch

MAX_NODES = 3_000_000


class PartitionSearch(CountedSearch):
    """A search of the partitions, in whole numbers: `values` are the instance's times `unit`.

    Only the partitions that fit into the `knapsacks` are found.
    """

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        max_nodes: int = MAX_NODES,
        knapsacks: Sequence[Knapsack] = (),
    ) -> None:
        super().__init__("the search of partitions", budget, max_nodes)
        self.unit = common_denominator(value for row in instance.values for value in row)
        self.values = [[scaled(value, self.unit) for value in row] for row in instance.values]
        edges = product(range(len(instance.agents)), range(len(instance.items)))
        self.packing = Packing(knapsacks, edges)
        totals = [sum(map(abs, row)) or 1 for row in self.values]
        # Items that matter most go first, so that a hopeless start shows early.
        self.order = sorted(
            range(len(instance.items)),
            key=lambda j: (
                -sum(Fraction(abs(row[j]), total) for row, total in zip(self.values, totals))
            ),
        )

    def at_least(self, demands: Sequence[Fraction]) -> list[int]:
        """Return the demands in the search's whole units, rounded up, as `meeting` takes them."""
        return [-(-demand * self.unit // 1) for demand in demands]

    def meeting(
        self, demands: Sequence[int], hopeless: Callable[[list[int], int], bool] | None = None
    ) -> Iterator[tuple[Allocation, tuple[int, ...]]]:
        """Yield each partition that gives every agent their demand, with the agents' values.

        The caller may raise `demands` between results. `hopeless(values so far, items given)` cuts
        off a branch; items are given in `order`. `LimitReached` is raised past `max_nodes` in all.
        """
        n, m = len(self.values), len(self.order)
        columns = [[row[j] for row in self.values] for j in self.order]
        takers = [sorted(range(n), key=column.__getitem__, reverse=True) for column in columns]
        # Of the items not yet given, only those of positive value can bring an agent nearer.
        rest = [[0] * n]
        for column in reversed(columns):
            rest.append([a + max(b, 0) for a, b in zip(rest[-1], column)])
        rest.reverse()
        # The most that the items not yet given can add to the agents' values together.
        supply = [0]
        for column in reversed(columns):
            supply.append(supply[-1] + max(*column, 0))
        supply.reverse()
        have, packing = [0] * n, self.packing
        if min(packing.capacities, default=0) < 0:
            return
        owners: list[int] = []
        choices: list[Iterator[int]] = []
        while True:
            depth = len(owners)
            self.count_node()
            lacks = [(d - h, r) for d, h, r in zip(demands, have, rest[depth]) if d > h]
            options: list[int] = []
            if (
                len(lacks) <= m - depth
                and all(lack <= left for lack, left in lacks)
                and sum(lack for lack, _ in lacks) <= supply[depth]
                and not (hopeless and hopeless(have, depth))
            ):
                if depth == m:
                    yield self.allocation(owners), tuple(have)
                else:
                    # An agent who cannot do without this item must get it.
                    later = rest[depth + 1]
                    options = [i for i in range(n) if have[i] + later[i] < demands[i]]
                    options = [] if len(options) > 1 else options or takers[depth]
                    if packing:
                        options = packing.open_to(
                            zip(owners, self.order), options, self.order[depth]
                        )
            choices.append(iter(options))
            while (agent := next(choices[-1], None)) is None:
                choices.pop()
                if not owners:
                    return
                last = owners.pop()
                have[last] -= columns[len(owners)][last]
            have[agent] += columns[len(owners)][agent]
            owners.append(agent)

    def short_of(self, weights: Sequence[int], goal: list[int]) -> Callable[[list[int], int], bool]:
        """Return a test for `meeting` that cuts branches where Σ weight × value stays below a goal.

        The goal is `goal[0]`, which the caller may raise during the search.
        """
        best = (max(w * row[j] for w, row in zip(weights, self.values)) for j in self.order[::-1])
        supply = [*accumulate(best, initial=0)][::-1]
        return lambda have, depth: sum(map(mul, weights, have)) + supply[depth] < goal[0]

    def allocation(self, owners: Sequence[int]) -> Allocation:
        """Return the partition that gives the items, in `order`, to these agents."""
        bundles: list[list[int]] = [[] for _ in self.values]
        for item, agent in sorted(zip(self.order, owners)):
            bundles[agent].append(item)
        return tuple(map(tuple, bundles))
