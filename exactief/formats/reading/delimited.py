"""Splitting text into cells."""

from __future__ import annotations

import csv
import io

from .grid import Grid, Row
from .options import ReadOptions


def split_text(text: str, name: str, options: ReadOptions, heading: str | None) -> Grid:
    reader = csv.reader(io.StringIO(text, newline=""))
    rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return Grid(name, [row for row in rows if any(row.cells)], ",")
