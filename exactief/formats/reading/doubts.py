"""Signs that a table may not be what it has been read as. They change nothing, but are said."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from ...model.names import quote
from ...text.wording import describe
from .column import TableColumn, columns_of
from .inference.structure import are_orders
from .inference.totals import summarises
from .layout import Layout, Role, Shape
from .options import ReadOptions
from .phrases import may_name_capacity, names_capacity, names_things
from .places import UNLISTED
from .stated import as_argument
from .table import NumberTable

MAY_BE_PLACES = (
    "The rows count 1, 2, ... as rankings do, but they were read as values, so a higher number is "
    "better. If 1 is the first choice, use --ranks yes. If these are values, --ranks no silences "
    "this warning."
)
_WIDEST_LONG = 12  # Only a table this narrow is tried as one row per preference.
_SAMPLE_ROWS = 12  # Equal sums are looked for in this many rows, and in the last.
_WIDEST_SUM = 100  # Only in a table this narrow is a column that spoils equal sums looked for.

_Rows = Sequence[Sequence[Fraction]]


def note_doubts(layout: Layout, table: NumberTable, options: ReadOptions, notes: list[str]) -> None:
    """Add a note for each sign that a row or a column of a grid is something else."""
    if layout.shape not in (Shape.VALUES, Shape.PLACES) or layout.table.as_given:
        return
    agents, items, values = table.row_names, table.column_names, table.values
    for name in filter(may_name_capacity, items or ()):
        remedy = "see --transpose" if names_capacity(name) else "use --skip"
        notes.append(f"took {describe(name)} for an item; if it is not, {remedy}")
    corners = [layout.columns.labels[j] for j in layout.columns.having(Role.NAME)]
    if agents and items and not options.transpose and corners and names_things(corners[0]):
        notes.append(
            f"the corner says {describe(corners[0])}; if items are in rows, use --transpose"
        )
    if not corners and (advice := long_table_advice(layout)):
        notes.append(f"took each row for an agent{advice}")
    if not corners and items and _first_column_rises(values):
        notes.append(
            f"took {describe(items[0])} for an item, though it rises from row to row; "
            f"if it numbers the agents, use --agent-column {as_argument(items[0])}"
        )
    if agents is None and len(values) > 3 and len(values[0]) > 1 and _ends_with_sums(values):
        notes.append("the last row is the sum of the others; if it holds totals, delete it")
    if len(values) < 3 or not 2 <= len(values[0]) <= _WIDEST_SUM:
        return
    sample = [*values[:-1][:_SAMPLE_ROWS], values[-1]]
    rows = [[Fraction(0) if x is UNLISTED else x for x in row] for row in sample]
    if any(x.denominator.bit_length() > 64 for row in rows for x in row):
        return  # Their sums could be very long.
    if items and not options.only and (odd := _odd_column(rows)) is not None:
        notes.append(
            f"without {describe(items[odd])}, the rows have the same sum; "
            f"if it is not an item, use --skip {as_argument(items[odd])}"
        )
    if agents and len(rows) > 3 and _is_last_row_odd(rows):
        notes.append(
            f"the first rows have one sum, but not the last, {describe(agents[-1])}; if it is no "
            "agent, use --skip, or label it Capacity if it holds the items' seats"
        )


def _first_column_rises(rows: _Rows) -> bool:
    first = [row[0] for row in rows]
    is_whole = all(x.denominator == 1 for x in first)
    return len(rows) > 5 and is_whole and all(a < b for a, b in pairwise(first))


def _ends_with_sums(rows: _Rows) -> bool:
    return all(rows[-1]) and all(summarises("sum", line[-1], line[:-1]) for line in zip(*rows))


def _odd_column(rows: _Rows) -> int | None:
    """Return the only column without which all rows have one sum, as bids and rankings do."""
    sums = list(map(sum, rows))
    if len(rows[0]) < 3 or len(set(sums)) == 1:
        return None
    odd = [
        j
        for j in range(len(rows[0]))
        if all(total - row[j] == sums[0] - rows[0][j] for total, row in zip(sums, rows))
    ]
    return odd[0] if len(odd) == 1 else None


def _is_last_row_odd(rows: _Rows) -> bool:
    *others, last = map(sum, rows)
    return len(set(others)) == 1 and last != others[0]


def long_table_advice(layout: Layout) -> str:
    """Return a clause that names --long if two columns pair agents with items, or else nothing."""
    headings, named = layout.columns.labels, layout.columns.having(Role.NAME)
    rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    if layout.shape is Shape.LONG or not 3 <= len(headings) <= _WIDEST_LONG or len(rows) < 3:
        return ""
    if not named and (len(headings) != 3 or len(rows) < 6):
        return ""
    others = columns_of(headings, rows)
    agents = others.pop(named[0] if named else 0)
    paired = [c for c in others if all(c.cells) and _pair_up(agents, c, is_guess=not named)]
    if not paired:
        return ""
    # The items' names are words if any are. The values tend to come last.
    items = min(paired, key=lambda column: (column.numeric, -len(set(column.cells))))
    rest = [column for column in others if column is not items and column.filled]
    if not rest:
        return ""
    values = ([column for column in rest if column.numeric] or rest)[-1]
    names = [
        column.heading if column.heading and "," not in column.heading else str(column.position + 1)
        for column in (agents, items, values)
    ]
    advice = f"; if each row holds one preference, use --long {quote(','.join(names))}"
    by_agent = defaultdict(list)
    for agent, cell in zip(agents.cells, values.cells):
        by_agent[agent].append(cell)
    if are_orders(list(by_agent.values())):
        return f"{advice}, with --ranks yes if 1 is the best place"
    if not values.numeric:
        advice += " with --scale for the words"
    if len(by_agent) * len(set(items.cells)) > len(rows):
        advice += ", and --empty 0 if a missing row means 0"
    return advice


def _pair_up(agents: TableColumn, items: TableColumn, is_guess: bool) -> bool:
    """Return whether agents recur and items recur, but never together.

    Among plain numbers, which `is_guess` stands for, each agent's rows must also be adjacent.
    """
    count, people = len(agents.cells), len(set(agents.cells))
    if 3 * people > 2 * count or len(set(zip(agents.cells, items.cells))) < count:
        return False
    if items.distinct:
        return False
    runs = 1 + sum(a != b for a, b in zip(agents.cells, agents.cells[1:]))
    return not is_guess or runs == people > 1
