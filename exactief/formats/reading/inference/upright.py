"""Turning a table with items in rows, so that its layout is found as any other table's is."""

from __future__ import annotations

from ..grid import Grid, check_size, extent, first_wide_row
from ..options import ReadOptions
from .surroundings import worded_rows


def upright(grid: Grid, options: ReadOptions, notes: list[str]) -> tuple[Grid, ReadOptions]:
    """Return the table without its titles and with the agents in rows, and the options for it."""
    options = options._replace(transpose=False, header=options.labels, labels=options.header)
    if not grid.rows:
        return grid, options
    declared = grid.declared
    if declared is None:
        grid = grid._replace(rows=worded_rows(grid, first_wide_row(grid.rows[:5]) or 0, notes))
    check_size(grid.name, len(grid.rows), max(map(extent, grid.rows)))
    turned = grid.flipped()
    if declared and declared.as_given:
        declared = declared._replace(header=bool(declared.labels), labels=declared.header)
        return turned._replace(declared=declared), options
    if declared and declared.labels:  # A frame's index becomes the header.
        options = options._replace(header=True)
    rows = [row for row in turned.rows if any(row.cells)]
    return turned._replace(rows=rows, declared=None), options
