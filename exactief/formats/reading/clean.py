"""The table that `exactief read` prints. Its first line declares its whole layout."""

from __future__ import annotations

import re

from ...text.wording import counted
from .capacity import read_minimum
from .delimited import split_text
from .grid import Declared, Grid, GridRow, extent
from .inference.rectangle import rectangle
from .options import DEFAULTS

CORNER = "agent"
CAPACITY_LABEL = "Capacity"
MINIMUM_LABEL = "Minimum agents"
"""In a table that is no longer declared, this label is refused, and so cannot become an agent."""

_OPENING = "# exactief: these are"


def declaration(
    agents: int, items: int, has_capacities: bool, has_minima: bool = False, signed: bool = False
) -> str:
    """Return the first line. It has no comma, at which a spreadsheet would split it."""
    sizes = f"{counted(agents, 'agent')} and {counted(items, 'item')}".replace(",", "")
    line = f"{_OPENING} {'signed values' if signed else 'values'} for {sizes}"
    bounds = [word for word, has in (("capacities", has_capacities), ("minima", has_minima)) if has]
    return f"{line} with {' and '.join(bounds)}" if bounds else line


def read_clean_table(text: str, name: str, notes: list[str]) -> Grid | None:
    """Return the grid of a table that its first line declares, or None for any other text.

    A table that has gained or lost a row or a column since it was printed is any other text.
    """
    opening = re.match(rf'"*{_OPENING} (signed )?values', text)
    if opening is None:
        return None
    first, _, rest = text.replace("\r\n", "\n").replace("\r", "\n").partition("\n")
    # A spreadsheet may have saved the table with another delimiter.
    if start := re.match(rf'"?{CORNER}"?([\t;|,])', rest):
        delimiter = start[1]
        grid = split_text("\n" + rest, name, None, [], DEFAULTS, lambda _: delimiter)
        header, *rows = grid.rows
        minima = _pop_last(rows, MINIMUM_LABEL) if "minima" in first else None
        seats = _pop_last(rows, CAPACITY_LABEL) if "capacities" in first else None
        width, signed = extent(header), bool(opening[1])
        expected = declaration(len(rows), width - 1, bool(seats), bool(minima), signed)
        if first.strip('"\t;|, ') == expected:
            declared = Declared(
                header=True,
                labels=True,
                settled=True,
                ranks=False,
                capacity=seats.cells[1:width] if seats else None,
                minimum=_minima_by_item(grid, header, minima) if minima else None,
                signed=signed,
            )
            return grid._replace(rows=[header, *rows], declared=declared)
    notes.append("line 1 no longer describes the table, which is therefore read as any other")
    return None


def _pop_last(rows: list[GridRow], label: str) -> GridRow | None:
    """Remove and return the last row if it has this label, and else return None."""
    return rows.pop() if rows and rows[-1].cells[0] == label else None


def _minima_by_item(grid: Grid, header: GridRow, row: GridRow) -> dict[str, int]:
    """Return the least number of holders that the row gives to each item of the header."""
    _, row = rectangle(grid, [header, row])
    return {
        grid.name_in(header.cells[j]): read_minimum(row.cells[j], grid.place(row.line, j))
        for j in range(1, extent(header))
    }
