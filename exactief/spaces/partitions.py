"""The space in which all items are handed out, in bundles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice, product

from ..budget import Budget
from ..errors import LimitReached
from ..model.instance import Allocation, Over
from ..model.proofs import Best
from ..text.view import Block, Suggestion
from .best import Values, to_highest_bidders
from .listed import ListPricer
from .partition_search import PartitionSearch
from .space import Allows, Space

MAX_LISTED = 300_000
SIDE_SEARCH_NODES = 300_000
"""A search that does not decide the question itself stops after this many nodes."""
_SAMPLE = 2_000
_SEARCH_SHARE = Fraction(2, 5)  # Each of the two searches may take this share of the time left.


class Partitions(Space):
    """The allocations that give every item to exactly one agent."""

    one_each = False

    @property
    def over(self) -> Over:
        return "partitions"

    def count(self) -> int:
        return int(len(self.instance.agents) ** len(self.instance.items))

    def heaviest(self, weights: Values, allows: Allows) -> Best:
        return Best(to_highest_bidders(weights))

    def details(self) -> Iterator[Block]:
        if advice := self.one_each_advice():
            yield advice

    def one_each_advice(self) -> Suggestion | None:
        """Return the advice to ask for one item each, or None if the user asked for bundles."""
        instance = self.instance
        if instance.square:
            return None
        scarce = len(instance.items) < len(instance.agents)
        sharing = ", and --capacity to let them share" if scarce else ""
        return Suggestion(
            "The table is not square, so all items are handed out, in bundles. "
            f"Use --one-each to give every agent exactly one{sharing}."
        )

    def plain_words(self, noun: str) -> str:
        return "All the items are handed out. One person may get several, or none."

    def listed(self) -> list[Allocation]:
        """Return every partition of the items."""
        agents, items = range(len(self.instance.agents)), range(len(self.instance.items))
        return [
            tuple(tuple(j for j in items if owners[j] == i) for i in agents)
            for owners in product(agents, repeat=len(items))
        ]

    def pricer(
        self, demands: Sequence[Fraction], positive: bool, budget: Budget
    ) -> tuple[ListPricer, bool]:
        """Return a pricer of the partitions that meet the demands, and whether it has them all.

        With `positive`, every agent must get some value too. If the partitions are too many to
        list, the pricer has a sample of those with the greatest total value.
        """
        search = PartitionSearch(self.instance, budget.share(_SEARCH_SHARE))
        least = 1 if positive else 0
        whole = [max(demand, least) for demand in search.at_least(demands)]
        with suppress(LimitReached):
            listed = [found for found, _ in islice(search.meeting(whole), MAX_LISTED + 1)]
            if len(listed) <= MAX_LISTED:
                return ListPricer(listed, nodes=search.nodes), True
        return ListPricer(self._most_efficient(whole, budget)), False

    def _most_efficient(self, demands: Sequence[int], budget: Budget) -> list[Allocation]:
        """Return the partitions of greatest total value that a short search finds, best first."""
        search = PartitionSearch(self.instance, budget.share(_SEARCH_SHARE), SIDE_SEARCH_NODES)
        kept: list[tuple[int, Allocation]] = []
        goal = [0]
        hopeless = search.short_of([1] * len(demands), goal)
        with suppress(LimitReached):
            for allocation, worth in search.meeting(demands, hopeless):
                if len(kept) < _SAMPLE:
                    heappush(kept, (sum(worth), allocation))
                else:
                    heappushpop(kept, (sum(worth), allocation))
                if len(kept) == _SAMPLE:
                    goal[0] = kept[0][0] + 1
        return [allocation for _, allocation in sorted(kept, reverse=True)]
