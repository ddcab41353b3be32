"""The layout of a table with one row for each preference, whose three columns the user names."""

from __future__ import annotations

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_text
from ..grid import Grid, first_filled, first_wide_row
from ..layout import Axis, Layout, Role, Shape
from ..options import ReadOptions
from ..phrases import is_summary
from ..scale import in_numbers
from ..stated import require_column, stated_header, stated_headings
from .rectangle import rectangle
from .surroundings import worded_rows


def long_layout(grid: Grid, options: ReadOptions, notes: list[str]) -> Layout:
    """Return the layout that --long states."""
    if not grid.rows:
        raise BadInput(f"{grid.name} holds no table")
    stated = stated_header(grid.rows, options)
    if not grid.declared:
        start = (first_wide_row(grid.rows[:5]) or 0) if stated is None else stated
        grid = grid._replace(rows=rectangle(grid, worded_rows(grid, start, notes)))
    first = grid.rows[0].cells
    has_header = grid.declared.header if grid.declared else options.header
    if has_header is None and stated_headings(options):
        has_header = True
    # A column that is given by its number must not be taken for a first row's cell.
    headings = first if has_header else [""] * len(first)
    agent, item, value = (
        require_column(headings, name, "--long", grid.name) for name in options.long or ()
    )
    if len({agent, item, value}) < 3:
        raise BadInput(f"{grid.name}: --long needs three different columns")
    if has_header is None:
        has_header = is_text(in_numbers(first[value], options))

    row_roles = [Role.PREFERENCES] * len(grid.rows)
    if has_header:
        row_roles[0] = Role.NAME
    last = grid.rows[-1]
    if is_summary(first_filled(last)) and not (last.cells[agent] and last.cells[item]):
        row_roles[-1] = Role.TOTAL
        notes.append(f"{grid.row_name(last.line)}: skipped {describe(first_filled(last))}")
    column_roles = [Role.OTHER] * len(first)
    column_roles[agent], column_roles[item] = Role.NAME, Role.ITEM_NAME
    column_roles[value] = Role.PREFERENCES
    agents = [row.cells[agent] for row in grid.rows]
    columns = Axis(column_roles, first if has_header else headings, None)
    return Layout(grid, Shape.LONG, Axis(row_roles, agents, agents), columns)
