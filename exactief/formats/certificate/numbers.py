"""Rationals as a certificate holds them: as text, so that no float is ever made."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache

from ...exact.expression import parse_fraction
from ...exact.rational import Rational, format_rational


def write_optional(number: Rational | None) -> str | None:
    """Return the number as text, or None for None."""
    return None if number is None else format_rational(number)


def write_numbers(numbers: Iterable[Rational]) -> list[str]:
    """Return each of the numbers as text."""
    return [format_rational(number) for number in numbers]


def write_table(rows: Iterable[Iterable[Fraction]]) -> list[list[str]]:
    """Return a table of numbers as text. Each distinct number is written once, to save time."""

    @cache
    def write(ratio: tuple[int, int]) -> str:
        """Return the number with this numerator and denominator as text."""
        return format_rational(Fraction(*ratio))

    return [list(map(write, map(Fraction.as_integer_ratio, row))) for row in rows]


def read_optional(text: str | None) -> Fraction | None:
    """Return the fraction that the text states, or None for None."""
    return None if text is None else parse_fraction(text)


def read_numbers(texts: Iterable[str]) -> tuple[Fraction, ...]:
    """Return the fraction that each of the texts states."""
    return tuple(map(parse_fraction, texts))


def read_table(rows: Iterable[Iterable[str]]) -> list[tuple[Fraction, ...]]:
    """Return the fractions of a table of texts. Each distinct text is read once, to save time."""
    read = cache(parse_fraction)
    return [tuple(map(read, row)) for row in rows]
