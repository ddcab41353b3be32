"""What a result says to a person, before it is set as text, HTML, LaTeX or CSV."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..exact.rational import format_decimal, format_rational, parse_rational

_SHORT = 15


class Table(NamedTuple):
    """A cell is a user's text or our own, or an exact number."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | Fraction]]


Block = str | Table
"""A paragraph or a table. Nothing in either is escaped yet."""


def show_number(number: Fraction | str) -> str:
    """`7`, `4/3 ≈ 1.33333`, `5/2 = 2.5`, or just `≈ 854.222` when the fraction is long."""
    value = parse_rational(number) if isinstance(number, str) else number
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


def show_real(expression: str) -> str:
    """A rational as `show_number` has it; a sum of logarithms or roots with its decimal."""
    if "*" not in expression:
        return show_number(expression)
    from ..exact.expression import parse_real

    rounded = f"≈ {format_decimal(parse_real(expression).approximate(128))}"
    return f"{expression} {rounded}" if len(expression) <= 3 * _SHORT else rounded


def show_bundle(items: Iterable[str]) -> str:
    return " + ".join(items) or "nothing"


def lottery_table(agents: Sequence[str], lottery: Sequence[dict[str, Any]]) -> Table:
    """One row per outcome. With payments, each agent's column is followed by what they receive."""
    paid = "payments" in lottery[0]
    header = ["probability"]
    for agent in agents:
        header += [agent, f"payment {agent}"] if paid else [agent]
    rows = []
    for outcome in lottery:
        row: list[str | Fraction] = [parse_rational(outcome["probability"])]
        for agent in agents:
            row.append(show_bundle(outcome["allocation"][agent]))
            if paid:
                row.append(parse_rational(outcome["payments"][agent]))
        rows.append(row)
    return Table("Lottery", header, rows)
