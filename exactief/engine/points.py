"""Solutions of the linear program. With payments, one may pay out at probability zero."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ..exact.rational import ZERO, Rational
from ..model.instance import Allocation
from ..model.lottery import Lottery, Money, Outcome, Point
from .formulation import Column


def combine(terms: Iterable[tuple[Rational, Column]]) -> Point:
    point: dict[Allocation, tuple[Fraction, Money]] = {}
    for factor, (allocation, payments, weight) in terms:
        x, t = point.get(allocation) or (ZERO, (ZERO,) * len(payments))
        paid = tuple(a + factor * p if p else a for a, p in zip(t, payments))
        point[allocation] = x + factor * weight, paid
    return {allocation: (x, t) for allocation, (x, t) in point.items() if x or any(t)}


def mix(parts: Iterable[tuple[Rational, Point]]) -> Point:
    return combine((share, Column(a, t, x)) for share, part in parts for a, (x, t) in part.items())


def undrawn(*points: Point) -> list[Allocation]:
    """Those in which some of the points pay out, and to which none gives a probability."""
    drawn = {allocation for point in points for allocation, (x, _) in point.items() if x}
    return sorted({allocation for point in points for allocation in point} - drawn)


def certain(allocation: Allocation, payments: Money = ()) -> Point:
    return {allocation: (Fraction(1), payments)}


def as_lottery(point: Point) -> Lottery:
    """The likeliest outcome comes first."""
    ordered = sorted(point.items(), key=lambda entry: (-entry[1][0], entry[0]))
    return tuple(Outcome(x, a, tuple(paid / x for paid in t) or None) for a, (x, t) in ordered)
