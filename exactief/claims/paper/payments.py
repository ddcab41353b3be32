"""Section 6.2: what payments per agent (A) and per item (B) can do."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor

from ...api.payments import rent, subsidy
from ...api.result import Result
from . import instances
from .evidence import Evidence, join_with_and, utilities
from .instances import ValueTable, show_table
from .verdict import CERTIFICATE, Ruling, Unconfirmed, require

_BOTH = ("a-b-c", "a-c-b")
# Any gap that separates the two kinds will do, and a wide one keeps the certificates short.
_GAP = Fraction(1, 100)


def example_subsidy(evidence: Evidence) -> Ruling:
    table, stated = instances.TABLE_1_LEFT, Fraction(1, 3)
    paid = (stated, Fraction(0), Fraction(0))
    split = evidence.verify("example-6.6-subsidy-envy-free", table, *_BOTH, paid=paid)
    require(split.properties.ex_post_ef, f"{stated} for agent 1 removes all envy")
    least = evidence.ask("lemma-3.3-no-envy-free", subsidy, table).envy_free
    require(least == stated, f"no subsidy below {stated} removes all envy")
    lottery = evidence.verify("lemma-3.3-lottery", table, *_BOTH)
    require(lottery.status == "ief", "the lottery is iEF without payments")
    return Ruling(
        CERTIFICATE,
        f"The figures hold on {show_table(table)}, and no smaller subsidy makes a matching "
        "envy-free.",
    )


def example_rent(evidence: Evidence) -> Ruling:
    table, stated = instances.TABLE_2_RIGHT, Fraction(1, 12)
    halves = (Fraction(0), Fraction(-1, 2), Fraction(-1, 2))
    split = evidence.verify("example-6.6-rent-envy-free", table, *_BOTH, paid=halves)
    require(
        split.properties.ex_post_ef and min(utilities(split)) == 0,
        "the shares 0, 1/2 and 1/2 are envy-free, with a least utility of 0",
    )
    shares = (Fraction(-1, 6), Fraction(-5, 12), Fraction(-5, 12))
    lottery = evidence.verify("example-6.6-rent-lottery", table, *_BOTH, paid=shares)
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
    return _separate(evidence, "theorem-6.7-subsidy", instances.B_WINS, "B", "A")


def b_wins_rent(evidence: Evidence) -> Ruling:
    return _separate(evidence, "theorem-6.7-rent", instances.B_WINS, "B", "A", instances.RENT)


def a_wins_subsidy(evidence: Evidence) -> Ruling:
    return _separate(evidence, "theorem-6.8-subsidy", instances.A_WINS_SUBSIDY, "A", "B")


def a_wins_rent(evidence: Evidence) -> Ruling:
    return _separate(evidence, "theorem-6.8-rent", instances.A_WINS_RENT, "A", "B", instances.RENT)


def _separate(
    evidence: Evidence,
    name: str,
    table: ValueTable,
    winner: str,
    loser: str,
    total: int | None = None,
) -> Ruling:
    gap = _GAP * max(map(max, table))
    won, lost = (bounds(evidence, name, table, kind, total, gap=gap) for kind in (winner, loser))
    require(
        won[1] < lost[0] if total is None else won[0] > lost[1],
        f"{winner}-payments are strictly better",
    )
    measure = (
        "the least subsidy"
        if total is None
        else f"with a rent of {total}, the best utility for the worst-off tenant"
    )
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)}, {measure} is {_interval(*won)} with "
        f"{winner}-payments, and {_interval(*lost)} with {loser}-payments.",
    )


def bounds(
    evidence: Evidence,
    name: str,
    table: ValueTable,
    kind: str,
    total: int | None = None,
    *,
    gap: Fraction,
) -> tuple[Fraction, Fraction]:
    """The certified range of the least subsidy, or of the best utility if there is a rent."""
    question: Callable[..., Result] = subsidy if total is None else rent
    data = (table,) if total is None else (table, total)
    result = evidence.ask(f"{name}-{kind.lower()}", question, *data, payments=kind, gap=gap)
    if result.lower is None or result.upper is None:
        raise Unconfirmed(f"with {kind}-payments the problem is {result.status}")
    return result.lower, result.upper


def _interval(lower: Fraction, upper: Fraction) -> str:
    """Long ends are rounded outwards."""
    if lower == upper:
        return str(lower)
    ends = (
        end if end.denominator < 100 else Fraction(rounding(end * 100), 100)
        for end, rounding in ((lower, floor), (upper, ceil))
    )
    return f"between {join_with_and(ends)}"
