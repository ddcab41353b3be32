"""Maximin shares: the most that the worst bundle is worth, if an agent splits the items."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..budget import Budget
from ..model.instance import Instance
from ..spaces.searching import CountedSearch, suffix_sums

MAX_NODES = 5_000_000


class MaximinSearch(CountedSearch):
    """A search for the maximin shares of an instance's agents, which counts its `nodes`."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        super().__init__("the search for maximin shares", budget, MAX_NODES)
        self._instance = instance

    def shares(self) -> list[Fraction]:
        """Return each agent's maximin share, or raise `LimitReached` if the search is too long."""
        values, unit = self._instance.whole
        return [Fraction(self._share(row), unit) for row in values]

    def _share(self, row: Sequence[int]) -> int:
        """Return the greatest least value of n bundles, by a search that raises its own aim."""
        n, order = len(self._instance.agents), sorted(filter(None, row), key=abs, reverse=True)
        # Entry t is the most that the items from position t on can add to the bundles together.
        supply = suffix_sums([max(value, 0) for value in order])
        aim, most = -sum(map(abs, row)), sum(row) // n
        stack = [iter([[0] * n])]
        while stack and aim <= most:
            if (sums := next(stack[-1], None)) is None:
                stack.pop()
                continue
            self.count_node()
            placed = len(stack) - 1
            if sum(aim - each for each in sums if each < aim) > supply[placed]:
                continue
            if placed == len(order):
                aim = sums[0] + 1
            else:
                stack.append(_with_item(sums, order[placed]))
        return aim - 1


def _with_item(sums: list[int], value: int) -> Iterator[list[int]]:
    """Yield the sorted values of the bundles with one more item, the most even split first."""
    for k in range(len(sums)) if value > 0 else reversed(range(len(sums))):
        if k == 0 or sums[k] != sums[k - 1]:
            yield sorted([*sums[:k], sums[k] + value, *sums[k + 1 :]])
