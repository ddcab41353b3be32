"""The cells of a table that say how many agents may share each item, or must."""

from __future__ import annotations

from collections.abc import Sequence

from ...errors import BadInput
from ...model.instance import MAX_CAPACITY
from ...text.wording import describe
from .cells import is_blank, is_negative, is_numeric, is_text, whole_in_any_notation
from .column import TableColumn
from .grid import Grid, Unusable
from .layout import Role
from .options import ReadOptions
from .phrases import may_name_capacity, names_capacity
from .stated import is_named


def _seats(cell: str) -> int | None:
    """Return the whole number in the cell, 1 for a blank, and otherwise None."""
    if is_blank(cell):
        return 1
    return None if isinstance(cell, Unusable) else whole_in_any_notation(cell)


def read_capacity(cell: str, where: str) -> int:
    """Return the number of seats in the cell. `where` names the cell in a refusal."""
    seats = _seats(cell)
    if seats is None or not 1 <= seats <= MAX_CAPACITY:
        advice = ""
        if seats == 0:
            advice = "; --skip leaves an item out"
        elif is_text(cell):
            advice = (
                "; for no limit, write the number of agents (--blank does not apply here, since "
                "an empty capacity means 1 seat)"
            )
        raise BadInput(
            f"{where}: a capacity is a whole number from 1 to {MAX_CAPACITY:,}, "
            f"not {describe(cell)}{advice}"
        )
    return seats


def read_minimum(cell: str, where: str) -> int:
    """Return the least number of holders in the cell, or 0 for a blank. `where` names the cell."""
    holders = 0 if is_blank(cell) else _seats(cell)
    if holders is None or holders > MAX_CAPACITY:
        raise BadInput(
            f"{where}: a minimum is a whole number from 0 to {MAX_CAPACITY:,}, "
            f"not {describe(cell)}; leave the cell empty for no minimum"
        )
    return holders


def capacity_rows(grid: Grid, header: int | None) -> list[TableColumn]:
    """Return the rows whose first word may name capacities, each with its line as its position.

    A title, or a header of words, gives no capacities. `header` is the header's line, if known.
    """
    found, is_below_header = [], False
    for line, cells in grid.rows:
        label = next((cell for cell in cells if cell[:1].isalpha()), "")
        if line != header and may_name_capacity(label):
            rest = [cell for cell in cells if cell != label]
            if is_below_header or (any(map(is_numeric, rest)) and not any(map(is_text, rest))):
                found.append(TableColumn(line, label, cells))
        is_below_header = is_below_header or line == header or sum(map(bool, cells)) > 1
    return found


def capacity_role(line: TableColumn, options: ReadOptions, notes: list[str]) -> Role | None:
    """Return the role of a line whose label may name capacities, or None if it is an agent's."""
    label = describe(line.heading)
    if is_named(line.heading, options.keep):
        return None
    if is_named(line.heading, options.skip):
        notes.append(f"skipped {label}")
        return Role.SKIPPED
    are_whole = None not in map(_seats, filter(is_numeric, line.cells))
    # A negative capacity must be refused, and must not turn the line into an agent with chores.
    is_faulty = options.allows_negative_cells and any(map(is_negative, line.cells))
    if names_capacity(line.heading) or are_whole or is_faulty:
        notes.append(f"treated {label} as the items' capacities; if it is an agent, use --keep")
        return Role.CAPACITY
    notes.append(f"treated {label} as an agent, since capacities are whole numbers")
    return None


def refuse_second_capacity(lines: Sequence[TableColumn], source: str) -> None:
    if len(lines) > 1:
        both = " and ".join(describe(line.heading) for line in lines[:2])
        raise BadInput(f"{source}: both {both} give capacities; delete one, or use --skip")
