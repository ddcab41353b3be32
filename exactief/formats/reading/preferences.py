"""This module reads the values or places in a grid, or in a table with a row per preference."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

from ...errors import BadInput
from ...text.wording import counted, describe
from .cells import is_blank, is_text, whole_number
from .column import columns_of
from .foresight import Unsettled, needs_ranks
from .grid import Grid, GridRow, loosely
from .inference.structure import are_orders, has_lists, share_names
from .items import Catalogue
from .layout import Layout, Role
from .options import ReadOptions
from .phrases import LAST_PLACE
from .places import UNLISTED
from .scale import in_numbers, is_worded
from .signs import has_chores, note_on_zeros
from .spelling import Spelling
from .stated import as_argument, show_headings

# A number up to this may be a place, even in a table with fewer columns.
_PLAUSIBLE_PLACE = 10
# Numbers up to this suggest a ranking if the table has gaps, even with fewer items.
_SUGGESTIVE_PLACE = 5
_MOST_MARKS_SHOWN = 5


class Preferences(NamedTuple):
    """Preferences hold each agent's value or place for each item."""

    items: list[str] | None
    numbers: list[list[Fraction]]
    spelling: Spelling
    may_be_places: bool = False
    """The numbers were read as values, though the rows are orders of 1 to k."""
    left_out: Sequence[str] = ()
    """These items are named in the cells, but --skip leaves them out."""


def from_grid(layout: Layout, items: list[str] | None, options: ReadOptions) -> Preferences:
    """Return the values or places in a table with a row per agent and a column per item."""
    grid, positions = layout.table, layout.columns.having(Role.PREFERENCES)
    rows = _numeric_rows(layout, options)
    _refuse_words(layout, rows, options)
    if options.ranks:
        _refuse_marks(layout, rows, options)
    totals = [grid.rows[k] for k in layout.rows.having(Role.TOTAL)]
    amounts = layout.columns.having(Role.PREFERENCES, Role.TOTAL, Role.BUDGET)
    spelling = Spelling(grid, rows + totals, amounts, options.decimal)
    cells = [map(row.cells.__getitem__, positions) for row in rows]
    doubtful = _is_kind_unstated(options) and are_orders(cells)
    empty = UNLISTED if options.ranks else options.empty
    try:
        numbers = [spelling.values(row, positions, empty, options) for row in rows]
    except BadInput:
        if _is_kind_unstated(options) and empty is None:
            _refuse_gap(grid, rows, positions, doubtful)
        raise
    return Preferences(items, numbers, spelling, doubtful)


def from_long(
    layout: Layout, agents: Sequence[str], options: ReadOptions, notes: list[str]
) -> Preferences:
    """Return the values or places in a table with a row for each combination of agent and item."""
    grid = layout.table
    ([agent_at], [item_at], [value_at]) = (
        layout.columns.having(role) for role in (Role.NAME, Role.ITEM_NAME, Role.PREFERENCES)
    )
    rows = [
        row for row in _numeric_rows(layout, options) if row.cells[item_at] or row.cells[value_at]
    ]
    _refuse_words(layout, rows, options)
    spelling = Spelling(grid, rows, [value_at], options.decimal)
    catalogue = Catalogue(options.items, grid, len(agents))
    given: dict[str, dict[str, GridRow]] = {loosely(agent): {} for agent in agents}
    for row in rows:
        if not row.cells[item_at]:
            raise BadInput(f"{grid.place(row.line, item_at)}: the item has no name")
        item = catalogue.find(grid.name_in(row.cells[item_at]), row.line)
        agent = grid.name_in(row.cells[agent_at])
        earlier = given[loosely(agent)].setdefault(item, row)
        if earlier.cells[value_at] != row.cells[value_at]:
            raise BadInput(
                f"{grid.place(row.line)}: {describe(agent)} and {describe(item)} have another "
                f"number in {grid.row_name(earlier.line)}; leave out one row, as with "
                f"--skip {as_argument(grid.row_name(earlier.line))}"
            )
    items = catalogue.names(notes)
    cells = [[row.cells[value_at] for row in own.values()] for own in given.values()]
    doubtful = _is_kind_unstated(options) and are_orders(cells)
    empty = UNLISTED if options.ranks else options.empty
    unwished = set(items).difference(*given.values())

    def number(agent: str, item: str, row: GridRow | None) -> Fraction:
        """Return the number in the row, or the default if the agent has no row for the item."""
        if row is not None:
            return spelling.values(row, [value_at], empty, options)[0]
        if empty is None and item not in unwished:
            ranks = "use --ranks yes if 1 is the best place, or " if doubtful else ""
            raise BadInput(
                f"{grid.name}: no row has the agent {describe(agent)} and the item "
                f"{describe(item)}; {ranks}use --empty 0 if a missing row means 0"
            )
        return Fraction(0) if empty is None else empty

    numbers = [
        [number(agent, item, own.get(item)) for item in items]
        for agent, own in zip(agents, given.values())
    ]
    if unwished and empty is None and has_chores(numbers, options):
        notes.append(note_on_zeros([item for item in items if item in unwished]))
    return Preferences(items, numbers, spelling, doubtful)


def _is_kind_unstated(options: ReadOptions) -> bool:
    """Return whether the options leave open if the numbers are values or places."""
    return options.ranks is None and not options.scale and not options.costs


def _numeric_rows(layout: Layout, options: ReadOptions) -> list[GridRow]:
    """Return the agents' rows, with words in the cells of preferences turned into numbers."""
    rows = [layout.table.rows[k] for k in layout.rows.having(Role.PREFERENCES)]
    if not is_worded(options):
        return rows
    positions = layout.columns.having(Role.PREFERENCES)
    translate = cache(partial(in_numbers, options=options))
    translated = []
    for line, written in rows:
        cells = list(written)
        for j in positions:
            # Equal texts of different types must not share an entry of the cache.
            is_plain = type(cells[j]) is str
            cells[j] = translate(cells[j]) if is_plain else in_numbers(cells[j], options)
        translated.append(GridRow(line, cells))
    return translated


def _refuse_words(layout: Layout, rows: list[GridRow], options: ReadOptions) -> None:
    """Refuse words that --scale does not cover, or without a scale, columns of only words."""
    grid, positions = layout.table, layout.columns.having(Role.PREFERENCES)
    if options.scale:
        unknown = [(row, j) for row in rows for j in positions if is_text(row.cells[j])]
        if unknown:
            row, j = unknown[0]
            others = list(dict.fromkeys(row.cells[j] for row, j in unknown))
            raise BadInput(
                f"{grid.place(row.line, j)}: --scale gives no value for {show_headings(others)}; "
                "add each word, or name the columns of preferences with --only"
            )
        return
    if len(rows) < 2 or not layout.rows.having(Role.NAME):
        return
    worded = [j for j in positions if _holds_only_words(rows, j)]
    if not worded:
        return
    first = next(row for row in rows if is_text(row.cells[worded[0]]))
    headings = [layout.columns.labels[j] for j in worded]
    if len(worded) == len(positions):
        advice = "use --scale WORD=VALUE,... if the words stand for values"
        if not (options.ranks or options.long or options.costs):
            advice += ", or --ranks yes if they name items, the best first"
    elif len(worded) == 1:
        advice = f"if the column is not an item, use --skip {as_argument(headings[0])}"
    else:
        advice = (
            f"the columns {show_headings(headings)} hold words; if they are not items, use --skip "
            "for each, or name the items' columns with --only, where * is a wildcard"
        )
    naming = [j for j in worded if len({row.cells[j] for row in rows}) == len(rows)]
    if naming and layout.rows.names is None and not options.long and len(worded) < len(positions):
        heading = as_argument(layout.columns.labels[naming[0]])
        advice += f"; if {heading} names the agents, use --agent-column {heading}"
    cause = f"{grid.place(first.line, worded[0])}: {describe(first.cells[worded[0]])}"
    message = f"{cause} is not a number; {advice}"
    if len(worded) == len(positions):
        raise BadInput(message)
    every = columns_of([], rows)
    columns = [every[j] for j in worded]
    if _is_kind_unstated(options) and (share_names(columns) or any(map(has_lists, columns))):
        raise needs_ranks(f"{message}; if the words are wishes, the best first, use --ranks yes")
    raise Unsettled(message, "the words left out", skip=tuple(headings))


def _refuse_marks(layout: Layout, rows: list[GridRow], options: ReadOptions) -> None:
    """Refuse a grid of places that has words, or a single number too large to be a place.

    Such a word or number may be a mark for "unranked".
    """
    grid, positions = layout.table, layout.columns.having(Role.PREFERENCES)
    cells = dict.fromkeys(row.cells[j] for row in rows for j in positions)
    last = max(
        len(layout.columns.roles),
        len(options.items.names) if options.items else 0,
        _PLAUSIBLE_PLACE,
    )
    marks, cause = [cell for cell in cells if is_text(cell)], "is not a number"
    if not marks:
        numbers = {cell: whole_number(cell) or 0 for cell in cells}
        marks = [cell for cell, k in numbers.items() if k > last and k != LAST_PLACE]
        cause = f"is not a place among {counted(len(positions), 'item')}"
        if len(marks) != 1 or 1 not in numbers.values():
            return
    row, j = next((row, j) for row in rows for j in positions if row.cells[j] == marks[0])
    blanks = " ".join(f"--blank {as_argument(mark)}" for mark in marks[:_MOST_MARKS_SHOWN])
    raise Unsettled(
        f"{grid.place(row.line, j)}: {describe(marks[0])} {cause}; correct it, or use {blanks} if "
        "it marks an item that is not ranked, --skip if its column is no item, or --items if the "
        "cells name items",
        "--blank",
        blank=tuple(marks[:_MOST_MARKS_SHOWN]),
    )


def _holds_only_words(rows: list[GridRow], position: int) -> bool:
    """Return whether the column at `position` has a filled cell, and text in every filled cell."""
    cells = (row.cells[position] for row in rows if not is_blank(row.cells[position]))
    return is_text(next(cells, "")) and all(map(is_text, cells))


def _refuse_gap(
    grid: Grid, rows: list[GridRow], positions: Sequence[int], are_ranked: bool
) -> None:
    """Refuse an empty cell if the numbers may be places, with advice on --ranks and --empty."""
    gaps = ((row, j) for row in rows for j in positions if is_blank(row.cells[j]))
    if (gap := next(gaps, None)) is None:
        return
    where = grid.place(gap[0].line, gap[1])
    if are_ranked:
        raise needs_ranks(
            f"{where}: the value is missing, and the rows count 1, 2, ... as rankings do; use "
            "--ranks yes if 1 is the best place, or --ranks no --empty 0 if higher is better"
        )
    cells = {row.cells[j].removesuffix(".0") for row in rows for j in positions}
    numbers = [whole_number(cell) for cell in cells if not is_blank(cell)]
    last = max(len(positions), _SUGGESTIVE_PLACE)
    if all(number is not None and number <= last for number in numbers):
        raise needs_ranks(
            f"{where}: the value is missing; fill it in, use --empty 0 if it means 0, or use "
            "--ranks yes if the numbers are places"
        )
