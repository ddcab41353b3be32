"""The table that `exactief read` prints. Its first line declares its whole layout."""

from __future__ import annotations

import re

from ...text.wording import counted
from .delimited import split_text
from .grid import Declared, Grid, extent
from .options import DEFAULTS

CORNER = "agent"
CAPACITY_LABEL = "Capacity"

_OPENING = "# exactief: these are values"


def declaration(agents: int, items: int, has_capacities: bool) -> str:
    """Return the first line. It has no comma, at which a spreadsheet would split it."""
    sizes = f"{counted(agents, 'agent')} and {counted(items, 'item')}".replace(",", "")
    return f"{_OPENING} for {sizes}" + (" with capacities" if has_capacities else "")


def read_clean_table(text: str, name: str, notes: list[str]) -> Grid | None:
    """Return the grid of a table that its first line declares, or None for any other text.

    A table that has gained or lost a row or a column since it was printed is any other text.
    """
    if not text.lstrip('"').startswith(_OPENING):
        return None
    first, _, rest = text.replace("\r\n", "\n").replace("\r", "\n").partition("\n")
    # A spreadsheet may have saved the table with another delimiter.
    if start := re.match(rf'"?{CORNER}"?([\t;|,])', rest):
        delimiter = start[1]
        grid = split_text("\n" + rest, name, None, [], DEFAULTS, lambda _: delimiter)
        header, *rows = grid.rows
        declared = Declared(header=True, labels=True, settled=True, ranks=False)
        has_capacities = "capacities" in first and grid.rows[-1].cells[0] == CAPACITY_LABEL
        if has_capacities:
            declared = declared._replace(capacity=rows.pop().cells[1 : extent(header)])
        if first.strip('"\t;|, ') == declaration(len(rows), extent(header) - 1, has_capacities):
            return grid._replace(rows=[header, *rows], declared=declared)
    notes.append("line 1 no longer describes the table, which is therefore read as any other")
    return None
