"""The numbers of a table, with `1,200` and `1.200` settled by the evidence of all its cells."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from ...errors import BadInput
from ...exact.rational import parse_rational
from ...text.wording import describe
from .cells import Reading, is_blank, spell
from .grid import Exact, Grid, GridRow, Stored, Unusable, trim
from .numbers import DigitCount
from .table import Style, empty_value, non_negative

_POINTED = ("$", "£", "¥", "₹")
"""Currencies that are written with a decimal point."""

_Seen = tuple[str, Reading, int, int]
"""A cell, with its line and column."""


class NotANumber(BadInput):
    """A cell holds text where a number must stand."""


class Spelling:
    """A reader of numbers, which knows how the cells of one table spell them."""

    def __init__(
        self,
        grid: Grid,
        rows: Sequence[GridRow],
        columns: Sequence[int],
        decimal: str | None,
        probabilities: int | None = None,
    ) -> None:
        """Take these cells as evidence. In the column `probabilities`, no mark means thousands."""
        self._grid, self._decimal, self._probabilities = grid, decimal, probabilities
        self._digits = DigitCount()
        self._marks: dict[str, _Seen] = {}
        self._units: dict[str, _Seen] = {}
        self._assumed: str | None = None
        self._bare = False
        self._rounded: str | None = None
        self._readings: dict[str, Reading] = {}
        self._known: dict[str, Fraction] = {}
        self.observe(rows, columns)

    def observe(self, rows: Sequence[GridRow], columns: Sequence[int]) -> None:
        """Take these cells as evidence too. It must come before any number is read."""
        for line, cells in rows:
            for column in columns:
                cell = cells[column]
                if cell.isdigit() or isinstance(cell, Stored) or cell in self._readings:
                    continue
                if reading := self._spell(cell, column):
                    self._observe(cell, reading, line, column)
                    if self._probabilities is None:
                        self._readings[cell] = reading

    def _observe(self, cell: str, reading: Reading, line: int, column: int) -> None:
        if not self._rounded and (short := _shorter_float(cell)):
            self._rounded = f"{self._grid.row_name(line)}: took {cell} as written, not as {short}"
        if reading.point is None or reading.comma is None:
            mark = "comma" if reading.point is None else "point"
            self._marks.setdefault(mark, (cell, reading, line, column))
        if reading.unit and reading.unit not in self._units:
            self._units[reading.unit] = (cell, reading, line, column)
            other = next((unit for unit in self._units if unit not in (reading.unit, "%")), None)
            if other and reading.unit != "%":
                raise BadInput(
                    f"{self._grid.place(line, column)}: {describe(cell)} is in another currency "
                    f"than {self._cite(self._units[other])}; use one currency"
                )

    def _spell(self, cell: str, column: int) -> Reading | None:
        reading = spell(cell)
        if reading and column == self._probabilities and _is_ambiguous(reading):
            return reading._replace(point=None) if "," in cell else reading._replace(comma=None)
        return reading

    def _cite(self, seen: _Seen) -> str:
        return f"{describe(seen[0])} in {self._grid.row_name(seen[2])}"

    def number(self, row: GridRow, column: int, empty: Fraction | None) -> Fraction:
        try:
            return self._digits.add(self._parse(row.cells[column], column, empty))
        except BadInput as error:
            raise BadInput(f"{self._grid.place(row.line, column)}: {error}") from None

    def parse(self, cell: str, where: str) -> Fraction:
        """Return the number in a cell that is not empty. `where` names the cell in a message."""
        try:
            return self._digits.add(self._parse(cell, -1, None))
        except BadInput as error:
            raise BadInput(f"{where}: {error}") from None

    def values(
        self, row: GridRow, columns: Sequence[int], empty: Fraction | None, snap: bool = False
    ) -> list[Fraction]:
        """Return the numbers in these columns of the row, and refuse a negative number."""
        values = []
        try:
            for column in columns:
                cell = row.cells[column]
                shared = type(cell) is str or cell.isdigit()  # Text and stored 1.234 may differ.
                number = self._known.get(cell) if shared else None
                if number is None:
                    number = non_negative(self._digits.add(self._parse(cell, column, empty)), snap)
                    if shared and len(cell) < 12 and "e" not in cell.lower():
                        self._known[cell] = number
                values.append(number)
        except BadInput as error:
            fault = NotANumber if isinstance(error, NotANumber) else BadInput
            raise fault(f"{self._grid.place(row.line, column)}: {error}") from None
        return values

    def _parse(self, cell: str, column: int, empty: Fraction | None) -> Fraction:
        if len(cell) < 20 and cell.isascii() and cell.isdigit():
            number = Fraction(int(cell))
            self._bare |= number.numerator > 1
            return number
        if isinstance(cell, Exact):
            return cell.number
        if isinstance(cell, Unusable):
            raise BadInput(cell.cause)
        observed = self._readings.get(cell) if type(cell) is str else None
        reading = observed or self._spell(cell, column)
        if reading is None:
            if is_blank(cell):
                return empty_value(empty)
            raise NotANumber(f"{describe(cell)} is not a number")
        plain = reading.point or reading.comma
        if _is_ambiguous(reading) and self._mark(cell, reading) == "comma":
            plain = reading.comma
        number = parse_rational(str(plain))
        return number / 100 if reading.unit == "%" else number

    @property
    def style(self) -> Style:
        shown = next(iter(self._marks)) if len(self._marks) == 1 else None
        return Style(self._decimal or shown, next((u for u in self._units if u != "%"), None))

    def _mark(self, cell: str, reading: Reading) -> str:
        """Return the decimal mark for a cell that reads both ways, or refuse the cell."""
        if mark := self.style.decimal:
            return mark
        delimiter, comma = self._grid.delimiter, "," in cell
        money = reading.unit not in ("", "%")
        if not self._marks:
            if not comma and not money and delimiter in (",", "|", " ", "  "):
                return "point"
            # A price has no third decimal, and the file's habits agree.
            if money and comma and (delimiter == "," or reading.unit in _POINTED):
                self._assumed = self._assumed or f"{describe(cell)} as {_show(reading.point)}"
                return "point"
            if not comma and reading.unit == "€" and delimiter == ";":
                self._assumed = self._assumed or f"{describe(cell)} as {_show(reading.comma)}"
                return "comma"
        raise BadInput(
            f"{describe(cell)} is ambiguous; use --decimal point if it means "
            f"{_show(reading.point)}, or --decimal comma if it means {_show(reading.comma)}"
        )

    def notes(self) -> list[str]:
        """Return a note on each thing that was assumed in the numbers read so far."""
        notes = []
        if self._assumed:
            notes.append(f"read {self._assumed}; --decimal changes that")
        if self._rounded:
            notes.append(
                f"{self._rounded}; these look like rounded floats, "
                'which numpy\'s savetxt avoids with fmt="%s"'
            )
        if len(self._marks) > 1:
            point, comma = self._cite(self._marks["point"]), self._cite(self._marks["comma"])
            notes.append(f"{point} has a decimal point, but {comma} a decimal comma")
        if "%" in self._units:
            others = ", but not the numbers without %" if self._bare else ""
            notes.append(f"divided percentages by 100{others}")
        return notes


def plain_amount(text: str, style: Style) -> str:
    """Return an amount of money in plain form, read as a cell of a table of this style.

    Text that is no number is returned as it is.
    """
    reading = spell(trim(text))
    if reading is None:
        return text
    if reading.unit == "%":
        raise BadInput(f"{describe(text)} is not an amount of money")
    if reading.unit and style.currency not in (None, reading.unit):
        raise BadInput(
            f"{describe(text)} is in another currency than the table's {style.currency}; "
            "use one currency"
        )
    if not _is_ambiguous(reading):
        return str(reading.point or reading.comma)
    mark = style.decimal
    if mark is None and "," in text:
        mark = "point" if reading.unit in (*_POINTED, "€") else None
    elif mark is None:  # A price has no third decimal.
        mark = {"": "point", "€": "comma"}.get(reading.unit)
    if mark is None:
        either = " or ".join(map(_show, (reading.point, reading.comma)))
        raise BadInput(f"{describe(text)} is ambiguous; write {either}")
    return str(reading.point if mark == "point" else reading.comma)


def _shorter_float(cell: str) -> str | None:
    """Return the shortest form of a float that the cell shows to excess digits, or else None."""
    if len(cell) < 18 or not re.fullmatch(r"[0-9]{1,20}\.[0-9]{1,60}(e[+-][0-9]{2})?", cell):
        return None
    number, digits = float(cell), len(cell.partition("e")[0].replace(".", "").lstrip("0"))
    printed = digits > 16 and Fraction(f"{number:.{digits - 1}e}") == Fraction(cell)
    return repr(number) if printed and Fraction(repr(number)) != Fraction(cell) else None


def _is_ambiguous(reading: Reading) -> bool:
    return bool(reading.point and reading.comma and reading.point != reading.comma)


def _show(plain: str | None) -> str:
    return str(plain).rstrip("0").rstrip(".")
