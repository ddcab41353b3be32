"""These rules recognise a column without preferences, by its heading and its cells together."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from .. import words
from ..cells import is_negative, is_numeric, is_text
from ..column import TableColumn
from ..layout import Role
from ..phrases import is_corner, mentions, names_people, says
from ..words import Words
from .structure import has_lists, permutes

_DATE = r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}"
_STAMP = rf"{_DATE}\.?,?[ T]\D{{0,6}}\d{{1,2}}[:.]\d\d.{{0,30}}"
_EMAIL = r"[^@\s]+@[^@\s.]+\.[^@\s]+"
_PHONE = r"'?\+?(?:[ ()./-]{0,2}\d){7,15}"
_SAMPLE = 50  # A column is compared with only this many others, so that a wide table stays cheap.

# A number needs this many digits to be taken for a code of each kind.
_PHONE_DIGITS = 7
_ID_DIGITS = 5
_SERIAL_DIGITS = 4  # This holds under a heading such as "No.".
# Only this many characters at the start, or at the end, of a heading are searched.
_HEADING_START = 300
_HEADING_END = 30


class Context:
    """A context holds facts about a whole table, such as being a form, for judging a column."""

    def __init__(self, columns: Sequence[TableColumn], signed: bool = False) -> None:
        """Learn the facts from the columns. `signed` says that a preference may be negative."""
        self._columns, self._signed = columns, signed
        stamps = [column for column in columns if not column.plain and _holds_stamps(column)]
        self.quiz_marks = _quiz_marks(columns, in_form=bool(stamps))
        questions = [c.question for c in columns if c.subject and c not in self.quiz_marks]
        self.has_grid = len(set(questions)) < len(questions)
        # Alone in front of the values, times may be the names of shifts.
        self.form = bool(stamps) and (
            stamps != [columns[0]]
            or stamps[0].says(words.TIMESTAMPS)
            or self.has_grid
            or any(c.filled and c.prose and not c.says(words.REMARKS) for c in columns[1:])
        )

    @cached_property
    def _fewest_digits(self) -> int:
        """Return the least width of a numeric column, in digits before the decimal point."""
        plain = (c for c in self._columns[:_SAMPLE] if c.numeric and not c.counts)
        sign = "-" if self._signed else ""
        lengths = (max(len(x.lstrip(sign).partition(".")[0]) for x in c.filled) for c in plain)
        return min(lengths, default=0)

    def is_other_answer(self, column: TableColumn) -> bool:
        """Return whether the column answers another question of a form, in words."""
        if not self.form or column.subject or not column.prose:
            return False
        return self.has_grid or (bool(column.filled) and not any(map(is_numeric, column.filled)))

    def holds_text_on(self, column: TableColumn, topic: Words) -> bool:
        """Return whether the column's heading mentions the topic and its cells are prose."""
        if not mentions(column.heading, topic) or not column.prose:
            return False
        return bool(column.filled) or self.form or column.says(topic)

    def holds_codes(self, column: TableColumn, digits: int) -> bool:
        """Return whether the column holds codes of at least `digits` digits, and not values.

        Codes start with a zero or are far longer than the table's values. They are not all round
        hundreds, as prices may be.
        """
        if not column.all_like(rf"\d{{{digits},}}") or column.all_like(r"\d+00"):
            return False
        return column.all_like(r"0\d+") or min(map(len, column.filled)) > self._fewest_digits + 2

    def is_budget_room(self, column: TableColumn) -> bool:
        """Return whether the column is headed "Budget" but lowest in every row, like a room.

        Among signed values, the column is an item if it has a negative cell, as no budget does.
        """
        if self.form or not says(column.heading, words.BUDGET):
            return False
        if self._signed and any(map(is_negative, column.filled)):
            return True
        numeric = (c for c in self._columns[:_SAMPLE] if c.numeric)
        if self._signed and any(is_negative(cell) for c in numeric for cell in c.filled):
            return False  # Some row has a number that is lower than this column's.
        others = [c for c in self._columns[:_SAMPLE] if c is not column and c.all_like(r"\d{1,9}")]
        return column.all_like(r"\d{1,9}") and all(
            int(own) < int(other)
            for c in others
            for own, other in zip(column.cells, c.cells)
            if own.isdigit() and other.isdigit()
        )


def _quiz_marks(columns: Sequence[TableColumn], in_form: bool) -> set[TableColumn]:
    """Return the columns that a quiz adds to a question, as in "Points - Attic" or "Attic [Score]".

    Such a heading is another column's heading with a tag. A word such as "Points" shows that the
    tag is a quiz's. In a form, so does a tag that recurs over columns that tell nobody apart.
    """
    headings = {column.heading for column in columns}
    joint = r"[\s_:–-]+" if in_form else " - "
    tagged: dict[str, list[TableColumn]] = defaultdict(list)
    for column in columns:
        tag, *rest = re.split(joint, column.heading, maxsplit=1)
        question = rest[0] if rest else ""
        if column.subject and column.question in headings:
            tagged[column.subject].append(column)
        elif question and question in headings:
            tagged[tag].append(column)
    marks = set()
    for tag, family in tagged.items():
        uniform = all(len(set(column.cells)) == 1 and len(column.cells) > 1 for column in family)
        if says(tag, words.QUIZ_MARKS) or (in_form and len(family) > 1 and uniform):
            marks.update(family)
    return marks


def _holds_stamps(column: TableColumn) -> bool:
    """Return whether the column holds timestamps, by its cells or by its heading."""
    # A spreadsheet keeps a time as a count of days.
    days = column.says(words.TIMES) and column.all_like(r"[45]\d{4}([.,]\d+)?")
    if days and not column.all_like(r"\d+0"):
        return True
    return column.holds(_STAMP) or column.says(words.TIMESTAMPS)


def _holds_times(column: TableColumn, context: Context) -> bool:
    """Return whether the column holds dates, times or timestamps."""
    if context.holds_text_on(column, words.TIMES) and not column.all_like(r"\D+"):
        return True
    dated = column.says(words.TIMES) and column.all_like(rf"{_DATE}|\d{{10,13}}")
    return dated or _holds_stamps(column)


def _holds_addresses(column: TableColumn, context: Context) -> bool:
    """Return whether the column holds email addresses."""
    return column.holds(_EMAIL) or context.holds_text_on(column, words.MAILS)


def _may_hold_phones(column: TableColumn, context: Context) -> bool:
    """Return whether the heading mentions a phone or a contact, above cells like phone numbers."""
    return mentions(column.heading, words.CONTACTS) and column.all_like(_PHONE)


def _holds_phones(column: TableColumn, context: Context) -> bool:
    """Return whether the column surely holds phone numbers, and not the values of a phone."""
    if context.form and column.says(words.PHONES) and not column.filled:
        return True
    if not column.numeric and column.all_like(r"\+\d+[ -][\d ()-]{7,}"):
        return True
    if not _may_hold_phones(column, context):
        return False
    # A phone may be worth millions, in a currency in which the other items are too.
    dialled = not column.numeric or column.all_like(r"'?[+0][^.]*")
    return (
        dialled
        or context.holds_codes(column, _PHONE_DIGITS)
        or mentions(column.heading, words.NUMBERS)
    )


def _holds_ids(column: TableColumn, context: Context) -> bool:
    """Return whether the column surely holds identifiers or row numbers."""
    numbers = column.says(words.NUMBERS)
    headed = column.says(words.IDS) or (numbers and mentions(column.heading, words.NUMBERED_PEOPLE))
    # "Reviewer ID" is an ID whoever the reviewers are, but "ID card holder" is an item.
    last_word = re.split(r"[\s_-]", column.heading[-_HEADING_END:])[-1]
    if says(last_word, words.IDS) and column.distinct and len(column.filled) > 2:
        headed = True
    identifies = headed and (column.distinct or column.all_like(r".{4,}") or context.form)
    if identifies and not column.all_like(r"\d+([.,]\d\d?)|\d+/\d+"):
        return True
    if numbers and (column.counts or context.holds_codes(column, _SERIAL_DIGITS)):
        return True
    if mentions(column.heading, words.IDS) and (
        context.form or context.holds_codes(column, _ID_DIGITS)
    ):
        return True
    return column.heading.startswith("Unnamed: ") and column.counts


def _may_hold_ids(column: TableColumn, context: Context) -> bool:
    """Return whether the column is headed as IDs or people, or holds long, distinct codes."""
    if column.says(words.IDS) or names_people(column.heading):
        return True
    return context.holds_codes(column, _ID_DIGITS) and column.distinct and len(column.filled) > 1


def _holds_remarks(column: TableColumn, context: Context) -> bool:
    """Return whether the column holds prose under a heading such as "Comments"."""
    return context.holds_text_on(column, words.REMARKS)


def _holds_names(column: TableColumn, context: Context) -> bool:
    """Return whether the column holds people's names, by its heading and its cells."""
    if column.numeric or mentions(column.heading, words.IDS):
        return False
    if names_people(column.heading):
        return column.prose or not any(map(is_numeric, column.filled))
    numbered = re.search(r" \d+$", column.heading[:_HEADING_START])
    return context.holds_text_on(column, words.NAMES) and not numbered


def _may_hold_budgets(column: TableColumn, context: Context) -> bool:
    """Return whether the heading is like "Budget" or "Max rent", and not all cells are text."""
    limit = column.says(words.LIMITS) and mentions(column.heading, words.PRICES)
    if not (limit or column.says(words.BUDGETS)):
        return False
    return column.numeric or not all(map(is_text, column.cells))


def _holds_budgets(column: TableColumn, context: Context) -> bool:
    """Return whether the column surely holds budgets, and not bids for a room called Budget."""
    if mentions(column.heading, words.BUDGETS) and "?" in column.heading:
        return True
    return _may_hold_budgets(column, context) and not context.is_budget_room(column)


def _holds_details(column: TableColumn, context: Context) -> bool:
    """Return whether the table is a form and the column asks for a personal detail, such as age."""
    return context.form and says(column.heading, words.DETAILS, words.DETAIL_FILLERS)


def _may_hold_details(column: TableColumn, context: Context) -> bool:
    """Return whether the heading names a personal detail, such as age, in any table."""
    return column.says(words.DETAILS) and not is_corner(column.heading)


class RoleTest(NamedTuple):
    """A column that passes the test `fits` has the `role`."""

    role: Role
    fits: Callable[[TableColumn, Context], bool]
    sure: bool = True
    """A column that fits a rule which is not sure stays an item, with a note."""


_QUIZ = RoleTest(Role.QUIZ, lambda column, context: column in context.quiz_marks)
# The first rule that fits decides.
_RULES = (
    RoleTest(Role.TIME, _holds_times),
    RoleTest(Role.EMAIL, _holds_addresses),
    RoleTest(Role.PHONE, _holds_phones),
    RoleTest(Role.ID, _holds_ids),
    RoleTest(Role.REMARK, _holds_remarks),
    RoleTest(Role.NAME, _holds_names),
    RoleTest(Role.BUDGET, _holds_budgets),
    RoleTest(Role.DETAIL, _holds_details),
    RoleTest(Role.BUDGET, _may_hold_budgets, sure=False),
    RoleTest(Role.PHONE, _may_hold_phones, sure=False),
    RoleTest(Role.ID, _may_hold_ids, sure=False),
    RoleTest(Role.DETAIL, _may_hold_details, sure=False),
)


def rule_for(column: TableColumn, context: Context) -> RoleTest | None:
    """Return the first rule that fits the column, or None if it looks like preferences."""
    if _QUIZ.fits(column, context):
        return _QUIZ
    if column.subject and context.form:
        return None  # A subject of a form's grid is an item, whatever it is called.
    if column.plain and not all(len(cell) >= _ID_DIGITS for cell in column.filled):
        return None  # Only a long code could fit a rule without a telling word.
    rule = next((rule for rule in _RULES if rule.fits(column, context)), None)
    return None if rule and _is_surely_ranking(column) else rule


def _is_surely_ranking(column: TableColumn) -> bool:
    """Return whether the column holds lists that reorder one set, or are headed as a ranking.

    Such lists outweigh a word such as "time" in the heading "Rank the time slots".
    """
    if not has_lists(column):
        return False
    return permutes(column.lists) or mentions(column.heading, words.RANKS)


def has_role(column: TableColumn, context: Context) -> bool:
    """Return whether the column surely holds something other than preferences."""
    rule = rule_for(column, context)
    return rule is not None and rule.sure
