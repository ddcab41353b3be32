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

WHOLE_UP_TO = 720
"""With at most this many assignments, every column is written down at once."""
LISTED_UP_TO = 40_320
"""At most this many assignments are listed. The number is 8!, and the checker's limit too."""
MAX_GENERATED = 14
"""With more agents than this, the answer is only the envy-free split and a simple bound."""

_GENERATION_SHARE = Fraction(3, 4)
"""Column generation gets this share of the time; the rest turns its point into a paid lottery."""
_BALANCED_SHARE = Fraction(1, 2)
"""The first attempt, with balanced rent that pays nobody, gets this share of the time."""
_MAX_POLISHED = 100
"""A paid lottery of a large market is polished only if it has at most this many outcomes."""


def solve_per_outcome(bounds: PaymentBounds, gap: Fraction, run: Run) -> None:
    """Tighten `bounds` for C-payments without caps, and then make the best lottery plainer."""
    market, preferred = bounds.market, [bounds.envy_free]
    if market.count > WHOLE_UP_TO and market.rent is not None and market.payments.rays:
        # Balanced rent that pays nobody is quicker to solve, easier to read, and often as good.
        balanced = PaymentBounds(market.balanced(), run.budget.silent())
        try:
            with suppress(LimitReached):
                decide(balanced, gap, run.share(_BALANCED_SHARE))
        finally:
            bounds.offer_point(balanced.point)
        preferred.append(balanced.point)
    reduced = decide(bounds, gap, run)
    with suppress(LimitReached):  # The answer stands; it could only have been plainer.
        _make_plainer(bounds, reduced, preferred, gap, run)


def decide(bounds: PaymentBounds, gap: Fraction, run: Run) -> Reduced:
    """Offer `bounds` the best bound and paid lottery for C-payments, without polishing.

    Return the result of facial reduction, which is `Reduced(None)` if no reduction was needed.
    """
    market, listed = bounds.market, bounds.market.count <= LISTED_UP_TO
    quick = market.count <= WHOLE_UP_TO or not market.payments.rays
    master = Master(market.formulation, run if quick else run.share(_GENERATION_SHARE))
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
        known = reduction.known
        if known.value is not None:
            bounds.offer_bound(Real.of(known.value), Reduction(known.rounds))
    if reduced.value is None or reduced.paid_lottery is None:
        bounds.refutation = Reduction(reduced.rounds)
    elif reduced.limit is None:
        bounds.offer_point(reduced.paid_lottery)
    else:
        bounds.offer_point(approach(market, reduced.limit, reduced.paid_lottery, gap))
        bounds.unattained = Reduction(reduced.rounds), reduced.limit, reduced.paid_lottery
    return reduced


def _solve_program(bounds: PaymentBounds, master: Master, gap: Fraction) -> Solution | None:
    """Solve the linear program until its value is within `gap` of the bound in `bounds`.

    Return the solution, or None if `bounds` was optimal already. A point that reaches the bound is
    stored as `bounds.relaxation`.
    """
    market, count = bounds.market, bounds.market.count
    solution = None

    def within_gap(found: Solution, priced: Priced) -> bool:
        value, bound = found.value, bounds.upper
        return bool(gap) and value is not None and bound is not None and bound - value <= gap

    if not bounds.optimal:
        if market.n > MAX_GENERATED and count > LISTED_UP_TO:
            raise LimitReached(
                f"lotteries with payments are looked for up to {MAX_GENERATED} agents"
            )
        listed = market.allocations if count <= LISTED_UP_TO else []
        first = filter(market.allows, [bounds.efficient, *(bounds.envy_free or ())])
        master.add(market.columns(listed if count <= WHOLE_UP_TO else first))
        searched = count > LISTED_UP_TO or (count > WHOLE_UP_TO and master.run.guide)
        space = (
            AssignmentPricer(market.allowed, BATCH, listed=listed, packing=market.packing)
            if searched
            else ListPricer(listed, BATCH)
        )
        bounds.gap = gap
        solution = optimise(master, space, bounds, within_gap)
    point = solution.point if solution else bounds.point
    if point and bounds.bound and market.score(point) == bounds.upper:
        proof = bounds.bound[1]
        bounds.relaxation = (point, proof) if isinstance(proof, Dual) else None
    return solution


def _salvage(
    bounds: PaymentBounds, master: Master, solution: Solution, gap: Fraction, run: Run
) -> Reduced:
    """Offer `bounds` a paid lottery made from `solution`, using only the generated outcomes.

    Return the result of facial reduction on the generated outcomes, which proves no bound.
    """
    market, reduced = bounds.market, Reduced(None)
    space = ListPricer(
        sorted({key.allocation for key in master.columns if isinstance(key, Column)}), BATCH
    )
    reduction = FacialReduction(market, master.columns, run)
    if not bounds.within(gap):
        reduced = reduction.solve(space, solution, bounds.point, attain=False)
    if reduced.paid_lottery is not None:
        limit, paid_lottery = reduced.limit, reduced.paid_lottery
        bounds.offer_point(
            approach(market, limit, paid_lottery, gap / 2) if limit else paid_lottery
        )
    if solution.complete and solution.point and not bounds.optimal:
        bounds.offer_point(reduction.attain(space, solution)[0])
    return reduced


def _make_plainer(
    bounds: PaymentBounds, reduced: Reduced, preferred: list[Point | None], gap: Fraction, run: Run
) -> None:
    """Replace the best paid lottery in `bounds` by a plainer lottery that is good enough.

    The score may drop only if the optimum is unattained, and then stays within `gap` of the bound.
    Polishing starts from the first lottery of `preferred` that is good enough.
    """
    market, target, bound = bounds.market, bounds.lower, bounds.upper
    if target is None or bound is None:
        return
    if bounds.unattained and reduced.limit and reduced.paid_lottery:
        gap = gap or market.default_gap
        if market.question.epsilon:
            gap = _guaranteed_gap(market, bound, gap, run)
        bounds.offer_point(approach(market, reduced.limit, reduced.paid_lottery, gap))
        target = bound - gap
    for paid_lottery in reversed(preferred):
        if paid_lottery is not None and market.score(paid_lottery) >= target:
            bounds.keep(paid_lottery)
    paid_lottery = bounds.point
    if paid_lottery is None or len(paid_lottery) == 1 or bounds.status == "bounded":
        return
    spare = market.allocations if market.count <= WHOLE_UP_TO else []
    if spare or len(paid_lottery) <= _MAX_POLISHED:
        for plainer in Polish(market, target, run).improve(paid_lottery, spare):
            bounds.keep(plainer)


def _guaranteed_gap(market: Market, value: Fraction, gap: Fraction, run: Run) -> Fraction:
    """Return `gap`, narrowed so that a lottery within it of `value` meets Theorem 6.9 or 6.12."""
    if market.rent is not None:
        return min(gap, market.question.epsilon)
    exact = PaymentBounds(Market(market.question.tolerating(Fraction(0))), run.budget.silent())
    _solve_program(exact, Master(exact.formulation, run), Fraction(0))
    saving = value - (exact.upper or 0)
    return min(gap, saving) if saving > 0 else gap
