"""What the sections of the page are made of. `templates/parts.html` lays these out."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import format_decimal, format_integer, format_rational
from ...text.view import Amount, Entries, Table, is_rounded, show_alone

FULL_DIGITS = 6  # A number that has room is shown with this many significant digits.
_FEWEST_DIGITS = 2
_SPARE_CHARACTERS = 3  # An exact decimal may exceed the digits asked for by this many characters.
_LEAST_LONG_INTEGER = 10**15
_LONGEST_SIMPLE_FRACTION = 4  # This counts characters, as in "5/12".

# These widths are in characters.
_LONGEST_WORD = 15
_CELL_PADDING = 2
_NARROWEST_MATRIX_CELL = 5
_WIDTH_OF_LISTS = 85  # A table whose cells are lists wraps them, and takes a whole line of print.


Cells = Sequence[tuple[str, str]]


class PageMatrix(NamedTuple):
    """A matrix for the page, in which each row is a name and each cell's text and CSS class.

    The `width` is a rough count of characters.
    """

    label: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, Cells]]
    width: int


class PageTable(NamedTuple):
    """A table for the page, in which each cell is its text and an exact fraction to go under it.

    The `kinds` are the CSS classes of the columns.
    """

    label: str
    header: Sequence[str]
    kinds: Sequence[str]
    rows: Sequence[Cells]
    bars: Sequence[int]
    """Each bar's length is a percentage of the longest bar."""
    exact: Sequence[str]
    """These are the first column's fractions in full, if any is too long for its cell."""
    width: int


def short(number: Fraction, digits: int = 4) -> str:
    """Return the number as brief text: a simple fraction, or else a decimal.

    A decimal is rounded to about `digits` significant digits, and is then marked `≈`.
    """
    size, sign = abs(number), "−" if number < 0 else ""
    fraction, decimal = format_rational(size), format_decimal(size)
    if size.denominator == 1:
        simple = size < _LEAST_LONG_INTEGER
    else:
        simple = len(fraction) <= _LONGEST_SIMPLE_FRACTION
    if simple:
        return sign + fraction
    fits = len(decimal) <= digits + _SPARE_CHARACTERS and "e" not in decimal
    if fits and Fraction(decimal) == size:
        return sign + decimal
    if size < 1 and digits > _FEWEST_DIGITS:
        digits -= 1  # The leading zero takes the place of a digit.
    return f"≈{sign}{format_decimal(size, digits)}"


def brief_decimal(number: Fraction) -> str:
    """Return the number as a decimal, marked `≈` if it is rounded, for a reader who compares.

    It has three to six digits, depending on its size. Rounding never reverses an order.
    """
    whole_digits = len(format_integer(abs(int(number))))
    text = format_decimal(number, min(whole_digits + 2, FULL_DIGITS))
    is_exact = "e" not in text and Fraction(text) == number
    return f"{'' if is_exact else '≈'}{'−' if number < 0 else ''}{text.removeprefix('-')}"


def tight(amount: Amount) -> str:
    """Return the amount's text without spaces and with a typographic minus sign."""
    return amount.replace(" ", "").replace("-", "−")


def _measure(columns: Iterable[Iterable[str]]) -> int:
    """Return roughly how many characters wide a table of these columns is, if long cells wrap."""
    return sum(min(max(map(len, column)), _LONGEST_WORD) + _CELL_PADDING for column in columns)


def matrix(
    label: str, rows: Sequence[str], columns: Sequence[str], cells: Sequence[Cells]
) -> PageMatrix:
    """Return the cells as a matrix for the page, with names for its rows and its columns."""
    named, columns = list(zip(map(show_alone, rows), cells)), list(map(show_alone, columns))
    texts = [
        [name, *(text.ljust(_NARROWEST_MATRIX_CELL) for text, _ in row)] for name, row in named
    ]
    return PageMatrix(label, columns, named, _measure(zip(["", *columns], *texts)))


def listing(table: Table) -> PageTable:
    """Return the table prepared for the page, with its numbers shortened.

    A first column of probabilities or weights gets bars, and its long fractions follow in full.
    """
    shares = [row[0] for row in table.rows if isinstance(row[0], Fraction)]
    kinds = ["share" if shares else "", *map(_kind, table.rows[0][1:])]
    rows = [[_lines(entry) for entry in row] for row in table.rows]
    largest = max(shares, default=1)
    bars = [round(100 * share / largest) for share in shares]
    long = any(is_rounded(main) and not fraction for (main, fraction), *_ in rows)
    exact = list(map(format_rational, shares)) if long else []
    longest_lines = ([max(cell, key=len) for cell in row] for row in rows)
    width = _WIDTH_OF_LISTS if "entries" in kinds else _measure(zip(table.header, *longest_lines))
    return PageTable(table.title, table.header, kinds, rows, bars, exact, width)


def _kind(entry: str | Fraction) -> str:
    """Return the CSS class of a column that holds cells like this one."""
    if isinstance(entry, Entries):
        return "entries"
    return "number" if isinstance(entry, Fraction | Amount) else ""


def _lines(entry: str | Fraction) -> tuple[str, str]:
    """Return a cell's text, and the exact fraction to show under a rounded number, or else ""."""
    if isinstance(entry, Amount):
        return tight(entry), ""
    if isinstance(entry, str):
        return entry, ""
    main, exact = short(entry, FULL_DIGITS), format_rational(entry).replace("-", "−")
    return main, exact if is_rounded(main) and len(exact) <= _LONGEST_WORD else ""
