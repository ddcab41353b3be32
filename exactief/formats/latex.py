"""Views as LaTeX that needs no package."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import product

from .terminal import printable
from .view import Block, Table, show_number

_ROWS_PER_PAGE = 36
_LINE_WIDTH = 72  # characters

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
    """A tabular cannot break, so a large table is cut into parts that repeat its first column."""
    cells = [[escape(c) if isinstance(c, str) else _number(c) for c in row] for row in table.rows]
    header, lines = list(map(escape, table.header)), list[str]()
    groups = _column_groups([max(map(len, column)) + 2 for column in zip(header, *cells)])
    for start, columns in product(range(0, len(cells), _ROWS_PER_PAGE), groups):
        kinds = "".join("l" if isinstance(table.rows[0][j], str) else "r" for j in columns)
        top, *rows = (
            " & ".join(row[j] for j in columns) + r" \\"
            for row in [header, *cells[start : start + _ROWS_PER_PAGE]]
        )
        title = rf"\textbf{{{escape(table.title)}}}{' (continued)' * bool(lines)}\\*[1ex]"
        lines += [r"\begin{center}", title, rf"\begin{{tabular}}{{{kinds}}}"]
        lines += [r"\hline", top, r"\hline", *rows, r"\hline", r"\end{tabular}", r"\end{center}"]
    return "\n".join(lines)


def _column_groups(widths: Sequence[int]) -> list[list[int]]:
    """Columns go in twos, so that a payment stays beside its agent."""
    groups = [[0]]
    for start in range(1, len(widths), 2):
        two = list(range(len(widths))[start : start + 2])
        if len(groups[-1]) > 1 and sum(widths[j] for j in groups[-1] + two) > _LINE_WIDTH:
            groups.append([0])
        groups[-1] += two
    return groups


def _number(number: Fraction) -> str:
    """The fraction if it is short, and otherwise the decimal."""
    text = re.sub(r"(?<=[0-9]) .*", "", show_number(number))
    text = re.sub(r"e(-?[0-9]+)", r" \\cdot 10^{\1}", text)
    return "$" + text.replace("≈", r"\approx") + "$"
