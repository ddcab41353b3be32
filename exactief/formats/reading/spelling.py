"""Numbers as people write them in cells."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from .grid import Grid, Row
from .numbers import read_number


class Spelling:
    def __init__(
        self,
        grid: Grid,
        rows: Sequence[Row],
        columns: Sequence[int],
        decimal: str | None,
        probabilities: int | None = None,
    ) -> None:
        self._grid = grid

    def number(self, row: Row, column: int, empty: Fraction | None) -> Fraction:
        return read_number(row.cells[column], self._grid.place(row.line, column))
