"""Rationals as a certificate holds them: as text, so that no float is ever made."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ...exact.expression import parse_fraction
from ...exact.rational import Rational, format_rational


def write_optional(number: Rational | None) -> str | None:
    """Return the number as text, or None for None."""
    return None if number is None else format_rational(number)


def write_numbers(numbers: Iterable[Rational]) -> list[str]:
    """Return each of the numbers as text."""
    return [format_rational(number) for number in numbers]


def read_optional(text: str | None) -> Fraction | None:
    """Return the fraction that the text states, or None for None."""
    return None if text is None else parse_fraction(text)


def read_numbers(texts: Iterable[str]) -> tuple[Fraction, ...]:
    """Return the fraction that each of the texts states."""
    return tuple(map(parse_fraction, texts))
