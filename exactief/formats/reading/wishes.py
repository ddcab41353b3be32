"""This module turns lists of wishes into each agent's place for each item."""

from __future__ import annotations

import re
from collections.abc import Container
from fractions import Fraction
from functools import cache
from itertools import chain, pairwise

from ...errors import BadInput
from ...model.instance import MAX_ITEMS
from ...text.wording import describe, listed
from .cells import is_blank, whole_in_any_notation
from .column import TableColumn
from .foresight import PressingNote
from .grid import Tied, loosely
from .items import Catalogue
from .layout import Layout, Role
from .lists import ARROW, find_separator, split_list, split_ties, with_other_mark
from .notations import IN_BRACKETS, NUMBERED
from .options import ReadOptions
from .phrases import is_no_choice
from .places import UNLISTED
from .preferences import Preferences
from .scale import is_stated_blank
from .spelling import Spelling
from .stated import is_named
from .words import FAILED_NUMBERS

_Wishes = list[list[str]]
"""An agent's wishes are a list of places, each with the items that share the place."""

# Several spellings may name one item, so there may be more distinct names than items.
_MOST_NAMES = 10 * MAX_ITEMS


def from_lists(layout: Layout, options: ReadOptions, notes: list[str]) -> Preferences:
    """Return each agent's place for each item, from a table whose cells list wishes.

    The items come from --items or the source's own list, or else are all the items wished for.
    """
    grid, positions = layout.table, layout.rows.having(Role.PREFERENCES)
    rows = [[grid.rows[k].cells[j] for j in layout.choices] for k in positions]
    known = options.items or (grid.declared and grid.declared.items)
    catalogue = Catalogue(known, grid, len(rows))
    if grid.as_given:
        lists = [[_names_as_given(cell) for cell in row] for row in rows]
    else:
        lists = _split(layout, rows, catalogue, options, notes)
    names = dict.fromkeys(name for wishes in lists for place in wishes for name in place)
    if len(names) > _MOST_NAMES:
        raise catalogue.too_many()
    no_wishes = _no_wishes(layout, list(names), catalogue, options, notes)
    labels = [*layout.columns.labels, *layout.rows.labels]
    skip = [name for name in options.skip if not any(is_named(x, [name]) for x in labels)]
    left_out = [name for name in names if is_named(name, skip)] if skip else []
    dropped = no_wishes.union(left_out)
    failed = {name for name in names if name[0] == "#" and name.lower() in FAILED_NUMBERS} - dropped

    places, as_fraction = [], cache(Fraction)
    repeating: list[int] = []
    for k, wishes in zip(positions, lists):
        line, place = grid.rows[k].line, 0
        if failed and (errors := sorted(failed.intersection(chain(*wishes)))):
            raise BadInput(f"{grid.place(line)}: {describe(errors[0])} is a spreadsheet's error")
        own: dict[str, Fraction] = {}
        for tied in wishes:
            items = [catalogue.find(name, line) for name in tied if name not in dropped]
            new = [item for item in dict.fromkeys(items) if item not in own]
            if len(new) < len(items) and k not in repeating[-1:]:
                repeating.append(k)
            if new:
                place += 1
                own |= dict.fromkeys(new, as_fraction(place))
        places.append(own)
    if not any(places):
        raise BadInput(f"{grid.name}: nobody has ranked any item")
    if repeating:
        who = listed([layout.rows.labels[k] for k in repeating], 10)
        if layout.rows.names is None:
            who = ", ".join(grid.row_name(grid.rows[k].line) for k in repeating[:10])
        notes.append(f"an item is listed twice by {who}; the first mention counts")
    notes += [f"skipped the item {describe(name)}" for name in left_out]
    if not catalogue:
        _note_last_words(places, options, grid.as_given, notes)
    if not catalogue and len(names) - len(dropped) < len(rows):
        notes.append(
            "took the items from the wishes; to add items or to give seats, use --items FILE"
        )
    items = [item for item in catalogue.names(notes) if not is_named(item, skip)]
    numbers = [[own.get(item, UNLISTED) for item in items] for own in places]
    return Preferences(items, numbers, Spelling(grid, [], [], None), left_out=left_out)


def _names_as_given(cell: str) -> list[str]:
    """Return the item names in a cell without splitting its text: several for a tie, or one.

    An empty cell gives no names.
    """
    names = cell.names if isinstance(cell, Tied) else [cell]
    return [name for name in names if name]


def _split(
    layout: Layout,
    rows: list[list[str]],
    catalogue: Catalogue,
    options: ReadOptions,
    notes: list[str],
) -> list[_Wishes]:
    """Return each agent's wishes as a list of places, each with the names of its items.

    A cell holds one place, or the whole list if there is a single column of choices.
    """
    grid, separator = layout.table, None
    if len(layout.choices) == 1:
        cells = [cell for [cell] in rows]
        separator = _separator(layout, cells, options)
        if separator and options.ties is None:
            _refuse_two_marks(layout, [c for c in cells if loosely(c) not in catalogue], separator)
        if separator == NUMBERED and not catalogue:
            notes.append("treated the numbers in the lists as places; --items keeps them in names")
        rows = [split_list(cell, separator, catalogue) for cell in cells]
    choices = dict.fromkeys(cell for row in rows for cell in row if cell)
    if len(choices) > _MOST_NAMES:
        raise catalogue.too_many()
    cleaned = {
        cell: _item_name(grid.name_in(cell))
        for cell in choices
        if loosely(cell) in catalogue or not _is_empty(cell, options)
    }
    _note_blanks_within(rows, cleaned, options, notes)
    keys = set(map(loosely, cleaned.values()))
    for cell, name in cleaned.items():
        is_typed_as_sentence = name.endswith(".") and loosely(name) not in catalogue
        if is_typed_as_sentence and (loosely(name[:-1]) in keys or loosely(name[:-1]) in catalogue):
            cleaned[cell] = name[:-1]
            notes.append(f"treated {describe(name)} as {describe(name[:-1])}")
    named = split_ties(cleaned.values(), options.ties, catalogue, separator == ARROW, notes)
    return [[named[cleaned[cell]] for cell in row if cell in cleaned] for row in rows]


def _is_empty(cell: str, options: ReadOptions) -> bool:
    """Return whether the cell names no item. --keep makes an item of a word such as NA."""
    return is_stated_blank(cell, options) or (is_blank(cell) and not is_named(cell, options.keep))


def _note_blanks_within(
    rows: list[list[str]], named: Container[str], options: ReadOptions, notes: list[str]
) -> None:
    """Note words such as NA that were taken for no choice though a wish follows in the row."""
    found = {
        cell: None
        for row in rows
        for cell, following in pairwise(row)
        if cell not in named and following in named and cell.isalpha()
    }
    if guessed := [cell for cell in found if not is_stated_blank(cell, options)]:
        notes.append(
            f"treated {listed(guessed, 10)} as no choice; --keep makes such a word an item"
        )


def _note_last_words(
    places: list[dict[str, Fraction]], options: ReadOptions, as_given: bool, notes: list[str]
) -> None:
    """Note the items that only ever end a list, as an answer such as "None of these" does."""
    followed: set[str] = set()
    for own in places:
        last = max(own.values(), default=0)
        followed.update(item for item, place in own.items() if place != last)
    items = [item for item in dict.fromkeys(chain(*places)) if not is_named(item, options.keep)]
    phrases = [item for item in items if as_given and len(item) > 1 and is_no_choice(item)]
    if phrases:
        notes.append(f"took {listed(phrases, 10)} as given; --blank makes such a word no choice")
    ends = [item for item in items if followed and item not in followed and item not in phrases]
    if ends:
        note = f"no wish ever follows {listed(ends, 10)}; use --blank for an answer that is no item"
        # An answer that never stands beside any other wish is the likeliest to be no item.
        accompanied = {item for own in places if len(own) > 1 for item in own}
        notes.append(note if accompanied.issuperset(ends) else PressingNote(note))


def _refuse_two_marks(layout: Layout, cells: list[str], separator: str) -> None:
    """Refuse a column of lists if some list uses another mark than the `separator`."""
    if (odd := with_other_mark(cells, separator)) is None:
        return
    grid, [position] = layout.table, layout.choices
    line = next(row.line for row in grid.rows if row.cells[position] == odd)
    usual = next((cell for cell in cells if re.search(separator, cell)), "")
    raise BadInput(
        f"{grid.place(line)}: {describe(odd)} has another mark between its items than "
        f"{describe(usual)}; use one separator in all the lists, or --ties yes if these items "
        "share a place, or --ties no if the cell is one name"
    )


def _item_name(cell: str) -> str:
    """Return the cell as an item's name, with a whole number such as 7.0 or 7E+00 written as 7.

    pandas and spreadsheets rewrite the numbers of items in these ways.
    """
    is_rewritten = re.fullmatch(r"\d+\.0|\d(?:\.\d+)?E\+\d\d", cell)
    number = whole_in_any_notation(cell) if is_rewritten else None
    return cell if number is None else str(number)


def _separator(layout: Layout, cells: list[str], options: ReadOptions) -> str | None:
    """Return the pattern that splits the lists in a single column, or None if it holds no lists."""
    separator = find_separator(cells, options.ties)
    heading = layout.columns.labels[layout.choices[0]]
    if separator is None:
        words = {tuple(re.findall(r"\w+", cell)) for cell in cells if not is_blank(cell)}
        if options.ties is not False and len(set(map(frozenset, words))) < len(words):
            raise BadInput(
                f"{layout.table.name}: the lists seem to be split by spaces or an unknown mark; "
                "put ; between items, or use --ties no if each cell is one name"
            )
    elif (
        separator not in (IN_BRACKETS, NUMBERED) and TableColumn(0, heading, ()).choice is not None
    ):
        # Under "First choice", a mark makes a list only if its parts also occur apart.
        lists = {tuple(map(loosely, split_list(cell, separator))) for cell in cells}
        is_apart = len(set().union(*lists)) < sum(map(len, lists))
        if options.ties is False or not is_apart:
            return None
    return separator


def _no_wishes(
    layout: Layout, names: list[str], catalogue: Catalogue, options: ReadOptions, notes: list[str]
) -> set[str]:
    """Return the names that mean "no choice", and note the names for which that is a guess."""
    stated = {name for name in names if is_stated_blank(name, options)}
    if layout.table.as_given:
        return stated
    # Among items that are called by single letters, x is an item too.
    has_letters = any(
        len(name) == 1 and name.isalpha() and not is_no_choice(name) for name in names
    )
    guessed = [
        name
        for name in names
        if is_no_choice(name)
        and name not in stated
        and loosely(name) not in catalogue
        and not (has_letters and len(name) == 1 and name.isalpha())
        and not is_named(name, options.keep)
    ]
    if len(guessed) == len(names):
        return stated
    if guessed:
        notes.append(
            f"treated {listed(guessed, 10)} as no choice; --keep makes such a word an item, "
            "and --blank names other words"
        )
    return stated.union(guessed)
