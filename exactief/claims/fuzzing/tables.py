"""Strategies for instances, matrices and weights.

A size is a number, or a tuple (least, most). Values are small whole numbers: ties are where claims
fail, and scaling an agent's row changes no iEF lottery.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st

from ...api.arguments import require_flags
from ...errors import BadInput
from ...model.instance import Instance
from ..arguments import whole
from .counting import TableShape
from .ranges import with_range
from .table_ranges import (
    MAX_PERMUTATION_WEIGHT,
    InstanceRange,
    instance_from,
    instance_range_of,
    matrix_from,
    matrix_range,
    pair_weight_range,
    seated_range,
    table_range,
    with_capacity,
    with_instance_range,
)

Size = int | tuple[int, int]


def sizes(size: Size, what: str, least: int = 1) -> range:
    """Return the range that a number or a tuple (least, most) allows.

    Raise `BadInput`, naming `what`, if the size is malformed or below `least`.
    """
    low, high = size if isinstance(size, tuple) and len(size) == 2 else (size, size)
    first = whole(low, what, least)
    return range(first, whole(high, f"the most {what}", first) + 1)


def instances(
    *,
    agents: Size = (2, 4),
    items: Size | None = None,
    largest: int = 4,
    normalised: bool = False,
    one_each: bool = False,
    capacity: Size | None = None,
    wanted_only: bool = False,
) -> st.SearchStrategy[Instance]:
    """Return a strategy for instances with small whole values.

    Args:
        agents: The number of agents, or a pair (least, most).
        items: The number of items, or a pair (least, most). By default there are as many items as
            agents.
        largest: The largest value. Values are whole numbers from 0 to this.
        normalised: Whether each agent's values are scaled to add up to 1. Every agent then values
            something.
        one_each: Whether the instances ask for one item each, with items left over.
        capacity: Each item's number of seats, or a pair (least, most). It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.

    Returns:
        A Hypothesis strategy that gives an `Instance`.

    Raises:
        BadInput: A size is malformed, or the arguments do not go together.

    >>> from hypothesis import find
    >>> find(instances(agents=2, items=3), lambda instance: True).items
    ('a', 'b', 'c')
    """
    counts = sizes(agents, "agents")
    item_counts = None if items is None else sizes(items, "items")
    seats = seat_sizes(one_each, capacity, wanted_only)
    if seats and item_counts:
        most_seats = item_counts[-1] * seats[-1]
        counts = range(counts[0], min(counts[-1], most_seats) + 1)
        if not counts:
            raise BadInput("there must be a seat for each agent: allow more items or more capacity")
    value = st.integers(0, whole(largest, "largest", 1))

    def widths(n: int) -> list[int]:
        """Return the numbers of items that a table with n agents may have."""
        return [m for m in item_counts or [n] if not seats or m * seats[-1] >= n]

    @st.composite
    def build(draw: st.DrawFn) -> Instance:
        n = draw(st.sampled_from(counts))
        m = draw(st.sampled_from(widths(n)))
        row = st.tuples(*[value] * m)
        rows = [draw(row) for _ in range(n)]
        if normalised:
            # A row of zeros cannot be scaled, and a row of ones is just as indifferent.
            rows = [values if any(values) else (1,) * m for values in rows]
        return instance_from(rows, normalised)

    def make_range(symmetric: bool) -> InstanceRange:
        shapes = [TableShape(n, m) for n in counts for m in widths(n)]
        return table_range(shapes, largest, normalised, symmetric)

    return with_seats(with_instance_range(build(), make_range), seats, wanted_only)


def seat_sizes(one_each: bool, capacity: Size | None, wanted_only: bool) -> range | None:
    """Return the range of seats that an item may have, or None if no option
    asks for assignments.
    """
    require_flags(one_each=one_each, wanted_only=wanted_only)
    if capacity is not None:
        return sizes(capacity, "capacity")
    return range(1, 2) if one_each or wanted_only else None


def with_seats(
    tables: st.SearchStrategy[Instance], seats: range | None, wanted_only: bool
) -> st.SearchStrategy[Instance]:
    """Return a strategy that gives each item of the drawn instances a capacity from `seats`.

    Instances that cannot have a seat for each agent are skipped. If `seats` is None, the strategy
    `tables` is returned unchanged.
    """
    if seats is None:
        return tables
    least, most = seats[0], seats[-1]

    @st.composite
    def build(draw: st.DrawFn) -> Instance:
        table, capacity = draw(tables), list[int]()
        assume(len(table.items) * most >= len(table.agents))
        for items_left in reversed(range(len(table.items))):
            lacking = len(table.agents) - sum(capacity) - items_left * most
            capacity.append(draw(st.integers(max(least, lacking), most)))
        return with_capacity(table, capacity, wanted_only)

    def make_range(symmetric: bool) -> InstanceRange | None:
        unseated = instance_range_of(tables, symmetric)
        return None if unseated is None else seated_range(unseated, seats, wanted_only)

    return with_instance_range(build(), make_range)


def centrosymmetric_matrices(*, size: Size = (2, 8)) -> st.SearchStrategy[list[list[Fraction]]]:
    """Return a strategy for doubly stochastic matrices that a half turn leaves unchanged.

    Each matrix is the mean of a mix of arbitrary permutations and the mix's half turn, so Cruse's
    theorem is not built in.

    Args:
        size: The number of rows, or a pair (least, most). It may be even or odd.

    Returns:
        A Hypothesis strategy that gives a list of rows of fractions.

    Raises:
        BadInput: The size is malformed.

    >>> from hypothesis import find
    >>> matrix = find(centrosymmetric_matrices(size=3), lambda matrix: True)
    >>> matrix[0] == matrix[2][::-1]
    True
    """
    counts = sizes(size, "size")

    @st.composite
    def build(draw: st.DrawFn) -> list[list[Fraction]]:
        n = draw(st.sampled_from(counts))
        term = st.tuples(st.integers(1, MAX_PERMUTATION_WEIGHT), st.permutations(range(n)))
        return matrix_from(n, draw(st.lists(term, min_size=1, max_size=n + 1)))

    return with_range(build(), lambda _: matrix_range(counts))


def pair_weights(*, agents: Size = (2, 4), largest: int = 4) -> st.SearchStrategy[dict[str, Any]]:
    """Return a strategy for weights on pairs of edges, which are instances of 2EBM.

    Args:
        agents: The number of agents, or a pair (least, most).
        largest: The largest weight. Some pairs of edges get a whole weight from 1 to this.

    Returns:
        A Hypothesis strategy that gives a dict in the form that `pairs` reads.

    Raises:
        BadInput: A size is malformed.

    >>> from hypothesis import find
    >>> find(pair_weights(agents=2), lambda weights: True)
    {'n': 2, 'weights': []}
    """
    counts = sizes(agents, "agents", 2)
    weight = st.integers(1, whole(largest, "largest", 1))

    @st.composite
    def build(draw: st.DrawFn) -> dict[str, Any]:
        n = draw(st.sampled_from(counts))
        couples = list(permutations(range(n), 2))
        entries = draw(
            st.lists(st.tuples(st.sampled_from(couples), st.sampled_from(couples), weight))
        )
        weights = {(i, j, k, l): w for (i, k), (j, l), w in entries}
        return {"n": n, "weights": [[*edges, w] for edges, w in sorted(weights.items())]}

    return with_range(build(), lambda _: pair_weight_range(counts, largest))
