"""What in a table is not an item or an agent, judged by its heading and its cells together."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from enum import Enum
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from ...model.instance import MAX_ITEMS
from .cells import is_blank, is_numeric, is_text, is_word, whole_number

_PEOPLE = (
    "agent name id index label row no nr number # person people player bidder tenant roommate "
    "flatmate housemate resident student voter user participant respondent member heir worker "
    "employee buyer who unnamed rowname nom nombre nome naam persona personne agente mieter"
)
_THINGS = "item good object room bedroom option course task house zimmer chambre objet"
_CONTENTS = "value valuation bid utility score point preference"
_GIVEN = "forename firstname vorname prénom voornaam nombre nome"
_FAMILY = "surname lastname nachname nom achternaam apellido cognome sobrenome"
_NAMES = f"name name2 naam nickname username fullname имя фио 姓名 名前 {_GIVEN} {_FAMILY}"
_IDS = (
    "id uid uuid studentid userid identifier identifiant matriculation matric matrikelnummer "
    "matrikelnr matricule matricola matrícula studentnummer personalnummer dni ssn 学号"
)
_NUMBERS = "no nr num number nummer numéro número numero # index code serial"
_PHONES = "phone telephone tel mobile cell cellphone whatsapp telefon telefonnummer handy "
_PHONES += "handynummer téléphone portable teléfono telefono móvil celular telefoon телефон"
_STAMPS = "timestamp zeitstempel horodateur tijdstempel"
_TIMES = "time date submitted zeitpunkt datum heure fecha hora"
_MAILS = "email mail courriel correo"
_REMARKS = (
    "note remark comment feedback address kommentar bemerkung bemerkungen anmerkungen adresse "
    "commentaire remarque comentario observaciones dirección opmerkingen"
)
_BUDGETS = "budget presupuesto orçamento бюджет höchstmiete afford"
_LIMITS = "max maximum maximal maximale limit cap ceiling"
_DETAILS = "age alter âge edad year semester gpa grade score points zip postcode plz"
_SUMS = "total sum subtotal summe gesamt totale σ"
_MEANS = "average mean avg"
_MARGINS = (
    f"{_SUMS} {_MEANS} all overall margin alle gesamtergebnis gesamtsumme insgesamt somme suma "
    "soma totaal razem итого всего 合計 合计 mittelwert durchschnitt moyenne promedio"
)
# These may stand beside a telling word in a heading, and tell nothing themselves.
_FILLERS = (
    f"{_PEOPLE} {_NUMBERS} {_LIMITS} what is s your you my the of in per a any other can how much "
    "please enter optional e de d contact home work staff school university card roll response "
    "monthly month rent price pay eur usd gbp start end completion last modified grand général "
    "general column étudiant estudiante miete loyer mensuel máximo"
)
_TELLING = (
    f"{_PEOPLE} {_NAMES} {_IDS} {_NUMBERS} {_PHONES} contact {_STAMPS} {_TIMES} {_MAILS} "
    f"{_REMARKS} {_BUDGETS} {_LIMITS} {_DETAILS}"
)

_DATE = r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}"
_STAMP = rf"{_DATE}\.?,?[ T]\D{{0,6}}\d{{1,2}}[:.]\d\d.{{0,30}}"
_EMAIL = r"[^@\s]+@[^@\s.]+\.[^@\s]+"
_PHONE = r"'?\+?(?:[ ()./-]{0,2}\d){7,15}"


@lru_cache(maxsize=2 * MAX_ITEMS)
def _words(text: str) -> frozenset[str]:
    if text.isalnum() and (text.islower() or text.isdigit()):
        return frozenset([text])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return frozenset(re.findall(r"[^\W_]+|#", spaced.lower()))


@lru_cache(maxsize=256)
def _with_plurals(words: str) -> frozenset[str]:
    return frozenset(word + s for word in words.split() for s in ("", "s"))


def mentions(text: str, words: str) -> bool:
    return not _words(text[:300]).isdisjoint(_with_plurals(words))


def says(text: str, words: str, fillers: str = "") -> bool:
    """Whether the text is made of such words alone, as "Student ID" is and "Student 1" is not."""
    return mentions(text, words) and _words(text[:300]) <= _with_plurals(f"{words} {fillers}")


def names_people(cell: str) -> bool:
    """Whether the cell is what people write above a column of names."""
    sides = cell.replace("\\", "/").split("/")
    if len(sides) == 2 and any(says(side, _PEOPLE) for side in sides):
        return True
    return says(cell, _PEOPLE) or cell == "Unnamed: 0"


def names_things(cell: str) -> bool:
    return says(cell, _THINGS)


def is_corner(cell: str) -> bool:
    return names_people(cell) or says(cell, f"{_PEOPLE} {_THINGS} {_CONTENTS}")


def may_name_budgets(heading: str) -> bool:
    return mentions(heading, f"{_BUDGETS} {_LIMITS}")


def is_given_and_family(first: str, second: str) -> bool:
    family = mentions(second, f"last family {_FAMILY}") or says(second, "name")
    return family and mentions(first, f"first given {_GIVEN}")


class Role(Enum):
    """What a column holds instead of an item's values."""

    NAME = "names"
    EMAIL = "addresses"
    ID = "IDs"
    PHONE = "phone numbers"
    TIME = "times"
    BUDGET = "budgets"
    DETAIL = "personal details"
    REMARK = "remarks"


class Column:
    """A heading and its cells. With items in rows, a row is judged as a column."""

    def __init__(self, position: int, heading: str, cells: Sequence[str]) -> None:
        self.position, self.heading, self.cells = position, heading, cells
        joined = "".join(cells)
        whole = joined.isdigit()
        # A gap makes pandas write the whole numbers of a column as 7.0.
        self.filled = (
            [*filter(None, cells)]
            if whole
            else [c.removesuffix(".0") for c in cells if not is_blank(c)]
        )
        self.numeric = whole or (
            bool(self.filled)
            and all(c.replace(".", "", 1).isdigit() or is_numeric(c) for c in self.filled)
        )
        self.plain = joined.replace(".", "").isdigit() and not mentions(heading, _TELLING)
        """Digits under a heading that tells nothing, as in nearly all columns of a wide table."""
        # Google Forms heads the rows of a grid "Question [Row]".
        question, bracket, row = heading.partition("[")
        in_grid = bracket and row.endswith("]") and row[:-1].strip()
        self.question = question.strip() if in_grid else None
        self.row = row[:-1].strip() if in_grid else ""

    def says(self, words: str) -> bool:
        return says(self.heading, words, _FILLERS)

    def all_like(self, pattern: str) -> bool:
        return bool(self.filled) and all(
            len(cell) < 300 and re.fullmatch(pattern, cell) for cell in self.filled
        )

    def holds(self, pattern: str) -> bool:
        """By the cells alone, unless they are headed as names or there is no header."""
        headed = not names_people(self.heading) and not re.fullmatch(pattern, self.heading[:300])
        return headed and self.all_like(pattern)

    @cached_property
    def prose(self) -> bool:
        """No numbers, or no more of them than of words."""
        if self.numeric:
            return False
        return sum(map(is_numeric, self.filled)) <= sum(map(is_word, self.filled))

    @property
    def distinct(self) -> bool:
        return len(set(self.filled)) == len(self.filled)

    @property
    def counts(self) -> bool:
        return len(self.filled) > 2 and any(
            all(whole_number(cell) == k for k, cell in enumerate(self.filled, start))
            for start in (0, 1)
        )


class Context:
    """What the other columns tell about one."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        stamps = [c for c in columns if not c.plain and _stamps(c)]
        questions = [c.question for c in columns if c.row]
        self.grid = len(set(questions)) < len(questions)
        # Alone in front of the values, times may be the names of shifts.
        self.form = bool(stamps) and (
            stamps != [columns[0]]
            or stamps[0].says(_STAMPS)
            or self.grid
            or any(c.filled and c.prose and not c.says(_REMARKS) for c in columns[1:])
        )

    @cached_property
    def _digits(self) -> int:
        """How long the numbers of the shortest column get."""
        plain = (c for c in self._columns[:50] if c.numeric and not c.counts)
        return min(
            (max(len(cell.partition(".")[0]) for cell in c.filled) for c in plain), default=0
        )

    def is_answer(self, column: Column) -> bool:
        """Whether it answers some other question of a form, in words."""
        if not self.form or column.row or not column.prose:
            return False
        return self.grid or (bool(column.filled) and not any(map(is_numeric, column.filled)))

    def text_on(self, column: Column, words: str) -> bool:
        if not mentions(column.heading, words) or not column.prose:
            return False
        return bool(column.filled) or self.form or column.says(words)

    def codes(self, column: Column, digits: int) -> bool:
        """Numbers that are long, far longer than the values, and not round as prices are."""
        if not column.all_like(rf"\d{{{digits},}}") or column.all_like(r"\d+00"):
            return False
        return column.all_like(r"0\d+") or min(map(len, column.filled)) > self._digits + 2

    def budget_room(self, column: Column) -> bool:
        """Whether everyone puts it below all else, as they would a room that is called Budget."""
        if self.form or not says(column.heading, "budget"):
            return False
        others = [c for c in self._columns[:50] if c is not column and c.all_like(r"\d{1,9}")]
        return column.all_like(r"\d{1,9}") and all(
            int(own) < int(other)
            for c in others
            for own, other in zip(column.cells, c.cells)
            if own.isdigit() and other.isdigit()
        )


class Rule(NamedTuple):
    role: Role
    sure: bool
    """If not, the column stays an item, with a note."""
    fits: Callable[[Column, Context], bool]


def _stamps(c: Column) -> bool:
    serial = c.says(_TIMES) and c.all_like(r"[45]\d{4}([.,]\d+)?")  # A spreadsheet's count of days.
    return c.holds(_STAMP) or c.says(_STAMPS) or (serial and not c.all_like(r"\d+0"))


def _names(c: Column, t: Context) -> bool:
    if c.numeric or mentions(c.heading, _IDS):
        return False
    if names_people(c.heading):
        return c.prose or not any(map(is_numeric, c.filled))
    return t.text_on(c, _NAMES) and not re.search(r" \d+$", c.heading[:300])


def _phones(c: Column) -> bool:
    return mentions(c.heading, f"{_PHONES} contact") and c.all_like(_PHONE)


def _no_prices(c: Column, t: Context) -> bool:
    """A phone may be worth millions, in a currency in which the other items are too."""
    dialled = not c.numeric or c.all_like(r"'?[+0][^.]*") or t.codes(c, 7)
    return dialled or mentions(c.heading, _NUMBERS)


def _ids(c: Column, t: Context) -> bool:
    person = c.says(_NUMBERS) and mentions(c.heading, "student employee staff member roll")
    return (person or c.says(_IDS)) and (c.distinct or c.all_like(r".{4,}") or t.form)


def _budgets(c: Column) -> bool:
    limit = c.says(_LIMITS) and mentions(c.heading, "rent price pay miete loyer")
    return (limit or c.says(_BUDGETS)) and (c.numeric or not all(map(is_text, c.cells)))


# The first rule that fits decides.
RULES = (
    Rule(Role.TIME, True, lambda c, t: _stamps(c)),
    Rule(Role.TIME, True, lambda c, t: t.text_on(c, _TIMES) and not c.all_like(r"\D+")),
    Rule(Role.TIME, True, lambda c, t: c.says(_TIMES) and c.all_like(rf"{_DATE}|\d{{10,13}}")),
    Rule(Role.EMAIL, True, lambda c, t: c.holds(_EMAIL)),
    Rule(Role.EMAIL, True, lambda c, t: t.text_on(c, _MAILS)),
    Rule(Role.PHONE, True, lambda c, t: c.says(_PHONES) and not c.filled and t.form),
    Rule(Role.PHONE, True, lambda c, t: _phones(c) and _no_prices(c, t)),
    Rule(Role.PHONE, True, lambda c, t: c.all_like(r"\+\d+[ -][\d ()-]{7,}") and not c.numeric),
    Rule(Role.ID, True, lambda c, t: _ids(c, t) and not c.all_like(r"\d+([.,]\d\d?)|\d+/\d+")),
    Rule(Role.ID, True, lambda c, t: c.says(_NUMBERS) and (c.counts or t.codes(c, 4))),
    Rule(Role.ID, True, lambda c, t: mentions(c.heading, _IDS) and (t.codes(c, 5) or t.form)),
    Rule(Role.ID, True, lambda c, t: c.heading.startswith("Unnamed: ") and c.counts),
    Rule(Role.REMARK, True, lambda c, t: t.text_on(c, _REMARKS)),
    Rule(Role.NAME, True, _names),
    Rule(Role.BUDGET, True, lambda c, t: _budgets(c) and not t.budget_room(c)),
    Rule(Role.BUDGET, True, lambda c, t: mentions(c.heading, _BUDGETS) and "?" in c.heading),
    Rule(Role.DETAIL, True, lambda c, t: t.form and says(c.heading, _DETAILS, f"total {_FILLERS}")),
    Rule(Role.BUDGET, False, lambda c, t: _budgets(c)),
    Rule(Role.PHONE, False, lambda c, t: _phones(c)),
    Rule(Role.ID, False, lambda c, t: c.says(_IDS) or names_people(c.heading)),
    Rule(Role.ID, False, lambda c, t: t.codes(c, 5) and c.distinct and len(c.filled) > 1),
    Rule(Role.DETAIL, False, lambda c, t: c.says(_DETAILS) and not is_corner(c.heading)),
)


def rule_for(column: Column, context: Context) -> Rule | None:
    if column.row and context.form:
        return None  # A row of a grid is an item, whatever it is called.
    if column.plain and not all(len(cell) > 4 for cell in column.filled):
        return None  # Only a long code could fit a rule without a telling word.
    return next((rule for rule in RULES if rule.fits(column, context)), None)


def has_role(column: Column, context: Context) -> bool:
    """Whether it surely holds something other than values."""
    rule = rule_for(column, context)
    return rule is not None and rule.sure


def names_remarks(heading: str) -> bool:
    """For a table whose other columns are known, so that the heading is enough."""
    return says(heading, f"{_REMARKS} {_MAILS} timestamp", "e")


def is_summary(name: str) -> bool:
    """Whether the name can only be that of a total, so that its figures must agree."""
    word = name.lower().rstrip(":. ").removeprefix("grand ")
    return word in f"{_SUMS} {_MEANS} totals".split()


def may_be_summary(name: str) -> bool:
    """Whether it names a total if the figures agree, and otherwise an agent or an item."""
    return says(name, _MARGINS, _FILLERS + " points bid value")


def summarises(name: str, figure: Fraction, parts: Sequence[Fraction]) -> bool:
    """Whether the figure is the parts' sum or mean, as the name says, up to rounding."""
    # Rounding each part first keeps the sum short, whatever their denominators.
    scale = 10**30
    total = Fraction(sum(part.numerator * scale // part.denominator for part in parts), scale)
    if says(name, _MEANS):
        return abs(figure - total / len(parts)) <= max(abs(figure) / 100, Fraction(1, 2))
    return abs(figure - total) <= abs(figure) / 100 + Fraction(len(parts), scale)
