"""Solutions of the linear program, which may pay out in a matching of probability zero."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from ...exact.rational import Rational, format_rational
from ...model.instance import Matching, as_allocation
from ...model.lottery import Lottery, Outcome
from ..certificate import encode_numbers
from .market import Market, Money

Point = dict[Matching, tuple[Fraction, Money]]
"""Each matching's probability x, and x times its payments. Without ghosts it is a pair."""


def combine(terms: Iterable[tuple[Rational, tuple[Matching, Rational, Money]]]) -> Point:
    point: Point = {}
    for factor, (matching, weight, money) in terms:
        x, t = point.get(matching) or (Fraction(0), (0,) * len(money))
        point[matching] = x + factor * weight, tuple(a + factor * p for a, p in zip(t, money))
    return {b: (x, t) for b, (x, t) in point.items() if x or any(t)}


def mix(parts: Iterable[tuple[Rational, Point]]) -> Point:
    return combine((factor, (b, x, t)) for factor, point in parts for b, (x, t) in point.items())


def ghosts(*points: Point) -> list[Matching]:
    """The matchings in which some of the points pay out, and to which none gives a probability."""
    drawn = {b for point in points for b, (x, _) in point.items() if x}
    return sorted({b for point in points for b in point} - drawn)


def score(market: Market, point: Point) -> Fraction:
    gains = [market.gains(b, x, t) for b, (x, t) in point.items()]
    return Fraction(min(map(sum, zip(*gains))))


def largest_payment(pair: Point) -> Fraction:
    return max(max(max(t), -min(t)) / x for x, t in pair.values())


def as_lottery(pair: Point) -> Lottery:
    """The likeliest outcome comes first."""
    ordered = sorted(pair.items(), key=lambda entry: (-entry[1][0], entry[0]))
    return tuple(Outcome(x, as_allocation(b), tuple(a / x for a in t)) for b, (x, t) in ordered)


def encode_point(point: Point) -> list[list[Any]]:
    return [[list(b), format_rational(x), encode_numbers(t)] for b, (x, t) in sorted(point.items())]
