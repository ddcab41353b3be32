"""Judging our Theorems F and G, on the widest gaps between the kinds of payments.

The proofs are in docs/explanation/results.md. Certificates show the pairs of the better kind at
one size.
"""

from __future__ import annotations

from fractions import Fraction

from ...api.result import VerifyResult
from ...model.instance import item_names
from . import instances
from .evidence import Evidence, utilities
from .instances import ValueTable, tilted
from .payments import certified_range
from .verdict import ARGUMENT, Ruling, require

_DELTA = Fraction(1, 100)
_THIRD, _QUARTER, _ZERO = Fraction(1, 3), Fraction(1, 4), Fraction(0)
_RENT = Fraction(3, 4)
_OBSERVED_SIZE, _PADDED_SIZE = 7, 5
_COIN = dict.fromkeys(("a-b-c", "a-c-b"), Fraction(1, 2))
_UNCHECKED = "The proof, in docs/explanation/results.md, is not machine-checked."


def subsidy_b_over_a(evidence: Evidence) -> Ruling:
    """Certify the pair of Theorem F, part 1, and its bound on A-payments for four agents."""
    name, core = "result-subsidy-gaps-b-wins", tilted(instances.TABLE_1_LEFT, _DELTA)
    prices = [_DELTA, 2 * _DELTA, _ZERO, _DELTA]
    table = instances.with_observers(core, len(prices))
    evidence.verify_pair(name, table, _padded(_COIN, table), "B", prices)
    least, _ = certified_range(evidence, name, table, "A", gap=Fraction(1, 20))
    require(least >= 2 * _THIRD, "A-payments need that much for four agents")
    return Ruling(
        ARGUMENT,
        f"B-payments need at most nδ, and A-payments at least (n - 2)/3. {_UNCHECKED} "
        f"Certificates show both bounds for n = 4 and δ = {_DELTA}.",
    )


def subsidy_a_over_b(evidence: Evidence) -> Ruling:
    """Certify the pair of Theorem F, part 2."""
    table = instances.with_observers(instances.subsidy_a_wins(_DELTA), _OBSERVED_SIZE)
    paid = [_ZERO if agent in (1, 2) else 3 * _DELTA for agent in range(_OBSERVED_SIZE)]
    evidence.verify_pair("result-subsidy-gaps-a-wins", table, _three_ways(_THIRD, table), "A", paid)
    return Ruling(
        ARGUMENT,
        f"For n ≥ 7, A-payments need at most 3(n - 2)δ, and B-payments at least (n - 3)/20. "
        f"{_UNCHECKED} A certificate shows the first bound for n = 7 and δ = {_DELTA}.",
    )


def rent_b_over_a(evidence: Evidence) -> Ruling:
    """Certify the pair of Theorem G, part 1."""
    table = instances.with_loners(tilted(instances.TABLE_1_LEFT, _DELTA), _PADDED_SIZE)
    prices = _shares([_DELTA, _ZERO, 2 * _DELTA])
    pair = evidence.verify_pair(
        "result-rent-gaps-b-wins", table, _padded(_COIN, table), "B", prices
    )
    return _rent_ruling(pair, _THIRD - _DELTA, "B", "1/3 - δ", "A", "1/6 - δ")


def rent_a_over_b(evidence: Evidence) -> Ruling:
    """Certify the pair of Theorem G, part 2."""
    table = instances.with_loners(instances.rent_gap_a_wins(_DELTA), _PADDED_SIZE)
    shares, chances = _shares([_ZERO, 3 * _DELTA, 3 * _DELTA]), _three_ways(_QUARTER, table)
    pair = evidence.verify_pair("result-rent-gaps-a-wins", table, chances, "A", shares)
    return _rent_ruling(pair, _THIRD - 3 * _DELTA, "A", "1/3 - 3δ", "B", "1/4 + δ")


def _rent_ruling(
    pair: VerifyResult, least: Fraction, winner: str, low: str, loser: str, high: str
) -> Ruling:
    """Return the ruling on a part of Theorem G, if its pair gives everybody at least `least`."""
    require(min(utilities(pair)) >= least, "the pair gives everybody that much")
    return Ruling(
        ARGUMENT,
        f"For n ≥ 5 and a rent of {_RENT}, {winner}-payments give everybody at least {low}, and "
        f"{loser}-payments leave somebody at most {high}. {_UNCHECKED} A certificate shows the "
        f"first bound for n = {_PADDED_SIZE} and δ = {_DELTA}.",
    )


def _shares(first: list[Fraction]) -> list[Fraction]:
    """Return as payments these three shares of the rent, and equal shares of what they leave."""
    others = _PADDED_SIZE - len(first)
    return [-share for share in first] + [(sum(first) - _RENT) / others] * others


def _three_ways(middle: Fraction, table: ValueTable) -> dict[str, Fraction]:
    """Return the lottery of the pairs with A-payments, for agents whose middle value is given."""
    parts = {"a-c-b": middle - 2 * _DELTA, "b-c-a": middle + _DELTA, "c-a-b": middle + _DELTA}
    return _padded({text: part / (3 * middle) for text, part in parts.items()}, table)


def _padded(chances: dict[str, Fraction], table: ValueTable) -> dict[str, Fraction]:
    """Return the lottery of three agents, in which each further agent keeps a further item."""
    rest = "".join(f"-{item}" for item in item_names(len(table))[3:])
    return {text + rest: chance for text, chance in chances.items()}
