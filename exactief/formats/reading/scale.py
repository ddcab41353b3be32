"""Cells that stand for numbers in words: the steps of a scale, places, and words for "empty"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice

from ...errors import BadInput
from ...model.names import quote
from ...text.wording import describe
from .cells import with_leading_minus
from .grid import exact, loosely
from .numbers import MINUS_SIGNS, read_number, with_plain_minus
from .options import ReadOptions
from .phrases import choice_number, place_in_digits

MOST_STEPS_SHOWN = 12
"""A message offers a scale of at most this many words."""


def read_scale(given: object, what: str) -> dict[str, Fraction]:
    """Return the value of each word, by its key from `loosely`, from a dict or "Yes=2,No=0".

    A word may hold commas and equals signs, since only a number ends an entry.
    """
    if isinstance(given, Mapping):
        entries = list(given.items())
    elif isinstance(given, str):
        pieces = re.split(rf"=\s*([-+\d./eE{MINUS_SIGNS}]+)\s*(?:[,;]|$)", given)
        if pieces[-1].strip() or len(pieces) == 1:
            raise BadInput(f"{what}: write WORD=VALUE for each word, not {describe(pieces[-1])}")
        entries = list(zip(pieces[::2], pieces[1::2]))
    else:
        raise BadInput(f"{what} must map words to values, not be {describe(given)}")
    scale: dict[str, Fraction] = {}
    for word, number in entries:
        value = read_number(number, f"{what}, {describe(word)}")
        if scale.setdefault(loosely(str(word)), value) != value:
            raise BadInput(f"{what}: {describe(word)} is given two values")
    if not scale:
        raise BadInput(f"{what} has no words")
    return scale


def is_step_of_scale(cell: str) -> bool:
    """Return whether the cell is a number with words that explain it, such as "5 - Love it"."""
    number = place_in_digits(cell)
    return number != cell and cell.startswith(f"{number} ") and not choice_number(cell)


def scale_of_steps(cells: Iterable[str]) -> str:
    """Return the argument of --scale that gives each cell like "5 - Love it" its own number."""
    steps = islice(filter(is_step_of_scale, dict.fromkeys(cells)), MOST_STEPS_SHOWN)
    return quote(",".join(f"{step}={place_in_digits(step)}" for step in steps))


def is_stated_blank(cell: str, options: ReadOptions) -> bool:
    """Return whether --blank names the cell."""
    return bool(options.blank) and not set(map(loosely, options.blank)).isdisjoint(_keys(cell))


def _keys(cell: str) -> list[str]:
    """Return the keys under which an option names the cell. A gap makes pandas write 7 as 7.0."""
    key = loosely(cell)
    whole = with_plain_minus(key).removesuffix(".0")
    return [key, whole] if whole.removeprefix("-").isdigit() else [key]


def is_worded(options: ReadOptions) -> bool:
    """Return whether `in_numbers` can change any cell."""
    return bool(options.scale or options.ranks or options.blank or options.signed)


def in_numbers(cell: str, options: ReadOptions) -> str:
    """Return the cell as a number or as empty if the options make it so, and else as it is."""
    if is_stated_blank(cell, options):
        return ""
    if options.scale:
        value = next((options.scale[key] for key in _keys(cell) if key in options.scale), None)
        if value is not None:
            return exact(value)
    elif options.ranks:
        return place_in_digits(cell)
    return with_leading_minus(cell) if options.signed else cell
