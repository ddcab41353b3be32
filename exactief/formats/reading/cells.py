"""What one cell may mean: a number in some local spelling, a gap, or a name."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...exact.rational import MAX_DIGITS, parse_rational
from .grid import Stored, Unusable, loosely
from .words import FAILED_NUMBERS, MISSING

_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹"}
_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|[ACR])?\$|[¢-¥₠-₿]|USD|EUR|GBP|JPY|INR|CHF|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK"
    r"|CNY|BRL|ILS|kr\.?|zł|Kč|Rs\.?"
)
_DRESSED = re.compile(
    rf"([+-]?) ?({_CURRENCY}|%)? ?([+-]?)([0-9.,][0-9.,'/ eE+-]*?|-) ?({_CURRENCY}|%)?"
)
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
)
"""In threes, or in lakhs."""
_PLAIN_FORMS = dict(zip("−–’．，％٫", "--'.,%."))
_FOREIGN = re.compile(rf"[{''.join(_PLAIN_FORMS)}]|[^\D0-9]")
"""Those marks, and the digits of other scripts."""


class Reading(NamedTuple):
    """The number in plain form if the decimal mark is a point, and if it is a comma."""

    point: str | None
    comma: str | None
    unit: str = ""
    """A currency or `%`."""


def is_blank(cell: str) -> bool:
    return cell.lower() in MISSING


def is_numeric(cell: str) -> bool:
    """Return whether the cell is a number, or what a program writes for a failed computation."""
    return isinstance(cell, Unusable) or spell(cell) is not None or cell.lower() in FAILED_NUMBERS


def is_text(cell: str) -> bool:
    return not is_blank(cell) and not is_numeric(cell)


def is_word(cell: str) -> bool:
    """Return whether the cell is text, and no mistyped number such as `1O` or `2..5`."""
    if not is_text(cell):
        return False
    return cell[0].isalpha() and not (cell[0] in "OolI" and cell[1:].isdigit())


def is_list(cell: str) -> bool:
    """Return whether the cell holds several whole numbers, as in `1,2,3`."""
    return bool(re.fullmatch(r"\d+(?: ?[,;|>] ?\d+)+[,;]?", cell[:300])) and not is_numeric(cell)


def whole_number(cell: str) -> int | None:
    return int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 20 else None


def whole_in_any_notation(cell: str) -> int | None:
    """Return the whole number that a spreadsheet may have written as 2.0 or 2E+00, or else None."""
    if (number := whole_number(cell)) is not None:
        return number
    if re.fullmatch(r"[0-9]{1,9}(?:[.,][0-9]{1,20})?[eE][+-]?[0-9]{1,2}", cell):
        exact = parse_rational(cell.replace(",", "."))
        return exact.numerator if exact.denominator == 1 else None
    return whole_number(re.sub(r"[.,](?:00?|0{4,})$", "", loosely(cell).removeprefix("+")))


def spell(cell: str) -> Reading | None:
    if isinstance(cell, Stored) or (cell.isascii() and cell.replace("/", "", 1).isdigit()):
        return Reading(cell, cell)
    if isinstance(cell, Unusable) or len(cell) > 3 * MAX_DIGITS:
        return None
    whole, _, decimals = cell.partition(".")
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
    match = _DRESSED.fullmatch(text)
    if match is None:
        return None
    sign, before, inner_sign, digits, after = match.groups(default="")
    unit = before or after
    if (sign and inner_sign) or (before and after):
        return None
    if unit not in ("", "%"):
        # The accounting format shows zero as "$ -", and "12,-" is a round price.
        digits = "0" if digits == "-" else digits.removesuffix(",-").removesuffix(".-")
    point, comma = _plain(digits, "."), _plain(digits, ",")
    if point is None and comma is None:
        return None
    sign += inner_sign
    return Reading(point and sign + point, comma and sign + comma, _SIGNS.get(unit, unit))


def _plain(digits: str, mark: str) -> str | None:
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
    if _GROUPED.fullmatch(whole):  # It holds no decimal mark, so any mark in it is the other.
        return f"{''.join(filter(str.isdigit, whole))}.{rest}"
    return None
