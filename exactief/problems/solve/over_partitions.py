"""`solve` over all partitions of the items, which are listed or searched by named bundles."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...engine.bounds import Bounds
from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.points import as_lottery, certain
from ...engine.pricing import Lagrangian, Pricer
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import add_up
from ...model.instance import Allocation
from ...model.proofs import Best, Dual
from ...model.welfare import UTILITARIAN
from ...spaces.assignments import Method
from ...spaces.best import best_partition
from ...spaces.envy_free import envy_free_partitions
from ...spaces.listed import ListPricer
from ...spaces.named import NamedPricer
from ...spaces.partition_search import MAX_NODES, PartitionSearch
from ...spaces.partitions import FEW_NODES, MAX_LISTED, SIDE_SEARCH_NODES, Candidates, Partitions
from ...spaces.space import Restriction
from ...spaces.trading import trade_to_envy_free
from .bounds import SolveBounds
from .reasons import explain_conflict

_MOST_FOR_SIDE_STEP = 100_000
"""Egalitarian welfare without fairness lists all partitions, so only if they are this many."""
_SEARCH_SHARE, _SIDE_SHARE = Fraction(2, 5), Fraction(1, 4)
"""Listing partitions gets the first share of the time left, and a side search the second."""
_MOST_LISTABLE, _NODES_BEFORE_LISTING = 10**8, 1_000_000
"""Up to the first number of partitions, `auto` lists them after the second number of nodes."""
_NODES_WITHOUT_TIME_LIMIT = 30_000_000
_MOST_COLUMNS = 20_000


def solve_over_partitions(bounds: SolveBounds, space: Partitions, method: Method, run: Run) -> None:
    """Work on `bounds` until they are settled, or raise `LimitReached` if a search is too long."""
    question = bounds.question
    ceilings = _Ceilings(bounds, _best(bounds, space, run))
    if ceilings.best is not None:
        bounds.offer_unconstrained(ceilings.best)
        if bounds.unconstrained:
            bounds.offer_lottery(as_lottery(certain(ceilings.best.allocation)))
            if bounds.point:
                return
    is_linear = question.objective.ceiling_welfare == UTILITARIAN
    # Nash welfare would first have to learn the values of all the bundles, fair or not.
    is_small = not bounds.welfare.nash and space.count() <= _MOST_FOR_SIDE_STEP
    if (is_linear or is_small) and bounds.gap is not None:
        bounds.set_fairness_aside(run)
        if bounds.refutation:
            return
    candidates = Candidates(
        instance=space.instance,
        knapsacks=question.restriction().knapsacks,
        demands=question.demands(),
        positive=question.objective.positive,
        admits=question.fairness.admission(space),
    )
    if is_linear and method != "enumerate" and space.can_be_searched:
        pricer = _list_or_search(ceilings, candidates, space, method, run)
    else:
        pricer = _list_or_sample(ceilings, candidates, run)
    if bounds.refutation and bounds.gap is not None:
        bounds.reason = explain_conflict(bounds, pricer, None, run.budget)


class _Ceilings:
    """The bounds that ignore envy. They are offered anew whenever Nash welfare learns values."""

    def __init__(self, bounds: SolveBounds, best: Best | None) -> None:
        self.bounds, self.best = bounds, best
        self.measure(set())

    def measure(self, values: set[Fraction]) -> None:
        """Teach the welfare these values too, and offer the bounds."""
        bounds, instance, n = self.bounds, self.bounds.question.instance, self.bounds.question.n
        entries = bounds.question.objective.entries(instance)
        mean = add_up(map(max, zip(*entries))) / n
        totals = bounds.totals(self.best.allocation) if self.best else [mean] * n
        if bounds.welfare.nash:
            bounds.measure({mean, *totals, *values})
        if entries is instance.values:
            bounds.offer_bound(bounds.ceiling([mean] * n), "total")
        if self.best is not None:
            bounds.offer_bound(bounds.ceiling(totals), self.best)


def _list_or_search(
    ceilings: _Ceilings, candidates: Candidates, space: Partitions, method: Method, run: Run
) -> Pricer:
    """Settle the bounds by a short list or by named bundles, and return the pricer that did."""
    bounds, budget = ceilings.bounds, run.budget
    if method == "auto" and (listed := candidates.listed(budget.share(_SIDE_SHARE), FEW_NODES)):
        _optimise_over(listed, ceilings, bounds, run)
        return listed
    start = _envy_free(bounds, run)
    for allocation in start:
        bounds.offer_point(certain(allocation))
    pricer = candidates.named(budget)
    master = Master(bounds.formulation, run, map(Column, start), small_duals=True)
    if not bounds.settled:
        _bound_without_multipliers(master, pricer, bounds)
    if method == "auto" and space.count() <= _MOST_LISTABLE:
        optimise(master, pricer, bounds, enough=lambda *_: pricer.nodes > _NODES_BEFORE_LISTING)
        if not bounds.settled and (listed := candidates.listed(budget.share(_SEARCH_SHARE))):
            optimise(master, listed, bounds)
            return listed

    def is_too_long(*_: object) -> bool:
        is_late = budget.left() is None and pricer.nodes > _NODES_WITHOUT_TIME_LIMIT
        return is_late or len(master.columns) > _MOST_COLUMNS

    optimise(master, pricer, bounds, enough=is_too_long)
    if not bounds.settled:
        raise LimitReached(
            f"the search of the partitions reached its limit of {_MOST_COLUMNS:,} partitions kept, "
            f"or of {_NODES_WITHOUT_TIME_LIMIT:,} steps without a time limit"
        )
    return pricer


def _bound_without_multipliers(master: Master, pricer: NamedPricer, bounds: SolveBounds) -> None:
    """Offer the best candidate's total as a bound, and give that candidate to the master."""
    formulation, question = master.formulation, bounds.question
    entries = question.objective.entries(question.instance)
    floor = bounds.lower if bounds.point else -add_up(abs(a) for row in entries for a in row) - 1
    evenly = {name: Fraction(1, len(formulation.least)) for name in formulation.least}
    lagrangian = Lagrangian(formulation, Dual.of(evenly, floor or 0, farkas=False))
    with suppress(LimitReached):
        priced = pricer.price(lagrangian, master.run.share(_SIDE_SHARE), most=1)
        if priced.columns or bounds.point:
            bounds.offer_dual(lagrangian.proved(priced))
        master.add(priced.columns)


def _list_or_sample(ceilings: _Ceilings, candidates: Candidates, run: Run) -> Pricer:
    """Settle the bounds by a list, and return its pricer. Without one, only try a sample."""
    bounds, budget = ceilings.bounds, run.budget
    if listed := candidates.listed(budget.share(_SEARCH_SHARE)):
        _optimise_over(listed, ceilings, bounds, run)
        return listed
    # Over part of the candidates a lottery is still a lottery, but no bound holds.
    positive, instance = candidates.positive, candidates.instance
    fair = [a for a in _envy_free(bounds, run) if not positive or all(instance.utilities(a))]
    sample = ListPricer([*fair, *candidates.most_efficient(budget.share(_SEARCH_SHARE))])
    _optimise_over(sample, ceilings, None, run)
    if not bounds.settled:
        raise LimitReached(
            f"the partitions that may be fair are too many to list (the limits are {MAX_LISTED:,} "
            f"partitions and {MAX_NODES:,} steps), so only the most efficient found were tried"
        )
    return sample


def _optimise_over(
    listed: ListPricer, ceilings: _Ceilings, proved: SolveBounds | None, run: Run
) -> None:
    """Offer the best fair lottery over the list. Its bound or refutation goes only to `proved`."""
    bounds = ceilings.bounds
    if bounds.welfare.nash:
        ceilings.measure({Fraction(bounds.envy.worth[i][bundle]) for i, bundle in listed.holding})
    trial: Bounds[Any] = proved or Bounds(bounds.formulation, run.budget.silent(), bounds.gap)
    try:
        master = Master(bounds.formulation, run, map(Column, listed.allocations[:1]))
        optimise(master, listed, trial)
    finally:
        bounds.offer_point(trial.point)


def _envy_free(bounds: SolveBounds, run: Run) -> list[Allocation]:
    """Return the best envy-free partition that meets all rules and a short search finds, if any.

    If the systematic search reaches its limit without one, a local search is tried.
    """
    question, found = bounds.question, []
    knapsacks = question.stated.in_every_outcome().knapsacks() if question.stated else ()

    def short_search() -> PartitionSearch:
        budget = run.budget.share(_SIDE_SHARE)
        return PartitionSearch(question.instance, budget, SIDE_SEARCH_NODES, knapsacks)

    entries = question.objective.entries(question.instance)
    with suppress(LimitReached):
        for each in envy_free_partitions(short_search(), entries):
            found = [each]
        return found
    with suppress(LimitReached):
        if not found and (traded := trade_to_envy_free(short_search())):
            found = [traded]
    return found


def _best(bounds: SolveBounds, space: Partitions, run: Run) -> Best | None:
    """Return the partition that is best for the objective's ceiling, whatever the rules.

    The result is None if the search is too long, or if log-Nash welfare is undefined there.
    """
    instance, objective = space.instance, bounds.question.objective
    if objective.ceiling_welfare == UTILITARIAN:
        return space.heaviest(objective.entries(instance), Restriction())
    with suppress(LimitReached):
        search = PartitionSearch(instance, run.budget.share(_SIDE_SHARE), SIDE_SEARCH_NODES)
        found = best_partition(search, objective.ceiling_welfare)
        if all(instance.utilities(found.allocation)) or not objective.positive:
            return found
    return None
