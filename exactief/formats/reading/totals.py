"""Rows and columns of totals, which are not agents or items."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from .table import Table

_SUMS = {"total", "totals", "sum", "grand total", "subtotal", "summe", "gesamt", "totale", "σ"}
_MEANS = {"average", "mean", "avg"}


def is_summary(name: str) -> bool:
    return _key(name) in _SUMS or _key(name) in _MEANS


def summarises(name: str, figure: Fraction, parts: Sequence[Fraction]) -> bool:
    """Whether the figure is the parts' sum or mean, as the name says, up to rounding."""
    # Rounding each part first keeps the sum short, whatever their denominators.
    scale = 10**30
    total = Fraction(sum(part.numerator * scale // part.denominator for part in parts), scale)
    if _key(name) in _MEANS:
        return abs(figure - total / len(parts)) <= max(abs(figure) / 100, Fraction(1, 2))
    return abs(figure - total) <= abs(figure) / 100 + Fraction(len(parts), scale)


def without_totals(table: Table) -> Table:
    """Drop a last row and a last column that are called totals and are."""
    row_names, column_names, values = table
    if row_names and ends_in_total(row_names[-1], list(zip(*values))):
        row_names, values = row_names[:-1], values[:-1]
    if column_names and ends_in_total(column_names[-1], values):
        column_names, values = column_names[:-1], [row[:-1] for row in values]
    return Table(row_names, column_names, values)


def ends_in_total(name: str, lines: Sequence[Sequence[Fraction]]) -> bool:
    return is_summary(name) and all(
        len(line) > 1 and summarises(name, line[-1], line[:-1]) for line in lines
    )


def _key(name: str) -> str:
    return name.lower().rstrip(":. ")
