"""From places in a ranking to values."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ...model.instance import Instance
from ...text.wording import counted, describe, listed
from .numbers import read_number
from .phrases import LAST_PLACE

UNLISTED = Fraction(10**30)
"""The place of an item that an agent leaves out: behind any that can be given."""

Places = tuple[tuple[int | None, ...], ...]
"""Each agent's place for each item, from 1; None where it is unlisted."""


class Ranking(NamedTuple):
    places: Places
    scores: tuple[Fraction, ...]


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
    if not any(scores):
        raise BadInput(f"{what}: the first score must be positive, or the last one negative")
    return scores


def find_places(table: Instance, columns: int, notes: list[str]) -> Places:
    """Return the places, of which only the order within a row counts: 1, 1, 3 is 1, 1, 2.

    The table had this many `columns`, and a place may count those that were left out.
    """
    last = max(len(table.items), columns, 10)
    rows = []
    shared: dict[int, int] = {}  # Equal places share one object, which spares a wide table memory.
    for agent, row in zip(table.agents, table.values):
        # Doubled, since spreadsheets and pandas give two tied items the mean of their places.
        doubled, lasts = {}, []
        for j, x in enumerate(row):
            if x is UNLISTED:
                continue
            if x == LAST_PLACE:
                lasts.append(j)
                continue
            twice, rest = divmod(2 * x.numerator, x.denominator)
            doubled[j] = shared.setdefault(twice, twice)
            if rest or doubled[j] == 1 or doubled[j] > 2 * last:
                raise BadInput(
                    f"agent {describe(agent)}, item {describe(table.items[j])}: "
                    f"{describe(x)} is not a place among {counted(len(row), 'item')}; "
                    "leave out a column that is no item with --skip or --only, and if the "
                    "numbers name items, list those with --items"
                )
        rows.append(doubled | dict.fromkeys(lasts, 2 + max(doubled.values(), default=0)))
    zero = _start_at_zero(table, [sorted(row.values()) for row in rows])
    if zero:
        notes.append("treated 0 as the best place; if it marks unlisted items, empty those cells")
    places, gaps = [], []
    numbers = list(range(1, len(table.items) + 1))  # All rows share these objects.
    for agent, given in zip(table.agents, rows):
        place = dict(zip(sorted(set(given.values())), numbers))
        places.append(tuple(place.get(given.get(j, -1)) for j in range(len(table.items))))
        if any(x != 2 * (k - 1 if zero else k) for x, k in place.items()):
            gaps.append(agent)
    if gaps:
        notes.append(f"closed the gaps between the places of {listed(gaps)}: only order counts")
    return tuple(places)


def _start_at_zero(table: Instance, rows: Sequence[list[int]]) -> bool:
    """Return whether 0 is the best place, and refuse a 0 that may mean "not ranked"."""
    zeros = [row.count(0) for row in rows]
    if not any(zeros):
        return False
    full = all(len(row) == len(table.items) for row in rows)
    padded = all(r[z:] == list(range(2, 2 * (len(r) - z) + 1, 2)) for r, z in zip(rows, zeros))
    if any(row and not z for row, z in zip(rows, zeros)) or (max(zeros) > 1 and full and padded):
        raise BadInput(
            f"agent {describe(table.agents[zeros.index(max(zeros))])}: 0 may be the best place or "
            "mark an unlisted item; use --blank 0 if it marks one, or else give each place its "
            "value with --scale 0=5,1=4,... --empty 0 and without --ranks"
        )
    return True


def show_scores(scores: Sequence[Fraction]) -> str:
    shown = [describe(x) for x in scores]
    if len(scores) > 9:
        shown[8:-1] = ["..."]
    return ", ".join(shown)


def score(
    table: Instance, places: Places, count: int, given: Sequence[Fraction] | None, notes: list[str]
) -> tuple[Instance, tuple[Fraction, ...]]:
    """Return the instance with scores for its places, and the scores of `count` places or more."""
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
    notes.append(f"gave the choices {show_scores(scores)} points, and an unlisted item 0{hint}")
    if not all(longest):
        silent = [agent for agent, length in zip(table.agents, longest) if not length]
        notes.append(f"{listed(silent)} ranked nothing")
    _check_unlisted(table, places, scores, notes)
    worth = (Fraction(0), *scores)
    values = [[worth[place or 0] for place in row] for row in places]
    scored = Instance(
        table.agents,
        table.items,
        values,
        table.capacity,
        table.wanted_only,
        signed=scores[-1] < 0,
        minimum=table.minimum,
    )
    return scored, scores


def _check_unlisted(
    table: Instance, places: Places, scores: Sequence[Fraction], notes: list[str]
) -> None:
    """Note that an unlisted item outscores a negative place. Refuse it if no place beats it."""
    if scores[-1] >= 0:
        return
    for agent, row in zip(table.agents, places):
        if None not in row:
            continue
        omission = f"{describe(agent)} does not rank {describe(table.items[row.index(None)])}"
        if scores[0] <= 0:
            raise BadInput(
                f"{omission}, and an unlisted item scores 0, which no place exceeds; rank every "
                "item, or make the first score positive"
            )
        place = next(k for k, x in enumerate(scores, 1) if x < 0)
        notes.append(f"{omission}, which therefore scores more than an item in place {place}")
        return
