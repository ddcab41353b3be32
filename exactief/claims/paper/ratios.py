"""Our result on the kinds of payments: no ratio between them is bounded, even for three agents.

The proofs for every δ are in docs/results.md. Certificates try them at a few.
"""

from __future__ import annotations

from fractions import Fraction

from ...api.verifying import verify
from ...model.lottery import Outcome
from . import instances
from .evidence import Evidence, join_with_and, read_allocation, utilities
from .instances import ValueTable, show_table, tilted
from .payments import bounds
from .verdict import ARGUMENT, CERTIFICATE, Ruling, require

_NAME = "result-payment-ratios"
_GAP = Fraction(1, 100)
_THIRD = Fraction(1, 3)


def subsidy_b_over_a(evidence: Evidence) -> Ruling:
    deltas = (Fraction(1, 20), Fraction(1, 200))
    for delta in deltas:
        name = f"{_NAME}-subsidy-b-wins-{delta.denominator}"
        table = tilted(instances.TABLE_1_LEFT, delta)
        chances = dict.fromkeys(("a-b-c", "a-c-b"), Fraction(1, 2))
        _verify_pair(evidence, name, table, chances, "B", [delta, 2 * delta, Fraction(0)])
        least, _ = bounds(evidence, name, table, "A", gap=_GAP)
        require(least >= _THIRD, f"A-payments need that much for δ = {delta}")
    return _argued(
        "subsidy-b-wins", "B-payments need at most 3δ, and A-payments at least 1/3", deltas
    )


def subsidy_a_over_b(evidence: Evidence) -> Ruling:
    deltas = (Fraction(1, 30), Fraction(1, 60))
    for delta in deltas:
        name, table = f"{_NAME}-subsidy-a-wins-{delta.denominator}", instances.subsidy_a_wins(delta)
        chances = {"a-c-b": _THIRD - 2 * delta, "b-c-a": _THIRD + delta, "c-a-b": _THIRD + delta}
        _verify_pair(evidence, name, table, chances, "A", [3 * delta, Fraction(0), Fraction(0)])
        least, _ = bounds(evidence, name, table, "B", gap=_GAP)
        require(least >= _THIRD - 2 * delta, f"B-payments need that much for δ = {delta}")
    return _argued(
        "subsidy-a-wins", "A-payments need at most 3δ, and B-payments at least 1/3 - 2δ", deltas
    )


def rent_b_over_a(evidence: Evidence) -> Ruling:
    name, table = f"{_NAME}-rent-b-wins", instances.RENT_B_WINS
    a, b = (bounds(evidence, name, table, kind, 1, gap=_GAP) for kind in "AB")
    require(a[0] == a[1] == 0 < b[0], "only B-payments give everybody a positive utility")
    return Ruling(
        CERTIFICATE,
        f"On our instance {show_table(table)} with a rent of 1, the best utility for the worst-off "
        f"tenant is 0 with A-payments, and at least {b[0]} with B-payments.",
    )


def rent_a_over_b(evidence: Evidence) -> Ruling:
    deltas = (Fraction(1, 2), Fraction(1, 4))
    for delta in deltas:
        name, table = f"{_NAME}-rent-a-wins-{delta.denominator}", instances.rent_a_wins(delta)
        total = 14 + 4 * delta
        chances = {
            "c-b-a": Fraction(1, 2),
            "b-a-c": (4 + delta) / total,
            "b-c-a": (3 + delta) / total,
        }
        least = _verify_pair(
            evidence, name, table, chances, "A", [Fraction(-q, 15) for q in (6, 4, 5)]
        )
        _, most = bounds(evidence, name, table, "B", 1, gap=Fraction(0))
        require(
            30 * least >= 1 and 45 * most <= delta, f"the utilities are as stated for δ = {delta}"
        )
    return _argued(
        "rent-a-wins",
        "with a rent of 1, A-payments give everybody at least 1/30, and B-payments "
        "leave somebody at most δ/45",
        deltas,
    )


def _verify_pair(
    evidence: Evidence,
    name: str,
    table: ValueTable,
    chances: dict[str, Fraction],
    kind: str,
    paid: list[Fraction],
) -> Fraction:
    """The least expected utility, in an iEF pair with these payments for each agent or item."""
    lottery = []
    for text, chance in chances.items():
        allocation = read_allocation(text)
        payments = paid if kind == "A" else [paid[item] for (item,) in allocation]
        lottery.append(Outcome(chance, allocation, tuple(payments)))
    result = evidence.ask(f"{name}-{kind.lower()}", verify, table, lottery)
    require(result.status == "ief", "the pair of the proof is iEF")
    return min(utilities(result))


def _argued(example: str, gap: str, deltas: tuple[Fraction, ...]) -> Ruling:
    return Ruling(
        ARGUMENT,
        f"On `exactief example {example}`, {gap}. The proof, in docs/results.md, is not "
        f"machine-checked; certificates agree for δ = {join_with_and(deltas)}.",
    )
