"""The best allocation when fairness is not asked for, with its proof."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from operator import mul, truediv

from ..budget import Interrupt, never
from ..exact.rational import Rational, common_denominator, scaled
from ..matching.assignment import (
    Graph,
    HallViolator,
    find_matching,
    solve_assignment,
    solve_bottleneck,
)
from ..model.instance import Allocation, as_allocation
from ..model.proofs import Best
from ..model.welfare import EGALITARIAN, UTILITARIAN
from .partition_search import PartitionSearch

Values = Sequence[Sequence[Rational]]


def best_assignment(
    values: Values, welfare: str, graph: Graph, interrupt: Interrupt = never
) -> Best:
    """Return an assignment in the graph with the greatest welfare, and the proof of that.

    The graph must have an assignment. Nash welfare may come out as 0.
    """
    edges, seats = graph
    by_edge = [{j: row[j] for j in items} for row, items in zip(values, edges)]
    if welfare == UTILITARIAN:
        unit = common_denominator(value for row in by_edge for value in row.values())
        whole = [{j: scaled(value, unit) for j, value in row.items()} for row in by_edge]
        matching, prices = solve_assignment(whole, seats, 0, interrupt=interrupt)
        return Best(as_allocation(matching), tuple(Fraction(price, unit) for price in prices))
    if welfare != EGALITARIAN:
        positive = [{j: Fraction(v) for j, v in row.items() if v > 0} for row in by_edge]
        if not isinstance(find_matching(Graph(list(map(list, positive)), seats)), HallViolator):
            one = Fraction(1)
            matching, factors = solve_assignment(positive, seats, one, mul, truediv, interrupt)
            return Best(as_allocation(matching), tuple(factors))
    matching, crowded = solve_bottleneck(by_edge, seats)
    return Best(as_allocation(matching), crowded=crowded.agents)


def to_highest_bidders(values: Values) -> Allocation:
    """Return the partition that gives each item to the first agent who values it most."""
    owners = [bids.index(max(bids)) for bids in zip(*values)]
    return tuple(tuple(j for j, o in enumerate(owners) if o == i) for i in range(len(values)))


def best_partition(search: PartitionSearch, welfare: str) -> Best:
    """Return a partition of the items with the greatest egalitarian or Nash welfare.

    `LimitReached` is raised if the search is too long.
    """
    n, best = len(search.values), to_highest_bidders(search.values)
    utilities = tuple(sum(row[j] for j in bundle) for row, bundle in zip(search.values, best))
    demands = [min(utilities) + 1] * n
    for best, utilities in search.meeting(demands):  # noqa: B007
        demands[:] = [min(utilities) + 1] * n
    while (
        welfare != EGALITARIAN and min(utilities) and (more := _larger_product(search, utilities))
    ):
        best, utilities = more
    return Best(best, nodes=search.nodes)


def _larger_product(
    search: PartitionSearch, utilities: tuple[int, ...]
) -> tuple[Allocation, tuple[int, ...]] | None:
    """Return a partition whose values have a larger product than `utilities`, with those values.

    The result is None if there is none. By the inequality of the means, a larger product needs Σ
    new / old > n, which prunes the search.
    """
    product = prod(utilities)
    hopeless = search.short_of([product // u for u in utilities], [len(utilities) * product + 1])
    found = search.meeting([1] * len(utilities), hopeless)
    return next((entry for entry in found if prod(entry[1]) > product), None)
