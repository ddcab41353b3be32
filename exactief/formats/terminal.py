"""Paragraphs and tables as plain text, for a terminal."""

from __future__ import annotations

import re
from collections.abc import Iterable
from unicodedata import bidirectional

from ..model.names import printable
from ..text.view import Block, Table, show_number

__all__ = ["printable", "render_text"]

# This pattern matches every joiner, except a joiner that merges two emoji into one picture.
_WIDTHLESS = "[\u180e\u200b\u200c\u2060]|\u200d(?![\u2190-\u2bff\U0001f000-\U0001faff])"


def render_text(blocks: Iterable[Block]) -> str:
    """Return the blocks as plain text: a line per paragraph, and blank lines around tables."""
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Table):
            if lines and lines[-1]:
                lines.append("")
            lines += [*_table_lines(block), ""]
        else:
            lines.append(printable(block))
    return "\n".join(lines).rstrip("\n")


def _table_lines(table: Table) -> list[str]:
    """Return the table's header and rows as lines of text, with the columns aligned."""
    cells = [
        [printable(cell if isinstance(cell, str) else show_number(cell)) for cell in row]
        for row in [table.header, *table.rows]
    ]
    widths = [max(map(_width, column)) for column in zip(*cells)]
    return ["  ".join(map(_padded, row, widths)).rstrip() for row in cells]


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
