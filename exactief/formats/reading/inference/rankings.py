"""This module recognises rankings and grades in a table whose kind the user has not stated."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ....errors import BadInput
from ....text.wording import describe, listed
from .. import words
from ..cells import is_list, is_text, is_word
from ..column import TableColumn
from ..foresight import Unsettled, needs_ranks
from ..grid import loosely
from ..layout import Shape
from ..phrases import (
    counter_in,
    mentions,
    place_in_digits,
    says,
)
from ..stated import show_headings
from .roles import Context, has_role
from .structure import (
    are_orders,
    families,
    graded_columns,
    has_lists,
    is_ranking,
    may_number_items,
    permutes,
    pools,
    rows_of,
    share_names,
    whole_numbers_of,
)

_MOST_CHOICES = 50  # In a wider table, numbered columns are items.
_LINK = r"(?:is |for |being )"
_ONE_IS_BEST = rf"\b1\W{{0,3}}{_LINK}?(?:the |your )?(?:{words.BEST})"
# "3 = best" says which end is best, but "your 3 best" only counts the choices.
_MORE_IS_BEST = (
    rf"(?:[2-9]|10)(?: ?[^\w\s]{{1,2}} ?| {_LINK})(?:the |your )?(?:{words.BEST})|higher"
    rf"|\b1\W{{0,3}}{_LINK}?(?:the |your )?(?:{words.WORST})"
)
_SPELT_PLACE = r"(?i)\d{1,3}(?:st|nd|rd|th)\b.*|(?:first|second|third|fourth|fifth|last) choice"

_SAMPLE_CELLS = 40  # Only this many cells of a column are tested for lists.
_SAMPLE_COLUMNS = 50  # Only this many headings are tested for a hint at a choice.
_SAMPLE_CHARACTERS = 300  # Only this many characters of a heading are searched.
_PLAUSIBLE_PLACE = 10  # A number up to this may be a place, even with fewer columns.


class Rankings(NamedTuple):
    """These columns hold a ranking, in the shape `PLACES` or `LISTS`."""

    shape: Shape
    columns: list[TableColumn]


def not_values(found: Rankings, where: str, costs: bool) -> BadInput:
    """Return the error saying that the columns hold rankings, with the options that read them.

    `costs` says that the user has given --costs.
    """
    first = max(pools(found.columns), key=len)[0]
    kind = "lists of wishes" if found.shape is Shape.LISTS else "places in a ranking"
    cause = f"{where}: the cells under {describe(first.heading)} are {kind}"
    if costs:
        otherwise = ", or add --ranks no if the numbers are costs" if first.numeric else ""
        return BadInput(
            f"{cause}, for which --costs has no meaning; use --ranks yes instead{otherwise}"
        )
    advice = "use --ranks yes to score them"
    whole = [c for c in found.columns if c.choice is None and permutes(c.lists)]
    whole = [column for column in whole if has_lists(column)]
    if len(whole) > 1:
        advice += f", and choose among {show_headings([c.heading for c in whole])} with --only"
    elif found.shape is Shape.LISTS and not whole:
        advice += ", with --items if some item is on nobody's list"
    if first.numeric:
        advice += ", or --ranks no if a higher number is better"
    return needs_ranks(f"{cause}, not values; {advice}")


def refuse_grades(columns: Sequence[TableColumn], where: str) -> None:
    """Refuse columns that grade their items in words, since only the user knows the values."""
    if graded := graded_columns(columns):
        grades = list(dict.fromkeys(cell for row in rows_of(graded) for cell in row))
        in_columns = ""
        if all(column.distinct for column in graded):
            in_columns = ", or --transpose --ranks yes if each column is an agent's list"
        raise Unsettled(
            f"{where}: the cells under {show_headings([c.heading for c in graded])} are the words "
            f"{show_headings(grades)}; give each word its value with --scale WORD=VALUE,... and "
            "without --ranks, or use --items with --ranks yes if the words name items"
            f"{in_columns}",
            "--scale",
            scale=dict.fromkeys(map(loosely, grades), Fraction(0)),
            ranks=None,
            scores=None,
        )


def refuse_names_of_items(columns: Sequence[TableColumn], where: str) -> None:
    """Refuse columns of words that draw on one pool of names, as choices do under any headings.

    The first column is left aside, since it may name the agents.
    """
    worded = [c for c in columns if c.position and c.filled and all(map(is_text, c.filled))]
    pool = max(pools(worded), key=len, default=[])
    if len(pool) > 1:
        tops = listed([column.heading or column.filled[0] for column in pool])
        raise needs_ranks(
            f"{where}: the same words recur in the columns under {tops}; use --ranks yes if the "
            "words name items, the best first, --scale WORD=VALUE,... if they stand for values, "
            "or --skip for each column that is no item"
        )


def find_rankings(
    columns: Sequence[TableColumn], context: Context, titles: str, notes: list[str]
) -> Rankings | None:
    """Return the columns that surely hold a ranking, with their shape, or else None.

    A doubt only adds a note. `titles` is the text above the header.
    """
    data = [column for column in columns if not has_role(column, context)]
    numeric = [column for column in data if column.numeric and column.heading]
    spelt = [column for column in data if column.all_like(_SPELT_PLACE)]
    lists = _columns_of_wishes(data, len(numeric))
    if len(spelt) > 1 and len(numeric) < 2 and not share_names(lists):
        return Rankings(Shape.PLACES, spelt)
    if lists:
        # A single number beside the lists answers some other question.
        if lists[0].numeric or len(set(numeric) - set(lists)) < 2:
            return Rankings(Shape.LISTS, lists)
        notes.append(
            f"treated the numbers as values; for the ranking under {describe(lists[0].heading)}, "
            "use --ranks yes"
        )
    corner = columns[0].heading if columns and not columns[0].numeric else ""
    asked = {c: f"{corner} {c.heading if c.question is None else c.question}" for c in numeric}
    ranked = [column for column in numeric if _asks_for_ranks(asked[column])]
    if len(ranked) > 1 and _are_places(ranked, max(len(ranked), _PLAUSIBLE_PLACE), ties=True):
        return Rankings(Shape.PLACES, ranked)
    ordered = [c for c in numeric if mentions(asked[c], words.ORDERS) and not _is_numbered(c)]
    if len(ordered) > 1 and _are_places(ordered, len(ordered), ties=False):
        return Rankings(Shape.PLACES, ordered)
    said = [f"{titles} {text}" for text in asked.values()]
    hinted = all(mentions(text, words.RANKS, words.ORDERS, words.WISHES) for text in said)
    if len(ranked) > 1 or (said and hinted and _are_places(numeric, len(numeric), ties=True)):
        notes.append("treated the numbers as values, not as places; if 1 is best, use --ranks yes")
    return None


def _columns_of_wishes(data: list[TableColumn], numeric: int) -> list[TableColumn]:
    """Return the columns of `data` that hold wishes. `numeric` counts the columns of numbers."""
    wished = [column for column in data if _mentions_wishes(column)]
    choices = [column for column in wished if _is_choice(column)]
    rankings = [column for column in data if is_ranking(column)]
    if len(choices) > 1 and _are_wishes(choices) and (not rankings or share_names(choices)):
        return choices
    if rankings:
        return rankings
    if numbering := _choices_of_numbers(wished):
        return numbering
    mentioning = set(wished)
    return [
        column
        for column in data
        if 2 * sum(map(is_list, column.filled[:_SAMPLE_CELLS])) > len(column.filled[:_SAMPLE_CELLS])
        or (column in mentioning and _holds_lists(column, numeric))
    ]


def _choices_of_numbers(wished: Sequence[TableColumn]) -> list[TableColumn]:
    """Return the columns such as "1st" or "Preference A" whose numbers behave as names of items."""
    numeric = [column for column in wished if column.numeric]
    asked = [column for column in numeric if column.choice is not None]
    if len({column.choice for column in asked}) < 2:
        headed = (c for c in numeric if _is_counted_wish(c.subject or c.heading))
        asked = next(iter(families(headed)), [])
    if not asked or are_orders(rows_of(asked)):  # Rows that count 1 to k get a warning instead.
        return []
    return asked if may_number_items(asked) and _are_wishes(asked) else []


def _is_counted_wish(heading: str) -> bool:
    """Return whether the heading is a word for a wish with a counter, as "Preference B" is."""
    counter = counter_in(heading)
    return counter is not None and says(counter[0], words.WISHES)


def note_numbered_choices(columns: Sequence[TableColumn], shape: Shape, notes: list[str]) -> None:
    """Note columns such as "Option 1" and "Option 2", which may be choices and not items."""
    if len(columns) > _MOST_CHOICES:
        return
    for family in families(column for column in columns if column.numeric):
        are_places = are_orders(rows_of(family))
        if shape is Shape.PLACES and may_number_items(family):
            remedy = "list those with --items"
        elif shape is Shape.VALUES and not are_places and may_number_items(family):
            remedy = "use --ranks yes, and list those with --items"
        else:
            continue
        notes.append(
            f"treated {listed([c.heading for c in family])} as items; if they are choices and the "
            f"numbers name items, {remedy}"
        )


def _mentions_wishes(column: TableColumn) -> bool:
    """Return whether the column's heading mentions a wish, a rank or an ordinal."""
    mentioned = mentions(column.heading, words.WISHES, words.RANKS, words.FIRST_ORDINALS)
    return mentioned or column.choice is not None


def may_rank(columns: Sequence[TableColumn], titles: str) -> bool:
    """Return whether the titles, the headings or the first column hint at a ranking.

    This quick test spares a table of plain numbers the slower tests.
    """
    if not columns:
        return False
    texts = [titles, *(column.heading for column in columns)]
    lists = (words.RANKS, words.ORDERS, words.WISHES, words.FIRST_ORDINALS)
    return (
        any(mentions(text, *lists) for text in texts)
        or any(map(is_list, columns[0].filled[:_SAMPLE_CELLS]))
        or any(column.choice is not None for column in columns[:_SAMPLE_COLUMNS])
        or bool(re.search(_ONE_IS_BEST, " ".join(texts).lower()))
    )


def _asks_for_ranks(question: str) -> bool:
    """Return whether the question asks for places of which 1 is the best, and not for scores."""
    text = question[:_SAMPLE_CHARACTERS].lower()
    if re.search(_ONE_IS_BEST, text):
        return True
    reverse = re.search(_MORE_IS_BEST, text) or mentions(text, words.SCORES)
    return mentions(text, words.RANKS) and not reverse


def _is_numbered(column: TableColumn) -> bool:
    """Return whether the heading starts or ends with a digit, and is not part of a form's grid."""
    return not column.subject and bool(
        re.search(r"\d\W*$|^\d", column.heading[:_SAMPLE_CHARACTERS])
    )


def _is_choice(column: TableColumn) -> bool:
    """Return whether the column may be a single choice: words, or numbers under "First choice"."""
    if not column.numeric:
        cells = column.filled
        is_name = is_word if column.choice is None else is_text
        return bool(cells) and all(is_name(c) and place_in_digits(c) == c for c in cells)
    text = column.subject or column.heading
    if mentions(text, words.WISHES):
        return mentions(text, words.FIRST_ORDINALS) or _is_numbered(column)
    stem = text.rstrip("0123456789")
    return stem != text and says(stem, words.WISHES)


def _holds_lists(column: TableColumn, numeric: int) -> bool:
    """Return whether some cell of the column lists several entries.

    `numeric` is the count of the table's columns of numbers.
    """
    if column.numeric:  # 1,2 may be a decimal, but not alone under "Wishes".
        plural = column.heading.lower().endswith(("s", "x", "sche"))
        alone = numeric == 1 and plural and says(column.heading, words.WISHES)
        return alone and any("," in cell for cell in column.filled)
    return any(re.search(r"[,;>]|\d \d", cell) for cell in column.filled)


def _are_wishes(columns: Sequence[TableColumn]) -> bool:
    """Return whether the cells may name items, as words always may.

    Numbers may name items if they are whole, seldom repeat within a row, and do not add up to 100
    or to 1000 in every row.
    """
    if not any(column.numeric for column in columns):
        return True
    rows = whole_numbers_of(columns)
    repeating = sum(len(set(row)) < len(row) for row in rows)
    if any(None in row for row in rows) or 10 * repeating > len(rows):
        return False
    return {sum(filter(None, row)) for row in rows} not in ({100}, {1000})


def _are_places(columns: Sequence[TableColumn], last: int, ties: bool) -> bool:
    """Return whether all filled cells are whole numbers up to `last`.

    Without `ties`, the numbers in each row must also be distinct.
    """
    rows = whole_numbers_of(columns)
    return all(
        (ties or len(set(row)) == len(row))
        and all(place is not None and place <= last for place in row)
        for row in rows
    )
