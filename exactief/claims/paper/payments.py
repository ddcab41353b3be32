"""Judging section 6.2 of the paper, which compares payments per agent (A) and per item (B)."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from ...api.payments import rent, subsidy
from ...api.result import Result
from . import instances
from .evidence import Evidence, utilities
from .instances import ValueTable, show_table
from .verdict import CERTIFICATE, Ruling, Unconfirmed, require

_EXAMPLE_MATCHINGS = ("a-b-c", "a-c-b")
# Any gap that separates the two kinds will do, and a wide gap keeps the certificates short.
_GAP = Fraction(1, 100)
_ROUNDING_DENOMINATOR = 100


class CertifiedRange(NamedTuple):
    """The certified lower and upper bounds on an optimum."""

    lower: Fraction
    upper: Fraction


def example_subsidy(evidence: Evidence) -> Ruling:
    """Certify the subsidies of Example 6.6: envy-freeness needs 1/3, and an iEF
    lottery needs none.
    """
    table, stated = instances.TABLE_1_LEFT, Fraction(1, 3)
    paid = (stated, Fraction(0), Fraction(0))
    split = evidence.verify("example-6.6-subsidy-envy-free", table, *_EXAMPLE_MATCHINGS, paid=paid)
    require(split.properties.ex_post_ef, f"{stated} for agent 1 removes all envy")
    least = evidence.ask("lemma-3.3-no-envy-free", subsidy, table).envy_free
    require(least == stated, f"no subsidy below {stated} removes all envy")
    lottery = evidence.verify("lemma-3.3-lottery", table, *_EXAMPLE_MATCHINGS)
    require(lottery.status == "ief", "the lottery is iEF without payments")
    return Ruling(
        CERTIFICATE,
        f"The figures hold on {show_table(table)}, and no smaller subsidy makes a matching "
        "envy-free.",
    )


def example_rent(evidence: Evidence) -> Ruling:
    """Certify the figures for rent division in Example 6.6.

    The worst-off tenant's best utility is 1/12 with an iEF lottery, and 0 with an envy-free
    division.
    """
    table, stated = instances.TABLE_2_RIGHT, Fraction(1, 12)
    halves = (Fraction(0), Fraction(-1, 2), Fraction(-1, 2))
    split = evidence.verify("example-6.6-rent-envy-free", table, *_EXAMPLE_MATCHINGS, paid=halves)
    require(
        split.properties.ex_post_ef and min(utilities(split)) == 0,
        "the shares 0, 1/2 and 1/2 are envy-free, with a least utility of 0",
    )
    shares = (Fraction(-1, 6), Fraction(-5, 12), Fraction(-5, 12))
    lottery = evidence.verify("example-6.6-rent-lottery", table, *_EXAMPLE_MATCHINGS, paid=shares)
    require(
        lottery.status == "ief"
        and set(utilities(lottery)) == {stated}
        and {"A", "B"} <= set(lottery.payment_kinds or ()),
        f"the shares 1/6, 5/12 and 5/12 are iEF and give everyone {stated}",
    )
    best = evidence.ask("example-6.6-rent-optimum", rent, table, -sum(shares))
    require(best.upper == stated and best.envy_free == 0, "both sets of shares are optimal")
    return Ruling(
        CERTIFICATE,
        f"The figures hold on {show_table(table)}, and both are optimal. For a harmless slip in "
        "the example's text, see remark-envy-freeable.",
    )


def b_wins_subsidy(evidence: Evidence) -> Ruling:
    """Certify Theorem 6.7 for subsidies: on our instance, B-payments cost less than A-payments."""
    return _certify_winner(evidence, "theorem-6.7-subsidy", instances.B_WINS, "B", "A")


def b_wins_rent(evidence: Evidence) -> Ruling:
    """Certify Theorem 6.7 for rent: on our instance, B-payments do better than A-payments."""
    return _certify_winner(evidence, "theorem-6.7-rent", instances.B_WINS, "B", "A", instances.RENT)


def a_wins_subsidy(evidence: Evidence) -> Ruling:
    """Certify Theorem 6.8 for subsidies: on our instance, A-payments cost less than B-payments."""
    return _certify_winner(evidence, "theorem-6.8-subsidy", instances.A_WINS_SUBSIDY, "A", "B")


def a_wins_rent(evidence: Evidence) -> Ruling:
    """Certify Theorem 6.8 for rent: on our instance, A-payments do better than B-payments."""
    return _certify_winner(
        evidence, "theorem-6.8-rent", instances.A_WINS_RENT, "A", "B", instances.RENT
    )


def _certify_winner(
    evidence: Evidence,
    name: str,
    table: ValueTable,
    winner: str,
    loser: str,
    total: int | None = None,
) -> Ruling:
    """Certify that payments of kind `winner` strictly beat payments of kind `loser` on the table.

    The kinds are compared on the least subsidy, or on the worst-off tenant's utility if a `total`
    rent is given.
    """
    gap = _GAP * max(map(max, table))
    won, lost = (
        certified_range(evidence, name, table, kind, total, gap=gap) for kind in (winner, loser)
    )
    require(
        won.upper < lost.lower if total is None else won.lower > lost.upper,
        f"{winner}-payments are strictly better",
    )
    measure = (
        "the least subsidy"
        if total is None
        else f"with a rent of {total}, the best utility for the worst-off tenant"
    )
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)}, {measure} is {_describe_interval(*won)} with "
        f"{winner}-payments, and {_describe_interval(*lost)} with {loser}-payments.",
    )


def certified_range(
    evidence: Evidence,
    name: str,
    table: ValueTable,
    kind: str,
    total: int | None = None,
    *,
    gap: Fraction,
) -> CertifiedRange:
    """Return certified bounds on the least subsidy with payments of this `kind`.

    If a `total` rent is given, the bounds are on the best utility of the worst-off tenant instead.
    """
    question: Callable[..., Result] = subsidy if total is None else rent
    data = (table,) if total is None else (table, total)
    result = evidence.ask(f"{name}-{kind.lower()}", question, *data, payments=kind, gap=gap)
    if result.lower is None or result.upper is None:
        raise Unconfirmed(f"with {kind}-payments the problem is {result.status}")
    return CertifiedRange(result.lower, result.upper)


def _describe_interval(lower: Fraction, upper: Fraction) -> str:
    """Return the interval in words, with any long end rounded outwards to hundredths."""
    if lower == upper:
        return str(lower)
    if lower.denominator >= _ROUNDING_DENOMINATOR:
        lower = Fraction(floor(lower * _ROUNDING_DENOMINATOR), _ROUNDING_DENOMINATOR)
    if upper.denominator >= _ROUNDING_DENOMINATOR:
        upper = Fraction(ceil(upper * _ROUNDING_DENOMINATOR), _ROUNDING_DENOMINATOR)
    return f"between {lower} and {upper}"
