"""Linear programs written down as the paper defines them, with no reduction at all.

`solve` presupposes Lemma 3.4 and `pairs` presupposes Lemma 5.4, so neither function can be used
to test its lemma.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, permutations, product

from ...api.judging import fairness_over
from ...budget import Budget
from ...errors import BadInput, InternalFault
from ...exact.rational import Rational
from ...lp.program import Optimum, Program
from ...lp.simplex import Simplex
from ...matching.pair_matrix import PairIndex
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome
from ...question.fairness import Fairness
from ...spaces.assignments import Assignments
from ...spaces.partitions import Partitions

MAX_LISTED = 10_000
INTERIM_ENVY_FREE = Fairness()
_MAX_MATCHED_AGENTS = 7  # Eight agents would have more than `MAX_LISTED` matchings.


def allocations(instance: Instance) -> list[Allocation]:
    """Return every allocation of the instance, or raise `BadInput` if there are too many.

    The allocations are assignments if the instance has capacities, matchings if it is square, and
    otherwise partitions of the items.
    """
    if instance.capacity is not None:
        return _assignments(instance)
    n, m = len(instance.agents), len(instance.items)
    too_many = n > _MAX_MATCHED_AGENTS if instance.square else n**m > MAX_LISTED
    if too_many:
        raise BadInput(
            f"{n} agents and {m} items have more than the limit of {MAX_LISTED:,} allocations"
        )
    if instance.square:
        return [as_allocation(matching) for matching in permutations(range(n))]
    return [partition(n, owners) for owners in product(range(n), repeat=m)]


def open_to_next(instance: Instance, taken: Sequence[int]) -> list[int]:
    """Return the items that the next agent may get, when the earlier agents hold
    the items `taken`.
    """
    return [j for j in instance.allowed()[len(taken)] if taken.count(j) < instance.seats[j]]


def _assignments(instance: Instance) -> list[Allocation]:
    """Return every assignment of one allowed item to each agent, within the capacities."""
    partial: list[tuple[int, ...]] = [()]
    for _ in instance.agents:
        longer = ((*taken, j) for taken in partial for j in open_to_next(instance, taken))
        partial = list(islice(longer, MAX_LISTED + 1))
        if len(partial) > MAX_LISTED:
            raise BadInput(f"listing the assignments passes the limit of {MAX_LISTED:,}")
    return list(map(as_allocation, partial))


def fair_columns(
    instance: Instance, asked: Fairness, among: Sequence[Allocation]
) -> dict[Allocation, dict[Hashable, Rational]]:
    """Return the whole entries of each allocation that meets the ex-post notions, by row.

    A lottery over these is fair just if no row's expectation is negative.
    """
    space = Partitions(instance) if instance.over() == "partitions" else Assignments(instance)
    fairness, (values, _) = fairness_over(space, asked, Budget()), instance.whole
    tests = [
        (each, each.rows(values)) for each in fairness.asked.values() if each.sees != "outcome"
    ]
    columns: dict[Allocation, dict[Hashable, Rational]] = {}
    for allocation in among:
        if not fairness.ex_post or fairness.allows_outcome(instance, allocation):
            columns[allocation] = {
                (notion.name, row if notion.sees == "own share" else (row.agent, row.other)): entry
                for notion, envy in tests
                for row, entry in envy.column(allocation).items()
            }
    return columns


def partition(n: int, owners: tuple[int, ...]) -> Allocation:
    """Return the allocation among n agents in which item j goes to agent `owners[j]`."""
    return tuple(tuple(j for j, owner in enumerate(owners) if owner == i) for i in range(n))


def extreme_lottery(
    instance: Instance,
    score: Callable[[Allocation], Rational],
    among: Sequence[Allocation] | None = None,
    fairness: Fairness = INTERIM_ENVY_FREE,
) -> Lottery | None:
    """Return a fair lottery with the greatest expected `score`, or None if no lottery is fair.

    The lottery is a vertex of LP (1), written out over every allocation, or over those `among`.
    """
    program, among = Program(), allocations(instance) if among is None else among
    program.add_row("total", "=", 1)
    for allocation, entries in fair_columns(instance, fairness, among).items():
        program.add_column(allocation, score(allocation), {"total": 1, **entries})
    answer = Simplex(program).solve()
    if not isinstance(answer, Optimum):
        return None
    return tuple(Outcome(x, allocation) for allocation, x in sorted(answer.primal.items()))


def extreme_pair_matrix(
    n: int, psi: Mapping[tuple[int, ...], Fraction]
) -> tuple[Fraction, list[Fraction]]:
    """Return the value of program (5) without integrality, and a best vertex's non-zero entries.

    `psi` maps (i, j, k, l) to the weight of the pair of edges (i, j) and (k, l).
    """
    couples = PairIndex(n).pairs
    program = Program()
    for side, couple in product(("agents", "items"), couples):
        program.add_row((side, *couple), "=", 1)
    for (i, k), (j, l) in product(couples, couples):
        if i < k:  # One variable stands for both t(i,j,k,l) and t(k,l,i,j).
            rows = [("agents", i, k), ("agents", k, i), ("items", j, l), ("items", l, j)]
            weight = psi.get((i, j, k, l), 0) + psi.get((k, l, i, j), 0)
            program.add_column((i, j, k, l), weight, dict.fromkeys(rows, 1))
    answer = Simplex(program).solve()
    if not isinstance(answer, Optimum):
        raise InternalFault("program (5) has no solution")
    return answer.value, list(answer.primal.values())
