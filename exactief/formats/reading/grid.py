"""The cells of a text file or a worksheet, before anything is known of their meaning."""

from __future__ import annotations

from typing import NamedTuple

from ...errors import BadInput
from ...model.instance import item_names
from ..wording import describe

MAX_CELLS = 2_000_000


class Stored(str):
    """A number that a workbook holds as a number, so that no local spelling applies to it."""

    __slots__ = ()


class Unusable(str):
    """A worksheet cell that stands where a number may be, but gives none: a date, say."""

    cause: str


class Row(NamedTuple):
    line: int
    cells: list[str]


class Merge(NamedTuple):
    """Merged cells of a worksheet, of which only the first shows a value."""

    name: str
    lines: range
    columns: range


class Grid(NamedTuple):
    """Cells are trimmed, and blank rows are left out."""

    name: str
    rows: list[Row]
    delimiter: str | None
    """Spaces stand for any white space, and None for a worksheet."""
    comment: Row | None = None
    """The last `#` line above the table, where numpy's `savetxt` puts a header."""
    merged: tuple[Merge, ...] = ()

    def row_name(self, line: int) -> str:
        return f"{'row' if self.delimiter is None else 'line'} {line}"

    def column_name(self, column: int) -> str:
        if self.delimiter is None:
            return f"column {item_names(column + 1)[-1].upper()}"
        return f"column {column + 1}"

    def place(self, line: int, column: int | None = None) -> str:
        where = f"{self.name}, {self.row_name(line)}"
        return where if column is None else f"{where}, {self.column_name(column)}"


def unguard(name: str) -> str:
    """Drop the apostrophe that stops a spreadsheet from running a name as a formula."""
    guarded = name.startswith("'") and name.lstrip("'").startswith(tuple("=+-@\t\r"))
    return name[1:] if guarded else str(name)


def loosely(name: str) -> str:
    """The same for names that differ only in case and spacing."""
    if not name.isascii():
        import unicodedata

        name = unicodedata.normalize("NFKC", name)
    return " ".join(name.casefold().split())


def trim(cell: str) -> str:
    """Without the spaces around it, and the invisible marks that copying and pasting leaves."""
    return (
        cell.strip() if cell.isascii() else cell.strip().strip("\u200b\u200e\u200f\ufeff").strip()
    )


def extent(row: Row) -> int:
    """How far the row reaches, up to its last filled cell."""
    end = len(row.cells)
    while end and not row.cells[end - 1]:
        end -= 1
    return end


def filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def quote_row(row: Row) -> str:
    return describe(" ".join(filled(row)))


def first_wide_row(rows: list[Row]) -> int | None:
    """The first with more than one cell filled, as a title is not."""
    return next((k for k, row in enumerate(rows) if len(filled(row)) > 1), None)


def refuse_merged(grid: Grid, body: list[Row], inner: list[int]) -> None:
    if not grid.merged:
        return
    from bisect import bisect_left

    shown = {row.line: row.cells for row in body}
    lines, columns = sorted(shown), sorted(inner)
    for name, down, across in grid.merged:
        height = bisect_left(lines, down.stop) - bisect_left(lines, down.start)
        width = bisect_left(columns, across.stop) - bisect_left(columns, across.start)
        if height * width > 1 and any(shown.get(down.start, [])[across.start : across.start + 1]):
            raise BadInput(
                f"{grid.place(down.start, across.start)}: the cells {name} are merged; "
                "unmerge them and give each its own value"
            )
