"""Roughly how long Coq will take. The factors are fitted to `tests/benchmarks/coq.py`."""

from __future__ import annotations

from ...exact.rational import common_denominator
from ...model.instance import Instance
from ...model.lottery import Lottery
from .evidence import CoqEvidence, Searched, seats_in_use

_MINUTE = 60 * 10**6


def minutes(instance: Instance, lottery: Lottery, evidence: CoqEvidence | None, length: int) -> int:
    """Rounded down, for a file of this length. Coq's arithmetic goes bit by bit."""
    n, m = len(instance.agents), len(instance.items)
    values = [value for row in instance.values for value in row]
    value_bits = int(common_denominator(values) * max(values) + 1).bit_length()
    chance_bits = common_denominator(outcome.probability for outcome in lottery).bit_length()
    microseconds = 40 * length + n * m * (n * max(n, m) // 8 + value_bits**2 // 15)
    microseconds += len(lottery) * n * n * chance_bits * value_bits // 30
    if evidence:
        methods = evidence.route.values() if isinstance(evidence.route, dict) else [evidence.route]
        edges = sum(s.nodes * len(s.hint.shifts) for s in methods if isinstance(s, Searched))
        # Unlike ours, Coq's search does not charge for the seats that must stay empty.
        microseconds += edges * (16 if sum(seats_in_use(instance)) > n else 4)
    return microseconds // _MINUTE
