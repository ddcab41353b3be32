"""Rows that stand among the agents, but may say how many holders each item needs or allows."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat

from ...errors import BadInput
from ...model.instance import item_names
from ...text.wording import counted, describe
from . import words
from .layout import Layout, Role, Shape
from .options import ReadOptions
from .phrases import mentions, says
from .places import UNLISTED
from .stated import as_argument, is_named
from .table import NumberTable

_LAST_ROWS = 3  # Bounds are looked for in this many last rows, and in the first row.
_FAR_SMALLER = 3  # Without a telling label, a row's numbers must be this many times smaller.
_COUNTED = words.HEAD_COUNTS | words.SEATS | words.CAPACITIES

_Numbers = Sequence[Fraction]


def names_minimum(label: str) -> bool:
    """Return whether the label is one such as "Min participants", which asks for a least number."""
    if not mentions(label, words.MINIMA) or not mentions(label, _COUNTED):
        return False
    # "Min (student)" and "Min Lee, student" are people.
    return "(" not in label and "," not in label


def check_for_bounds(
    layout: Layout, table: NumberTable, options: ReadOptions, notes: list[str]
) -> None:
    """Refuse the agents who are surely bounds on the items, and note those who may be."""
    names = table.row_names
    if layout.shape not in (Shape.VALUES, Shape.PLACES) or layout.table.as_given or not names:
        return
    if layout.form:
        return  # Each row is an answer, under a name that was typed in any style.
    unstated = [i for i, name in enumerate(names) if not is_named(name, options.keep)]
    if sure := _sure_bounds(names, table.values, unstated):
        labels = " and ".join(describe(names[i]) for i in sure)
        skips = " ".join(f"--skip {as_argument(names[i])}" for i in sure)
        line = layout.table.rows[layout.rows.having(Role.PREFERENCES)[sure[0]]].line
        raise BadInput(
            f"{layout.table.place(line)}: {labels} may bound the items, but only the column min "
            f"of --items gives a least number of holders; use {skips}, or --keep for an agent of "
            "that name (a row labelled Capacity gives the most holders)"
        )
    at_edges = [i for i in unstated if i == 0 or i >= len(names) - _LAST_ROWS]
    for i in at_edges if len(names) > 2 else ():
        if cause := _cause_for_doubt(layout, names, table.values, i):
            notes.append(
                f"treated {describe(names[i])} as an agent, though {cause}; if it is no agent, use "
                f"--skip {as_argument(names[i])}, or label it Capacity if it holds the items' "
                "seats; --keep says that it is an agent"
            )


def note_minimum_above_seats(table: NumberTable, notes: list[str]) -> None:
    """Note the first item that needs more holders than it has seats, which --capacity may add."""
    items = table.column_names or item_names(len(table.values[0]))
    for item, holders, seats in zip(items, table.minimum or (), table.capacity or repeat(1)):
        if holders > seats:
            notes.append(
                f"{describe(item)} needs {counted(holders, 'holder')}, but has only "
                f"{counted(seats, 'seat')} unless --capacity gives it more"
            )
            return


def _sure_bounds(names: list[str], rows: Sequence[_Numbers], unstated: list[int]) -> list[int]:
    """Return the rows such as "Min participants", or else a Min beside a Max that is never less."""
    if minima := [i for i in unstated if names_minimum(names[i])]:
        return minima
    lows = [i for i in unstated if says(names[i], words.MINIMA)]
    highs = [i for i in unstated if says(names[i], words.LIMITS)]
    if len(lows) != 1 or len(highs) != 1 or abs(lows[0] - highs[0]) > 1 or len(names) < 3:
        return []
    pairs = zip(rows[lows[0]], rows[highs[0]])
    is_below = all(0 <= low <= high or low is UNLISTED for low, high in pairs)
    return sorted(lows + highs) if is_below else []


def _cause_for_doubt(
    layout: Layout, names: list[str], rows: Sequence[_Numbers], i: int
) -> str | None:
    """Return a clause on how row `i` differs from the agents' rows, or None if it is like them."""
    own = [x for x in rows[i] if x is not UNLISTED]
    if not any(own) or any(x.denominator != 1 or x.numerator < 0 for x in own):
        return None  # Such numbers count no people.
    if _is_below_capacities(layout, i):
        return "it stands below the capacities"
    # The rows between the edges stand for the agents, or the first two rows of a short table.
    usual = [k for k in range(max(len(names) - _LAST_ROWS, 2)) if k != i]
    is_bound = says(names[i], words.MINIMA | words.LIMITS)
    opposite = words.LIMITS if says(names[i], words.MINIMA) else words.MINIMA
    aside = [layout.rows.labels[k] for k in layout.rows.having(Role.SKIPPED, Role.CAPACITY)]
    if is_bound and any(mentions(label, opposite) for label in aside):
        return "another row gives the opposite bound"
    if _is_phrase(names[i]) and not any(_is_phrase(names[k]) for k in usual):
        return "its label is unlike the other names"
    if max(own) > len(names) or any(x is UNLISTED for x in rows[usual[0]]):
        return None
    if is_bound and all(max(own) < _magnitude(rows[k]) for k in usual):
        return "its numbers may count people"
    is_last = i == len(names) - 1 and len(names) > 3
    if is_last and all(own) and all(_FAR_SMALLER * max(own) <= _magnitude(row) for row in rows[:i]):
        return "its numbers are far smaller than the others"
    return None


def _magnitude(row: _Numbers) -> Fraction:
    """Return the greatest absolute value in the row."""
    return max(max(row), -min(row))


def _is_below_capacities(layout: Layout, i: int) -> bool:
    """Return whether agent `i` comes after a row of capacities that follows most of the agents."""
    lines = [layout.table.rows[k].line for k in layout.rows.having(Role.PREFERENCES)]
    middle = lines[len(lines) // 2]
    seats = [layout.table.rows[k].line for k in layout.rows.having(Role.CAPACITY)]
    return any(middle < line < lines[i] for line in seats)


def _is_phrase(label: str) -> bool:
    """Return whether the label has several words, and is not written as a person's name is."""
    parts = label.split()
    if len(parts) < 2:
        return False
    counts_people = mentions(label, _COUNTED, words.NUMBERED_PEOPLE)
    return counts_people or (label[0].isupper() and parts[-1].isalpha() and parts[-1].islower())
