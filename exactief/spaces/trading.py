"""A local search for an envy-free partition, for tables too large for a systematic search."""

from __future__ import annotations

from operator import add, sub
from random import Random

from ..model.instance import Allocation
from .partition_search import PartitionSearch

_TRADES_PER_EDGE = 100
"""The search gives up after trying this many trades for each pair of an agent and an item."""
_SHAKE_EVERY = 5
"""A trade that adds envy is made once this many trades for each item have failed in a row."""


def trade_to_envy_free(search: PartitionSearch) -> Allocation | None:
    """Return an envy-free partition within the search's knapsacks, or None if trades find none.

    Each item starts with an agent who values it most. A trade moves an item to or from an envious
    agent, perhaps in exchange for another, and is kept if the total envy does not grow.
    """
    values, draw = search.values, Random(0)
    n, columns = len(values), list(zip(*search.values))
    owners = [column.index(max(column)) for column in columns]
    # `views[k][i]` is what agent k's bundle is worth to agent i.
    views = [[0] * n for _ in range(n)]
    for owner, column in zip(owners, columns):
        views[owner] = list(map(add, views[owner], column))
    envy, failures = _envy(views), 0
    for _ in range(_TRADES_PER_EDGE * n * len(columns)):
        if not any(envy):
            allocation = search.allocation([owners[item] for item in search.order])
            return allocation if search.packing.allows(allocation) else None
        search.count_node()
        envious = draw.choice([agent for agent in range(n) if envy[agent]])
        item = draw.randrange(len(columns))
        giver = owners[item]
        taker = draw.randrange(n) if giver == envious else envious
        if taker == giver:
            continue
        back = draw.choice([None, *(j for j, owner in enumerate(owners) if owner == taker)])
        change = columns[item] if back is None else list(map(sub, columns[item], columns[back]))
        traded = views[:]
        traded[giver] = list(map(sub, views[giver], change))
        traded[taker] = list(map(add, views[taker], change))
        new_envy = _envy(traded)
        failures = 0 if sum(new_envy) < sum(envy) else failures + 1
        if sum(new_envy) > sum(envy):
            if failures < _SHAKE_EVERY * len(columns):
                continue
            failures = 0
        views, envy, owners[item] = traded, new_envy, taker
        if back is not None:
            owners[back] = giver
    return None


def _envy(views: list[list[int]]) -> list[int]:
    """Return for each agent by how much the bundle that they like best beats their own."""
    return [max(seen) - seen[agent] for agent, seen in enumerate(zip(*views))]
