"""Exact numbers from Python objects, recognised without importing their libraries."""

from __future__ import annotations

import sys
from fractions import Fraction
from typing import Any

from ...errors import BadInput
from ...exact.rational import MAX_DIGITS, format_decimal, is_plain_number, parse_rational
from ...text.wording import describe

MAX_TOTAL_DIGITS = 30_000_000

MINUS_SIGNS = "\u2212\uff0d\ufe63\u2010\u2011\u2012\u2013"
"""Besides the ASCII hyphen, a minus is typed as a true, a wide or a small minus, or as a dash."""
_TO_HYPHEN = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))


class DigitCount:
    """Stops a short file of numbers such as `1e9999` from filling the memory."""

    def __init__(self) -> None:
        self._bits = 0

    def add(self, number: Fraction) -> Fraction:
        self._bits += number.numerator.bit_length() + number.denominator.bit_length()
        if 3 * self._bits > 10 * MAX_TOTAL_DIGITS:
            raise BadInput(f"the numbers so far have more than {MAX_TOTAL_DIGITS:,} digits in all")
        return number


def with_plain_minus(text: str) -> str:
    """Return the text with the ASCII hyphen for every other way to write a minus."""
    return text if text.isascii() else text.translate(_TO_HYPHEN)


def read_number(value: object, what: str) -> Fraction:
    """Return the number as it is written, or a float's `repr`. `what` names it in a refusal."""
    try:
        return as_fraction(value)
    except BadInput as error:
        raise BadInput(f"{what}: {error}") from None


def as_fraction(value: Any) -> Fraction:
    if isinstance(value, str):
        plain = with_plain_minus(str(value))
        return parse_rational(plain if is_plain_number(plain) else str(value))
    if isinstance(value, float):
        return parse_rational(float.__repr__(value))
    library = library_of(value)
    if library == "numpy" and getattr(value, "shape", None) == ():
        if value.dtype.kind == "f":
            # Widening a float32 first would turn 0.1 into 0.10000000149011612.
            return parse_rational(sys.modules["numpy"].format_float_scientific(value[()]))
        if value.dtype.kind in "iu":
            return Fraction(int(value))
    elif library == "decimal":
        return parse_rational(str(value))
    elif library == "sympy" and getattr(value, "is_Float", False):
        double = float(value)
        return parse_rational(repr(double) if value == double else str(value))
    elif not isinstance(value, bool) and hasattr(type(value), "denominator"):
        return _from_ratio(value)
    wanted = "rational number" if library == "sympy" else "number"
    raise BadInput(f"{describe(value)} is not a {wanted}")


def _from_ratio(value: Any) -> Fraction:
    try:
        top, bottom = value.numerator.__index__(), value.denominator.__index__()
    except (AttributeError, TypeError):
        raise BadInput(f"{describe(value)} is not a number") from None
    if 3 * max(top.bit_length(), bottom.bit_length()) > 10 * MAX_DIGITS:
        raise BadInput(f"the number has more than {MAX_DIGITS:,} digits")
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    return Fraction(top, bottom)


def is_missing(value: object) -> bool:
    """Return whether the value is None, blank text, NaN, pandas' NA or a masked entry."""
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float) or type(value).__name__.startswith("float"):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "MaskedConstant")


def as_name(value: object, where: str) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, (bool, list, dict)) or is_missing(value):
        raise BadInput(f"{where}: {describe(value)} is not a name")
    if isinstance(value, Fraction):
        return format_decimal(value, 17)
    return describe(value) if isinstance(value, int) else str(value)


def library_of(value: object) -> str:
    return str(type(value).__module__).partition(".")[0]
