"""Lists of wishes: each agent's items by name, the best first."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise, zip_longest

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, MAX_ITEMS
from ..wording import describe, listed
from .capacity import may_name_capacity
from .cells import is_blank, is_numeric, whole_number
from .columns import arrange, check_choices, check_repeats, is_named, row_names
from .grid import MAX_CELLS, Grid, Row, extent, first_wide_row, loosely, quote_row, unguard
from .options import ReadOptions
from .places import UNLISTED, WISHES, in_digits, turn
from .rankings import RANKS, Kind, find_rankings
from .roles import Column, Context, has_role, is_corner, mentions
from .table import Table, check_names

Wishes = list[list[str]]
"""One agent's places, each with the items that share it."""


def read_wishes(grid: Grid, options: ReadOptions, notes: list[str]) -> Table | None:
    """A row for each agent, even with `transpose`. None if the grid holds places instead."""
    start = first_wide_row(grid.rows[:5]) or 0
    rows = grid.rows[start:]
    down: Callable[[int], str] = grid.row_name
    across: Callable[[int], str] = grid.column_name
    if not rows or max(map(extent, rows)) * len(rows) > MAX_CELLS:
        return None
    if options.transpose:
        lines = zip_longest(*(row.cells for row in rows), fillvalue="")
        rows = [Row(j, list(cells)) for j, cells in enumerate(lines) if any(cells)]
        down, across = across, lambda k: grid.row_name(grid.rows[start + k].line)
        options = options._replace(header=options.labels, labels=options.header)
    if not _are_lists(_columns(rows[0].cells, rows[1:] or rows), options):
        return None
    for row in grid.rows[:start]:
        notes.append(f"{grid.row_name(row.line)}: skipped the title {quote_row(row)}")

    header = options.header
    if header is None:
        header = _is_header(rows, f"{grid.name}, {down(rows[0].line)}", options.transpose)
    body = rows[header:]
    if not body:
        raise BadInput(f"{grid.name} holds a header but no wishes")

    def place(k: int) -> str:
        return down(body[k].line)

    columns = _columns(rows[0].cells if header else [], body)
    check_choices([column for column in columns if column.heading], options, grid.name)
    if header:
        agents, wished = _by_headings(columns, options, grid.name, place, across, notes)
    else:
        agents, wished = _by_cells(columns, options, grid.name, notes)
    if agents:
        agents = list(map(unguard, agents))
        check_names(agents, "agent", grid.name, place)
    for k, row in enumerate(body):
        if may_name_capacity(next(filter(None, row.cells))) and is_numeric(row.cells[-1]):
            raise BadInput(f"{grid.name}, {place(k)}: with lists of wishes, use --capacity")
    lists = _split([list(cells) for cells in zip(*(c.cells for c in wished))], grid.name, notes)
    return wish_table(agents, lists, None, grid.name, place, notes)


def _columns(top: list[str], body: list[Row]) -> list[Column]:
    lines = zip_longest(top, *(row.cells for row in body), fillvalue="")
    return [Column(j, line[0], line[1:]) for j, line in enumerate(lines) if any(line)]


def _turn(column: Column, loose: bool = False) -> int | None:
    return turn(column.row or column.heading, loose)


def _are_lists(columns: list[Column], options: ReadOptions) -> bool:
    """Numbers are places, unless their columns are headed as choices or a cell has several."""
    context = Context(columns)
    rest = [column for column in columns if not is_named(column, options.skip)]
    asked = [c for c in rest if _turn(c) is not None and not any(map(turn, c.filled[:40]))]
    if len(asked) > 1:  # "Attic (1 = first choice)" beside "Box (1 = first choice)" heads places.
        return len(set(map(_turn, asked))) > 1 or not any(column.numeric for column in asked)
    found = find_rankings(rest, "", [])
    if found and found.kind is Kind.WISHES and not any(map(_holds_places, found.columns)):
        return True
    rest = [c for c in rest[len(rest) > 1 :] if not has_role(c, context)]
    return rest == asked or not any(c.numeric or _holds_places(c) for c in rest)


def _holds_places(column: Column) -> bool:
    return any(in_digits(cell) != cell for cell in column.filled[:40])


def _is_header(rows: list[Row], where: str, transpose: bool) -> bool:
    first, *others = rows[0].cells
    below = {loosely(part) for row in rows[1:] for cell in row.cells for part in _parts(cell)}
    recurs = any(loosely(part) in below for cell in others or [first] for part in _parts(cell))
    asks = any(turn(cell) or mentions(cell, f"{WISHES} {RANKS}") for cell in [first, *others])
    if is_corner(first) or (not first and all(row.cells[0] for row in rows[1:])):
        return True
    if asks and not recurs:
        return True
    if recurs or len(rows) == 1:
        return False
    option = "--labels" if transpose else "--header"
    raise BadInput(f"{where}: this may be a header or wishes; use {option} yes or {option} no")


def _parts(cell: str) -> list[str]:
    return [part for part in re.split(r"[,;>|={}]|(?<=\d) (?=\d)", cell) if part.strip()]


def _by_cells(
    columns: list[Column], options: ReadOptions, name: str, notes: list[str]
) -> tuple[list[str] | None, list[Column]]:
    """Without a header, the first column names the agents unless others wish for its entries."""
    first, *rest = columns
    labels = options.labels
    if labels is None and rest:
        wished = {loosely(part) for c in rest for cell in c.filled for part in _parts(cell)}
        shared = sum(loosely(cell) in wished for cell in first.filled)
        if shared and (2 * shared < len(first.filled) or first.numeric):
            raise BadInput(
                f"{name}: the lists may start with names or with first choices; "
                "add a header, or use --labels yes or --labels no"
            )
        labels = not shared
        what, other = ("agents' names", "no") if labels else ("first choices", "yes")
        notes.append(f"took the first entries for {what}; if not, use --labels {other}")
    return (list(first.cells), rest) if labels and rest else (None, columns)


def _by_headings(
    columns: list[Column],
    options: ReadOptions,
    name: str,
    place: Callable[[int], str],
    across: Callable[[int], str],
    notes: list[str],
) -> tuple[list[str] | None, list[Column]]:
    context = Context(columns)
    free = [c for c in columns if not is_named(c, options.skip)]
    plain = [c for c in free if c.heading and not has_role(c, context)]
    unnamed = [c for c in plain if c is not columns[0] or options.labels is False or not free[1:]]
    numbered = [c for c in unnamed if _turn(c, loose=True) is not None]
    wished = (
        [c for c in free if _turn(c) is not None]
        or [c for c in plain if mentions(c.heading, f"{WISHES} {RANKS}")]
        or (numbered if numbered[1:] else unnamed)
    )
    wished = [c for c in free if c in wished or is_named(c, options.keep)]
    if not wished:
        raise BadInput(f"{name}: no column is left for the wishes; --keep makes one hold them")
    loose = all(_turn(column) is None for column in wished)
    turns = {column: k for column in wished if (k := _turn(column, loose)) is not None}
    if len(turns) == len(wished):
        wished.sort(key=turns.__getitem__)
    for before, column in pairwise(sorted(turns, key=turns.__getitem__)):
        if turns[before] == turns[column]:
            raise BadInput(
                f"{name}: {describe(before.heading)} and {describe(column.heading)} both ask for "
                f"choice {turns[column]}; use --skip for one"
            )
    # A list that the delimiter has split runs on past its heading.
    last = max(column.position for column in columns if column.heading)
    spill = [c for c in free if c.position > last] if wished[-1].position == last else []
    kept = options._replace(keep=tuple(column.heading for column in wished))
    found = arrange([c for c in columns if c not in spill], kept, across, notes)
    check_repeats(found, name, place, notes)
    others = [column for column in found.items if column not in wished]
    agents = row_names(found) if found.names else None
    if not agents and others[:1] == columns[:1] and options.labels is not False:
        agents = list(others.pop(0).cells)
    notes += [f"{across(c.position)}: skipped {describe(c.heading)}" for c in others]
    notes.append(f"read lists of items, the best first, from {listed([c.heading for c in wished])}")
    return agents, wished + spill


def _split(rows: list[list[str]], name: str, notes: list[str]) -> list[Wishes]:
    """A cell is a place, or the whole list if no row has a second cell."""
    if not any(row[1:] for row in rows):
        text = "\0".join(cell for row in rows for cell in row)
        marks = [mark for mark in (">", ";", "|", "\n", ",") if mark in text]
        marks += [" "] * bool(re.fullmatch(r"[\d \0]*", text))
        words = {tuple(cell.split()) for cell in text.split("\0")}
        if not marks and len(set(map(frozenset, words))) < len(words):
            raise BadInput(f"{name}: the lists seem to be split by spaces; put ; between items")
        mark = re.escape([*marks, "\0"][0])
        rows = [re.findall(rf" *\{{[^{{}}]*\}}|[^{mark}]+", "".join(row)) for row in rows]
    rows = [[cell.strip() for cell in row if not is_blank(cell.strip())] for row in rows]
    alone = {loosely(cell) for row in rows for cell in row}
    ties, doubts = [], []

    def tied(cell: str) -> list[str]:
        braced = cell.startswith("{") and cell.endswith("}")
        parts = re.split("[,;=]", cell[1:-1]) if braced else re.split("[;=]", unguard(cell))
        if len(parts) == 1 and len(maybe := re.split("[,/]", cell)) > 1:
            # These marks also occur in names, so each part must be an item elsewhere.
            known = [loosely(part) in alone for part in maybe]
            parts = maybe if all(known) else parts
            doubts.extend([cell] * (any(known) and not all(known)))
        # A gap makes pandas write the item 7 as 7.0.
        parts = [re.sub(r"^(\d+)\.0$", r"\1", part.strip()) for part in parts if part.strip()]
        ties.extend([cell] * (len(parts) > 1))
        return parts

    lists = [list(map(tied, row)) for row in rows]
    if ties:
        notes.append(f"took {describe(ties[0])} for items that share a place")
    if doubts:
        notes.append(f"took {describe(doubts[0])} for one item; join tied items with =")
    return lists


def wish_table(
    agents: list[str] | None,
    lists: Sequence[Wishes],
    declared: Iterable[str] | None,
    name: str,
    place: Callable[[int], str],
    notes: list[str],
) -> Table:
    """The items are those `declared`, or else all that are wished for, as first spelt."""
    items = {loosely(item): item for item in declared or ()}
    respelt, rows = {}, []
    for k, wishes in enumerate(lists):
        places: dict[str, Fraction] = {}
        for number, tied in enumerate(filter(None, wishes), 1):
            for text in tied:
                if declared is not None and loosely(text) not in items:
                    raise BadInput(f"{name}, {place(k)}: {describe(text)} is not among the items")
                item = items.setdefault(loosely(text), text)
                if item in places:
                    raise BadInput(f"{name}, {place(k)}: {describe(text)} is listed twice")
                if item != text:
                    respelt[text] = item
                places[item] = Fraction(number)
        rows.append(places)
        if len(rows) > MAX_AGENTS or len(items) > MAX_ITEMS or len(rows) * len(items) > MAX_CELLS:
            raise BadInput(
                f"{name} is past the limit of {MAX_AGENTS:,} agents, {MAX_ITEMS:,} items "
                f"or {MAX_CELLS:,} cells"
            )
    if not items:
        raise BadInput(f"{name}: nobody has ranked any item")
    notes += [f"took {describe(a)} for {describe(b)}" for a, b in list(respelt.items())[:5]]
    names = list(items.values())
    check_names(names, "item", name, lambda k: f"item {k + 1}")
    alike: dict[str, str] = {}
    for item in names:
        other = alike.setdefault("".join(filter(str.isalnum, item.casefold())), item)
        if other != item and declared is None:
            notes.append(f"took {describe(other)} and {describe(item)} for two items")
    if declared is None and None not in map(whole_number, names):
        names.sort(key=int)
    return Table(agents, names, [[row.get(item, UNLISTED) for item in names] for row in rows])
