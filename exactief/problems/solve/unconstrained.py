"""The best allocation when fairness is not asked for, with its proof."""

from __future__ import annotations

from bisect import bisect_left
from fractions import Fraction
from math import prod
from operator import mul, truediv
from typing import NamedTuple

from ...errors import InternalFault
from ...exact.rational import common_denominator
from ...matching.assignment import Crowd, Edges, find_matching, solve_assignment
from ...model.instance import Allocation, Instance, Matching, as_allocation
from ...model.welfare import EGALITARIAN, UTILITARIAN
from ..certificate import Json, encode_numbers
from ..partitions import Partitions


class Best(NamedTuple):
    allocation: Allocation
    evidence: Json

    def encode(self) -> Json:
        return {"allocation": [list(bundle) for bundle in self.allocation], **self.evidence}


def best_matching(instance: Instance, welfare: str, edges: Edges) -> Best:
    """Among `edges`, which hold a perfect matching. Nash welfare may come out as 0."""
    values = instance.values
    if welfare == UTILITARIAN:
        unit = common_denominator(value for row in values for value in row)
        whole = [{j: int(row[j] * unit) for j in items} for row, items in zip(values, edges)]
        matching, prices = solve_assignment(whole, 0)
        evidence = {"prices": encode_numbers(Fraction(price, unit) for price in prices)}
        return Best(as_allocation(matching), evidence)

    def above(level: Fraction) -> Matching | Crowd:
        return find_matching([[j for j in js if row[j] > level] for row, js in zip(values, edges)])

    if welfare != EGALITARIAN and not isinstance(above(Fraction(0)), Crowd):
        positive = [{j: row[j] for j in items if row[j]} for row, items in zip(values, edges)]
        matching, factors = solve_assignment(positive, Fraction(1), mul, truediv)
        return Best(as_allocation(matching), {"prices": encode_numbers(factors)})
    levels = [Fraction(-1), *sorted({row[j] for row, items in zip(values, edges) for j in items})]
    best = bisect_left(levels, True, key=lambda level: isinstance(above(level), Crowd))
    reached, crowd = above(levels[best - 1]), above(levels[best])
    if isinstance(reached, Crowd) or not isinstance(crowd, Crowd):
        raise InternalFault("the edges hold no perfect matching")
    return Best(as_allocation(reached), {"crowded": list(crowd.agents)})


def best_partition(search: Partitions, welfare: str) -> Best:
    """Raises `LimitReached` if the search is too long, which utilitarian welfare never is."""
    n = len(search.values)
    # The search tries the keenest agent first, so its first partition is the utilitarian best.
    best, utilities = next(search.meeting([0] * n))
    if welfare == UTILITARIAN:
        return Best(best, {})
    demands = [min(utilities) + 1] * n
    for best, utilities in search.meeting(demands):  # noqa: B007
        demands[:] = [min(utilities) + 1] * n
    if welfare == EGALITARIAN or not min(utilities):
        return Best(best, {})
    while better := _larger_product(search, utilities):
        best, utilities = better
    return Best(best, {})


def _larger_product(
    search: Partitions, utilities: tuple[int, ...]
) -> tuple[Allocation, tuple[int, ...]] | None:
    """By the inequality of the means, a larger product needs Σ new / old > n."""
    product = prod(utilities)
    hopeless = search.short_of([product // u for u in utilities], [len(utilities) * product + 1])
    found = search.meeting([1] * len(utilities), hopeless)
    return next((entry for entry in found if prod(entry[1]) > product), None)
