"""This module finds a table of rules in a file or in Python data, and what each column states."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ...errors import BadInput
from ...exact.rational import is_plain_number
from ...model.stated import MAX_COEFFICIENTS, MAX_RULES
from ...text.wording import describe
from . import words
from .cells import is_numeric, whole_number
from .documents import load
from .grid import (
    Grid,
    GridRow,
    Naming,
    Sought,
    Stored,
    check_size,
    filled,
    loosely,
    refuse_merged,
    trim,
)
from .inference.surroundings import between
from .objects import as_cell
from .options import ReadOptions
from .second_files import without_layout_advice

_HEADINGS = {
    "name": "name, rule, rule name, label",
    "agents": "agents, agent, who, people, person, students, student",
    "items": "items, item, projects, project, rooms, room",
    "min": "min, minimum, at least, lower bound",
    "max": "max, maximum, at most, upper bound",
    "when": "when",
    "each": "each, for each",
    "measure": "measure",
    "terms": "terms",
}
_KEYWORDS = {heading: key for key, known in _HEADINGS.items() for heading in known.split(", ")}
"""This maps each heading that is understood to the argument of `Rule` which its column gives."""
_SUPERVISORS_KEYWORDS = {**_KEYWORDS, "supervisor": "name", "capacity": "max"}
_COMMENTS = words.REMARKS - {"address", "adresse", "dirección"} | {"description", "reason", "why"}
_NUMBERINGS = ("", "unnamed 0", "index", "id", "no", "nr", "#")
_COLUMNS = "name, agents, items, min, max, when, each and measure"

_HEADER_WITHIN = 50  # The header is looked for in this many rows.
_LONGEST_HEADER = 1_000  # Only this many characters of a line are searched for headings.
_MOST_COLUMNS = 100

_ENTRIES = Naming(lambda line: f"rule {line}" if line else "keys", lambda j: f"key {j + 1}")
_FRAME = Naming(lambda line: f"row {line}" if line else "header", lambda j: f"column {j + 1}")


class Collected(str):
    """A cell from JSON or from Python that holds a list or a mapping, which is never split."""

    entries: list[Any] | Mapping[Any, Any]


class RuleTable(NamedTuple):
    """A table with one rule in each row."""

    grid: Grid
    """The grid has no header, and each of its rows has a cell for every column."""
    columns: dict[str, int]
    """This gives the position of the column for each argument of `Rule` that the table states."""
    of_supervisors: bool
    """The table is laid out as PrefLib's file of supervisors, where no project means none."""


def load_rules(source: object, options: ReadOptions, notes: list[str]) -> Any:
    """Return a `Grid` for a file of cells, and the parsed data for a JSON file."""
    # No trimmed cell is a line break, so a workbook's sheet is chosen by its whole header.
    sought = Sought("\n", _is_header, _delimiter, of_rules=True)
    with without_layout_advice(notes):
        return load(source, notes, ReadOptions(encoding=options.encoding), sought)


def check_count(count: int, name: str) -> None:
    """Refuse the source called `name` if it brings the number of rules past the limit."""
    if count > MAX_RULES:
        raise BadInput(f"{name}: there are more than the limit of {MAX_RULES:,} rules")


def file_table(grid: Grid, notes: list[str]) -> RuleTable:
    """Return the table among the cells of a file, without titles above it and footnotes below."""
    start = next((k for k, r in enumerate(grid.rows[:_HEADER_WITHIN]) if _is_header(r.cells)), None)
    if start is None:
        raise BadInput(
            f"{grid.name} has no header of rules; the columns are {_COLUMNS}, "
            "of which only min or max is needed"
        )
    for row in grid.rows[:start]:
        if len(filled(row)) > 1 and any(map(is_numeric, row.cells)):
            raise BadInput(
                f"{grid.place(row.line)}: the row stands above the header, in "
                f"{grid.row_name(grid.rows[start].line)}; move it below, or delete it"
            )
    header, *rows = between(grid, start, _end_of_table(grid.rows, start), notes)
    rows = [row for row in rows if row.cells != header.cells]  # Joined files repeat the header.
    check_count(len(rows), grid.name)
    table = _table(grid, header, rows, notes)
    if grid.delimiter:
        _check_lengths(grid, header, rows, table.columns, notes)
    refuse_merged(grid, rows, list(table.columns.values()))
    if hashed := [row for row in rows if re.match(r"#\D", row.cells[0])]:
        notes.append(
            f"{grid.row_name(hashed[0].line)}: treated the row as a rule; comments start with '# '"
        )
    return table


def frame_table(frame: Any, name: str, notes: list[str]) -> RuleTable:
    """Return the table in a pandas frame. An index that does more than number rows is a column."""
    check_count(len(frame), name)
    check_size(name, *frame.shape)
    headings = list(map(_cell, frame.columns))
    # Read column by column, since a row would bring whole numbers and floats to one type.
    columns = [frame.iloc[:, j].array for j in range(len(headings))]
    for level, heading in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        if heading is not None or (len(labels) and not all(map(is_numeric, map(_cell, labels)))):
            headings.append("name" if heading is None else _cell(heading))
            columns.append(labels)
    rows = [GridRow(k, list(map(_cell, row))) for k, row in enumerate(zip(*columns), 1)]
    rows = [row for row in rows if any(row.cells)]
    return _table(Grid(name, rows, None, _FRAME), GridRow(0, headings), rows, notes)


def record_table(
    records: Sequence[tuple[int, Mapping[Any, Any]]], name: str, notes: list[str]
) -> RuleTable:
    """Return the table of some dicts, each of which comes with its position in the list."""
    first_uses: dict[Any, int] = {}
    for position, record in records:
        for key in record:
            first_uses.setdefault(key, position)
    keys = list(first_uses)
    check_size(name, len(records), len(keys))
    rows = [GridRow(k, [_cell(record.get(key)) for key in keys]) for k, record in records]

    def cell_name(line: int, j: int) -> str:
        """Return what a message calls an entry. A key is cited in the first rule that has it."""
        return f"rule {line or first_uses[keys[j]]}, key {describe(keys[j])}"

    grid = Grid(name, rows, None, _ENTRIES._replace(cell=cell_name))
    return _table(grid, GridRow(0, list(map(_cell, keys))), rows, notes)


def plain_words(cell: str) -> str:
    """Return the cell in lower case, with spaces for the marks that join or decorate words."""
    return " ".join(re.sub(r"[-_.:*]", " ", loosely(cell[:_LONGEST_HEADER])).split())


def _cell(value: object) -> str:
    """Return a Python object as a cell. Text such as "50%" is left to be read as in a file."""
    if isinstance(value, str):
        return Stored(value.strip()) if is_plain_number(value) else trim(str(value))
    if isinstance(value, bytes) or not isinstance(value, Iterable):
        return as_cell(value)
    cell = Collected(describe(value))
    if isinstance(value, Mapping):
        cell.entries = value
    elif isinstance(value, (set, frozenset)):
        cell.entries = sorted(value, key=str)
    else:
        cell.entries = list(islice(value, MAX_COEFFICIENTS + 1))
    return cell


def _count_headings(cells: Sequence[str]) -> int:
    """Return how many different arguments of `Rule` the cells name."""
    headings = set(map(plain_words, cells[:_MOST_COLUMNS]))
    return len({_SUPERVISORS_KEYWORDS[h] for h in headings if h in _SUPERVISORS_KEYWORDS})


def _is_header(cells: list[str]) -> bool:
    """Return whether the cells head a bound or two other columns of rules, and hold no number."""
    start = cells[:_MOST_COLUMNS]
    has_bound = any(_KEYWORDS.get(plain_words(cell)) in ("min", "max") for cell in start)
    return (has_bound or _count_headings(start) > 1) and not any(map(is_numeric, start))


def _delimiter(lines: list[str]) -> str:
    """Return the mark that sets apart the most headings in one line.

    Only the header counts, since the rows hold lists. A tab splits nothing in a single column.
    """
    top = [line[:_LONGEST_HEADER] for line in islice(filter(str.strip, lines), _HEADER_WITHIN)]

    def headings(mark: str) -> int:
        """Return the most headings in a line. White space must leave nothing but headings."""
        rows = [[cell.strip('" ') for cell in line.split(mark) if cell.strip()] for line in top]
        if not mark.strip(" "):
            rows = [cells for cells in rows if _count_headings(cells) == len(cells)]
        return max(map(_count_headings, rows), default=0)

    return max(("\t", ",", ";", "|", "  ", " "), key=headings)


def _end_of_table(rows: list[GridRow], start: int) -> int:
    """Return the index after the last rule of the table whose header is at the index `start`.

    A lone cell may name a rule that lacks its bound. So lone cells are footnotes only if they end
    the file, follow a blank line, and start as footnotes do.
    """
    end = len(rows)
    while end > start + 1 and len(filled(rows[end - 1])) == 1:
        end -= 1
    for k in range(end, len(rows)):
        is_set_apart = rows[k].line > rows[k - 1].line + 1
        if is_set_apart and re.match(rf"(?i)[(*]|(?:{words.FOOTNOTES})\b", filled(rows[k])[0]):
            return k
    return len(rows)


def _table(grid: Grid, header: GridRow, rows: list[GridRow], notes: list[str]) -> RuleTable:
    """Return the table with this header. Refuse any column that is neither known nor harmless."""
    if len(filled(header)) > _MOST_COLUMNS:
        raise BadInput(f"{grid.name} has too many columns for rules, which need only {_COLUMNS}")
    headings = list(map(plain_words, header.cells))
    of_supervisors = "supervisor" in headings
    keywords = _SUPERVISORS_KEYWORDS if of_supervisors else _KEYWORDS
    used = {j for row in rows for j, cell in enumerate(row.cells) if cell}
    columns: dict[str, int] = {}
    for j, heading in enumerate(headings):
        where, shown = grid.place(header.line, j), describe(header.cells[j])
        if heading in keywords:
            earlier = columns.setdefault(keywords[heading], j)
            if earlier != j:
                raise BadInput(
                    f"{where}: both {describe(header.cells[earlier])} and {shown} give the rule's "
                    f"{keywords[heading]}; keep one"
                )
        elif heading in _COMMENTS:
            notes.append(f"skipped the comments under {shown}")
        elif j == 0 and 0 in used and _numbers_rows(headings, rows):
            notes.append(f"{grid.column_name(j)}: skipped the numbers of the rows")
        elif not re.fullmatch(r"|unnamed \d+", heading):
            raise BadInput(
                f"{where}: unknown heading {shown}; rules have {_COLUMNS}, "
                "and a column of comments is headed 'comment'"
            )
        elif j in used:
            _refuse_unheaded(grid, rows, j)
    if beyond := [j for j in used if j >= len(headings)]:
        _refuse_unheaded(grid, rows, min(beyond))
    if of_supervisors and "items" not in columns:
        raise BadInput(f"{grid.name} lists supervisors, but has no column 'projects'")
    width = max(columns.values(), default=0) + 1
    check_size(grid.name, len(rows), width)
    whole = [GridRow(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    return RuleTable(grid._replace(rows=whole), columns, of_supervisors)


def _numbers_rows(headings: list[str], rows: list[GridRow]) -> bool:
    """Return whether the first column only numbers the rows, as the index of a frame does.

    Numbers from 1 may name agents or items, unless the table has other columns for both.
    """
    numbers = [whole_number(row.cells[0]) for row in rows]
    if headings[0] not in _NUMBERINGS or None in numbers:
        return False
    has_both = {"agents", "items"} <= set(map(_KEYWORDS.get, headings))
    return has_both or (headings[0] != "id" and numbers[0] in (0, 1))


def _refuse_unheaded(grid: Grid, rows: list[GridRow], column: int) -> None:
    """Refuse the first filled cell in a column that has no heading."""
    line, cells = next(row for row in rows if any(row.cells[column : column + 1]))
    raise BadInput(
        f"{grid.place(line, column)}: {describe(cells[column])} stands under no heading"
        + _advice_on_quoting(grid)
    )


def _advice_on_quoting(grid: Grid) -> str:
    """Return the end of a message on a row with too many cells."""
    if grid.delimiter == ";":
        return "; where semicolons part the cells, a list needs quotation marks"
    if grid.delimiter == ",":
        return "; join names by ';', and put a name or a number with a comma in quotation marks"
    return ""


def _check_lengths(
    grid: Grid, header: GridRow, rows: list[GridRow], columns: dict[str, int], notes: list[str]
) -> None:
    """Refuse a line of text whose cells may have slipped to other columns, and note a short line.

    A cell slips if an unquoted `0,5` or `1;2` is split, or if white space hides an empty cell.
    """
    bounds = [columns[key] for key in ("min", "max") if columns.get(key)]
    width = max(columns.values(), default=0) + 1
    short = [row for row in rows if len(row.cells) < width]
    if short and not str(grid.delimiter).strip(" "):
        raise BadInput(
            f"{grid.place(short[0].line)}: the row is shorter than the header, and spaces do not "
            "show which cell is empty; part the cells by commas"
        )
    if short:
        notes.append(
            f"{grid.row_name(short[0].line)} is shorter than the header; "
            "treated the cells that such a row lacks at its end as empty"
        )
    for line, cells in rows:
        is_long = len(cells) > len(header.cells) and grid.delimiter in (",", ";")
        if is_long and any(is_numeric(cells[j - 1]) and is_numeric(cells[j]) for j in bounds):
            advice = _advice_on_quoting(grid)
            raise BadInput(f"{grid.place(line)}: the row is longer than the header{advice}")
