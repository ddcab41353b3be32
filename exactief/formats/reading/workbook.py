"""This module reads the cells of an .xlsx workbook, by way of openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from itertools import repeat
from typing import Any, NamedTuple

from ...errors import BadInput
from ...text.wording import describe, listed
from .archive import opened, unpack
from .cells import is_numeric
from .grid import MAX_CELLS, WORKSHEET, Grid, GridRow, Merge, Sought, Stored, trim, unusable
from .phrases import says
from .words import SIDE_SHEET_FILLERS, SIDE_SHEETS

_STRICT_MAIN = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_NAMESPACES = (
    (_STRICT_MAIN, b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"),
    (
        b"http://purl.oclc.org/ooxml/officeDocument/relationships",
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
    ),
    (b' conformance="strict"', b""),
)
_ESCAPE = r"_x(00[01][0-9A-Fa-f]|005[Ff])_"
_UNCALCULATED = (
    "the formula has no stored result, since it was never calculated; open the workbook in a "
    "spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
)

_TOP_ROWS = 5  # A header is sought in this many rows of a sheet.
_ROUNDED_LENGTH = 15  # A stored decimal of this many characters is probably a rounded fraction.


class _Archive(NamedTuple):
    """This holds the facts about a workbook that openpyxl omits when it reads row by row."""

    formulas: bool
    stale: bool
    """This is true if the writer asks for the formulas to be calculated on loading."""
    merged: dict[str, list[bytes]]


def read_workbook(
    data: bytes, name: str, sheet: str | None, sought: Sought | None, notes: list[str]
) -> Grid:
    """Return the sheet that is named, or the only one with preferences or with what is `sought`."""
    with opened(data, name, ".xlsx workbook") as zipped:
        parts = {part.filename: unpack(zipped, part) for part in zipped.infolist()}
        archive = _inspect(parts, name, notes)
        if any(_STRICT_MAIN in content for content in parts.values()):
            data = _in_usual_namespaces(parts)
        del parts
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions.
            grids = _read_sheets(data, name, None if sought else sheet, archive)
    titles = _candidates(grids, sought)
    titles = [sheet] if sheet in titles else titles
    if not titles:
        raise BadInput(f"{name} is empty")
    if len(titles) > 1:
        raise BadInput(f"{name} has the sheets {listed(titles, 10)}; choose one with --sheet")
    if len(grids) > 1:
        notes.append(f"read the sheet {describe(titles[0])}; --sheet chooses another")
    grid = grids[titles[0]]
    _note_rounding(grid, notes)
    return grid


def _inspect(parts: dict[str, bytes], name: str, notes: list[str]) -> _Archive:
    """Return the workbook's merged ranges, and whether it has formulas and asks to recalculate.

    Note hidden rows or columns. Refuse a workbook that defines XML entities or is too large.
    """
    formulas = stale = hidden = False
    merged, tags = {}, 0
    for path, content in parts.items():
        if b"<!ENTITY" in content.replace(b"\0", b""):
            raise BadInput(f"{name} defines XML entities, which no workbook needs")
        tags += content.count(b"<")
        formulas = formulas or bool(re.search(rb"<(?:\w{1,9}:)?f[ >/]", content))
        stale = stale or bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', content))
        merged[path] = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', content)
        hidden = hidden or bool(re.search(rb'<(?:row|col) [^<>]*hidden="(?:1|true)"', content))
    if tags > MAX_CELLS:
        raise BadInput(f"{name} has too many cells for a workbook; save the table as CSV")
    if hidden:
        notes.append("the workbook has hidden rows or columns, which are read like any other")
    return _Archive(formulas, stale, merged)


def _in_usual_namespaces(parts: dict[str, bytes]) -> bytes:
    """Return a Strict Open XML workbook as a usual one, since openpyxl knows only that.

    Their cells differ in nothing but the names of the namespaces.
    """
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for path, content in parts.items():
            for strict, usual in _NAMESPACES:
                content = content.replace(strict, usual)
            archive.writestr(path, content)
    return file.getvalue()


def _read_sheets(data: bytes, name: str, sheet: str | None, archive: _Archive) -> dict[str, Grid]:
    """Return by title the grid of the named `sheet`, or of each visible sheet if none is named.

    Empty sheets are left out.
    """
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise BadInput(
            f"{name}: reading a workbook needs openpyxl; run `pip install openpyxl`, "
            'or `pip install ".[xlsx]"` in a clone of exactief'
        ) from None

    def load(data_only: bool) -> Any:
        """Return the workbook with its formulas' stored results, or else with the formulas."""
        return load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )

    book = load(data_only=True)
    written = load(data_only=False) if archive.formulas else None
    pages = [page for page in book.worksheets if page.sheet_state == "visible"]
    if sheet is not None:
        pages = [page for page in book.worksheets if page.title.lower() == sheet.lower()]
        if not pages:
            known = listed(book.sheetnames, 10)
            raise BadInput(f"{name} has no sheet {describe(sheet)}, only {known}")
    grids, count = {}, 0
    for page in pages:
        rows, results = [], []
        twins = _rows(written[page.title]) if written else repeat(None)
        for line, (cells, twin) in enumerate(zip(_rows(page), twins), 1):
            count += len(cells) or 1
            if count > MAX_CELLS:
                raise BadInput(f"{name} has more than the limit of {MAX_CELLS:,} cells")
            texts = list(map(_as_text, cells, twin or cells))
            if any(texts):
                rows.append(GridRow(line, texts))
            results += [(texts, j) for j, cell in enumerate(twin or ()) if cell.data_type == "f"]
        # XlsxWriter stores 0 for every formula. Other writers set the flag on true results.
        if archive.stale and all(texts[j] in ("0", "=...") for texts, j in results):
            for texts, j in results:
                texts[j] = unusable("=...", _UNCALCULATED)
        if rows:
            merged = tuple(map(_merge, archive.merged.get(page._worksheet_path, ())))
            grids[page.title] = Grid(
                f"{name}, sheet {describe(page.title)}", rows, None, WORKSHEET, merged=merged
            )
    return grids


def _merge(reference: bytes) -> Merge:
    """Return the rows and the columns that a merged range such as `A1:B2` covers."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference.decode())
    return Merge(reference.decode(), range(top, bottom + 1), range(left - 1, right))


def _rows(page: Any) -> Any:
    """Return an iterator over all the rows of an openpyxl worksheet, whatever size it states."""
    page.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    return page.iter_rows()


def _as_text(cell: Any, written: Any) -> str:
    """Return the value of an openpyxl cell as the text of a grid's cell.

    `written` is that cell with its formula. A date, a truth value and an uncalculated formula are
    marked as unusable for numbers.
    """
    value = cell.value
    if value is None and written.data_type == "f" and cell.data_type not in ("s", "str"):
        return unusable("=...", _UNCALCULATED)
    if value is None or isinstance(value, str):
        # A control character is stored as _x000D_, and the underscore of such a text as _x005F_.
        return trim(re.sub(_ESCAPE, lambda code: chr(int(code[1], 16)), value or ""))
    if isinstance(value, bool):
        return unusable(str(value).upper(), f"{str(value).upper()} is not a number")
    if isinstance(value, (int, float)):
        return Stored(repr(value).removesuffix(".0"))
    shown = str(value).removesuffix(" 00:00:00")
    return unusable(
        shown,
        f"{shown} is a date or a time; a spreadsheet makes one of 1/2 unless it is typed as '1/2",
    )


def _candidates(grids: dict[str, Grid], sought: Sought | None) -> list[str]:
    """Return the titles of the sheets that may hold the table.

    A sheet of numbers goes before one of words, and that before a page of text. Among equals, a
    title such as "Read me" breaks the tie.
    """
    if sought:
        headed = [t for t, grid in grids.items() if _has_heading(grid.rows, sought.heading)]
        if not headed and sought.is_header:
            tops = {
                title: [row.cells for row in grid.rows[:_TOP_ROWS]] for title, grid in grids.items()
            }
            headed = [title for title, top in tops.items() if any(map(sought.is_header, top))]
        return headed or list(grids)
    tables = [title for title, grid in grids.items() if not _is_other_table(grid)]
    numeric = [t for t in tables if any(_count(row, is_numeric) > 1 for row in grids[t].rows)]
    worded = [t for t in tables if sum(_count(row, bool) > 1 for row in grids[t].rows) > 1]
    for found in (numeric, worded):
        if main := [title for title in found if not says(title, SIDE_SHEETS, SIDE_SHEET_FILLERS)]:
            return main
    return numeric or worded or tables or list(grids)


def _count(row: GridRow, fits: Callable[[str], bool]) -> int:
    """Return how many cells of the row pass the test `fits`."""
    return sum(map(fits, row.cells))


def _has_heading(rows: list[GridRow], heading: str) -> bool:
    """Return whether some cell of the rows, in lower case, equals the heading."""
    return any(heading in map(str.lower, row.cells) for row in rows)


def _is_other_table(grid: Grid) -> bool:
    """Return whether the sheet holds a lottery or a list of items."""
    for row in grid.rows[:_TOP_ROWS]:
        cells = [cell.lower() for cell in row.cells]
        has_seats = cells[:2] == ["item", "seats"] and not any(cells[3:])
        has_minima = [cell for cell in cells if cell not in ("", "seats")] == ["item", "min"]
        if "probability" in cells[:2] or has_seats or has_minima:
            return True
    return False


def _note_rounding(grid: Grid, notes: list[str]) -> None:
    """Add a note on the first stored decimal that is long enough to be a rounded fraction."""
    for line, cells in grid.rows:
        for column, cell in enumerate(cells):
            if (
                isinstance(cell, Stored)
                and "." in cell
                and len(cell.lstrip("-0.")) >= _ROUNDED_LENGTH
            ):
                notes.append(
                    f"{grid.row_name(line)}, {grid.column_name(column)}: took {cell} as it is "
                    "stored; for an exact fraction, type it as text, as in '1/3"
                )
                return
