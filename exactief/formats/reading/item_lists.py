"""The list of items that --items names: a table with `item`, and maybe `seats` and `min`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import repeat
from typing import Any, NamedTuple

from ...errors import BadInput
from ...model.instance import MAX_ITEMS
from ...text.wording import counted, describe
from . import words
from .capacity import read_capacity, read_minimum
from .cells import is_blank, is_numeric, is_text
from .documents import load
from .grid import Grid, GridRow, Sought, extent, filled, first_filled, loosely
from .inference.surroundings import worded_rows
from .objects import ROWS, as_cell, as_list
from .options import ItemList, ReadOptions
from .phrases import is_summary, may_name_capacity, mentions, says
from .source import source_name
from .stated import is_named
from .table import check_names

HEADING = "item"
_HEADER_WITHIN = 10  # The header is looked for in this many rows.
_MINIMUM_FILLERS = words.HEAD_COUNTS | words.SEAT_FILLERS | words.SEATS | words.CAPACITIES


class _ItemColumns(NamedTuple):
    """These are the positions of the columns of a list of items. None stands for no column."""

    names: int
    seats: int | None = None
    minimum: int | None = None


def read_items(source: object, options: ReadOptions, notes: list[str]) -> ItemList:
    """Return the items in a file, a frame, a list of names or records, or a dict."""
    plain = ReadOptions(encoding=options.encoding, sheet=options.sheet)
    data = load(source, notes, plain, Sought(HEADING, _is_whole_header, _delimiter))
    grid = data if isinstance(data, Grid) else _from_object(data, source_name(source))
    if len(grid.rows) > 2 * MAX_ITEMS:
        raise BadInput(f"{grid.name} has more than the limit of {MAX_ITEMS:,} items")
    if not grid.rows:
        raise BadInput(f"{grid.name} lists no items")
    start = _header(grid.rows)
    rows = worded_rows(grid, start or 0, notes)
    if start is None:
        columns = _unheaded_columns(grid, rows)
    else:
        header, *rows = rows
        columns = _headed_columns(grid, header, rows, notes)
    name_at, seats_at, minimum_at = columns
    if len(rows) > 1 and _is_total(rows[-1], columns):
        notes.append(f"{grid.row_name(rows.pop().line)}: skipped the total")
    if not 0 < len(rows) <= MAX_ITEMS:
        raise BadInput(f"{grid.name} must list from 1 to {MAX_ITEMS:,} items")
    names = [grid.name_in(_cell(row, name_at)) for row in rows]
    check_names(list(map(loosely, names)), "item", grid.name, lambda k: grid.row_name(rows[k].line))
    seats = None
    if seats_at is not None:
        seats = [
            _read_seats(_cell(row, seats_at), grid.place(row.line, seats_at), name, options)
            for name, row in zip(names, rows)
        ]
    minimum = None
    if minimum_at is not None:
        minimum = [
            _read_minimum(
                _cell(row, minimum_at), grid.place(row.line, minimum_at), name, most, options
            )
            for name, row, most in zip(names, rows, seats or repeat(None))
        ]
    starts_with_seats = seats_at is not None and is_numeric(_cell(rows[0], seats_at))
    may_start_with_heading = start is None and not starts_with_seats
    return ItemList(names, seats, source_name(source), may_start_with_heading, minimum)


def _is_total(row: GridRow, columns: _ItemColumns) -> bool:
    """Return whether the row is labelled as a total, in a list that has numbers to add up."""
    if columns.minimum is not None and is_summary(_cell(row, columns.names)):
        return True
    has_numbers = columns.seats is not None or columns.minimum is not None
    return has_numbers and is_summary(first_filled(row))


def _read_seats(cell: str, where: str, item: str, options: ReadOptions) -> int:
    """Return the item's seats, or 0 if the cell gives none and --skip names the item."""
    try:
        return read_capacity(cell, where)
    except BadInput:
        if is_named(item, options.skip):
            return 0
        raise


def _read_minimum(cell: str, where: str, item: str, seats: int | None, options: ReadOptions) -> int:
    """Return the item's least number of holders, which its `seats`, if stated, must allow.

    Return 0 if the cell gives no such number and --skip names the item.
    """
    try:
        holders = read_minimum(cell, where)
        if seats is not None and holders > seats:
            raise BadInput(
                f"{where}: {describe(item)} needs {counted(holders, 'holder')}, but has only "
                f"{counted(seats, 'seat')}; lower its min, or give it more seats"
            )
    except BadInput:
        if is_named(item, options.skip):
            return 0
        raise
    return holders


def _cell(row: GridRow, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _heads_items(cell: str) -> bool:
    return says(cell, words.ITEM_HEADINGS, words.IDS, words.NUMBERS)


def _heads_minimum(cell: str) -> bool:
    """Return whether the heading is one such as "Min" or "Min students", unlike "Min age"."""
    return says(cell, words.MINIMA, _MINIMUM_FILLERS)


def _is_header(cells: list[str]) -> bool:
    return any(_heads_items(cell) or may_name_capacity(cell) for cell in cells)


def _is_whole_header(cells: list[str]) -> bool:
    has_bounds = any(may_name_capacity(cell) or _heads_minimum(cell) for cell in cells)
    return has_bounds and any(map(_heads_items, cells))


def _delimiter(lines: list[str]) -> str:
    """Return the mark between the columns. Names have spaces and commas, so only structure counts.

    A list with one column gets a tab, which splits nothing.
    """
    used = [line for line in lines[: 100 * _HEADER_WITHIN] if line.strip()]
    for line in used[:_HEADER_WITHIN]:
        for mark in "\t;|,":
            cells = [cell.strip('" ') for cell in line.split(mark)]
            if len(cells) > 1 and _is_header(cells) and not re.search("[\t;|,]", cells[0]):
                return mark
        if _is_header([line.strip('" ')]) and not re.search("[\t;|,]", line):
            return "\t"
    for mark in "\t;|,":
        ending = rf'{re.escape(mark)}[\s"]*(?:[\d.]+(?:[eE][+-]?\d+)?)?[\s"]*$'
        if all(re.search(ending, line[-100:]) for line in used[1:] or used):
            return mark
    return "\t"


def _header(rows: list[GridRow]) -> int | None:
    """Return the index of the header, or None if the items start at once."""
    for index, row in enumerate(rows[:_HEADER_WITHIN]):
        is_title = extent(row) == 1 and any(extent(later) > 1 for later in rows[index + 1 :][:3])
        is_named_so = index > 0 and extent(row) == 1 and loosely(row.cells[0]) != HEADING
        has_numbers = any(map(is_numeric, row.cells))
        has_minimum = len(filled(row)) > 1 and any(map(_heads_minimum, row.cells))
        if (_is_header(row.cells) or has_minimum) and not (is_title or is_named_so or has_numbers):
            return index
    first, *others = rows
    over_numbers = any(
        is_text(cell) and others and all(is_numeric(_cell(row, j)) for row in others)
        for j, cell in enumerate(first.cells)
    )
    return 0 if over_numbers else None


def _unheaded_columns(grid: Grid, rows: list[GridRow]) -> _ItemColumns:
    width = max(map(extent, rows))
    if width > 2:
        raise BadInput(
            f"{grid.name} has {width:,} columns, so it needs a header, as item,seats,min"
        )
    return _ItemColumns(0, 1 if width == 2 else None)


def _headed_columns(
    grid: Grid, header: GridRow, rows: list[GridRow], notes: list[str]
) -> _ItemColumns:
    """Return the positions of the names, the seats and the minima, and note the other columns."""
    for row in rows:
        if extent(row) > extent(header) and not grid.declared:
            raise BadInput(
                f"{grid.place(row.line)}: the row is longer than the header; a name with a "
                "delimiter in it needs quotation marks"
            )
    headings = {j: cell for j, cell in enumerate(header.cells) if cell}
    minima = [j for j, cell in headings.items() if mentions(cell, words.MINIMA)]
    minimum_at = _column_of_minima(grid, header, rows, minima)
    seats = [
        j
        for j, cell in headings.items()
        if j not in minima and (may_name_capacity(cell) or says(cell, words.LIMITS))
    ]
    if len(seats) > 1:
        both = " and ".join(describe(headings[j]) for j in seats[:2])
        raise BadInput(f"{grid.name}: both {both} give seats; delete one")
    rest = [j for j in headings if j not in seats and j not in minima]
    if not rest:
        raise BadInput(f"{grid.place(header.line)}: there is no column {HEADING!r}")
    exactly = [j for j in rest if loosely(headings[j]) == HEADING]
    worded = [j for j in rest if any(is_text(_cell(row, j)) for row in rows)]
    called = [j for j in rest if _heads_items(headings[j])]
    name_at = [*exactly, *(j for j in called if j in worded), *called, *worded, *rest][0]
    if not exactly:
        notes.append(
            f"treated {describe(headings[name_at])} as the items; else head a column 'item'"
        )
    for j in rest:
        if j != name_at:
            advice = "" if seats or j in worded else "; if it holds capacities, head it 'seats'"
            if j not in worded and minimum_at is None:
                advice += "; if it holds least numbers of holders, head it 'min'"
            notes.append(f"{grid.column_name(j)}: skipped {describe(headings[j])}{advice}")
    return _ItemColumns(name_at, seats[0] if seats else None, minimum_at)


def _column_of_minima(
    grid: Grid, header: GridRow, rows: list[GridRow], candidates: list[int]
) -> int | None:
    """Return the position of the least numbers of holders, among columns that mention a minimum.

    A column such as "Min age" or "Length (min)" is refused, unless it is empty or all 0.
    """
    used = [
        j
        for j in candidates
        if any(not is_blank(_cell(row, j)) and _cell(row, j) != "0" for row in rows)
    ]
    for j in used:
        if not _heads_minimum(header.cells[j]):
            raise BadInput(
                f"{grid.place(header.line, j)}: {describe(header.cells[j])} may be a least number "
                "of holders; if so, head it 'min', and else rename or delete the column"
            )
    if len(used) > 1:
        both = " and ".join(describe(header.cells[j]) for j in used[:2])
        raise BadInput(f"{grid.name}: both {both} give a minimum; delete one")
    return next((j for j in used + candidates if _heads_minimum(header.cells[j])), None)


def _from_object(data: Any, name: str) -> Grid:
    """Return the grid, with its header, for a frame, a dict of seats or of records, or a list."""
    table: list[Any]
    if isinstance(data, Mapping) and data and all(isinstance(x, Mapping) for x in data.values()):
        data = [{**record, HEADING: item} for item, record in data.items()]
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        frame = data if data.index.dtype.kind in "iu" else data.reset_index(names=HEADING)
        table = [frame.columns, *frame.itertuples(index=False)]
    elif isinstance(data, Mapping):
        table = [(HEADING, "seats"), *data.items()]
    elif (entries := as_list(data)) is None:
        raise BadInput(f"items must be a path, a list of names or a dict, not {describe(data)}")
    elif entries and all(isinstance(entry, Mapping) for entry in entries):
        keys = list(dict.fromkeys(key for entry in entries for key in entry))
        table = [keys, *([entry.get(key) for key in keys] for entry in entries)]
    elif entries and all(as_list(entry) is not None for entry in entries):
        first = list(map(str, entries[0]))
        is_headed = _is_header(first) or any(map(_heads_minimum, first[1:]))
        table = entries if is_headed else [(HEADING, "seats"), *entries]
    else:
        table = [[HEADING], *([entry] for entry in entries)]
    rows = [GridRow(k, list(map(as_cell, row))) for k, row in enumerate(table[: 2 * MAX_ITEMS + 1])]
    return Grid(name, rows, None, ROWS)
