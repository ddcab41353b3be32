"""This module tells what a heading, a label or a cell says, by the lists in `words`."""

from __future__ import annotations

import re
from functools import lru_cache

from ...model.instance import MAX_ITEMS
from . import words
from .words import Words

LAST_PLACE = MAX_ITEMS + 1
"""This number stands for "Last choice" until the agent's other places are known."""

_LONGEST = 300  # Only this many characters of a text are searched for words.
_NOUNS = sorted(words.WISHES | words.PLACES)
_ORDINAL_IN_DIGITS = r"\d{1,4}(?:st|nd|rd|th|er|e|\.)"
_ORDINAL_STARTS = {spelt[:3] for place in words.ORDINALS for spelt in place.split("|")}
_AMONG_IDEOGRAPHS = r"(?<=[\u3040-\ud7a3])\d{1,4}(?=[\u3040-\ud7a3])"

_LONGEST_PLACE = 59  # A longer cell is not a place in words.
_LONGEST_NO_CHOICE = 40  # A longer cell is not a phrase for "no choice".


@lru_cache(maxsize=2 * MAX_ITEMS)
def _words_in(text: str) -> Words:
    """Return the set of the text's words in lower case. Camel case is split, and `#` is a word."""
    if text.isalnum() and (text.islower() or text.isdigit()):
        return frozenset([text])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return frozenset(re.findall(r"[^\W_]+|#", spaced.lower()))


def mentions(text: str, *lists: Words) -> bool:
    """Return whether the text has a word from one of the lists."""
    found = _words_in(text[:_LONGEST])
    return not all(map(found.isdisjoint, lists))


def says(text: str, telling: Words, *fillers: Words) -> bool:
    """Return whether the text has a telling word, and no other words but fillers.

    "Student ID" says ID, but "ID card holder" only mentions it.
    """
    found = _words_in(text[:_LONGEST])
    if found.isdisjoint(telling):
        return False
    return all(word in telling or any(word in known for known in fillers) for word in found)


def names_people(cell: str) -> bool:
    """Return whether the cell is what people write above a column of names."""
    sides = cell.replace("\\", "/").split("/")
    if len(sides) == 2 and any(says(side, words.PEOPLE) for side in sides):
        return True
    return says(cell, words.PEOPLE) or cell == "Unnamed: 0"


def names_things(cell: str) -> bool:
    """Return whether the cell has only words for items, such as "Room" or "Course"."""
    return says(cell, words.THINGS)


def is_corner(cell: str) -> bool:
    """Return whether the cell is what people write where the header meets the names."""
    return names_people(cell) or says(cell, words.CORNERS)


def names_remarks(heading: str) -> bool:
    """Return whether the heading alone shows remarks, addresses or timestamps."""
    return says(heading, words.REMARKS | words.MAILS | words.TIMESTAMPS, frozenset("e"))


def is_summary(label: str) -> bool:
    """Return whether the label is a word such as "Total" or "Mean" that surely marks a summary."""
    return label.lower().rstrip(":. ").removeprefix("grand ") in words.SUMMARIES


def may_be_summary(label: str) -> bool:
    """Return whether the label may mark a total, as "All" or "Total points" may.

    Such a label may also name an agent or an item, so the figures beside the label must decide.
    """
    return says(label, words.MARGINS, words.MARGIN_FILLERS)


def names_capacity(label: str) -> bool:
    """Return whether the label surely marks capacities, as "Capacity" or "Max capacity" does."""
    return says(label, words.CAPACITIES, words.SEAT_FILLERS, words.SEATS)


def may_name_capacity(label: str) -> bool:
    """Return whether the label may mark capacities, as "Seats" or "Max students" may."""
    counts_people = says(label, words.HEAD_COUNTS, words.SEAT_FILLERS, words.LIMITS)
    if counts_people and mentions(label, words.LIMITS):
        return True
    return names_capacity(label) or says(label, words.SEATS, words.SEAT_FILLERS)


def _ordinal_pattern(text: str) -> str:
    """Return a pattern for the ordinals in this text.

    Spelt ordinals are slow to compile, so they are left out if the text has the start of none.
    """
    lower = text[:_LONGEST].lower()
    if not any(start in lower for start in _ORDINAL_STARTS):
        return f"(?:{_ORDINAL_IN_DIGITS})"
    return f"(?:{_ORDINAL_IN_DIGITS}|(?:{'|'.join(words.ORDINALS)})(?:e[rs]?)?)"


def _choice_pattern(text: str) -> str:
    """Return a pattern for a phrase such as "second choice", "pref2" or "2nd" in this text."""
    ordinal, lower = _ordinal_pattern(text), text[:_LONGEST].lower()
    if not any(noun in lower for noun in _NOUNS):
        return f"^{ordinal}$"
    noun = f"(?:{'|'.join(_NOUNS)})"
    return rf"\b{ordinal}[ -]?{noun}\b|\b{noun} ?(?:#|no\.? ?|nr\.? ?)?\d{{1,4}}\b|^{ordinal}$"


def choice_number(heading: str) -> int | None:
    """Return the place that a heading such as "Your second choice" or "pref2" asks for, or None."""
    return _number_in(heading, _choice_pattern(heading))


def heading_number(heading: str) -> int | None:
    """Return the number in a heading such as "Second project" or "P2", or else None."""
    pattern = rf"\b{_ordinal_pattern(heading)}\b|^\d{{1,4}}|\d{{1,4}}\W*$"
    # The range of ideographs is slow to compile, and most headings have no use for it.
    if not heading.isascii():
        pattern += f"|{_AMONG_IDEOGRAPHS}"
    return _number_in(heading, pattern)


def without_number(heading: str, stand_in: str = "") -> str:
    """Return the heading with each number and each ordinal replaced by `stand_in`.

    "Why this first choice?" and "Why this second choice?" then become equal.
    """
    ordinal = _ordinal_pattern(heading)
    return re.sub(rf"(?i)(?<![^\W_]){ordinal}(?![^\W_])|\d+", stand_in, heading[:_LONGEST])


def counter_in(heading: str) -> tuple[str, int] | None:
    """Return the stem and the count of a heading such as "Topic 2" or "Topic B", or else None."""
    if (number := heading_number(heading)) is not None:
        return without_number(heading), number
    lettered = re.fullmatch(r"(.*\w[ _-]\(?)([A-Za-z])\W*", heading[:_LONGEST])
    return (lettered[1], ord(lettered[2].lower()) - ord("a") + 1) if lettered else None


def _number_in(heading: str, pattern: str) -> int | None:
    """Return the number, in digits or as an ordinal, in the pattern's first match, or else None."""
    found = re.search(pattern, heading[:_LONGEST].lower().replace("_", " "))
    if found is None:
        return None
    if digits := re.search(r"\d+", found[0]):
        return int(digits[0])
    return next(k for k, spelt in enumerate(words.ORDINALS, 1) if re.match(spelt, found[0]))


def place_in_digits(cell: str) -> str:
    """Return the digits of a place such as "2nd choice" or "1 (best)", or else the cell itself."""
    if cell.isdigit() or not 0 < len(cell) <= _LONGEST_PLACE:
        return cell
    text = re.sub(r" ?\(\D*\)$| ?[-–=:] \D*$", "", cell.lower()).removeprefix("#")
    if text.isascii() and text.isdigit():
        return text
    if text in words.LAST:
        return str(LAST_PLACE)
    return str(choice_number(text)) if re.fullmatch(_choice_pattern(text), text) else cell


def is_no_choice(cell: str) -> bool:
    """Return whether the cell is a phrase such as "No preference", or a row of dashes."""
    if len(cell) > _LONGEST_NO_CHOICE:
        return False
    letters = " ".join(re.sub(r"[^\w\s]", "", cell.lower()).split())
    return letters in words.NO_CHOICE or not cell.strip("-–—./_ ")
