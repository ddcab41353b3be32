"""The space in which all items are handed out, in bundles."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice, product
from typing import NamedTuple

from ..budget import Budget
from ..engine.pricing import Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..exact.rational import add_up
from ..matching.knapsacks import Knapsack, Packing
from ..model.instance import Allocation, Instance, Over
from ..model.proofs import Best, PresolveStep
from ..model.welfare import LOG_NASH, UTILITARIAN, WelfareName
from ..text.view import Block, Suggestion
from .best import Values, to_highest_bidders
from .listed import ListPricer
from .named import NamedPricer
from .partition_search import MAX_NODES, PartitionSearch
from .space import Restriction, WholeSpace

MAX_LISTED = 300_000
SIDE_SEARCH_NODES = 300_000
"""A search that does not decide the question itself stops after this many nodes."""
FEW_NODES = 20_000
"""A list that takes no more nodes than this is as quick as a search by named bundles."""
MAX_SEARCH_SIZE = 1_000_000
"""A search by named bundles takes at most this product of the items and the agents squared."""
_SAMPLE, _BATCH = 2_000, 300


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

    @property
    def can_be_searched(self) -> bool:
        """Return whether the stack of a search by named bundles stays within its limit."""
        return len(self.instance.agents) ** 2 * len(self.instance.items) <= MAX_SEARCH_SIZE

    def plain_pricer(self, restriction: Restriction, welfare: WelfareName, run: Run) -> Pricer:
        worst = [add_up(value for value in row if value < 0) for row in self.instance.values]
        candidates = Candidates(self.instance, restriction.knapsacks, worst, welfare == LOG_NASH)
        if welfare == UTILITARIAN and self.count() > FEW_NODES and self.can_be_searched:
            return candidates.named(run.budget, batch=1)
        if (pricer := candidates.listed(run.budget)) is None:
            run.budget.check()
            raise LimitReached(f"more than {MAX_LISTED:,} partitions are possible")
        return pricer


class Candidates(NamedTuple):
    """The partitions that fit the knapsacks, meet the demands and pass the test `admits`.

    With `positive`, every agent must get some value too.
    """

    instance: Instance
    knapsacks: Sequence[Knapsack]
    demands: Sequence[Fraction]
    positive: bool
    admits: Callable[[Allocation], bool] | None = None

    def listed(self, budget: Budget, max_nodes: int = MAX_NODES) -> ListPricer | None:
        """Return a pricer of the list of all these partitions, or None past a limit."""
        search = PartitionSearch(self.instance, budget, max_nodes, self.knapsacks)
        meeting = (found for found, _ in search.meeting(self._whole_demands(search)))
        try:
            listed = list(islice(filter(self.admits, meeting), MAX_LISTED + 1))
        except LimitReached:
            return None
        return ListPricer(listed, nodes=search.nodes) if len(listed) <= MAX_LISTED else None

    def named(self, budget: Budget, batch: int = _BATCH) -> NamedPricer:
        """Return a pricer that searches these partitions, for an objective that is a sum."""
        search = PartitionSearch(self.instance, budget, knapsacks=self.knapsacks)
        return NamedPricer(search, self._whole_demands(search), self.admits, batch)

    def most_efficient(self, budget: Budget) -> list[Allocation]:
        """Return those of greatest total value that a short search finds, best first."""
        search = PartitionSearch(self.instance, budget, SIDE_SEARCH_NODES, self.knapsacks)
        kept: list[tuple[int, Allocation]] = []
        demands = self._whole_demands(search)
        goal = [sum(demands)]
        hopeless = search.short_of([1] * len(demands), goal)
        with suppress(LimitReached):
            for allocation, worth in search.meeting(demands, hopeless):
                if self.admits and not self.admits(allocation):
                    continue
                if len(kept) < _SAMPLE:
                    heappush(kept, (sum(worth), allocation))
                else:
                    heappushpop(kept, (sum(worth), allocation))
                if len(kept) == _SAMPLE:
                    goal[0] = kept[0][0] + 1
        return [allocation for _, allocation in sorted(kept, reverse=True)]

    def _whole_demands(self, search: PartitionSearch) -> list[int]:
        """Return the demands in the search's units, raised to 1 if values must be positive."""
        whole = search.at_least(self.demands)
        return [max(demand, 1) for demand in whole] if self.positive else whole
