"""This module finds a table's shape, and refuses cells that would be misread as values."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..cells import is_numeric, is_text, with_leading_minus
from ..column import TableColumn, columns_of
from ..grid import MAX_CELLS, Grid, GridRow, extent, filled, first_filled, first_wide_row, loosely
from ..layout import Shape
from ..options import ReadOptions
from ..phrases import (
    choice_number,
    is_summary,
    names_people,
    place_in_digits,
)
from ..scale import is_stated_blank
from ..stated import find_column, is_named, stated_header
from .columns import selected
from .rankings import (
    find_rankings,
    may_rank,
    not_values,
    note_numbered_choices,
    refuse_grades,
    refuse_names_of_items,
)
from .roles import Context, has_role
from .rows import columns_left_out, rows_left_out
from .structure import (
    are_orders,
    are_places_among_words,
    families,
    is_ranking,
    rows_of,
    share_names,
    spells_places,
    whole_numbers_of,
)

_TOP_ROWS = 5  # The table's first row is sought among this many rows.
_SAMPLE_CELLS = 40  # Only this many cells of a column are tested for places in words.


def find_shape(grid: Grid, options: ReadOptions, notes: list[str]) -> Shape:
    """Return whether the table holds values, places, lists of wishes, or a row per preference.

    Unless --ranks is given, refuse a table that is evidently a ranking. This comes before the table
    is cut out, since lists of wishes may be ragged and have no numbers.
    """
    if options.long:
        return Shape.LONG
    if options.ranks:
        is_lists = not options.transpose and holds_lists(grid, options)
        if not (is_lists or options.transpose or options.items or grid.as_given):
            columns = _candidates(_columns_of_table(grid, options), options)
            note_numbered_choices(_open_columns(columns, options), Shape.PLACES, notes)
        return Shape.LISTS if is_lists else Shape.PLACES
    is_open = options.ranks is None and not options.scale and options.header is not False
    if is_open and not grid.as_given:
        # These notes all advise --ranks, which has no meaning for costs.
        _refuse_other_shapes(grid, options, [] if options.costs else notes)
    return Shape.VALUES


def holds_lists(grid: Grid, options: ReadOptions) -> bool:
    """Return whether the rankings in an upright grid are lists of wishes, and not places."""
    if grid.declared and grid.declared.as_given:
        return grid.declared.lists
    return _are_lists(_columns_of_table(grid, options), options)


def _columns_of_table(grid: Grid, options: ReadOptions) -> list[TableColumn]:
    """Return the table's columns below any titles, or [] if the table is empty or too large."""
    rows = grid.rows[start_of_table(grid, options) :]
    if not rows or max(map(extent, rows)) * len(rows) > MAX_CELLS:
        return []
    return _rough_columns(grid._replace(rows=rows), options)


def _open_columns(columns: Sequence[TableColumn], options: ReadOptions) -> list[TableColumn]:
    """Return the columns that --keep does not declare to be items."""
    return [column for column in columns if not is_named(column.heading, options.keep)]


def start_of_table(grid: Grid, options: ReadOptions) -> int:
    """Return the index of the table's first row below any titles, even if it has no numbers."""
    if grid.declared:
        return 0
    if (stated := stated_header(grid.rows, options)) is not None:
        return stated
    # A transposed grid has lost its titles already.
    start = 0 if grid.naming.flipped else first_wide_row(grid.rows[:_TOP_ROWS]) or 0
    return start + 1 if _is_above_header(grid.rows[start : start + 3]) else start


def _is_above_header(rows: list[GridRow]) -> bool:
    """Return whether the first of three rows only groups the columns that the second one heads."""
    if len(rows) < 3 or not rows[0].cells[0]:
        return False
    upper, header, first = map(filled, rows)
    if len(upper) >= len(header) or not all(map(is_text, header)):
        return False
    heads_numbers = len(first) > 1 and all(map(is_numeric, first[1:]))
    heads_choices = sum(choice_number(cell) is not None for cell in header) > 1
    return heads_numbers or (heads_choices and all(place_in_digits(c) == c for c in upper + first))


def _rough_columns(table: Grid, options: ReadOptions) -> list[TableColumn]:
    """Return the columns headed by the first row, without skipped rows and final totals.

    Empty columns, and columns that --skip names by position, are left out too.
    """
    header, *body = table.rows
    if options.skip:
        left_out = set(rows_left_out(table, header.cells, options, []))
        body = [row for k, row in enumerate(body, 1) if k not in left_out]
    while len(body) > 1 and is_summary(first_filled(body[-1])):
        body.pop()
    if options.blank:
        body = [
            GridRow(line, ["" if is_stated_blank(cell, options) else cell for cell in cells])
            for line, cells in body
        ]
    if options.signed and not options.ranks:
        body = [GridRow(line, list(map(with_leading_minus, cells))) for line, cells in body]
    columns = columns_of(header.cells, body or [header])
    left_out = set(columns_left_out(table, len(columns), options))
    return [c for c in columns if (c.heading or any(c.cells)) and c.position not in left_out]


def _candidates(columns: list[TableColumn], options: ReadOptions) -> list[TableColumn]:
    """Return the columns that the options leave to hold preferences."""
    names = None
    if options.agent_column is not None:
        names = find_column([column.heading for column in columns], options.agent_column)
    return selected([c for k, c in enumerate(columns) if k != names], options)


def _are_lists(columns: list[TableColumn], options: ReadOptions) -> bool:
    """Return whether the cells name items, as opposed to giving the place of each column's item."""
    if not columns:
        return False
    context, rest = Context(columns), _candidates(columns, options)
    rest = [column for column in rest if column not in context.quiz_marks]
    if options.only and _headed_by_items(rest, options) == rest:
        return False
    asked = [
        c
        for c in rest
        if c.choice is not None and not any(map(choice_number, c.filled[:_SAMPLE_CELLS]))
    ]
    data = [column for column in rest if options.only or not has_role(column, context)]
    places = [c for c in data if c.choice is None and (c.numeric or spells_places(c))]
    has_grid = len(places) > 1 and are_orders(rows_of(places))
    if len(asked) > 1:
        if not any(column.numeric for column in asked):
            # Essays on "your first choice" stand beside a grid, and never name the same thing.
            return not has_grid or share_names(asked)
        # "Attic (1 = first choice)" beside "Box (1 = first choice)" heads places.
        return len({column.choice for column in asked}) > 1
    if not has_grid and any(map(is_ranking, data)):
        return True
    found = find_rankings(rest, context, "", [])
    if found and found.shape is Shape.LISTS and not any(map(spells_places, found.columns)):
        return True
    if not options.only and options.agent_column is None and len(rest) > 1:
        # The first column may hold the agents' names.
        data = [column for column in data if column is not rest[0]]
    if _cells_name_items(data, columns, options):
        return True
    # Among places, a word such as "veto" recurs from column to column as an item would.
    counting = [c for c in data if c.choice is None and _has_a_place(c)]
    if len(counting) > 1 and not asked and are_places_among_words(counting):
        return False
    # One column of numbers is no ranking, whatever it counts beside names that recur.
    worded = [column for column in data if column not in places and column.filled]
    if not has_grid:
        places = [column for column in places if column in data] or places
    if len(places) == 1 and places[0].numeric and len(worded) > 1 and share_names(worded):
        return True
    return data == asked or not any(c.numeric or spells_places(c) for c in data)


def _has_a_place(column: TableColumn) -> bool:
    """Return whether some cell of the column is a whole number or a place such as "2nd"."""
    return any(place_in_digits(cell).isdigit() for cell in column.filled)


def _headed_by_items(columns: Sequence[TableColumn], options: ReadOptions) -> list[TableColumn]:
    """Return the columns whose headings are on the list of --items."""
    known = set(map(loosely, options.items.names)) if options.items else set()
    return [c for c in columns if not known.isdisjoint(map(loosely, (c.heading, c.subject)))]


def _cells_name_items(
    columns: Sequence[TableColumn], every: Sequence[TableColumn], options: ReadOptions
) -> bool:
    """Return whether the cells of `columns` are on the list of --items, or are items' numbers.

    `every` holds all the columns of the table.
    """
    if options.items and not _headed_by_items(columns, options):
        cells = {loosely(cell) for column in columns for cell in column.filled}
        if len(columns) == 1:  # A list of two numbers looks like a decimal.
            cells.update([part for cell in cells for part in re.split(", ?", cell)])
        if not cells.isdisjoint(map(loosely, options.items.names)):
            return True
    counted = families(column for column in every if column.numeric)
    return any(_hold_item_numbers(f) for f in counted if not set(f).isdisjoint(columns))


def _hold_item_numbers(family: Sequence[TableColumn]) -> bool:
    """Return whether columns such as "Topic 1" and "Topic 2" hold the numbers of items.

    Unlike places, these numbers mostly exceed the count of columns. Unlike bids, they recur.
    """
    rows = whole_numbers_of(family)
    numbers = [number for row in rows for number in row]
    beyond = sum(max(filter(None, row), default=0) > len(family) for row in rows)
    repeating = sum(len(set(row)) < len(row) for row in rows)
    recur = 3 * len(set(numbers)) <= 2 * len(numbers)
    is_tall = len(rows) > len(family)
    return None not in numbers and recur and is_tall and 2 * beyond > len(rows) >= 2 * repeating


def _refuse_other_shapes(grid: Grid, options: ReadOptions, notes: list[str]) -> None:
    """Refuse a table that would be read as values but evidently holds rankings or worded grades."""
    if not grid.rows:
        return
    start = start_of_table(grid, options)
    rows, width = grid.rows[start:], extent(grid.rows[start])
    if width < 2 or width * len(rows) > MAX_CELLS:
        return
    if width == 2 and names_people(rows[0].cells[0]):  # The delimiter has split the lists too.
        rows = [
            GridRow(line, [cells[0], ",".join(filter(None, cells[1:]))]) for line, cells in rows
        ]
    rows = [GridRow(line, cells[:width]) for line, cells in rows]
    columns = _rough_columns(grid._replace(rows=rows), options)
    if not columns:
        return
    titles = " ".join(cell for row in grid.rows[:start] for cell in row.cells)
    judged = _open_columns(_candidates(columns, options), options)
    if not options.transpose and not _headed_by_items(judged, options):
        note_numbered_choices(judged, Shape.VALUES, notes)
    if all(c.plain or c is judged[0] for c in judged) and not may_rank(judged, titles):
        return
    context = Context(columns)
    where = grid.name if grid.declared else grid.place(rows[0].line)
    if found := find_rankings(judged, context, titles, notes):
        raise not_values(found, where, options.costs)
    data = [column for column in judged if not has_role(column, context)]
    if sum(column.numeric for column in data) < 2:
        refuse_grades(data, where)
        # A form's answers in words are skipped if it has any values.
        if not (context.form and any(column.numeric for column in data)):
            refuse_names_of_items(data, where)
