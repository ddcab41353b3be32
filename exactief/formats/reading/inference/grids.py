"""This module finds the layout of a table with a value or a place for each agent and item."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ....errors import BadInput
from ....text.wording import describe
from ..capacity import capacity_role, capacity_rows, refuse_second_capacity
from ..cells import is_numeric, is_text
from ..column import TableColumn, columns_of
from ..foresight import Unsettled
from ..grid import Grid, GridRow, extent, first_filled, first_wide_row, refuse_merged
from ..layout import Axis, Layout, Role, Shape
from ..options import ReadOptions
from ..phrases import is_corner, is_summary, may_name_capacity, names_things
from ..scale import in_numbers, is_worded
from ..stated import (
    as_pattern,
    check_patterns,
    is_named,
    is_stated_item,
    show_headings,
    stated_header,
)
from .columns import Judgement, Known, item_names, joined_names, judge, selected, stated_names
from .headings import find_headings
from .rectangle import complete_header, padded, rectangle
from .rows import columns_left_out, names_of_rows, rows_left_out
from .structure import are_orders, rows_of
from .surroundings import table_rows

_MOST_QUESTIONS = 99  # More questions than this are not the grids of a form.


def grid_layout(
    grid: Grid, shape: Shape, options: ReadOptions, notes: list[str], *, matrix: bool, square: bool
) -> Layout:
    """Return the layout of a grid of values or places."""
    draft = _Draft(grid, options, notes, matrix)
    draft.cut_out()
    draft.judge_columns()
    if options.transpose:
        draft.judge_rows()
    if not grid.declared:
        draft.mark_last_totals()
    layout = draft.finish(shape, square)
    if shape is Shape.PLACES and not grid.as_given:
        notes.append("read the cells as places, the lowest the best")
    if options.transpose:
        return layout.flipped()
    if shape is Shape.PLACES and not options.only:
        _refuse_two_grids(layout)
    return layout


class _Draft:
    """A draft is a layout that is still being found. It is never transposed.

    `seen` holds the cells with words such as "2nd choice" turned into numbers, to be judged.
    `written` holds the original cells by line. A row or a column without a role is called open.
    """

    def __init__(self, grid: Grid, options: ReadOptions, notes: list[str], matrix: bool) -> None:
        self.grid, self.options, self.notes, self.matrix = grid, options, notes, matrix
        self.header, self.labels = options.header, options.labels
        if grid.declared:
            self.header = grid.declared.header
            self.labels = options.labels if grid.declared.labels is None else grid.declared.labels
        self.settled = bool(grid.declared and grid.declared.settled)
        self.written = {row.line: row.cells for row in grid.rows}
        self.seen: list[GridRow] = []
        self.width = 0
        self.ends_in_delimiter = False
        self.row_roles: dict[int, Role] = {}
        self.column_roles: dict[int, Role] = {}
        self.row_labels: dict[int, str] = {}
        self.names: list[int] = []
        self.item_names: dict[int, str] = {}
        self.form = False

    def open_rows(self) -> list[GridRow]:
        """Return the rows that have no role yet."""
        return [row for row in self.seen if row.line not in self.row_roles]

    def open_columns(self) -> list[int]:
        """Return the position of the first column of names, if any, and of each roleless column."""
        rest = [j for j in range(self.width) if j not in self.column_roles]
        return self.names[:1] + rest

    def cut_out(self) -> None:
        """Find the table among its surroundings, and set capacities and skipped rows aside."""
        grid, options = self.grid, self.options
        start = None if options.transpose or grid.declared else stated_header(grid.rows, options)
        header_line = None if start is None else grid.rows[start].line
        rows = self._in_numbers(grid.rows, start)
        seats = self._capacity_rows(grid._replace(rows=rows), header_line)
        rows = [row for row in rows if row.line not in self.row_roles]
        left = 0
        if not grid.declared:
            if header_line is not None:
                start, self.header = [row.line for row in rows].index(header_line), True
            rows, left = table_rows(grid._replace(rows=rows), start, self.notes)
            rows = self._with_whole_header(rows, left)
        if not rows:
            raise BadInput(f"{grid.name} holds no values")
        table = grid._replace(rows=rows)
        headings = [] if self.header is False else rows[0].cells
        check_patterns(headings, options, grid.name)
        if options.only or (self.header is None and _starts_with_names(rows, options)):
            self.header = True
        if self.labels is None and options.skip and not grid.declared:
            self.labels = _starts_with_names(table.flipped().rows, options) or None
        for k in rows_left_out(table, headings, options, self.notes):
            self.row_roles[rows[k].line] = Role.SKIPPED
        body = [row for row in rows if row.line not in self.row_roles]
        if not body:
            raise BadInput(f"{grid.name}: --skip leaves no agent")
        self.ends_in_delimiter = all(extent(row) < len(row.cells) for row in body)
        if not grid.declared or grid.delimiter:
            body = rectangle(grid, body)
        self.width = len(body[0].cells)
        self.seen = body + padded([r for r in rows + seats if r.line in self.row_roles], self.width)
        # Without a header, an empty column may be an item whose values are missing.
        is_headed = not grid.declared and not any(map(is_numeric, body[0].cells))
        for j in range(self.width):
            if j < left or (is_headed and not any(row.cells[j] for row in body)):
                self.column_roles[j] = Role.EMPTY
        for j in columns_left_out(table, self.width, options):
            self.column_roles[j] = Role.SKIPPED
            self.notes.append(f"skipped {grid.column_name(j)}")
        if not self.open_columns():
            raise BadInput(f"{grid.name}: --skip leaves no column")

    def _in_numbers(self, rows: list[GridRow], header: int | None) -> list[GridRow]:
        """Return the rows with words turned into numbers, but for the header and the names.

        A numeral on a scale stays for now, since it may be an ID.
        """
        if not is_worded(self.options) or not rows or self.grid.as_given:
            return rows

        def seen(cell: str) -> str:
            """Return the cell with a word of the scale or a spelt place turned into a number."""
            return cell if not cell or cell.isdigit() else in_numbers(cell, self.options)

        start = (first_wide_row(rows) or 0) if header is None else header
        corner, *first = rows[start].cells
        has_words = any(is_text(seen(cell)) for cell in first)
        if self.header or header is not None or is_corner(corner) or has_words:
            start += 1
        side = [seen(row.cells[0]) for row in rows[start:]]
        is_labelled = (start > 0 and (is_corner(corner) or not corner)) or any(map(is_text, side))
        if self.options.agent_column or self.options.only:
            is_labelled = False
        spared = 1 if is_labelled else 0
        body = [
            GridRow(n, [*cells[:spared], *map(seen, cells[spared:])]) for n, cells in rows[start:]
        ]
        return rows[:start] + body

    def _capacity_rows(self, grid: Grid, header_line: int | None) -> list[GridRow]:
        """Find the rows of capacities, record their roles, and return these rows.

        Such a row may be short, and may stand anywhere in the grid.
        """
        declared = grid.declared
        if self.matrix or self.options.transpose or (declared and declared.capacity is not None):
            return []
        if declared and declared.header:
            header_line = grid.rows[0].line
        found = []
        for line in [] if self.settled else capacity_rows(grid, header_line):
            if role := capacity_role(line, self.options, self.notes):
                self.row_roles[line.position], self.row_labels[line.position] = role, line.heading
                found.append(line)
        refuse_second_capacity(
            [line for line in found if self.row_roles[line.position] is Role.CAPACITY], grid.name
        )
        return [GridRow(line.position, list(line.cells)) for line in found]

    def _with_whole_header(self, rows: list[GridRow], left: int) -> list[GridRow]:
        """Return the rows with a commented or cornerless header completed, and record that."""
        stated = self.options._replace(header=self.header)
        whole, stated = complete_header(self.grid, rows, left, stated, self.notes)
        if whole is not rows:
            self.written[whole[0].line] = whole[0].cells
        self.header, self.labels = stated.header, stated.labels
        return whole

    def _columns(self, rows: list[GridRow], positions: Sequence[int]) -> list[TableColumn]:
        """Return the columns at these positions, without any final rows of totals.

        The first row gives the headings, unless the table is known to have no header.
        """
        header, *body = rows
        if self.header is False:
            header, body = GridRow(0, []), rows
        while not self.grid.as_given and len(body) > 1 and is_summary(first_filled(body[-1])):
            body.pop()
        every = columns_of(header.cells, body)
        return [every[j] for j in positions]

    def judge_columns(self) -> None:
        """Record the role of each column of the source. Under --transpose, columns are agents."""
        grid, options = self.grid, self.options
        rows = self.open_rows()
        is_bare = self.header is False or len(rows) < 2
        if is_bare and options.agent_column is None:
            if grid.declared and grid.declared.labels:
                self._take_names([0])
            return
        columns = self._columns(rows, self.open_columns())
        if options.transpose:
            columns = self._without_capacity_columns(columns)
            labels = [first_filled(row) for row in self.seen[1:]]
            skip = names_of_rows(options.skip, labels)
            options = options._replace(skip=skip, budgets=False, budget_column=None)
        names = stated_names(columns, options, grid)
        only = selected(columns, options) if options.only else None
        if names is None and grid.declared and grid.declared.labels is not None:
            names = columns[:1] if grid.declared.labels else []
        if self.settled or is_bare or (options.transpose and grid.as_given):
            only = columns if only is None else only
        stated = options._replace(labels=self.labels)
        known = Known(names, only)
        judged = judge(columns, known, stated, grid.as_given, grid.column_name, self.notes)
        self._take_columns(columns, judged, names is not None)

    def _without_capacity_columns(self, columns: list[TableColumn]) -> list[TableColumn]:
        """Record the role of any column of capacities, and return the other columns."""
        declared = self.grid.declared
        if self.matrix or self.settled or (declared and declared.capacity is not None):
            return columns
        is_labelled = not declared or declared.labels
        for column in columns[1:] if is_labelled else columns:
            if not may_name_capacity(column.heading):
                continue
            if role := capacity_role(column, self.options, self.notes):
                self.column_roles[column.position] = role
        seats = [c for c in columns if self.column_roles.get(c.position) is Role.CAPACITY]
        refuse_second_capacity(seats, self.grid.name)
        return [column for column in columns if column.position not in self.column_roles]

    def _take_names(self, positions: list[int]) -> None:
        """Record that the columns at these positions hold the rows' names."""
        self.names = positions
        self.column_roles |= dict.fromkeys(positions, Role.NAME)

    def _take_columns(self, columns: list[TableColumn], judged: Judgement, is_stated: bool) -> None:
        """Record the judged roles and item names, and what they imply for header and labels.

        `is_stated` says that the user or the source named the column of names. Refuse a table with
        no column of preferences.
        """
        items = judged.having(Role.PREFERENCES)
        if not items:
            raise BadInput(
                f"{self.grid.name}: no column is left for the items; use --ranks yes if cells name "
                "items, --scale if words stand for values, or --only to name the columns"
            )
        for column, role in judged.roles.items():
            if role is not Role.PREFERENCES:
                self.column_roles[column.position] = role
        self._take_names([column.position for column in judged.names])
        self.form = judged.form
        if not self.grid.as_given:
            names = item_names(items, judged.form, self.notes)
            self.item_names = {column.position: name for column, name in zip(items, names)}
        front = (judged.names or items)[0]
        is_kept = is_named(front.heading, self.options.keep) or bool(self.options.only)
        is_headed_number = front.numeric and bool(front.heading)
        if judged.names and (is_stated or front is not columns[0] or is_headed_number):
            self.labels = True
        elif not judged.names and (judged.form or is_kept):
            self.header, self.labels = True, False

    def judge_rows(self) -> None:
        """Record the role of each row of a table with items in rows, by the rules for columns."""
        rows, options = self.open_rows(), self.options
        if not self.names and self.labels:
            self._take_names(self.open_columns()[:1])
            self.labels = True
        if not self.names or (len(rows) < 2 and self.header is not False):
            return
        inner = self.open_columns()[1:]
        lines = [
            TableColumn(row.line, self._label(row), [row.cells[j] for j in inner])
            for row in (rows if self.header is False else rows[1:])
        ]
        are_all_items = self.settled or (self.header is False and not self.grid.declared)
        known, stated = Known([], lines if are_all_items else None), options._replace(labels=None)
        judged = judge(lines, known, stated, self.grid.as_given, self.grid.row_name, self.notes)
        for line, role in judged.roles.items():
            if role is not Role.PREFERENCES:
                self.row_roles[line.position] = role

    def _label(self, row: GridRow) -> str:
        """Return the row's name as written, or its first filled cell if no column has names.

        A nameless row with "Total" in another column is called by that word.
        """
        if row.line in self.row_labels:
            return self.row_labels[row.line]
        cells = self.written[row.line]
        parts = [TableColumn(j, "", cells[j : j + 1] or [""]) for j in self.names]
        if not parts:
            return first_filled(row)
        name = joined_names(parts)[0]
        return first_filled(row) if not name and is_summary(first_filled(row)) else name

    def mark_last_totals(self) -> None:
        """Mark the final rows and columns that are labelled as totals, with a note on each."""
        rows, columns = self.open_rows(), self.open_columns()

        def is_total(label: str) -> bool:
            """Return whether the label marks a total, and the options do not make it an item."""
            return is_summary(label) and not is_stated_item(label, self.options)

        has_labels = not all(is_numeric(row.cells[columns[0]]) for row in rows[:2])
        while has_labels and len(rows) > 2:
            labels = (self._label(rows[-1]), first_filled(rows[-1]))
            if not (label := next(filter(is_total, labels), None)):
                break
            self.row_labels[rows[-1].line], self.row_roles[rows[-1].line] = label, Role.TOTAL
            self.notes.append(f"{self.grid.row_name(rows.pop().line)}: skipped {describe(label)}")
        while len(columns) > 2 and is_total(label := rows[0].cells[columns[-1]]):
            self.column_roles[columns[-1]] = Role.TOTAL
            self.notes.append(f"{self.grid.column_name(columns.pop())}: skipped {describe(label)}")

    def _find_headings(
        self, rows: list[GridRow], columns: list[int], square: bool
    ) -> tuple[bool, bool]:
        """Return whether the first open row, and the first open column, hold names."""
        if self.grid.declared:
            return self.grid.declared.header, bool(self.names)
        labels = self.labels
        if self.options.transpose and labels is None and names_things(rows[0].cells[columns[0]]):
            labels = True
        cells = [[row.cells[j] for j in columns] for row in rows]
        if len(self.names) > 1:
            for line, row in zip(cells[1:], rows[1:]):
                line[0] = self._label(row)
        header, labels = find_headings(
            cells,
            lambda i, j: self.grid.place(rows[i].line, columns[j]),
            self.options._replace(header=self.header, labels=labels),
            self.notes,
            square,
        )
        if not header and self.grid.delimiter and self.ends_in_delimiter:
            self.notes.append("skipped the empty cells that end every line")
        return header, labels

    def finish(self, shape: Shape, square: bool) -> Layout:
        """Return the layout, in which every row and column that is still open holds preferences."""
        grid, rows, columns = self.grid, self.open_rows(), self.open_columns()
        has_header, has_labels = self._find_headings(rows, columns, square)
        if has_header:
            self.row_roles[rows[0].line] = Role.NAME
        if has_labels and not self.names:
            self._take_names(columns[:1])
        elif self.names and not has_labels:
            for j in self.names:
                del self.column_roles[j]
            self.names = []
        row_roles = [self.row_roles.get(row.line, Role.PREFERENCES) for row in self.seen]
        column_roles = [self.column_roles.get(j, Role.PREFERENCES) for j in range(self.width)]
        if Role.PREFERENCES not in row_roles or Role.PREFERENCES not in column_roles:
            raise BadInput(f"{grid.name} holds names but no values")
        for row, role in zip(self.seen, row_roles):
            if role is Role.CAPACITY:
                self._check_alignment(row, column_roles)
        written = padded(
            [GridRow(row.line, self.written[row.line]) for row in self.seen], self.width
        )
        numbers = (Role.PREFERENCES, Role.CAPACITY, Role.BUDGET)
        refuse_merged(
            grid,
            [row for row, role in zip(written, row_roles) if role in numbers],
            [j for j, role in enumerate(column_roles) if role in numbers],
        )
        labels = list(map(self._label, self.seen))
        row_names = labels if has_labels else None
        if row_names is None and grid.declared and grid.declared.row_names:
            index = dict(zip((row.line for row in grid.rows[1:]), grid.declared.row_names))
            labels = row_names = [index.get(row.line, "") for row in self.seen]
        headings = [""] * self.width
        if has_header:
            headings = written[row_roles.index(Role.NAME)].cells
        names = [self.item_names.get(j, heading) for j, heading in enumerate(headings)]
        return Layout(
            grid._replace(rows=written),
            shape,
            Axis(row_roles, labels, row_names),
            Axis(column_roles, headings, names if has_header else None),
            form=self.form,
        )

    def _check_alignment(self, row: GridRow, column_roles: list[Role]) -> None:
        """Refuse a row of capacities whose cells do not line up with the items' columns."""
        if self.grid.declared:
            return
        cells, label = self.written[row.line], self.row_labels[row.line]
        items = [j for j, role in enumerate(column_roles) if role is Role.PREFERENCES]
        is_short = self.grid.delimiter is not None and len(cells) <= items[-1]
        if is_short or any(cells[self.width :]) or cells.index(label) in items:
            raise BadInput(
                f"{self.grid.place(row.line)}: the capacities do not line up with the "
                f"{len(items):,} items; put the label under the agents' names, and a cell under "
                "each item"
            )


def _starts_with_names(rows: list[GridRow], options: ReadOptions) -> bool:
    """Return whether --skip or --keep names a number that can only be a name in the first row.

    That row starts with a word and repeats no cell, and no later row has the number. The row must
    be judged so before the skip, which may break up a numbering such as 101, 102, 103.
    """
    corner, *cells = rows[0].cells
    names = [name for name in options.skip + options.keep if is_numeric(name) and name in cells]
    if not names or not is_text(corner) or len(set(cells)) < len(cells):
        return False
    return any(all(name not in row.cells for row in rows[1:]) for name in names)


def _refuse_two_grids(layout: Layout) -> None:
    """Refuse a form with several grid questions, unless together they form a single ranking."""
    body = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    items = layout.columns.having(Role.PREFERENCES)
    headings = layout.columns.labels
    if not any("[" in headings[j] for j in items):
        return
    every = columns_of(headings, body)
    asked = Counter(every[j].question or "" for j in items if every[j].subject)
    questions = [question for question, count in asked.items() if count > 1]
    if not 1 < len(questions) <= _MOST_QUESTIONS or are_orders(rows_of([every[j] for j in items])):
        return
    numeric = Counter(every[j].question for j in items if every[j].numeric)
    pattern = f"{max(questions, key=numeric.__getitem__)} [*"
    raise Unsettled(
        f"{layout.table.name}: the questions {show_headings(questions)} each have a grid; choose "
        f"one with --only, as in --only {as_pattern(pattern)}",
        f"--only {as_pattern(pattern)}",
        only=(pattern,),
    )
