"""The layout of a table: its shape, and the role of each row and each column."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from .grid import Grid


class Shape(Enum):
    """How a table states preferences."""

    VALUES = "a value for each agent and item"
    PLACES = "a place in a ranking for each agent and item"
    LISTS = "a list of wishes for each agent"
    LONG = "one row for each preference"


class Role(Enum):
    """What a row or a column holds."""

    NAME = "names"
    PREFERENCES = "preferences"
    ITEM_NAME = "the items' names"
    CAPACITY = "capacities"
    BUDGET = "budgets"
    UNUSED_BUDGET = "budgets, which limit nothing here"
    TOTAL = "totals"
    EMAIL = "addresses"
    ID = "IDs"
    PHONE = "phone numbers"
    TIME = "times"
    DETAIL = "personal details"
    REMARK = "remarks"
    QUIZ = "marks of a quiz"
    OTHER = "something else, which is skipped"
    SKIPPED = "left out by --skip"
    EMPTY = "empty"


class Axis(NamedTuple):
    """The rows, or the columns, of a table. Each list has an entry for every position."""

    roles: list[Role]
    labels: list[str]
    """A label is a heading or a row's name as it is written, and is empty if there is none."""
    names: list[str] | None
    """These are the names of the agents or the items, or None if the table gives none."""

    def having(self, *roles: Role) -> list[int]:
        return [position for position, role in enumerate(self.roles) if role in roles]


class Layout(NamedTuple):
    """A rectangle of cells without its titles and remarks, with the agents in its rows.

    The header is the row with the role `NAME`. A preference stands wherever a row and a column
    with the role `PREFERENCES` meet.
    """

    table: Grid
    shape: Shape
    rows: Axis
    columns: Axis
    choices: tuple[int, ...] = ()
    """For lists of wishes, these are the columns of preferences from the first choice on."""
    form: bool = False
    """The table is a form's export, in which each person should have answered once."""

    def flipped(self) -> Layout:
        return self._replace(table=self.table.flipped(), rows=self.columns, columns=self.rows)
