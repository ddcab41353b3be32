"""Lists in one cell that show their own entries, in brackets or by numbers."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from .cells import is_blank
from .grid import loosely
from .phrases import is_no_choice

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ENTRY = rf"""{_QUOTED}|\[(?:{_QUOTED}|[^\[\]'"])*\]|[^,\s][^,]*"""
NUMBERED = r"(?:^|(?<=[\s,;|>，、；]))[(#]?(\d{1,3})(?:(?:st|nd|rd|th)\b:?|[.):．](?!\d)| [-–] )"
"""This pattern separates the entries of a list such as `1. a, 2. b`."""
IN_BRACKETS = r"^[\[(]"
"""This pattern stands for the separator of a list such as `['a', 'b']`."""
_TRIMMED = " \t\n,;|>，、；"


def find_notation(cells: Iterable[str]) -> str | None:
    """Return `IN_BRACKETS` or `NUMBERED` if the lists are written in that way, or else None."""
    marked = [cell for cell in dict.fromkeys(cells) if not is_blank(cell)]
    if not any(re.match(r"[\[(#\d]", cell) for cell in marked):
        return None
    marked = [cell for cell in marked if not is_no_choice(cell)]
    if all(map(is_in_brackets, marked)) and any(re.search("^.['\"]|,", cell) for cell in marked):
        return IN_BRACKETS
    return NUMBERED if _are_numbered(marked) else None


def is_in_brackets(cell: str) -> bool:
    """Return whether one pair of brackets encloses the whole cell."""
    if cell[:1] + cell[-1:] not in ("[]", "()"):
        return False
    return not re.match(r"[^\[(]*[\])]", re.sub(_QUOTED, "", cell[1:-1]))


def bracketed_entries(cell: str) -> list[str]:
    """Return what stands in the brackets. An inner list is a tie, written as `{a; b}`."""
    entries = []
    for entry in map(str.strip, re.findall(_ENTRY, cell[1:-1])):
        if re.fullmatch(_QUOTED, entry):
            entry = re.sub(r"\\(u[0-9a-c][0-9a-f]{3}|.)", _unescaped, entry[1:-1]).strip()
        elif entry[0] + entry[-1] == "[]" and "[" not in re.sub(_QUOTED, "", entry[1:]):
            entry = "{" + "; ".join(bracketed_entries(entry)) + "}"
        entries.append(entry)
    return [entry for entry in entries if entry]


def _unescaped(escape: re.Match[str]) -> str:
    return chr(int(escape[1][1:], 16)) if len(escape[1]) > 1 else escape[1]


def _counted_names(cell: str) -> list[tuple[int, str]]:
    """Return each number with its name, or nothing unless the cell starts with a number."""
    if not re.match(NUMBERED, cell):
        return []
    _, *pieces = re.split(NUMBERED, cell)
    names = (name.strip(_TRIMMED).removesuffix(" -") for name in pieces[1::2])
    return [(int(k), name) for k, name in zip(pieces[::2], names) if name]


def _are_numbered(cells: Sequence[str]) -> bool:
    """Return whether numbers give the places in the lists.

    If each name keeps one number while the order varies, the numbers are part of the names.
    """
    lists = list(filter(None, map(_counted_names, cells)))
    if 2 * len(lists) <= len(cells) or not any(len(entries) > 1 for entries in lists):
        return False
    counts = [[k for k, _ in entries] for entries in lists]
    pairs = {(k, loosely(name)) for entries in lists for k, name in entries}
    are_fixed = len(pairs) == len({name for _, name in pairs})
    if are_fixed and any(own != list(range(1, len(own) + 1)) for own in counts):
        return False
    return 5 * sum(map(_is_order, lists)) >= 4 * len(lists)


def _is_order(entries: Sequence[tuple[int, str]]) -> bool:
    """Return whether different names have the numbers from 1 on, unlike dates or floors."""
    counts = sorted(k for k, _ in entries) == list(range(1, len(entries) + 1))
    return counts and len({loosely(name) for _, name in entries}) == len(entries)


def numbered_entries(cell: str) -> list[str]:
    """Return a choice for each number in turn. Names with one number are a tie, as `{a; b}`."""
    places: dict[int, list[str]] = {}
    for number, name in sorted(_counted_names(cell), key=lambda entry: entry[0]):
        places.setdefault(number, []).append(name)
    return [tied[0] if len(tied) == 1 else "{" + "; ".join(tied) + "}" for tied in places.values()]
