"""Views as LaTeX that fits the page of a standard article, with no package."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest

from ..text.fitting import Measure
from ..text.view import Block, Caption, Table, show_number
from .tex import MACROS, beyond_pdflatex, escape, letters, width_of

_LINES_PER_PAGE = 32
_SOURCE_WIDTH = 1000  # TeX reads the characters of each line into a buffer of fixed size.
_MOST_CHARACTERS_NAMED = 8

_FLOATS_AT_ONCE = 12  # Old releases of LaTeX stop once 18 tables wait for a place.

# Widths are in hundredths of an em. Three narrow columns fit on a line, and each holds any number.
_MEASURE = Measure(line=3270, gap=120, narrow=970, width_of=width_of, letters=letters)
_LONGEST_WORD = 2400

TabularLine = list[str]
"""This list holds the cells of one line of a tabular, as TeX."""


def render_latex(blocks: Iterable[Block], name: str = "") -> str:
    """Return the paragraphs and tables as a LaTeX fragment for `\\input`.

    Each table floats, with a caption and a label. The labels start with `tab:` and the `name`, so
    that several fragments can stand in one paper.
    """
    body = "\n\n".join(_pieces(blocks, _slug(name) or "exactief"))
    head = [rf"\providecommand{{{name}}}{text}" for name, text in MACROS.items() if name in body]
    return "\n".join([*_font_notice(body), *head, *map(_fold, body.split("\n")), ""])


def _pieces(blocks: Iterable[Block], name: str) -> Iterator[str]:
    """Yield the source of each paragraph and float. A `Caption` goes into its table's caption."""
    leading, floats = "", 0
    for block in blocks:
        if isinstance(block, Caption):
            leading = f"{block.rstrip(':.')}."
        elif isinstance(block, Table):
            label = f"tab:{name}-{_slug(block.title)}"
            for source in _floats(block, leading or block.about, label):
                floats += 1
                yield source if floats % _FLOATS_AT_ONCE else f"{source}\n\\clearpage"
            leading = ""
        else:
            yield _paragraph(block)


def _slug(text: str) -> str:
    """Return the text's ASCII letters and digits in lower case, with hyphens between the words."""
    return "-".join(re.findall("[a-z0-9]+", text.lower().replace("'", "")))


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
    words = (map(escape, _MEASURE.cut(word, _LONGEST_WORD)) for word in text.split(" "))
    return " ".join(r"\allowbreak ".join(pieces) for pieces in words)


def _floats(table: Table, about: str, label: str) -> Iterator[str]:
    """Yield the table as floats, cut into as many as it needs to fit the page.

    The first float has the caption, which ends with the sentence `about`. Every float repeats the
    table's first column.
    """
    grid = [table.header, *table.rows]
    parts = []
    for columns, limit in _MEASURE.parts([max(map(_width, column)) for column in zip(*grid)]):
        header, *rows = (_lines([row[j] for j in columns], limit) for row in grid)
        alignments = "".join("l" if isinstance(grid[-1][j], str) else "r" for j in columns)
        parts += [(page, alignments, lines) for page, lines in enumerate(_pages(header, rows))]
    caption = escape(f"{table.title}. {about}".rstrip())
    heading = rf"\caption[{escape(table.title)}]{{{caption}}}\label{{{label}}}\medskip"
    for _, alignments, lines in sorted(parts, key=lambda part: part[0]):
        opening = [
            r"\begin{table}[!htbp]\centering",
            heading,
            rf"\begin{{tabular}}{{{alignments}}}",
        ]
        yield "\n".join([*opening, r"\hline", *lines, r"\end{tabular}", r"\end{table}"])
        heading = rf"Table~\ref{{{label}}}, continued.\par\medskip"


def _lines(row: Sequence[str | Fraction], limit: int) -> list[TabularLine]:
    """Return a table row as lines of TeX cells, with each text wrapped to the width `limit`."""
    cells = [
        list(map(escape, _MEASURE.wrap(cell, limit))) if isinstance(cell, str) else [_number(cell)]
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
