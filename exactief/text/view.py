"""What a result says to a person, before it is set as text, HTML, LaTeX or CSV."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..exact.rational import format_decimal, format_rational, parse_rational
from ..exact.reals import Real
from ..model.instance import Bundle, Instance
from ..model.lottery import Lottery
from ..model.names import SPACES

_LONGEST_FRACTION = 15  # A fraction of more characters is shown only as a decimal.
_LONGEST_EXPRESSION = 45  # An irrational sum of more characters is shown only as a decimal.
_DIGITS = 6  # A decimal usually has this many significant digits.
_DIGITS_NEAR_A_TIE = 17
_MOST_CELLS = 10_000  # A matrix of more entries is not shown.
_SIZES_WITH_CENTS = range(10**4, 10**12)  # These numbers may be money, and keep two decimals.
# Spacing is lost on a page and parts cells in a terminal, and a backslash starts an escape.
_UNCLEAR = rf'^[\s"]|\s$|\s\s|[^\S {SPACES}]|\\[nrtxuU]'
# These words stand beside a name in our sentences, headers and bundles.
_WORDS = "agent|and|by|cannot|could|envies|gets|has|have|is|likes|more|or|payment|pays|with"
_MISLEADING = rf"^(nothing|none)$|\s\+|\+\s|[.,:;!?]\s|%$|\b({_WORDS})\s|\s({_WORDS})$"


class Table(NamedTuple):
    """A table with a title, in which each cell is text or an exact number."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Fraction]]


class Amount(str):
    """The text of a cell that holds an amount of money, already formatted."""


class Suggestion(str):
    """A paragraph on what to try next. It states nothing, and has no place in a paper."""


class Caption(str):
    """A paragraph that leads up to the table after it."""


Block = str | Table
"""A block is a paragraph or a table, whose text is not escaped yet."""


def is_rounded(figure: str) -> bool:
    """Return whether a formatted number starts with the mark `≈`."""
    return figure.startswith("≈")


def show_number(value: Fraction) -> str:
    """Return the number as an exact fraction with its decimal, such as `4/3 ≈ 1.33333`.

    A whole number stands alone, as `7`. A long fraction is given only as a decimal, as `≈ 854.222`.
    """
    whole = abs(int(value))
    digits = len(str(whole)) + 2 if whole in _SIZES_WITH_CENTS else _DIGITS
    exact, rounded = format_rational(value), format_decimal(value, digits)
    if len(exact) <= _LONGEST_FRACTION and value.denominator == 1:
        return exact
    try:
        sign = "=" if parse_rational(rounded) == value else "≈"
    except ValueError:  # The exponent is too large for the parser.
        sign = "≈"
    if len(exact) <= _LONGEST_FRACTION:
        return f"{exact} {sign} {rounded}"
    return rounded if sign == "=" else f"≈ {rounded}"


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
    return Table(title, [corner, *map(show_alone, items)], rows)


def lottery_table(instance: Instance, lottery: Lottery, title: str = "Lottery") -> Table:
    """Return a table with a row for each outcome: its probability, and each agent's items.

    In a paid lottery, each agent's column is followed by the money that the agent receives.
    """
    paid = lottery[0].payments is not None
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
    return Table(title, header, rows)
