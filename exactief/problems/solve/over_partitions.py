"""`solve` over all partitions of the items, by listing the proportional ones."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from heapq import heappush, heappushpop
from itertools import islice

from ...budget import Budget
from ...errors import LimitReached
from ...model.envy import worst_envy
from ...model.instance import Allocation
from ...model.lottery import Outcome
from ...model.welfare import Welfare
from ..partitions import MAX_NODES, Partitions
from .candidates import Listed
from .generation import generate
from .master import Master
from .question import Question
from .reasons import explain_conflict
from .standing import Standing
from .unconstrained import best_partition

MAX_LISTED = 300_000
_SIDE_SEARCH = 300_000  # nodes, for what is not the question itself
_SAMPLE = 2_000


def solve_over_partitions(standing: Standing, budget: Budget) -> None:
    question = standing.question
    instance, n = question.instance, question.n
    mean = sum(map(max, zip(*instance.values)), Fraction(0)) / n
    values = {mean}
    search = Partitions(instance, budget.share(Fraction(1, 4)), _SIDE_SEARCH)
    best = None
    with suppress(LimitReached):
        best = best_partition(search, question.welfare)
        values.update(instance.utilities(best.allocation))
        if question.positive and 0 in values:
            best = None

    def measure_with(values: set[Fraction]) -> None:
        welfare = standing.welfare = Welfare(question.welfare, n, values)
        standing.upper = welfare.of([mean] * n), {"by": "total"}, 0
        if best is not None:
            ceiling = welfare.of(instance.utilities(best.allocation))
            standing.offer_bound(ceiling, {"by": "ceiling", "best": best.encode()}, search.nodes)

    measure_with(values)
    if best is not None:
        standing.unconstrained, standing.nodes = best, search.nodes
        certain = (Outcome(Fraction(1), best.allocation),)
        if worst_envy(instance, certain) <= question.epsilon:
            standing.offer_lottery(certain)
            return

    candidates, complete = _list(question, budget)
    measure_with(values | candidates.values())
    # Over part of the candidates a lottery is still a lottery, but no bound holds.
    trial = standing if complete else standing.aside()
    master = Master(question, standing.welfare)
    try:
        master.add(candidates.allocations[:1], budget)
        generate(trial, master, candidates, budget)
    finally:
        if trial.best:
            standing.offer_lottery(trial.best[1])
    if standing.refuted:
        standing.reason = explain_conflict(standing, candidates, budget)
    elif not standing.settled:
        raise LimitReached(
            f"the proportional partitions are too many to list (the limits are {MAX_LISTED:,} "
            f"partitions and {MAX_NODES:,} steps), so only the most efficient found were tried"
        )


def _list(question: Question, budget: Budget) -> tuple[Listed, bool]:
    """All candidates if they are within the limits, and otherwise a sample of good ones."""
    search = Partitions(question.instance, budget.share(Fraction(2, 5)))
    demands = [max(d, int(question.positive)) for d in search.at_least(question.demands())]
    with suppress(LimitReached):
        listed = [allocation for allocation, _ in islice(search.meeting(demands), MAX_LISTED + 1)]
        if len(listed) <= MAX_LISTED:
            return Listed(question, listed, search.nodes), True
    search = Partitions(question.instance, budget.share(Fraction(2, 5)), _SIDE_SEARCH)
    kept: list[tuple[int, Allocation]] = []
    goal = [0]
    with suppress(LimitReached):
        for allocation, worth in search.meeting(demands, search.short_of([1] * question.n, goal)):
            (heappush if len(kept) < _SAMPLE else heappushpop)(kept, (sum(worth), allocation))
            if len(kept) == _SAMPLE:
                goal[0] = kept[0][0] + 1
    return Listed(question, [allocation for _, allocation in sorted(kept)[::-1]], 0), False
