"""Finding round or simple numbers within an interval.

A round size is 1, 2 or 5 times a power of ten.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from .rational import Rational

_DIGITS_PER_BIT = Fraction(30103, 100000)  # This is just above log₁₀ 2.


def descending_sizes(start: Rational) -> Iterator[Fraction]:
    """Yield the endless sequence ..., 50, 20, 10, 5, 2, 1, 1/2, ... of round sizes.

    The sequence begins at some size that is at least `start`, which must be positive.
    """
    bits = start.numerator.bit_length() - start.denominator.bit_length()
    power = Fraction(10) ** (floor(bits * _DIGITS_PER_BIT) + 2)
    while True:
        yield from (power, power / 2, power / 5)
        power /= 10


def round_sizes(low: Rational, high: Rational) -> list[Fraction]:
    """Return the round sizes (1, 2 or 5 times a power of ten) that span `low` to `high`, ascending.

    The first is the least size ≥ `low`, and the last is the least size ≥ both bounds. If `low` is 0
    only the last size is returned, and if both bounds are 0 the list is [0].
    """
    high = max(low, high)
    if not high:
        return [Fraction(0)]
    sizes: list[Fraction] = []
    for size in descending_sizes(high):
        if size < (low or high):
            break
        sizes = [size] if size >= high else [size, *sizes]
    return sizes


def roundest_between(low: Rational, high: Rational) -> Fraction:
    """Return the roundest number from `low` to `high`.

    That number is the least multiple in the interval of the largest size (1, 2 or 5 times a power
    of ten) that has a multiple there.
    """
    if low == high:
        return Fraction(low)
    sizes = descending_sizes(max(-low, high))
    return next(number for size in sizes if (number := ceil(low / size) * size) <= high)


def simplest_between(low: Rational, high: Rational) -> Fraction:
    """Return a fraction from `low` to `high` with the least denominator.

    If the interval contains integers, the integer nearest its middle is returned.
    """
    whole = round(Fraction(low + high, 2))
    if low <= whole <= high:
        return Fraction(whole)
    # The answer's continued fraction starts with the terms that both ends share.
    terms = []
    while ceil(low) > high:
        terms.append(floor(low))
        low, high = 1 / Fraction(high - terms[-1]), 1 / Fraction(low - terms[-1])
    number = Fraction(ceil(low))
    for term in reversed(terms):
        number = term + 1 / number
    return number


def power_of_ten_within(size: Fraction) -> Fraction:
    """Return the largest power of ten, up to 1, that is at most `size`, or 1 if `size` is 0."""
    power = Fraction(1)
    while 0 < size < power:
        power /= 10
    return power
