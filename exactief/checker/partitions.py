"""This module searches all partitions for those that give every agent enough."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import prod
from operator import lt, mul
from typing import TYPE_CHECKING

from .arithmetic import common
from .instance import Allocation, Instance
from .limits import length
from .reader import Field
from .text import show

if TYPE_CHECKING:
    from .knapsacks import Knapsacks


def partitions(
    instance: Instance,
    demands: Sequence[int],
    weights: Sequence[int],
    bound: int,
    knapsacks: "Knapsacks | None" = None,
    bonus: Callable[[int, int], int] | None = None,
) -> Iterator[tuple[Allocation, list[int]]]:
    """Yield each partition, and its values u, with u_i ≥ demands[i] and Σ weights[i]·u_i > bound.

    Values are in the instance's unit, and may have any sign. Only partitions that fit the knapsacks
    count. Giving item j to agent i adds any `bonus(i, j)` to the weighted sum.
    """
    n, m, budget = instance.n, instance.m, instance.budget
    size = instance.length + length(max(weights)) - 1
    budget.table(n * m * size, "the partition search")
    totals = [sum(map(abs, row)) for row in instance.values]

    def share(item: int) -> int:
        """Return the sum of the item's shares in each agent's total absolute value, times 2^32."""
        pairs = zip(instance.columns[item], totals, strict=True)
        return sum((abs(value) << 32) // total for value, total in pairs if total)

    order = sorted(range(m), key=share, reverse=True)  # Any order is sound; this prunes early.
    columns = [instance.columns[item] for item in order]
    gains = [list(map(mul, weights, column)) for column in columns]
    if bonus is not None:
        gains = [
            [gain + bonus(i, j) for i, gain in enumerate(row)]
            for j, row in zip(order, gains, strict=True)
        ]
        size = max(size, *(length(max(map(abs, row))) for row in gains))
    losses = [
        [most - gain for gain in row] for row, most in zip(gains, map(max, gains), strict=True)
    ]
    # With `left` items to go, agent i must already have needs[left][i]: only gains can help.
    needs = [list(demands)]
    for column in reversed(columns):
        needs.append([need - max(value, 0) for need, value in zip(needs[-1], column, strict=True)])
    # The slack is what the weighted sum exceeds the bound by, if all that is left goes best.
    slack = sum(map(max, gains)) - bound
    if slack <= 0 or any(need > 0 for need in needs[m]):
        return
    budget.table(n * n * m * size, "the partition search")
    everyone, packing = range(n), None
    if knapsacks is not None:  # The edge between agent i and item order[at] is number at·n + i.
        packing = knapsacks.on_edges([(i, j) for j in order for i in everyone], {})
    room = [] if packing is None else packing.capacities
    if min(room, default=0) < 0:
        return
    # Every entry of the stack has values[i] ≥ needs[left][i] for every agent, and no negative room.
    stack = [(m, [0] * n, [0] * n, slack, room)]
    while stack:
        left, bundles, values, slack, room = stack.pop()
        budget.node(2 * n * size)
        if left < n and list(map(lt, values, demands)).count(True) > left:
            continue  # More agents are in need than there are items.
        left -= 1
        at = m - 1 - left
        bit, column, loss, need = 1 << order[at], columns[at], losses[at], needs[left]
        short = list(map(lt, values, need))  # Who cannot do without this item?
        if (competing := short.count(True)) > 1:
            continue
        for i in (short.index(True),) if competing else everyone:
            # An item of negative value may put the agent's demand out of reach.
            if loss[i] >= slack or (value := values[i] + column[i]) < need[i]:
                continue
            new_room = room if packing is None else packing.room_after(room, at * n + i)
            if new_room is None:
                continue
            new_bundles, new_values = bundles[:], values[:]
            new_bundles[i] |= bit
            new_values[i] = value
            if left:
                stack.append((left, new_bundles, new_values, slack - loss[i], new_room))
            else:
                yield tuple(new_bundles), new_values


def check_best_partition(
    best: Field, instance: Instance, values: list[int], by_least: bool, nash: bool
) -> None:
    """Reject if some partition is better than one that gives the agents these values.

    Partitions are compared by the least value if `by_least`, else by the product if `nash`, and
    else by the sum.
    """
    n = instance.n
    if by_least:
        demand = min(values) + 1
        for better, _ in partitions(instance, [demand] * n, [1] * n, n * demand - 1):
            best.reject(f"{instance.words.allocation(better)} has a greater least value")
    elif nash:
        # The geometric mean of the ratios u_i / values[i] is at most their arithmetic mean.
        weights, unit = common(instance.budget, (Fraction(1, each) for each in values), best)
        product = prod(values)
        for other, others in partitions(instance, [1] * n, weights, n * unit):
            if prod(others) > product:
                ratio = show(Fraction(prod(others), product))
                best.reject(f"{instance.words.allocation(other)} has {ratio} times its product")
    elif missed := sum(map(max, instance.columns)) - sum(values):
        best.reject(
            f"giving each item to whoever values it most adds {instance.words.value(missed)}"
        )
