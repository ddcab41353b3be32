"""This module decides whether a table's first row and first column hold names or values.

Words are names, and so is whatever lines up with an empty corner or one such as "agent". Where a
line of numbers may be a numbering, or a word may be a mistyped value, the user is asked.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import chain, pairwise
from typing import NamedTuple

from ....errors import BadInput
from ....text.wording import describe
from ..cells import is_blank, is_numeric, is_text, is_word, whole_number
from ..foresight import Unsettled
from ..options import ReadOptions
from ..phrases import is_corner, names_people
from ..scale import is_step_of_scale, scale_of_steps

_SHORTEST_CODE = 3  # A code such as a room's number has at least this many digits.
_CELLS_SHOWN = 3


def run_start(cells: list[str]) -> int | None:
    """Return the first number if the cells are consecutive whole numbers, or else None."""
    first = whole_number(cells[0]) if cells else None
    if first is None or any(whole_number(cell) != k for k, cell in enumerate(cells, first)):
        return None
    return first


def _are_codes(cells: list[str]) -> bool:
    """Return whether the cells look like codes, such as the rooms 101, 102 and 201.

    Codes increase, have one length of three digits or more, and include two consecutive numbers.
    """
    if not all(
        whole_number(cell) and len(cell) == len(cells[0]) >= _SHORTEST_CODE for cell in cells
    ):
        return False
    steps = [int(b) - int(a) for a, b in pairwise(cells)]
    return bool(steps) and min(steps) == 1


def _follow_one_pattern(cells: list[str]) -> bool:
    """Return whether the names follow one pattern, as a, b, c or room1, room2 do."""
    if all(len(cell) == 1 for cell in cells):
        return True
    return len({re.sub(r"[0-9]+|(?<=[ _])\w$", "0", cell) for cell in cells}) == 1


class Border(NamedTuple):
    """A border is the first row or the first column of a table, without the corner."""

    noun: str
    option: str
    cells: list[str]
    place: Callable[[int], str]

    def ask(self, position: int, cause: str) -> BadInput:
        """Return an error that asks the user whether this border holds names or values."""
        return Unsettled(
            f"{self.place(position)}: {cause}; use {self.option} yes if the first {self.noun} "
            f"holds names, or {self.option} no if it holds values",
            f"{self.option} yes",
            **{self.option.removeprefix("--"): True},
        )

    def has_words(self, corner: str, other: Border) -> bool | None:
        """Return whether the border holds names in words, or None if a word may be a typo."""
        if not any(map(is_text, self.cells)):
            return False
        # The corner is evidence only if the other border does not account for it.
        cells = self.cells if any(map(is_text, other.cells)) else [corner, *self.cells]
        numbers = sum(map(is_numeric, cells))
        if not numbers and sum(map(is_text, cells)) > 1:
            return True
        return True if sum(map(is_word, cells)) > numbers else None

    def mistake(self, table: list[list[str]]) -> BadInput:
        """Return an error saying that the border's first cell of text is not a number."""
        position = next(k for k, cell in enumerate(self.cells) if is_text(cell))
        cell = self.cells[position]
        return BadInput(
            f"{self.place(position)}: {describe(cell)} is not a number; correct it"
            f"{_advice_on_steps(cell, table)}, or use {self.option} yes if the first {self.noun} "
            "holds names"
        )


def find_headings(
    cells: list[list[str]],
    place: Callable[[int, int], str],
    options: ReadOptions,
    notes: list[str],
    square: bool,
) -> tuple[bool, bool]:
    """Return whether the first row holds names, and whether the first column holds names.

    Refuse a table that leaves this unclear. `square` says that the values must form a square, and
    `place` names a cell in a message.
    """
    corner = cells[0][0]
    top = Border("row", "--header", cells[0][1:], lambda k: place(0, k + 1))
    side = Border("column", "--labels", [row[0] for row in cells[1:]], lambda k: place(k + 1, 0))
    header, labels = options.header, options.labels
    if header is None and not top.cells:
        header = is_word(corner) and len(cells) > 1
    if labels is None and not side.cells:
        labels = is_word(corner)
    if labels is None and not top.cells:
        labels = False
    if header is None and not side.cells:
        header = False
    across = top.has_words(corner, side) if header is None else header
    down = side.has_words(corner, top) if labels is None else labels
    if header is not False and labels is not False and _marks_both(corner, top, side, across, down):
        return True, True
    if across is None:
        raise top.mistake(cells)
    if down is None:
        raise side.mistake(cells)
    for border, named, given in ((top, across, header), (side, down, labels)):
        if named and given is None and any(map(is_numeric, border.cells)):
            notes.append(f"treated the first {border.noun} as names, though it has numbers in it")

    if not across and not down and header is None and labels is None and not is_numeric(corner):
        if _are_numberings(corner, top.cells, side.cells, options):
            notes.append(
                "treated the first row and column as names; else use --header no --labels no"
            )
            return True, True
        if is_text(corner) or options.empty is None:
            raise _bad_corner(cells, place(0, 0))
    if across != down and is_numeric(corner):
        # "1,x" over numbers is a typo, since a header would have a name in the corner too.
        border, given = (top, header) if across else (side, labels)
        if given is None and sum(map(is_word, border.cells)) < 2:
            raise border.mistake(cells)
    if header is None and not across:
        body = [row[1:] for row in cells] if down else cells
        names = [corner, *side.cells] if down else None
        border = top if down else top._replace(cells=body[0], place=lambda k: place(0, k))
        across = _is_numbering(border, body, names, notes, square)
    if labels is None and not down:
        below_header = cells[1:] if across else cells
        body = [list(column) for column in zip(*below_header)]
        names = cells[0] if across else None
        border = side if across else side._replace(cells=body[0], place=lambda k: place(k, 0))
        down = _is_numbering(border, body, names, notes, square)
    return across, down


def _advice_on_steps(cell: str, table: list[list[str]]) -> str:
    """Return a clause with the table's --scale if the cell is like "5 - Love it", or else ""."""
    if not is_step_of_scale(cell):
        return ""
    return f", give its value with --scale {scale_of_steps(chain(*table))}"


def _bad_corner(table: list[list[str]], where: str) -> BadInput:
    """Return the error for a blank or text in the first cell of a table of bare numbers."""
    corner = table[0][0]
    cause = f"{describe(corner)} is not a number; correct it{_advice_on_steps(corner, table)}"
    if is_blank(corner):
        cause = "the value is missing; fill it in, use --empty 0 if it means 0"
    return BadInput(
        f"{where}: {cause}, or use --header yes --labels yes if the first row and column hold names"
    )


def _marks_both(
    corner: str, top: Border, side: Border, across: bool | None, down: bool | None
) -> bool:
    """Return whether the corner shows that both the first row and the first column hold names.

    `across` and `down` say whether that row and that column hold names by other evidence.
    """
    if not corner:
        return bool(across or down) or (across is None and down is None)
    if names_people(corner):
        return True
    # "room" above numbers may be the name of an item, but beside numbers it is not an agent's.
    return is_corner(corner) and (down is not False or across is False)


def _are_numberings(corner: str, top: list[str], side: list[str], options: ReadOptions) -> bool:
    """Return whether the first row and the first column are both numberings or codes."""
    starts = run_start(top), run_start(side)
    if starts == (0, 0):  # pandas' to_csv writes its default index and columns so.
        return not corner or is_word(corner)
    if (is_blank(corner) and options.empty is not None) or (corner and not is_word(corner)):
        return False
    top_counts, side_counts = (start in (0, 1) for start in starts)
    if min(len(top), len(side)) < 2:
        return False
    return (top_counts or _are_codes(top)) and (side_counts or _are_codes(side))


def _is_numbering(
    border: Border, lines: list[list[str]], names: list[str] | None, notes: list[str], square: bool
) -> bool:
    """Return whether the first of these rows or columns of numbers holds names, and not values.

    Refuse the table if both are likely. `names` are the lines' own names, if they have any.
    """
    first, others = lines[0], lines[1:]
    start, codes = run_start(first), _are_codes(first)
    if not others or len(first) < 2 or (names and _follow_one_pattern(names)):
        return False
    first_name_differs = names is not None and len(names) > 2 and _follow_one_pattern(names[1:])
    fits_without = len(others) == len(first)
    distinct = len(set(first)) == len(first) and None not in map(whole_number, first)
    if start not in (0, 1) and not codes and not (first_name_differs and fits_without and distinct):
        return False
    if all(sorted(line) == sorted(first) for line in others):
        return False  # The lines are rankings of one set of numbers.
    floats = start == 0 and all("." in cell for line in others for cell in line)
    if floats or (fits_without and (square or (first_name_differs and start in (0, 1)))):
        notes.append(f"treated the first {border.noun} as names; if not, use {border.option} no")
        return True
    is_square = len(lines) == len(first)
    # Values often begin 1, 2, 3, so that takes more evidence than 0, 1, 2 does.
    supported = (fits_without or names is not None) and len(first) > 4
    likely = start == 0 or codes or supported or (names is not None and border.noun == "column")
    if first_name_differs or (likely and len(first) > 2 and not is_square):
        shown = ", ".join(first[:_CELLS_SHOWN])
        if len(first) > _CELLS_SHOWN:
            shown += ", ..."
        raise border.ask(0, f"{shown} may be names or values")
    if start == 0 or not is_square:
        notes.append(f"treated the first {border.noun} as values; if not, use {border.option} yes")
    return False
