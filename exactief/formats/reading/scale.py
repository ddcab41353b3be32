"""Cells that stand for numbers in words: the steps of a scale, places, and words for "empty"."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction

from ...errors import BadInput
from ...text.wording import describe
from .grid import exact, loosely
from .numbers import read_number
from .options import ReadOptions
from .phrases import place_in_digits


def read_scale(given: object, what: str) -> dict[str, Fraction]:
    """Return the value of each word, by its key from `loosely`, from a dict or "Yes=2,No=0".

    A word may hold commas and equals signs, since only a number ends an entry.
    """
    if isinstance(given, Mapping):
        entries = list(given.items())
    elif isinstance(given, str):
        pieces = re.split(r"=\s*([-+\d./eE]+)\s*(?:[,;]|$)", given)
        if pieces[-1].strip() or len(pieces) == 1:
            raise BadInput(f"{what}: write WORD=VALUE for each word, not {describe(pieces[-1])}")
        entries = list(zip(pieces[::2], pieces[1::2]))
    else:
        raise BadInput(f"{what} must map words to values, not be {describe(given)}")
    scale: dict[str, Fraction] = {}
    for word, number in entries:
        value = read_number(number, f"{what}, {describe(word)}")
        if value < 0:
            raise BadInput(f"{what}, {describe(word)}: the value {describe(value)} is negative")
        if scale.setdefault(loosely(str(word)), value) != value:
            raise BadInput(f"{what}: {describe(word)} is given two values")
    if not scale:
        raise BadInput(f"{what} has no words")
    return scale


def is_stated_blank(cell: str, options: ReadOptions) -> bool:
    return bool(options.blank) and loosely(cell) in map(loosely, options.blank)


def is_worded(options: ReadOptions) -> bool:
    """Return whether `in_numbers` can change any cell."""
    return bool(options.scale or options.ranks or options.blank)


def in_numbers(cell: str, options: ReadOptions) -> str:
    """Return the cell as a number or as empty if the options make it so, and else as it is."""
    if is_stated_blank(cell, options):
        return ""
    if options.scale:
        value = options.scale.get(loosely(cell))
        return cell if value is None else exact(value)
    return place_in_digits(cell) if options.ranks else cell
