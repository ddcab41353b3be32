"""The cells of any source as text, before anything is inferred about their meaning."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from ...errors import BadInput
from ...text.wording import describe
from .options import ItemList

MAX_CELLS = 2_000_000


class Stored(str):
    """A number that its source holds as a number, so that no local spelling applies to it."""

    __slots__ = ()


class Exact(Stored):
    """A number whose value is known already. Its text only serves to judge and to show it."""

    number: Fraction


class Unusable(str):
    """A cell that stands where a number may be, but gives none, such as a date."""

    cause: str


class Tied(str):
    """A choice from a Python list or from JSON that holds several items of one place."""

    names: list[str]


def exact(number: Fraction) -> Exact:
    cell = Exact(describe(number))
    cell.number = number
    return cell


def unusable(shown: str, cause: str) -> Unusable:
    cell = Unusable(shown)
    cell.cause = cause
    return cell


class GridRow(NamedTuple):
    line: int
    cells: list[str]


class Merge(NamedTuple):
    """Merged cells of a worksheet, of which only the first shows a value."""

    name: str
    lines: range
    columns: range


class Naming(NamedTuple):
    """What messages call the row with a line number, the column at a position, and a cell."""

    row: Callable[[int], str]
    column: Callable[[int], str]
    cell: Callable[[int, int], str] | None = None
    """Without this, a cell is named by its row and its column."""
    flipped: bool = False


def _column_letters(position: int) -> str:
    front = _column_letters(position // 26 - 1) if position >= 26 else ""
    return front + chr(ord("A") + position % 26)


TEXT = Naming(lambda line: f"line {line}", lambda j: f"column {j + 1}")
WORKSHEET = Naming(lambda line: f"row {line}", lambda j: f"column {_column_letters(j)}")


class Sought(NamedTuple):
    """How to find a lottery, rules or a list of items, which do not show by their numbers."""

    heading: str
    """The table's header has this heading."""
    is_header: Callable[[list[str]], bool] | None = None
    """This tells a header that lacks the heading."""
    find_delimiter: Callable[[list[str]], str] | None = None
    """This finds the delimiter in the lines of a text, where the heading is not enough."""
    of_rules: bool = False
    """The table holds rules, so in an archive it is not the file of rankings."""


Beside = str | Sequence[str] | Mapping[str, str]
"""Cells beside a table: one for all items or agents, one for each in order, or some by name."""


class Declared(NamedTuple):
    """What a source states about its own layout, where a file of cells leaves it to inference."""

    header: bool = False
    labels: bool | None = False
    """Whether the first column holds names. None leaves any column of names to be found."""
    row_names: list[str] | None = None
    """These name the rows if no column does."""
    as_given: bool = True
    """Names are taken as they are, and only labels of capacities and budgets mean anything."""
    settled: bool = False
    """The source is a finished instance, so that no label means anything."""
    ranks: bool | None = None
    lists: bool = False
    """The cells name items, the best first."""
    categories: int = 0
    """The places are this many categories, each of which counts even where it is empty."""
    items: ItemList | None = None
    capacity: Beside | None = None
    minimum: Mapping[str, int] | None = None
    """This gives the least number of holders of each item, by its name."""
    budgets: Beside | None = None
    wanted_only: bool = False
    signed: bool = False
    """The values may be negative without --signed."""
    skipped: tuple[str, ...] = ()
    """--skip has left out these keys beside the table."""
    has_rules: bool = False
    """The source is a certificate with stated rules, which are no part of its table."""


class Grid(NamedTuple):
    """Rows of cells. In a file, the cells are trimmed and the blank rows are left out."""

    name: str
    rows: list[GridRow]
    delimiter: str | None
    """Spaces stand for any white space, and None for a source that is not text."""
    naming: Naming = TEXT
    comment: GridRow | None = None
    """The last `#` line above the table, where numpy's `savetxt` puts a header."""
    merged: tuple[Merge, ...] = ()
    declared: Declared | None = None

    @property
    def as_given(self) -> bool:
        return self.declared is not None and self.declared.as_given

    def row_name(self, line: int) -> str:
        return self.naming.row(line)

    def column_name(self, column: int) -> str:
        return self.naming.column(column)

    def cell_name(self, line: int, column: int) -> str:
        if self.naming.cell:
            return self.naming.cell(line, column)
        return f"{self.row_name(line)}, {self.column_name(column)}"

    def place(self, line: int, column: int | None = None) -> str:
        where = self.row_name(line) if column is None else self.cell_name(line, column)
        return f"{self.name}, {where}"

    def flipped(self) -> Grid:
        """Return the grid with its columns as rows. Messages still name the source's places."""
        lines = [row.line for row in self.rows]
        columns = zip_longest(*(row.cells for row in self.rows), fillvalue="")
        naming = Naming(
            self.naming.column,
            lambda k: self.row_name(lines[k]),
            lambda j, k: self.cell_name(lines[k], j),
            flipped=True,
        )
        rows = [GridRow(j, list(cells)) for j, cells in enumerate(columns)]
        merged = (Merge(name, across, _indices(lines, down)) for name, down, across in self.merged)
        return self._replace(rows=rows, naming=naming, comment=None, merged=tuple(merged))

    def name_in(self, cell: str) -> str:
        """Return the name that a cell holds. Only a file can have a guard against formulas."""
        from_python = self.declared is not None and self.delimiter is None
        return str(cell) if from_python else unguard(cell)


def _indices(lines: list[int], wanted: range) -> range:
    """Return the positions, among increasing line numbers, of those that are `wanted`."""
    from bisect import bisect_left

    return range(bisect_left(lines, wanted.start), bisect_left(lines, wanted.stop))


def unguard(name: str) -> str:
    """Return the name without the apostrophe that stops a spreadsheet from running it."""
    guarded = name.startswith("'") and name.lstrip("'").startswith(tuple("=+-@\t\r"))
    return name[1:] if guarded else str(name)


def loosely(name: str) -> str:
    """Return a key that is equal for names that differ only in case and spacing."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFKC", name)
    return " ".join(name.casefold().split())


def trim(cell: str) -> str:
    """Return the cell without the spaces and the invisible marks that surround it."""
    return (
        cell.strip() if cell.isascii() else cell.strip().strip("\u200b\u200e\u200f\ufeff").strip()
    )


def extent(row: GridRow) -> int:
    """Return how far the row reaches, up to its last filled cell."""
    end = len(row.cells)
    while end and not row.cells[end - 1]:
        end -= 1
    return end


def filled(row: GridRow) -> list[str]:
    return [cell for cell in row.cells if cell]


def first_filled(row: GridRow) -> str:
    return next(filter(None, row.cells), "")


def quote_row(row: GridRow) -> str:
    return describe(" ".join(filled(row)))


def first_wide_row(rows: list[GridRow]) -> int | None:
    """Return the index of the first row with more than one cell filled, as a title is not."""
    return next((k for k, row in enumerate(rows) if len(filled(row)) > 1), None)


def check_size(name: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise BadInput(f"{name} has more than the limit of {MAX_CELLS:,} cells")


def refuse_merged(grid: Grid, body: list[GridRow], inner: list[int]) -> None:
    """Refuse merged cells that span several of these rows and columns, and show one value."""
    if not grid.merged:
        return
    shown = {row.line: row.cells for row in body}
    lines, columns = sorted(shown), sorted(inner)
    for name, down, across in grid.merged:
        height, width = len(_indices(lines, down)), len(_indices(columns, across))
        if height * width > 1 and any(shown.get(down.start, [])[across.start : across.start + 1]):
            raise BadInput(
                f"{grid.place(down.start, across.start)}: the cells {name} are merged; "
                "unmerge them and give each its own value"
            )
