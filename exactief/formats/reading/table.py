"""A table of numbers with optional names: what every format is read into."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ..wording import describe

NOISE = Fraction(1, 10**6)
"""How far below 0 a solver in floating point may leave a chance."""


class Style(NamedTuple):
    """How a table writes money, as far as its cells or the options show."""

    decimal: str | None = None
    currency: str | None = None


class Table(NamedTuple):
    row_names: list[str] | None
    column_names: list[str] | None
    values: list[list[Fraction]]
    capacity: list[int] | None = None
    """Each item's, whether the items are the columns or the rows."""
    wanted_only: bool = False
    budgets: list[Fraction | None] | None = None
    """Each agent's, likewise."""
    style: Style = Style()

    def flipped(self) -> Table:
        values = list(map(list, zip(*self.values)))
        return self._replace(
            row_names=self.column_names, column_names=self.row_names, values=values
        )


class Nouns(NamedTuple):
    """What messages call a table's rows and columns."""

    row: str
    column: str


MATRIX = Nouns("row", "column")


def check_names(names: Sequence[str], noun: str, name: str, place: Callable[[int], str]) -> None:
    first: dict[str, int] = {}
    for position, text in enumerate(names):
        if not text.strip():
            raise BadInput(f"{name}, {place(position)}: the {noun} has no name")
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise BadInput(f"{name}, {place(position)}: {describe(text)} is not valid Unicode")
        if first.setdefault(text, position) != position:
            raise BadInput(
                f"{name}, {place(position)}: the {noun} name {describe(text)} is repeated "
                f"from {place(first[text])}"
            )


def non_negative(value: Fraction, snap: bool = False) -> Fraction:
    """With `snap`, noise is let through."""
    if value.numerator < 0 and not (snap and value >= -NOISE):
        hint = "; in a matrix of chances, --snap takes such noise for 0" * (value >= -NOISE)
        raise BadInput(f"the value {describe(value)} is negative{hint}")
    return value


def empty_value(empty: Fraction | None) -> Fraction:
    if empty is None:
        raise BadInput("the value is missing; fill it in, or use --empty 0 if it means 0")
    return empty
