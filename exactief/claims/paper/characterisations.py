"""Judging our Theorems D, E and H, whose proofs are in docs/explanation/results.md.

Each is tried on random cases and on a whole small range, and has certificates for its examples.
"""

from __future__ import annotations

from fractions import Fraction

from ...api.solving import solve
from ...api.verifying import verify
from ...model.lottery import Outcome
from . import instances
from .evidence import Evidence, read_allocation
from .instances import show_table
from .sampling import sampled
from .verdict import ARGUMENT, SURVIVED, Ruling, require

_ONLY_C_LOTTERY = {"a-b-c": Fraction(1, 6), "a-c-b": Fraction(1, 2), "b-a-c": Fraction(1, 3)}
_CASES = 50
_DELTA = Fraction(1, 3000)


def by_bundles(evidence: Evidence) -> Ruling:
    """Try Theorem D, and certify a lottery that a chain on bundles keeps from being iEF."""
    require(_repair(evidence, "B") == "infeasible", "B-payments fail on the example")
    return _argued(evidence, "result-b-payments", "D")


def by_outcomes(evidence: Evidence) -> Ruling:
    """Try Theorem E, and certify a lottery that only C-payments make iEF."""
    statuses = [_repair(evidence, kind) for kind in "ABC"]
    require(statuses == ["infeasible", "infeasible", "optimal"], "only C-payments succeed")
    lottery = ", ".join(f"{matching} {chance}" for matching, chance in _ONLY_C_LOTTERY.items())
    example = f"On {show_table(instances.ONLY_C)}, only C-payments make {lottery} iEF."
    return _argued(evidence, "result-c-payments", "E", example)


def three_agents(evidence: Evidence) -> Ruling:
    """Try Theorem H, and certify an instance whose price is close to 4/3."""
    result = evidence.ask("result-three-agents", solve, instances.near_four_thirds(_DELTA))
    price = (Fraction(4, 3) - _DELTA) / (1 + 2 * _DELTA)
    require(result.price == price, "the price is as stated")
    return _argued(evidence, "result-three-agents", "H", f"A certificate has the price {price}.")


def _repair(evidence: Evidence, kind: str) -> str:
    """Return the status of repairing the example's lottery with payments of this kind."""
    lottery = [Outcome(chance, read_allocation(text)) for text, chance in _ONLY_C_LOTTERY.items()]
    name = f"result-payments-only-c-{kind.lower()}"
    return evidence.ask(name, verify, instances.ONLY_C, lottery, payments=kind).status


def _argued(evidence: Evidence, claim: str, letter: str, example: str = "") -> Ruling:
    """Return the ruling that a theorem is proved by argument, unless fuzzing it finds a fault."""
    tried = sampled(claim, example, _CASES)(evidence)
    if tried.strength != SURVIVED:
        return tried
    proof = (
        f"It is Theorem {letter} of docs/explanation/results.md, whose proof is not "
        "machine-checked."
    )
    return Ruling(ARGUMENT, f"{proof} {tried.evidence}")
