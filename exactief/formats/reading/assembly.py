"""From a layout to a table of numbers: the one place where agents, items and values meet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, agent_names, item_names
from ...text.wording import counted, describe
from .bounds import check_for_bounds, names_minimum, note_minimum_above_seats
from .capacity import read_capacity
from .cells import is_blank, is_negative, is_text, spell
from .doubts import advice_on_words, long_table_advice, note_doubts
from .grid import Beside, Grid, GridRow, Unusable, loosely
from .inference.long import without_skipped_items
from .items import arranged
from .layout import Layout, Role, Shape
from .options import ReadOptions
from .phrases import may_name_capacity
from .preferences import Preferences, from_grid, from_long
from .ranked import may_be_places
from .scale import in_numbers, is_stated_blank, is_step_of_scale
from .signs import advice_on_negatives, from_costs, refuse_negative_default
from .spelling import NotANumber, Spelling
from .stated import MOST_SKIPS, as_argument, as_skips
from .table import NegativeNumber, Nouns, NumberTable, check_names
from .wishes import from_lists


def assemble(layout: Layout, options: ReadOptions, nouns: Nouns, notes: list[str]) -> NumberTable:
    """Return the table that the layout describes. With `options.ranks` its numbers are places."""
    try:
        table = arranged(_as_written(layout, options, nouns, notes), layout, options, notes)
        refuse_negative_default(table, options)
    except NegativeNumber as fault:
        advice = advice_on_negatives(options) if nouns.row == "agent" else ""
        raise BadInput(f"{fault}{advice}") from None
    note_minimum_above_seats(table, notes)
    # Totals, bounds and doubts are judged by the cells, so the costs become values only now.
    return from_costs(table, layout.table, options, notes) if options.costs else table


def _as_written(
    layout: Layout, options: ReadOptions, nouns: Nouns, notes: list[str]
) -> NumberTable:
    """Return the numbers that the cells give, for the items that the table itself has."""
    grid = layout.table
    rows = [grid.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    agents = _agents(layout, options, nouns.row)
    if len(agents or rows) > MAX_AGENTS:
        raise BadInput(
            f"{grid.name}: {len(agents or rows):,} agents are more than the limit of "
            f"{MAX_AGENTS:,}{long_table_advice(layout, options)}"
        )
    try:
        found = _preferences(layout, agents or [], options, nouns, notes)
    except NotANumber as fault:
        advice = advice_on_words(layout, options) if nouns.row == "agent" else ""
        raise BadInput(f"{fault}{advice}") from None
    capacity = _capacities(layout, found)
    budgets = _budgets(layout, agents or agent_names(len(rows)), found.spelling, options)
    notes += found.spelling.notes()
    table = NumberTable(
        agents,
        found.items,
        found.numbers,
        capacity,
        minimum=_minima(layout, found),
        wanted_only=bool(grid.declared and grid.declared.wanted_only),
        budgets=budgets,
        style=found.spelling.style,
        may_be_places=found.may_be_places or may_be_places(layout, options),
        skipped_items=len(found.left_out),
    )
    if nouns.row == "agent":
        check_for_bounds(layout, table, options, notes)
        note_doubts(layout, table, options, notes)
    return table


def _preferences(
    layout: Layout, agents: list[str], options: ReadOptions, nouns: Nouns, notes: list[str]
) -> Preferences:
    """Return each agent's value or place for each item, whatever the table's shape."""
    if layout.shape is Shape.LISTS:
        return from_lists(layout, options, notes)
    if layout.shape is not Shape.LONG:
        headings = _headings(layout, nouns.column)
        _refuse_steps(layout, options)
        return from_grid(layout, headings, options)
    layout, left_out = without_skipped_items(layout, options)
    notes += [f"skipped the item {describe(item)}" for item in left_out]
    return from_long(layout, agents, options, notes)._replace(left_out=left_out)


def _refuse_steps(layout: Layout, options: ReadOptions) -> None:
    """Refuse a "5 - Love it" in the first row, whose column might else pass for one of remarks."""
    line, cells = layout.table.rows[layout.rows.having(Role.PREFERENCES)[0]]
    for j in () if options.scale else layout.columns.having(Role.PREFERENCES):
        if is_step_of_scale(in_numbers(cells[j], options)):
            raise NotANumber(f"{layout.table.place(line, j)}: {describe(cells[j])} is not a number")


def _agents(layout: Layout, options: ReadOptions, noun: str) -> list[str] | None:
    """Return the agents' names, or None if the table gives none."""
    grid, written = layout.table, layout.rows.names
    if written is None:
        return None
    positions = layout.rows.having(Role.PREFERENCES)
    if layout.shape is Shape.LONG:
        first_rows: dict[str, int] = {}
        for k in positions:
            first_rows.setdefault(loosely(grid.name_in(written[k])), k)
            if len(first_rows) > MAX_AGENTS:
                raise BadInput(f"{grid.name} has more than the limit of {MAX_AGENTS:,} agents")
        positions = list(first_rows.values())
    for k in positions:
        _refuse_formula(written[k], grid.place(grid.rows[k].line))
        if layout.shape in (Shape.LISTS, Shape.LONG) and not grid.as_given:
            _refuse_capacity_row(grid, grid.rows[k], written[k], options)
    names = [grid.name_in(written[k]) for k in positions]

    def place(index: int) -> str:
        return grid.row_name(grid.rows[positions[index]].line)

    def advice(index: int) -> str:
        if noun != "agent" or grid.as_given:
            return ""
        skipping = f"; {_skipping(list(map(place, _at_fault(names))))}"
        if options.agent_column is None and not options.long:
            skipping += ", and --agent-column takes the names from another column"
        return long_table_advice(layout, options) or skipping

    check_names(names, noun, grid.name, place, advice)
    return names


def _at_fault(names: Sequence[str]) -> list[int]:
    """Return the index of each name that is empty or repeats an earlier name."""
    first: dict[str, int] = {}
    return [k for k, name in enumerate(names) if not name.strip() or first.setdefault(name, k) != k]


def _skipping(places: Sequence[str]) -> str:
    """Return a clause with the options that leave out the rows or columns at these places."""
    if len(places) > MOST_SKIPS:
        return f"{len(places):,} names are missing or repeated, so correct them"
    return f"{as_skips(places)} leaves {'it' if len(places) == 1 else 'all such'} out"


def _refuse_formula(cell: str, where: str) -> None:
    """Refuse a formula without its result, which is no name, though a date is a good one."""
    if isinstance(cell, Unusable) and cell.startswith("="):
        raise BadInput(f"{where}: {cell.cause}")


def _refuse_capacity_row(grid: Grid, row: GridRow, name: str, options: ReadOptions) -> None:
    """Refuse a row of capacities in a table that has no column for each item."""
    has_number = any(spell(cell) for cell in row.cells if cell)
    names_bounds = may_name_capacity(name) or names_minimum(name)
    if has_number and names_bounds and loosely(name) not in map(loosely, options.keep):
        raise BadInput(
            f"{grid.place(row.line)}: {describe(name)} cannot give capacities in a table of this "
            "shape; leave it out with --skip, and use --capacity or --items"
        )


def _headings(layout: Layout, noun: str) -> list[str] | None:
    """Return the names of the columns of preferences, or None if the table has no header."""
    grid, written = layout.table, layout.columns.names
    if written is None:
        return None
    positions = layout.columns.having(Role.PREFERENCES)
    header = [grid.rows[k].line for k in layout.rows.having(Role.NAME)]

    def place(index: int) -> str:
        j = positions[index]
        return grid.cell_name(header[0], j) if header and not grid.declared else grid.column_name(j)

    for index, j in enumerate(positions):
        if isinstance(written[j], Unusable):
            _refuse_formula(written[j], f"{grid.name}, {place(index)}")
    names = [grid.name_in(written[j]) for j in positions]

    def advice(index: int) -> str:
        skips = _skipping([grid.column_name(positions[k]) for k in _at_fault(names)])
        return f"; {skips}, and --header no says that there is no header"

    check_names(names, noun, grid.name, place, advice)
    return names


def _capacities(layout: Layout, found: Preferences) -> list[int] | None:
    """Return each item's capacity, from the table's row or from beside the table."""
    grid, columns = layout.table, layout.columns
    items = list(found.items or item_names(len(found.numbers[0])))
    positions = columns.having(Role.PREFERENCES)
    given = grid.declared and grid.declared.capacity
    if given is None:
        if not (rows := layout.rows.having(Role.CAPACITY)):
            return None
        line, cells = grid.rows[rows[0]]
        if not grid.declared:
            return [_capacity_in_row(cells[j], grid.place(line, j)) for j in positions]
        seats = [cells[j] for j in positions]
    elif layout.shape in (Shape.LISTS, Shape.LONG):
        seats = _for_each(given, items, found.left_out, "item", f"{grid.name}, capacity")
    else:
        # The numbers beside a table also cover its skipped columns, and may cover its budgets.
        covered = columns.having(Role.PREFERENCES, Role.SKIPPED, Role.OTHER, Role.BUDGET)
        if isinstance(given, list) and len(given) != len(covered):
            covered = columns.having(Role.PREFERENCES, Role.SKIPPED, Role.OTHER)
        names = [columns.labels[j] for j in covered] if columns.names else item_names(len(covered))
        by_position = dict(
            zip(covered, _for_each(given, names, (), "item", f"{grid.name}, capacity"))
        )
        seats = [by_position[j] for j in positions]
    return [
        read_capacity(cell, f"{grid.name}, capacity of {describe(item)}")
        for item, cell in zip(items, seats)
    ]


def _capacity_in_row(cell: str, where: str) -> int:
    """Return the seats in a cell of a file's row of capacities, which may be an agent's chores."""
    try:
        return read_capacity(cell, where)
    except BadInput as error:
        advice = "; if these are an agent's values, use --keep" if is_negative(cell) else ""
        raise BadInput(f"{error}{advice}") from None


def _minima(layout: Layout, found: Preferences) -> list[int] | None:
    """Return each item's least number of holders, if the source declares these numbers."""
    grid = layout.table
    if not (grid.declared and grid.declared.minimum):
        return None
    if grid.naming.flipped:
        raise BadInput(f"{grid.name} gives its items a minimum, so --transpose does not apply")
    return [grid.declared.minimum.get(item, 0) for item in found.items or ()]


def _budgets(
    layout: Layout, tenants: Sequence[str], spelling: Spelling, options: ReadOptions
) -> list[Fraction | None] | None:
    """Return each tenant's budget, from the table's column or from beside the table."""
    grid, columns = layout.table, layout.columns.having(Role.BUDGET)
    given = grid.declared and grid.declared.budgets
    if len(columns) > 1:
        both = " and ".join(describe(layout.columns.labels[j]) for j in columns[:2])
        raise BadInput(f"{grid.name}: both {both} give budgets; delete one, or use --skip")
    if columns and given is not None:
        raise BadInput(f"{grid.name} gives the budgets twice; delete one of the two keys")
    if columns and layout.shape is Shape.LONG:
        return _long_budgets(layout, tenants, spelling, options)
    places = [f"{grid.name}, budget of {describe(tenant)}" for tenant in tenants]
    if columns:
        rows = [grid.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
        cells = [row.cells[columns[0]] for row in rows]
        if not grid.declared:
            places = [grid.place(row.line, columns[0]) for row in rows]
    elif given is not None:
        skipped = [layout.rows.labels[k] for k in layout.rows.having(Role.SKIPPED)]
        cells = _for_each(given, tenants, skipped, "tenant", f"{grid.name}, budget")
    else:
        return None
    return [_budget(cell, where, spelling, options) for cell, where in zip(cells, places)]


def _long_budgets(
    layout: Layout, tenants: Sequence[str], spelling: Spelling, options: ReadOptions
) -> list[Fraction | None]:
    """Return each tenant's budget in a long table, where any of the tenant's rows may give it."""
    grid, [column] = layout.table, layout.columns.having(Role.BUDGET)
    stating = [k for k in layout.rows.having(Role.PREFERENCES) if grid.rows[k].cells[column]]
    spelling.observe([grid.rows[k] for k in stating], [column])
    budgets: dict[str, Fraction | None] = {}
    first_lines: dict[str, int] = {}
    for k in stating:
        (line, cells), tenant = grid.rows[k], grid.name_in(layout.rows.labels[k])
        budget = _budget(cells[column], grid.place(line, column), spelling, options)
        first_line = first_lines.setdefault(loosely(tenant), line)
        if budgets.setdefault(loosely(tenant), budget) != budget:
            raise BadInput(
                f"{grid.place(line, column)}: {describe(tenant)} has another budget in "
                f"{grid.row_name(first_line)}; give each tenant one budget, or use "
                f"--skip {as_argument(layout.columns.labels[column])}"
            )
    return [budgets.get(loosely(tenant)) for tenant in tenants]


def _budget(cell: str, where: str, spelling: Spelling, options: ReadOptions) -> Fraction | None:
    """Return the amount in the cell. A blank is no limit, whatever --empty says."""
    if is_blank(cell) or (is_text(cell) and is_stated_blank(cell, options)):
        return None
    reading = spell(cell)
    if reading is None and not isinstance(cell, Unusable):
        raise BadInput(
            f"{where}: {describe(cell)} is not a number; leave a budget blank for no limit, "
            f"or use --blank {as_argument(cell)}"
        )
    if reading and reading.unit == "%":
        raise BadInput(f"{where}: a budget is an amount of money, not {describe(cell)}")
    budget = spelling.parse(cell, where)
    if budget < 0:
        raise BadInput(f"{where}: the budget {describe(budget)} is negative")
    return budget


def _for_each(
    given: Beside, names: Sequence[str], left_out: Sequence[str], noun: str, where: str
) -> list[str]:
    """Return a cell for each name. Cells that are given by name may cover some or be `left_out`."""
    if isinstance(given, str):
        return [given] * len(names)
    if isinstance(given, Mapping):
        if unknown := sorted(given.keys() - {*names, *left_out}):
            raise BadInput(f"{where}: there is no {noun} {describe(unknown[0])}")
        return [given.get(name, "") for name in names]
    if len(given) != len(names):
        raise BadInput(f"{where}: {counted(len(given), 'number')} for {counted(len(names), noun)}")
    return list(given)
