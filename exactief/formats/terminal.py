"""Paragraphs and tables as plain text, for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from unicodedata import bidirectional

from ..model.names import printable
from ..text.fitting import Measure
from ..text.view import Block, Bulleted, Caption, Table, show_number

__all__ = ["printable", "render_text"]

_COLUMNS = 120
_NARROW_COLUMN = 24
_GAP = "  "

# This pattern matches every joiner, except a joiner that merges two emoji into one picture.
_WIDTHLESS = "[\u180e\u200b\u200c\u2060]|\u200d(?![\u2190-\u2bff\U0001f000-\U0001faff])"


def render_text(blocks: Iterable[Block], *, fitted: bool = False) -> str:
    """Return the blocks as plain text: a line per paragraph, and blank lines around tables.

    If the text is to be `fitted`, paragraphs and cells wrap and wide tables are cut into parts, so
    that no line is wider than `_COLUMNS`.
    """
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Table | Caption) and lines and lines[-1]:
            lines.append("")
        if isinstance(block, Table):
            for part in _table_parts(block, fitted):
                lines += [*part, ""]
        elif isinstance(block, Bulleted):
            lines.append(f"{block.heading}:")
            for sentence in block.sentences:
                lines += _paragraph_lines(f"- {sentence}", fitted)
        else:
            lines += _paragraph_lines(block, fitted)
    return "\n".join(lines).rstrip("\n")


def _paragraph_lines(paragraph: str, fitted: bool) -> list[str]:
    """Return the paragraph as one line, or as several if it is to be `fitted` and is too wide."""
    if not fitted or _printed_width(paragraph) <= _COLUMNS:
        return [printable(paragraph)]
    # The indent keeps a name at the start of a line from passing for a sentence of ours.
    first, *rest = map(printable, _MEASURE.wrap(paragraph, _COLUMNS - len(_GAP)))
    return [first, *(_GAP + line for line in rest)]


def _table_parts(table: Table, fitted: bool) -> Iterator[list[str]]:
    """Yield the lines of each part of the table. A table that is not `fitted` has one part."""
    grid = [
        [cell if isinstance(cell, str) else show_number(cell) for cell in row]
        for row in [table.header, *table.rows]
    ]
    if not fitted:
        yield _aligned(grid)
        return
    widths = [max(map(_printed_width, column)) for column in zip(*grid)]
    for columns, limit in _MEASURE.parts(widths):
        wrapped = ([_MEASURE.wrap(row[j], limit) for j in columns] for row in grid)
        yield _aligned(line for cells in wrapped for line in zip_longest(*cells, fillvalue=""))


def _aligned(rows: Iterable[Iterable[str]]) -> list[str]:
    """Return the rows of cells as lines of text, with the columns aligned."""
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells)]
    return [_GAP.join(map(_padded, row, widths)).rstrip() for row in cells]


def _padded(cell: str, width: int) -> str:
    """Return the cell padded with spaces to `width`, and marked if it has right-to-left text."""
    padding = " " * (width - _width(cell))
    if not cell.isascii() and any(bidirectional(c) in ("R", "AL", "AN") for c in cell):
        # Without the mark, a terminal that sets Hebrew or Arabic would swap neighbouring cells.
        return cell + "\N{LEFT-TO-RIGHT MARK}" + padding
    return cell + padding


def _width(text: str) -> int:
    """Return the number of terminal columns that the text takes up."""
    # Our own symbols take one cell each, and are in nearly every table.
    if text.replace("≈", "").replace("ε", "").isascii():
        return len(text)
    from rich.cells import cell_len

    # Some releases of rich give no width to whatever follows a joiner, even a letter.
    return cell_len(re.sub(_WIDTHLESS, "", text))


def _printed_width(text: str) -> int:
    """Return the number of terminal columns that the text takes up once it is made printable."""
    return _width(printable(text))


_MEASURE = Measure(_COLUMNS, len(_GAP), _NARROW_COLUMN, _printed_width, letters=list)
