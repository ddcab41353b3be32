"""This module recognises rankings by their cells, whatever the headings say."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from .. import words
from ..cells import is_blank, is_text, whole_number
from ..column import SAMPLE_ROWS, TableColumn
from ..grid import loosely
from ..phrases import counter_in, place_in_digits

_SAMPLE_PLACES = 10  # Lists that differ are compared in this many places.
MOST_GRADES = 9  # A scale of words has at most this many steps.
_MOST_MARKS = 3  # A grid of places has at most this many words for an item without a place.
_MOSTLY = Fraction(4, 5)  # Real answers have slips, so this share of the rows is enough.

_SAMPLE_CELLS = 40  # Only this many cells of a column are tested for places in words.
_FEWEST_TICKED_LISTS = 6  # Fewer distinct lists may follow one order by chance.


def names_in(column: TableColumn) -> set[str]:
    """Return the set of all the names in the column's cells, with lists split into their names."""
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
    return (
        has_lists(column)
        and len(set(column.filled)) >= _FEWEST_TICKED_LISTS
        and not is_ranking(column)
    )


def permutes(lists: Iterable[Sequence[str]]) -> bool:
    """Return whether the lists hold one set of names, in more than one order."""
    orders = set(map(tuple, lists))
    return len(orders) > 1 and len({tuple(sorted(order)) for order in orders}) == 1


def pools(columns: Sequence[TableColumn]) -> list[list[TableColumn]]:
    """Return the columns in groups, where two columns that share a name are in one group.

    Each group keeps the table's order.
    """
    leader = list(range(len(columns)))

    def find(k: int) -> int:
        """Return the index of the column that leads the group of column `k`."""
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
    """Return whether some name occurs in at least two of the columns."""
    return len(pools(columns)) < len(columns)


def rows_of(columns: Sequence[TableColumn]) -> list[list[str]]:
    """Return each row's filled cells in these columns."""
    rows = zip(*(column.cells for column in columns))
    return [[cell for cell in row if not is_blank(cell)] for row in rows]


def whole_numbers_of(columns: Sequence[TableColumn]) -> list[list[int | None]]:
    """Return each row's filled cells as whole numbers, with None for any other filled cell."""
    return [[whole_number(cell.removesuffix(".0")) for cell in row] for row in rows_of(columns)]


def families(columns: Iterable[TableColumn]) -> list[list[TableColumn]]:
    """Return the groups of columns whose headings differ only in counting from 1 or from A."""
    by_stem = defaultdict(list)
    for column in columns:
        if counter := counter_in(column.subject or column.heading):
            by_stem[column.question, counter[0]].append((counter[1], column))
    return [
        [column for _, column in group]
        for group in by_stem.values()
        if len(group) > 1 and all(count == k for k, (count, _) in enumerate(group, 1))
    ]


def may_number_items(columns: Sequence[TableColumn]) -> bool:
    """Return whether the cells are whole numbers that recur across columns, but seldom in a row."""
    rows = whole_numbers_of(columns)
    repeating = sum(len(set(row)) < len(row) for row in rows)
    # One row in ten may repeat a number, and up to one in two if the lists are long.
    slips = min(Fraction(max(len(columns), 3), 30), Fraction(1, 2))
    if any(None in row for row in rows) or repeating > slips * len(rows):
        return False
    own = [set(column.filled) for column in columns]
    return 4 * len(set().union(*own)) <= 3 * sum(map(len, own))


def are_places_among_words(columns: Sequence[TableColumn]) -> bool:
    """Return whether the rows count 1, 2, ... once a few words such as "veto" are left out."""
    rows = [[place_in_digits(c.removesuffix(".0")) for c in row] for row in rows_of(columns)]
    marks = {loosely(cell) for row in rows for cell in row if is_text(cell)}
    numbers = [[cell for cell in row if not is_text(cell)] for row in rows]
    if len(marks) > _MOST_MARKS or sum(map(bool, numbers)) < len(rows) * _MOSTLY:
        return False
    return are_orders(numbers) or _start_with_one(numbers, len(columns))


def _start_with_one(rows: Sequence[Sequence[str]], last: int) -> bool:
    """Return whether every row with numbers has a 1 and none beyond `last`, as tied places do."""
    places = set(map(str, range(1, last + 1)))
    return all("1" in row and places.issuperset(row) for row in rows if row)


def spells_places(column: TableColumn) -> bool:
    """Return whether some cell is a place in words, such as "2nd choice"."""
    return any(place_in_digits(cell) != cell for cell in column.filled[:_SAMPLE_CELLS])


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


def _are_several_lists(columns: Sequence[TableColumn]) -> bool:
    """Return whether the columns form several counted families, within which no row repeats."""
    counted = families(columns)
    rows = (row for family in counted for row in rows_of(family))
    are_all_counted = len(counted) > 1 and sum(map(len, counted)) == len(columns)
    return are_all_counted and all(len(set(row)) == len(row) for row in rows)


def graded_columns(columns: Sequence[TableColumn]) -> list[TableColumn]:
    """Return the columns that grade their items in a few words, such as Yes, Maybe and No.

    A list of wishes seldom names an item twice, but a row of grades must repeat itself unless the
    scale is as long as the row. Only in that case do the words themselves decide.
    """
    worded = [c for c in columns if c.filled and all(map(is_text, c.filled[:SAMPLE_ROWS]))]
    for pool in pools([c for c in worded if not spells_places(c) and not has_lists(c)]):
        rows = [list(map(loosely, row)) for row in rows_of(pool)]
        scale = {grade for row in rows for grade in row}
        if len(pool) < 2 or len(scale) > MOST_GRADES:
            continue
        if 2 * len(scale & words.GRADES) > len(scale) and max(map(len, scale)) > 1:
            return pool
        repeating = sum(len(set(row)) < len(row) for row in rows)
        if all(column.choice is not None for column in pool) or _are_several_lists(pool):
            continue
        numbered = all(column.number is not None for column in pool)
        if repeating > len(rows) * (Fraction(1, 2) if numbered else Fraction(1, 4)):
            return pool
        if (
            not numbered
            and len(pool) > 2
            and len(scale) <= len(pool)
            and 4 * repeating >= len(rows)
        ):
            return pool
    return []
