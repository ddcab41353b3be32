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
from ...model.proofs import Best
from ...model.welfare import UTILITARIAN
from ...spaces.best import best_partition
from ...spaces.partition_search import MAX_NODES, PartitionSearch
from ...spaces.partitions import MAX_LISTED, SIDE_SEARCH_NODES, Partitions
from ...spaces.space import Restriction
from .bounds import SolveBounds
from .reasons import explain_conflict

_MOST_FOR_SIDE_STEP = 100_000
"""The optimum without fairness lists all partitions, so it is sought only among this many."""


def solve_over_partitions(bounds: SolveBounds, space: Partitions, run: Run) -> None:
    """Work on `bounds` until they are settled, or raise `LimitReached` if the list is too long."""
    question, budget = bounds.question, run.budget
    instance, n, positive = question.instance, question.n, question.objective.positive
    entries = question.objective.entries(instance)
    mean = add_up(map(max, zip(*entries))) / n
    best = _best(bounds, space, run)
    totals = bounds.totals(best.allocation) if best else [mean] * n

    def measure(values: set[Fraction]) -> None:
        """Teach the welfare these values too, and offer the bounds that ignore envy again."""
        bounds.measure({mean, *totals, *values})
        if entries is instance.values:
            bounds.offer_bound(bounds.ceiling([mean] * n), "total")
        if best is not None:
            bounds.offer_bound(bounds.ceiling(totals), best)

    measure(set())
    if best is not None:
        bounds.offer_unconstrained(best)
        if bounds.unconstrained:
            bounds.offer_lottery(as_lottery(certain(best.allocation)))
            if bounds.point:
                return
    # Nash welfare would first have to learn the values of all the bundles, fair or not.
    if not bounds.welfare.nash and bounds.gap is not None and space.count() <= _MOST_FOR_SIDE_STEP:
        bounds.set_fairness_aside(run)
        if bounds.refutation:
            return
    pricer, complete = space.pricer(question.restriction(), question.demands(), positive, budget)
    measure({Fraction(bounds.envy.worth[agent][bundle]) for agent, bundle in pricer.holding})
    # Over part of the candidates a lottery is still a lottery, but no bound holds.
    trial = bounds if complete else Bounds(bounds.formulation, budget.silent(), bounds.gap)
    try:
        optimise(
            Master(bounds.formulation, run, map(Column, pricer.allocations[:1])), pricer, trial
        )
    finally:
        bounds.offer_point(trial.point)
    if bounds.refutation and bounds.gap is not None:
        bounds.reason = explain_conflict(bounds, pricer, None, budget)
    elif not bounds.settled:
        raise LimitReached(
            f"the proportional partitions are too many to list (the limits are {MAX_LISTED:,} "
            f"partitions and {MAX_NODES:,} steps), so only the most efficient found were tried"
        )


def _best(bounds: SolveBounds, space: Partitions, run: Run) -> Best | None:
    """Return the partition that is best for the objective's ceiling, whatever the rules.

    The result is None if the search is too long, or if log-Nash welfare is undefined there.
    """
    instance, objective = space.instance, bounds.question.objective
    if objective.ceiling_welfare == UTILITARIAN:
        return space.heaviest(objective.entries(instance), Restriction())
    with suppress(LimitReached):
        search = PartitionSearch(instance, run.budget.share(Fraction(1, 4)), SIDE_SEARCH_NODES)
        found = best_partition(search, objective.ceiling_welfare)
        if all(instance.utilities(found.allocation)) or not objective.positive:
            return found
    return None
