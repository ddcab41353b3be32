"""Judging our result that no ratio between A- and B-payments is bounded, even for three agents.

The proofs for every δ are in docs/explanation/results.md. Certificates try the proofs at a few
values of δ.
"""

from __future__ import annotations

from fractions import Fraction

from . import instances
from .evidence import Evidence, join_with_and, utilities
from .instances import show_table, tilted
from .payments import certified_range
from .verdict import ARGUMENT, CERTIFICATE, Ruling, require

_NAME = "result-payment-ratios"
_GAP = Fraction(1, 100)
_THIRD = Fraction(1, 3)


def subsidy_b_over_a(evidence: Evidence) -> Ruling:
    """Certify at two values of δ that B-payments need a far smaller subsidy than A-payments.

    B-payments need at most 3δ, and A-payments need at least 1/3.
    """
    deltas = (Fraction(1, 20), Fraction(1, 200))
    for delta in deltas:
        name = f"{_NAME}-subsidy-b-wins-{delta.denominator}"
        table = tilted(instances.TABLE_1_LEFT, delta)
        chances = dict.fromkeys(("a-b-c", "a-c-b"), Fraction(1, 2))
        evidence.verify_pair(name, table, chances, "B", [delta, 2 * delta, Fraction(0)])
        least, _ = certified_range(evidence, name, table, "A", gap=_GAP)
        require(least >= _THIRD, f"A-payments need that much for δ = {delta}")
    return _argued(
        "subsidy-b-wins", "B-payments need at most 3δ, and A-payments at least 1/3", deltas
    )


def subsidy_a_over_b(evidence: Evidence) -> Ruling:
    """Certify at two values of δ that A-payments need a far smaller subsidy than B-payments.

    A-payments need at most 3δ, and B-payments need at least 1/3 - 2δ.
    """
    deltas = (Fraction(1, 30), Fraction(1, 60))
    for delta in deltas:
        name, table = f"{_NAME}-subsidy-a-wins-{delta.denominator}", instances.subsidy_a_wins(delta)
        chances = {"a-c-b": _THIRD - 2 * delta, "b-c-a": _THIRD + delta, "c-a-b": _THIRD + delta}
        evidence.verify_pair(name, table, chances, "A", [3 * delta, Fraction(0), Fraction(0)])
        least, _ = certified_range(evidence, name, table, "B", gap=_GAP)
        require(least >= _THIRD - 2 * delta, f"B-payments need that much for δ = {delta}")
    return _argued(
        "subsidy-a-wins", "A-payments need at most 3δ, and B-payments at least 1/3 - 2δ", deltas
    )


def rent_b_over_a(evidence: Evidence) -> Ruling:
    """Certify a rent instance where B-payments give everybody a positive utility and A cannot."""
    name, table = f"{_NAME}-rent-b-wins", instances.RENT_B_WINS
    with_a = certified_range(evidence, name, table, "A", total=1, gap=_GAP)
    with_b = certified_range(evidence, name, table, "B", total=1, gap=_GAP)
    require(
        with_a.lower == with_a.upper == 0 < with_b.lower,
        "only B-payments give everybody a positive utility",
    )
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)} with a rent of 1, the best utility for the worst-off "
        f"tenant is 0 with A-payments, and at least {with_b.lower} with B-payments.",
    )


def rent_a_over_b(evidence: Evidence) -> Ruling:
    """Certify at two values of δ that A-payments divide a rent of 1 far better than B-payments.

    The worst-off tenant gets at least 1/30 with A-payments, and at most δ/45 with B-payments.
    """
    deltas = (Fraction(1, 2), Fraction(1, 4))
    for delta in deltas:
        name, table = f"{_NAME}-rent-a-wins-{delta.denominator}", instances.rent_a_wins(delta)
        total = 14 + 4 * delta
        chances = {
            "c-b-a": Fraction(1, 2),
            "b-a-c": (4 + delta) / total,
            "b-c-a": (3 + delta) / total,
        }
        pair = evidence.verify_pair(
            name, table, chances, "A", [Fraction(-q, 15) for q in (6, 4, 5)]
        )
        _, most = certified_range(evidence, name, table, "B", total=1, gap=Fraction(0))
        require(
            min(utilities(pair)) >= Fraction(1, 30) and most <= delta / 45,
            f"the utilities are as stated for δ = {delta}",
        )
    return _argued(
        "rent-a-wins",
        "with a rent of 1, A-payments give everybody at least 1/30, and B-payments "
        "leave somebody at most δ/45",
        deltas,
    )


def _argued(example: str, gap: str, deltas: tuple[Fraction, ...]) -> Ruling:
    """Return the ruling that the statement `gap` is proved by argument for the named example.

    The ruling adds that certificates agree at the `deltas`.
    """
    return Ruling(
        ARGUMENT,
        f"On `exactief example {example}`, {gap}. The proof, in docs/explanation/results.md, is "
        f"not machine-checked; certificates agree for δ = {join_with_and(deltas)}.",
    )
