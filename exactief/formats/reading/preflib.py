"""This module reads PrefLib's orders (.soc, .soi, .toc, .toi) and categories (.cat).

The format is that of FORMAT_SPECIFICATION.md in PrefLib's data repository.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from ...errors import BadInput
from ...model.instance import MAX_AGENTS, MAX_ITEMS
from ...text.wording import counted, describe, listed
from .cells import whole_number
from .grid import MAX_CELLS
from .options import ReadOptions

_KINDS = ("soc", "soi", "toc", "toi", "cat")
_PLACE = r"\d{1,9}|\{(?:\d{1,9}(?:,\d{1,9})*)?\}"

_Lines = list[tuple[int, str]]

# The kind of a file is recognised from this much of its start.
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_HEADER_LINES = 20
_SAMPLE_LINE_LENGTH = 200
_SAMPLE_ORDERS = 50


class Profile(NamedTuple):
    """A profile holds the items of a PrefLib file, and each voter's places for the items."""

    items: list[str]
    places: list[list[int | None]]
    """Each voter has a row with the place of each item, or None for an unranked item."""
    categories: int
    """This is the number of categories, or 0 if the file holds orders."""


def read_preflib(text: str, name: str, options: ReadOptions, notes: list[str]) -> Profile | None:
    """Return the profile in a PrefLib file's text, or None if the text is not PrefLib's."""
    kind, sure = _recognise(text, name)
    if kind is None or (not sure and options.ranks is False):
        return None
    if not sure and not options.ranks:
        raise BadInput(
            f"{name} looks like a PrefLib file without its header; use --ranks yes if each line "
            "is a count of voters and their order, or --ranks no if it holds values"
        )
    if kind not in (*_KINDS, "", "old"):
        raise BadInput(f"{name} is a PrefLib file of type {describe(kind)}, which has no rankings")
    for option, is_given in (
        ("--transpose", options.transpose),
        ("--ranks no", options.ranks is False),
        ("--costs", options.costs),
    ):
        if is_given:
            raise BadInput(f"{name} is a PrefLib file of rankings, so {option} does not apply")
    if text.count("\n") > MAX_CELLS // 4:
        raise BadInput(f"{name} has more than the limit of {MAX_CELLS // 4:,} lines")
    lines = _lines(text)
    if not sure and all(line.startswith(f"{k}:") for k, (_, line) in enumerate(lines, 1)):
        raise BadInput(
            f"{name}: the numbers before the colons may be names or PrefLib's counts; "
            "put a tab for the colon after a name, or add the line '# DATA TYPE: toi' for counts"
        )
    return _profile(_modernise(lines) if kind == "old" else lines, kind, name, notes)


def _lines(text: str) -> _Lines:
    """Return the number and the stripped text of each line that is not blank."""
    numbered = enumerate(re.split(r"\r\n?|\n", text), 1)
    return [(number, line.strip()) for number, line in numbered if line.strip()]


def _recognise(text: str, name: str) -> tuple[str | None, bool]:
    """Return the file's PrefLib type, and whether the file is surely PrefLib's and not a table.

    The type is "" if unstated, "old" for the format before 2022, and None for any other file.
    """
    lines = [line for _, line in _lines(text[:_SAMPLE_CHARACTERS])] or [""]
    suffix = name.lower().rpartition(".")[2]
    suffix = suffix if suffix in _KINDS else ""
    head = "\n".join(
        " ".join(line[:_SAMPLE_LINE_LENGTH].split()) for line in lines[:_SAMPLE_HEADER_LINES]
    )
    if stated := re.search(rf"(?im)^# ?DATA TYPE: *({'|'.join(_KINDS)}|wmd)\W*$", head):
        return stated[1].lower(), True
    if re.search(r"(?m)^# ?(?:NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+):", head):
        return suffix, True
    orders = [line for line in lines if not line.startswith("#")][:_SAMPLE_ORDERS]
    if orders and all(re.fullmatch(r"\d+: ?[\d{}]+(?:, ?[\d{}]+)*", line) for line in orders):
        if suffix:
            return suffix, True
        has_long_order = any(order.count(",") > 1 for order in orders)
        return ("" if has_long_order else None), False
    size = whole_number(lines[0].partition(",")[0])
    if not size or len(lines) < size + 2 or not re.fullmatch(r"\d+(,\d+)?", lines[0]):
        return None, False
    numbered = any(
        all(line.startswith(f"{k},") for k, line in enumerate(lines[1 : size + 1], start))
        for start in (0, 1)
    )
    has_totals = re.fullmatch(r"\d+,\d+,[\d.-]+", lines[size + 1])
    if not (numbered and has_totals and (suffix or lines[1].count(",") != 2)):
        return None, False
    if lines[0].isdigit():
        return "old", True
    return "wmd", not suffix


def _modernise(lines: _Lines) -> _Lines:
    """Return the lines of a PrefLib file from before 2022, rewritten in the current format.

    The old format gave the number of alternatives, their names, a line of totals, and the orders.
    """
    size = int(lines[0][1])
    names, (number, totals), orders = lines[1 : size + 1], lines[size + 1], lines[size + 2 :]
    return [
        *((k, "# ALTERNATIVE NAME " + line.replace(",", ":", 1)) for k, line in names),
        (number, f"# NUMBER VOTERS: {totals.split(',')[1]}"),
        *((k, line.replace(",", ":", 1)) for k, line in orders),
    ]


def _profile(lines: _Lines, kind: str, name: str, notes: list[str]) -> Profile:
    """Return the profile in a PrefLib file's lines. Refuse orders that contradict the header."""
    header: dict[str, str] = {}
    orders: list[tuple[str, int, list[list[int]]]] = []
    voters = 0
    for number, line in lines:
        where = f"{name}, line {number}"
        if line.startswith("#"):
            key, _, value = line[1:].partition(":")
            key, value = " ".join(key.upper().split()), value.strip()
            must_agree = re.match("(NUMBER|ALTERNATIVE) ", key)
            if header.setdefault(key, value) != value and must_agree:
                raise BadInput(f"{where}: {describe(key)} is given twice")
            continue
        count, order = _order(line, where)
        voters += count
        if count > 0:
            orders.append((where, count, order))
        if voters > MAX_AGENTS:
            raise BadInput(f"{where}: there are more voters than the limit of {MAX_AGENTS:,}")
    if (stated := _stated(header, "NUMBER VOTERS", name)) not in (None, voters):
        raise BadInput(f"{name} announces {stated:,} voters, but its counts add up to {voters:,}")
    used = {a for _, _, order in orders for place in order for a in place}
    items = _alternatives(header, used, name, notes)
    if voters * len(items) > MAX_CELLS:
        raise BadInput(f"{name} gives a table past the limit of {MAX_CELLS:,} cells")
    categories = _stated(header, "NUMBER CATEGORIES", name) or 0
    if kind == "cat" and orders:
        categories = categories or len(orders[0][2])
    rows = []
    for where, count, order in orders:
        if categories and len(order) != categories:
            raise BadInput(f"{where}: expected {categories:,} categories, not {len(order):,}")
        rows += [_places(order, items, kind, where)] * count
    notes.append(f"read PrefLib's {'categories' if categories else 'orders'}, an agent per voter")
    if titles := [value for key, value in header.items() if key.startswith("CATEGORY NAME ")]:
        notes.append(f"the places are the categories {listed(titles, 9)}")
    return Profile(list(items.values()), rows, categories)


def _order(line: str, where: str) -> tuple[int, list[list[int]]]:
    """Return the count of voters in a line such as `2: 1,{2,3}`, and the alternatives by place."""
    text, colon, rest = line.partition(":")
    if rest.count(",") > 2 * MAX_ITEMS:
        raise BadInput(f"{where}: the order is past the limit of {MAX_ITEMS:,} items")
    count = whole_number(text.strip())
    rest = "".join(part.strip() for part in re.split("([,{}])", rest)).removesuffix(",")
    places = re.findall(_PLACE, rest)
    if count is None or not colon or ",".join(places) != rest:
        raise BadInput(
            f"{where}: expected a count and an order, as in '2: 1,{{2,3}}', not {describe(line)}"
        )
    return count, [list(map(int, re.findall(r"\d+", place))) for place in places]


def _stated(header: dict[str, str], key: str, name: str) -> int | None:
    """Return the whole number under `key` in the header, or None if the header gives no value."""
    number = whole_number(header.get(key, ""))
    if number is None and header.get(key):
        raise BadInput(f"{name}: {key} is {describe(header[key])}, which is no whole number")
    return number


def _alternatives(
    header: dict[str, str], used: set[int], name: str, notes: list[str]
) -> dict[int, str]:
    """Return a distinct name for each alternative by its number, whether it is ranked or not.

    An alternative without a name is called by its number. `used` holds the ranked alternatives.
    """
    keys = (re.fullmatch(r"ALTERNATIVE NAME (\d{1,9})", key) for key in header)
    names = {int(key[1]): header[key[0]] for key in keys if key}
    size = _stated(header, "NUMBER ALTERNATIVES", name) or len(names) or len(used)
    if size > MAX_ITEMS:
        raise BadInput(f"{name}: {size:,} alternatives are more than the limit of {MAX_ITEMS:,}")
    numbers = set(names) if names or header.get("NUMBER ALTERNATIVES") else used
    if len(numbers) < size:
        start = 0 if 0 in numbers | used else 1
        numbers = numbers.union(range(start, start + size))
    if len(numbers) > size:
        raise BadInput(f"{name} announces {counted(size, 'alternative')}, but names others")
    items = {number: names.get(number) or str(number) for number in sorted(numbers)}
    shared = {text: None for text, count in Counter(items.values()).items() if count > 1}
    if shared:
        notes.append(f"added their numbers to the alternatives called {listed([*shared])}")
    return {k: f"{text} ({k})" if text in shared else text for k, text in items.items()}


def _places(
    order: list[list[int]], items: dict[int, str], kind: str, where: str
) -> list[int | None]:
    """Return each item's place in the order, counting from 1, or None for an unranked item."""
    places: dict[int, int] = {}
    for place, tied in enumerate(order, 1):
        for number in tied:
            if number not in items or number in places:
                cause = "listed twice" if number in places else "not in the header"
                raise BadInput(f"{where}: alternative {number} is {cause}")
            places[number] = place
    if kind in ("soc", "toc") and len(places) < len(items):
        raise BadInput(
            f"{where}: the order has {len(places):,} of {len(items):,} alternatives, but the type "
            f"{kind} is for complete orders; complete it, or change the type to {kind[:2]}i"
        )
    return [places.get(number) for number in items]
