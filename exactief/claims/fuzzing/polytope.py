"""The polytope of the iEF lotteries, LP (1): whether it is empty, and what its vertices are.

As in `definition`, no lemma of the paper is presupposed.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import gcd
from typing import Any, NamedTuple

from ...errors import BadInput, LimitReached
from ...exact.rational import Rational
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery, Outcome
from ...question.fairness import Fairness
from .definition import INTERIM_ENVY_FREE, allocations, extreme_lottery, fair_columns

Columns = Mapping[Allocation, Mapping[Any, Rational]]

_MAX_RAYS = 20_000
_MAX_PAIRS = 5_000_000
"""One step of the search for vertices compares at most this many pairs of rays."""


class _Ray(NamedTuple):
    """An extreme ray of the cone of weights on allocations that meet the envy rows so far."""

    slacks: list[int]
    """These are the weight of each allocation, followed by the slack of each envy row."""
    tight: int
    """Bit k is set if `slacks[k]` is 0 and its condition is already imposed."""


def listed_allocations(instance: Instance) -> list[Allocation]:
    """Return every allocation, sorted, or raise `LimitReached` if there are too many."""
    try:
        return sorted(allocations(instance))
    except BadInput as error:
        raise LimitReached(str(error)) from None


def needed_lottery(instance: Instance, fairness: Fairness = INTERIM_ENVY_FREE) -> Lottery | None:
    """Return a fair lottery, or None if there is none or if some allocation is envy-free.

    Raise `LimitReached` if the instance has too many allocations to decide.
    """
    columns = _columns(instance, INTERIM_ENVY_FREE)
    if any(all(entry >= 0 for entry in column.values()) for column in columns.values()):
        return None
    usable = list(_without_hopeless(columns if fairness.is_plain else _columns(instance, fairness)))
    return extreme_lottery(instance, lambda _: 0, usable, fairness) if usable else None


def vertex_lotteries(instance: Instance, fairness: Fairness = INTERIM_ENVY_FREE) -> list[Lottery]:
    """Return every vertex of LP (1), with the smallest supports first.

    This is the double description method, in whole numbers. It starts from the cone of all
    non-negative weights, and imposes one envy row at a time. Raise `LimitReached` if the
    allocations or the rays become too many.
    """
    columns = _without_hopeless(_columns(instance, fairness))
    size = len(columns)
    rows = sorted({row for column in columns.values() for row in column if column[row] < 0})
    rays = [
        _Ray(
            [*(int(k == own) for k in range(size)), *(int(column.get(row, 0)) for row in rows)],
            tight=(1 << size) - 1 - (1 << own),
        )
        for own, column in enumerate(columns.values())
    ]
    waiting = list(range(size, size + len(rows)))
    while waiting:
        position = min(waiting, key=lambda k: _count_pairs(rays, k))
        waiting.remove(position)
        rays = _impose(rays, position, size)
    vertices = []
    for ray in rays:
        total = sum(ray.slacks[:size])
        weighted = zip(ray.slacks, columns)
        vertices.append(tuple(Outcome(Fraction(w, total), a) for w, a in weighted if w))
    return sorted(vertices, key=lambda lottery: (len(lottery), lottery))


def _columns(instance: Instance, fairness: Fairness) -> Columns:
    """Return the whole entries in the envy rows of each allocation that may be an outcome."""
    return fair_columns(instance, fairness, listed_allocations(instance))


def _without_hopeless(columns: Columns) -> Columns:
    """Return the columns without those that are negative in a row where no column is positive."""
    while True:
        helped = {row for column in columns.values() for row in column if column[row] > 0}
        kept = {
            allocation: column
            for allocation, column in columns.items()
            if all(entry >= 0 or row in helped for row, entry in column.items())
        }
        if len(kept) == len(columns):
            return kept
        columns = kept


def _count_pairs(rays: list[_Ray], position: int) -> int:
    """Return the number of pairs of rays whose slacks at `position` have opposite signs."""
    slacks = [ray.slacks[position] for ray in rays]
    return sum(slack > 0 for slack in slacks) * sum(slack < 0 for slack in slacks)


def _impose(rays: list[_Ray], position: int, dimension: int) -> list[_Ray]:
    """Return the extreme rays of the part of the cone where the slack at `position` is at least 0.

    Each new ray lies between two adjacent rays on opposite sides. Two rays are adjacent just if no
    third ray is tight wherever both are, which takes at least `dimension - 2` tight conditions.
    """
    too_many = LimitReached("an instance has too many iEF lotteries to list the vertices of LP (1)")
    if _count_pairs(rays, position) > _MAX_PAIRS:
        raise too_many
    bit = 1 << position
    inside = [ray for ray in rays if ray.slacks[position] > 0]
    outside = [ray for ray in rays if ray.slacks[position] < 0]
    kept = inside + [_Ray(ray.slacks, ray.tight | bit) for ray in rays if not ray.slacks[position]]
    for bad in outside if inside else ():
        shared = (ray.tight & bad.tight for ray in rays if ray is not bad)
        near = [tight for tight in shared if tight.bit_count() >= dimension - 2]
        for good in inside:
            both = good.tight & bad.tight
            if both.bit_count() < dimension - 2 or sum(t & both == both for t in near) > 1:
                continue
            gain, loss = good.slacks[position], -bad.slacks[position]
            slacks = [loss * g + gain * b for g, b in zip(good.slacks, bad.slacks)]
            divisor = gcd(*slacks)
            kept.append(_Ray([slack // divisor for slack in slacks], both | bit))
        if len(kept) > _MAX_RAYS:
            raise too_many
    return kept
