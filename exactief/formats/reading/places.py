"""From places in a ranking to values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ...model.instance import MAX_ITEMS, Instance
from ..wording import counted, describe, listed
from .numbers import read_number
from .options import ReadOptions

UNLISTED = Fraction(10**30)
"""The place of an item that an agent leaves out: behind any that can be given."""

_LAST = MAX_ITEMS + 1
"""Stands for "Last choice" until it is known which other places are the same agent's."""

Places = tuple[tuple[int | None, ...], ...]
"""Each agent's place for each item, from 1; None where it is unlisted."""


class Ranking(NamedTuple):
    places: Places
    scores: tuple[Fraction, ...]


WISHES = (
    "wish wishes wishlist choice preference pref pick wunsch wünsche wahl choix voeu voeux "
    "vœu vœux preferencia preferenza scelta keuze voorkeur erstwunsch zweitwunsch drittwunsch"
)
_ORDINALS = (
    "first|top|erst|premi[eè]re?|primera?",
    "second|zweit|deuxième|segund[ao]",
    "third|dritt|troisième|tercera?",
    "fourth|viert",
    "fifth|fünft",
    "sixth",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
)
_NOUN = f"(?:{WISHES.replace(' ', '|')}|rank|priority|priorität|prio|place)"
_ORDINAL = rf"(?:\d{{1,4}}(?:st|nd|rd|th|er|e|\.)|(?:{'|'.join(_ORDINALS)})(?:e[rs]?)?)"
_TURN = rf"\b{_ORDINAL}[ -]?{_NOUN}\b|\b{_NOUN} ?(?:#|no\.? ?|nr\.? ?)?\d{{1,4}}\b|^{_ORDINAL}$"


def turn(heading: str, loose: bool = False) -> int | None:
    """The place that a heading such as "Your second choice" or "wish_2" asks for.

    Over names of items, a `loose` heading such as "Second project" or "P2" does too.
    """
    pattern = rf"\b{_ORDINAL}\b|^\d{{1,4}}|\d{{1,4}}\W*$" if loose else _TURN
    found = re.search(pattern, heading[:300].lower().replace("_", " "))
    if found is None:
        return None
    if digits := re.search(r"\d+", found[0]):
        return int(digits[0])
    return next(k for k, words in enumerate(_ORDINALS, 1) if re.match(words, found[0]))


def in_digits(cell: str) -> str:
    """A place that is spelt as in "2nd choice", "Second" or "1 (best)". Other cells stay."""
    if cell.isdigit() or not 0 < len(cell) < 60:
        return cell
    text = re.sub(r" ?\(\D*\)$| ?[-–=:] \D*$", "", cell.lower()).removeprefix("#")
    if text.isascii() and text.isdigit():
        return text
    if text in ("last", "last choice"):
        return str(_LAST)
    return str(turn(text)) if re.fullmatch(_TURN, text) else cell


def read_scores(given: object, what: str) -> tuple[Fraction, ...]:
    entries = given.split(",") if isinstance(given, str) else given
    if not isinstance(entries, Iterable) or isinstance(entries, (bytes, dict, set, frozenset)):
        raise BadInput(f"{what} must be a list such as 5,3,1, not {describe(given)}")
    scores = tuple(read_number(entry, what) for entry in entries)
    for k in range(1, len(scores)):
        if scores[k] > scores[k - 1]:
            raise BadInput(
                f"{what}: place {k + 1} would score more than place {k}; "
                "start with the score of the first choice, which is the highest"
            )
    if not any(scores) or scores[-1] < 0:
        raise BadInput(f"{what}: the first score must be positive, and none negative")
    return scores


def find_places(table: Instance, options: ReadOptions, notes: list[str]) -> Places:
    """Only the order within a row counts, so 1, 1, 3 is 1, 1, 2."""
    last = max(len(table.items) + len(options.skip), 10)
    rows = []
    for agent, row in zip(table.agents, table.values):
        # Doubled, since spreadsheets and pandas give two tied items the mean of their places.
        doubled, lasts = {}, []
        for j, x in enumerate(row):
            if x is UNLISTED:
                continue
            if x == _LAST:
                lasts.append(j)
                continue
            doubled[j], rest = divmod(2 * x.numerator, x.denominator)
            if rest or doubled[j] == 1 or doubled[j] > 2 * last:
                raise BadInput(
                    f"agent {describe(agent)}, item {describe(table.items[j])}: "
                    f"{describe(x)} is not a place among {counted(len(row), 'item')}; "
                    "columns of item numbers need headings such as 'Choice 1'"
                )
        rows.append(doubled | dict.fromkeys(lasts, 2 + max(doubled.values(), default=0)))
    zero = _start_at_zero(table, [sorted(row.values()) for row in rows])
    if zero:
        notes.append("took 0 for the best place; if it marks unlisted items, empty those cells")
    places, gaps = [], []
    for agent, given in zip(table.agents, rows):
        place = {x: k for k, x in enumerate(sorted(set(given.values())), 1)}
        places.append(tuple(place.get(given.get(j, -1)) for j in range(len(table.items))))
        gaps += [agent] * any(x != 2 * (k - zero) for x, k in place.items())
    if gaps:
        notes.append(f"closed the gaps between the places of {listed(gaps)}: only order counts")
    return tuple(places)


def _start_at_zero(table: Instance, rows: Sequence[list[int]]) -> bool:
    """People also write 0 for "not ranked", which would make their last choices their first."""
    zeros = [row.count(0) for row in rows]
    if not any(zeros):
        return False
    full = all(len(row) == len(table.items) for row in rows)
    padded = all(r[z:] == list(range(2, 2 * (len(r) - z) + 1, 2)) for r, z in zip(rows, zeros))
    if any(row and not z for row, z in zip(rows, zeros)) or (max(zeros) > 1 and full and padded):
        raise BadInput(
            f"agent {describe(table.agents[zeros.index(max(zeros))])}: 0 may be the best place or "
            "mark an unlisted item; count places from 1, and leave unlisted items empty"
        )
    return True


def show_scores(scores: Sequence[Fraction]) -> str:
    shown = [describe(x) for x in scores]
    shown[8:-1] = ["..."] * (len(scores) > 9)
    return ", ".join(shown)


def score(
    table: Instance, places: Places, count: int, given: Sequence[Fraction] | None, notes: list[str]
) -> tuple[Instance, tuple[Fraction, ...]]:
    """The instance and the scores used. There are at least `count` places."""
    longest = [max(filter(None, row), default=0) for row in places]
    if not any(longest):
        raise BadInput("nobody has ranked any item")
    count = max(count, *longest)
    if given and len(given) < count:
        raise BadInput(
            f"there are {count:,} places, but --scores gives {counted(len(given), 'score')}; "
            "give one for each place, 0 if it is worth nothing"
        )
    scores = tuple(given[:count] if given else map(Fraction, range(count, 0, -1)))
    hint = "" if given else "; --scores changes that"
    notes.append(f"scored the places {show_scores(scores)}, and an unlisted item 0{hint}")
    if not all(longest):
        silent = [agent for agent, length in zip(table.agents, longest) if not length]
        notes.append(f"{listed(silent)} ranked nothing")
    worth = (Fraction(0), *scores)
    values = [[worth[place or 0] for place in row] for row in places]
    return Instance(table.agents, table.items, values, table.capacity, table.wanted_only), scores
