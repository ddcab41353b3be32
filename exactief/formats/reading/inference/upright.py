"""This module transposes a table with items in rows, so that the usual inference applies."""

from __future__ import annotations

from ..grid import Grid, check_size, extent, first_wide_row
from ..options import ReadOptions
from .surroundings import worded_rows

_TOP_ROWS = 5  # The table's first row is sought among this many rows.


def upright(grid: Grid, options: ReadOptions, notes: list[str]) -> tuple[Grid, ReadOptions]:
    """Return the grid transposed and without titles, and the options adjusted to that grid."""
    options = options._replace(transpose=False, header=options.labels, labels=options.header)
    if not grid.rows:
        return grid, options
    declared = grid.declared
    if declared is None:
        start = first_wide_row(grid.rows[:_TOP_ROWS]) or 0
        grid = grid._replace(rows=worded_rows(grid, start, notes))
    check_size(grid.name, len(grid.rows), max(map(extent, grid.rows)))
    turned = grid.flipped()
    if declared and declared.as_given:
        declared = declared._replace(header=bool(declared.labels), labels=declared.header)
        return turned._replace(declared=declared), options
    if declared and declared.labels:  # A frame's index becomes the header.
        options = options._replace(header=True)
    rows = [row for row in turned.rows if any(row.cells)]
    return turned._replace(rows=rows, declared=None), options
