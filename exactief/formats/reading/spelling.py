"""This module parses a table's numbers. All the cells together settle what `1,200` means."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ...exact.rational import parse_rational
from ...text.wording import describe
from .cells import Reading, is_blank, spell
from .grid import Exact, Grid, GridRow, Stored, Unusable, trim
from .numbers import DigitCount
from .options import ReadOptions
from .table import NegativeNumber, Style, empty_value, non_negative

_POINT_CURRENCIES = ("$", "£", "¥", "₹")
"""These currencies are written with a decimal point."""

_SHORT_INTEGER = 20  # A cell of fewer digits is parsed directly.
_SHORT_CELL = 12  # A cell of fewer characters is parsed once, however often it occurs.
_FLOAT_DIGITS = 16  # A float holds about this many significant digits.


class _Seen(NamedTuple):
    """This is the first cell that showed some decimal mark or unit."""

    cell: str
    line: int


class NotANumber(BadInput):
    """A cell holds text where a number must stand."""


class Spelling:
    """This class parses the numbers of one table, knowing how the table's cells spell numbers."""

    def __init__(
        self,
        grid: Grid,
        rows: Sequence[GridRow],
        columns: Sequence[int],
        decimal: str | None,
        probabilities: int | None = None,
    ) -> None:
        """Learn the table's spelling from the cells in these rows and columns.

        `decimal` is the decimal mark that the user states. In the column `probabilities`, no mark
        can stand for thousands.
        """
        self._grid, self._decimal, self._probabilities = grid, decimal, probabilities
        self._digits = DigitCount()
        self._marks: dict[str, _Seen] = {}
        self._units: dict[str, _Seen] = {}
        self._assumed: str | None = None
        self._has_bare_numbers = False
        self._rounded: str | None = None
        self._readings: dict[str, Reading] = {}
        self._known: dict[str, Fraction] = {}
        self.observe(rows, columns)

    def observe(self, rows: Sequence[GridRow], columns: Sequence[int]) -> None:
        """Learn decimal marks and units from more cells. Call this before any number is parsed."""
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
        """Record a cell's decimal mark, unit and float rounding, and refuse a second currency."""
        if not self._rounded and (short := _shorter_float(cell)):
            self._rounded = f"{self._grid.row_name(line)}: took {cell} as written, not as {short}"
        if reading.point is None or reading.comma is None:
            mark = "comma" if reading.point is None else "point"
            self._marks.setdefault(mark, _Seen(cell, line))
        if reading.unit and reading.unit not in self._units:
            self._units[reading.unit] = _Seen(cell, line)
            other = next((unit for unit in self._units if unit not in (reading.unit, "%")), None)
            if other and reading.unit != "%":
                raise BadInput(
                    f"{self._grid.place(line, column)}: {describe(cell)} is in another currency "
                    f"than {self._cite(self._units[other])}; use one currency"
                )

    def _spell(self, cell: str, column: int) -> Reading | None:
        """Return the cell's reading, or None. In a probability, an ambiguous mark is decimal."""
        reading = spell(cell)
        if reading and column == self._probabilities and _is_ambiguous(reading):
            return reading._replace(point=None) if "," in cell else reading._replace(comma=None)
        return reading

    def _cite(self, seen: _Seen) -> str:
        """Return the cell and its row as a message cites them."""
        return f"{describe(seen.cell)} in {self._grid.row_name(seen.line)}"

    def number(self, row: GridRow, column: int, empty: Fraction | None) -> Fraction:
        """Return the cell's number. A blank cell gives `empty`, or is refused if that is None."""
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
        self, row: GridRow, columns: Sequence[int], empty: Fraction | None, options: ReadOptions
    ) -> list[Fraction]:
        """Return the numbers in these columns of the row.

        A blank cell gives `empty`, or is refused if that is None. A negative number is refused
        unless the options allow it, or it is rounding noise and `options.snap` is set.
        """
        values = []
        try:
            for column in columns:
                cell = row.cells[column]
                shared = type(cell) is str or cell.isdigit()  # Text and stored 1.234 may differ.
                number = self._known.get(cell) if shared else None
                if number is None:
                    number = self._digits.add(self._parse(cell, column, empty))
                    if number.numerator < 0:
                        _check_negative(cell, number, options)
                    if shared and len(cell) < _SHORT_CELL and "e" not in cell.lower():
                        self._known[cell] = number
                values.append(number)
        except BadInput as error:
            fault = type(error) if isinstance(error, NotANumber | NegativeNumber) else BadInput
            raise fault(f"{self._grid.place(row.line, column)}: {error}") from None
        return values

    def _parse(self, cell: str, column: int, empty: Fraction | None) -> Fraction:
        """Return the cell's exact number, with a percentage divided by 100, or `empty` if blank."""
        if len(cell) < _SHORT_INTEGER and cell.isascii() and cell.removeprefix("-").isdigit():
            number = Fraction(int(cell))
            if abs(number.numerator) > 1:
                self._has_bare_numbers = True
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
        """Return the table's decimal mark and its currency, each of which is None if unknown."""
        shown = next(iter(self._marks)) if len(self._marks) == 1 else None
        return Style(self._decimal or shown, next((u for u in self._units if u != "%"), None))

    def _mark(self, cell: str, reading: Reading) -> str:
        """Return the decimal mark of an ambiguous cell, "point" or "comma", or refuse the cell."""
        if mark := self.style.decimal:
            return mark
        delimiter, comma = self._grid.delimiter, "," in cell
        money = reading.unit not in ("", "%")
        if not self._marks:
            if not comma and not money and delimiter in (",", "|", " ", "  "):
                return "point"
            # A price has no third decimal, and the file's habits agree.
            if money and comma and (delimiter == "," or reading.unit in _POINT_CURRENCIES):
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
        """Return notes on what was assumed in the numbers parsed so far."""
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
            others = ", but not the numbers without %" if self._has_bare_numbers else ""
            notes.append(f"divided percentages by 100{others}")
        return notes


def _check_negative(cell: str, number: Fraction, options: ReadOptions) -> None:
    """Refuse the cell's negative number unless the options allow it in this spelling."""
    if not options.allows_negative_cells:
        non_negative(number, options.snap)
    elif not options.signed and "(" in cell:
        # Accountants also put brackets around every expense.
        raise BadInput(
            f"{describe(cell)} may be a cost of {describe(-number)} or of {describe(number)}; "
            "remove the brackets, or add --signed if they mark a negative cost"
        )


def plain_amount(text: str, style: Style) -> str:
    """Return an amount of money without currency or grouping, read in a table's `style`.

    Text that is no number is returned unchanged. Refuse a percentage, another currency than the
    table's, and an ambiguous amount.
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
        mark = "point" if reading.unit in (*_POINT_CURRENCIES, "€") else None
    elif mark is None:  # A price has no third decimal.
        mark = {"": "point", "€": "comma"}.get(reading.unit)
    if mark is None:
        either = " or ".join(map(_show, (reading.point, reading.comma)))
        raise BadInput(f"{describe(text)} is ambiguous; write {either}")
    return str(reading.point if mark == "point" else reading.comma)


def _shorter_float(cell: str) -> str | None:
    """Return a float's shortest form if the cell prints that float with excess digits, else None.

    For example, `0.10000000000000001` gives `0.1`.
    """
    if len(cell) < 18 or not re.fullmatch(r"-?[0-9]{1,20}\.[0-9]{1,60}(e[+-][0-9]{2})?", cell):
        return None
    number, digits = float(cell), len(cell.partition("e")[0].replace(".", "").lstrip("-0"))
    printed = digits > _FLOAT_DIGITS and Fraction(f"{number:.{digits - 1}e}") == Fraction(cell)
    return repr(number) if printed and Fraction(repr(number)) != Fraction(cell) else None


def _is_ambiguous(reading: Reading) -> bool:
    """Return whether the cell reads one way with a decimal point and another way with a comma."""
    return bool(reading.point and reading.comma and reading.point != reading.comma)


def _show(plain: str | None) -> str:
    """Return a number that has a decimal point without its trailing zeros, for a message."""
    return str(plain).rstrip("0").rstrip(".")
