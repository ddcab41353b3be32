"""A table of numbers with optional names: what every format is read into."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ...text.wording import describe

NOISE = Fraction(1, 10**6)
"""How far below 0 a solver in floating point may leave a chance."""


class Style(NamedTuple):
    """How a table writes money, as far as its cells or the options show."""

    decimal: str | None = None
    currency: str | None = None


class NumberTable(NamedTuple):
    """The numbers of a table, with a row for each agent and a column for each item."""

    row_names: list[str] | None
    column_names: list[str] | None
    values: list[list[Fraction]]
    capacity: list[int] | None = None
    minimum: list[int] | None = None
    wanted_only: bool = False
    budgets: list[Fraction | None] | None = None
    style: Style = Style()
    may_be_places: bool = False
    """The numbers were read as values, though the rows are orders of 1 to k."""
    skipped_items: int = 0
    """--skip has left out this many items that have no column, and a place may count them."""


class Nouns(NamedTuple):
    """What messages call a table's rows and columns."""

    row: str
    column: str


AGENTS = Nouns("agent", "item")
MATRIX = Nouns("row", "column")


def check_names(
    names: Sequence[str],
    noun: str,
    name: str,
    place: Callable[[int], str],
    advice: Callable[[int], str] = lambda _: "",
) -> None:
    """Refuse an empty or a repeated name. `advice` gives a clause on the name at a position."""
    first: dict[str, int] = {}
    for position, text in enumerate(names):
        if not text.strip():
            raise BadInput(f"{name}, {place(position)}: the {noun} has no name{advice(position)}")
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise BadInput(f"{name}, {place(position)}: {describe(text)} is not valid Unicode")
        if first.setdefault(text, position) != position:
            raise BadInput(
                f"{name}, {place(position)}: the {noun} name {describe(text)} is repeated "
                f"from {place(first[text])}{advice(position)}"
            )


class NegativeNumber(BadInput):
    """A number is negative where none may be."""


def non_negative(value: Fraction, snap: bool = False) -> Fraction:
    """Return the value unless it is negative. With `snap`, rounding noise is let through."""
    if value.numerator < 0 and not (snap and value >= -NOISE):
        hint = "; in a matrix of chances, --snap takes such noise for 0" if value >= -NOISE else ""
        raise NegativeNumber(f"the value {describe(value)} is negative{hint}")
    return value


def empty_value(empty: Fraction | None) -> Fraction:
    if empty is None:
        raise BadInput("the value is missing; fill it in, or use --empty 0 if it means 0")
    return empty
