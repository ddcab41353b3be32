"""Values, lists and counts as a message gives them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..exact.rational import format_decimal, format_rational
from ..model.names import quote

_MOST_EXACT_BITS = 330  # A fraction of this many bits has about 100 digits, and is rounded.
_LONGEST_TEXT = 40  # A message quotes at most this many characters of a value.


def describe(value: object) -> str:
    """Return the value as short text for a message, with control characters escaped."""
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        short = value.numerator.bit_length() + value.denominator.bit_length() < _MOST_EXACT_BITS
        return format_rational(value) if short else f"≈ {format_decimal(value)}"
    if isinstance(value, str):
        if len(value) > _LONGEST_TEXT:
            return quote(value[: _LONGEST_TEXT - len("...")] + "...")
        return quote(str(value))
    if isinstance(value, (list, tuple, dict, set, frozenset)):
        return f"a {type(value).__name__}"
    text = repr(value)
    return (
        text if len(text) <= _LONGEST_TEXT and text.isprintable() else f"a {type(value).__name__}"
    )


def listed(names: Sequence[str], most: int = 3) -> str:
    """Return the first `most` names, quoted and joined by commas, with "..." if there are more."""
    shown = ", ".join(map(describe, names[:most]))
    return f"{shown}, ..." if len(names) > most else shown


def joined(phrases: Iterable[str], word: str = "and") -> str:
    """Return one phrase or more as a list in words, such as "a, b and c"."""
    *rest, last = phrases
    return f"{', '.join(rest)} {word} {last}" if rest else last


def counted(number: int, noun: str) -> str:
    """Return the number and the noun, which is plural unless the number is 1: "1,200 items"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def ordinal(number: int) -> str:
    """Return the number as an ordinal, such as "1st", "12th" or "23rd"."""
    is_teen = number // 10 % 10 == 1
    ending = "th" if is_teen else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
