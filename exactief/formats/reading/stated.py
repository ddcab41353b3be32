"""Finding the rows and the columns that options name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache

from ...errors import BadInput
from ...model.names import quote
from ...text.wording import describe
from .cells import whole_number
from .column import split_heading
from .grid import GridRow, loosely, unguard
from .options import ReadOptions

_HEADER_WITHIN = 50  # A header that options name is looked for in this many rows.
_LONGEST_HINT = 60  # A longer heading is cut short where a message offers it for an option.
_MOST_LISTED = 30
MOST_SKIPS = 30
"""A message offers at most this many options --skip to be pasted."""


def _spellings(heading: str) -> tuple[str, ...]:
    """Return the keys under which a column can be named: its heading, and a grid's subject."""
    subject = split_heading(heading)[1]
    return tuple(loosely(text) for text in (heading, unguard(heading), subject) if text)


def is_named(heading: str, names: Sequence[str]) -> bool:
    """Return whether one of the names means this heading.

    Case and spacing may differ, and a name may end in "...", as a message cuts a long one short.
    """
    if not names:
        return False
    whole, beginnings = _keys(tuple(names))
    spellings = _spellings(heading) or ("",)
    return not whole.isdisjoint(spellings) or spellings[0].startswith(beginnings)


@lru_cache(maxsize=64)
def _keys(names: tuple[str, ...]) -> tuple[frozenset[str], tuple[str, ...]]:
    """Return the keys of the names, and the beginnings of those that are cut short."""
    keys = frozenset(map(loosely, names))
    return keys, tuple(key[:-3] for key in keys if len(key) > 20 and key.endswith("..."))


def matches(heading: str, patterns: Sequence[str]) -> bool:
    """Return whether a pattern fits the heading. Only `*` and `?` are wildcards."""
    if is_named(heading, patterns):
        return True
    wild = [loosely(p).replace("[", "[[]") for p in patterns if "*" in p or "?" in p]
    return bool(wild) and any(fnmatchcase(text, p) for text in _spellings(heading) for p in wild)


def is_stated_item(heading: str, options: ReadOptions) -> bool:
    """Return whether --keep, or --only without a wildcard, names the heading."""
    return is_named(heading, options.keep + options.only)


def find_column(headings: Sequence[str], name: str) -> int | None:
    """Return the position of the column with this heading, or else with this number from 1."""
    exact = [j for j, heading in enumerate(headings) if heading == name]
    found = exact or [j for j, heading in enumerate(headings) if is_named(heading, [name])]
    if found:
        return found[0]
    number = whole_number(name.strip())
    return number - 1 if number and number <= len(headings) else None


def require_column(headings: Sequence[str], name: str, flag: str, source: str) -> int:
    position = find_column(headings, name)
    if position is None:
        fault = fits_no_column(source, flag, name, headings)
        raise fault if any(headings) else BadInput(f"{fault}, so give a column's number, from 1")
    return position


def check_patterns(headings: Sequence[str], options: ReadOptions, source: str) -> None:
    """Refuse a pattern of --only that fits no heading."""
    for pattern in options.only:
        if not any(heading and matches(heading, [pattern]) for heading in headings):
            raise fits_no_column(source, "--only", pattern, headings)


def fits_no_column(source: str, flag: str, name: str, headings: Iterable[str]) -> BadInput:
    known = show_headings([heading for heading in headings if heading]) or "no headings"
    return BadInput(f"{source}: {flag} {describe(name)} fits no column; it has {known}")


def read_long_columns(given: object, what: str) -> tuple[str, str, str]:
    """Return the three columns of a long table, from a list or from a line of CSV."""
    import csv

    names = given
    if isinstance(given, str):
        names = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True), [])
    if not isinstance(names, (list, tuple)) or len(names) != 3 or "" in names:
        raise BadInput(
            f"{what} must name three columns, for the agent, the item and the value, as in "
            f"Person,Item,Bid; {describe(given)} does not"
        )
    agent, item, value = map(str, names)
    return agent, item, value


def stated_headings(options: ReadOptions) -> list[str]:
    """Return the headings that the header must have. A number may be a position instead."""
    names = [options.agent_column, options.budget_column, *(options.long or ())]
    return [name for name in names if name and whole_number(name.strip()) is None]


def stated_header(rows: Sequence[GridRow], options: ReadOptions) -> int | None:
    """Return the index of the first row that has all the headings which the options name."""
    names = stated_headings(options)
    patterns = [p for p in options.only if whole_number(p.strip()) is None and p.strip("*? ")]
    if options.header is False or not (names or patterns):
        return None
    for index, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        alone = sum(map(bool, cells)) < 2 and any(len(row.cells) > 1 for row in rows[index:])
        has_names = all(any(is_named(cell, [name]) for cell in cells) for name in names)
        has_patterns = all(any(matches(cell, [p]) for cell in cells) for p in patterns)
        if has_names and has_patterns and not alone:
            return index
    return None


def show_headings(headings: Sequence[str]) -> str:
    """Return the headings for a message, each as an option would take it."""
    shown = list(map(as_argument, headings[:_MOST_LISTED]))
    return ", ".join([*shown, "..."] if len(headings) > _MOST_LISTED else shown)


def as_argument(heading: str) -> str:
    """Return the heading as a message offers it for an option, ready to be pasted in a shell."""
    text = " ".join(heading.split())
    if len(text) > _LONGEST_HINT:
        text = text[:_LONGEST_HINT] + "..."
    return quote(text)


def as_skips(places: Sequence[str]) -> str:
    """Return the options that leave out these rows or columns, up to `MOST_SKIPS` of them."""
    return " ".join(f"--skip {as_argument(place)}" for place in places[:MOST_SKIPS])


def as_pattern(text: str) -> str:
    """Return the text as a message offers it for --only. A wildcard stands for a long ending."""
    text = " ".join(text.split())
    return quote(text if len(text) <= _LONGEST_HINT else text[:_LONGEST_HINT].rstrip("*") + "*")
