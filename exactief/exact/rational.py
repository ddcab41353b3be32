"""Rationals to and from text, at any length and without touching Python's digit limit."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import chain
from math import lcm

from ..errors import BadInput

Rational = Fraction | int
ZERO = Fraction(0)

MAX_DIGITS = 100_000
MAX_EXPONENT = 10_000

_MAX_QUOTED_LENGTH = 40
# A decimal whose power of ten is outside this range is written with an exponent.
_POSITIONAL_POWERS = range(-6, 15)

# Long integers are converted in chunks that stay below the least limit that
# `sys.set_int_max_str_digits` accepts.
_CHUNK_DIGITS = 600
_CHUNK_BITS = 1900
_NUMBER = re.compile(
    r"([+-]?)(?:([0-9]+)\s*/\s*([0-9]+)|(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?"
    r"(?:[eE]([+-]?[0-9]+))?)"
)


def parse_integer(digits: str) -> int:
    """Return the value of a string of decimal digits, however long the string is."""
    if len(digits) <= _CHUNK_DIGITS:
        return int(digits)
    half = len(digits) // 2
    shift: int = 10**half
    return parse_integer(digits[:-half]) * shift + parse_integer(digits[-half:])


def format_integer(number: int) -> str:
    """Return the integer in decimal digits, however long it is."""
    if number < 0:
        return "-" + format_integer(-number)
    if number.bit_length() <= _CHUNK_BITS:
        return str(number)
    half = number.bit_length() * 3 // 20  # A bit is about 3/10 of a decimal digit.
    high, low = divmod(number, 10**half)
    return format_integer(high) + format_integer(low).zfill(half)


def is_plain_number(text: str) -> bool:
    """Return whether the text has the form of a number that `parse_rational` reads."""
    return _NUMBER.fullmatch(text.strip()) is not None


def parse_rational(text: str) -> Fraction:
    """Return the exact value of text such as `7`, `-4/3`, `0.1` or `2.5e-3`,
    or raise `BadInput`.
    """
    shown = repr(
        text if len(text) <= _MAX_QUOTED_LENGTH else text[: _MAX_QUOTED_LENGTH - len("...")] + "..."
    )
    if len(text) > 2 * MAX_DIGITS + 2:
        raise BadInput(f"{shown} has more than {MAX_DIGITS:,} digits")
    match = _NUMBER.fullmatch(text.strip())
    if match is None:
        raise BadInput(f"{shown} is not a number")
    sign, top, bottom, whole, decimals, exponent = match.groups(default="")
    digits = top or whole + decimals
    if max(len(digits), len(bottom)) > MAX_DIGITS:
        raise BadInput(f"{shown} has more than {MAX_DIGITS:,} digits")
    power = parse_integer(exponent.lstrip("+-") or "0")
    if power > MAX_EXPONENT:
        raise BadInput(f"{shown} has an exponent beyond ±{MAX_EXPONENT:,}")
    power = (-power if exponent.startswith("-") else power) - len(decimals)
    numerator = parse_integer(digits) * 10 ** max(power, 0)
    denominator = parse_integer(bottom or "1") * 10 ** max(-power, 0)
    if denominator == 0:
        raise BadInput(f"{shown} divides by zero")
    return Fraction(-numerator if sign == "-" else numerator, denominator)


def format_rational(number: Rational) -> str:
    """Return the number as exact text, `7` or `-4/3`, which is the form that our JSON uses."""
    top = format_integer(number.numerator)
    return top if number.denominator == 1 else f"{top}/{format_integer(number.denominator)}"


def format_decimal(
    number: Rational, digits: int = 6, rounding: Callable[[Fraction], int] = round
) -> str:
    """Return the number as decimal text, rounded to `digits` significant digits.

    A whole part of up to 15 digits is written in full. Larger numbers, and numbers below a
    millionth, get an exponent. `rounding` is applied to the number's absolute value.
    """
    if number == 0:
        return "0"
    size = abs(Fraction(number))
    power = len(format_integer(size.numerator)) - len(format_integer(size.denominator))
    if size < Fraction(10) ** power:
        power -= 1
    sign = "-" if number < 0 else ""
    if power not in _POSITIONAL_POWERS:
        leading = format_decimal(size / Fraction(10) ** power, digits, rounding)
        return f"{sign}1e{power + 1}" if leading == "10" else f"{sign}{leading}e{power}"
    places = max(digits - 1 - power, 0)
    whole, rest = divmod(rounding(size * 10**places), 10**places)
    return f"{sign}{whole}.{str(rest).zfill(places)}".rstrip("0").rstrip(".")


def common_denominator(numbers: Iterable[Rational]) -> int:
    """Return the least common denominator of the numbers."""
    return lcm(*{number.denominator for number in numbers})


def scaled(number: Rational, denominator: int) -> int:
    """Return `number * denominator` as an int, where `denominator` is a multiple of the number's
    own.

    Unlike a product of fractions, this computes no gcd.
    """
    return number.numerator * (denominator // number.denominator)


def whole_table(rows: Sequence[Sequence[Rational]]) -> tuple[list[list[int]], int]:
    """Return the table times its least common denominator, and that denominator."""
    unit = common_denominator(chain(*rows))
    if unit == 1:
        return [[number.numerator for number in row] for row in rows], unit
    return [[scaled(number, unit) for number in row] for row in rows], unit


def add_up(numbers: Iterable[Rational]) -> Fraction:
    """Return the sum of the numbers, faster than `sum`, which reduces the fraction after every
    term.
    """
    terms = list(filter(None, numbers))
    scale = common_denominator(terms)
    return Fraction(sum(scaled(term, scale) for term in terms), scale)


def plain(number: Rational) -> Rational:
    """Return the number as an `int` if it is whole, since ints are far quicker,
    and else unchanged.
    """
    return number.numerator if number.denominator == 1 else number
