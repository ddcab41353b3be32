"""Which items there are: those on a list that comes with the table, or those that it names."""

from __future__ import annotations

from fractions import Fraction

from ...errors import BadInput
from ...model.instance import MAX_ITEMS
from ...text.wording import counted, describe, listed
from .cells import whole_number
from .column import split_heading
from .grid import MAX_CELLS, Grid, loosely
from .inference.rows import skipped_items
from .layout import Layout, Role, Shape
from .options import ItemList, ReadOptions
from .places import UNLISTED
from .signs import has_chores, note_on_zeros
from .stated import as_argument, is_named, show_headings
from .table import NumberTable, check_names


class Catalogue:
    """The items that a table's cells name. Names that differ in case or spacing are one item.

    `key in catalogue` tells whether a key from `loosely` is on the list that was given.
    """

    def __init__(self, given: ItemList | None, grid: Grid, agents: int) -> None:
        self._given, self._grid, self._agents = given, grid, agents
        self._by_key = {loosely(name): name for name in given.names} if given else {}
        self._by_text = {name: name for name in given.names} if given else {}
        self._check_size()

    def __contains__(self, key: object) -> bool:
        return self._given is not None and key in self._by_key

    def __bool__(self) -> bool:
        return self._given is not None

    def find(self, text: str, line: int) -> str:
        """Return the item that a cell in this line names, as it was first spelt."""
        if text not in self._by_text:
            if self._given and loosely(text) not in self._by_key:
                raise BadInput(
                    f"{self._grid.place(line)}: {describe(text)} is not among the items of "
                    f"{self._given.source}; add it there, or use --blank if it means no choice"
                )
            self._by_text[text] = self._by_key.setdefault(loosely(text), str(text))
            self._check_size()
        return self._by_text[text]

    def _check_size(self) -> None:
        if len(self._by_key) > MAX_ITEMS or self._agents * len(self._by_key) > MAX_CELLS:
            raise self.too_many()

    def too_many(self) -> BadInput:
        return BadInput(
            f"{self._grid.name} is past the limit of {MAX_ITEMS:,} items or {MAX_CELLS:,} cells"
        )

    def names(self, notes: list[str]) -> list[str]:
        """Return all the items, and note names that were joined or are nearly alike."""
        respelt = [(text, item) for text, item in self._by_text.items() if text != item]
        notes += [f"treated {describe(text)} as {describe(item)}" for text, item in respelt[:5]]
        if self._given:
            return list(self._given.names)
        names = list(self._by_key.values())
        if not names:
            raise BadInput(f"{self._grid.name} names no items")
        check_names(names, "item", self._grid.name, lambda k: f"item {k + 1}")
        alike: dict[str, str] = {}
        for item in names:
            other = alike.setdefault("".join(filter(str.isalnum, item.casefold())), item)
            if other != item:
                notes.append(f"treated {describe(other)} and {describe(item)} as two items")
        if None not in map(whole_number, names):
            names.sort(key=int)
        return names


def arranged(
    table: NumberTable, layout: Layout, options: ReadOptions, notes: list[str]
) -> NumberTable:
    """Return the table with the items of --items, in their order and with their bounds.

    The items that --skip names are left out.
    """
    if options.items is None:
        return table
    source, listing = layout.table.name, options.items.source
    names, seats = options.items.names, options.items.seats
    if len(table.values) * len(names) > MAX_CELLS:
        raise BadInput(f"{source} and {listing} give more than the limit of {MAX_CELLS:,} cells")
    among_chores = has_chores(table.values, options)
    columns = _columns_of(table, options.items, source, notes, among_chores)
    absent = UNLISTED if options.ranks else options.empty or Fraction(0)
    kept = _kept_items(names, layout, options, notes)
    if not kept:
        raise BadInput(f"{listing}: --skip leaves no item")
    if options.items.may_start_with_heading and kept[0] == 0:
        first = columns[0]
        names_in_cells = layout.shape in (Shape.LISTS, Shape.LONG)
        if first is None or (names_in_cells and all(row[first] == absent for row in table.values)):
            notes.append(
                f"treated {describe(names[0])}, the first line of {listing}, as an item, though "
                f"nobody names it; if it is a heading, use --skip {as_argument(names[0])}"
            )
    names, columns = [names[k] for k in kept], [columns[k] for k in kept]
    seats = seats and [seats[k] for k in kept]
    if seats and 0 in seats:
        raise BadInput(
            f"{listing}: {describe(names[seats.index(0)])} has no seats, and --skip takes that "
            f"name for a row or a column of {source}; delete the item from the list"
        )
    values = [[absent if j is None else row[j] for j in columns] for row in table.values]
    if not options.ranks and (added := [name for name, j in zip(names, columns) if j is None]):
        note = f"the table has no values for {listed(added)}, so they are {describe(absent)}"
        notes.append(note_on_zeros(added) if among_chores and options.empty is None else note)
    if seats is None and table.capacity:
        seats = [1 if j is None else table.capacity[j] for j in columns]
    elif seats and table.capacity:
        notes.append(f"the seats in {listing} outrank the table's capacities")
    minimum = options.items.minimum and [options.items.minimum[k] for k in kept]
    if minimum is None and table.minimum:
        minimum = [0 if j is None else table.minimum[j] for j in columns]
    elif minimum and table.minimum:
        notes.append(f"the column min of {listing} outranks the table's own minimum")
    return table._replace(column_names=names, values=values, capacity=seats, minimum=minimum)


def _kept_items(
    names: list[str], layout: Layout, options: ReadOptions, notes: list[str]
) -> list[int]:
    """Return the positions of the listed items that --skip does not leave out."""
    skip = skipped_items(layout, options)
    if layout.shape in (Shape.VALUES, Shape.PLACES) and (headings := layout.columns.names):
        # A skipped column takes its item along, unless another column has the same heading.
        staying = {loosely(headings[j]) for j in layout.columns.having(Role.PREFERENCES)}
        for j in layout.columns.having(Role.SKIPPED):
            spellings = (layout.table.name_in(headings[j]), split_heading(headings[j])[1])
            skip += tuple(name for name in spellings if name and loosely(name) not in staying)
    kept = []
    for k, name in enumerate(names):
        if not is_named(name, skip):
            kept.append(k)
            if is_named(name, options.skip):
                notes.append(f"kept the item {describe(name)}: --skip means a row or a column")
        elif (note := f"skipped the item {describe(name)}") not in notes:
            notes.append(note)
    return kept


def _columns_of(
    table: NumberTable, items: ItemList, source: str, notes: list[str], among_chores: bool
) -> list[int | None]:
    """Return the table's column for each listed item, or None where it has none.

    An unlisted column of zeros is skipped, except `among_chores`, where people want such an item.
    """
    headings, width = table.column_names, len(table.values[0])
    if headings is None:
        if width != len(items.names):
            raise BadInput(
                f"{source} has {counted(width, 'column')} without names, but {items.source} lists "
                f"{counted(len(items.names), 'item')}"
            )
        notes.append(f"treated the columns as the items of {items.source}, in order")
        return list(range(width))
    exact = {name: k for k, name in enumerate(items.names)}
    loose = {loosely(name): k for k, name in enumerate(items.names)}
    columns: list[int | None] = [None] * len(items.names)
    unknown = []
    for j, heading in enumerate(headings):
        k = exact.get(heading, loose.get(loosely(heading)))
        if k is not None and columns[k] is None:
            columns[k] = j
        elif among_chores or any(row[j] and row[j] is not UNLISTED for row in table.values):
            unknown.append(heading)
        else:
            notes.append(f"skipped {describe(heading)}, which is not listed and which nobody wants")
    if unknown:
        raise BadInput(
            f"{source}: {items.source} does not list {show_headings(unknown)}; add what is "
            "missing there, or leave out a column with --skip"
        )
    return columns
