"""This module makes grids of JSON and of Python objects, without importing their libraries."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...errors import BadInput
from ...model.instance import MAX_ITEMS
from ...text.wording import counted, describe
from . import words
from .cells import is_numeric, is_text
from .grid import MAX_CELLS, Beside, Declared, Grid, GridRow, Naming, Stored, Tied, exact, unusable
from .numbers import as_fraction, as_name, is_missing, library_of
from .options import ItemList, ReadOptions
from .phrases import place_in_digits
from .stated import is_named
from .table import Nouns, check_names

ROWS = Naming(lambda line: f"row {line}", lambda j: f"column {j + 1}")

# Each entry has the keys of the values, the row names and the column names. The entries are for
# our own JSON, for fairpyx, and for pandas' orient="split".
_LAYOUTS = (
    ("values", "agents", "items"),
    ("valuations", "agents", "items"),
    ("data", "index", "columns"),
)
_PLAIN_INTEGER_BOUND = (
    10**18
)  # A whole number below this bound is written into its cell as plain digits.


class ObjectTable(NamedTuple):
    """This table holds rows of Python objects, and any names of its rows and columns."""

    rows: list[list[Any]]
    row_names: Sequence[Any] | None = None
    column_names: Sequence[Any] | None = None


def as_list(value: Any) -> list[Any] | None:
    """Return the entries of a sequence or an array, or the rows of a matrix, or else None."""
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


def as_cell(value: object) -> str:
    """Return the object as a cell of a grid, which reads as exactly the same number."""
    if type(value) is int and -_PLAIN_INTEGER_BOUND < value < _PLAIN_INTEGER_BOUND:
        return str(value)
    if is_missing(value) or type(value).__name__ == "NaTType":
        return ""
    if isinstance(value, str):
        text = str(value).strip()
        return Stored(text) if is_numeric(text) else text
    if isinstance(value, float):  # A gap turns a column of whole numbers into floats.
        return Stored(float.__repr__(value).removesuffix(".0"))
    try:
        number = as_fraction(value)
    except BadInput as error:
        return unusable(describe(value), str(error))
    if number.denominator == 1 and abs(number.numerator) < _PLAIN_INTEGER_BOUND:
        return str(number.numerator)
    return exact(number)


def as_written_cell(value: object) -> str:
    """Return an entry of a frame or a record as a cell, with a list of wishes written as JSON."""
    entries = [value] if isinstance(value, (set, frozenset)) else as_list(value)
    if entries is None:
        return as_cell(value)
    import json

    places = [tied for entry in entries if (tied := _names_of_place(entry, "a list of wishes"))]
    written = [tied[0] if len(tied) == 1 else tied for tied in places]
    return json.dumps(written, ensure_ascii=False) if written else ""


def _names_of_place(entry: Any, where: str) -> list[str]:
    """Return the names of the items in one entry of a list of wishes: several if they are tied."""
    group = sorted(entry, key=str) if isinstance(entry, (set, frozenset)) else as_list(entry)
    named = [x for x in ([entry] if group is None else group) if not is_missing(x)]
    return [as_name(x, where).strip() for x in named]


class ObjectReader:
    """This class turns a Python object into a grid. `nouns` name its rows and columns."""

    def __init__(self, name: str, nouns: Nouns, options: ReadOptions, notes: list[str]) -> None:
        self.name, self.nouns, self.options, self.notes = name, nouns, options, notes

    def read(self, data: Any, declared: Declared) -> Grid:
        """Return the grid of a list or a dict of rows, or of a dict with a key such as `values`."""
        if isinstance(data, Mapping):
            data, declared = self._without_capacity(data, declared)
            for keys in _LAYOUTS:
                if _is_nested(data.get(keys[0])) or all(key in data for key in keys):
                    return self._from_fields(data, keys, declared)
            if "lottery" in data and "status" in data:
                raise BadInput(
                    f"{self.name} is a result, which holds no values; use the certificate from -o"
                )
        matrix = self._matrix(data)
        if matrix.column_names is not None and self._holds_wishes(matrix.rows):
            # These are records such as {"First choice": "Maps"}, which are read as a file is.
            return self.grid(matrix, declared._replace(as_given=False))
        return self._grid_or_lists(matrix, declared)

    def _without_capacity(
        self, data: Mapping[Any, Any], declared: Declared
    ) -> tuple[Mapping[Any, Any], Declared]:
        """Return the mapping without its key `capacity`, and `declared` with these capacities."""
        keys = [key for key in data if str(key).lower() in words.CAPACITY_KEYS]
        keys = [key for key in keys if not is_named(key, self.options.keep)]
        is_item = self.options.transpose and "values" not in data
        if not keys or self.nouns.row == "row" or is_item:
            return data, declared
        rest = {key: row for key, row in data.items() if key not in keys}
        skipped = [key for key in keys if is_named(key, self.options.skip)]
        self.notes += [f"skipped {describe(key)}" for key in skipped]
        declared = declared._replace(skipped=tuple(skipped))
        used = [key for key in keys if key not in skipped]
        if len(used) > 1:
            both = " and ".join(map(describe, used))
            raise BadInput(f"{self.name}: both {both} give capacities; delete one, or use --skip")
        if not used:
            return rest, declared
        self.notes.append(
            f"treated {describe(used[0])} as the items' capacities; if it is an agent, use --keep"
        )
        return rest, declared._replace(capacity=self.beside(data[used[0]], "capacity"))

    def beside(self, given: Any, key: str) -> Beside:
        """Return capacities or budgets as cells: a single cell, a list, or a dict by name.

        The result has the form of `given`. Messages call the data `key`.
        """
        given = self._keyed(given)
        if isinstance(given, Mapping):
            return {as_name(k, f"{self.name}, {key}"): as_cell(x) for k, x in given.items()}
        entries = as_list(given)
        return as_cell(given) if entries is None else list(map(as_cell, entries))

    def _from_fields(
        self, data: Mapping[Any, Any], keys: tuple[str, str, str], declared: Declared
    ) -> Grid:
        """Return the grid of a mapping whose `keys` hold the values, row names and column names.

        Take budgets if they are asked for, refuse keys that state constraints, and note other keys.
        """
        for key in data:
            if isinstance(key, str) and any(stem in key for stem in words.CONSTRAINTS):
                raise BadInput(f"{self.name}, key {describe(key)}: exactief cannot honour this")
            if self.options.budgets and not declared.settled and str(key).lower() in words.BUDGET:
                if declared.budgets is not None:
                    raise BadInput(f"{self.name} gives the budgets twice; delete one of the keys")
                declared = declared._replace(budgets=self.beside(data[key], "budget"))
                self.notes.append(f"treated {describe(key)} as the most that each tenant can pay")
            elif key not in keys:
                self.notes.append(f"ignored the key {describe(key)}")
        rows, *names = self._matrix(data[keys[0]])
        for axis, key in enumerate(keys[1:]):
            if data.get(key) is None:
                continue
            listed = as_list(data[key])
            if listed is None:
                raise BadInput(f"{self.name}, key {key!r}: expected a list of names")
            if names[axis] is not None and names[axis] != listed:
                raise BadInput(
                    f"{self.name}, key {key!r}: these are not the names in {keys[0]!r}, in order"
                )
            names[axis] = listed
        if self.options.transpose and keys[1] == "agents" and data.keys() & keys[1:]:
            raise BadInput(f"{self.name} says which are the agents, so --transpose does not apply")
        return self._grid_or_lists(ObjectTable(rows, *names), declared)

    def _matrix(self, data: Any) -> ObjectTable:
        """Return the table in a list or a dict of rows, with the keys of any dicts as names."""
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
            return ObjectTable(
                [[row.get(key) for key in columns] for row in rows], row_names, columns
            )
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
        return ObjectTable(listed, row_names)

    def _keyed(self, row: Any) -> Any:
        """Return a pandas series as a dict by label, and any other row unchanged."""
        if library_of(row) != "pandas" or type(row).__name__ != "Series":
            return row
        self.names(list(row.index), self.nouns.column)
        return dict(zip(row.index, row.array))

    def check_size(self, rows: int, columns: int) -> None:
        """Refuse a table of this many rows and columns if it is past the limits on size."""
        longest = columns if self.options.long else max(rows, columns)
        if longest > MAX_ITEMS or rows * columns > MAX_CELLS:
            raise BadInput(
                f"{self.name} is past the limit of {MAX_ITEMS:,} rows or columns, "
                f"or of {MAX_CELLS:,} cells"
            )

    def names(self, names: Sequence[Any] | None, noun: str) -> list[str] | None:
        """Return the names as text, or None if there are none. Refuse empty or repeated names."""
        if names is None:
            return None
        texts = [as_name(name, f"{self.name}, {noun} {k}") for k, name in enumerate(names, 1)]
        check_names(texts, noun, self.name, lambda position: f"{noun} {position + 1}")
        return texts

    def _holds_wishes(self, rows: list[list[Any]]) -> bool:
        """Return whether rankings are asked for and the entries are item names, not places."""
        return bool(self.options.ranks) and not self.options.long and _starts_with_name(rows)

    def _numbers_items(self, matrix: ObjectTable) -> bool:
        """Return whether the entries are numbers that name items of --items, and not places."""
        items, rows = self.options.items, matrix.rows
        if not (items and self.options.ranks) or matrix.column_names is not None:
            return False
        if self.options.long or self.options.transpose:
            return False
        listed = {as_cell(entry) for row in rows for entry in row}.intersection(items.names)
        places = set(map(str, range(len(items.names) + 1)))
        is_full = all(len(row) == len(items.names) for row in rows)
        if listed and is_full and listed <= places:
            self.notes.append(
                "treated the numbers as places, not as items; for lists of wishes, write a table "
                "with the headings 'Choice 1', 'Choice 2', ..."
            )
            return False
        return bool(listed)

    def _grid_or_lists(self, matrix: ObjectTable, declared: Declared) -> Grid:
        """Return the table as a grid of wishes if its rows list items, or else of numbers."""
        rows, row_names, items = matrix
        if row_names is not None and len(row_names) != len(rows) and any(rows):
            raise BadInput(
                f"{self.name}: {counted(len(rows), 'row')} of values "
                f"for {counted(len(row_names), self.nouns.row)}"
            )
        is_lists = self._holds_wishes(rows) or self._numbers_items(matrix)
        if not is_lists or self.options.agent_column is not None:
            return self.grid(matrix, declared)
        if self.options.transpose:
            raise BadInput(f"{self.name} has a list for each agent, so --transpose does not apply")
        if items is None and isinstance(declared.capacity, list):
            raise BadInput(f"{self.name}: with lists of wishes, give the capacities by item")
        self.notes.append("read lists of items, the best first")
        names = self.names(items, self.nouns.column)
        listing = None if names is None else ItemList(names, source="the key 'items'")
        width = max(map(len, rows))
        choices = [
            [self._choice(entry, k) for entry in row] + [""] * (width - len(row))
            for k, row in enumerate(rows, 1)
        ]
        declared = declared._replace(lists=True, items=listing)
        return self.framed(choices, self.names(row_names, self.nouns.row), None, declared)

    def _choice(self, entry: Any, agent: int) -> str:
        """Return the cell for one entry of a list of wishes, as a `Tied` cell for several items."""
        names = _names_of_place(entry, f"{self.name}, agent {agent}")
        if len(names) < 2:
            return "".join(names)
        cell = Tied(" = ".join(names))
        cell.names = names
        return cell

    def grid(self, matrix: ObjectTable, declared: Declared) -> Grid:
        """Return the grid with a cell for each entry of the matrix, which must be a rectangle."""
        rows = matrix.rows
        down = self.names(matrix.row_names, self.nouns.row)
        across = self.names(matrix.column_names, self.nouns.column)
        if not any(rows):
            raise BadInput(f"{self.name} holds no values")
        width = len(rows[0] if across is None else across)
        self.check_size(len(rows), width)
        for i, row in enumerate(rows):
            if len(row) != width:
                who = describe(down[i]) if down else i + 1
                is_list = _starts_with_name(rows)
                advice = "; if these are lists of wishes, use --ranks yes" if is_list else ""
                raise BadInput(
                    f"{self.name}, {self.nouns.row} {who}: {counted(len(row), 'value')} for "
                    f"{counted(width, self.nouns.column)}{advice}"
                )
        cell = as_cell if declared.as_given else as_written_cell
        return self.framed([list(map(cell, row)) for row in rows], down, across, declared)

    def framed(
        self,
        cells: list[list[str]],
        down: list[str] | None,
        across: list[str] | None,
        declared: Declared,
    ) -> Grid:
        """Return a grid of the cells, with the names `down` in front and `across` above."""
        rows = [GridRow(k, row) for k, row in enumerate(cells, 1)]
        if across is not None:
            rows.insert(0, GridRow(0, list(across)))
        if down is not None:
            for line, row in rows:
                row.insert(0, down[line - 1] if line else "name")
        offset = 0 if down is None else 1
        nouns, index = self.nouns, down or declared.row_names

        def row_name(line: int) -> str:
            """Return what a message calls the row, by its name if it has a name."""
            return f"{nouns.row} {describe(index[line - 1]) if index and line else line}"

        def column_name(position: int) -> str:
            """Return what a message calls the column, by its name if it has a name."""
            j = position - offset
            return f"{nouns.column} {describe(across[j]) if across and j >= 0 else j + 1}"

        def cell_name(line: int, position: int) -> str:
            """Return what a message calls the cell, by its row and its column."""
            return f"{row_name(line)}, {column_name(position)}"

        naming = Naming(
            row_name if declared.lists else ROWS.row,
            lambda position: ROWS.column(position - offset),
            cell_name,
        )
        labels = None if down is None and not declared.as_given else down is not None
        declared = declared._replace(header=across is not None, labels=labels)
        return Grid(self.name, rows, None, naming, declared=declared)


def _starts_with_name(rows: list[list[Any]]) -> bool:
    """Return whether the first entry that is not missing is an item's name or a group of items."""
    entries = (entry for row in rows for entry in row if not is_missing(entry))
    first = next(entries, None)
    if isinstance(first, str):
        return is_text(place_in_digits(first))
    return isinstance(first, (list, tuple, set, frozenset))


def _is_nested(values: object) -> bool:
    """Return whether `values` is a list or a dict of rows, judging by its first entry.

    A flat list or dict holds instead the values of an agent who is called "values".
    """
    rows = list(values.values()) if isinstance(values, Mapping) else as_list(values)
    return rows is not None and any(
        isinstance(row, Mapping) or as_list(row) is not None for row in rows[:1]
    )
