"""This module splits a cell into the items that it names: a list, or a tie for one place.

A mark such as `;` or `=` may also be part of a name. The other cells decide: parts that occur only
together, and only in one order, are one name.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence

from ...text.wording import describe, listed
from .cells import whole_number
from .grid import loosely
from .notations import (
    IN_BRACKETS,
    NUMBERED,
    bracketed_entries,
    find_notation,
    is_in_brackets,
    numbered_entries,
)

_LIST_MARKS = ">→＞;；|\n,，、،"  # Of two marks in one list, the earlier separates its places.
ARROW = "[-–—=]{0,2}>"
"""This pattern separates lists such as `a > b` and `a -> b`."""
_SAFE_MARKS = ";；|\n"  # Under `--ties no`, only these marks separate a list.
_BRACKETED = r"\([^()]*\)|\[[^\[\]]*\]|\{[^{}]*\}"
_TIGHT_SEMICOLON = ";(?! )"
_MOST_PARTS = 8  # A name on the list of items may span this many parts of a cell.

_MOST_DOUBTS_NOTED = 5


def find_separator(cells: Sequence[str], ties: bool | None = None) -> str | None:
    """Return a pattern for the mark between the entries of these lists, or None if none has one."""
    return find_notation(cells) or _find_mark(cells, ties)


def _find_mark(cells: Sequence[str], ties: bool | None = None) -> str | None:
    """Return a pattern for the mark, such as `;` or `>`, that separates these lists, or None."""
    cells = [cell for cell in cells if cell]
    text = "\0".join(cells)
    if re.fullmatch(r"[\d \0]*", text):
        return " " if " " in text else None
    if not any(mark in text for mark in _LIST_MARKS):
        return None
    bare = [re.sub(_BRACKETED, _without_marks, cell) for cell in cells]
    text = "\0".join(bare)
    marks = [mark for mark in (_SAFE_MARKS if ties is False else _LIST_MARKS) if mark in text]
    if all(cell.endswith(";") for cell in cells):
        # Microsoft Forms ends every entry with a semicolon, and never puts a space after it.
        return _TIGHT_SEMICOLON if re.search(r";[^ \0]", text) else ";"
    if len(marks) > 1:
        separating = _separating_marks(bare)
        marks = [mark for mark in marks if mark in separating] or marks
    return _pattern(marks[0]) if marks else None


def _pattern(mark: str) -> str:
    """Return the regular expression for a separating mark. `>` also matches arrows such as `->`."""
    return ARROW if mark == ">" else re.escape(mark)


def with_other_mark(cells: Sequence[str], separator: str) -> str | None:
    """Return a cell that lists items with another mark than the `separator`, or else None.

    A mark that mostly stands within lists that have the separator joins tied items instead.
    """
    if separator in (IN_BRACKETS, NUMBERED):
        return None
    bare = {cell: re.sub(_BRACKETED, _without_marks, cell) for cell in cells}
    marks = [mark for mark in _LIST_MARKS if any(mark in text for text in bare.values())]
    if len(marks) < 2:
        return None
    for mark in sorted(_separating_marks(bare.values()).intersection(marks)):
        marked = [cell for cell in cells if mark in bare[cell].rstrip(mark)]
        alone = [cell for cell in marked if not re.search(separator, bare[cell])]
        if 2 * len(alone) > len(marked):
            return alone[0]
    return None


def _without_marks(bracketed: re.Match[str]) -> str:
    """Return the matched text in brackets with a space in place of each separating mark."""
    return re.sub(f"[{_LIST_MARKS}=]", " ", bracketed[0])


def _separating_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that seem to separate items, and not to be part of one name.

    A mark separates if it joins two parts of which at least one also occurs without the other.
    """
    parts: Counter[str] = Counter()
    joints: Counter[tuple[str, str, str]] = Counter()
    for cell in cells:
        pieces = re.split(f"([{_LIST_MARKS}=])", re.sub(ARROW, ">", cell))
        names = list(map(loosely, pieces[::2]))
        parts.update(names)
        joints.update(zip(names, pieces[1::2], names[1:]))
    return {
        mark
        for (left, mark, right), count in joints.items()
        if left and right and max(parts[left], parts[right]) > count
    }


def split_list(cell: str, separator: str | None, items: Container[str] = ()) -> list[str]:
    """Return the parts of the cell. No mark splits brackets, or a name that is among the `items`.

    The `items` are keys from `loosely`.
    """
    if separator == IN_BRACKETS and is_in_brackets(cell) and loosely(cell) not in items:
        return bracketed_entries(cell)
    if separator in (IN_BRACKETS, NUMBERED):
        parts = split_list(cell, _find_mark([cell]), items)
        are_names = separator == IN_BRACKETS or any(loosely(part) in items for part in parts)
        return parts if are_names else numbered_entries(cell) or parts
    bounds = [0]
    for found in re.finditer(f"{_BRACKETED}|({separator})", cell) if separator else ():
        if found[1] is not None:
            bounds += found.span()
    bounds.append(len(cell))
    starts, ends = bounds[::2], bounds[1::2]
    parts, first = [], 0
    while first < len(starts):
        longer = range(min(first + _MOST_PARTS, len(ends)) - 1, first, -1) if items else ()
        last = next((k for k in longer if loosely(cell[starts[first] : ends[k]]) in items), first)
        parts.append(cell[starts[first] : ends[last]].strip())
        first = last + 1
    return [part for part in parts if part]


def split_ties(
    choices: Iterable[str],
    ties: bool | None,
    items: Container[str],
    in_notation: bool,
    notes: list[str],
) -> dict[str, list[str]]:
    """Return a dict from each distinct choice to the tied items that it names. Note every guess.

    `ties` is the option --ties, and the `items` are keys from `loosely`. `in_notation` says that
    the lists are written as `a > b = c`, where an equals sign needs no evidence.
    """
    distinct = list(dict.fromkeys(choices))
    at_signs = {choice: split_list(choice, "[;=]", items) for choice in distinct}
    company: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for parts in at_signs.values():
        together = tuple(map(loosely, parts))
        for key in together:
            company[key].add(together)

    def is_item(part: str) -> bool:
        """Return whether the part is on the list of items, or is a whole choice somewhere."""
        return loosely(part) in items or (loosely(part),) in company.get(loosely(part), ())

    def occurs_apart(part: str) -> bool:
        """Return whether there is evidence that the part is an item, and not part of a name."""
        if in_notation or whole_number(part) is not None:
            return True
        return loosely(part) in items or len(company[loosely(part)]) > 1

    named, doubtful = {}, []
    for choice in distinct:
        whole = [choice.rstrip("; ") or choice]
        at_commas = split_list(choice, "[,/]", items)
        if ties is False or loosely(choice) in items:
            parts = whole
        elif choice.startswith("{") and choice.endswith("}"):
            parts = split_list(choice[1:-1], "[,;=]", items)
        elif len(at_commas) > 1 and len(at_signs[choice]) == 1 and all(map(is_item, at_commas)):
            parts = at_commas
        elif ties:
            parts = split_list(choice, "[,;=]", items)
        elif len(at_signs[choice]) > 1 and any(map(occurs_apart, at_signs[choice])):
            parts = at_signs[choice]
        else:
            parts = whole
            if len(at_signs[choice]) > 1 or (len(at_commas) > 1 and any(map(is_item, at_commas))):
                doubtful.append(choice)
        named[choice] = parts
    split = [choice for choice, parts in named.items() if len(parts) > 1]
    if split and ties is None:
        notes.append(
            f"treated {listed(split, 10)} as items that share a place; "
            "if such a cell is one name, use --ties no"
        )
    notes += [
        f"treated {describe(choice)} as one item; if it joins tied items, use --ties yes"
        for choice in doubtful[:_MOST_DOUBTS_NOTED]
    ]
    return named
