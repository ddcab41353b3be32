"""From a grid of cells to a table: its shape, its names and its values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import zip_longest

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, MAX_ITEMS
from ..wording import counted, describe
from .budgets import only_budgets, read_budget
from .capacity import find_capacity, may_name_capacity, names_capacity, read_capacity
from .cells import is_blank, is_numeric, is_text, is_word
from .columns import arrange, check_choices, check_repeats, is_named, item_names, without_totals
from .grid import MAX_CELLS, Grid, Row, Unusable, unguard
from .headings import find_headings, run_start
from .margins import extent, table_rows
from .options import ReadOptions
from .places import UNLISTED, row_in_digits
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
from .spelling import Spelling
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
        seats, gone, options = find_capacity(_capacity_rows(grid), options, grid.name, notes)
        grid = grid._replace(rows=[row for row in grid.rows if row.line not in gone])
    _refuse_rankings(grid, options, notes)
    rows, left = table_rows(grid, notes)
    written, options = _complete_header(grid, rows, left, options, notes)
    rows, columns = _rectangle(grid, written, left)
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

    _refuse_merged(grid, body, inner)
    _refuse_words(grid, rows[0], body, inner if header else [])
    spelling = Spelling(grid, body + total_rows, inner + total_columns, options.decimal)
    budgets = _budgets(grid, spelling, limits, body, inner, options) if limits else None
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
    capacity = _capacities(grid, seats, body, inner, options.transpose) if seats else None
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
    start = next((k for k, row in enumerate(grid.rows) if sum(map(bool, row.cells)) > 1), 0)
    corner, *first = grid.rows[start].cells
    start += is_corner(corner) or not all(cell.isdigit() for cell in row_in_digits(first) if cell)
    top, body = grid.rows[:start], grid.rows[start:]
    side = row_in_digits([row.cells[0] for row in body if row.cells[0]])
    left = int((bool(top) and (is_corner(corner) or not corner)) or not "".join(side).isdigit())
    body = [Row(line, cells[:left] + row_in_digits(cells[left:])) for line, cells in body]
    return grid._replace(rows=top + body)


def _capacity_rows(grid: Grid) -> list[Column]:
    """A row's label is its first word. A title, or a header of words, gives no capacities."""
    found, headed = [], False
    for line, cells in grid.rows:
        label = next((cell for cell in cells if cell[:1].isalpha()), "")
        if may_name_capacity(label):
            rest = [cell for cell in cells if cell != label]
            if headed or (any(map(is_numeric, rest)) and not any(map(is_text, rest))):
                found.append(Column(line, label, cells))
        headed = headed or sum(map(bool, cells)) > 1
    return found


def _capacities(
    grid: Grid, seats: Column, body: list[Row], inner: list[int], transpose: bool
) -> list[int]:
    at = seats.position
    if transpose:
        return [read_capacity(row.cells[at], grid.place(row.line, at)) for row in body]
    cells = [*seats.cells, *[""] * (len(body[0].cells) * (grid.delimiter is None))]
    astray = any(cells[len(body[0].cells) :]) or cells.index(seats.heading) in inner
    if astray or len(cells) <= max(inner):
        raise BadInput(
            f"{grid.place(at)}: the capacities do not line up with the {len(inner):,} items; "
            "put the label under the agents' names, and a cell under each item"
        )
    _refuse_merged(grid, [Row(at, cells)], inner)
    return [read_capacity(cells[j], grid.place(at, j)) for j in inner]


def _budgets(
    grid: Grid,
    spelling: Spelling,
    limits: Column,
    body: list[Row],
    inner: list[int],
    options: ReadOptions,
) -> list[Fraction | None]:
    rows, columns = body, [limits.position]
    if options.transpose:
        line, cells = next(row for row in grid.rows if row.line == limits.position)
        rows, columns = [Row(line, cells + [""] * len(body[0].cells))], inner
    _refuse_merged(grid, rows, columns)
    spelling.observe(rows, columns)
    return [
        read_budget(row.cells[j], grid.place(row.line, j), partial(spelling.number, row, j, None))
        for row in rows
        for j in columns
    ]


def _refuse_rankings(grid: Grid, options: ReadOptions, notes: list[str]) -> None:
    """Before the table is looked for, since lists of wishes may be ragged or have no numbers."""
    sizes = [sum(map(bool, row.cells)) for row in grid.rows[:5]]
    start = next((k for k, size in enumerate(sizes) if size > 1), None)
    if start is None or options.header is False or options.ranks is not None:
        return
    rows, width = grid.rows[start:], extent(grid.rows[start])
    if width * len(rows) > MAX_CELLS:
        return
    if width == 2 and names_people(rows[0].cells[0]):  # The delimiter has split the lists too.
        rows = [Row(line, [cells[0], ",".join(filter(None, cells[1:]))]) for line, cells in rows]
    titles = " ".join(cell for row in grid.rows[:start] for cell in row.cells)
    refuse_rankings(_columns(rows, range(width)), titles, options, grid.place(rows[0].line), notes)


def _complete_header(
    grid: Grid, rows: list[Row], left: int, options: ReadOptions, notes: list[str]
) -> tuple[list[Row], ReadOptions]:
    """Bring in a header that numpy wrote as a comment, and the corner that R leaves out."""
    if options.header is False:
        return rows, options
    first = rows[0].cells
    if grid.comment and len(grid.comment.cells) == len(first) and all(map(is_numeric, first)):
        names = grid.comment.cells
        if len(set(names)) == len(names) > 1 and all(map(is_text, names)):
            notes.append(f"took the names in line {grid.comment.line} for the header")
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
    return [Row(rows[0].line, ["", *first]), *rows[1:]], options._replace(header=True, labels=True)


def _rectangle(grid: Grid, rows: list[Row], left: int) -> tuple[list[Row], list[int]]:
    """Rows of one length, and the columns in use. A short or a long row is refused."""
    reach = [extent(row) for row in rows]
    right = max(reach)
    if right * len(rows) > MAX_CELLS:
        raise BadInput(f"{grid.name} has more than the limit of {MAX_CELLS:,} cells")
    named = not any(map(is_numeric, rows[0].cells))
    if grid.delimiter is not None:
        lengths = Counter(min(len(row.cells), right) for row in rows)
        if len(lengths) > 1:
            usual = reach[0] if named else lengths.most_common(1)[0][0]
            _refuse_ragged(grid, rows, reach, usual)
    rows = [Row(line, cells + [""] * (right - len(cells))) for line, cells in rows]
    columns = list(range(left, right))
    if named:  # Without a header, an empty column may be an item whose values are missing.
        columns = [j for j in columns if any(row.cells[j] for row in rows)]
    return rows, columns


def _refuse_ragged(grid: Grid, rows: list[Row], reach: list[int], usual: int) -> None:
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


def _refuse_merged(grid: Grid, body: list[Row], inner: list[int]) -> None:
    if not grid.merged:
        return
    from bisect import bisect_left

    shown = {row.line: row.cells for row in body}
    lines, columns = sorted(shown), sorted(inner)
    for name, down, across in grid.merged:
        height = bisect_left(lines, down.stop) - bisect_left(lines, down.start)
        width = bisect_left(columns, across.stop) - bisect_left(columns, across.start)
        if height * width > 1 and any(shown.get(down.start, [])[across.start : across.start + 1]):
            raise BadInput(
                f"{grid.place(down.start, across.start)}: the cells {name} are merged; "
                "unmerge them and give each its own value"
            )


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
