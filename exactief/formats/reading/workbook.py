"""The cells of an .xlsx workbook, by way of openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from itertools import repeat
from typing import Any, NamedTuple

from ...errors import BadInput
from ..wording import describe, listed
from .cells import is_numeric
from .grid import MAX_CELLS, Grid, Merge, Row, Stored, Unusable, trim

MAX_UNPACKED = 50_000_000
MAX_PARTS = 1_000

_ESCAPE = r"_x(00[01][0-9A-Fa-f]|005[Ff])_"
_UNCALCULATED = (
    "the formula has no stored result, since it was never calculated; open the workbook in a "
    "spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it"
)


class _Archive(NamedTuple):
    """What openpyxl does not tell when it reads row by row."""

    formulas: bool
    stale: bool
    """Whether the writer asks for the formulas to be calculated on loading."""
    merged: dict[str, list[bytes]]


def read_workbook(
    data: bytes, name: str, sheet: str | None, heading: str | None, notes: list[str]
) -> Grid:
    """The sheet that is named, or the only one with a table (with `heading`, if that is given)."""
    try:
        archive = _inspect(data, name, notes)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions.
            grids = _read_sheets(data, name, None if heading else sheet, archive)
    except BadInput:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile or openpyxl.
        raise BadInput(
            f"{name} is not a readable .xlsx workbook ({describe(str(error))}); "
            "save it again, or as CSV"
        ) from None
    titles = [title for title, grid in grids.items() if _holds_table(grid, heading)]
    titles = [sheet] if sheet in titles else titles or list(grids)
    if not titles:
        raise BadInput(f"{name} is empty")
    if len(titles) > 1:
        raise BadInput(f"{name} has the sheets {listed(titles, 10)}; choose one with --sheet")
    if len(grids) > 1:
        notes.append(f"read the sheet {describe(titles[0])}; --sheet chooses another")
    grid = grids[titles[0]]
    _note_rounding(grid, notes)
    return grid


def _inspect(data: bytes, name: str, notes: list[str]) -> _Archive:
    """Refuse an archive that would unpack to too much."""
    formulas = stale = hidden = False
    merged = {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise BadInput(
                f"{name} unpacks to more than the limit of {MAX_UNPACKED:,} bytes "
                f"or {MAX_PARTS:,} parts"
            )
        if "[Content_Types].xml" not in archive.namelist():
            raise BadInput(f"{name} is not an .xlsx workbook; save the table as .xlsx or CSV")
        tags = 0
        for part in parts:
            # Only these two methods let zipfile stop at the stated size, which may be false.
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile("unusual compression")
            with archive.open(part) as file:
                content = file.read(part.file_size + 1)
            if b"<!ENTITY" in content.replace(b"\0", b""):
                raise BadInput(f"{name} defines XML entities, which no workbook needs")
            tags += content.count(b"<")
            formulas = formulas or bool(re.search(rb"<(?:\w{1,9}:)?f[ >/]", content))
            stale = stale or bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', content))
            merged[part.filename] = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', content)
            hidden = hidden or bool(re.search(rb'<(?:row|col) [^<>]*hidden="(?:1|true)"', content))
        if tags > MAX_CELLS:
            raise BadInput(f"{name} has too many cells for a workbook; save the table as CSV")
    if hidden:
        notes.append("the workbook has hidden rows or columns, which are read like any other")
    return _Archive(formulas, stale, merged)


def _read_sheets(data: bytes, name: str, sheet: str | None, archive: _Archive) -> dict[str, Grid]:
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise BadInput(
            f"{name}: reading a workbook needs openpyxl; run `pip install openpyxl`, "
            'or `pip install ".[xlsx]"` in a clone of exactief'
        ) from None

    def load(data_only: bool) -> Any:
        return load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )

    book, written = load(True), load(False) if archive.formulas else None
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
                rows.append(Row(line, texts))
            results += [(texts, j) for j, cell in enumerate(twin or ()) if cell.data_type == "f"]
        # XlsxWriter stores 0 for every formula. Other writers set the flag on true results.
        if archive.stale and all(texts[j] in ("0", "=...") for texts, j in results):
            for texts, j in results:
                texts[j] = _unusable("=...", _UNCALCULATED)
        if rows:
            merged = tuple(map(_merge, archive.merged.get(page._worksheet_path, ())))
            grids[page.title] = Grid(
                f"{name}, sheet {describe(page.title)}", rows, None, None, merged
            )
    return grids


def _merge(reference: bytes) -> Merge:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference.decode())
    return Merge(reference.decode(), range(top, bottom + 1), range(left - 1, right))


def _rows(page: Any) -> Any:
    page.reset_dimensions()  # Some programs state a wrong size, which would cut the table short.
    return page.iter_rows()


def _as_text(cell: Any, written: Any) -> str:
    value = cell.value
    if value is None and written.data_type == "f" and cell.data_type not in ("s", "str"):
        return _unusable("=...", _UNCALCULATED)
    if value is None or isinstance(value, str):
        # A control character is stored as _x000D_, and the underscore of such a text as _x005F_.
        return trim(re.sub(_ESCAPE, lambda code: chr(int(code[1], 16)), value or ""))
    if isinstance(value, bool):
        return _unusable(str(value).upper(), f"{str(value).upper()} is not a number")
    if isinstance(value, (int, float)):
        return Stored(repr(value).removesuffix(".0"))
    shown = str(value).removesuffix(" 00:00:00")
    return _unusable(
        shown,
        f"{shown} is a date or a time; a spreadsheet makes one of 1/2 unless it is typed as '1/2",
    )


def _unusable(shown: str, cause: str) -> Unusable:
    cell = Unusable(shown)
    cell.cause = cause
    return cell


def _holds_table(grid: Grid, heading: str | None) -> bool:
    if heading:
        return any(heading in map(str.lower, row.cells) for row in grid.rows)
    if any("probability" in map(str.lower, row.cells[:2]) for row in grid.rows[:5]):
        return False
    return any(sum(map(is_numeric, row.cells)) > 1 for row in grid.rows)


def _note_rounding(grid: Grid, notes: list[str]) -> None:
    for line, cells in grid.rows:
        for column, cell in enumerate(cells):
            if isinstance(cell, Stored) and "." in cell and len(cell.lstrip("0.")) >= 15:
                notes.append(
                    f"{grid.row_name(line)}, {grid.column_name(column)}: took {cell} as it is "
                    "stored; for an exact fraction, type it as text, as in '1/3"
                )
                return
