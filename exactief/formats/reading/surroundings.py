"""What surrounds a table: titles above it, remarks below it, and empty columns beside it."""

from __future__ import annotations

import re
from collections import Counter

from ...errors import BadInput
from ..wording import describe
from .cells import is_numeric, is_text
from .grid import Grid, Row, extent, filled, quote_row
from .roles import is_corner, names_people

_MAX_TITLE_ROWS = 50


def table_rows(grid: Grid, notes: list[str]) -> tuple[list[Row], int]:
    """The rows of the table itself, and the column where it starts."""
    grid = grid._replace(rows=_one_header(grid, notes))
    rows = grid.rows
    numeric = [row for row in rows if any(map(is_numeric, row.cells))]
    if not numeric:
        raise BadInput(f"{grid.name} holds no table of numbers{_example(grid)}")
    reach = Counter(map(extent, numeric))
    right = max(reach, key=lambda end: (reach[end], end))
    left = min(next(j for j, cell in enumerate(row.cells) if cell) for row in numeric)
    start = _first_row(grid, left, right - left)
    end = len(rows)
    while end > start + 1 and _is_remark(rows, start, end - 1, right - left):
        end -= 1
    for kind, skipped in (("title", rows[:start]), ("remark", rows[end:])):
        for row in skipped[:3]:
            notes.append(f"{grid.row_name(row.line)}: skipped the {kind} {quote_row(row)}")
        if len(skipped) > 3:
            notes.append(f"skipped {len(skipped) - 3:,} more such lines")
    rows = rows[start:end]
    return rows, min(next(j for j, cell in enumerate(row.cells) if cell) for row in rows)


def _one_header(grid: Grid, notes: list[str]) -> list[Row]:
    """Under a header of two rows, pandas gives the name of the index a row of its own."""
    if len(grid.rows) < 4:
        return grid.rows
    upper, header, index, *rest = grid.rows
    if extent(index) != 1 or not is_text(index.cells[0]) or len(filled(header)) < 2:
        return grid.rows
    spans = not upper.cells[0] and len(set(filled(upper))) == 1 and extent(header) > 2
    if not spans and not (names_people(index.cells[0]) and all(map(is_text, filled(header)))):
        return grid.rows
    notes.append(f"{grid.row_name(upper.line)}: skipped the upper row of the header")
    notes.append(
        f"{grid.row_name(index.line)}: skipped the index's name {describe(index.cells[0])}"
    )
    return [Row(header.line, ["", *header.cells[1:]]), *rest]


def _example(grid: Grid) -> str:
    if not grid.rows:
        return ""
    last = grid.rows[-1]
    return f": {grid.row_name(last.line)} ends with {describe(filled(last)[-1])}"


def _first_row(grid: Grid, left: int, width: int) -> int:
    """Above a header anything narrow is a title. Above bare values, only a line of words is."""
    top = grid.rows[:_MAX_TITLE_ROWS]
    header, cornerless = None, False
    for index, row in enumerate(top):
        cells = filled(row)
        wide = len(cells) >= max(width - 1, min(width, 2))
        corner = row.cells[left] if left < len(row.cells) else ""
        if wide and (is_corner(corner) or not corner or all(map(is_text, cells))):
            if corner and not is_corner(corner) and header is not None and cornerless:
                break  # Words for values, under a complete header.
            header, cornerless = index, not corner
            if len(cells) >= width > 1 and grid.delimiter != " ":
                break
        elif any(map(is_numeric, cells)):
            # White space splits a title such as "Bids for 2024" into many cells.
            sentence = grid.delimiter == " " and any(map(is_text, cells[1:]))
            if header is not None or (len(cells) >= width and not sentence):
                break
    if header is not None and (header == 0 or _is_named(top[header], top[header - 1])):
        return header
    start = 0
    while start < len(top) - 1 and width > 1 and _is_prose(top[start], grid.delimiter, width):
        start += 1
    return start


def _is_named(row: Row, above: Row) -> bool:
    """A row of numbers with a gap in front does not turn the numbers above it into a title."""
    cells = filled(row)
    return not all(map(is_numeric, cells)) or not any(map(is_numeric, filled(above)))


def _is_prose(row: Row, delimiter: str | None, width: int) -> bool:
    cells = filled(row)
    if delimiter == " " and len(cells) not in (width - 1, width):
        return all(map(is_text, cells[:2]))
    return len(cells) == 1 and is_text(cells[0]) and not _hides_values(cells[0])


def _hides_values(cell: str) -> bool:
    """A row that uses another delimiter is not a title."""
    last = re.split(r"[,;\t| ]+", cell[-100:])[-2:]
    return len(last) == 2 and all(map(is_numeric, last))


def _is_remark(rows: list[Row], start: int, index: int, width: int) -> bool:
    """A last line of words, unless it may be an agent whose values were left out."""
    cells = filled(rows[index])
    words = " ".join(cells)
    if len(cells) >= width or not is_text(cells[0]) or _hides_values(words):
        return False
    if re.match(r"(?i)[(*#]|(notes?|source|exported|generated|printed|created|page|end)\b", words):
        return not any(map(is_numeric, cells[1:]))
    if cells[0].endswith(":") and len(cells) < width - 1:
        return True
    spaced = rows[start + 1].line > rows[start].line + 1
    set_apart = rows[index].line > rows[index - 1].line + 1 and not spaced
    return all(map(is_text, cells)) and (set_apart or ": " in words or len(words.split()) > 4)
