"""This module tells whether a cell is a number in some local spelling, a gap, or a name."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...exact.rational import MAX_DIGITS, parse_rational
from .grid import Stored, Unusable, loosely
from .numbers import MINUS_SIGNS, with_plain_minus
from .words import FAILED_NUMBERS, MISSING

_CURRENCY_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|[ACR])?\$|[¢-¥₠-₿]|USD|EUR|GBP|JPY|INR|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK"
    r"|CNY|BRL|ILS|kr\.?|zł|Kč|Rs\.?"
)
_NUMBER_WITH_UNIT = re.compile(
    rf"([+-]?) ?({_CURRENCY}|%)? ?([+-]?)([0-9.,][0-9.,'/ eE+-]*?|-) ?({_CURRENCY}|%)?"
)
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
)
"""This pattern matches digits that are grouped in threes (1,234,567) or in lakhs (12,34,567)."""
_PLAIN_FORMS = dict(zip("＋’．，％٫", "+'.,%.")) | dict.fromkeys(MINUS_SIGNS, "-")
_FOREIGN = re.compile(rf"[{''.join(_PLAIN_FORMS)}]|[^\D0-9]")
"""This pattern matches a sign, a separator or a digit that is written outside ASCII."""
_TRAILING_MINUS = r"([^()+-]*[^()+., -]) ?-([^()+\d-]*)"
"""This pattern matches `5-` and `5,50- €`, but not the round price `5,-`."""
_IN_BRACKETS = r"([^()+\d-]*)\(([^()+-]+)\)([^()+\d-]*)"
"""This pattern matches `(5)` and `$ (5.00)`."""

_LONGEST_AMOUNT = 100  # A longer cell is not an accountant's negative number.
_LIST_SAMPLE = 300  # Only this many characters of a cell are tested for being a list.
_MOST_WHOLE_DIGITS = 19


class Reading(NamedTuple):
    """A reading holds a cell's number in plain form, under a decimal point and a decimal comma.

    A field is None if the cell is no number under that decimal mark.
    """

    point: str | None
    comma: str | None
    unit: str = ""
    """The unit is a currency, `%`, or empty."""


def is_blank(cell: str) -> bool:
    """Return whether the cell is empty or marks a missing value, as `-` and `NA` do."""
    return cell.lower() in MISSING


def is_numeric(cell: str) -> bool:
    """Return whether the cell is a number, or a failed number such as `#DIV/0!` or `inf`."""
    return isinstance(cell, Unusable) or spell(cell) is not None or cell.lower() in FAILED_NUMBERS


def is_text(cell: str) -> bool:
    """Return whether the cell is neither blank nor numeric."""
    return not is_blank(cell) and not is_numeric(cell)


def is_word(cell: str) -> bool:
    """Return whether the cell is text that starts with a letter, unless it is a typo like `l2`."""
    if not is_text(cell):
        return False
    return cell[0].isalpha() and not (cell[0] in "OolI" and cell[1:].isdigit())


def is_list(cell: str) -> bool:
    """Return whether the cell lists whole numbers, as `1,2,3` does, and is not a single number."""
    start = cell[:_LIST_SAMPLE]
    return bool(re.fullmatch(r"\d+(?: ?[,;|>] ?\d+)+[,;]?", start)) and not is_numeric(cell)


def whole_number(cell: str) -> int | None:
    """Return the cell's number if the cell is just 1 to 19 ASCII digits, or else None."""
    return (
        int(cell) if cell.isascii() and cell.isdigit() and len(cell) <= _MOST_WHOLE_DIGITS else None
    )


def whole_in_any_notation(cell: str) -> int | None:
    """Return the whole number that a spreadsheet may have written as 2.0 or 2E+00, or else None."""
    if (number := whole_number(cell)) is not None:
        return number
    if re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]{1,20})?[eE][+-]?[0-9]{1,2}", cell):
        exact = parse_rational(cell.replace(",", "."))
        return exact.numerator if exact.denominator == 1 else None
    return whole_number(re.sub(r"[.,](?:00?|0{4,})$", "", loosely(cell).removeprefix("+")))


def is_negative(cell: str) -> bool:
    """Return whether the cell is a number with a minus, in any spelling."""
    reading = spell(with_leading_minus(cell))
    return reading is not None and str(reading.point or reading.comma).startswith("-")


def with_leading_minus(cell: str) -> str:
    """Return an accountant's `5-` or `$ (5)` with a minus in front, and any other cell as it is."""
    text = with_plain_minus(cell)
    may_be_amount = len(text) <= _LONGEST_AMOUNT and not isinstance(cell, Unusable)
    if not may_be_amount or (text.find("-", 1) < 0 and "(" not in text):
        return cell
    found = re.fullmatch(_TRAILING_MINUS, text) or re.fullmatch(_IN_BRACKETS, text)
    moved = "-" + "".join(found.groups()) if found else ""
    return moved if moved and spell(moved) else cell


def spell(cell: str) -> Reading | None:
    """Return the cell's number under either decimal mark, with its unit, or None for no number."""
    if isinstance(cell, Stored):
        plain = with_plain_minus(cell)
        return Reading(plain, plain)
    unsigned = cell.removeprefix("-")
    if cell.isascii() and (cell.replace("/", "", 1).isdigit() or unsigned.isdigit()):
        return Reading(cell, cell)
    if isinstance(cell, Unusable) or len(cell) > 3 * MAX_DIGITS:
        return None
    whole, _, decimals = unsigned.partition(".")
    if cell.isascii() and whole.isdigit() and decimals.isdigit() and len(decimals) != 3:
        return Reading(cell, None)
    if len(cell) > 3 and cell[:4].isalpha():  # No currency has so long a name.
        return None
    if not cell.isascii():
        cell = _FOREIGN.sub(lambda c: _PLAIN_FORMS.get(c[0]) or str(int(c[0])), cell)
    # Spreadsheets keep a number as text with 'x or ="x", and accountants write -x as (x).
    text = " ".join(cell.split()).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _NUMBER_WITH_UNIT.fullmatch(text)
    if match is None:
        return None
    sign, before, inner_sign, digits, after = match.groups(default="")
    unit = before or after
    if (sign and inner_sign) or (before and after):
        return None
    if unit not in ("", "%"):
        # The accounting format shows zero as "$ -", and "12,-" is a round price.
        digits = "0" if digits == "-" else digits.removesuffix(",-").removesuffix(".-")
    point, comma = _in_plain_form(digits, "."), _in_plain_form(digits, ",")
    if point is None and comma is None:
        return None
    sign += inner_sign
    return Reading(point and sign + point, comma and sign + comma, _CURRENCY_SIGNS.get(unit, unit))


def _in_plain_form(digits: str, mark: str) -> str | None:
    """Return an unsigned number without grouping and with a decimal point, or None if malformed.

    `mark` is the decimal mark that `digits` is taken to use. A mixed fraction such as `1 1/2`
    becomes `3/2`.
    """
    if "/" in digits:
        mixed = re.fullmatch(r"([0-9]{1,9}) ([0-9]{1,9})/([0-9]{1,9})", digits)
        if mixed and int(mixed[2]) < int(mixed[3]):
            return f"{int(mixed[1]) * int(mixed[3]) + int(mixed[2])}/{mixed[3]}"
        return digits if re.fullmatch(r"[0-9]+ ?/ ?[0-9]+", digits) else None
    whole, marked, rest = digits.partition(mark)
    if rest and not rest.isdigit() and not re.fullmatch(r"[0-9]*[eE][+-]?[0-9]+", rest):
        return None
    if whole.isdigit() or (not whole and rest[:1].isdigit()):
        return f"{whole}.{rest}" if marked else whole
    if not marked and re.fullmatch(r"[0-9]+[eE][+-]?[0-9]+", whole):
        return whole
    if _GROUPED.fullmatch(whole):  # The whole part has no decimal mark, so its marks group digits.
        return f"{''.join(filter(str.isdigit, whole))}.{rest}"
    return None
