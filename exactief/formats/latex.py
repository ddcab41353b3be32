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
_SOURCE_WIDTH = 1000  # TeX reads the characters of each line into a buffer of fixed size.
_MOST_CHARACTERS_NAMED = 8

# Widths are in hundredths of an em.
_TEXT_WIDTH = 3270
_COLUMN_GAP = 120
_NARROW_COLUMN = 970  # Three narrow columns fit on a line, and every number fits in such a column.
_LONGEST_WORD = 2400

TabularLine = list[str]
"""This list holds the cells of one line of a tabular, as TeX."""


def render_latex(blocks: Iterable[Block]) -> str:
    """Return the paragraphs and tables as a LaTeX fragment for `\\input`."""
    body = "\n\n".join(
        _table(block) if isinstance(block, Table) else _paragraph(block) for block in blocks
    )
    head = [rf"\providecommand{{{name}}}{text}" for name, text in MACROS.items() if name in body]
    return "\n".join([*_font_notice(body), *head, *map(_fold, body.split("\n")), ""])


def _font_notice(body: str) -> list[str]:
    """Return TeX comment lines that name the characters pdfLaTeX cannot set, if there are any."""
    letters_beyond = beyond_pdflatex(" ".join(set(body.split())))
    beyond = sorted({f"U+{ord(c):04X}" for letter in letters_beyond for c in letter})
    if not beyond:
        return []
    named = ", ".join(beyond[:_MOST_CHARACTERS_NAMED])
    if len(beyond) > _MOST_CHARACTERS_NAMED:
        named += " and more"
    return [
        "% This file needs LuaLaTeX or XeLaTeX, and a font (fontspec's \\setmainfont) that has",
        f"% {named}.",
        "% Without a package for these characters, pdfLaTeX stops at them.",
    ]


def _fold(line: str) -> str:
    """Return the line of source, broken at spaces if it is too long for TeX to read."""
    if len(line) <= _SOURCE_WIDTH:
        return line
    return textwrap.fill(line, _SOURCE_WIDTH, break_long_words=False, break_on_hyphens=False)


def _paragraph(text: str) -> str:
    """Return the text as an escaped LaTeX paragraph, set flush left."""
    return f"\\begin{{flushleft}}\n{_breakable(text)}\n\\end{{flushleft}}"


def _breakable(text: str) -> str:
    """Return the text escaped for TeX, with line breaks allowed inside very long words."""
    words = (map(escape, _cut(word, _LONGEST_WORD)) for word in text.split(" "))
    return " ".join(r"\allowbreak ".join(pieces) for pieces in words)


def _table(table: Table) -> str:
    """Return the table as LaTeX, cut into as many tabulars as it needs to fit the page.

    Every tabular repeats the table's first column.
    """
    grid = [table.header, *table.rows]
    widths = [max(map(_width, column)) for column in zip(*grid)]
    parts = []
    for columns in _column_groups([min(width, _NARROW_COLUMN) for width in widths]):
        limit = _common_limit([widths[j] for j in columns])
        header, *rows = (_lines([row[j] for j in columns], limit) for row in grid)
        alignments = "".join("l" if isinstance(grid[-1][j], str) else "r" for j in columns)
        parts += [(page, alignments, lines) for page, lines in enumerate(_pages(header, rows))]
    source: list[str] = []
    for _, alignments, lines in sorted(parts, key=lambda part: part[0]):
        continued = " (continued)" if source else ""
        title = rf"\textbf{{{_breakable(table.title)}}}{continued}\\*[1ex]"
        source += [
            r"\begin{center}",
            title,
            rf"\begin{{tabular}}{{{alignments}}}",
            r"\hline",
            *lines,
        ]
        source += [r"\end{tabular}", r"\end{center}"]
    return "\n".join(source)


def _column_groups(widths: Sequence[int]) -> list[list[int]]:
    """Return groups of column indices that each fit across the page and start with column 0.

    Columns are added in twos, so that a payment stays beside its agent.
    """
    groups = [[0]]
    for start in range(1, len(widths), 2):
        next_two = list(range(start, min(start + 2, len(widths))))
        needed = sum(widths[j] + _COLUMN_GAP for j in groups[-1] + next_two)
        if len(groups[-1]) > 1 and needed > _TEXT_WIDTH:
            groups.append([0])
        groups[-1] += next_two
    return groups


def _common_limit(widths: Sequence[int]) -> int:
    """Return the greatest width to which columns can be capped so that they all fit on a line.

    Narrow columns keep their widths, and the wider columns share the rest equally.
    """
    left = _TEXT_WIDTH - _COLUMN_GAP * len(widths)
    for done, width in enumerate(sorted(widths)):
        if width > (share := left // (len(widths) - done)):
            return share
        left -= width
    return _TEXT_WIDTH


def _lines(row: Sequence[str | Fraction], limit: int) -> list[TabularLine]:
    """Return a table row as lines of TeX cells, with each text wrapped to the width `limit`."""
    cells = [
        list(map(escape, _wrap(cell, limit))) if isinstance(cell, str) else [_number(cell)]
        for cell in row
    ]
    return [list(line) for line in zip_longest(*cells, fillvalue="")]


def _pages(header: list[TabularLine], rows: list[list[TabularLine]]) -> Iterator[list[str]]:
    """Yield the source lines of a tabular for each page of rows, with the header repeated.

    A row is cut only if no page holds it. If any row takes several lines, rules separate the rows.
    """
    if len(header) > _LINES_PER_PAGE // 2:  # The header is too tall to repeat.
        header, rows = [], [header, *rows]
    room = _LINES_PER_PAGE - len(header)
    pieces = [row[start : start + room] for row in rows for start in range(0, len(row), room)]
    pages: list[list[list[TabularLine]]] = [[]]
    for piece in pieces:
        if sum(map(len, pages[-1])) + len(piece) > room:
            pages.append([])
        pages[-1].append(piece)
    ruled = any(len(row) > 1 for row in rows)
    for page in pages:
        sections = page if ruled else [[line for piece in page for line in piece]]
        source = []
        for section in [header, *sections]:
            if section:
                source += [" & ".join(line) + r" \\" for line in section]
                source.append(r"\hline")
        yield source


def _wrap(text: str, limit: int) -> list[str]:
    """Return the text broken into lines of width at most `limit`.

    Lines break between the items of a bundle if possible, else between words, else within a word.
    """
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
    """Return the word cut between letters into pieces of width at most `limit`."""
    pieces, used = [""], 0
    for letter in letters(word):
        width = width_of(letter)
        used += width
        if used > limit:
            pieces.append("")
            used = width
        pieces[-1] += letter
    return pieces


def _width(cell: str | Fraction) -> int:
    """Return roughly how wide the cell is when typeset, in hundredths of an em."""
    if isinstance(cell, str):
        return width_of(cell)
    return width_of(_fraction_or_decimal(cell).replace("-", "+").replace("e", ".10"))


def _fraction_or_decimal(number: Fraction) -> str:
    """Return the number as a fraction if that is short, and otherwise as a decimal."""
    return re.sub(r"(?<=[0-9]) .*", "", show_number(number))


def _number(number: Fraction) -> str:
    """Return the number as inline TeX mathematics."""
    text = re.sub(r"e(-?[0-9]+)", r" \\cdot 10^{\1}", _fraction_or_decimal(number))
    return "$" + text.replace("≈", r"\approx") + "$"
