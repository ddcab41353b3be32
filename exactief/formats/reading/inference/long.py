"""The layout of a table with one row for each preference, whose three columns the user names."""

from __future__ import annotations

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_text
from ..column import TableColumn, columns_of
from ..grid import Grid, first_filled, first_wide_row, loosely
from ..layout import Axis, Layout, Role, Shape
from ..options import ReadOptions
from ..phrases import is_summary, may_name_capacity
from ..scale import in_numbers
from ..stated import as_argument, is_named, require_column, stated_header, stated_headings
from .rectangle import rectangle
from .roles import Context, rule_for
from .rows import columns_left_out, skipped_items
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
    headings = first if has_header else headings
    body = [row for row, role in zip(grid.rows, row_roles) if role is Role.PREFERENCES]
    named = {agent: Role.NAME, item: Role.ITEM_NAME, value: Role.PREFERENCES}
    column_roles = _column_roles(grid, columns_of(headings, body), named, options, notes)
    agents = [row.cells[agent] for row in grid.rows]
    columns = Axis(column_roles, headings, None)
    return Layout(grid, Shape.LONG, Axis(row_roles, agents, agents), columns)


def _column_roles(
    grid: Grid,
    columns: list[TableColumn],
    named: dict[int, Role],
    options: ReadOptions,
    notes: list[str],
) -> list[Role]:
    """Return the role of every column, and note each column that is not `named` by --long."""
    by_place = columns_left_out(grid, len(columns), options)
    budgets = [options.budget_column] if options.budget_column else []
    roles = []
    for column in columns:
        where, heading = grid.column_name(column.position), column.heading
        is_skipped = column.position in by_place or is_named(heading, options.skip)
        if column.position in named:
            if is_skipped or is_named(heading, budgets):
                flag = "--skip" if is_skipped else "--budget"
                raise BadInput(f"{grid.name}: {where} is given to both --long and {flag}")
            roles.append(named[column.position])
            continue
        if is_skipped:
            role = Role.SKIPPED
        elif is_named(heading, budgets):
            role = Role.BUDGET
        elif _holds_budgets(column):
            role = Role.BUDGET if options.budgets and not budgets else Role.UNUSED_BUDGET
        else:
            role = Role.OTHER if heading or any(column.cells) else Role.EMPTY
        roles.append(role)
        if role is not Role.EMPTY:
            notes.append(f"{where}: {_what_became_of(column, role, options)}")
    return roles


def _holds_budgets(column: TableColumn) -> bool:
    """Return whether the column has amounts under a heading such as "Budget" or "Max rent"."""
    rule = rule_for(column, Context([column]))
    has_digits = any(letter.isdigit() for cell in column.filled for letter in cell)
    return rule is not None and rule.role is Role.BUDGET and has_digits


def _what_became_of(column: TableColumn, role: Role, options: ReadOptions) -> str:
    """Return the note on a column that --long does not name."""
    heading = describe(column.heading) if column.heading else "a column without a heading"
    if role is Role.BUDGET:
        return (
            f"treated {heading} as the most that each tenant can pay, "
            f"and a blank as no limit; to ignore this column, use --skip {heading}"
        )
    if role is Role.UNUSED_BUDGET:
        return f"skipped {heading} ({role.value})"
    if role is Role.SKIPPED:
        return f"skipped {heading}"
    note = f"skipped {heading}, which --long does not name"
    if may_name_capacity(column.heading):
        return f"{note}; --items or --capacity gives the items' seats"
    if options.budgets and not options.budget_column and column.numeric and column.heading:
        return f"{note}; if it holds budgets, use --budget {as_argument(column.heading)}"
    return note


def without_skipped_items(layout: Layout, options: ReadOptions) -> tuple[Layout, list[str]]:
    """Return a long layout without the rows of the items that --skip names, and those items."""
    skip = skipped_items(layout, options)
    [item_at] = layout.columns.having(Role.ITEM_NAME)
    roles = list(layout.rows.roles)
    items: dict[str, str] = {}
    for k in layout.rows.having(Role.PREFERENCES) if skip else ():
        item = layout.table.name_in(layout.table.rows[k].cells[item_at])
        if is_named(item, skip):
            roles[k] = Role.SKIPPED
            items.setdefault(loosely(item), item)
    if Role.PREFERENCES not in roles:
        raise BadInput(f"{layout.table.name}: --skip leaves no item")
    return layout._replace(rows=layout.rows._replace(roles=roles)), list(items.values())
