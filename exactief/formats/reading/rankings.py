"""Recognising rankings, whose numbers are not values: places and lists of wishes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ...errors import BadInput
from ..wording import describe
from .cells import is_blank, is_list, is_word, whole_number
from .columns import is_named
from .options import ReadOptions
from .places import WISHES
from .roles import Column, Context, has_role, mentions, says

RANKS = (
    "rank ranking ranked rang rangfolge reihenfolge ordne classez classer classement ordena "
    "ordene ordina rangschik"
)
_ORDERS = "order ordre orden priority prioritise prioritize priorität priorité prioridad"
_ORDINALS = "first second third fourth fifth 1st 2nd 3rd 4th 5th"
_BEST = r"\W{0,3}(?:is |for |being )?(?:the |your )?(?:best|first|most|top|fav|highest)"
_PLACE = r"(?i)\d{1,3}(?:st|nd|rd|th)\b.*|(?:first|second|third|fourth|fifth|last) choice"


class Kind(Enum):
    PLACES = "places in a ranking"
    WISHES = "lists of wishes"


class Rankings(NamedTuple):
    kind: Kind
    columns: list[Column]


def refuse_rankings(
    columns: Sequence[Column], titles: str, options: ReadOptions, where: str, notes: list[str]
) -> None:
    if options.ranks is not None:
        return
    judged = [column for column in columns if not is_named(column, options.skip + options.keep)]
    if found := find_rankings(judged, titles, notes):
        first = found.columns[0]
        raise BadInput(
            f"{where}: the cells under {describe(first.heading)} are {found.kind.value}, not "
            "values; use --ranks yes to score them"
            + (", or --ranks no if a higher number is better" * first.numeric)
        )


def find_rankings(columns: Sequence[Column], titles: str, notes: list[str]) -> Rankings | None:
    """`titles` is what stands above the header. A doubt is only noted."""
    if all(c.plain or c is columns[0] for c in columns) and not _may_rank(columns, titles):
        return None
    context = Context(columns)
    data = [c for c in columns if not has_role(c, context)]
    numeric = [c for c in data if c.numeric and c.heading]

    wished = [c for c in data if mentions(c.heading, f"{WISHES} {RANKS} {_ORDINALS}")]
    lists = [c for c in data if 2 * sum(map(is_list, c.filled[:40])) > len(c.filled[:40])]
    lists += [c for c in wished if c not in lists and _holds_lists(c, len(numeric))]
    turns = [c for c in wished if _is_turn(c)]
    if len(turns) > 1 and _are_wishes(turns):
        lists = turns
    if lists and (lists[0].numeric or set(numeric) <= set(lists)):
        return Rankings(Kind.WISHES, lists)

    spelt = [c for c in data if c.all_like(_PLACE)]
    if len(spelt) > 1 and not numeric:
        return Rankings(Kind.PLACES, spelt)
    corner = columns[0].heading if columns and not columns[0].numeric else ""
    asked = {c: f"{corner} {c.heading if c.question is None else c.question}" for c in numeric}
    ranked = [c for c in numeric if _asks_for_ranks(asked[c])]
    if len(ranked) > 1 and _are_places(ranked, max(len(ranked), 10), ties=True):
        return Rankings(Kind.PLACES, ranked)
    ordered = [c for c in numeric if mentions(asked[c], _ORDERS) and not _is_numbered(c)]
    if len(ordered) > 1 and _are_places(ordered, len(ordered), ties=False):
        return Rankings(Kind.PLACES, ordered)
    said = [f"{titles} {text}" for text in asked.values()]
    hinted = all(mentions(text, f"{RANKS} {_ORDERS} {WISHES}") for text in said)
    if len(ranked) > 1 or (said and hinted and _are_places(numeric, len(numeric), ties=True)):
        notes.append("took the numbers for values, not for places; if 1 is best, use --ranks yes")
    return None


def _may_rank(columns: Sequence[Column], titles: str) -> bool:
    """A quick test that spares a wide table of plain numbers the slower ones."""
    texts = [titles, *(column.heading for column in columns)]
    words = f"{RANKS} {_ORDERS} {WISHES} {_ORDINALS}"
    return (
        any(mentions(text, words) for text in texts)
        or any(map(is_list, columns[0].filled[:40] if columns else ()))
        or bool(re.search(rf"\b1{_BEST}", " ".join(texts).lower()))
    )


def _asks_for_ranks(text: str) -> bool:
    text = text[:300].lower()
    if re.search(rf"\b1{_BEST}", text):
        return True
    reverse = re.search(rf"(?:[2-9]|10){_BEST}|higher", text) or mentions(text, "score point")
    return mentions(text, RANKS) and not reverse


def _is_numbered(column: Column) -> bool:
    return not column.row and bool(re.search(r"\d\W*$|^\d", column.heading[:300]))


def _is_turn(column: Column) -> bool:
    """Whether the heading is one such as "First choice" or "Wish 2"."""
    text = column.row or column.heading
    if not column.numeric:
        return bool(column.filled) and all(map(is_word, column.filled))
    return mentions(text, WISHES) and (mentions(text, _ORDINALS) or _is_numbered(column))


def _holds_lists(column: Column, numeric: int) -> bool:
    if column.numeric:  # 1,2 may be a decimal, but not alone under "Wishes".
        plural = column.heading.lower().endswith(("s", "x", "sche")) and says(
            column.heading, WISHES
        )
        return numeric == 1 and plural and any("," in cell for cell in column.filled)
    return any(re.search(r"[,;>]|\d \d", cell) for cell in column.filled)


def _rows(columns: Sequence[Column]) -> list[list[str]]:
    return [[x for x in row if not is_blank(x)] for row in zip(*(c.cells for c in columns))]


def _are_wishes(columns: Sequence[Column]) -> bool:
    """Names of items; or their numbers, each once in a row, unless they are points shared out."""
    if not any(column.numeric for column in columns):
        return True
    rows = [list(map(whole_number, row)) for row in _rows(columns)]
    if any(None in row or len(set(row)) < len(row) for row in rows):
        return False
    return {sum(filter(None, row)) for row in rows} not in ({100}, {1000})


def _are_places(columns: Sequence[Column], last: int, ties: bool) -> bool:
    return all(
        (ties or len(set(row)) == len(row))
        and all((place := whole_number(cell)) is not None and place <= last for cell in row)
        for row in _rows(columns)
    )
