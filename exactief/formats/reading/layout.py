"""From a grid of cells to a table: its names, its items and its values."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import zip_longest

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, MAX_ITEMS
from ..wording import describe
from .budgets import grid_budgets, only_budgets
from .capacity import (
    capacity_rows,
    find_capacity,
    grid_capacities,
    may_name_capacity,
    names_capacity,
)
from .cells import is_blank, is_numeric, is_text
from .columns import arrange, check_choices, check_repeats, is_named, item_names, without_totals
from .grid import MAX_CELLS, Grid, Row, Unusable, extent, first_wide_row, refuse_merged, unguard
from .headings import find_headings
from .options import ReadOptions
from .places import UNLISTED, in_digits
from .rankings import refuse_rankings
from .roles import (
    Column,
    is_corner,
    is_summary,
    may_be_summary,
    names_people,
    names_things,
    summarises,
)
from .shape import complete_header, rectangle
from .spelling import Spelling
from .surroundings import table_rows
from .table import Nouns, Table, check_names
from .wishes import read_wishes


def read_grid(
    grid: Grid, nouns: Nouns, options: ReadOptions, notes: list[str], square: bool
) -> Table:
    # Twice the limit leaves room for titles and totals; the instance applies the limit itself.
    if len(grid.rows) > 2 * MAX_ITEMS or any(extent(row) > 2 * MAX_ITEMS for row in grid.rows):
        raise BadInput(f"{grid.name} has more than the limit of {MAX_ITEMS:,} rows or columns")
    if options.ranks and grid.rows:
        if wishes := read_wishes(grid, options, notes):
            return wishes.flipped() if options.transpose else wishes
        grid = _places_in_digits(grid)
        notes.append("read the cells as places, the lowest the best")
    seats = None
    if nouns.row == "agent":
        seats, gone, options = find_capacity(capacity_rows(grid), options, grid.name, notes)
        grid = grid._replace(rows=[row for row in grid.rows if row.line not in gone])
    _refuse_rankings(grid, options, notes)
    rows, left = table_rows(grid, notes)
    written, options = complete_header(grid, rows, left, options, notes)
    rows, columns = rectangle(grid, written, left)
    if nouns.column == "agent" and options.header is not False:
        headed = [j for j in columns[1:] if may_name_capacity(rows[0].cells[j])]
        seats, gone, options = find_capacity(_columns(rows, headed), options, grid.name, notes)
        columns = [j for j in columns if j not in gone]
    rows, columns, options, limits = _arrange(grid, rows, columns, options, notes)
    corner = rows[0].cells[columns[0]]
    if options.transpose and names_things(corner) and options.labels is None:
        options = options._replace(labels=True)

    def is_total(name: str) -> bool:
        return is_summary(name) and not is_named(Column(0, name, ()), options.keep)

    # Totals go first, since they would upset the evidence on names.
    total_rows, total_columns = [], []
    while len(rows) > 2 and is_total(rows[-1].cells[columns[0]]) and _has_labels(rows, columns):
        total_rows.append(rows.pop())
    while len(columns) > 2 and is_total(rows[0].cells[columns[-1]]):
        total_columns.append(columns.pop())

    header, labels = find_headings(
        [[row.cells[j] for j in columns] for row in rows],
        lambda i, j: grid.place(rows[i].line, columns[j]),
        options,
        notes,
        square,
    )
    body, inner = rows[header:], columns[labels:]
    if not body or not inner:
        raise BadInput(f"{grid.name} holds names but no values")
    agents = len(inner if options.transpose else body)
    if agents > MAX_AGENTS:
        raise BadInput(f"{grid.name}: {agents:,} agents are more than the limit of {MAX_AGENTS:,}")
    if not header and grid.delimiter and all(extent(row) < len(row.cells) for row in written):
        notes.append("skipped the empty cells that end every line")
    column_names = row_names = None
    if header:
        column_names = _names(grid, [(rows[0], j) for j in inner], nouns.column, True)
    if labels:
        row_names = _names(grid, [(row, columns[0]) for row in body], nouns.row, False)

    refuse_merged(grid, body, inner)
    _refuse_words(grid, rows[0], body, inner if header else [])
    spelling = Spelling(grid, body + total_rows, inner + total_columns, options.decimal)
    budgets = None
    if limits:
        budgets = grid_budgets(grid, spelling, limits, body, inner, options.transpose)
    empty = UNLISTED if options.ranks else options.empty
    values = [spelling.values(row, inner, empty, options.snap) for row in body]
    for row in total_rows:
        for j, parts in zip(inner, zip(*values)):
            _check_total(grid, spelling, row, j, row.cells[columns[0]], list(parts))
        notes.append(f"{grid.row_name(row.line)}: skipped {describe(row.cells[columns[0]])}")
    for j in total_columns:
        for row, line in zip(body, values):
            _check_total(grid, spelling, row, j, rows[0].cells[j], line)
        notes.append(f"{grid.column_name(j)}: skipped {describe(rows[0].cells[j])}")
    notes += spelling.notes()
    capacity = grid_capacities(grid, seats, body, inner, options.transpose) if seats else None
    table = Table(row_names, column_names, values, capacity, budgets=budgets, style=spelling.style)
    table = without_totals(table, options, notes)
    notes += _doubts(table, corner, nouns)
    return table


def _columns(rows: list[Row], positions: Iterable[int]) -> list[Column]:
    """Without the last rows if they hold totals, which say nothing of a column's kind."""
    top, *body = (row.cells for row in rows)
    while len(body) > 1 and is_summary(next(filter(None, body[-1]), "")):
        body.pop()
    lines = list(zip_longest(top, *body, fillvalue=""))
    return [Column(j, top[j], lines[j][1:]) for j in positions]


def _places_in_digits(grid: Grid) -> Grid:
    """Names may look like places too, so the header and a column of other names are spared."""
    start = first_wide_row(grid.rows) or 0
    corner, *first = grid.rows[start].cells
    start += is_corner(corner) or not all(in_digits(cell).isdigit() for cell in first if cell)
    top, body = grid.rows[:start], grid.rows[start:]
    side = [in_digits(row.cells[0]) for row in body]
    left = int((bool(top) and (is_corner(corner) or not corner)) or not "".join(side).isdigit())
    body = [Row(line, [*cells[:left], *map(in_digits, cells[left:])]) for line, cells in body]
    return grid._replace(rows=top + body)


def _refuse_rankings(grid: Grid, options: ReadOptions, notes: list[str]) -> None:
    """Before the table is looked for, since lists of wishes may be ragged or have no numbers."""
    start = first_wide_row(grid.rows[:5])
    if start is None or options.header is False or options.ranks is not None:
        return
    rows, width = grid.rows[start:], extent(grid.rows[start])
    if width * len(rows) > MAX_CELLS:
        return
    if width == 2 and names_people(rows[0].cells[0]):  # The delimiter has split the lists too.
        rows = [Row(line, [cells[0], ",".join(filter(None, cells[1:]))]) for line, cells in rows]
    titles = " ".join(cell for row in grid.rows[:start] for cell in row.cells)
    refuse_rankings(_columns(rows, range(width)), titles, options, grid.place(rows[0].line), notes)


def _arrange(
    grid: Grid, rows: list[Row], positions: list[int], options: ReadOptions, notes: list[str]
) -> tuple[list[Row], list[int], ReadOptions, Column | None]:
    """Leave out what is not an item, and bring the names to the front. Last come any budgets."""
    if options.header is False or len(rows) < 2:
        check_choices([], options, grid.name)
        return rows, positions, options, None
    columns = _columns(rows, positions)
    labels = [Column(0, row.cells[positions[0]], ()) for row in rows[1:]]
    chosen = labels if options.transpose else [c for c in labels if may_be_summary(c.heading)]
    check_choices(columns + chosen, options, grid.name)
    across = options._replace(budgets=options.budgets and not options.transpose)
    found = arrange(columns, across, grid.column_name, notes)
    check_repeats(found, grid.name, lambda k: grid.row_name(rows[k + 1].line), notes)
    if not found.items:
        raise BadInput(f"{grid.name}: no column is left for the items; --keep makes one an item")
    rows = [Row(line, list(cells)) for line, cells in rows]
    for column, name in zip(found.items, item_names(found.items, found.form, notes)):
        rows[0].cells[column.position] = name
    front = (found.names or found.items)[0]
    for _, cells in rows[len(front.cells) + 1 :] if found.names else ():
        cells[front.position] = next(filter(None, cells))  # "Total" may stand in another column.
    for family in found.names[1:]:
        for _, cells in rows[1:]:
            cells[front.position] = f"{cells[front.position]} {cells[family.position]}".strip()
    if found.names and (front is not columns[0] or (front.numeric and front.heading)):
        options = options._replace(labels=True)
    elif not found.names and (found.form or is_named(front, options.keep)):
        options = options._replace(header=True, labels=False)
    positions = [column.position for column in found.names[:1] + found.items]
    if options.transpose and found.names:
        lines = [
            Column(line, cells[positions[0]], [cells[j] for j in positions[1:]])
            for line, cells in rows[1:]
        ]
        found = arrange(lines, options._replace(labels=None), grid.row_name, notes, named=True)
        kept = {rows[0].line, *(item.position for item in found.items)}
        rows = [row for row in rows if row.line in kept]
    return rows, positions, options, only_budgets(found.budgets, grid.name)


def _refuse_words(grid: Grid, header: Row, body: list[Row], inner: list[int]) -> None:
    for j in inner:
        if len(body) > 1 and all(is_text(row.cells[j]) for row in body):
            raise BadInput(
                f"{grid.place(body[0].line, j)}: {describe(body[0].cells[j])} is not a number; "
                f"if the column is not an item, use --skip {describe(header.cells[j])}"
            )


def _has_labels(rows: list[Row], columns: list[int]) -> bool:
    return not all(is_numeric(row.cells[columns[0]]) for row in rows[:2])


def _names(grid: Grid, places: list[tuple[Row, int]], noun: str, across: bool) -> list[str]:
    def place(position: int) -> str:
        row, column = places[position]
        return grid.row_name(row.line) + f", {grid.column_name(column)}" * across

    for row, column in places:
        # A date is a good name, but a formula without its result is none.
        if isinstance(cell := row.cells[column], Unusable) and cell.startswith("="):
            raise BadInput(f"{grid.place(row.line, column)}: {cell.cause}")
    names = [unguard(row.cells[column]) for row, column in places]
    check_names(names, noun, grid.name, place)
    return names


def _check_total(
    grid: Grid, spelling: Spelling, row: Row, column: int, name: str, parts: list[Fraction]
) -> None:
    cell = row.cells[column]
    parts = [part for part in parts if part is not UNLISTED]
    if is_blank(cell) or isinstance(cell, Unusable) or not parts:
        return
    if not summarises(name, spelling.number(row, column, None), parts):
        raise BadInput(
            f"{grid.place(row.line, column)}: {describe(cell)} is headed {describe(name)}, but "
            "the values do not give that; correct or delete the totals, or use --keep"
        )


def _doubts(table: Table, corner: str, nouns: Nouns) -> list[str]:
    """Signs that the table may not be what it has been read as."""
    doubts = []
    row_names, column_names, values = table[:3]
    items = {"item": row_names, "agent": column_names}.get(nouns.row) or ()
    for name in filter(names_capacity, items):
        doubts.append(f"took {describe(name)} for an item; if it is not, see --transpose")
    if nouns.row == "agent" and row_names and column_names and names_things(corner):
        doubts.append(f"the corner says {describe(corner)}; if items are in rows, use --transpose")
    bare = row_names is None and len(values) > 3 and len(values[0]) > 1 and all(values[-1])
    if bare and all(summarises("sum", line[-1], line[:-1]) for line in zip(*values)):
        doubts.append("the last row is the sum of the others; if it holds totals, delete it")
    return doubts
