"""Roughly how long Coq will take.

The factors for assignments are fitted to `tests/benchmarks/coq.py`. The others are guesses.
"""

from __future__ import annotations

from ...exact.rational import common_denominator
from ...model.instance import Instance
from ...model.lottery import Lottery
from .evidence import CoqEvidence, Searched, seats_in_use

_MICROSECONDS_PER_MINUTE = 60 * 10**6
_MICROSECONDS_PER_CHARACTER = 40
_TABLE_OPERATIONS_PER_MICROSECOND = 8
_VALUE_BIT_OPERATIONS_PER_MICROSECOND = 15
_LOTTERY_BIT_OPERATIONS_PER_MICROSECOND = 30
_MICROSECONDS_PER_RATIONAL_TERM = 20
_INDEX_STEPS_PER_MICROSECOND = 100
_MICROSECONDS_PER_EDGE = 4
# Unlike our search, Coq's search does not charge for the seats that must stay empty.
_MICROSECONDS_PER_EDGE_WITH_SPARE_SEATS = 16


def minutes(microseconds: int, length: int) -> int:
    """Return Coq's whole minutes for a file of `length` characters that computes for this long."""
    return (microseconds + _MICROSECONDS_PER_CHARACTER * length) // _MICROSECONDS_PER_MINUTE


def lottery_microseconds(instance: Instance, lottery: Lottery, multipliers: int) -> int:
    """Return an estimate of Coq's time for a given lottery, and for this many multipliers."""
    n = len(instance.agents)
    return len(lottery) * n * (n + multipliers) * _MICROSECONDS_PER_RATIONAL_TERM


def decomposition_microseconds(size: int, terms: int) -> int:
    """Return an estimate of Coq's time for a decomposition. Coq counts to an index one by one."""
    return terms * size**3 // _INDEX_STEPS_PER_MICROSECOND


def assignment_microseconds(
    instance: Instance, lottery: Lottery, evidence: CoqEvidence | None
) -> int:
    """Return an estimate of Coq's time for a lottery over assignments and the evidence for a bound.

    Coq's arithmetic goes bit by bit, so the lengths of the numbers count.
    """
    n, m = len(instance.agents), len(instance.items)
    values = [value for row in instance.values for value in row]
    value_bits = int(common_denominator(values) * max(values) + 1).bit_length()
    chance_bits = common_denominator(outcome.probability for outcome in lottery).bit_length()
    per_value = n * max(n, m) // _TABLE_OPERATIONS_PER_MICROSECOND
    per_value += value_bits**2 // _VALUE_BIT_OPERATIONS_PER_MICROSECOND
    lottery_operations = len(lottery) * n * n * chance_bits * value_bits
    microseconds = n * m * per_value
    microseconds += lottery_operations // _LOTTERY_BIT_OPERATIONS_PER_MICROSECOND
    if evidence:
        route = evidence.route
        arguments = route.values() if isinstance(route, dict) else [route]
        searches = [argument for argument in arguments if isinstance(argument, Searched)]
        edges = sum(search.nodes * len(search.hint.shifts) for search in searches)
        if sum(seats_in_use(instance)) > n:
            microseconds += edges * _MICROSECONDS_PER_EDGE_WITH_SPARE_SEATS
        else:
            microseconds += edges * _MICROSECONDS_PER_EDGE
    return microseconds
