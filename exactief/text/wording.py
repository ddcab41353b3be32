"""Values, lists and counts as a message gives them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..exact.rational import format_decimal, format_rational
from ..model.names import quote


def describe(value: object) -> str:
    """A value for a message: short, and with control characters escaped."""
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        short = value.numerator.bit_length() + value.denominator.bit_length() < 330
        return format_rational(value) if short else f"≈ {format_decimal(value)}"
    if isinstance(value, str):
        return quote(str(value) if len(value) <= 40 else value[:37] + "...")
    if isinstance(value, (list, tuple, dict, set, frozenset)):
        return f"a {type(value).__name__}"
    text = repr(value)
    return text if len(text) <= 40 and text.isprintable() else f"a {type(value).__name__}"


def listed(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(map(describe, names[:most])) + ", ..." * (len(names) > most)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
