"""This module finds the layout of lists of wishes: the header, the names, and the choices."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....errors import BadInput
from ....text.wording import describe, listed
from .. import words
from ..cells import is_numeric
from ..column import TableColumn, columns_of
from ..foresight import PressingNote, Unsettled
from ..grid import Grid, GridRow, check_size, extent, filled, loosely
from ..layout import Axis, Layout, Role, Shape
from ..options import ReadOptions
from ..phrases import choice_number, is_corner, is_summary, mentions, names_people
from ..stated import as_skips, check_patterns, is_named, stated_header
from .columns import Judgement, Known, joined_names, judge, selected, stated_names
from .ordering import in_order, note_unnumbered, unheaded_choices
from .rectangle import padded
from .roles import Context, has_role
from .rows import columns_left_out, rows_left_out
from .shapes import start_of_table
from .structure import (
    are_ticked,
    families,
    has_lists,
    is_ranking,
    pools,
)
from .surroundings import worded_rows
from .wished import (
    is_whole_ranking,
    one_for_each_place,
    refuse_two_rankings,
    wished_columns,
)


def list_layout(grid: Grid, options: ReadOptions, notes: list[str]) -> Layout:
    """Return the layout of a grid whose cells name items, the best first."""
    table = _cut_out(grid, options, notes)
    has_header = _has_header(table, options)
    if has_header and len(table.rows) == 1:
        raise BadInput(f"{grid.name} holds a header but no wishes")
    row_roles = [Role.PREFERENCES] * len(table.rows)
    header = table.rows[0].cells if has_header else [""] * len(table.rows[0].cells)
    if has_header:
        row_roles[0] = Role.NAME
    for k in rows_left_out(table, header, options, notes):
        row_roles[k] = Role.SKIPPED
    if not grid.as_given and _is_total(table.rows[-1], options):
        row_roles[-1] = Role.TOTAL
        notes.append(f"{table.row_name(table.rows[-1].line)}: skipped the totals")
    agents = [k for k, role in enumerate(row_roles) if role is Role.PREFERENCES]
    if not agents:
        raise BadInput(f"{grid.name}: --skip leaves no agent")
    check_patterns(header, options, grid.name)
    every = columns_of(header, [table.rows[k] for k in agents])
    left_out = dict.fromkeys(columns_left_out(table, len(every), options), Role.SKIPPED)
    notes += [f"skipped {table.column_name(j)}" for j in left_out]
    columns = [c for c in every if (c.heading or any(c.cells)) and c.position not in left_out]
    if not columns:
        raise BadInput(f"{grid.name}: nobody has ranked any item")

    names = stated_names(columns, options, table)
    if names is None and grid.declared and grid.declared.as_given:
        names = every[:1] if grid.declared.labels else []
    if has_header:
        choices, judged = _choices_by_headings(table, columns, names, options, notes)
    else:
        choices, judged = _choices_by_cells(table, columns, names, options, notes)

    labels = [next(filter(None, row.cells), "") for row in table.rows]
    for k, name in zip(agents, joined_names(judged.names) if judged.names else ()):
        labels[k] = name
    column_roles = [left_out.get(c.position) or judged.roles.get(c, Role.EMPTY) for c in every]
    return Layout(
        table,
        Shape.LISTS,
        Axis(row_roles, labels, labels if judged.names else None),
        Axis(column_roles, header, None),
        tuple(column.position for column in choices),
        judged.form,
    )


def _is_total(row: GridRow, options: ReadOptions) -> bool:
    """Return whether the row is a label such as "Total" followed only by numbers."""
    label, *figures = filled(row) or [""]
    is_called_so = is_summary(label) and not is_named(label, options.keep)
    return is_called_so and all(map(is_numeric, figures))


def _cut_out(grid: Grid, options: ReadOptions, notes: list[str]) -> Grid:
    """Return the table as a rectangle, without its titles and remarks."""
    rows = grid.rows if grid.declared else worded_rows(grid, start_of_table(grid, options), notes)
    width = max(1, *map(extent, rows))
    check_size(grid.name, len(rows), width)
    return grid._replace(rows=padded(rows, width))


def _has_header(table: Grid, options: ReadOptions) -> bool:
    """Return whether the first row of a table of wishes is a header. Refuse an unclear case."""
    if table.declared:
        return table.declared.header
    if options.header is not None:
        return options.header
    rows = table.rows
    if stated_header(rows[:1], options) is not None:
        return True
    if _repeated_headers(rows):
        return True
    first, *others = rows[0].cells
    if is_corner(first) or (not first and all(row.cells[0] for row in rows[1:])):
        return True
    below = {name for row in rows[1:] for cell in row.cells for name in _name_keys(cell)}
    wishes = others if others and len(_name_keys(first)) < 2 else rows[0].cells
    recurs = any(name in below for cell in wishes for name in _name_keys(cell))
    if not recurs and any(map(_may_head_a_column, rows[0].cells)):
        return True
    if not recurs and (_are_numbered(others, below) or _heads_unlike_cells(rows)):
        return True
    if recurs or len(rows) == 1:
        return False
    option = "--labels" if table.naming.flipped else "--header"
    raise Unsettled(
        f"{table.place(rows[0].line)}: this may be a header or wishes; "
        f"use {option} yes or {option} no",
        f"{option} yes",
        **{option.removeprefix("--"): True},
    )


def refuse_repeated_header(grid: Grid, options: ReadOptions) -> None:
    """Refuse a header that comes again among the rows, as it does where two files were joined."""
    if grid.as_given or options.header is False or not grid.rows:
        return
    repeats = _repeated_headers(grid.rows[start_of_table(grid, options) :])
    lines = [row.line for row in repeats if not is_named(grid.row_name(row.line), options.skip)]
    if lines:
        places = tuple(map(grid.row_name, lines))
        raise Unsettled(
            f"{grid.place(lines[0])}: the header is repeated; delete it, or use {as_skips(places)}",
            "those rows left out",
            skip=places,
        )


def _repeated_headers(rows: list[GridRow]) -> list[GridRow]:
    """Return the later rows that equal the first row, if the first row looks like a header."""
    header = rows[0].cells[: extent(rows[0])]
    repeats = [row for row in rows[1:] if row.cells[: extent(row)] == header]
    if not repeats or len(repeats) == len(rows) - 1 or any(map(is_numeric, header)):
        return []
    lines = {row.line for row in repeats}
    below = {
        x for row in rows[1:] if row.line not in lines for c in row.cells for x in _name_keys(c)
    }
    if any(name in below for cell in header for name in _name_keys(cell)):
        return []
    is_headed = any(map(_may_head_a_column, header)) or _are_numbered(header[1:], below)
    return repeats if is_headed else []


def _are_numbered(cells: list[str], below: set[str]) -> bool:
    """Return whether some of the cells count from 1 on one stem, as "P1" and "P2" do.

    No name in `below` may have that stem, since the cells would then be items.
    """
    counted = families(c for c in columns_of(cells, []) if re.search(r"\d", c.heading))
    stems = {re.sub(r"\d+", "", loosely(family[0].heading)) for family in counted}
    return bool(stems) and stems.isdisjoint(re.sub(r"\d+", "", name) for name in below)


def _heads_unlike_cells(rows: list[GridRow]) -> bool:
    """Return whether the first row has a plain word above timestamps, addresses or lists."""
    columns = columns_of(rows[0].cells, rows[1:])
    context = Context(columns)
    return any(
        has_role(column, context) or (has_lists(column) and len(_name_keys(column.heading)) == 1)
        for column in columns
        if column.heading and len(column.filled) > 1
    )


def _may_head_a_column(cell: str) -> bool:
    """Return whether the cell reads as a heading for wishes, ranks or the agents' names."""
    asks = choice_number(cell) or mentions(cell, words.WISHES, words.RANKS)
    return bool(asks) or names_people(cell)


def _name_keys(cell: str) -> list[str]:
    """Return the cell's parts between any of the usual separators, as keys from `loosely`."""
    parts = re.split(r"[,;>|={}→＞；，、،]|(?<=\d) (?=\d)", cell)
    return [loosely(part) for part in parts if part.strip()]


def _choices_by_cells(
    table: Grid,
    columns: list[TableColumn],
    names: list[TableColumn] | None,
    options: ReadOptions,
    notes: list[str],
) -> tuple[list[TableColumn], Judgement]:
    """Return the columns of choices, and the role of every column, in a table without a header."""
    if names is None:
        names = _unheaded_names(table, columns, options, notes) if len(columns) > 1 else []
    rest = [column for column in columns if column not in names]
    numbers = [column for column in rest if column.numeric and len(column.filled) > 2]
    if len(rest) - len(numbers) < 2 or any(map(is_numeric, _entries(rest, numbers))):
        numbers = []
    notes += [f"{table.column_name(c.position)}: skipped the numbers among names" for c in numbers]
    choices = [column for column in rest if column not in numbers]
    if not choices:
        raise BadInput(f"{table.name} holds names but no wishes")
    _refuse_unrelated_sides(table, choices, names)
    _note_lone_columns(table, choices, notes)
    roles = dict.fromkeys(rest, Role.OTHER) | dict.fromkeys(choices, Role.PREFERENCES)
    roles |= dict.fromkeys(names, Role.NAME)
    return choices, Judgement(roles, names, form=False)


def _refuse_unrelated_sides(
    table: Grid, choices: list[TableColumn], names: list[TableColumn]
) -> None:
    """Refuse choices on both sides of the agents' names, if the two sides share no entry."""
    before = [column for column in choices if names and column.position < names[0].position]
    after = choices[len(before) :]
    if not before or not after or len(pools(choices)) < len(pools(before)) + len(pools(after)):
        return
    places = tuple(table.column_name(column.position) for column in min(before, after, key=len))
    raise Unsettled(
        f"{table.name}: the cells before the agents' names and those after them have nothing in "
        f"common; leave out the side that holds no wishes, as with {as_skips(places)}",
        "that side left out",
        skip=places,
    )


def _note_lone_columns(table: Grid, choices: list[TableColumn], notes: list[str]) -> None:
    """Note each full column that shares no entry with the others, and never or always repeats.

    Times, names and fixed labels look like that. So may wishes, which is why this is only a note.
    """
    groups = pools(choices)
    if len(table.rows) < 3 or len(groups) == 1:
        return
    if len(groups) == len(choices) and not any(map(has_lists, choices)):
        return
    for column, *others in groups:
        is_like_labels = all(column.cells) and (column.distinct or len(set(column.cells)) == 1)
        if is_like_labels and not others and not has_lists(column):
            place = table.column_name(column.position)
            note = (
                f"treated {place} as wishes, though no other column has its entries; if it holds "
                f"none, use {as_skips([place])}, or --agent-column if it names the agents"
            )
            notes.append(PressingNote(note))


def _entries(columns: Sequence[TableColumn], apart: Sequence[TableColumn]) -> set[str]:
    """Return the set of the filled cells in all the `columns` that are not in `apart`."""
    return {cell for column in columns if column not in apart for cell in column.filled}


def _unheaded_names(
    table: Grid, columns: list[TableColumn], options: ReadOptions, notes: list[str]
) -> list[TableColumn]:
    """Return a list of the column that names the agents in a table without a header, or [].

    That is the first column, unless its entries are also wished for. It is the last column if the
    other columns hold a whole ranking.
    """
    first, *rest = columns
    if options.labels is not None:
        return [first] if options.labels else []
    wished = {name for column in rest for cell in column.filled for name in _name_keys(cell)}
    shared = sum(loosely(cell) in wished for cell in first.filled)
    last = rest[-1]
    may_name = last.distinct and all(last.cells) and not has_lists(last)
    if may_name and is_whole_ranking(columns[:-1]) and len(pools(columns)) == 2:
        notes.append("treated the last entries as agents' names; if not, use --labels no")
        return [last]
    if shared and (2 * shared < len(first.filled) or first.numeric):
        raise BadInput(
            f"{table.name}: the lists may start with names or with first choices; "
            "add a header, or use --labels yes or --labels no"
        )
    if shared:
        notes.append("treated the first entries as first choices; if not, use --labels yes")
        return []
    notes.append("treated the first entries as agents' names; if not, use --labels no")
    return [first]


def _choices_by_headings(
    table: Grid,
    columns: list[TableColumn],
    names: list[TableColumn] | None,
    options: ReadOptions,
    notes: list[str],
) -> tuple[list[TableColumn], Judgement]:
    """Return the columns of choices, the best first, and all roles, in a table with a header."""
    free = [column for column in selected(columns, options) if column not in (names or ())]
    context = Context(columns)
    may_name_first = names is None and options.labels is not False and len(free) > 1
    first = columns[0] if may_name_first else None
    wished = free if options.only else wished_columns(table, free, first, context, options)
    kept = {c for c in free if is_named(c.heading, options.keep)}
    others = [column for column in free if column not in kept and column not in wished]
    chosen = kept.union(one_for_each_place(table, wished))
    wished = [column for column in free if column in chosen]
    if not wished:
        raise BadInput(f"{table.name}: no column is left for the wishes; --only names them")
    if not kept and not options.only:
        refuse_two_rankings(table, wished)
    chosen.update(unheaded_choices(table, wished, others, first, context, options))
    wished = in_order(table, [column for column in free if column in chosen], options)
    # A list that the delimiter has split runs on past its heading.
    last = max(column.position for column in columns if column.heading or column in chosen)
    spill = [c for c in columns if c.position > last] if wished[-1].position == last else []

    known = Known(names, wished + spill)
    own_notes: list[str] = []
    judged = judge(columns, known, options, False, table.column_name, own_notes)
    unnamed = names is None and not judged.names and options.labels is not False
    if unnamed and judged.roles[columns[0]] is Role.OTHER:
        own_notes.clear()
        known = known._replace(names=columns[:1])
        judged = judge(columns, known, options, False, table.column_name, own_notes)
    notes += own_notes
    notes.append(f"read lists of items, the best first, from {listed([c.heading for c in wished])}")
    note_unnumbered(wished, options, notes)
    if len(wished) == 1 and are_ticked(wished[0]):
        ones = ",".join("1" * max(map(len, wished[0].lists)))
        note = (
            "no two lists disagree on an order, as with ticked boxes; if they are not ranked, "
            f"give all places one score, as with --scores {ones}"
        )
        notes.append(PressingNote(note))
    for column in columns:
        if not options.only and judged.roles[column] is Role.OTHER and is_ranking(column):
            notes.append(f"{describe(column.heading)} holds a ranking too; --only chooses it")
    return wished + spill, judged
