"""Views as LaTeX that needs no package."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from .terminal import printable
from .view import Block, Table, show_number

_ROWS_PER_PAGE = 36  # A tabular cannot break across pages.

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    # After a row's `\\`, these would be read as its arguments.
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",
        "≈": r"$\approx$",
        "ε": r"$\varepsilon$",
        "×": r"$\times$",
        "−": "$-$",
    }
)


def escape(text: str) -> str:
    """Pairs such as `--` are kept apart, or TeX would set them as one character."""
    return re.sub(r"([-',])(?=\1)", r"\1\\kern0pt", printable(text).translate(_ESCAPES))


def render_latex(blocks: Iterable[Block]) -> str:
    """A fragment for `\\input`."""
    parts = [_table(block) if isinstance(block, Table) else escape(block) for block in blocks]
    return "\n\n".join(parts) + "\n"


def _table(table: Table) -> str:
    kinds = "".join("l" if isinstance(cell, str) else "r" for cell in table.rows[0])
    lines = []
    for start in range(0, len(table.rows), _ROWS_PER_PAGE):
        lines += [
            r"\begin{center}",
            rf"\textbf{{{escape(table.title)}}}{' (continued)' * bool(start)}\\*[1ex]",
            rf"\begin{{tabular}}{{{kinds}}}",
            r"\hline",
            _row(table.header),
            r"\hline",
            *map(_row, table.rows[start : start + _ROWS_PER_PAGE]),
            r"\hline",
            r"\end{tabular}",
            r"\end{center}",
        ]
    return "\n".join(lines)


def _row(cells: Sequence[str | Fraction]) -> str:
    return " & ".join(escape(c) if isinstance(c, str) else _number(c) for c in cells) + r" \\"


def _number(number: Fraction) -> str:
    """The fraction if it is short, and otherwise the decimal."""
    text = re.sub(r"(?<=[0-9]) .*", "", show_number(number))
    text = re.sub(r"e(-?[0-9]+)", r" \\cdot 10^{\1}", text)
    return "$" + text.replace("≈", r"\approx") + "$"
