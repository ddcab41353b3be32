"""This module searches all partitions for those that give every agent enough."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import prod
from operator import lt, mul
from typing import TYPE_CHECKING

from .arithmetic import common
from .instance import Allocation, Edge, Instance
from .limits import length
from .reader import Field
from .text import show

if TYPE_CHECKING:
    from .knapsacks import Knapsacks


class Dealer:
    """A dealer searches the ways to give some items to some agents, within the knapsacks."""

    def __init__(self, instance: Instance, knapsacks: "Knapsacks | None") -> None:
        n, m = instance.n, instance.m
        self.instance, self._packing = instance, None
        totals = [sum(map(abs, row)) for row in instance.values]

        def share(item: int) -> int:
            """Return the sum of the item's shares in each agent's absolute total, times 2^32."""
            pairs = zip(instance.columns[item], totals, strict=True)
            return sum((abs(value) << 32) // total for value, total in pairs if total)

        self.order = sorted(range(m), key=share, reverse=True)  # Any is sound; this prunes early.
        if knapsacks is not None:  # The edge between agent i and item j is number j·n + i.
            self._packing = knapsacks.on_edges([(i, j) for j in range(m) for i in range(n)], {})

    def _room_after(self, room: list[int], agent: int, item: int) -> list[int] | None:
        """Return the knapsacks' room after the agent gets the item, or None if it does not fit."""
        if self._packing is None:
            return room
        return self._packing.room_after(room, item * self.instance.n + agent)

    def deals(
        self,
        agents: Sequence[int],
        items: Sequence[int],
        gains: Sequence[Sequence[int]],
        demands: Sequence[int],
        bound: int,
        size: int,
        taken: Iterable[Edge] = (),
    ) -> Iterator[tuple[Allocation, list[int]]]:
        """Yield each deal whose gains exceed the bound, as the agents' bundles and their values.

        Giving `items[t]` to `agents[s]` gains `gains[t][s]`, and that agent needs `demands[s]`. The
        deal must fit the knapsacks beside the `taken` edges. `size` is the length of the numbers.
        """
        instance, budget, n, m = self.instance, self.instance.budget, len(agents), len(items)
        # The slack is what the gains exceed the bound by, if all that is left goes best.
        if (items and not agents) or (slack := sum(map(max, gains)) - bound) <= 0:
            return
        columns = [[instance.values[i][j] for i in agents] for j in items]
        losses = [
            [most - gain for gain in row] for row, most in zip(gains, map(max, gains), strict=True)
        ]
        # With `left` items to go, an agent must already have needs[left]: only goods can help.
        needs = [list(demands)]
        for column in reversed(columns):
            needs.append([need - max(v, 0) for need, v in zip(needs[-1], column, strict=True)])
        room = [] if self._packing is None else self._packing.capacities
        if any(need > 0 for need in needs[m]) or min(room, default=0) < 0:
            return
        for edge in taken:
            if (less := self._room_after(room, *edge)) is None:
                return
            room = less
        if not items:
            yield (0,) * n, [0] * n
            return
        budget.hold(n * n * m * size, "the partition search")
        # Every entry of the stack has values ≥ needs[left] for every agent, and no negative room.
        stack, everyone = [(m, [0] * n, [0] * n, slack, room)], range(n)
        while stack:
            left, bundles, values, slack, room = stack.pop()
            budget.node(2 * n * size)
            if left < n and list(map(lt, values, demands)).count(True) > left:
                continue  # More agents are in need than there are items.
            left -= 1
            at = m - 1 - left
            item, column, loss, need = items[at], columns[at], losses[at], needs[left]
            short = list(map(lt, values, need))  # Who cannot do without this item?
            if (competing := short.count(True)) > 1:
                continue
            for s in (short.index(True),) if competing else everyone:
                # An item of negative value may put the agent's demand out of reach.
                if loss[s] >= slack or (value := values[s] + column[s]) < need[s]:
                    continue
                if (new_room := self._room_after(room, agents[s], item) if room else room) is None:
                    continue
                new_bundles, new_values = bundles[:], values[:]
                new_bundles[s] |= 1 << item
                new_values[s] = value
                if left:
                    stack.append((left, new_bundles, new_values, slack - loss[s], new_room))
                else:
                    yield tuple(new_bundles), new_values


def partitions(
    instance: Instance,
    demands: Sequence[int],
    weights: Sequence[int],
    bound: int,
    knapsacks: "Knapsacks | None" = None,
) -> Iterator[tuple[Allocation, list[int]]]:
    """Yield each partition, and its values u, with u_i ≥ demands[i] and Σ weights[i]·u_i > bound.

    Values are in the instance's unit, and may have any sign. Only partitions that fit the knapsacks
    count.
    """
    size = instance.length + length(max(weights)) - 1
    instance.budget.table(instance.n * instance.m * size, "the partition search")
    dealer = Dealer(instance, knapsacks)
    gains = [list(map(mul, weights, instance.columns[item])) for item in dealer.order]
    return dealer.deals(range(instance.n), dealer.order, gains, demands, bound, size)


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
