"""The strategy for instances that have an iEF lottery but no envy-free allocation.

Few random tables are of that kind. So a small table comes first, together with an iEF lottery for
it. The table is padded to the size that was asked for, and its values then wander as far as the
lottery stays iEF.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import lcm
from random import Random
from typing import NamedTuple

from hypothesis import assume
from hypothesis import strategies as st

from ...api.judging import Notions, read_notions, refuse_for_one_each
from ...errors import BadInput
from ...matching.assignment import Graph, HallViolator, find_matching
from ...model.instance import Allocation, Bundle, Instance, as_allocation
from ...question.fairness import Fairness
from ..arguments import whole
from .counting import TableShape
from .definition import MAX_LISTED
from .polytope import needed_lottery
from .ranges import CaseRange, with_range
from .table_ranges import instance_from, needing_lottery, table_range
from .tables import Size, instances, sizes

_LEAST_AGENTS = 3
"""With two agents, an iEF lottery is envy-free in every outcome."""
_SEARCH_SEEDS = 500
_TABLES_PER_SEARCH = 60
_MOST_SEARCHED_AGENTS = 5
_BAND = 4
"""A searched table has its values within this fraction of `largest` from either end."""


class _FairTable(NamedTuple):
    """A table of whole values, and an iEF lottery for it with a whole weight for each outcome."""

    rows: list[list[int]]
    lottery: list[tuple[int, Allocation]]


def instances_with_lottery(
    *,
    agents: Size = (3, 4),
    largest: int = 4,
    normalised: bool = False,
    items: Size | None = None,
    fairness: Notions = None,
    ex_post: Notions = None,
) -> st.SearchStrategy[Instance]:
    """Return a strategy for instances with an iEF lottery but no envy-free allocation.

    Random cases do not reach every such instance, so also test a claim on `instances`, or with an
    exhaustive run. With more items than agents, the allocations are bundles. No instance has fewer
    items than agents. In a 3 × 3 table, some agent always values two items equally. Other shapes
    also give tables without equal values, if `largest` is about 30 or more.

    Args:
        agents: The number of agents, or a pair (least, most).
        largest: The largest value. Values are whole numbers from 0 to this.
        normalised: Whether each agent's values are scaled to add up to 1.
        items: The number of items, or a pair (least, most). By default there are as many items as
            agents.
        fairness: What the lottery must meet: one or more of "ief", "iefx", "ief1" and "ex-ante", or
            else "none". The default is "ief". A notion for bundles needs `items`, and then no
            instance is square.
        ex_post: What every outcome must meet: any of "ef", "efx", "ef1", "prop" and "mms".

    Returns:
        A Hypothesis strategy that gives an `Instance`.

    Raises:
        BadInput: A size is malformed, or the arguments do not go together.

    >>> from hypothesis import find
    >>> from exactief import solve
    >>> len(solve(find(instances_with_lottery(), lambda instance: True)).lottery) > 1
    True
    """
    if not (asked := read_notions(fairness, ex_post)).is_plain:
        return _needing_other_fairness(asked, agents, items, largest, normalised)
    whole(largest, "largest", 2)
    item_counts = None if items is None else sizes(items, "items")
    counts = sizes(agents, "agents", _LEAST_AGENTS)
    shapes = [TableShape(n, m) for n in counts for m in item_counts or [n] if m >= n]
    if not shapes:
        raise BadInput("there must be at least as many items as agents")
    _refuse_too_many_partitions(shapes)

    @st.composite
    def build(draw: st.DrawFn) -> Instance:
        shape = draw(st.sampled_from(shapes))
        start = None
        if shape.items > _LEAST_AGENTS and draw(st.booleans()):
            start = _searched(_core(shape), largest, draw(st.integers(0, _SEARCH_SEEDS - 1)))
        rows, lottery = _padded(draw, start or _built(draw, shape.agents, largest), shape, largest)
        assume(not _has_envy_free_allocation(rows))
        for agent, row in enumerate(rows):
            rows[agent] = _wander(draw, row, _envy_rows(lottery, agent, shape.items), largest)
            if not any(rows[agent]) or _has_envy_free_allocation(rows):
                rows[agent] = row
        order = draw(st.permutations(range(shape.items)))
        shuffled = [[row[item] for item in order] for row in draw(st.permutations(rows))]
        return instance_from(shuffled, normalised)

    def make_range(symmetric: bool) -> CaseRange:
        return needing_lottery(table_range(shapes, largest, normalised, symmetric).instances, asked)

    return with_range(build(), make_range)


def _needing_other_fairness(
    asked: Fairness, agents: Size, items: Size | None, largest: int, normalised: bool
) -> st.SearchStrategy[Instance]:
    """Return a strategy for instances with such a fair lottery but no envy-free allocation.

    Plain random tables are often of that kind, so the others are just skipped.
    """
    shapes = _shapes_for(asked, agents, items)
    _refuse_too_many_partitions(shapes)
    tables = st.one_of(
        [instances(agents=n, items=m, largest=largest, normalised=normalised) for n, m, _ in shapes]
    )

    def make_range(symmetric: bool) -> CaseRange:
        return needing_lottery(table_range(shapes, largest, normalised, symmetric).instances, asked)

    return with_range(tables.filter(lambda table: needed_lottery(table, asked)), make_range)


def _shapes_for(asked: Fairness, agents: Size, items: Size | None) -> list[TableShape]:
    """Return the shapes of these sizes on which the notions have a meaning, or raise `BadInput`."""
    item_counts = None if items is None else sizes(items, "items")
    shapes = [TableShape(n, m) for n in sizes(agents, "agents") for m in item_counts or [n]]
    if not (oblong := [shape for shape in shapes if shape.agents != shape.items]):
        refuse_for_one_each(asked, "ask for other numbers of items than of agents")
    return oblong if any(notion.needs_bundles for notion in asked.asked.values()) else shapes


def _refuse_too_many_partitions(shapes: Sequence[TableShape]) -> None:
    """Raise `BadInput` if the partitions of some shape that is not square are too many to list."""
    for n, m, _ in shapes:
        if m != n and (m > MAX_LISTED.bit_length() or n**m > MAX_LISTED):
            raise BadInput(
                f"there must be at most {MAX_LISTED:,} partitions, but {n} agents and {m} items "
                "have more"
            )


def _built(draw: st.DrawFn, n: int, largest: int) -> _FairTable:
    """Return a square start in which one agent keeps an item that is nobody's favourite.

    The other agents are dealt the other items at random, and are indifferent among them.
    """
    # The first two deals differ, and shrink to the paper's Table 1.
    swapped = [2, 1, *range(3, n)]
    deals = [list(range(1, n)), draw(st.permutations(swapped).filter(lambda d: d != sorted(d)))]
    deals += draw(st.lists(st.permutations(range(1, n)), max_size=n - 2))
    lottery = [(draw(st.integers(1, largest - 1)), as_allocation([0, *deal])) for deal in deals]
    # Envy for the prize is least if the own item is worth only 1 less, and the others nothing.
    keeper_rows = [
        [largest - 1, *(largest if item == prize else 0 for item in range(1, n))]
        for prize in range(1, n)
    ]
    envy_rows = _envy_rows(lottery, 0, n)
    fair = [row for row in keeper_rows if all(_slack(envy, row) >= 0 for envy in envy_rows)]
    assume(fair)
    others = [[0] + [draw(st.integers(1, largest))] * (n - 1) for _ in range(1, n)]
    return _FairTable([draw(st.sampled_from(fair)), *others], lottery)


def _core(shape: TableShape) -> TableShape:
    """Return a shape within this one, whose allocations are of the same kind and quick to list."""
    if shape.items > shape.agents:
        return TableShape(_LEAST_AGENTS, _LEAST_AGENTS + 1)
    n = min(shape.agents, _MOST_SEARCHED_AGENTS)
    return TableShape(n, n)


@lru_cache(maxsize=8 * _SEARCH_SEEDS)
def _searched(shape: TableShape, largest: int, seed: int) -> _FairTable | None:
    """Return the first of some random tables that needs a lottery, or None if none of them does.

    Each agent dislikes a few items and finds the others nearly alike. About one such table in ten
    needs a lottery.
    """
    random, band = Random(seed), largest // _BAND
    for _ in range(_TABLES_PER_SEARCH):
        disliked, rows = random.randint(1, shape.items // 2), []
        for _ in range(shape.agents):
            least = [0] * disliked + [largest - band] * (shape.items - disliked)
            rows.append([low + random.randint(0, band) for low in random.sample(least, len(least))])
        if lottery := needed_lottery(Instance.unnamed(rows)):
            unit = lcm(*(outcome.probability.denominator for outcome in lottery))
            return _FairTable(rows, [(int(o.probability * unit), o.allocation) for o in lottery])
    return None


def _padded(draw: st.DrawFn, start: _FairTable, shape: TableShape, largest: int) -> _FairTable:
    """Return a copy of the start with this shape, whose lottery is still iEF.

    Each new agent always gets a new item that only they value. Each further item is worth nothing,
    and always goes to one agent.
    """
    n, m = len(start.rows), len(start.rows[0])
    rows = [[*row, *[0] * (shape.items - m)] for row in start.rows]
    owners = list(range(n, shape.agents))
    for item in range(m, m + len(owners)):
        rows.append([largest if j == item else 0 for j in range(shape.items)])
    while m + len(owners) < shape.items:
        owners.append(draw(st.integers(0, shape.agents - 1)))

    def extended(allocation: Allocation) -> Allocation:
        bundles = [*allocation, *[()] * (shape.agents - n)]
        return tuple(
            (*bundle, *(item for item, owner in enumerate(owners, m) if owner == agent))
            for agent, bundle in enumerate(bundles)
        )

    return _FairTable(
        rows, [(weight, extended(allocation)) for weight, allocation in start.lottery]
    )


def _envy_rows(lottery: Sequence[tuple[int, Allocation]], agent: int, m: int) -> list[list[int]]:
    """Return the coefficients, by item, of the sums of this agent's values that iEF keeps ≥ 0."""
    envy_rows: dict[tuple[Bundle, int], list[int]] = defaultdict(lambda: [0] * m)
    for weight, allocation in lottery:
        own = allocation[agent]
        for other, bundle in enumerate(allocation):
            for item in own:
                envy_rows[own, other][item] += weight
            for item in bundle:
                envy_rows[own, other][item] -= weight
    return list(envy_rows.values())


def _slack(coefficients: Sequence[int], row: Sequence[int]) -> int:
    return sum(coefficient * value for coefficient, value in zip(coefficients, row))


def _wander(
    draw: st.DrawFn, start: Sequence[int], envy_rows: Sequence[Sequence[int]], largest: int
) -> list[int]:
    """Return the row with each value redrawn in turn, among those that break no envy row."""
    row = list(start)
    for item, value in enumerate(start):
        low, high = 0, largest
        for coefficients in envy_rows:
            if coefficients[item] > 0:
                low = max(low, value - _slack(coefficients, row) // coefficients[item])
            elif coefficients[item] < 0:
                high = min(high, value + _slack(coefficients, row) // -coefficients[item])
        row[item] = draw(st.integers(low, high))
    return row


def _has_envy_free_allocation(rows: Sequence[Sequence[int]]) -> bool:
    """Return whether some matching of a square table, or else some partition, has no envy."""
    n, m = len(rows), len(rows[0])
    if n == m:
        favourites = Graph.complete(n, [1] * m).where(lambda i, j: rows[i][j] == max(rows[i]))
        return not isinstance(find_matching(favourites), HallViolator)

    def is_content(agent: int, owners: Sequence[int]) -> bool:
        worth = [0] * n
        for owner, value in zip(owners, rows[agent]):
            worth[owner] += value
        return worth[agent] == max(worth)

    return any(
        all(is_content(agent, owners) for agent in range(n))
        for owners in product(range(n), repeat=m)
    )
