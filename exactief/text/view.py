"""What a result says to a person, before it is set as text, HTML, LaTeX or CSV."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import Literal, NamedTuple

from ..exact.rational import format_decimal, format_rational, parse_rational
from ..exact.reals import Real
from ..model.instance import Bundle, Instance
from ..model.lottery import Lottery, Outcome
from ..model.names import SPACES

_LONGEST_FRACTION = 15  # A fraction of more characters is shown only as a decimal.
_LONGEST_EXPRESSION = 45  # An irrational sum of more characters is shown only as a decimal.
_DIGITS = 6  # A decimal usually has this many significant digits.
_DIGITS_NEAR_A_TIE = 17
MOST_SIDE_BY_SIDE = 8  # Up to this many agents, each has a column in a table of outcomes.
_MOST_CELLS = 10_000  # A matrix of more entries is not shown.
_SIZES_WITH_CENTS = range(10**4, 10**12)  # These numbers may be money, and keep two decimals.
# Spacing is lost on a page and parts cells in a terminal, and a backslash starts an escape.
_UNCLEAR = rf'^[\s"]|\s$|\s\s|[^\S {SPACES}]|\\[nrtxuU]'
# These words stand beside a name in our sentences, headers and bundles.
_WORDS = "agent|and|by|cannot|could|envies|gets|has|have|is|likes|more|or|payment|pays|with"
_MISLEADING = rf"^(nothing|none)$|\s\+|\+\s|[.,:;!?]\s|%$|\b({_WORDS})\s|\s({_WORDS})$"

ABOUT_OUTCOMES = "Each row is one outcome, with its probability and what each agent gets."


class Table(NamedTuple):
    """A table with a title, in which each cell is text or an exact number."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Fraction]]
    about: str = ""
    """This sentence says what the table holds, for a caption that is read apart from the text."""


class Folded(Table):
    """A table of outcomes for many agents, which comes last and is folded away or left out."""

    __slots__ = ()


class Entries(str):
    """The text of a cell that is a list. A line of it should break only between its `pieces`."""

    pieces: list[str]

    def __new__(cls, entries: Sequence[str], mark: str = ",") -> Entries:
        pieces = [*(entry + mark for entry in entries[:-1]), entries[-1]]
        cell = super().__new__(cls, " ".join(pieces))
        cell.pieces = pieces
        return cell


class Amount(str):
    """The text of a cell that holds a number, such as an amount of money, already formatted."""


class Bulleted(str):
    """A paragraph of a `heading` and `sentences`, which a terminal or a page sets as a list."""

    heading: str
    sentences: Sequence[str]

    def __new__(cls, heading: str, sentences: Sequence[str]) -> Bulleted:
        paragraph = super().__new__(cls, f"{heading}: {' '.join(sentences)}")
        paragraph.heading, paragraph.sentences = heading, sentences
        return paragraph


class Suggestion(str):
    """A paragraph on what to try next. It states nothing, and has no place in a paper."""


class Caption(str):
    """A paragraph that leads up to the table after it."""


Block = str | Table
"""A block is a paragraph or a table, whose text is not escaped yet."""


def is_crowd(instance: Instance) -> bool:
    """Return whether the instance has too many agents to give each a column of a table."""
    return len(instance.agents) > MOST_SIDE_BY_SIDE


def is_rounded(figure: str) -> bool:
    """Return whether a formatted number starts with the mark `≈`."""
    return figure.startswith("≈")


def show_number(value: Fraction) -> str:
    """Return the number as an exact fraction with its decimal, such as `4/3 ≈ 1.33333`.

    A whole number stands alone, as `7`. A long fraction is given only as a decimal, as `≈ 854.222`.
    """
    exact, rounded = format_rational(value), format_decimal(value, _digits_for(value))
    if len(exact) <= _LONGEST_FRACTION and value.denominator == 1:
        return exact
    try:
        sign = "=" if parse_rational(rounded) == value else "≈"
    except ValueError:  # The exponent is too large for the parser.
        sign = "≈"
    if len(exact) <= _LONGEST_FRACTION:
        return f"{exact} {sign} {rounded}"
    return rounded if sign == "=" else f"≈ {rounded}"


def show_bound(bound: Fraction, side: Literal["lower", "upper"]) -> str:
    """Return a proved bound as text that is still a true bound, such as `854.223 (rounded up)`.

    A short fraction is written by `show_number`. A long one is rounded away from what it bounds.
    """
    if not is_rounded(exact := show_number(bound)):
        return exact
    is_upper = side == "upper"
    decimal = format_decimal(bound, _digits_for(bound), ceil if is_upper == (bound > 0) else floor)
    return f"{decimal} (rounded {'up' if is_upper else 'down'})"


def _digits_for(value: Fraction) -> int:
    """Return the number of significant digits that the value's decimal gets."""
    whole = abs(int(value))
    return len(str(whole)) + 2 if whole in _SIZES_WITH_CENTS else _DIGITS


def show_real(real: Real) -> str:
    """Return a real number as text: its exact form, if that is short, and its decimal.

    A rational is written by `show_number`. Other numbers are sums of logarithms or roots.
    """
    if real.is_rational:
        return show_number(real.rational)
    expression, rounded = real.expression(), show_enclosed(real.narrowing())
    return f"{expression} {rounded}" if len(expression) <= _LONGEST_EXPRESSION else rounded


def show_enclosed(enclosures: Iterable[tuple[Fraction, Fraction]]) -> str:
    """Return `≈` and the decimal of a number, given ever narrower bounds (low, high) on it.

    The first bounds that round to the same digits are used. If no bounds do, an error follows after
    `±`.
    """
    for low, high in enclosures:
        # A number halfway between two roundings needs more digits to settle its text.
        for digits in (_DIGITS, _DIGITS_NEAR_A_TIE):
            if (text := format_decimal(low, digits)) == format_decimal(high, digits):
                return f"≈ {text}"
    return (
        f"≈ {format_decimal(low if low * high > 0 else 0)} ± {format_decimal(2 * (high - low), 1)}"
    )


def show_percent(chance: Fraction) -> str:
    """Return the chance as a whole percentage, marked `≈` if rounded.

    A chance that only rounds to 0% or 100% is written `<1%` or `>99%`.
    """
    whole = round(100 * chance)
    if whole == 100 * chance:
        return f"{whole}%"
    return {0: "<1%", 100: ">99%"}.get(whole, f"≈{whole}%")


def show_name(name: str) -> str:
    """Return a name for use in a sentence, quoted if it could be misread there.

    A name is misread if it could pass for a bundle, for other names or for our own words.
    """
    return _quoted(name) if re.search(_MISLEADING, name) else show_alone(name)


def show_alone(name: str) -> str:
    """Return a name for a cell of its own, quoted if its spacing or escapes could mislead."""
    return _quoted(name) if re.search(_UNCLEAR, name) else name


def show_matching(items: Iterable[str]) -> str:
    """Return the items' names joined by hyphens, quoting any name that has a hyphen itself."""
    return "-".join(_quoted(item) if "-" in item else show_name(item) for item in items)


def _quoted(name: str) -> str:
    """Return the name in double quotes, with quotes, backslashes and unusual spaces escaped."""
    text = name.replace("\\", "\\\\").replace('"', '\\"')
    text = re.sub(rf"[^\S {SPACES}]", lambda gap: gap[0].encode("unicode_escape").decode(), text)
    return '"' + re.sub(r"(?<=\s)\s", lambda space: f"\\u{ord(space[0]):04x}", text) + '"'


def show_bundle(items: Iterable[str]) -> str:
    """Return the items' names joined by " + ", or "nothing" if there are no items."""
    return " + ".join(map(show_name, items)) or "nothing"


def show_items(instance: Instance, bundle: Bundle) -> str:
    """Return the names of the items in the bundle joined by " + ", or "nothing" if it is empty."""
    return show_bundle(instance.items[item] for item in bundle)


def matrix_table(
    instance: Instance, matrix: Sequence[Sequence[Fraction]], title: str, corner: str
) -> Block:
    """Return the matrix as a table by agent and item, or a sentence if it is too large to show.

    The `corner` heads the agents' names, since a terminal shows no title.
    """
    agents, items = instance.agents, instance.items
    if len(agents) * len(items) > _MOST_CELLS:
        return f"The matrix of the {title.lower()} is in the certificate, and too large to show."
    rows: list[list[str | Fraction]] = [
        [show_alone(agent), *row] for agent, row in zip(agents, matrix)
    ]
    about = "Each agent has a row, and each item a column."
    return Table(title, [corner, *map(show_alone, items)], rows, about)


def lottery_table(instance: Instance, lottery: Lottery, title: str = "Lottery") -> Table:
    """Return a table with a row for each outcome: its probability, and each agent's items.

    In a paid lottery, each agent's column is followed by the money that the agent receives.
    """
    paid = lottery[0].payments is not None
    if is_crowd(instance):
        return folded_outcomes(instance, lottery, title, _receipt if paid else None)
    header = ["probability"]
    for name in map(show_name, instance.agents):
        header += [name, f"payment {name}"] if paid else [name]
    rows = []
    for outcome in lottery:
        row: list[str | Fraction] = [outcome.probability]
        for agent, bundle in enumerate(outcome.allocation):
            row.append(show_items(instance, bundle))
            if paid:
                row.append(outcome.payment(agent))
        rows.append(row)
    return Table(title, header, rows, ABOUT_OUTCOMES)


def folded_outcomes(
    instance: Instance, lottery: Lottery, title: str, money: Callable[[Outcome, int], str] | None
) -> Folded:
    """Return a table with a row for each outcome, in which one cell lists who gets what.

    `money` returns a phrase such as "pays 5" for an outcome and an agent.
    """
    agents, items = list(map(show_name, instance.agents)), list(map(show_name, instance.items))
    rows: list[list[str | Fraction]] = []
    for number, outcome in enumerate(lottery, 1):
        shares = [
            f"{agent} gets {' + '.join([items[item] for item in bundle]) or 'nothing'}"
            for agent, bundle in zip(agents, outcome.allocation)
        ]
        if money:
            shares = [f"{share} and {money(outcome, i)}" for i, share in enumerate(shares)]
        rows.append([outcome.probability, str(number), Entries(shares, ";")])
    return Folded(title, ["probability", "no.", "who gets what"], rows, ABOUT_OUTCOMES)


def _receipt(outcome: Outcome, agent: int) -> str:
    """Return the agent's money in the outcome as a phrase, such as "receives 2" or "pays 5"."""
    amount = outcome.payment(agent)
    return f"{'pays' if amount < 0 else 'receives'} {show_number(abs(amount))}"
