"""This module finds which headed columns hold the wishes, among answers to other questions."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ....errors import BadInput
from .. import words
from ..column import TableColumn
from ..foresight import Unsettled
from ..grid import Grid
from ..options import ReadOptions
from ..phrases import mentions, without_number
from ..stated import as_pattern, show_headings
from .rankings import refuse_grades
from .roles import Context, has_role
from .structure import (
    families,
    has_lists,
    is_ranking,
    names_in,
    permutes,
    pools,
    rows_of,
)

ROWS_FOR_EVIDENCE = 6  # In fewer rows, two choices may share no name by chance.


def is_whole_ranking(columns: Sequence[TableColumn]) -> bool:
    """Return whether all rows list one set of names, in more than one order.

    A row's list is in a single cell, or runs across the columns.
    """
    if len(columns) == 1:
        return permutes(columns[0].lists)
    return len(columns[0].cells) > 2 and permutes(rows_of(columns))


def wished_columns(
    table: Grid,
    free: list[TableColumn],
    names: TableColumn | None,
    context: Context,
    options: ReadOptions,
) -> list[TableColumn]:
    """Return the columns among `free` that hold the wishes, by their headings and their cells.

    `names` is a column that may hold the agents' names.
    """
    asked = [c for c in free if c.choice is not None and c not in context.quiz_marks]
    plain = [column for column in free if column.heading and not has_role(column, context)]
    rankings = [column for column in plain if is_ranking(column)]
    if not options.items and not rankings:
        refuse_grades(asked if len(asked) > 1 else plain, table.name)
    if len(asked) > 1 or (asked and set(rankings) <= set(asked)):
        return asked
    mentioning = [c for c in plain if mentions(c.heading, words.WISHES, words.RANKS)]
    whole = [column for column in rankings if permutes(column.lists)]
    # Lists of names in free text also come in different orders, so a word breaks that tie.
    headed = [column for column in rankings if column in mentioning]
    rankings = [c for c in rankings if c in whole or c in headed] or rankings
    unnamed = [column for column in plain if column is not names]
    numbered = [column for column in unnamed if column.number is not None]
    if len(numbered) < 2 and len(lettered := families(unnamed)) == 1:
        numbered = lettered[0]
    if not whole and not headed and len(numbered) > 1 and len(pools(numbered)) < len(numbered):
        return numbered
    if not whole and not headed and len(mentioning) > 1 and len(pools(mentioning)) == 1:
        return mentioning
    candidates = mentioning or (numbered if len(numbered) > 1 else unnamed)
    lists = rankings or [column for column in candidates if has_lists(column)]
    if len(place_numbers(candidates)) == len(candidates) > 1 and not whole:
        return candidates
    if lists:
        related = [pool for pool in pools([*{*lists, *candidates}]) if set(pool) & set(lists)]
        return [column for pool in related for column in pool]
    return _without_other_questions(table, candidates)


def _without_other_questions(table: Grid, columns: list[TableColumn]) -> list[TableColumn]:
    """Return the choices among columns whose headings give no order.

    Choices draw on one pool of names. A column that shares none of them, and whose own answers
    repeat, is another question.
    """
    if len(columns) < 2 or is_whole_ranking(columns):
        return columns
    groups = pools(columns)
    shared = [group for group in groups if len(group) > 1]
    others = {group[0] for group in groups if len(group) == 1}
    if len(shared) != 1 or not is_whole_ranking(shared[0]):
        if len(columns[0].cells) < ROWS_FOR_EVIDENCE:
            return columns
        others = {c for c in others if 2 * len(set(c.filled)) <= len(c.filled)}
    if len(shared) > 1 or (others and not shared):
        raise _undecided(table, columns, "may answer different questions")
    return [column for column in columns if column not in others]


def place_numbers(columns: Sequence[TableColumn]) -> dict[TableColumn, int]:
    """Return the place that each column's heading asks for, leaving out columns without a place.

    A heading such as "Project 2" counts only if no heading is like "Choice 2".
    """
    asked = {column: column.choice for column in columns if column.choice is not None}
    return asked or {column: column.number for column in columns if column.number is not None}


def one_for_each_place(table: Grid, columns: list[TableColumn]) -> list[TableColumn]:
    """Return the columns without comments on a choice, such as "Why this first choice?".

    Of several columns that ask for one place, keep the column whose entries also occur in other
    places, or refuse if that is unclear. Columns whose headings differ only in number share their
    evidence.
    """
    numbers = place_numbers(columns)
    rivals = defaultdict(list)
    for column, number in numbers.items():
        rivals[number].append(column)
    if len(rivals) == len(numbers):
        return columns
    names = {column: names_in(column) for column in numbers}
    places_naming = Counter(
        name for group in rivals.values() for name in set().union(*map(names.__getitem__, group))
    )
    credit: dict[str, Fraction] = defaultdict(Fraction)
    for column, own in names.items():
        share = Fraction(sum(places_naming[name] > 1 for name in own), max(len(own), 1))
        credit[without_number(column.heading)] = max(credit[without_number(column.heading)], share)
    dropped = set()
    for number, group in rivals.items():
        group.sort(key=lambda column: credit[without_number(column.heading)], reverse=True)
        best, *others = (credit[without_number(column.heading)] for column in group)
        if others and (2 * others[0] >= best or 2 * others[0] >= 1):
            alike = [column for column in columns if len(rivals[numbers.get(column, -1)]) > 1]
            twice = "both ask" if len(alike) == 2 else "ask more than once"
            raise _undecided(table, alike, f"{twice} for choice {number}")
        dropped.update(group[1:])
    return [column for column in columns if column not in dropped]


def refuse_two_rankings(table: Grid, wished: list[TableColumn]) -> None:
    """Refuse the table if several of the `wished` columns each hold a separate ranking."""
    lists = [column for column in wished if column.choice is None and has_lists(column)]
    if len(lists) < 2:
        return
    whole = [column for column in lists if permutes(column.lists)]
    if len(whole) > 1 or len(pools(lists)) > 1:
        raise _undecided(table, lists, "each hold a ranking")


def _undecided(table: Grid, columns: Sequence[TableColumn], cause: str) -> BadInput:
    """Return the error that asks the user to choose among these columns with --only."""
    headings = [column.heading for column in columns]
    is_numbered = columns[0].number is not None
    pattern = without_number(headings[0], "*") if is_numbered else headings[0]
    return Unsettled(
        f"{table.name}: the columns {show_headings(headings)} {cause}; name those that hold the "
        f"wishes with --only, as in --only {as_pattern(pattern)}, where * is a wildcard",
        f"--only {as_pattern(pattern)}",
        only=(pattern,),
    )
