"""This module makes a table a rectangle: it completes the header and refuses ragged rows."""

from __future__ import annotations

from collections import Counter

from ....errors import BadInput
from ....text.wording import counted
from ..cells import is_numeric, is_text, is_word
from ..grid import Grid, GridRow, check_size, extent
from ..options import ReadOptions
from ..phrases import is_corner, is_summary
from .headings import run_start


def complete_header(
    grid: Grid, rows: list[GridRow], left: int, options: ReadOptions, notes: list[str]
) -> tuple[list[GridRow], ReadOptions]:
    """Return the rows with a complete header, and the options with what that header settles.

    A header that numpy wrote as a comment is put in front, and the corner cell that R leaves out is
    added. `left` is the table's first column.
    """
    if options.header is False:
        return rows, options
    first = rows[0].cells
    if grid.comment and len(grid.comment.cells) == len(first) and all(map(is_numeric, first)):
        names = grid.comment.cells
        if len(set(names)) == len(names) > 1 and all(map(is_text, names)):
            notes.append(f"treated the names in line {grid.comment.line} as the header")
            return [grid.comment, *rows], options
    if len(rows) < 2 or left or not first[0] or options.labels is False:
        return rows, options
    if max(map(extent, rows[1:])) != extent(rows[0]) + 1:
        return rows, options
    if grid.delimiter is None or any(len(row.cells) != len(first) + 1 for row in rows[1:]):
        return rows, options
    if is_corner(first[0]) and not all(is_word(row.cells[1]) for row in rows[1:]):
        return rows, options  # The corner is there, so it is a name that is missing.
    side = [row.cells[0] for row in rows[1:]]
    names = first[: extent(rows[0])]
    named = options.header or all(map(is_text, names)) or run_start(names) == 0
    labelled = options.labels or all(map(is_text, side)) or run_start(side) in (0, 1)
    if not (named and labelled):
        return rows, options
    notes.append(f"line {rows[0].line}: took the header to start above the second column")
    header = GridRow(rows[0].line, ["", *first])
    return [header, *rows[1:]], options._replace(header=True, labels=True)


def rectangle(grid: Grid, rows: list[GridRow]) -> list[GridRow]:
    """Return the rows cut or padded to one length. In a text file, refuse a short or long row."""
    reach = [extent(row) for row in rows]
    right = max(reach)
    check_size(grid.name, len(rows), right)
    if grid.delimiter is not None:
        lengths = Counter(min(len(row.cells), right) for row in rows)
        if len(lengths) > 1:
            named = not any(map(is_numeric, rows[0].cells))
            usual = reach[0] if named else lengths.most_common(1)[0][0]
            _refuse_ragged(grid, rows, reach, usual)
    return padded(rows, right)


def padded(rows: list[GridRow], width: int) -> list[GridRow]:
    """Return the rows with exactly `width` cells each."""
    return [GridRow(line, cells[:width] + [""] * (width - len(cells))) for line, cells in rows]


def _refuse_ragged(grid: Grid, rows: list[GridRow], reach: list[int], usual: int) -> None:
    """Refuse the first row that does not have the `usual` number of cells, except a short total.

    `reach` gives each row's length without its trailing empty cells.
    """
    model = next(row for row, end in zip(rows, reach) if end <= usual <= len(row.cells))
    for row, end in zip(rows, reach):
        if end <= usual <= len(row.cells) or (end < usual and is_summary(row.cells[0])):
            continue
        hint = ""
        if end > usual and grid.delimiter == ",":
            hint = "; a name or a number with a comma in it needs quotation marks"
        elif end > usual and grid.delimiter == " ":
            hint = "; a name with a space in it needs quotation marks"
        found = end if end > usual else len(row.cells)
        raise BadInput(
            f"{grid.place(row.line)}: {counted(found, 'cell')}, "
            f"but line {model.line} has {usual:,}{hint}"
        )
