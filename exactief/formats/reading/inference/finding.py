"""This module runs the steps that find the layout of any grid."""

from __future__ import annotations

from ....errors import BadInput
from ....model.instance import MAX_ITEMS
from ..grid import MAX_CELLS, Grid, extent
from ..layout import Layout, Shape
from ..options import ReadOptions
from .choices import list_layout, refuse_repeated_header
from .grids import grid_layout
from .long import long_layout
from .rows import apply_to_rows, check_stated, refuse_repeated_answers
from .shapes import find_shape, holds_lists
from .surroundings import with_joined_header
from .totals import mark_totals
from .upright import upright

_MOST_LINES = (
    2 * MAX_ITEMS
)  # This leaves room for titles and totals; an instance has its own limit.
_SHORT_CELL = 1_000  # A cell with fewer characters holds no list that is long enough to matter.


def find_layout(
    grid: Grid, options: ReadOptions, notes: list[str], *, matrix: bool, square: bool
) -> Layout:
    """Return the grid's layout, which gives its shape and the role of each row and column.

    `matrix` says that the grid holds chances, and so no capacities. `square` says that its numbers
    must form a square.
    """
    _check_limits(grid, options)
    if not options.transpose and options.header is not False:
        grid = with_joined_header(grid, notes)
    # Options that name columns speak of the upright table, and so does a list of wishes. In any
    # other table, the evidence on names and totals is taken from the file as it stands.
    names_columns = options.agent_column or options.only or options.long
    if options.transpose and (names_columns or _has_lists_in_columns(grid, options)):
        grid, options = upright(grid, options, notes)
    if options.ranks and not options.transpose:
        refuse_repeated_header(grid, options)
    shape = find_shape(grid, options, notes)
    if shape is Shape.LONG:
        layout = long_layout(grid, options, notes)
    elif shape is Shape.LISTS:
        layout = list_layout(grid, options, notes)
    else:
        layout = grid_layout(grid, shape, options, notes, matrix=matrix, square=square)
    check_stated(layout, options)
    layout = apply_to_rows(layout, options, notes)
    refuse_repeated_answers(layout, options, notes)
    return mark_totals(layout, options, notes)


def _check_limits(grid: Grid, options: ReadOptions) -> None:
    """Refuse a table that is far too large before any of its cells is judged."""
    height, width = len(grid.rows), max(map(extent, grid.rows), default=0)
    if options.long:  # A long table has a row for each preference, so it may be very tall.
        height, width = (height, 0) if options.transpose else (0, width)
    if max(height, width) > _MOST_LINES:
        advice = "; if each row holds one preference, use --long AGENT,ITEM,VALUE"
        raise BadInput(
            f"{grid.name} has more than the limit of {MAX_ITEMS:,} rows or columns"
            + (advice if height > _MOST_LINES and not options.long else "")
        )
    entries = 0
    for line, cells in grid.rows:
        if max(map(len, cells), default=0) < _SHORT_CELL:
            continue
        marks = [sum(map(cell.count, ";>|\n")) or cell.count(",") for cell in cells]
        entries += sum(marks)
        if max(marks) > 5 * _MOST_LINES or entries > MAX_CELLS:
            raise BadInput(
                f"{grid.place(line)}: the lists are past the limit of {MAX_ITEMS:,} items "
                f"or {MAX_CELLS:,} entries"
            )


def _has_lists_in_columns(grid: Grid, options: ReadOptions) -> bool:
    """Return whether rankings are asked for and the transposed grid holds lists of wishes."""
    return bool(options.ranks) and holds_lists(*upright(grid, options, []))
