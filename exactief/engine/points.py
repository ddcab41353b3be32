"""Solutions of the linear program. With payments, one may pay out at probability zero."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ..exact.rational import ZERO, Rational
from ..model.instance import Allocation
from ..model.lottery import Lottery, Money, Outcome, Point
from .formulation import Column


def combine(terms: Iterable[tuple[Rational, Column]]) -> Point:
    """Return the point that is the sum of the columns, each times its factor."""
    point: dict[Allocation, tuple[Fraction, Money]] = {}
    for factor, (allocation, payments, weight) in terms:
        x, t = point.get(allocation) or (ZERO, (ZERO,) * len(payments))
        paid = tuple(a + factor * p if p else a for a, p in zip(t, payments))
        point[allocation] = x + factor * weight, paid
    return {allocation: (x, t) for allocation, (x, t) in point.items() if x or any(t)}


def mix(parts: Iterable[tuple[Rational, Point]]) -> Point:
    """Return the sum of the points, each times its share."""
    return combine((share, Column(a, t, x)) for share, part in parts for a, (x, t) in part.items())


def undrawn(*points: Point) -> list[Allocation]:
    """Return the allocations that pay out in some of the points, and have a probability in none."""
    drawn = {allocation for point in points for allocation, (x, _) in point.items() if x}
    return sorted({allocation for point in points for allocation in point} - drawn)


def certain(allocation: Allocation, payments: Money = ()) -> Point:
    """Return the point that draws this allocation, with these payments, with probability 1."""
    return {allocation: (Fraction(1), payments)}


def as_lottery(point: Point) -> Lottery:
    """Return the point as a lottery with the likeliest outcome first."""
    ordered = sorted(point.items(), key=lambda entry: (-entry[1][0], entry[0]))
    return tuple(Outcome(x, a, tuple(paid / x for paid in t) or None) for a, (x, t) in ordered)
