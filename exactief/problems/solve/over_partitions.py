"""`solve` over all partitions of the items, by listing the proportional ones."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from ...engine.bounds import Bounds
from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import add_up
from ...model.envy import worst_envy
from ...spaces.best import best_partition
from ...spaces.partition_search import MAX_NODES, PartitionSearch
from ...spaces.partitions import MAX_LISTED, SIDE_SEARCH_NODES, Partitions
from .bounds import SolveBounds
from .reasons import explain_conflict


def solve_over_partitions(bounds: SolveBounds, run: Run) -> None:
    """Work on `bounds` until they are settled, or raise `LimitReached` if the list is too long."""
    question, budget = bounds.question, run.budget
    instance, n, positive = question.instance, question.n, question.objective.positive
    mean = add_up(map(max, zip(*instance.values))) / n
    best, utilities = None, (mean,) * n
    with suppress(LimitReached):
        search = PartitionSearch(instance, budget.share(Fraction(1, 4)), SIDE_SEARCH_NODES)
        found = best_partition(search, question.objective.welfare)
        if all(instance.utilities(found.allocation)) or not positive:
            best, utilities = found, instance.utilities(found.allocation)

    def measure(values: set[Fraction]) -> None:
        """Teach the welfare these values too, and offer the bounds that ignore envy again."""
        bounds.measure({mean, *utilities, *values})
        bounds.offer_bound(bounds.welfare.of([mean] * n), "total")
        if best is not None:
            bounds.offer_bound(bounds.welfare.of(utilities), best)

    measure(set())
    bounds.unconstrained = best
    if best and worst_envy(instance, as_lottery(certain(best.allocation))) <= question.epsilon:
        bounds.offer_point(certain(best.allocation))
        return
    pricer, complete = Partitions(instance).pricer(question.demands(), positive, budget)
    measure({Fraction(bounds.envy.worth[agent][bundle]) for agent, bundle in pricer.holding})
    # Over part of the candidates a lottery is still a lottery, but no bound holds.
    trial = bounds if complete else Bounds(bounds.formulation, budget.silent(), bounds.gap)
    try:
        optimise(
            Master(bounds.formulation, run, map(Column, pricer.allocations[:1])), pricer, trial
        )
    finally:
        bounds.offer_point(trial.point)
    if bounds.refutation:
        bounds.reason = explain_conflict(bounds, pricer, None, budget)
    elif not bounds.settled:
        raise LimitReached(
            f"the proportional partitions are too many to list (the limits are {MAX_LISTED:,} "
            f"partitions and {MAX_NODES:,} steps), so only the most efficient found were tried"
        )
