"""Views as HTML, for Jupyter and for the report."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable
from fractions import Fraction

from .terminal import printable
from .view import Block, Table, show_number

# Jupyter would otherwise typeset whatever lies between two `$` in people's names.
_NO_MATH = "tex2jax_ignore mathjax_ignore"


def escape(text: str) -> str:
    """Safe between tags and in a quoted attribute. Invisible characters are spelled out."""
    return html.escape(printable(text))


def render_html(blocks: Iterable[Block]) -> str:
    """A fragment with no style of its own."""
    parts = [_table(block) if isinstance(block, Table) else paragraph(block) for block in blocks]
    return "\n".join([f'<div class="exactief {_NO_MATH}">', *parts, "</div>"])


def paragraph(text: str) -> str:
    return "<p>" + re.sub(r"`(exactief [a-z -]+)`", r"<code>\1</code>", escape(text)) + "</p>"


def _table(table: Table) -> str:
    def row(cells: Iterable[str | Fraction], tag: str) -> str:
        texts = (cell if isinstance(cell, str) else show_number(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        f"<table><caption>{escape(table.title)}</caption>\n"
        f"<thead>{row(table.header, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table>"
    )
