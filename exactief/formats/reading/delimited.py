"""This module splits text into cells, at commas, semicolons, tabs, bars or white space."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ...errors import BadInput
from .cells import is_list, is_negative, is_numeric, is_text, is_word, with_leading_minus
from .grid import MAX_CELLS, Grid, GridRow, trim
from .options import ReadOptions
from .phrases import is_corner, names_people
from .spliddit import without_sizes
from .stated import stated_header

# The earlier delimiter is preferred, since a comma or a space may also be part of a number.
_MARK_DELIMITERS = ("\t", ";", "|", ",")
_DELIMITERS = (*_MARK_DELIMITERS, " ", "  ")
_MARKS = r"[\t;|,]"
_SAMPLE_LINES = 40
_SAMPLE_SIZE = 100_000
_SAMPLE_CELLS = 20  # Only this many cells of a line are tested for numbers.
_SAMPLE_OF_CELL = 300  # Only this many characters of a cell are searched for other delimiters.


class _Fit(NamedTuple):
    """A fit counts the lines that one delimiter splits well."""

    clean: int
    """This many lines split into a name and nothing but numbers."""
    with_numbers: int
    """This many lines have some number after their first cell."""


def split_text(
    text: str,
    name: str,
    heading: str | None,
    notes: list[str],
    options: ReadOptions,
    find_delimiter: Callable[[list[str]], str] | None = None,
) -> Grid:
    """Return the cells of the text.

    The delimiter is the one that sets `heading` apart, or the headings that the options name, and
    otherwise the one that gives the cleanest table. `find_delimiter` replaces that search.
    """
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_CELLS // 4:
        raise BadInput(f"{name} has more than the limit of {MAX_CELLS // 4:,} lines")
    lines = text.split("\n")
    declared = lines[0].strip('" ')
    delimiter = None
    if declared[:4].lower() == "sep=" and declared[4:5] in _DELIMITERS:  # Excel writes this.
        delimiter, lines[0] = declared[4], ""
    comment = _remove_comments(lines, notes)
    if find_delimiter:
        delimiter = delimiter or find_delimiter(lines)
    elif heading is None and (sized := without_sizes(lines, name)) is not None:
        lines, delimiter = sized, " "
    if options.ranks and not delimiter and (typed := _typed_lists(lines)):
        lines, delimiter = typed, "\t"
    delimiter = delimiter or _find_delimiter(lines, heading, options)
    rows, cells = [], 0
    for row in _split(lines, delimiter, name):
        cells += len(row.cells)
        if cells > MAX_CELLS:
            raise BadInput(f"{name} has more than the limit of {MAX_CELLS:,} cells")
        if any(row.cells) and not _is_rule(row):
            rows.append(row)
    above = None
    if comment and '"' not in comment[1]:
        above = GridRow(comment[0], _split_line(comment[1], delimiter))
    return Grid(name, rows, delimiter, comment=above)


def _remove_comments(lines: list[str], notes: list[str]) -> tuple[int, str] | None:
    """Blank the `# ...` lines in place, and return the last comment above the table, or None.

    The comment is returned as its line number and its text. A line such as `#1` is no comment.
    """
    comment, above, skipped = None, True, []
    for index, line in enumerate(lines):
        if line[:2] == "# " and line[2:].lstrip()[:1] not in tuple(",;|"):
            if above:
                comment = (index + 1, line[2:])
            skipped.append(index + 1)
            lines[index] = ""
        elif line.strip():
            above = False
    if skipped:
        more = f" and {len(skipped) - 1:,} more" if len(skipped) > 1 else ""
        notes.append(f"line {skipped[0]}{more}: a comment, so it holds no values")
    return comment


def _typed_lists(lines: list[str]) -> list[str] | None:
    """Return the lines ready to split at tabs if they are typed lists of wishes, or else None.

    In lines such as `Una: a, b`, a tab replaces the colon. Lines such as `a > b` stay as they are.
    """
    used = [line for line in lines if line.strip()]
    if all(re.match(r"[^\t;|,:]+:(?: |$)", line) for line in used):
        return [line.replace(":", "\t", 1) for line in lines]
    bare = any(">" in line for line in used) and not any(re.search(_MARKS, x) for x in used)
    return lines if bare else None


def _is_rule(row: GridRow) -> bool:
    """Return whether the row is Markdown's dashes under a header, or the fence of a code block."""
    if row.cells[0].startswith("```"):
        return not any(row.cells[1:])
    return all(not cell or ("---" in cell and not cell.strip("-:+")) for cell in row.cells)


def _find_delimiter(lines: list[str], heading: str | None, options: ReadOptions) -> str:
    """Return the delimiter that splits the first lines best, or a comma if no delimiter occurs.

    A delimiter that sets apart `heading`, or the headings that the options name, is preferred.
    """
    sample, size = [], 0
    for line in islice(filter(str.strip, lines), _SAMPLE_LINES):
        if size < _SAMPLE_SIZE:
            sample.append(line[: _SAMPLE_SIZE // 2])
            size += len(sample[-1])
    if len(sample) > 1 and is_word(sample[0]) and all(map(_is_one_number, sample[1:])):
        return ","  # The table is one column, whose heading may have a space in it.
    text = "\n".join(sample)
    present = [d for d in _DELIMITERS if d in text or (d == " " and "\t" in text)]
    if len(present) < 2:
        return present[0] if present else ","

    if heading is None and (
        headed := _delimiter_of_stated_headings(sample, options) or _delimiter_of_header(sample)
    ):
        return headed
    signed = options.signed and not options.ranks
    fits = {delimiter: _fit(sample, delimiter, heading, signed) for delimiter in present}
    marks = [d for d in present if d.strip(" ")]
    marks_give_numbers = any(fits[mark].with_numbers for mark in marks)
    spaces_fit = " " in fits and fits[" "].clean > 0
    if marks and not heading and not marks_give_numbers and not spaces_fit:
        # For words alone, as in lists of wishes, take the mark that comes first in the most lines.
        marks = [d for d in marks if not _cuts_a_list(sample, d)] or marks
        firsts = [re.findall(_MARKS, re.sub(r'"[^"]*"', "", line))[:1] for line in sample]
        return "\t" if "\t" in marks else max(marks, key=lambda d: firsts.count([d]))
    best = max(fit.clean for fit in fits.values())
    # A title or a typo can sway one row, so a later delimiter must do twice as well.
    chosen = next((d for d in present if 2 * fits[d].clean > best), None)
    if chosen == " " and "  " in fits and fits["  "].clean > fits[" "].clean:
        return "  "  # The columns are aligned, and the names have spaces in them.
    return chosen or max(present, key=fits.__getitem__)


def _delimiter_of_stated_headings(sample: list[str], options: ReadOptions) -> str | None:
    """Return the delimiter that sets apart the headings which the options name, or else None."""
    if not (options.agent_column or options.long or options.only or options.budget_column):
        return None
    fitting = []
    for delimiter in _MARK_DELIMITERS:
        # The sample may end inside a quotation, so each line is split by itself.
        rows = [row for line in sample for row in _split_alone(line, delimiter)]
        if options.transpose:  # The headings stand at the start of the lines.
            starts = GridRow(0, [row.cells[0] for row in rows if len(row.cells) > 1])
            is_found = stated_header([starts], options._replace(header=None)) is not None
            header = len(rows) - 1 if is_found else None
        else:
            header = stated_header(rows, options)
        if header is not None and len(rows[header].cells) > 1:
            width = len(rows[header].cells)
            fitting.append((sum(len(row.cells) == width for row in rows), width, delimiter))
    return max(fitting)[2] if fitting else None


def _split_alone(line: str, delimiter: str) -> list[GridRow]:
    """Return the line as a row, or no row if a quoted cell goes on in the next line."""
    try:
        return list(_split([line], delimiter, ""))
    except BadInput:
        return []


def _cuts_a_list(sample: list[str], delimiter: str) -> bool:
    """Return whether the delimiter is a semicolon that mostly ends lists, as in `a;b;,Una`."""
    lists = [line for line in sample if ";" in line]
    cut = sum(";," in line or ";\t" in line for line in lists)
    return delimiter == ";" and 2 * cut > len(lists)


def _delimiter_of_header(sample: list[str]) -> str | None:
    """Return a delimiter that gives every line as many cells as a header of words, or else None."""
    lines = [line for line in sample if line.strip("\t;|, ") and not line.startswith("```")]
    starts = (k for k, line in enumerate(lines[:3]) if re.search(_MARKS, line.rstrip("\t;|, ")))
    lines = lines[next(starts, len(lines)) :]
    if len(lines) < 2 or any(is_numeric(part.strip()) for part in re.split(_MARKS, lines[0])):
        return None
    if any(is_negative(part.strip()) for part in re.split(r"[\t;|]", lines[0])):
        return None  # Split at its comma, `(5,50)` would pass for two words.
    for delimiter in _MARK_DELIMITERS:
        try:
            header, *body = (row.cells for row in _split(lines, delimiter, "") if row.cells)
        except (BadInput, ValueError):
            continue
        is_headed = is_corner(header[0]) or names_people(header[-1])
        plain = len(header) > (1 if is_headed else 2) and _is_single_cell(header[0])
        is_even = body and all(len(cells) == len(header) for cells in body)
        if plain and is_even and not _cuts_a_list(lines, delimiter):
            return delimiter
    return None


def _fit(sample: list[str], delimiter: str, heading: str | None, signed: bool) -> _Fit:
    """Count the lines that the delimiter splits into a name and numbers, or into any number.

    With a `heading`, count instead as clean the lines in which the heading becomes a cell. With
    `signed`, a cell such as `5,50-` is a number.
    """
    clean = split = 0
    for line in sample:
        cells = [cell for row in _split_alone(line, delimiter) for cell in row.cells if cell]
        if heading:
            if len(cells) > 1 and heading in map(str.lower, cells):
                clean += 1
            continue
        if signed:
            cells = list(map(with_leading_minus, cells[:_SAMPLE_CELLS]))
        values = [
            "0" if delimiter.strip(" ") and is_list(cell) else cell
            for cell in cells[1:_SAMPLE_CELLS]
        ]
        if any(map(is_numeric, values)) and not (delimiter == "  " and " " in "".join(values)):
            split += 1
            if _is_single_cell(cells[0]) and not any(map(is_text, values)):
                clean += 1
    return _Fit(clean=clean, with_numbers=split)


def _is_single_cell(name: str) -> bool:
    """Return whether a row's first cell shows no sign that another delimiter should split it.

    The signs are a number after a delimiter, as in `Una;3`, and a final comma or semicolon.
    """
    parts = re.split(_MARKS, name[:_SAMPLE_OF_CELL])[1:]
    hides = any(is_numeric(part.strip()) for part in parts) and not is_numeric(name)
    return not hides and not name.endswith((",", ";"))


def _is_one_number(line: str) -> bool:
    """Return whether the line is a single number, with no delimiter in it."""
    return not any(delimiter in line for delimiter in _DELIMITERS) and is_numeric(line)


def _split(lines: list[str], delimiter: str, name: str) -> Iterator[GridRow]:
    """Yield the lines as numbered rows of cells. `name` is the file's name in messages."""
    if delimiter.strip(" ") and any('"' in line for line in lines):
        yield from _split_quoted(lines, delimiter, name)
        return
    for number, line in enumerate(lines, 1):
        if line:
            yield GridRow(number, _split_line(line, delimiter))


def _split_line(line: str, delimiter: str) -> list[str]:
    """Return the trimmed cells of one line, splitting no further than just past `MAX_CELLS`."""
    if delimiter == " " and '"' in line:
        words = islice(re.finditer(r'"([^"]*)"|[^ \t]+', line), MAX_CELLS + 1)
        cells = [word[0] if word[1] is None else word[1] for word in words]
    elif not delimiter.strip(" "):
        gap = r"[ \t]+" if delimiter == " " else r"[ \t]{2,}|\t"
        cells = re.split(gap, line.strip(), maxsplit=MAX_CELLS)
    else:
        cells = line.split(delimiter, MAX_CELLS)
    return list(map(str.strip if line.isascii() else trim, cells))


def _split_quoted(lines: list[str], delimiter: str, name: str) -> Iterator[GridRow]:
    """Yield the rows of CSV with quoted cells, and refuse a quotation mark that is not closed."""
    import csv

    if sum(line.count(delimiter) for line in lines) > MAX_CELLS:
        raise BadInput(f"{name} has more than the limit of {MAX_CELLS:,} cells")
    # One more line shows whether the last quotation was closed.
    feed = (line + "\n" for line in [*lines, ""])
    reader = csv.reader(feed, delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if (
                cells
                and reader.line_num > start
                and (reader.line_num > len(lines) or any(_hides_a_row(c, delimiter) for c in cells))
            ):
                raise BadInput(f"{name}, line {start}: a quotation mark is not closed")
            yield GridRow(start, list(map(trim, cells)))
            start = reader.line_num + 1
    except csv.Error:
        raise BadInput(
            f"{name}, line {start}: a quotation mark is not closed, or a cell is longer than "
            f"the limit of {csv.field_size_limit():,} characters"
        ) from None


def _hides_a_row(cell: str, delimiter: str) -> bool:
    """Return whether a quoted cell has several lines, and delimited numbers in its first line.

    This happens when a stray quotation mark is closed by a quotation mark in a later line.
    """
    first, broken, _ = cell.partition("\n")
    return bool(broken) and any(is_numeric(part.strip()) for part in first.split(delimiter)[1:])
