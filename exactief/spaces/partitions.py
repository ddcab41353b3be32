"""The space in which all items are handed out, in bundles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice, product

from ..budget import Budget
from ..engine.pricing import Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..exact.rational import add_up
from ..matching.knapsacks import Packing
from ..model.instance import Allocation, Over
from ..model.proofs import Best, PresolveStep
from ..text.view import Block, Suggestion
from .best import Values, to_highest_bidders
from .listed import ListPricer
from .partition_search import PartitionSearch
from .space import Restriction, WholeSpace

MAX_LISTED = 300_000
SIDE_SEARCH_NODES = 300_000
"""A search that does not decide the question itself stops after this many nodes."""
_SAMPLE = 2_000
_SEARCH_SHARE = Fraction(2, 5)  # Each of the two searches may take this share of the time left.


class Partitions(WholeSpace):
    """The allocations that give every item to exactly one agent."""

    one_each = False

    @property
    def over(self) -> Over:
        return "partitions"

    def count(self) -> int:
        return int(len(self.instance.agents) ** len(self.instance.items))

    def heaviest(self, weights: Values, restriction: Restriction) -> Best:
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

    def listed(
        self,
        restriction: Restriction,
        demands: Sequence[Fraction] | None,
        steps: Sequence[PresolveStep],
        most: int,
    ) -> list[Allocation]:
        if demands is not None:
            search = PartitionSearch(self.instance, Budget(), knapsacks=restriction.knapsacks)
            return [found for found, _ in islice(search.meeting(search.at_least(demands)), most)]
        agents, items = range(len(self.instance.agents)), range(len(self.instance.items))
        packing = Packing(restriction.knapsacks, product(agents, items))
        partitions = (
            tuple(tuple(j for j in items if owners[j] == i) for i in agents)
            for owners in product(agents, repeat=len(items))
        )
        return list(islice(filter(packing.allows, partitions), most))

    def plain_pricer(
        self, restriction: Restriction, positive: bool, pairwise: bool, run: Run
    ) -> Pricer:
        worst = [add_up(value for value in row if value < 0) for row in self.instance.values]
        pricer = self._list(restriction, worst, positive, run.budget)
        if pricer is None:
            raise LimitReached(f"more than {MAX_LISTED:,} partitions are possible")
        return pricer

    def pricer(
        self, restriction: Restriction, demands: Sequence[Fraction], positive: bool, budget: Budget
    ) -> tuple[ListPricer, bool]:
        """Return a pricer of the partitions that meet the demands, and whether it has them all.

        With `positive`, every agent must get some value too. If the partitions are too many to
        list, the pricer has a sample of those with the greatest total value.
        """
        with suppress(LimitReached):
            if pricer := self._list(restriction, demands, positive, budget.share(_SEARCH_SHARE)):
                return pricer, True
        share = budget.share(_SEARCH_SHARE)
        search = PartitionSearch(self.instance, share, SIDE_SEARCH_NODES, restriction.knapsacks)
        return ListPricer(self._most_efficient(search, _whole(search, demands, positive))), False

    def _list(
        self, restriction: Restriction, demands: Sequence[Fraction], positive: bool, budget: Budget
    ) -> ListPricer | None:
        """Return a pricer of all the partitions that meet the demands, or None if too many do."""
        search = PartitionSearch(self.instance, budget, knapsacks=restriction.knapsacks)
        meeting = search.meeting(_whole(search, demands, positive))
        listed = [found for found, _ in islice(meeting, MAX_LISTED + 1)]
        return ListPricer(listed, nodes=search.nodes) if len(listed) <= MAX_LISTED else None

    def _most_efficient(self, search: PartitionSearch, demands: Sequence[int]) -> list[Allocation]:
        """Return the partitions of greatest total value that the search finds, best first."""
        kept: list[tuple[int, Allocation]] = []
        goal = [sum(demands)]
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


def _whole(search: PartitionSearch, demands: Sequence[Fraction], positive: bool) -> list[int]:
    """Return the demands in the search's whole units, raised to 1 if values must be `positive`."""
    whole = search.at_least(demands)
    return [max(demand, 1) for demand in whole] if positive else whole
