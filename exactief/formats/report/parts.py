"""What the sections of the page are made of. `templates/parts.html` sets them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import format_decimal, format_rational
from ...text.view import Amount, Table, show_alone

_LONGEST_WORD = 15


Cells = Sequence[tuple[str, str]]


class PageMatrix(NamedTuple):
    """A row is its name, and each cell's text and class. `width` is in characters, roughly."""

    label: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, Cells]]
    width: int


class PageTable(NamedTuple):
    """A cell is its text and the fraction under it. `kinds` are the columns' classes."""

    label: str
    header: Sequence[str]
    kinds: Sequence[str]
    rows: Sequence[Cells]
    bars: Sequence[int]
    """In percent of the longest."""
    exact: Sequence[str]
    width: int


def short(number: Fraction, digits: int = 4) -> str:
    """For a crowded cell: a simple fraction, or else a decimal, marked if it is rounded."""
    size = abs(number)
    text, decimal = format_rational(size), format_decimal(size)
    if not (size < 10**15 if size.denominator == 1 else len(text) <= 4):
        exact = len(decimal) <= digits + 3 and "e" not in decimal and Fraction(decimal) == size
        sign = "" if exact else "≈"
        text = decimal if exact else format_decimal(size, digits - (size < 1 and digits > 2))
        return sign + "−" * (number < 0) + text
    return "−" * (number < 0) + text


def tight(amount: Amount) -> str:
    """As `short` writes numbers."""
    return amount.replace(" ", "").replace("-", "−")


def _measure(columns: Iterable[Iterable[str]]) -> int:
    """About how many characters wide a table is, if long cells wrap."""
    return sum(min(max(map(len, column)), _LONGEST_WORD) + 2 for column in columns)


def matrix(
    label: str, rows: Sequence[str], columns: Sequence[str], cells: Sequence[Cells]
) -> PageMatrix:
    named, columns = list(zip(map(show_alone, rows), cells)), list(map(show_alone, columns))
    texts = [[name, *(text.ljust(5) for text, _ in row)] for name, row in named]
    return PageMatrix(label, columns, named, _measure(zip(["", *columns], *texts)))


def listing(table: Table) -> PageTable:
    """A column of probabilities or weights gets bars, and its long fractions follow in full."""
    shares = [row[0] for row in table.rows if isinstance(row[0], Fraction)]
    kinds = ["number" if isinstance(entry, Fraction | Amount) else "" for entry in table.rows[0]]
    kinds[0] = "share" if shares else ""
    rows = [[_lines(entry) for entry in row] for row in table.rows]
    largest = max(shares, default=1)
    bars = [round(100 * share / largest) for share in shares]
    long = any(main.startswith("≈") and not fraction for (main, fraction), *_ in rows)
    exact = list(map(format_rational, shares)) if long else []
    width = _measure(zip(table.header, *([max(x, key=len) for x in row] for row in rows)))
    return PageTable(table.title, table.header, kinds, rows, bars, exact, width)


def _lines(entry: str | Fraction) -> tuple[str, str]:
    """What a cell says; and, under a rounded number, its fraction if that is not long."""
    if isinstance(entry, Amount):
        return tight(entry), ""
    if isinstance(entry, str):
        return entry, ""
    main, exact = short(entry, 6), format_rational(entry).replace("-", "−")
    return main, exact if main[0] == "≈" and len(exact) <= _LONGEST_WORD else ""
