"""One column of a table, with what its cells show by themselves."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, cached_property
from itertools import zip_longest

from . import words
from .cells import is_blank, is_numeric, is_word, whole_number
from .grid import GridRow, loosely
from .lists import find_separator, split_list
from .phrases import choice_number, heading_number, is_no_choice, mentions, names_people, says
from .words import Words

SAMPLE_ROWS = 200
"""The structure of lists is judged by this many rows."""


class TableColumn:
    """A heading and its cells. With items in rows, a row is judged as a column too."""

    def __init__(self, position: int, heading: str, cells: Sequence[str]) -> None:
        self.position, self.heading, self.cells = position, heading, cells
        self.question, self.subject = split_heading(heading)

    @cached_property
    def _joined(self) -> str:
        return "".join(self.cells)

    @cached_property
    def filled(self) -> list[str]:
        """Return the cells that are not blank, with 7 for the 7.0 that a gap makes pandas write."""
        if self._joined.isdigit():
            return [cell for cell in self.cells if cell]
        return [cell.removesuffix(".0") for cell in self.cells if not is_blank(cell)]

    @cached_property
    def numeric(self) -> bool:
        if self._joined.isdigit():
            return True
        plainly = (
            cell.removeprefix("-").replace(".", "", 1).isdigit() or is_numeric(cell)
            for cell in self.filled
        )
        return bool(self.filled) and all(plainly)

    @cached_property
    def plain(self) -> bool:
        """Return whether the cells are digits under a heading that tells nothing."""
        return self._joined.replace(".", "").isdigit() and not mentions(self.heading, words.TELLING)

    @cached_property
    def prose(self) -> bool:
        """Return whether the cells hold no more numbers than words."""
        if self.numeric:
            return False
        return sum(map(is_numeric, self.filled)) <= sum(map(is_word, self.filled))

    @property
    def distinct(self) -> bool:
        return len(set(self.filled)) == len(self.filled)

    @property
    def counts(self) -> bool:
        """Return whether the cells count the rows, from 0 or from 1."""
        return len(self.filled) > 2 and any(
            all(whole_number(cell) == k for k, cell in enumerate(self.filled, start))
            for start in (0, 1)
        )

    @cached_property
    def choice(self) -> int | None:
        """Return the place that a heading such as "Second choice" asks for, or else None."""
        return choice_number(self.subject or self.heading)

    @cached_property
    def number(self) -> int | None:
        """Return the number or the ordinal in a heading such as "Project 2", or else None."""
        return heading_number(self.subject or self.heading)

    @cached_property
    def _sample(self) -> list[str]:
        return [cell for cell in self.filled[:SAMPLE_ROWS] if not is_no_choice(cell)]

    @cached_property
    def separator(self) -> str | None:
        """Return the pattern that would split the cells into lists, or None if none has a mark."""
        return None if self.numeric else find_separator(self._sample)

    @cached_property
    def lists(self) -> list[list[str]]:
        """Return the names in each of the first filled cells, as keys from `loosely`."""
        keys = cache(loosely)
        return [list(map(keys, split_list(cell, self.separator))) for cell in self._sample]

    def says(self, telling: Words) -> bool:
        return says(self.heading, telling, words.FILLERS)

    def all_like(self, pattern: str) -> bool:
        return bool(self.filled) and all(
            len(cell) < 300 and re.fullmatch(pattern, cell) for cell in self.filled
        )

    def holds(self, pattern: str) -> bool:
        """Return whether all cells fit the pattern, under a heading that is not one of names."""
        headed = not names_people(self.heading) and not re.fullmatch(pattern, self.heading[:300])
        return headed and self.all_like(pattern)


def split_heading(heading: str) -> tuple[str | None, str]:
    """Return the question and the subject of "Question [Subject]", or else None and "".

    Google Forms heads the columns of a grid so. The subject is in the last pair of brackets, since
    the question may have brackets of its own.
    """
    if not heading.endswith("]") or "[" not in heading:
        return None, ""
    start, depth = heading.index("["), 0
    for bracket in reversed(list(re.finditer(r"[\[\]]", heading))):
        depth += 1 if bracket[0] == "]" else -1
        if depth == 0:
            start = bracket.start()
            break
    subject = heading[start + 1 : -1].strip()
    return (heading[:start].strip(), subject) if subject else (None, "")


def columns_of(header: Sequence[str], body: Sequence[GridRow]) -> list[TableColumn]:
    """Return a column for every position that the header or some row reaches."""
    lines = zip_longest(header, *(row.cells for row in body), fillvalue="")
    return [TableColumn(position, line[0], line[1:]) for position, line in enumerate(lines)]
