"""Rankings as their cells show them, whatever the headings say."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from .. import words
from ..cells import is_blank, is_text, whole_number
from ..column import SAMPLE_ROWS, TableColumn
from ..grid import loosely
from ..phrases import place_in_digits

_SAMPLE_PLACES = 10  # Lists that differ are compared in this many places.
_MOST_GRADES = 9  # A scale of words has at most this many steps.
_MOSTLY = Fraction(4, 5)  # Real answers have slips, so this share of the rows is enough.


def names_in(column: TableColumn) -> set[str]:
    return {name for names in column.lists for name in names}


def has_lists(column: TableColumn) -> bool:
    """Return whether most cells of the column hold several names, and names recur among them."""
    if column.separator is None:
        return False
    lists = column.lists
    if 2 * sum(len(names) > 1 for names in lists) <= len(lists):
        return False
    ended = all(cell.endswith(";") for cell in column.filled)
    return ended or len(set().union(*lists)) < sum(map(len, lists))


def is_ranking(column: TableColumn) -> bool:
    """Return whether the cells are lists, two of which put two names in opposite orders.

    Ticked boxes always come in the form's own order, so they are never taken for a ranking.
    """
    if not has_lists(column):
        return False
    lists = column.lists
    before = {two for names in lists for two in combinations(names[:_SAMPLE_PLACES], 2)}
    return any(a != b and (b, a) in before for a, b in before) or permutes(lists)


def are_ticked(column: TableColumn) -> bool:
    """Return whether many different lists all follow one order, as a form's ticked boxes do."""
    return has_lists(column) and len(set(column.filled)) > 5 and not is_ranking(column)


def permutes(lists: Iterable[Sequence[str]]) -> bool:
    """Return whether the lists hold one set of names, in more than one order."""
    orders = set(map(tuple, lists))
    return len(orders) > 1 and len({tuple(sorted(order)) for order in orders}) == 1


def pools(columns: Sequence[TableColumn]) -> list[list[TableColumn]]:
    """Return the columns in groups that draw on one pool of names, each in the table's order."""
    leader = list(range(len(columns)))

    def find(k: int) -> int:
        while leader[k] != k:
            leader[k] = leader[leader[k]]
            k = leader[k]
        return k

    first_seen: dict[str, int] = {}
    for k, column in enumerate(columns):
        for name in names_in(column):
            leader[find(k)] = find(first_seen.setdefault(name, k))
    groups = defaultdict(list)
    for k, column in enumerate(columns):
        groups[find(k)].append(column)
    return list(groups.values())


def share_names(columns: Sequence[TableColumn]) -> bool:
    return len(pools(columns)) < len(columns)


def rows_of(columns: Sequence[TableColumn]) -> list[list[str]]:
    """Return each row's filled cells in these columns."""
    rows = zip(*(column.cells for column in columns))
    return [[cell for cell in row if not is_blank(cell)] for row in rows]


def spells_places(column: TableColumn) -> bool:
    """Return whether some cell is a place in words, such as "2nd choice"."""
    return any(place_in_digits(cell) != cell for cell in column.filled[:40])


def are_orders(rows: Sequence[Iterable[str]]) -> bool:
    """Return whether nearly every row has the numbers from 1 to some k, each once.

    Empty cells and zeros may stand for unlisted items. Some row must have two places at least.
    """
    slips_left = len(rows) * (1 - _MOSTLY)
    longest = 0
    for row in rows:
        cells = (place_in_digits(cell.removesuffix(".0")) for cell in row if not is_blank(cell))
        numbers = [whole_number(cell) for cell in cells if cell != "0"]
        if set(numbers) == set(range(1, len(numbers) + 1)):
            longest = max(longest, len(numbers))
        else:
            slips_left -= 1
        if slips_left < 0:
            return False
    return longest > 1


def graded_columns(columns: Sequence[TableColumn]) -> list[TableColumn]:
    """Return the columns that grade their items in a few words, such as Yes, Maybe and No.

    A list of wishes seldom names an item twice, but a row of grades must repeat itself unless the
    scale is as long as the row. Only in that case do the words themselves decide.
    """
    worded = [c for c in columns if c.filled and all(map(is_text, c.filled[:SAMPLE_ROWS]))]
    for pool in pools([c for c in worded if not spells_places(c) and not has_lists(c)]):
        rows = [list(map(loosely, row)) for row in rows_of(pool)]
        scale = {grade for row in rows for grade in row}
        if len(pool) < 2 or len(scale) > _MOST_GRADES:
            continue
        if 2 * len(scale & words.GRADES) > len(scale) and max(map(len, scale)) > 1:
            return pool
        repeating = sum(len(set(row)) < len(row) for row in rows)
        if all(column.choice is not None for column in pool):
            continue
        numbered = all(column.number is not None for column in pool)
        if repeating > len(rows) * (Fraction(1, 2) if numbered else Fraction(1, 4)):
            return pool
    return []
