"""What the user can state about a table."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple


class ItemList(NamedTuple):
    """All the items, also those that nobody wishes for."""

    names: list[str]
    seats: list[int] | None = None
    """An item that --skip names has 0 seats if its cell gives no capacity."""
    source: str = "--items"
    """What messages call the list."""
    may_start_with_heading: bool = False
    """The list has no known heading, so its first name may be an unknown heading."""
    minimum: list[int] | None = None
    """Each item needs at least this many holders, if the list has a column for that."""


class ReadOptions(NamedTuple):
    """An option that is None or empty leaves its matter to the evidence in the table."""

    transpose: bool = False
    """Items are in rows and agents in columns."""
    decimal: str | None = None
    """The decimal mark is `"point"` or `"comma"`."""
    encoding: str | None = None
    empty: Fraction | None = None
    """An empty cell has this value."""
    header: bool | None = None
    """Whether the first row holds names."""
    labels: bool | None = None
    """Whether the first column holds names."""
    sheet: str | None = None
    skip: tuple[str, ...] = ()
    """The columns with these headings, and else the rows with these names, are left out."""
    keep: tuple[str, ...] = ()
    """The columns with these headings hold preferences, whatever they look like."""
    ranks: bool | None = None
    """Whether the table holds rankings."""
    scores: tuple[Fraction, ...] | None = None
    """The places are worth this much, the first one first. It implies `ranks`."""
    agent_column: str | None = None
    """The column with this heading, or else this number, names the agents."""
    only: tuple[str, ...] = ()
    """Only columns whose headings match one of these patterns hold preferences."""
    items: ItemList | None = None
    scale: Mapping[str, Fraction] | None = None
    """The cells are these words, which have these values."""
    blank: tuple[str, ...] = ()
    """A cell that says one of these words is empty."""
    ties: bool | None = None
    """Whether marks such as `=` in a choice join tied items, and are not part of a name."""
    long: tuple[str, str, str] | None = None
    """Each row holds one preference, in these columns for the agent, the item and the value."""
    budgets: bool = False
    """A column of budgets is read, and not skipped."""
    budget_column: str | None = None
    """The column with this heading holds the budgets."""
    snap: bool = False
    """The entries are chances that may be rounded, even to just below 0."""
    signed: bool = False
    """The values may be negative, and a cell such as `(5)` or `5-` is a negative number."""
    costs: bool = False
    """The cells are costs of any sign, so that each value is minus its cell."""

    @property
    def allows_negative_cells(self) -> bool:
        """Return whether a cell may be negative. A place never may, whatever its score."""
        return (self.signed or self.costs) and not self.ranks


DEFAULTS = ReadOptions()
