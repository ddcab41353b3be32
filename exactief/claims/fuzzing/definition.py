"""Linear programs written down as the paper defines them, with no reduction at all.

`solve` presupposes Lemma 3.4 and `pairs` presupposes Lemma 5.4, so neither function can be used
to test its lemma.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, permutations, product

from ...errors import BadInput, InternalFault
from ...exact.rational import Rational
from ...lp.program import Optimum, Program
from ...lp.simplex import Simplex
from ...matching.pair_matrix import PairIndex
from ...model.envy import EnvyRows
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome

MAX_LISTED = 10_000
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


def partition(n: int, owners: tuple[int, ...]) -> Allocation:
    """Return the allocation among n agents in which item j goes to agent `owners[j]`."""
    return tuple(tuple(j for j, owner in enumerate(owners) if owner == i) for i in range(n))


def extreme_lottery(
    instance: Instance,
    score: Callable[[Allocation], Rational],
    among: Sequence[Allocation] | None = None,
) -> Lottery | None:
    """Return an iEF lottery with the greatest expected `score`, or None if no lottery is iEF.

    The lottery is a vertex of LP (1), written out over every allocation, or over those `among`.
    """
    program, (envy, _) = Program(), EnvyRows(instance.values).whole
    program.add_row("total", "=", 1)
    for allocation in allocations(instance) if among is None else among:
        entries: dict[object, Rational] = {"total": 1}
        entries.update(envy.column(allocation).items())
        program.add_column(allocation, score(allocation), entries)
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
