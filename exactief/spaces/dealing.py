"""Branch and bound over the ways to deal some items to some agents, under weights on the edges."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import add, sub

from ..budget import Budget
from ..matching.knapsacks import Packing
from .searching import CountedSearch

_NODES_BETWEEN_CHECKS = 128
MAX_NODES = 20_000_000
"""A checker could not repeat a search of more nodes within a few minutes."""

Table = Sequence[Sequence[int]]


class Dealer(CountedSearch):
    """Finds the deals that give each agent their demand, fit the packing and weigh enough.

    `values` and `demands` are whole numbers, by agent. The caller may raise `bar` between results.
    """

    def __init__(
        self, values: Table, demands: Sequence[int], packing: Packing, budget: Budget
    ) -> None:
        super().__init__("one search of the partitions", budget, MAX_NODES, _NODES_BETWEEN_CHECKS)
        self._values, self._demands, self._packing = values, demands, packing
        self.bar = 0
        """A deal is found only if its total exceeds this."""

    def deals(
        self,
        agents: Sequence[int],
        items: Sequence[int],
        weights: Table,
        base: int,
        room: list[int],
    ) -> Iterator[tuple[list[int], int]]:
        """Yield each deal above the bar, as a bit mask of items for each agent, and its total.

        A total is `base` plus `weights[t][s]` for giving `items[t]` to `agents[s]`. The knapsacks
        have this much `room` left for the deal.
        """
        tops = list(map(max, weights))
        if (total := base + sum(tops)) <= self.bar:
            return
        columns = [[self._values[i][j] for i in agents] for j in items]
        gains = [[max(value, 0) for value in column] for column in columns]
        # An agent's spare is what they would have beyond their demand with all the goods left.
        spare = [-self._demands[i] for i in agents]
        for gain in gains:
            spare = list(map(add, spare, gain))
        if min(spare, default=0) < 0:
            return
        takers = [sorted(zip(row, range(len(row)))) for row in weights]
        stack = [(0, total, spare, [0] * len(agents), room)]
        while stack:
            depth, total, spare, bundles, room = stack.pop()
            if total <= self.bar:
                continue
            self.count_node()
            if depth == len(items):
                yield bundles, total
                continue
            item, column = items[depth], columns[depth]
            without, total = list(map(sub, spare, gains[depth])), total - tops[depth]
            short = [s for s, left in enumerate(without) if left < 0]
            if len(short) > 1:
                continue
            for weight, s in takers[depth]:
                is_possible = (not short or s == short[0]) and without[s] + column[s] >= 0
                if not is_possible or total + weight <= self.bar:
                    continue
                left = self._packing.room_after(room, (agents[s], item)) if room else room
                if left is not None:
                    new_spare, new_bundles = without[:], bundles[:]
                    new_spare[s] += column[s]
                    new_bundles[s] |= 1 << item
                    stack.append((depth + 1, total + weight, new_spare, new_bundles, left))
