"""Views as LaTeX that fits the page of a standard article, with no package."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest

from ..text.view import Block, Table, show_number
from .tex import MACROS, beyond_pdflatex, escape, letters, width_of

_LINES_PER_PAGE = 32
_SOURCE_WIDTH = 1000  # characters; TeX reads each line into a buffer of fixed size

# In hundredths of an em. Three narrow columns fit on a line, and no number is wider than one.
_LINE, _GAP, _NARROW = 3270, 120, 970
_LONGEST_WORD = 2400

Line = list[str]
"""The cells of one line of a tabular, as TeX."""


def render_latex(blocks: Iterable[Block]) -> str:
    """A fragment for `\\input`."""
    body = "\n\n".join(
        _table(block) if isinstance(block, Table) else _paragraph(block) for block in blocks
    )
    head = [rf"\providecommand{{{name}}}{text}" for name, text in MACROS.items() if name in body]
    return "\n".join([*_needs(body), *head, *map(_fold, body.split("\n")), ""])


def _needs(body: str) -> list[str]:
    letters_beyond = beyond_pdflatex(" ".join(set(body.split())))
    beyond = sorted({f"U+{ord(c):04X}" for letter in letters_beyond for c in letter})
    if not beyond:
        return []
    return [
        "% This file needs LuaLaTeX or XeLaTeX, and a font (fontspec's \\setmainfont) that has",
        f"% {', '.join(beyond[:8])}{' and more' * (len(beyond) > 8)}.",
        "% Without a package for these characters, pdfLaTeX stops at them.",
    ]


def _fold(line: str) -> str:
    if len(line) <= _SOURCE_WIDTH:
        return line
    return textwrap.fill(line, _SOURCE_WIDTH, break_long_words=False, break_on_hyphens=False)


def _paragraph(text: str) -> str:
    return f"\\begin{{flushleft}}\n{_breakable(text)}\n\\end{{flushleft}}"


def _breakable(text: str) -> str:
    """TeX breaks lines between words, and here within a word that might fill a line."""
    words = (map(escape, _cut(word, _LONGEST_WORD)) for word in text.split(" "))
    return " ".join(r"\allowbreak ".join(pieces) for pieces in words)


def _table(table: Table) -> str:
    """A tabular cannot break, so a large table is cut into parts that repeat its first column."""
    grid = [table.header, *table.rows]
    widths = [max(map(_width, column)) for column in zip(*grid)]
    parts = []
    for columns in _column_groups([min(width, _NARROW) for width in widths]):
        limit = _common_limit([widths[j] for j in columns])
        header, *rows = (_lines([row[j] for j in columns], limit) for row in grid)
        kinds = "".join("l" if isinstance(grid[-1][j], str) else "r" for j in columns)
        parts += [(page, kinds, lines) for page, lines in enumerate(_pages(header, rows))]
    source: list[str] = []
    for _, kinds, lines in sorted(parts, key=lambda part: part[0]):
        title = rf"\textbf{{{_breakable(table.title)}}}{' (continued)' * bool(source)}\\*[1ex]"
        source += [r"\begin{center}", title, rf"\begin{{tabular}}{{{kinds}}}", r"\hline", *lines]
        source += [r"\end{tabular}", r"\end{center}"]
    return "\n".join(source)


def _column_groups(widths: Sequence[int]) -> list[list[int]]:
    """Columns go in twos, so that a payment stays beside its agent."""
    groups = [[0]]
    for start in range(1, len(widths), 2):
        two = list(range(len(widths))[start : start + 2])
        if len(groups[-1]) > 1 and sum(widths[j] + _GAP for j in groups[-1] + two) > _LINE:
            groups.append([0])
        groups[-1] += two
    return groups


def _common_limit(widths: Sequence[int]) -> int:
    """The narrow columns keep their widths, and the others share the rest equally."""
    left = _LINE - _GAP * len(widths)
    for done, width in enumerate(sorted(widths)):
        if width > (share := left // (len(widths) - done)):
            return share
        left -= width
    return _LINE


def _lines(row: Sequence[str | Fraction], limit: int) -> list[Line]:
    cells = [
        list(map(escape, _wrap(cell, limit))) if isinstance(cell, str) else [_number(cell)]
        for cell in row
    ]
    return [list(line) for line in zip_longest(*cells, fillvalue="")]


def _pages(header: list[Line], rows: list[list[Line]]) -> Iterator[list[str]]:
    """A row is cut only if no page holds it. Where rows take several lines, rules part them."""
    if len(header) > _LINES_PER_PAGE // 2:  # too tall to repeat
        header, rows = [], [header, *rows]
    room = _LINES_PER_PAGE - len(header)
    pieces = [row[start : start + room] for row in rows for start in range(0, len(row), room)]
    pages: list[list[list[Line]]] = [[]]
    for piece in pieces:
        if sum(map(len, pages[-1])) + len(piece) > room:
            pages.append([])
        pages[-1].append(piece)
    ruled = any(len(row) > 1 for row in rows)
    for page in pages:
        sections = page if ruled else [[line for piece in page for line in piece]]
        yield [
            source
            for section in filter(None, [header, *sections])
            for source in [*(" & ".join(line) + r" \\" for line in section), r"\hline"]
        ]


def _wrap(text: str, limit: int) -> list[str]:
    """An item of a bundle stays on one line if it can, and then a word."""
    if width_of(text) <= limit:
        return [text]
    lines: list[str] = []
    for item in re.split(r" (?=\+ )", text):
        for word in [item] if width_of(item) <= limit else item.split(" "):
            if lines and width_of(f"{lines[-1]} {word}") <= limit:
                lines[-1] += f" {word}"
            else:
                lines += _cut(word, limit)
    return lines


def _cut(word: str, limit: int) -> list[str]:
    pieces, used = [""], 0
    for letter in letters(word):
        used += (width := width_of(letter))
        if used > limit:
            pieces.append("")
            used = width
        pieces[-1] += letter
    return pieces


def _width(cell: str | Fraction) -> int:
    if isinstance(cell, str):
        return width_of(cell)
    return width_of(_shown(cell).replace("-", "+").replace("e", ".10"))


def _shown(number: Fraction) -> str:
    """The fraction if it is short, and otherwise the decimal."""
    return re.sub(r"(?<=[0-9]) .*", "", show_number(number))


def _number(number: Fraction) -> str:
    text = re.sub(r"e(-?[0-9]+)", r" \\cdot 10^{\1}", _shown(number))
    return "$" + text.replace("≈", r"\approx") + "$"
