"""Tables from JSON and from Python objects, recognised without importing their libraries."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import zip_longest
from typing import Any

from ...errors import BadInput
from ...model.instance import MAX_ITEMS, agent_names, item_names
from ..wording import counted, describe
from .budgets import only_budgets, read_budget
from .capacity import find_capacity, may_name_capacity, read_capacity
from .cells import is_text
from .columns import arrange, check_choices, is_named
from .grid import MAX_CELLS
from .numbers import DigitCount, as_fraction, as_name, is_missing, library_of, read_number
from .options import ReadOptions
from .places import UNLISTED, in_digits
from .roles import Column, may_name_budgets
from .table import MATRIX, Nouns, Table, check_names, empty_value, non_negative
from .wishes import wish_table

# The keys of (values, row names, column names): ours, fairpyx's, and pandas' orient="split".
_LAYOUTS = (
    ("values", "agents", "items"),
    ("valuations", "agents", "items"),
    ("data", "index", "columns"),
)
_CONSTRAINTS = ("capacit", "conflict", "entitlement", "weight")

_Named = tuple[list[list[Any]], list[str] | None, list[str] | None]
"""Rows of cells, with any names of the rows and of the columns."""


def as_list(value: Any) -> list[Any] | None:
    """The entries of a sequence or an array, or the rows of a matrix; None for anything else."""
    if isinstance(value, (str, bytes, bytearray, Mapping)):
        return None
    library = library_of(value)
    if library == "numpy":
        if not getattr(value, "ndim", 0):
            return None
        # The rows of a numpy.matrix are matrices again, and `tolist` would widen a float32.
        return list(getattr(value, "A", value)[: MAX_CELLS + 1])
    if isinstance(value, Sequence):
        return list(value[: MAX_CELLS + 1] if isinstance(value, range) else value)
    if library == "pandas" and hasattr(value, "array"):
        return list(value.array)
    if hasattr(type(value), "tolist"):
        entries = value.tolist()
        return entries if isinstance(entries, list) else None
    return None


def as_text(cell: object) -> str:
    """Enough of the cell to judge its line by. A gap turns whole numbers into floats."""
    if is_missing(cell) or type(cell).__name__ == "NaTType":
        return ""
    if isinstance(cell, (int, Fraction)):
        return describe(cell)
    return str(cell).strip().removesuffix(".0")


class ObjectReader:
    def __init__(self, name: str, nouns: Nouns, options: ReadOptions, notes: list[str]) -> None:
        self.name, self.nouns, self.options, self.notes = name, nouns, options, notes
        self.arranged = False
        """Whether the columns have been judged, and the names in `skip` and `keep` checked."""
        self.capacity: Any = None
        """As it was given: one for all items, a list, or a dict."""
        self.budgets: Any = None
        """Likewise, by agent."""

    def read(self, data: Any) -> Table:
        if isinstance(data, Mapping):
            data = self._without_capacity(data)
            for keys in _LAYOUTS:
                if _is_nested(data.get(keys[0])) or all(key in data for key in keys):
                    return self._from_fields(data, keys)
            if "lottery" in data and "status" in data:
                raise BadInput(
                    f"{self.name} is a result, which holds no values; use the certificate from -o"
                )
        return self.build(*self._split(data))

    def _without_capacity(self, data: Mapping[Any, Any]) -> Mapping[Any, Any]:
        keys = [key for key in data if str(key).lower() in ("capacity", "capacities")]
        if not keys or self.nouns == MATRIX or (self.options.transpose and "values" not in data):
            return data
        lines = [Column(k, key, ()) for k, key in enumerate(keys)]
        seats, gone, options = find_capacity(lines, self.options, self.name, self.notes)
        if gone:
            self.capacity, self.options = seats and data[seats.heading], options
        return {key: row for key, row in data.items() if key not in [keys[k] for k in gone]}

    def _from_fields(self, data: Mapping[Any, Any], keys: tuple[str, str, str]) -> Table:
        for key in data:
            if isinstance(key, str) and any(word in key for word in _CONSTRAINTS):
                raise BadInput(f"{self.name}, key {describe(key)}: exactief cannot honour this")
            if self.options.budgets and str(key).lower() in ("budget", "budgets"):
                self._take_budgets(data[key])
                self.notes.append(f"took {describe(key)} for the most that each tenant pays")
            elif key not in keys:
                self.notes.append(f"ignored the key {describe(key)}")
        rows, *found = self._split(data[keys[0]])
        for axis, key in enumerate(keys[1:]):
            if data.get(key) is None:
                continue
            listed = as_list(data[key])
            if listed is None:
                raise BadInput(f"{self.name}, key {key!r}: expected a list of names")
            if found[axis] is not None and found[axis] != listed:
                raise BadInput(f"{self.name}, key {key!r}: not the names in {keys[0]!r}, in order")
            found[axis] = listed
        if self.options.transpose and keys[1] == "agents" and data.keys() & keys[1:]:
            raise BadInput(f"{self.name} says which are the agents, so --transpose does not apply")
        return self.build(rows, *found)

    def _split(self, data: Any) -> tuple[list[list[Any]], list[Any] | None, list[Any] | None]:
        """The rows of cells, and the names of rows and of columns where there are any."""
        row_names = list(data) if isinstance(data, Mapping) else None
        rows = list(data.values()) if isinstance(data, Mapping) else as_list(data)
        if rows is None:
            raise BadInput(
                f"{self.name}: expected a table of values, such as a list of lists or a dict of "
                f"dicts, but found {describe(data)}"
            )
        self.check_size(len(rows), 1)
        rows = [self._keyed(row) for row in rows]
        if rows and all(isinstance(row, Mapping) for row in rows):
            columns = list(dict.fromkeys(key for row in rows for key in row))
            self.check_size(len(rows), len(columns))
            return [[row.get(key) for key in columns] for row in rows], row_names, columns
        listed = []
        for position, row in enumerate(rows):
            cells = as_list(row)
            if cells is None:
                who = describe(row_names[position] if row_names else position + 1)
                raise BadInput(
                    f"{self.name}, {self.nouns.row} {who}: expected a list of values, "
                    f"but found {describe(row)}"
                )
            self.check_size(len(rows), len(cells))
            listed.append(cells)
        return listed, row_names, None

    def _keyed(self, row: Any) -> Any:
        """A pandas series goes by its labels, not by its order."""
        if library_of(row) != "pandas" or type(row).__name__ != "Series":
            return row
        self._names(list(row.index), self.nouns.column)
        return dict(zip(row.index, row.array))

    def check_size(self, rows: int, columns: int) -> None:
        if max(rows, columns) > MAX_ITEMS or rows * columns > MAX_CELLS:
            raise BadInput(
                f"{self.name} is past the limit of {MAX_ITEMS:,} rows or columns, "
                f"or of {MAX_CELLS:,} cells"
            )

    def _names(self, names: list[Any] | None, noun: str) -> list[str] | None:
        if names is None:
            return None
        texts = [as_name(name, f"{self.name}, {noun} {k}") for k, name in enumerate(names, 1)]
        check_names(texts, noun, self.name, lambda position: f"{noun} {position + 1}")
        return texts

    def _without_skipped(
        self, rows: list[list[Any]], down: list[str] | None, across: list[str] | None
    ) -> _Named:
        transposed = self.options.transpose
        items = [
            Column(k, name, ()) for k, name in enumerate((down if transposed else across) or ())
        ]
        if not self.arranged:
            check_choices(items, self.options, self.name)
        gone = {item.position for item in items if is_named(item, self.options.skip)}
        self.notes += [f"skipped {describe(items[k].heading)}" for k in sorted(gone)]
        return self._without(gone, rows, down, across)

    def _without(
        self,
        gone: set[int],
        rows: list[list[Any]],
        down: list[str] | None,
        across: list[str] | None,
    ) -> _Named:
        """Leaves out the items at these positions."""

        def rest(line: list[Any] | None) -> Any:
            return line and [entry for k, entry in enumerate(line) if k not in gone]

        if self.options.transpose:
            return rest(rows), rest(down), across
        return list(map(rest, rows)), down, rest(across)

    def _from_wishes(
        self, rows: list[list[Any]], agents: list[str] | None, items: list[str] | None
    ) -> Table:
        """A list within a list holds tied items."""

        def place(k: int) -> str:
            return f"agent {describe(agents[k]) if agents else k + 1}"

        def tied(entry: Any, k: int) -> list[str]:
            group = (
                sorted(entry, key=str) if isinstance(entry, (set, frozenset)) else as_list(entry)
            )
            names = [x for x in ([entry] if group is None else group) if not is_missing(x)]
            return [as_name(x, f"{self.name}, {place(k)}").strip() for x in names]

        if self.options.transpose:
            raise BadInput(f"{self.name} has a list for each agent, so --transpose does not apply")
        if agents and len(agents) != len(rows):
            raise BadInput(f"{self.name}: {counted(len(rows), 'list')} for {len(agents):,} agents")
        lists = [[tied(entry, k) for entry in row] for k, row in enumerate(rows)]
        self.notes.append("read lists of items, the best first")
        return wish_table(agents, lists, items, self.name, place, self.notes)

    def _without_capacity_line(
        self, rows: list[list[Any]], down: list[str] | None, across: list[str] | None
    ) -> _Named:
        flip = self.options.transpose
        agents = (across if flip else down) or []
        at = [k for k, name in enumerate(agents) if may_name_capacity(name)]
        if not at or self.nouns == MATRIX or self.capacity is not None:
            return rows, down, across
        lines = list(map(list, zip_longest(*rows))) if flip else rows
        if len(lines) != len(agents):
            return rows, down, across  # Refused with the other faults of shape.
        found = [Column(k, agents[k], list(map(as_text, lines[k]))) for k in at]
        seats, gone, self.options = find_capacity(found, self.options, self.name, self.notes)
        self.capacity = seats and seats.cells
        lines = [line for k, line in enumerate(lines) if k not in gone]
        agents = [name for k, name in enumerate(agents) if k not in gone]
        return (list(map(list, zip(*lines))), down, agents) if flip else (lines, agents, across)

    def _take_budgets(self, given: Any) -> None:
        if self.budgets is not None:
            raise BadInput(f"{self.name} gives the budgets twice; delete one of the two keys")
        self.budgets = given

    def _without_budget_line(
        self, rows: list[list[Any]], down: list[str] | None, across: list[str] | None
    ) -> _Named:
        flip = self.options.transpose
        items = (down if flip else across) or []
        if self.arranged or self.nouns == MATRIX or not any(map(may_name_budgets, items)):
            return rows, down, across
        lines = rows if flip else list(zip(*rows))
        if len(lines) != len(items) or len(set(map(len, rows))) > 1:
            return rows, down, across  # Refused with the other faults of shape.
        columns = [Column(k, items[k], list(map(as_text, line))) for k, line in enumerate(lines)]
        if not (columns := [c for c in columns if not is_named(c, self.options.skip)]):
            return rows, down, across
        noun = "row" if flip else "column"
        found = arrange(
            columns,
            self.options,
            lambda k: f"{noun} {k + 1}",
            self.notes,
            named=True,
            as_given=True,
        )
        if not (limits := only_budgets(found.budgets, self.name)):
            return rows, down, across
        self._take_budgets(lines[limits.position])
        if (seats := as_list(self.capacity)) and len(seats) == len(items):
            self.capacity = [x for k, x in enumerate(seats) if k != limits.position]
        return self._without({limits.position}, rows, down, across)

    def _for_each(self, given: Any, names: Sequence[str], noun: str, where: str) -> list[Any]:
        """From one for all, a list, or a dict that may leave some out."""
        given = self._keyed(given)
        if isinstance(given, Mapping):
            named = {as_name(key, where): cell for key, cell in given.items()}
            if unknown := sorted(named.keys() - set(names)):
                raise BadInput(f"{where}: there is no {noun} {describe(unknown[0])}")
            given = [named.get(name) for name in names]
        cells = as_list(given)
        if cells is not None and len(cells) != len(names):
            raise BadInput(f"{where}: {counted(len(cells), 'number')} for {len(names):,} {noun}s")
        return cells or [given] * len(names)

    def _budgets(self, tenants: Sequence[str]) -> list[Fraction | None]:
        cells = self._for_each(self.budgets, tenants, "tenant", f"{self.name}, budget")
        places = (f"{self.name}, budget of {describe(tenant)}" for tenant in tenants)
        return [
            read_budget(as_text(cell), where, partial(read_number, cell, where))
            for cell, where in zip(cells, places)
        ]

    def _capacities(self, items: Sequence[str]) -> list[int]:
        where = f"{self.name}, capacity"
        return [
            read_capacity(as_text(cell), f"{where} of {describe(item)}")
            for item, cell in zip(items, self._for_each(self.capacity, items, "item", where))
            if not is_named(Column(0, item, ()), self.options.skip)
        ]

    def build(
        self, rows: list[list[Any]], row_names: list[Any] | None, column_names: list[Any] | None
    ) -> Table:
        down = self._names(row_names, self.nouns.row)
        across = self._names(column_names, self.nouns.column)
        rows, down, across = self._without_capacity_line(rows, down, across)
        rows, down, across = self._without_budget_line(rows, down, across)
        if self.options.ranks and _are_wishes(rows):
            if across is None and as_list(self.capacity) is not None:
                raise BadInput(f"{self.name}: with lists of wishes, give the capacities by item")
            down, across, rows = self._from_wishes(rows, down, across)[:3]
        capacity = None
        if self.capacity is not None and any(rows):
            items, lines = (down, rows) if self.options.transpose else (across, rows[0])
            capacity = self._capacities(items or item_names(len(lines)))
        if self.options.skip or self.options.keep:
            rows, down, across = self._without_skipped(rows, down, across)
        if not any(rows):
            raise BadInput(f"{self.name} holds no values")
        if down is not None and len(down) != len(rows):
            raise BadInput(
                f"{self.name}: {counted(len(rows), 'row')} of values "
                f"for {counted(len(down), self.nouns.row)}"
            )
        width = len(rows[0] if across is None else across)
        self.check_size(len(rows), width)
        digits, values, ranks = DigitCount(), [], self.options.ranks
        for i, row in enumerate(rows):
            where = f"{self.name}, {self.nouns.row} {describe(down[i]) if down else i + 1}"
            if len(row) != width:
                raise BadInput(
                    f"{where}: {counted(len(row), 'value')} for {counted(width, self.nouns.column)}"
                )
            numbers: list[Fraction] = []
            try:
                for cell in row:
                    missing = is_missing(cell)
                    if ranks and (missing or cell is UNLISTED):
                        numbers.append(UNLISTED)
                        continue
                    if ranks and isinstance(cell, str):
                        cell = in_digits(cell)
                    number = empty_value(self.options.empty) if missing else as_fraction(cell)
                    numbers.append(digits.add(non_negative(number, self.options.snap)))
            except BadInput as error:
                which = describe(across[len(numbers)]) if across else len(numbers) + 1
                raise BadInput(f"{where}, {self.nouns.column} {which}: {error}") from None
            values.append(numbers)
        budgets = None
        if self.budgets is not None:
            agents, count = (across, width) if self.options.transpose else (down, len(rows))
            budgets = self._budgets(agents or agent_names(count))
        return Table(down, across, values, capacity, budgets=budgets)


def _are_wishes(rows: list[list[Any]]) -> bool:
    """Whether the entries name items. Numbers are places."""
    entries = (entry for row in rows for entry in row if not is_missing(entry))
    first = next(entries, None)
    if isinstance(first, str):
        return is_text(in_digits(first))
    return isinstance(first, (list, tuple, set, frozenset))


def _is_nested(values: object) -> bool:
    """Tells `{"values": [[1, 2]]}` from the row of an agent who is called "values"."""
    rows = list(values.values()) if isinstance(values, Mapping) else as_list(values)
    return rows is not None and any(
        isinstance(row, Mapping) or as_list(row) is not None for row in rows[:1]
    )
