"""The rows that are no agents because the user says so, and those that are one person's twice."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_blank, is_text
from ..foresight import Unsettled
from ..grid import Grid, filled, first_filled, loosely
from ..layout import Layout, Role, Shape
from ..lists import find_separator, split_list
from ..options import ReadOptions
from ..phrases import choice_number
from ..stated import MOST_SKIPS, as_argument, as_skips, fits_no_column, is_named
from ..words import ANONYMOUS


def names_of_rows(names: Sequence[str], headings: Sequence[str]) -> tuple[str, ...]:
    """Return the names that mean no column. Only these can mean a row."""
    return tuple(n for n in names if not any(is_named(heading, [n]) for heading in headings))


def skipped_items(layout: Layout, options: ReadOptions) -> tuple[str, ...]:
    """Return the names in --skip that mean no column and no agent, and so can only mean items."""
    if not options.skip:
        return ()
    return names_of_rows(options.skip, [*layout.columns.labels, *{*layout.rows.labels}])


def rows_left_out(
    table: Grid, headings: Sequence[str], options: ReadOptions, notes: list[str]
) -> list[int]:
    """Return the indices of the rows that --skip names by their place or by their first cell.

    They go before the columns are judged, since such a row may hold anything.
    """
    names = names_of_rows(options.skip, headings)
    if not names:
        return []
    labels = [first_filled(row) for row in table.rows]
    counts = Counter(labels)
    found = []
    for k, (row, label) in enumerate(zip(table.rows, labels)):
        place = table.row_name(row.line)
        is_by_label = counts[label] == 1 and is_named(label, names)
        if is_named(place, names) or (is_by_label and not _starts_with_wish(table, k, options)):
            notes.append(f"{place}: skipped {describe(label)}")
            found.append(k)
    return found


def _starts_with_wish(table: Grid, k: int, options: ReadOptions) -> bool:
    """Return whether row `k` may be a list of wishes without a name in front of it."""
    if not options.ranks or options.transpose or table.as_given or not any(table.rows[k].cells):
        return False
    first, *rest = map(loosely, filled(table.rows[k]))
    if not all(map(is_text, rest)):
        return False
    others = [row for i, row in enumerate(table.rows) if i != k]
    wishes = {loosely(cell) for row in others for cell in filled(row)}
    wishes.update(map(loosely, options.items.names if options.items else ()))
    is_under_choice = choice_number(first_filled(table.rows[0])) is not None
    return first in wishes or (is_under_choice and not wishes.isdisjoint(rest))


def columns_left_out(table: Grid, width: int, options: ReadOptions) -> list[int]:
    """Return the positions of the columns that --skip names by their place, as in "column 3"."""
    places = [name for name in options.skip if re.fullmatch(r"(?i)(column|line|row) \w+", name)]
    if not places:
        return []
    # A heading such as "Column 3" outranks the place of that name.
    places = list(names_of_rows(places, table.rows[0].cells))
    return [j for j in range(width) if is_named(table.column_name(j), places)]


def check_stated(layout: Layout, options: ReadOptions) -> None:
    """Refuse an option that names nothing in the table, since it is likely to be mistyped."""
    table, headings = layout.table, layout.columns.labels
    if options.budget_column and not layout.columns.having(Role.BUDGET):
        fault = fits_no_column(table.name, "--budget", options.budget_column, headings)
        raise BadInput(f"{fault}; for one tenant's budget, write AGENT=AMOUNT")
    if not options.skip and not options.keep:
        return
    labels = [*layout.rows.labels, *(table.row_name(row.line) for row in table.rows)]
    labels += [first_filled(table.rows[k]) for k in layout.rows.having(Role.SKIPPED)]
    labels += map(table.column_name, layout.columns.having(Role.SKIPPED))
    labels += table.declared.skipped if table.declared else ()
    wishes = _wishes(layout).union(options.items.names if options.items else ())
    for flag, names in (("--skip", options.skip), ("--keep", options.keep)):
        if unknown := names_of_rows(names, [*headings, *labels, *wishes]):
            fault = fits_no_column(table.name, flag, unknown[0], headings)
            if any(headings) or not any(is_named(c, unknown[:1]) for c in table.rows[0].cells):
                raise fault
            option = "--labels" if table.naming.flipped else "--header"
            raise BadInput(f"{fault}; use {option} yes if the table starts with headings")
    for label in [*headings, *labels, *sorted(wishes)]:
        if is_named(label, options.skip) and is_named(label, options.keep):
            raise BadInput(f"{table.name}: {describe(label)} is given to both --skip and --keep")


def _wishes(layout: Layout) -> set[str]:
    """Return whatever may be an item's name in the cells of a long table or a table of lists."""
    if items := layout.columns.having(Role.ITEM_NAME):
        return {row.cells[items[0]] for row in layout.table.rows}
    cells = {row.cells[j] for row in layout.table.rows for j in layout.choices}
    rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    separator = find_separator([row.cells[j] for row in rows for j in layout.choices])
    entries = cells.union(*(split_list(cell, separator) for cell in cells))
    return entries.union(*(re.split(r"[,;>|={}]", entry) for entry in entries))


def apply_to_rows(layout: Layout, options: ReadOptions, notes: list[str]) -> Layout:
    """Return the layout without the agents whom --skip names."""
    names = names_of_rows(options.skip, layout.columns.labels)
    roles, noted = list(layout.rows.roles), set()
    if names and layout.shape is Shape.LISTS and layout.rows.names is None:
        # The first cell of such a row is a wish, which --skip must not take for the agent's name.
        labels = [
            "" if role is Role.PREFERENCES else label
            for label, role in zip(layout.rows.labels, roles)
        ]
        layout = layout._replace(rows=layout.rows._replace(labels=labels))
    for k in layout.rows.having(Role.PREFERENCES) if names else ():
        label, place = layout.rows.labels[k], layout.table.row_name(layout.table.rows[k].line)
        if is_named(label, names) or is_named(place, names):
            roles[k] = Role.SKIPPED
            if label not in noted:
                notes.append(f"{place}: skipped {describe(label)}")
            noted.add(label)
    if Role.PREFERENCES not in roles:
        raise BadInput(f"{layout.table.name} holds names but no values")
    return layout._replace(rows=layout.rows._replace(roles=roles))


def refuse_repeated_answers(layout: Layout, options: ReadOptions, notes: list[str]) -> None:
    """Refuse two rows of a form with one name, address or ID. In other tables they are noted."""
    if layout.shape is Shape.LONG:
        return
    table, agents = layout.table, layout.rows.having(Role.PREFERENCES)
    is_strict = layout.form and options.agent_column is None
    keys = [
        (layout.columns.labels[j], [table.rows[k].cells[j] for k in agents])
        for j in layout.columns.having(Role.EMAIL, Role.ID)
    ]
    if is_strict and layout.rows.names and (names := layout.columns.having(Role.NAME)):
        keys.insert(0, (layout.columns.labels[names[0]], [layout.rows.names[k] for k in agents]))
    for heading, cells in keys:
        seen: dict[str, int] = {}
        for k, cell in zip(agents, cells):
            key = loosely(cell)
            if not _identifies(key) or seen.setdefault(key, k) == k:
                continue
            earlier, later = (table.row_name(table.rows[i].line) for i in (seen[key], k))
            if is_strict:
                cause = f"{table.name}, {earlier} and {later}: {describe(cell)} answered twice"
                raise _answered_twice(layout, cause, heading, cells)
            notes.append(
                f"{earlier} and {later} both have {describe(cell)}; treated them as two agents"
            )
            break


def _answered_twice(layout: Layout, cause: str, heading: str, cells: list[str]) -> BadInput:
    """Return the refusal of repeated `cells`, with the options for one person and for several."""
    table, agents = layout.table, layout.rows.having(Role.PREFERENCES)
    keys = {k: key for k, key in zip(agents, map(loosely, cells)) if _identifies(key)}
    last = {key: k for k, key in keys.items()}
    replaced = [table.row_name(table.rows[k].line) for k, key in keys.items() if last[key] != k]
    keeping = f"to keep each person's last answer, use {as_skips(replaced)}"
    if len(replaced) > MOST_SKIPS:
        keeping = f"{len(replaced):,} rows have a later one of the same name, so delete those"
    parting = f"use --skip {as_argument(heading)} or name them with --agent-column"
    if (column := _distinct_column(layout)) is not None:
        parting = f"name them by another column, as with --agent-column {as_argument(column)}"
    message = f"{cause}; {keeping}, or, if these are two people, {parting}"
    return Unsettled(message, "those rows left out", skip=tuple(replaced))


def _distinct_column(layout: Layout) -> str | None:
    """Return the heading of a column of names, addresses, IDs or times that never repeats."""
    rows = [layout.table.rows[k].cells for k in layout.rows.having(Role.PREFERENCES)]
    for role in (Role.NAME, Role.EMAIL, Role.ID, Role.TIME):
        for j in layout.columns.having(role):
            keys = {loosely(row[j]) for row in rows}
            if layout.columns.labels[j] and len(keys) == len(rows) and all(map(_identifies, keys)):
                return layout.columns.labels[j]
    return None


def _identifies(key: str) -> bool:
    return not is_blank(key) and key not in ANONYMOUS
