"""Making a pair fit to be read: moderate payments, few outcomes, round probabilities."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...exact.rational import Rational
from ...model.instance import Matching
from .market import Market
from .master import Master, Work
from .points import Point, largest_payment, mix, score
from .rounding import round_sizes, roundest_between

_MAX_OUTCOMES = 80  # nobody reads more, and each costs a program
_MAX_PLACES = 9


def approach(market: Market, limit: Point, pair: Point, target: Fraction) -> Point:
    """The score is concave, so a mix with little enough of `pair` reaches the target."""
    best, start = score(market, limit), score(market, pair)
    if start >= target:
        return pair
    part = (best - target) / (best - start)
    part = roundest_between(part * Fraction(9, 10), part)
    return mix([(1 - part, limit), (part, pair)])


def polish(
    market: Market, pair: Point, target: Fraction, keep: Sequence[Matching], work: Work
) -> Iterator[Point]:
    """Ever plainer pairs that still reach `target`, and still draw the matchings in `keep`."""
    if len(pair) > _MAX_OUTCOMES:
        return

    def attempt(market: Market, matchings: Sequence[Matching], cap: Rational) -> Point | None:
        master = Master(market, work, cover=keep, target=target if keep else None, cap=cap)
        master.add_matchings(matchings)
        value, point, *_ = master.solve()
        return point if value is not None and (value > 0 if keep else value >= target) else None

    support = sorted(pair)
    caps = round_sizes(market.ordinary_payment, largest_payment(pair))
    low, high = 0, len(caps) - 1
    while low < high:
        middle = (low + high) // 2
        if found := attempt(market, support, caps[middle]):
            high, pair = middle, found
            yield pair
        else:
            low = middle + 1
    cap = caps[high]
    if market.rent is not None and not market.fixed_total and not keep:
        level = market.changed(balanced=True)
        if found := attempt(level, support, cap):
            market, pair = level, found
            yield pair
    for matching in sorted(pair, key=pair.__getitem__):
        if matching in pair and matching not in keep and len(pair) > 1:
            rest = [b for b in pair if b != matching]
            if found := attempt(market, rest, cap):
                pair = found
                yield pair


def round_probabilities(market: Market, pair: Point, target: Fraction, work: Work) -> Point | None:
    """The same outcomes with decimal probabilities, if payments of about that size still do."""
    if len(pair) > _MAX_OUTCOMES:
        return None
    cap = round_sizes(market.ordinary_payment, largest_payment(pair))[-1]
    likeliest = max(pair, key=pair.__getitem__)
    for places in range(1, _MAX_PLACES + 1):
        chances = {b: round(x, places) for b, (x, _) in pair.items()}
        chances[likeliest] += 1 - sum(chances.values())
        if min(chances.values()) <= 0:
            continue
        master = Master(market, work, cap=cap)
        master.add_blend("lottery", [(x, (b, 1, market.vertices[0])) for b, x in chances.items()])
        master.add((b, 0, ray) for b in chances for ray in market.rays)
        solved = master.solve()
        if solved.value is not None and solved.value >= target:
            return solved.point
    return None
