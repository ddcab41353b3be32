"""This module gives every column a role, such as naming the agents or holding preferences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from itertools import permutations
from typing import NamedTuple

from ....text.wording import describe, listed
from .. import words
from ..cells import is_numeric, is_text, is_word
from ..column import TableColumn
from ..grid import Grid
from ..layout import Role
from ..options import ReadOptions
from ..phrases import is_corner, mentions, names_people, place_in_digits, says
from ..stated import as_argument, is_named, is_stated_item, matches, require_column
from .roles import Context, rule_for

_MOST_WORDS_IN_NAME = 4
_MOST_NAME_COLUMNS = 5  # The given and the family names are sought among this many columns.


class Known(NamedTuple):
    """This holds what is settled about some columns before the columns are judged."""

    names: Sequence[TableColumn] | None = None
    """These columns name the agents. An empty list says that none of the columns does."""
    preferences: Collection[TableColumn] | None = None
    """Exactly these columns hold preferences."""


class Judgement(NamedTuple):
    """A judgement holds the role of each column, and says which columns name the agents."""

    roles: dict[TableColumn, Role]
    names: list[TableColumn]
    """The agents' names are in one column, in two (given and family names), or in no column."""
    form: bool
    """This is true if the table is the export of a form."""

    def having(self, role: Role) -> list[TableColumn]:
        """Return the columns that have this role."""
        return [column for column, held in self.roles.items() if held is role]


def stated_names(
    columns: Sequence[TableColumn], options: ReadOptions, grid: Grid
) -> list[TableColumn] | None:
    """Return a list of the one column that --agent-column names, or None without that option."""
    if options.agent_column is None:
        return None
    by_position = {column.position: column for column in columns}
    headings = [""] * (max(by_position) + 1)
    for column in columns:
        headings[column.position] = column.heading
    position = require_column(headings, options.agent_column, "--agent-column", grid.name)
    return [by_position.get(position) or TableColumn(position, "", [""] * len(columns[0].cells))]


def selected(columns: Sequence[TableColumn], options: ReadOptions) -> list[TableColumn]:
    """Return the columns that --only and --skip leave to hold preferences.

    A wildcard does not take a column of words that is headed as names.
    """

    def is_selected(column: TableColumn) -> bool:
        """Return whether --only is absent or takes the column."""
        if not options.only or is_stated_item(column.heading, options):
            return True
        holds_names = names_people(column.heading) and column.prose
        return matches(column.heading, options.only) and not holds_names

    return [c for c in columns if is_selected(c) and not is_named(c.heading, options.skip)]


def judge(
    columns: Sequence[TableColumn],
    known: Known,
    options: ReadOptions,
    as_given: bool,
    place: Callable[[int], str],
    notes: list[str],
) -> Judgement:
    """Return the role of each column, and note each column that holds no preferences.

    With `as_given`, no column is skipped by a guess, though budgets that are asked for are still
    found. `place` names a column's position in a note.
    """
    stated = _stated_roles(columns, known, options)
    open_columns = [column for column in columns if column not in stated]
    if as_given:
        open_columns = [c for c in open_columns if mentions(c.heading, words.BUDGETS, words.LIMITS)]
    context = Context(columns if open_columns else (), options.allows_negative_cells)
    found: dict[TableColumn, Role] = {}
    doubts: dict[TableColumn, Role] = {}
    for column in open_columns if len(columns) > 1 else ():
        is_item = column is columns[0] and options.labels is False
        rule = None if is_item else rule_for(column, context)
        if rule and (rule.role is Role.BUDGET or not as_given):
            sure = rule.sure and (options.budgets or not as_given)
            if sure:
                found[column] = rule.role
            else:
                doubts[column] = rule.role

    names = list(known.names or ())
    several = sum(stated.get(column) is not Role.SKIPPED for column in columns) > 1
    if known.names is None and options.labels is not False and several and open_columns:
        names = _name_columns(open_columns, found, context.form, options.labels)
        if names and names[0].numeric and names[0] is not columns[0]:
            notes.append(
                f"{place(names[0].position)}: treated {describe(names[0].heading)} as the names"
            )
    # A low budget looks like a room called Budget, which it is if a room would else be missing.
    rooms = sum(
        stated.get(c, Role.PREFERENCES) is Role.PREFERENCES and c not in found and c not in names
        for c in columns
    )
    if options.budgets and options.budget_column is None and rooms != len(columns[0].cells):
        found |= {column: role for column, role in doubts.items() if role is Role.BUDGET}

    roles = {}
    beside_grid = options.ranks and _has_places(columns, names)
    for column in columns:
        if column in names:
            roles[column] = Role.NAME
            continue
        role = stated.get(column) or found.get(column)
        if role is Role.NAME or (role is None and known.preferences is not None):
            role = Role.OTHER
        elif role is Role.BUDGET and column not in stated and not _gives_budgets(column, options):
            role = Role.UNUSED_BUDGET
        elif (
            role is None
            and not as_given
            and _is_other_question(column, context, options, beside_grid)
        ):
            role = Role.REMARK
        roles[column] = role or Role.PREFERENCES
        is_corner_in_doubt = column is columns[0] and known.names is None and not names
        doubt = None if is_corner_in_doubt else doubts.get(column)
        if note := _note(column, roles[column], doubt, options, place):
            notes.append(note)
    if options.ranks and known.names is None and names and names[0] not in found:
        unknown = [c for c in open_columns if c not in found]
        rivals = [c for c in unknown if roles[c] in (Role.OTHER, Role.REMARK) and _may_name(c)]
        if rivals and not names_people(names[0].heading):
            rival = as_argument(rivals[0].heading)
            notes.append(
                f"treated {describe(names[0].heading)} as the agents' names; if they stand under "
                f"{rival}, use --agent-column {rival}"
            )
    return Judgement(roles, names, context.form)


def _may_name(column: TableColumn) -> bool:
    """Return whether the column has a heading and short, distinct words, which may be names."""
    are_short = all(
        is_word(cell) and len(cell.split()) <= _MOST_WORDS_IN_NAME for cell in column.cells
    )
    return bool(column.heading) and are_short and column.distinct


def _stated_roles(
    columns: Sequence[TableColumn], known: Known, options: ReadOptions
) -> dict[TableColumn, Role]:
    """Return the role of each column that `known` or the options settle."""
    preferences = set(known.preferences or ())
    budgets = [options.budget_column] if options.budget_column else []
    roles = {}
    for column in columns:
        if column in (known.names or ()):
            roles[column] = Role.NAME
        elif is_named(column.heading, options.skip):
            roles[column] = Role.SKIPPED
        elif is_named(column.heading, budgets):
            roles[column] = Role.BUDGET
        elif column in preferences or is_named(column.heading, options.keep):
            roles[column] = Role.PREFERENCES
    return roles


def _gives_budgets(column: TableColumn, options: ReadOptions) -> bool:
    """Return whether budgets are asked for and the column has amounts, not words such as "yes"."""
    has_digits = any(letter.isdigit() for cell in column.filled for letter in cell)
    wanted = options.budgets and options.budget_column is None
    return wanted and (has_digits or not column.filled)


def _has_places(columns: Sequence[TableColumn], names: Sequence[TableColumn]) -> bool:
    """Return whether at least two columns other than the `names` are numeric, as in a grid."""
    return sum(column.numeric and column not in names for column in columns) > 1


def _is_other_question(
    column: TableColumn, context: Context, options: ReadOptions, beside_places: bool | None
) -> bool:
    """Return whether the column holds free text, or another question beside a grid of answers."""
    if options.ranks and context.form and context.has_grid and not column.subject:
        return True
    if beside_places and len(column.cells) > 1 and column.filled and not column.subject:
        return not any(is_numeric(place_in_digits(cell)) for cell in column.filled)
    return context.is_other_answer(column)


def _note(
    column: TableColumn,
    role: Role,
    doubt: Role | None,
    options: ReadOptions,
    place: Callable[[int], str],
) -> str | None:
    """Return the note that tells the user a column's role, or None for undoubted preferences.

    `doubt` is another role that the column may have.
    """
    if role is Role.PREFERENCES and doubt is None:
        return None
    where, heading = place(column.position), describe(column.heading)
    if role is Role.PREFERENCES and doubt is not None:
        remedy = "use --skip"
        if options.budgets and doubt is Role.BUDGET:
            remedy = f"head it 'Max rent' or use --budget {heading}"
        return f"{where}: treated {heading} as an item; if it holds {doubt.value}, {remedy}"
    if role is Role.BUDGET:
        return (
            f"{where}: treated {heading} as the most that each tenant can pay, "
            f"and a blank as no limit; to ignore this column, use --skip {heading}"
        )
    if role in (Role.SKIPPED, Role.OTHER):
        return f"{where}: skipped {heading}"
    if not column.heading and role is Role.ID:
        return f"{where}: skipped the row numbers"
    note = f"{where}: skipped {heading} ({role.value})"
    return f"{note}; if it is an item, use --keep" if column.numeric else note


def _name_columns(
    columns: list[TableColumn], roles: dict[TableColumn, Role], form: bool, labels: bool | None
) -> list[TableColumn]:
    """Return the columns that name the agents: one, two for given and family names, or none.

    Leading columns that number the rows get the role `ID` in `roles`, which is changed in place.
    """
    first = columns[0]
    for column in columns:
        numbering = names_people(column.heading) or (column is first and not column.heading)
        if numbering and column not in roles and column.all_like(r"\d+"):
            roles[column] = Role.ID
        unheaded = column.heading in ("", "Unnamed: 0") and roles.get(column) is Role.ID
        if not unheaded and not (form and roles.get(column) is Role.TIME):
            break

    def having(role: Role) -> list[TableColumn]:
        """Return the columns of this role that have no gaps and are not all "anonymous"."""
        found = [c for c in columns if roles.get(c) is role and all(c.cells)]
        return [c for c in found if not words.ANONYMOUS.issuperset(map(str.lower, c.cells))]

    people, emails, ids = having(Role.NAME), having(Role.EMAIL), having(Role.ID)
    if both := _given_and_family_names(people, [c for c in columns if c not in roles]):
        return both
    # Under a heading that says nothing, words in front of the values are names.
    lead = [column for column in columns if column not in roles][:1]
    if lead == [first]:
        if is_corner(first.heading) and not people and first.numeric:
            return []
        worded = labels or (any(map(is_text, first.cells)) and (first.prose or not ids + emails))
        lead = lead if worded else []
    elif lead and not (len(lead[0].cells) > 1 and all(map(is_word, lead[0].cells))):
        lead = []
    if (form or ids) and lead and lead[0].subject and lead != [first]:
        # One of several answers to a single question does not name the agent.
        lead = lead if sum(c.question == lead[0].question for c in columns) == 1 else []
    index, ids = [c for c in ids if not c.heading], [c for c in ids if c.heading]
    if form:
        choices = people + emails + lead + ids + index
    elif lead == [first]:
        choices = lead if is_corner(first.heading) or not first.heading else people + lead
    else:
        choices = people + ([] if emails else lead) + ids + emails + index
    # A column of names with a gap in it is refused later, at the gap.
    choices += [c for c in columns if roles.get(c) is Role.NAME and c.filled]
    if roles.get(first) not in (None, Role.BUDGET) and (labels or not form):
        choices.append(first)
    return choices[:1]


def _given_and_family_names(
    people: list[TableColumn], rest: list[TableColumn]
) -> list[TableColumn]:
    """Return the column of given names and the column of family names, or else [].

    `people` are the columns that surely hold names. Headings among the `rest`, such as a bare
    "First" and "Last", count only if the given names alone would repeat.
    """
    bare = [c for c in rest if says(c.heading, words.GIVEN_NAMES | words.FAMILY_NAMES) and c.prose]
    candidates = people or ([] if not bare or bare[0].distinct else bare)
    pairs = [
        [given, family]
        for given, family in permutations(candidates[:_MOST_NAME_COLUMNS], 2)
        if mentions(given.heading, words.GIVEN_NAMES)
    ]
    # "Name" is the family name only if no other column is.
    found = [pair for pair in pairs if mentions(pair[1].heading, words.FAMILY_NAMES)]
    found += [pair for pair in pairs if says(pair[1].heading, words.NAME)]
    return found[0] if found else []


def joined_names(names: Sequence[TableColumn]) -> list[str]:
    """Return each row's name, which joins the given and the family name if there are both."""
    if len(names) == 1:
        return list(names[0].cells)
    return [" ".join(filter(None, cells)) for cells in zip(*(column.cells for column in names))]


def item_names(items: Sequence[TableColumn], form: bool, notes: list[str]) -> list[str]:
    """Return the item's name for each column, which is usually the column's heading.

    In a form's grid, the heading "Rate the rooms [Attic]" gives the name "Attic".
    """
    headings = [column.heading for column in items]
    asked = Counter(column.question for column in items if column.question is not None)
    # Without a form, "Room [A]" is a name, but "Rate the rooms [A]" is not.
    grids = {q: None for q, count in asked.items() if count > 1 and (form or len(q.split()) > 2)}
    if not grids:
        return headings
    first = next(iter(grids))
    if strays := [column.heading for column in items if column.question != first]:
        notes.append(
            f"treated {listed(strays)} as items too; if they are not, use --only or --skip"
        )
    names = [c.subject if c.question in grids else c.heading for c in items]
    return names if len(set(names)) == len(names) else headings
