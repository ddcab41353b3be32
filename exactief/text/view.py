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

_SHORT = 15
# Spacing is lost on a page and parts cells in a terminal, and a backslash starts an escape.
_UNCLEAR = re.compile(rf'^[\s"]|\s$|\s\s|[^\S {SPACES}]|\\[nrtxuU]')
# What stands beside a name in our sentences, headers and bundles.
_WORDS = "agent|and|by|cannot|could|envies|gets|has|have|is|likes|more|or|payment|pays|with"
_MISLEADING = re.compile(rf"^(nothing|none)$|\s\+|\+\s|[.,:;!?]\s|%$|\b({_WORDS})\s|\s({_WORDS})$")


class Table(NamedTuple):
    """A cell is a user's text or our own, or an exact number."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Fraction]]


class Amount(str):
    """A cell that holds money, as it is to be shown."""


class Suggestion(str):
    """A paragraph on what to try next. It states nothing, and has no place in a paper."""


class Caption(str):
    """A paragraph that leads up to the table after it."""


Block = str | Table
"""A paragraph or a table. Nothing in either is escaped yet."""


def show_number(value: Fraction) -> str:
    """`7`, `4/3 ≈ 1.33333`, `5/2 = 2.5`, or just `≈ 854.222` when the fraction is long."""
    # Amounts of money keep their cents.
    whole = abs(int(value))
    digits = len(str(whole)) + 2 if 10**4 <= whole < 10**12 else 6
    exact, rounded = format_rational(value), format_decimal(value, digits)
    if len(exact) <= _SHORT and value.denominator == 1:
        return exact
    try:
        sign = "=" if parse_rational(rounded) == value else "≈"
    except ValueError:  # an exponent beyond what is read
        sign = "≈"
    if len(exact) <= _SHORT:
        return f"{exact} {sign} {rounded}"
    return rounded if sign == "=" else f"≈ {rounded}"


def show_real(real: Real) -> str:
    """A rational as `show_number` has it; a sum of logarithms or roots with its decimal."""
    if real.is_rational:
        return show_number(real.rational)
    expression, rounded = real.expression(), show_enclosed(real.narrowing())
    return f"{expression} {rounded}" if len(expression) <= 3 * _SHORT else rounded


def show_enclosed(enclosures: Iterable[tuple[Fraction, Fraction]]) -> str:
    """A number that lies within each of the bounds. Digits that both ends round to are its own."""
    for low, high in enclosures:
        # A number halfway between two roundings gets more digits, at which it no longer is.
        for digits in (6, 17):
            if (text := format_decimal(low, digits)) == format_decimal(high, digits):
                return f"≈ {text}"
    return (
        f"≈ {format_decimal(low if low * high > 0 else 0)} ± {format_decimal(2 * (high - low), 1)}"
    )


def show_percent(chance: Fraction) -> str:
    """Never 0% or 100% for what is only nearly so."""
    whole = round(100 * chance)
    if whole == 100 * chance:
        return f"{whole}%"
    return {0: "<1%", 100: ">99%"}.get(whole, f"≈{whole}%")


def show_name(name: str) -> str:
    """In quotes if it could pass for a bundle, for other names or for words of ours."""
    return _quoted(name) if _MISLEADING.search(name) else show_alone(name)


def show_alone(name: str) -> str:
    """A name in a cell of its own: in quotes if it could pass for another, or for several cells."""
    return _quoted(name) if _UNCLEAR.search(name) else name


def show_matching(items: Iterable[str]) -> str:
    return "-".join(_quoted(item) if "-" in item else show_name(item) for item in items)


def _quoted(name: str) -> str:
    text = name.replace("\\", "\\\\").replace('"', '\\"')
    text = re.sub(rf"[^\S {SPACES}]", lambda gap: gap[0].encode("unicode_escape").decode(), text)
    return '"' + re.sub(r"(?<=\s)\s", lambda space: f"\\u{ord(space[0]):04x}", text) + '"'


def show_bundle(items: Iterable[str]) -> str:
    return " + ".join(map(show_name, items)) or "nothing"


def show_items(instance: Instance, bundle: Bundle) -> str:
    return show_bundle(instance.items[item] for item in bundle)


def lottery_table(instance: Instance, lottery: Lottery, title: str = "Lottery") -> Table:
    """One row per outcome. With payments, each agent's column is followed by what they receive."""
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
