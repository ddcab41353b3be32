"""This module separates a table from titles above, remarks below, and empty columns beside."""

from __future__ import annotations

import re
from collections import Counter
from itertools import zip_longest

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_blank, is_numeric, is_text
from ..foresight import needs_ranks
from ..grid import Grid, GridRow, extent, filled, quote_row
from ..phrases import is_corner, names_people
from ..words import FOOTNOTES

_MAX_TITLE_ROWS = 50
_FOOTNOTE = rf"(?i)[(*#]|(?:{FOOTNOTES})\b"

_MOST_ROWS_NOTED = 3
_SAMPLE_CHARACTERS = 100  # Only this many characters at a cell's end are searched for values.


def table_rows(grid: Grid, header: int | None, notes: list[str]) -> tuple[list[GridRow], int]:
    """Return the rows of the table of numbers itself, and the column where it starts.

    `header` is the index of the header's row, if the options name it.
    """
    if header is None:
        grid = grid._replace(rows=_one_header(grid, notes))
    rows = grid.rows
    numeric = [row for row in rows[header:] if any(map(is_numeric, row.cells))]
    if not numeric:
        raise _no_numbers(grid)
    reach = Counter(map(extent, numeric))
    right = max(reach, key=lambda end: (reach[end], end))
    left = min(next(j for j, cell in enumerate(row.cells) if cell) for row in numeric)
    start = _first_row(grid, left, right - left) if header is None else header
    end = len(rows)
    while end > start + 1 and _is_remark(rows, start, end - 1, right - left):
        end -= 1
    rows = between(grid, start, end, notes)
    # --blank may have emptied a whole row.
    starts = (next((j for j, cell in enumerate(row.cells) if cell), left) for row in rows)
    return rows, min(starts)


def worded_rows(grid: Grid, start: int, notes: list[str]) -> list[GridRow]:
    """Return the rows from `start` on without the remarks below, for a table that names items.

    There a lone name may be an agent without wishes, so only a sentence is a remark.
    """
    rows, end = grid.rows, len(grid.rows)
    has_columns = len(filled(rows[start])) > 1
    while has_columns and end > start + 2 and _is_sentence(rows[end - 1], rows[end - 2]):
        end -= 1
    return between(grid, start, end, notes)


def between(grid: Grid, start: int, end: int, notes: list[str]) -> list[GridRow]:
    """Return the rows from `start` up to `end`, and note the skipped titles and remarks."""
    for kind, skipped in (("title", grid.rows[:start]), ("remark", grid.rows[end:])):
        for row in skipped[:_MOST_ROWS_NOTED]:
            notes.append(f"{grid.row_name(row.line)}: skipped the {kind} {quote_row(row)}")
        if len(skipped) > _MOST_ROWS_NOTED:
            notes.append(f"skipped {len(skipped) - _MOST_ROWS_NOTED:,} more such lines")
    return grid.rows[start:end]


def _is_sentence(row: GridRow, above: GridRow) -> bool:
    """Return whether the row is a single cell of several words that reads as a remark.

    The cell must follow a blank line after `above`, start as a footnote does, or be long.
    """
    cells = filled(row)
    if len(cells) != 1 or " " not in cells[0]:
        return False
    set_apart = row.line > above.line + 1
    return set_apart or bool(re.match(_FOOTNOTE, cells[0])) or len(cells[0].split()) > 5


def with_joined_header(grid: Grid, notes: list[str]) -> Grid:
    """Return the grid with a header of questions over their subjects joined into one row.

    SurveyMonkey writes a question once, and under it a subject for each of its columns. The joined
    headings read "Question [Subject]", as those of any other form's grid do.
    """
    if grid.declared or len(grid.rows) < 3:
        return grid
    upper, lower, *body = grid.rows
    if not upper.cells[0] or not is_blank(lower.cells[0]):
        return grid
    pairs = list(zip_longest(upper.cells, lower.cells, fillvalue=""))
    spans = any(not above and not is_blank(below) for above, below in pairs)
    questions = set(filled(upper))
    if not spans or not all(map(is_text, questions)):
        return grid
    if not all(row.cells[0] and questions.isdisjoint(row.cells) for row in body):
        return grid
    headings, question = [], ""
    for above, below in pairs:
        question = above or question
        headings.append(above if is_blank(below) else f"{question} [{below}]")
    notes.append(f"{grid.row_name(lower.line)}: joined this second row of headings to the first")
    return grid._replace(rows=[GridRow(upper.line, headings), *body])


def _one_header(grid: Grid, notes: list[str]) -> list[GridRow]:
    """Return the grid's rows, with a header that pandas wrote on three rows reduced to one row.

    Under a header of two rows, pandas gives the name of the index a row of its own.
    """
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
    return [GridRow(header.line, ["", *header.cells[1:]]), *rest]


def _no_numbers(grid: Grid) -> BadInput:
    """Return the refusal of a grid without numbers, which suggests --ranks or --scale."""
    cause = f"{grid.name} holds no table of numbers"
    if not grid.rows:
        return BadInput(cause)
    last = grid.rows[-1]
    return needs_ranks(
        f"{cause}: {grid.row_name(last.line)} ends with {describe(filled(last)[-1])}; use "
        "--ranks yes if the cells name items, the best first, or --scale if they are words for "
        "values"
    )


def _first_row(grid: Grid, left: int, width: int) -> int:
    """Return the index of the first row of a table that starts at column `left`, below any titles.

    Above a header, any row narrower than `width` is a title. Above bare values, only a line of
    words is a title.
    """
    top = grid.rows[:_MAX_TITLE_ROWS]
    header, cornerless = None, False
    for index, row in enumerate(top):
        cells = filled(row)
        wide = len(cells) >= max(width - 1, min(width, 2))
        corner = row.cells[left] if left < len(row.cells) else ""
        if wide and (is_corner(corner) or not corner or all(map(is_text, cells))):
            if corner and not is_corner(corner) and header is not None and cornerless:
                break  # This row has words for values, under a complete header.
            header, cornerless = index, not corner
            if len(cells) >= width > 1 and grid.delimiter != " ":
                break
        elif any(map(is_numeric, cells)):
            # White space splits a title such as "Bids for 2024" into many cells.
            sentence = grid.delimiter == " " and any(map(is_text, cells[1:]))
            if header is not None or (len(cells) >= width and not sentence):
                break
    if header is not None and (header == 0 or _may_be_header(top[header], top[header - 1])):
        return header
    start = 0
    while start < len(top) - 1 and width > 1 and _is_prose(top[start], grid.delimiter, width):
        start += 1
    return start


def _may_be_header(row: GridRow, above: GridRow) -> bool:
    """Return whether the row has a non-numeric filled cell, or the row above has no number.

    Only such a row may be a header: a row of numbers with a gap in front must not turn the numbers
    above it into a title.
    """
    cells = filled(row)
    return not all(map(is_numeric, cells)) or not any(map(is_numeric, filled(above)))


def _is_prose(row: GridRow, delimiter: str | None, width: int) -> bool:
    """Return whether the row is a line of words, such as a title, and not a row of the table."""
    cells = filled(row)
    if delimiter == " " and len(cells) not in (width - 1, width):
        return all(map(is_text, cells[:2]))
    return len(cells) == 1 and is_text(cells[0]) and not _hides_values(cells[0])


def _hides_values(cell: str) -> bool:
    """Return whether the cell ends in two numbers, as a row with another delimiter does."""
    last = re.split(r"[,;\t| ]+", cell[-_SAMPLE_CHARACTERS:])[-2:]
    return len(last) == 2 and all(map(is_numeric, last))


def _is_remark(rows: list[GridRow], start: int, index: int, width: int) -> bool:
    """Return whether the row at `index` is a remark below the table, and not an agent's row."""
    cells = filled(rows[index])
    words = " ".join(cells)
    if not 0 < len(cells) < width or not is_text(cells[0]) or _hides_values(words):
        return False
    if re.match(_FOOTNOTE, words):
        return not any(map(is_numeric, cells[1:]))
    if cells[0].endswith(":") and len(cells) < width - 1:
        return True
    spaced = rows[start + 1].line > rows[start].line + 1
    set_apart = rows[index].line > rows[index - 1].line + 1 and not spaced
    return all(map(is_text, cells)) and (set_apart or ": " in words or len(words.split()) > 4)
