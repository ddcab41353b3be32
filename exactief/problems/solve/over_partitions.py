"""`solve` over all partitions of the items, by listing the proportional ones."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import add_up
from ...model.envy import worst_envy
from ...model.instance import Allocation
from ...spaces.best import best_partition
from ...spaces.listed import ListPricer
from ...spaces.partition_search import MAX_NODES, PartitionSearch
from .question import Question, SolveBounds
from .reasons import explain_conflict

MAX_LISTED = 300_000
_SIDE_SEARCH = 300_000  # nodes, for what is not the question itself
_SAMPLE = 2_000


def solve_over_partitions(bounds: SolveBounds, run: Run) -> None:
    question, budget = bounds.question, run.budget
    instance, n = question.instance, question.n
    mean = add_up(map(max, zip(*instance.values))) / n
    best, utilities = None, (mean,) * n
    with suppress(LimitReached):
        search = PartitionSearch(instance, budget.share(Fraction(1, 4)), _SIDE_SEARCH)
        found = best_partition(search, question.welfare)
        if all(instance.utilities(found.allocation)) or not question.positive:
            best, utilities = found, instance.utilities(found.allocation)

    def measure(values: set[Fraction]) -> None:
        bounds.measure({mean, *utilities, *values})
        bounds.offer_bound(bounds.welfare.of([mean] * n), "total")
        if best is not None:
            bounds.offer_bound(bounds.welfare.of(utilities), best)

    measure(set())
    bounds.unconstrained = best
    if best and worst_envy(instance, as_lottery(certain(best.allocation))) <= question.epsilon:
        bounds.offer_point(certain(best.allocation))
        return
    space, complete = _list(question, budget)
    measure({Fraction(bounds.envy.worth[agent][bundle]) for agent, bundle in space.holding})
    # Over part of the candidates a lottery is still a lottery, but no bound holds.
    trial = bounds if complete else Bounds(bounds.formulation, budget.silent(), question.gap)
    try:
        optimise(Master(bounds.formulation, run, map(Column, space.allocations[:1])), space, trial)
    finally:
        bounds.offer_point(trial.point)
    if bounds.refutation:
        bounds.reason = explain_conflict(bounds, space, None, budget)
    elif not bounds.settled:
        raise LimitReached(
            f"the proportional partitions are too many to list (the limits are {MAX_LISTED:,} "
            f"partitions and {MAX_NODES:,} steps), so only the most efficient found were tried"
        )


def _list(question: Question, budget: Budget) -> tuple[ListPricer, bool]:
    """All candidates if they are within the limits, and otherwise a sample of good ones."""
    search = PartitionSearch(question.instance, budget.share(Fraction(2, 5)))
    demands = [max(d, int(question.positive)) for d in search.at_least(question.demands())]
    with suppress(LimitReached):
        listed = [allocation for allocation, _ in islice(search.meeting(demands), MAX_LISTED + 1)]
        if len(listed) <= MAX_LISTED:
            return ListPricer(listed, nodes=search.nodes), True
    search = PartitionSearch(question.instance, budget.share(Fraction(2, 5)), _SIDE_SEARCH)
    kept: list[tuple[int, Allocation]] = []
    goal = [0]
    with suppress(LimitReached):
        for allocation, worth in search.meeting(demands, search.short_of([1] * question.n, goal)):
            (heappush if len(kept) < _SAMPLE else heappushpop)(kept, (sum(worth), allocation))
            if len(kept) == _SAMPLE:
                goal[0] = kept[0][0] + 1
    return ListPricer([allocation for _, allocation in sorted(kept)[::-1]]), False
