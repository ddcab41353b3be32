"""The line of a table that says how many agents may share each item."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...errors import BadInput
from ...model.instance import MAX_CAPACITY
from ..wording import describe
from .cells import is_blank, is_numeric, is_text, whole_number
from .columns import is_named
from .grid import Grid, Row, refuse_merged
from .options import ReadOptions
from .roles import Column, mentions, says

_CAPACITIES = "capacity capacities kapazität kapazitäten capacité capacidad capacità capaciteit"
_SEATS = "seats places slots spots spaces beds quota vacancies plätze plazas posti plaatsen"
_FILLERS = "max maximum no number # of available free per total item room project course student"


def names_capacity(label: str) -> bool:
    return says(label, _CAPACITIES, f"{_FILLERS} {_SEATS}")


def _seats(cell: str) -> int | None:
    return 1 if is_blank(cell) else whole_number(re.sub(r"[.,]00?$", "", cell))


def may_name_capacity(label: str) -> bool:
    most = mentions(label, "max maximum") and says(label, "students people size", _FILLERS)
    return most or says(label, f"{_CAPACITIES} {_SEATS}", _FILLERS)


def find_capacity(
    lines: Sequence[Column], options: ReadOptions, name: str, notes: list[str]
) -> tuple[Column | None, list[int], ReadOptions]:
    """Among lines that `may_name_capacity`: the one that does, and the positions of non-agents.

    The options that come back no longer name these lines.
    """
    found, gone = [], []
    for line in lines:
        label, cells = describe(line.heading), filter(is_numeric, line.cells)
        if is_named(line, options.keep):
            continue
        if is_named(line, options.skip):
            notes.append(f"skipped {label}")
        elif names_capacity(line.heading) or None not in map(_seats, cells):
            notes.append(f"took {label} for the items' capacities; if it is an agent, use --keep")
            found.append(line)
        else:
            notes.append(f"took {label} for an agent, since capacities are whole numbers")
            continue
        gone.append(line.position)
    if len(found) > 1:
        both = " and ".join(describe(line.heading) for line in found[:2])
        raise BadInput(f"{name}: both {both} give capacities; delete one, or use --skip")

    def rest(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(n for n in names if not any(is_named(line, [n]) for line in lines))

    options = options._replace(skip=rest(options.skip), keep=rest(options.keep))
    return (found[0] if found else None), gone, options


def read_capacity(cell: str, where: str) -> int:
    seats = _seats(cell)
    if seats is None or not 1 <= seats <= MAX_CAPACITY:
        raise BadInput(
            f"{where}: a capacity is a whole number from 1 to {MAX_CAPACITY:,}, not "
            + describe(cell)
            + "; --skip leaves an item out" * (seats == 0)
        )
    return seats


def capacity_rows(grid: Grid) -> list[Column]:
    """A row's label is its first word. A title, or a header of words, gives no capacities."""
    found, headed = [], False
    for line, cells in grid.rows:
        label = next((cell for cell in cells if cell[:1].isalpha()), "")
        if may_name_capacity(label):
            rest = [cell for cell in cells if cell != label]
            if headed or (any(map(is_numeric, rest)) and not any(map(is_text, rest))):
                found.append(Column(line, label, cells))
        headed = headed or sum(map(bool, cells)) > 1
    return found


def grid_capacities(
    grid: Grid, seats: Column, body: list[Row], inner: list[int], transpose: bool
) -> list[int]:
    at = seats.position
    if transpose:
        return [read_capacity(row.cells[at], grid.place(row.line, at)) for row in body]
    cells = [*seats.cells, *[""] * (len(body[0].cells) * (grid.delimiter is None))]
    astray = any(cells[len(body[0].cells) :]) or cells.index(seats.heading) in inner
    if astray or len(cells) <= max(inner):
        raise BadInput(
            f"{grid.place(at)}: the capacities do not line up with the {len(inner):,} items; "
            "put the label under the agents' names, and a cell under each item"
        )
    refuse_merged(grid, [Row(at, cells)], inner)
    return [read_capacity(cells[j], grid.place(at, j)) for j in inner]
