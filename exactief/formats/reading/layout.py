"""From a grid of cells to a table: its shape, its names and its values."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, MAX_ITEMS
from .cells import is_blank, is_numeric, is_text, is_word, whole_number
from .grid import MAX_CELLS, Grid, Row, Unusable, unguard
from .headings import find_headings, is_corner, names_people, names_remarks, names_things, run_start
from .margins import extent, table_rows
from .numbers import counted, describe
from .options import ReadOptions
from .spelling import Spelling
from .table import Nouns, Table, check_names, non_negative
from .totals import ends_in_total, is_summary, summarises


def read_grid(
    grid: Grid, nouns: Nouns, options: ReadOptions, notes: list[str], square: bool
) -> Table:
    # Twice the limit leaves room for titles and totals; the instance applies the limit itself.
    if len(grid.rows) > 2 * MAX_ITEMS or any(extent(row) > 2 * MAX_ITEMS for row in grid.rows):
        raise BadInput(f"{grid.name} has more than the limit of {MAX_ITEMS:,} rows or columns")
    rows, left = table_rows(grid, notes)
    written, options = _complete_header(grid, rows, left, options, notes)
    rows, columns = _rectangle(grid, written, left)
    columns = _arrange(grid, rows, columns, notes) if options.header is not False else columns
    if options.labels is not False and _has_index(rows, columns):
        notes.append(f"{grid.column_name(columns.pop(0))}: skipped the row numbers")
        options = options._replace(labels=True)
    corner = rows[0].cells[columns[0]]
    if options.transpose and names_things(corner) and options.labels is None:
        options = options._replace(labels=True)

    # Totals go first, since they would upset the evidence on names.
    total_rows, total_columns = [], []
    while len(rows) > 2 and is_summary(rows[-1].cells[columns[0]]) and _has_labels(rows, columns):
        total_rows.append(rows.pop())
    while len(columns) > 2 and is_summary(rows[0].cells[columns[-1]]):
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

    spelling = Spelling(grid, body + total_rows, inner + total_columns, options.decimal)
    values = [[_value(grid, spelling, row, j, options.empty) for j in inner] for row in body]
    for row in total_rows:
        for j, parts in zip(inner, zip(*values)):
            _check_total(grid, spelling, row, j, row.cells[columns[0]], list(parts))
        notes.append(f"{grid.row_name(row.line)}: skipped {describe(row.cells[columns[0]])}")
    for j in total_columns:
        for row, line in zip(body, values):
            _check_total(grid, spelling, row, j, rows[0].cells[j], line)
        notes.append(f"{grid.column_name(j)}: skipped {describe(rows[0].cells[j])}")
    notes += spelling.notes()
    notes += _doubts(Table(row_names, column_names, values), corner, nouns)
    return Table(row_names, column_names, values)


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


def _arrange(grid: Grid, rows: list[Row], columns: list[int], notes: list[str]) -> list[int]:
    """Leave out columns of remarks, and bring a column of names to the front."""
    top, names = rows[0].cells, None
    kept: list[int] = []
    for j in columns:
        remarks = names_remarks(top[j]) and len(columns) > 1
        if (remarks or names_people(top[j])) and not any(is_numeric(r.cells[j]) for r in rows):
            if remarks and (kept or any(map(names_people, top))):
                notes.append(f"{grid.column_name(j)}: skipped {describe(top[j])}")
                continue
            names = j if names is None else names
        kept.append(j)
    if names is None or is_corner(top[kept[0]]) or not top[kept[0]]:
        return kept
    return [names, *(j for j in kept if j != names)]


def _has_index(rows: list[Row], columns: list[int]) -> bool:
    """Row numbers in front of the names, as pandas and R write them unless told not to."""
    if len(columns) < 3 or len(rows) < 2:
        return False
    corner, second = (rows[0].cells[j] for j in columns[:2])
    if corner and not names_people(corner):
        return False
    if any(whole_number(row.cells[columns[0]]) is None for row in rows[1:]):
        return False
    words = len(rows) > 2 and all(is_word(row.cells[columns[1]]) for row in rows[1:])
    return words or (not corner and names_people(second))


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


def _value(
    grid: Grid, spelling: Spelling, row: Row, column: int, empty: Fraction | None
) -> Fraction:
    number = spelling.number(row, column, empty)
    try:
        return non_negative(number)
    except BadInput as error:
        raise BadInput(f"{grid.place(row.line, column)}: {error}") from None


def _check_total(
    grid: Grid, spelling: Spelling, row: Row, column: int, name: str, parts: list[Fraction]
) -> None:
    cell = row.cells[column]
    if is_blank(cell) or isinstance(cell, Unusable):
        return
    if not summarises(name, spelling.number(row, column, None), parts):
        raise BadInput(
            f"{grid.place(row.line, column)}: {describe(cell)} is headed {describe(name)}, but "
            "the values do not give that; correct or delete the totals, or choose another name"
        )


def _doubts(table: Table, corner: str, nouns: Nouns) -> list[str]:
    """Signs that the table may not be what it has been read as."""
    doubts = []
    row_names, column_names, values = table
    if nouns.row == "agent" and row_names and column_names and names_things(corner):
        doubts.append(f"the corner says {describe(corner)}; if items are in rows, use --transpose")
    for names, noun in ((row_names, nouns.row), (column_names, nouns.column)):
        for name in filter(is_summary, names or ()):
            doubts.append(f"took {describe(name)} for the name of one {noun}")
    bare = row_names is None and len(values) > 3 and len(values[0]) > 1 and all(values[-1])
    if bare and ends_in_total("sum", list(zip(*values))):
        doubts.append("the last row is the sum of the others; if it holds totals, delete it")
    return doubts
