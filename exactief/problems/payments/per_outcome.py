"""C-payments, which may differ in every outcome."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from ...budget import Budget
from ...errors import LimitReached
from ..certificate import Json
from .cure import Cure, Cured
from .market import Market
from .master import Solved, Work
from .points import Point, ghosts, score
from .polish import Polish, approach
from .record import Record
from .relaxation import LISTED_UP_TO, WHOLE_UP_TO, Relaxation

_FOR_GENERATION = Fraction(3, 4)  # of the time; the rest turns its last point into a pair
_SPARE_UP_TO = 6  # agents, for a plainer pair to be looked for among all matchings
_LONGEST = 100  # outcomes, for it to be looked for among those


def solve_per_outcome(record: Record, gap: Fraction, work: Work) -> None:
    """Leaves the best pair and bound in `record`."""
    market = record.market
    plain = [record.envy_free]
    if market.n > _SPARE_UP_TO and market.rent is not None and market.rays:
        plain.append(_balanced_pair(record, gap, work.share(Fraction(1, 2))))
    cured = decide(record, gap, work)
    with suppress(LimitReached):  # the answer stands; it could only have been plainer
        _present(record, cured, plain, gap, work)


def _balanced_pair(record: Record, gap: Fraction, work: Work) -> Point | None:
    """Balanced rent that pays nobody is quicker to solve, easier to read, and often as good."""
    tame = Record(record.market.changed(balanced=True, allow_negative=False), Budget())
    try:
        with suppress(LimitReached):
            decide(tame, gap, work)
    finally:
        if tame.pair is not None:
            record.offer_pair(tame.pair)
    return tame.pair


def decide(record: Record, gap: Fraction, work: Work) -> Cured:
    """Bounds the score, and finds the pair that is then to be presented."""
    market = record.market
    listed = market.n <= LISTED_UP_TO
    quick = market.n <= WHOLE_UP_TO or not market.rays
    relaxation = Relaxation(record, work if quick else work.share(_FOR_GENERATION))
    try:
        solved = relaxation.solve(Fraction(0) if listed else gap / 2)
    except LimitReached:
        if relaxation.latest is not None and ghosts(relaxation.latest.point):
            _salvage(record, relaxation, relaxation.latest, gap, work)
        raise
    if record.settled or solved.value is None:
        return Cured(solved.value, [], record.pair)
    if not listed:
        return _salvage(record, relaxation, solved, gap, work)
    seeds = [share for share in relaxation.master.shares if share[0] in solved.point]
    if market.n > WHOLE_UP_TO:
        seeds = relaxation.master.shares
    cure = Cure(market, list(permutations(range(market.n))), seeds, work)
    try:
        cured = cure.solve(solved, record.pair, record.achieved)
    finally:
        if cure.known is not None and cure.known.value is not None:
            record.offer_bound(cure.known.value, _rounds(market, cure.known))
    if cured.value is None or cured.pair is None:
        record.refute(_rounds(market, cured))
    elif cured.limit is None:
        record.offer_pair(cured.pair)
    else:
        target = _target(market, cured.value, gap)
        record.offer_pair(approach(market, cured.limit, cured.pair, target))
        record.leave_unattained(cured.limit, cured.pair, _rounds(market, cured))
    return cured


def _salvage(
    record: Record, relaxation: Relaxation, solved: Solved, gap: Fraction, work: Work
) -> Cured:
    """The cure on the matchings that were generated. It gives a pair, and proves no bound."""
    market, shares = record.market, relaxation.master.shares
    cure = Cure(market, sorted({matching for matching, _, _ in shares}), shares, work)
    cured = Cured(None, [])
    if not record.within(gap):
        cured = cure.solve(solved, record.pair, record.achieved, attain=False)
    if cured.pair is not None and cured.value is not None:
        target, pair = _target(market, cured.value, gap / 2), cured.pair
        record.offer_pair(approach(market, cured.limit, pair, target) if cured.limit else pair)
    if relaxation.complete and not record.settled and solved.value is not None:
        best, _ = cure.attain(solved)
        if best is not None:
            record.offer_pair(best)
    return cured


def _present(
    record: Record, cured: Cured, plain: list[Point | None], gap: Fraction, work: Work
) -> None:
    """`plain` are pairs to prefer, in that order, if they are good enough."""
    market, target, bound = record.market, record.achieved, record.bound
    if target is None or bound is None:
        return
    if record.status == "unattained" and cured.limit and cured.pair:
        if market.epsilon:
            gap = _guaranteed_gap(market, bound, gap or market.default_gap, work)
        target = _target(market, bound, gap)
        record.offer_pair(approach(market, cured.limit, cured.pair, target))
    for pair in reversed(plain):
        if pair is not None and score(market, pair) >= target:
            record.pair = pair
    if record.pair is None or len(record.pair) == 1 or not record.settled:
        return
    spare = list(permutations(range(market.n))) if market.n <= _SPARE_UP_TO else []
    if spare or len(record.pair) <= _LONGEST:
        for plainer in Polish(market, target, work).improve(record.pair, spare):
            record.pair = plainer


def _guaranteed_gap(market: Market, value: Fraction, gap: Fraction, work: Work) -> Fraction:
    """Narrow enough for the pair to keep the promise of Theorem 6.9 or 6.12."""
    if market.rent is not None:
        return min(gap, Fraction(market.epsilon))
    exact = Record(market.changed(epsilon=0), Budget())
    saving = value - score(market, Relaxation(exact, work).solve(Fraction(0)).point)
    return min(gap, saving) if saving > 0 else gap


def _target(market: Market, value: Fraction, gap: Fraction) -> Fraction:
    """No pair is within a gap of 0 of what is not attained."""
    return value - (gap or market.default_gap)


def _rounds(market: Market, cured: Cured) -> Json:
    return {"rounds": [step.encode(market) for step in cured.rounds]}
