"""This module orders the columns of choices, and finds choices that no heading announces."""

from __future__ import annotations

from collections.abc import Sequence

from ....errors import BadInput
from ....text.wording import describe, listed
from .. import words
from ..cells import is_blank
from ..column import SAMPLE_ROWS, TableColumn
from ..grid import Grid, loosely
from ..layout import Role
from ..lists import split_list
from ..options import ReadOptions
from ..phrases import choice_number, counter_in, is_no_choice, mentions, says
from ..stated import as_argument, matches, show_headings
from .roles import Context, rule_for
from .structure import MOST_GRADES, has_lists, names_in, pools
from .wished import ROWS_FOR_EVIDENCE, place_numbers

_NEVER_CHOICES = (Role.NAME, Role.ID, Role.EMAIL, Role.QUIZ)


def unheaded_choices(
    table: Grid,
    wished: list[TableColumn],
    others: list[TableColumn],
    names: TableColumn | None,
    context: Context,
    options: ReadOptions,
) -> list[TableColumn]:
    """Return the columns among `others` that fill gaps in the numbered choices `wished`.

    Any further column that behaves as a choice is refused, since a veto behaves so too. `names` is
    a column that may hold the agents' names.
    """
    items = set().union(*map(names_in, wished))
    items.update(map(loosely, options.items.names) if options.items else ())
    lists = [set().union(*row) for row in zip(*map(_names_by_row, wished))]
    fitting = [c for c in others if _may_be_choice(c, context) and _adds_to(lists, c)]
    missing = _missing_places(wished)
    if missing:
        # A place whose column the user skips is not missing.
        skipped = {choice_number(heading) for heading in options.skip}
        missing = [place for place in missing if place not in skipped]
    if missing:
        alike = [column for column in fitting if not items.isdisjoint(names_in(column))]
        if len(alike) == len(missing) and _are_in_place(alike, wished):
            return alike
        if missing[0] == 1 and len(alike) == 1 and _heads_favourite(alike[0]):
            return alike
        # In a short table, the first choices may all differ from the later ones.
        before = [c for c in fitting if c.position + 1 == wished[0].position and c is not names]
        alike = alike or (before if missing[0] == 1 else [])
    else:
        alike = [c for c in fitting if c is not names and _draws_on(items, c)]
    if not alike:
        return []
    subject = "the column {} names" if len(alike) == 1 else "the columns {} name"
    raise BadInput(
        f"{table.name}: {subject.format(show_headings([c.heading for c in alike]))} what may be "
        f"further choices beside {show_headings([c.heading for c in wished])}; use --keep for a "
        "column that is a choice and --skip for one that is not, or name all the choices with "
        "--only, the best first"
    )


def _may_be_choice(column: TableColumn, context: Context) -> bool:
    """Return whether the column is headed, and is not surely names, IDs, emails or quiz marks."""
    rule = rule_for(column, context)
    return bool(column.heading) and not (rule and rule.sure and rule.role in _NEVER_CHOICES)


def _names_by_row(column: TableColumn) -> list[set[str]]:
    """Return the keys of the names in each of the column's first cells."""
    return [
        set()
        if is_blank(cell) or is_no_choice(cell)
        else set(map(loosely, split_list(cell.removesuffix(".0"), column.separator)))
        for cell in column.cells[:SAMPLE_ROWS]
    ]


def _adds_to(lists: Sequence[set[str]], column: TableColumn) -> bool:
    """Return whether the column has entries, and hardly any repeats a wish in its own row."""
    repeats = [not own.isdisjoint(row) for own, row in zip(_names_by_row(column), lists) if own]
    return 10 * sum(repeats) < len(repeats)


def _draws_on(items: set[str], column: TableColumn) -> bool:
    """Return whether at least half of the column's entries are among the items.

    Small numbers agree by chance, so they count only in a long column that is no personal detail.
    """
    entries = [name for names in column.lists for name in names]
    is_small = column.numeric and all(len(name) < 3 for name in entries)
    is_headed = mentions(column.heading, words.WISHES, words.FAVOURITES, words.FALLBACKS)
    is_weak = len(entries) < ROWS_FOR_EVIDENCE or column.says(words.DETAILS)
    if is_small and is_weak and not is_headed:
        return False
    shared = sum(name in items for name in entries)
    return shared > 0 and (is_headed or 2 * shared >= len(entries))


def _missing_places(columns: Sequence[TableColumn]) -> list[int]:
    """Return the places that no heading asks for, below the highest place that is asked for.

    Return no places if there are enough columns to fill them all.
    """
    asked = {column.choice for column in columns if column.choice is not None}
    last = max(asked, default=0)
    return [k for k in range(1, last) if k not in asked] if len(columns) < last else []


def _are_in_place(found: Sequence[TableColumn], wished: Sequence[TableColumn]) -> bool:
    """Return whether, with the columns `found`, each choice stands where its heading says."""
    together = sorted([*found, *wished], key=lambda column: column.position)
    return all(column.choice in (None, k) for k, column in enumerate(together, 1))


def _heads_favourite(column: TableColumn) -> bool:
    """Return whether the heading asks for the best item without a number, as "Ideal room" does."""
    return says(column.heading, words.FAVOURITES, words.ITEM_HEADINGS, words.WISHES, words.FILLERS)


def in_order(table: Grid, wished: list[TableColumn], options: ReadOptions) -> list[TableColumn]:
    """Return the columns of choices, the best first, by their headings, --only, or position."""
    numbers = place_numbers(wished)
    if options.only:
        wished = sorted(wished, key=lambda c: [not matches(c.heading, [p]) for p in options.only])
    elif not numbers:
        _refuse_words_against_order(table, wished)
    elif 1 not in numbers.values():
        favourites = [c for c in wished if c not in numbers and _heads_favourite(c)]
        numbers |= dict.fromkeys(favourites[:1], 1)
    numbered = sorted(numbers, key=numbers.__getitem__)
    rest = [column for column in wished if column not in numbers]
    gaps = [k for k in range(1, len(wished) + 1) if k not in numbers.values()]
    if not options.only and len(gaps) == len(rest) and gaps and gaps[-1] < len(wished):
        return sorted(wished, key=(numbers | dict(zip(rest, gaps))).__getitem__)
    next_numbered = iter(numbered)
    return [next(next_numbered) if column in numbers else column for column in wished]


def _refuse_words_against_order(table: Grid, wished: list[TableColumn]) -> None:
    """Refuse headings such as "Backup" before "Favourite", which contradict their positions."""

    def stage(column: TableColumn) -> int:
        """Return 0 for a heading such as "Favourite", 2 for "Backup", and 1 for any other."""
        if _heads_favourite(column):
            return 0
        return 2 if mentions(column.heading, words.FALLBACKS) else 1

    likely = sorted(wished, key=stage)
    if likely[0] is not wished[0]:
        stated = " ".join(f"--only {as_argument(column.heading)}" for column in likely)
        raise BadInput(
            f"{table.name}: {describe(wished[0].heading)} stands before "
            f"{describe(likely[0].heading)}, but may be the later choice; name the choices with "
            f"--only, the best first, as in {stated}"
        )


def note_unnumbered(wished: Sequence[TableColumn], options: ReadOptions, notes: list[str]) -> None:
    """Note what is assumed in reading several columns as choices if no heading gives a place."""
    if len(wished) < 2 or any(c.choice is not None or has_lists(c) for c in wished):
        return
    headings = [column.subject or column.heading for column in wished]
    is_counted = all(map(counter_in, headings))
    if not is_counted and not options.only:
        notes.append("took the choices from left to right; --only names them in another order")
        groups = pools(wished)
        apart = [group[0].heading for group in groups if len(group) == 1 and group[0].filled]
        if apart and len(groups) < len(wished):
            notes.append(
                f"no other choice names what stands under {listed(apart)}; "
                "--skip leaves out a column that holds no wishes"
            )
    asks = any(mentions(h, words.WISHES, words.FAVOURITES, words.FALLBACKS) for h in headings)
    names = set().union(*map(names_in, wished))
    if not (asks or is_counted or options.items) and len(names) <= MOST_GRADES:
        notes.append(
            f"treated the cells as items; if they grade {listed(headings)}, give each word its "
            "value with --scale WORD=VALUE,... and without --ranks"
        )
