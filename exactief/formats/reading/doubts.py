"""Signs that a table may not be what it has been read as. They change nothing, but are said."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice, pairwise
from math import gcd, lcm

from ...exact.rational import add_up
from ...model.names import quote
from ...text.wording import describe
from . import words
from .cells import is_text
from .column import TableColumn, columns_of
from .grid import loosely
from .inference.structure import are_orders, share_names
from .inference.totals import summarises
from .layout import Layout, Role, Shape
from .options import ReadOptions
from .phrases import (
    may_name_capacity,
    names_capacity,
    names_things,
    says,
)
from .places import UNLISTED
from .scale import MOST_STEPS_SHOWN, in_numbers, is_step_of_scale, scale_of_steps
from .stated import as_argument, is_named
from .table import NumberTable

RULES_LEFT_BEHIND = (
    "The table was read from a certificate, whose rules do not come with it. Only those count that "
    "you give again, with --rules or the column min of --items."
)
MAY_BE_PLACES = (
    "The rows count 1, 2, ... as rankings do, but they were read as values, so a higher number is "
    "better. If 1 is the first choice, use --ranks yes. If these are values, --ranks no silences "
    "this warning."
)
_WIDEST_LONG = 12  # Only a table this narrow is tried as one row per preference.
_SAMPLE_ROWS = 12  # Equal sums are looked for in this many rows, and in the last.
_WIDEST_SUM = 100  # Only in a table this narrow is a column that spoils equal sums looked for.
_LEAST_ODDS = 40  # Equal sums are noted only if chance gives them once in this many tables.
_NEARLY_EQUAL = Fraction(1, 10)  # A sum within this share of the others' looks like one more bid.

_Rows = Sequence[Sequence[Fraction]]


def note_doubts(layout: Layout, table: NumberTable, options: ReadOptions, notes: list[str]) -> None:
    """Add a note for each sign that a row or a column of a grid is something else."""
    if layout.shape is Shape.LONG and not layout.table.as_given:
        for name in table.column_names or ():
            is_doubtful = says(name, words.BUDGETS, words.FILLERS) or may_name_capacity(name)
            if is_doubtful and not options.items and not is_named(name, options.keep):
                notes.append(f"treated {describe(name)} as an item; if it is not, use --skip")
    if layout.shape not in (Shape.VALUES, Shape.PLACES) or layout.table.as_given:
        return
    agents, items, values = table.row_names, table.column_names, table.values
    for name in filter(may_name_capacity, items or ()):
        remedy = "see --transpose" if names_capacity(name) else "use --skip"
        notes.append(f"treated {describe(name)} as an item; if it is not, {remedy}")
    corners = [layout.columns.labels[j] for j in layout.columns.having(Role.NAME)]
    if agents and items and not options.transpose and corners and names_things(corners[0]):
        notes.append(
            f"the corner says {describe(corners[0])}; if items are in rows, use --transpose"
        )
    if not corners and (advice := long_table_advice(layout, options)):
        notes.append(f"treated each row as an agent{advice}")
    if not corners and items and _first_column_rises(values):
        notes.append(
            f"treated {describe(items[0])} as an item, though it rises from row to row; "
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
    # A square table whose budgets were found elsewhere has no column to spare.
    is_complete = len(values) == len(values[0]) and bool(layout.columns.having(Role.BUDGET))
    if items and not (options.only or is_complete) and (odd := _odd_column(rows)) is not None:
        notes.append(
            f"check that {describe(items[odd])} is one of the things to hand out; if that column "
            f"holds something else, such as budgets, use --skip {as_argument(items[odd])}"
        )
    if agents and len(rows) > 3 and _is_last_row_odd(rows):
        # No item needs more seats than there are agents.
        seats = (
            ", or name it Capacity if it gives the seats" if max(rows[-1]) <= len(values) else ""
        )
        notes.append(
            f"check that the last row, {describe(agents[-1])}, is a person, since its total is "
            f"unlike the others; if it is not a person, leave it out with --skip{seats}"
        )


def _first_column_rises(rows: _Rows) -> bool:
    """Return whether the first column holds natural numbers that rise through many rows."""
    first = [row[0] for row in rows]
    are_natural = all(x.denominator == 1 and x.numerator >= 0 for x in first)
    return len(rows) > 5 and are_natural and all(a < b for a, b in pairwise(first))


def _ends_with_sums(rows: _Rows) -> bool:
    """Return whether the last row is the sum of the rows above it."""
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
    if len(odd) != 1:
        return None
    rest = [[*row[: odd[0]], *row[odd[0] + 1 :]] for row in rows]
    return odd[0] if _odds_against_one_sum(rest) >= _LEAST_ODDS * len(rows[0]) else None


def _is_last_row_odd(rows: _Rows) -> bool:
    """Return whether the last row's sum is far from one that all others share, hardly by chance."""
    *others, last = map(add_up, rows)
    is_odd = len(set(others)) == 1 and abs(last - others[0]) > _NEARLY_EQUAL * abs(others[0])
    return is_odd and _odds_against_one_sum(rows[:-1]) >= _LEAST_ODDS


def _odds_against_one_sum(rows: _Rows) -> int:
    """Return roughly how many tables of such numbers there are for each whose rows have one sum.

    Each row after the first must hit one sum, among about as many as the numbers' scale has steps.
    Rows that are nearly all alike have one sum because people agree, which shows nothing.
    """
    if len(set(map(tuple, rows))) < 3:
        return 1
    numbers = {x for row in rows for x in row}
    least, denominator = min(numbers), lcm(*(x.denominator for x in numbers))
    distances = [int((x - least) * denominator) for x in numbers]
    steps = min(max(distances) // gcd(*distances) + 1, _LEAST_ODDS * _WIDEST_SUM)
    return int(steps ** (len(rows) - 1))


def advice_on_words(layout: Layout, options: ReadOptions) -> str:
    """Return a clause on the options that give a meaning to the words among a table's numbers."""
    rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    columns = layout.columns.having(Role.PREFERENCES)
    cells = dict.fromkeys(row.cells[j] for row in rows for j in columns)
    texts = list(islice((c for c in cells if is_text(in_numbers(c, options))), MOST_STEPS_SHOWN))
    if options.ranks:
        return "; correct it, or use --blank if it marks an unlisted item"
    scale = "WORD=VALUE,..."
    if texts and _are_steps(texts):
        # A first column of such steps passes for names until the scale covers it.
        names = [row.cells[j] for row in rows for j in layout.columns.having(Role.NAME)]
        scale = scale_of_steps(texts + names if _are_steps(names) else texts)
    return (
        f"; correct it, give its value with --scale {scale}, or use --blank if it is no answer "
        "or --skip if its column is no item"
    )


def _are_steps(cells: Sequence[str]) -> bool:
    """Return whether every cell of text is a number with words, such as "5 - Love it"."""
    return all(map(is_step_of_scale, filter(is_text, cells)))


def long_table_advice(layout: Layout, options: ReadOptions) -> str:
    """Return a clause that names --long if two columns pair agents with items, or else nothing."""
    headings, named = layout.columns.labels, layout.columns.having(Role.NAME)
    rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    if layout.shape is Shape.LONG or not 3 <= len(headings) <= _WIDEST_LONG or len(rows) < 3:
        return ""
    if not named and (len(headings) != 3 or len(rows) < 6):
        return ""
    others = columns_of(headings, rows)
    if share_names([others[j] for j in layout.choices]):
        return ""
    agents = others.pop(named[0] if named else 0)
    paired = [c for c in others if all(c.cells) and _pair_up(agents, c, is_guess=not named)]
    if not paired:
        return ""

    def is_on_scale(column: TableColumn) -> bool:
        scale = options.scale or {}
        return 2 * sum(loosely(cell) in scale for cell in column.filled) > len(column.filled)

    # The items' names are words if any are. The values tend to come last.
    items = min(
        paired, key=lambda c: (is_on_scale(c), c.numeric, c is others[-1], -len(set(c.cells)))
    )
    budgets = layout.columns.having(Role.BUDGET, Role.UNUSED_BUDGET)
    rest = [c for c in others if c is not items and c.filled and c.position not in budgets]
    if not rest:
        return ""
    values = max(
        rest,
        key=lambda column: (
            is_on_scale(column),
            _varies_within(agents, column),
            column.numeric,
            layout.columns.roles[column.position] is Role.PREFERENCES,
            _varies_within(items, column),
            column.position,
        ),
    )
    names = [
        column.heading if column.heading and "," not in column.heading else str(column.position + 1)
        for column in (agents, items, values)
    ]
    advice = f"; if each row holds one preference, use --long {quote(','.join(names))}"
    swap = f"; swap the first two if {describe(names[1])} holds the agents"
    by_agent = defaultdict(list)
    for agent, cell in zip(agents.cells, values.cells):
        by_agent[agent].append(cell)
    if are_orders(list(by_agent.values())):
        return f"{advice}, with --ranks yes if 1 is the best place{swap}"
    if not values.numeric and not is_on_scale(values):
        advice += " with --scale for the words"
    if len(by_agent) * len(set(items.cells)) > len(rows):
        advice += ", and --empty 0 if a missing row means 0"
    return advice + swap


def _varies_within(groups: TableColumn, column: TableColumn) -> bool:
    """Return whether two rows with one name in `groups` have different entries in the column."""
    pairs = {(name, cell) for name, cell in zip(groups.cells, column.cells) if cell}
    return len(pairs) > len({name for name, _ in pairs})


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
