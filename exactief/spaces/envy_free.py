"""A short search for an envy-free partition, which meets every notion of fairness."""

from __future__ import annotations

from collections.abc import Iterator

from ..exact.rational import whole_table
from ..model.answers import Matrix
from ..model.instance import Allocation
from .partition_search import PartitionSearch
from .searching import suffix_sums


def envy_free_partitions(search: PartitionSearch, entries: Matrix) -> Iterator[Allocation]:
    """Yield envy-free partitions within the search's knapsacks, with ever more `entries` in total.

    The search raises `LimitReached` past its limits. If it does not, the last partition is best.
    """
    values, order, packing = search.values, search.order, search.packing
    n, (scores, _) = len(values), whole_table(entries)
    # Entry t is the most by which the items from position t on can lower each agent's envy.
    reliefs = [suffix_sums([abs(row[j]) for j in order]) for row in values]
    supply = suffix_sums([max(row[j] for row in scores) for j in order])
    best: int | None = None

    def children(
        owners: tuple[int, ...], total: int, views: list[list[int]], room: list[int]
    ) -> Iterator[tuple[tuple[int, ...], int, list[list[int]], list[int]]]:
        """Yield each way to give the next item. Agent i values k's bundle at views[k][i]."""
        item = order[len(owners)]
        for k in sorted(range(n), key=lambda k: -scores[k][item]):
            if (left := packing.room_after(room, (k, item))) is not None:
                seen = [value + row[item] for value, row in zip(views[k], values)]
                yield (
                    (*owners, k),
                    total + scores[k][item],
                    [*views[:k], seen, *views[k + 1 :]],
                    left,
                )

    root: tuple[int, ...] = ()
    stack = [iter([(root, 0, [[0] * n] * n, packing.capacities)])]
    while stack and min(packing.capacities, default=0) >= 0:
        if (node := next(stack[-1], None)) is None:
            stack.pop()
            continue
        search.count_node()
        owners, total, views, _ = node
        depth = len(owners)
        if best is not None and total + supply[depth] <= best:
            continue
        if any(max(seen) - seen[i] > reliefs[i][depth] for i, seen in enumerate(zip(*views))):
            continue
        if depth == len(order):
            best = total
            yield search.allocation(owners)
        else:
            stack.append(children(*node))
