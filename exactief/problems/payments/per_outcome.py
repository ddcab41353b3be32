"""C-payments, which may differ in every outcome."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.points import undrawn
from ...engine.pricing import Priced
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.reals import Real
from ...model.lottery import Point
from ...model.proofs import Dual, Reduction
from ...spaces.listed import ListPricer
from ...spaces.searched import AssignmentPricer
from .bounds import PaymentBounds
from .market import BATCH, Market
from .polish import Polish
from .reduction import FacialReduction, Reduced, approach

WHOLE_UP_TO = 720  # assignments, for writing down every column at once
LISTED_UP_TO = 40_320  # for going through them all; it is 8!, and the checker's limit too
MAX_GENERATED = 14  # agents; with more there is only the envy-free split, and a simple bound

_FOR_GENERATION = Fraction(3, 4)  # of the time; the rest turns its last point into a pair
_LONGEST = 100  # outcomes, for a plainer pair to be looked for among them


def solve_per_outcome(bounds: PaymentBounds, gap: Fraction, run: Run) -> None:
    market, plain = bounds.market, [bounds.envy_free]
    if market.count > WHOLE_UP_TO and market.rent is not None and market.payments.rays:
        # Balanced rent that pays nobody is quicker to solve, easier to read, and often as good.
        balanced = PaymentBounds(market.balanced(), run.budget.silent())
        try:
            with suppress(LimitReached):
                decide(balanced, gap, run.share(Fraction(1, 2)))
        finally:
            bounds.offer_point(balanced.point)
        plain.append(balanced.point)
    reduced = decide(bounds, gap, run)
    with suppress(LimitReached):  # the answer stands; it could only have been plainer
        _present(bounds, reduced, plain, gap, run)


def decide(bounds: PaymentBounds, gap: Fraction, run: Run) -> Reduced:
    """Bounds the score, and finds the pair that is then to be presented."""
    market, listed = bounds.market, bounds.market.count <= LISTED_UP_TO
    quick = market.count <= WHOLE_UP_TO or not market.payments.rays
    master = Master(market.formulation, run if quick else run.share(_FOR_GENERATION))
    try:
        solution = _solve_program(bounds, master, Fraction(0) if listed else gap / 2)
    except LimitReached:
        if master.latest is not None and undrawn(master.latest.point):
            _salvage(bounds, master, master.latest, gap, run)
        raise
    if solution is None or bounds.within(Fraction(0)):
        return Reduced(None)
    if not listed:
        return _salvage(bounds, master, solution, gap, run)
    seeds = [
        key for key in master.columns if market.count > WHOLE_UP_TO or key[0] in solution.point
    ]
    reduction = FacialReduction(market, seeds, run)
    try:
        reduced = reduction.solve(ListPricer(market.allocations, BATCH), solution, bounds.point)
    finally:
        if (value := reduction.known.value) is not None:
            bounds.offer_bound(Real.of(value), Reduction(reduction.known.rounds))
    if reduced.value is None or reduced.pair is None:
        bounds.refutation = Reduction(reduced.rounds)
    elif reduced.limit is None:
        bounds.offer_point(reduced.pair)
    else:
        bounds.offer_point(approach(market, reduced.limit, reduced.pair, gap))
        bounds.unattained = Reduction(reduced.rounds), reduced.limit, reduced.pair
    return reduced


def _solve_program(bounds: PaymentBounds, master: Master, gap: Fraction) -> Solution | None:
    """The linear program, until its value is within `gap` of the bound."""
    market, count = bounds.market, bounds.market.count
    solution = None

    def close(found: Solution, priced: Priced) -> bool:
        value, bound = found.value, bounds.upper
        return bool(gap) and value is not None and bound is not None and bound - value <= gap

    if not bounds.optimal:
        if market.n > MAX_GENERATED and count > LISTED_UP_TO:
            raise LimitReached(
                f"lotteries with payments are looked for up to {MAX_GENERATED} agents"
            )
        listed = market.allocations if count <= LISTED_UP_TO else []
        first = [bounds.efficient, *(bounds.envy_free or ())]
        master.add(market.columns(listed if count <= WHOLE_UP_TO else first))
        searched = not listed or (count > WHOLE_UP_TO and master.run.guide)
        space = (
            AssignmentPricer(market.graph, BATCH, listed=listed)
            if searched
            else ListPricer(listed, BATCH)
        )
        bounds.gap = gap
        solution = optimise(master, space, bounds, close)
    point = solution.point if solution else bounds.point
    if point and bounds.bound and market.score(point) == bounds.upper:
        bounds.relaxation = (point, dual) if isinstance(dual := bounds.bound[1], Dual) else None
    return solution


def _salvage(
    bounds: PaymentBounds, master: Master, solution: Solution, gap: Fraction, run: Run
) -> Reduced:
    """Facial reduction on the generated outcomes. It gives a pair, and proves no bound."""
    market, reduced = bounds.market, Reduced(None)
    space = ListPricer(
        sorted({key.allocation for key in master.columns if isinstance(key, Column)}), BATCH
    )
    reduction = FacialReduction(market, master.columns, run)
    if not bounds.within(gap):
        reduced = reduction.solve(space, solution, bounds.point, attain=False)
    if reduced.pair is not None:
        limit, pair = reduced.limit, reduced.pair
        bounds.offer_point(approach(market, limit, pair, gap / 2) if limit else pair)
    if solution.complete and solution.point and not bounds.optimal:
        bounds.offer_point(reduction.attain(space, solution)[0])
    return reduced


def _present(
    bounds: PaymentBounds, reduced: Reduced, plain: list[Point | None], gap: Fraction, run: Run
) -> None:
    """`plain` are pairs to prefer, in that order, if they are good enough."""
    market, target, bound = bounds.market, bounds.lower, bounds.upper
    if target is None or bound is None:
        return
    if bounds.unattained and reduced.limit and reduced.pair:
        gap = gap or market.default_gap
        gap = _guaranteed_gap(market, bound, gap, run) if market.question.epsilon else gap
        bounds.offer_point(approach(market, reduced.limit, reduced.pair, gap))
        target = bound - gap
    for pair in reversed(plain):
        if pair is not None and market.score(pair) >= target:
            bounds.keep(pair)
    if (pair := bounds.point) is None or len(pair) == 1 or bounds.status == "bounded":
        return
    spare = market.allocations if market.count <= WHOLE_UP_TO else []
    if spare or len(pair) <= _LONGEST:
        for plainer in Polish(market, target, run).improve(pair, spare):
            bounds.keep(plainer)


def _guaranteed_gap(market: Market, value: Fraction, gap: Fraction, run: Run) -> Fraction:
    """Narrow enough for the pair to keep the promise of Theorem 6.9 or 6.12."""
    if market.rent is not None:
        return min(gap, market.question.epsilon)
    exact = PaymentBounds(Market(market.question.tolerating(Fraction(0))), run.budget.silent())
    _solve_program(exact, Master(exact.formulation, run), Fraction(0))
    saving = value - (exact.upper or 0)
    return min(gap, saving) if saving > 0 else gap
