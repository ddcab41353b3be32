"""Which cells of a grid are names and which are values."""

from __future__ import annotations

from .grid import Grid
from .options import ReadOptions
from .spelling import Spelling
from .table import Nouns, Table


def names_a_column(text: str) -> bool:
    return text.lower() in ("agent", "name")


def read_grid(
    grid: Grid, nouns: Nouns, options: ReadOptions, notes: list[str], square: bool
) -> Table:
    header = grid.rows[0].cells[-1][:1].isalpha()
    labels = grid.rows[-1].cells[0][:1].isalpha() or (header and not grid.rows[0].cells[0])
    labels = labels or names_a_column(grid.rows[0].cells[0])
    rows = grid.rows[header:]
    spelling = Spelling(grid, rows, [], None)
    return Table(
        [row.cells[0] for row in rows] if labels else None,
        grid.rows[0].cells[labels:] if header else None,
        [[spelling.number(row, j, None) for j in range(labels, len(row.cells))] for row in rows],
    )
