"""Which column names the agents, which are items, and which are left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from ...errors import BadInput
from ..wording import describe, listed
from .cells import is_blank, is_text, is_word
from .options import ReadOptions
from .roles import (
    Column,
    Context,
    Role,
    is_corner,
    is_given_and_family,
    is_summary,
    may_be_summary,
    names_people,
    rule_for,
    summarises,
)
from .table import Table

_ANONYMOUS = {"anonymous", "anonym", "anonyme", "anónimo", "anônimo", "anonimo", "anoniem"}


class Arrangement(NamedTuple):
    names: list[Column]
    """One column, or given and family names; none if nothing here shows which it is."""
    items: list[Column]
    others: list[tuple[Column, Role]]
    form: bool
    budgets: list[Column]
    """If the options ask for them."""


def is_named(column: Column, names: Sequence[str]) -> bool:
    return bool(names) and any(
        n.strip().lower() in (column.heading.lower(), column.row.lower() or None) for n in names
    )


def check_choices(columns: Sequence[Column], options: ReadOptions, source: str) -> None:
    for flag, names in (("--skip", options.skip), ("--keep", options.keep)):
        for name in names:
            found = [column for column in columns if is_named(column, [name])]
            if not found:
                known = listed([c.heading for c in columns if c.heading], 12) or "no headings"
                raise BadInput(f"{source}: {flag} {describe(name)} fits no column; it has {known}")
            if flag == "--keep" and any(is_named(column, options.skip) for column in found):
                raise BadInput(f"{source}: {describe(name)} is given to both --skip and --keep")


def arrange(
    columns: Sequence[Column],
    options: ReadOptions,
    place: Callable[[int], str],
    notes: list[str],
    named: bool = False,
    as_given: bool = False,
) -> Arrangement:
    """`named` says that the agents have their names already.

    Columns that are taken `as_given` are all items, but for budgets that the options ask for.
    """
    context, first = Context(columns), columns[0]
    rest = []
    roles: dict[Column, Role] = {}
    doubts: dict[Column, Role] = {}
    for column in columns:
        if is_named(column, options.skip):
            notes.append(f"{place(column.position)}: skipped {describe(column.heading)}")
            continue
        rest.append(column)
        given = is_named(column, options.keep) or (column is first and options.labels is False)
        rule = None if given or len(columns) < 2 else rule_for(column, context)
        if rule and (rule.role is Role.BUDGET or not as_given):
            sure = rule.sure and (options.budgets or not as_given)
            (roles if sure else doubts)[column] = rule.role
    free = dict.fromkeys(column for column in rest if not is_named(column, options.keep))
    nameless = named or options.labels is False or len(rest) < 2 or not free
    names = [] if nameless else _naming(list(free), roles, context.form, options.labels)
    if names and names[0].numeric and names[0] is not first:
        notes.append(f"{place(names[0].position)}: took {describe(names[0].heading)} for the names")
    items, others, budgets = [], [], []
    # A low budget looks like a room called Budget, which it is if a room would else be missing.
    rooms = sum(c not in names and c not in roles for c in rest)
    if options.budgets and rooms != len(first.cells):
        roles |= {column: role for column, role in doubts.items() if role is Role.BUDGET}
    for column in rest:
        if column in names:
            continue
        role, where = roles.get(column), f"{place(column.position)}: "
        unranked = options.ranks and context.form and context.grid and not column.row
        if role is None and column in free and (unranked or context.is_answer(column)):
            role = Role.REMARK
        if role is Role.BUDGET and options.budgets and not (column.filled and _worded(column)):
            budgets.append(column)
            notes.append(
                f"{where}took {describe(column.heading)} for the most that each tenant pays; "
                "a blank is no limit, and --skip ignores the column"
            )
            continue
        if role:
            others.append((column, role))
            hint = "; if it is an item, use --keep" * column.numeric
            unused = ", which limit nothing here" * (role is Role.BUDGET)
            what = f"{describe(column.heading)} ({role.value}{unused}){hint}"
            notes.append(f"{where}skipped {what if column.heading else 'the row numbers'}")
            continue
        items.append(column)
        if column in doubts and (named or names or column is not first):
            limits = options.budgets and doubts[column] is Role.BUDGET
            remedy = "head it 'Max rent'" if limits else "use --skip"
            notes.append(
                f"{where}took {describe(column.heading)} for an item; "
                f"if it holds {doubts[column].value}, {remedy}"
            )
    return Arrangement(names, items, others, context.form, budgets)


def _worded(column: Column) -> bool:
    """Such as the answers to "Is your budget flexible?"."""
    return not any(letter.isdigit() for cell in column.filled for letter in cell)


def _naming(
    columns: list[Column], roles: dict[Column, Role], form: bool, labels: bool | None
) -> list[Column]:
    """The columns that name the agents. Numbers in front of them get the role of IDs."""
    first = columns[0]
    for column in columns:
        numbering = names_people(column.heading) or (column is first and not column.heading)
        if numbering and column not in roles and column.all_like(r"\d+"):
            roles[column] = Role.ID
        unheaded = column.heading in ("", "Unnamed: 0") and roles.get(column) is Role.ID
        if not unheaded and not (form and roles.get(column) is Role.TIME):
            break

    def having(role: Role) -> list[Column]:
        found = [c for c in columns if roles.get(c) is role and all(c.cells)]
        return [c for c in found if not _ANONYMOUS.issuperset(map(str.lower, c.cells))]

    people, emails, ids = having(Role.NAME), having(Role.EMAIL), having(Role.ID)
    for given, family in permutations(people[:5], 2):
        if is_given_and_family(given.heading, family.heading):
            return [given, family]
    # Under a heading that says nothing, words in front of the values are names.
    lead = [column for column in columns if column not in roles][:1]
    if lead == [first]:
        if is_corner(first.heading) and not people and first.numeric:
            return []
        worded = labels or (any(map(is_text, first.cells)) and (first.prose or not ids + emails))
        lead = lead if worded else []
    elif lead and not (len(lead[0].cells) > 1 and all(map(is_word, lead[0].cells))):
        lead = []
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


def row_names(found: Arrangement) -> list[str]:
    return [" ".join(cells) for cells in zip(*(column.cells for column in found.names))]


def check_repeats(
    found: Arrangement, source: str, place: Callable[[int], str], notes: list[str]
) -> None:
    """Two rows with one address or ID, or in a form with one name, may be one person's."""
    keys = [(c.heading, c.cells) for c, role in found.others if role in (Role.EMAIL, Role.ID)]
    if found.form and found.names:
        keys.insert(0, (found.names[0].heading, row_names(found)))
    for heading, cells in keys:
        seen: dict[str, int] = {}
        for k, cell in enumerate(cells):
            key = " ".join(cell.casefold().split())
            if is_blank(key) or key in _ANONYMOUS or seen.setdefault(key, k) == k:
                continue
            both = f"{place(seen[key])} and {place(k)}"
            if found.form:
                raise BadInput(
                    f"{source}, {both}: {describe(cell)} answered twice; delete one answer, or, "
                    f"if these are two people, use --skip {describe(heading)}"
                )
            notes.append(f"{both} both have {describe(cell)}; took them for two agents")
            break


def item_names(items: Sequence[Column], form: bool, notes: list[str]) -> list[str]:
    """The rows of a form's grid go by the text in brackets."""
    headings = [column.heading for column in items]
    asked = Counter(c.question for c in items if c.question is not None)
    # Without a form, "Room [A]" is a name, but "Rate the rooms [A]" is not.
    grids = [q for q, count in asked.items() if count > 1 and (form or len(q.split()) > 2)]
    if not grids:
        return headings
    strays = [column.heading for column in items if column.question != grids[0]]
    if strays:
        notes.append(f"took {listed(strays)} for items too; if they are not, use --skip")
    names = [c.row if c.question in grids else c.heading for c in items]
    return names if len(set(names)) == len(names) else headings


def without_totals(table: Table, options: ReadOptions, notes: list[str]) -> Table:
    """Drop the rows and columns that are called totals and are."""
    down, across, values, capacity, _, budgets, style = table
    # pandas gives both margins one name, whatever function it has computed in them.
    margins = down and across and down[-1] == across[-1] and min(len(down), len(across)) > 1
    kept = []
    for names, lines, noun in ((down, values, "row"), (across, list(zip(*values)), "column")):
        stay = list(range(len(lines)))
        for k, name in reversed(list(enumerate(names or ()))):
            if not may_be_summary(name) or is_named(Column(k, name, ()), options.keep):
                continue
            parts = [lines[other] for other in stay if other != k]
            margin = margins and k == len(lines) - 1 and _is_within(lines[k], parts)
            if margin or _is_total(name, lines[k], parts):
                stay.remove(k)
                notes.append(f"skipped the {noun} {describe(name)} (totals); if not, use --keep")
            else:
                notes.append(f"kept the {noun} {describe(name)}, which is no total of the others")
        kept.append(stay)
    return Table(
        down and [down[i] for i in kept[0]],
        across and [across[j] for j in kept[1]],
        [[values[i][j] for j in kept[1]] for i in kept[0]],
        capacity and [capacity[k] for k in kept[not options.transpose]],
        budgets=budgets and [budgets[k] for k in kept[options.transpose]],
        style=style,
    )


def _is_within(line: Sequence[Fraction], others: Sequence[Sequence[Fraction]]) -> bool:
    """As any sum, mean, median, least or greatest value is."""
    return all(min(parts) <= x <= len(parts) * max(parts) for x, parts in zip(line, zip(*others)))


def _is_total(name: str, line: Sequence[Fraction], others: Sequence[Sequence[Fraction]]) -> bool:
    def agrees(times: int) -> bool:
        pairs = zip(line, zip(*others))
        return all(summarises(name, times * figure, parts) for figure, parts in pairs)

    if is_summary(name):
        return bool(others) and agrees(1)
    # By default, pandas' "All" is a mean.
    return min(len(others), len(line)) > 1 and (agrees(1) or agrees(len(others)))
