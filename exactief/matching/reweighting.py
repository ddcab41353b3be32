"""Moving weight between pairs and edges, so that a cheap bound on 2EBM becomes a good one."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, mul

from ..budget import Budget
from ..model.instance import Matching
from ..model.proofs import Hint, KnapsackCharges
from .assignment import solve_assignment
from .weights import Weights

_LARGEST_SHIFT = 10**600
"""A hint has no larger number, since JSON readers, Python's among them, refuse far longer ones."""


def divide_up(numerator: int, denominator: int) -> int:
    """Return the quotient, rounded up to a whole number."""
    return -(-numerator // denominator)


class Reweighting:
    """The weights of 2EBM under a hint, scaled and rounded up, with the edges numbered.

    An assignment's scaled total is at most the sum of all seats' `prices`, its edges' `linear`
    weights, and the symmetric `pair[e][f]` once for each two of its edges. The total falls short by
    what each empty seat has been charged, so where seats are spare no charge may be negative. A
    knapsack's units have `unit_prices` and `unit_charges`, as seats do, and may always stay unused.
    """

    def __init__(self, weights: Weights, hint: Hint) -> None:
        n, m, scale = weights.n, len(weights.seats), hint.scale
        self.n, self.scale = n, scale
        self.edges = sorted(weights.linear)
        number = {edge: e for e, edge in enumerate(self.edges)}
        self.by_agent: list[list[int]] = [[] for _ in range(n)]
        self.by_item: list[list[int]] = [[] for _ in weights.seats]
        for (i, j), position in number.items():
            self.by_agent[i].append(position)
            self.by_item[j].append(position)
        self.spare = sum(weights.seats) > n
        self.seats = [min(c, n) if group else 0 for c, group in zip(weights.seats, self.by_item)]
        denominator = weights.denominator
        self.linear = [divide_up(weights.linear[edge] * scale, denominator) for edge in self.edges]
        self.pair = [[0] * len(self.edges) for _ in self.edges]
        for edge, row in weights.pair.items():
            if (e := number.get(edge)) is not None:
                for other, weight in row.items():
                    if (f := number.get(other)) is not None:
                        self.pair[e][f] += divide_up(weight * scale, denominator)
                        self.pair[f][e] = self.pair[e][f]
        self.shifts = [([0] * n, [0] * m) for _ in self.edges]
        self.prices = [0] * m
        for edge, (by_agent, by_item) in hint.shifts.items():
            if edge in number and (any(by_agent) or any(by_item)):
                self._shift(number[edge], by_agent, by_item)
        self._charge(hint.prices or [0] * m)
        self.packing = packing = weights.packing
        self.members = [
            {number[edge]: size for edge, size in sizes.items() if edge in number}
            for sizes in packing.members
        ]
        """For each knapsack, this gives the positive sizes by the edges' numbers."""
        self._clashing = {number[e]: packing.clashing(e) for e in packing.uses if e in number}
        self.unit_prices = [0] * len(packing)
        self.unit_charges = [[0] * len(packing) for _ in self.edges]
        for knapsack, name in enumerate(packing.names):
            price, by_edge = hint.knapsacks.get(name, (0, {}))
            self._price_units(knapsack, price)
            for edge, charge in by_edge.items():
                if edge in number:
                    self._charge_units(knapsack, number[edge], charge)

    def hint(self) -> Hint:
        """Return the shifts and prices as a hint, or a blank hint if they are too long for JSON."""
        sizes = [*self.prices, *(a for both in self.shifts for amounts in both for a in amounts)]
        sizes += [*self.unit_prices, *(a for charges in self.unit_charges for a in charges)]
        if max(map(abs, sizes)) > _LARGEST_SHIFT:
            return Hint(self.scale)
        shifts = {
            edge: (list(by_agent), list(by_item))
            for edge, (by_agent, by_item) in zip(self.edges, self.shifts)
        }
        knapsacks = {
            name: KnapsackCharges(price, {e: a for e, a in zip(self.edges, charges) if a})
            for name, price, *charges in zip(
                self.packing.names, self.unit_prices, *self.unit_charges
            )
        }
        return Hint(self.scale, shifts, tuple(self.prices), knapsacks)

    def bound(self) -> int:
        """Return an upper bound on every assignment's scaled total. `settle` must come first."""
        units = sum(map(mul, self.unit_prices, self.packing.capacities))
        return sum(self.tops()) + sum(map(mul, self.prices, self.seats)) + units

    def tops(self) -> list[int]:
        """Return, for each agent, the greatest weight among that agent's edges."""
        return [max(self.linear[e] for e in group) for group in self.by_agent]

    def settle(self) -> None:
        """Shift weight from the pairs to their edges, until no usable pair has positive weight.

        A single pass is enough, since taking out the largest weight makes no other pair positive.
        """
        for e in range(len(self.edges)):
            if any(self.pair[e]):
                self._gather(e, by_items=False)

    def price_items(self) -> None:
        """Charge item prices at which some assignment gives every agent their best edge.

        The graph must have an assignment.
        """
        rows = [{self.edges[e][1]: self.linear[e] for e in row} for row in self.by_agent]
        _, prices = solve_assignment(rows, self.seats, 0)
        self._charge(prices)

    def price_knapsacks(self, cutoff: int, budget: Budget) -> Matching | None:
        """Charge the prices for the knapsacks' units that give the least bound after `settle`.

        Return an assignment that fits and has the greatest `linear` weight, if one turns up. If
        even a fractional assignment cannot fit, the bound falls below `cutoff` once the items are
        priced. The graph must have an assignment.
        """
        from .packed import relax_packing

        self._charge([-price for price in self.prices])
        for knapsack, price in enumerate(self.unit_prices):
            self._price_units(knapsack, -price)
        weights = dict(zip(self.edges, self.linear))
        relaxed = relax_packing(weights, self.seats, self.packing, abs(cutoff), budget)
        for knapsack, price in enumerate(relaxed.prices):
            self._price_units(knapsack, price)
        return relaxed.matching

    def improve(self, sweeps: int, budget: Budget) -> None:
        """Lower the bound by `sweeps` passes of block coordinate descent over agents and items.

        The descent is on the dual of Adams and Johnson's pair relaxation.
        """
        if self.n <= 2:
            return
        for _ in range(sweeps):
            for group in self.by_agent:
                budget.check()
                self._level(group, item=None)
            for item, group in enumerate(self.by_item):
                budget.check()
                if group:
                    self._level(group, item)

    def _level(self, group: list[int], item: int | None) -> None:
        """Even out the weights of the edges of `item`, or of an agent if `item` is None.

        The edges in `group` gather all they can from their pairs. The best edge sets the bound, and
        the other edges are raised to its weight at the expense of their pairs.
        """
        n, m, of_item = self.n, len(self.seats), item is not None
        for e in group:
            self._gather(e, by_items=of_item)
            self._gather(e, by_items=not of_item)
        best = max((self.linear[e] for e in group), default=0)
        if item is not None and self.spare:
            best = max(best, -self.prices[item])
        for e in group:
            self._shift(e, [(best - self.linear[e]) // (n - 1)] * n, [0] * m)
        if item is not None:
            prices = [0] * m
            prices[item] = best
            self._charge(prices)

    def _gather(self, e: int, by_items: bool) -> None:
        """Shift to edge e the largest weight of its pairs with each agent, or with each item."""
        i, j = self.edges[e]
        row, edges = self.pair[e], self.edges
        taken = j if self.seats[j] == 1 else None
        groups = self.by_item if by_items else self.by_agent
        if clashing := self._clashing.get(e):
            groups = [[f for f in group if edges[f] not in clashing] for group in groups]
        tops = [
            max((row[f] for f in group if edges[f][0] != i and edges[f][1] != taken), default=0)
            for group in groups
        ]
        if by_items:
            if self.spare:
                _, charges = self.shifts[e]
                tops = [max(top, -charge) for top, charge in zip(tops, charges)]
            self._shift(e, [0] * self.n, tops)
        else:
            self._shift(e, tops, [0] * len(self.seats))

    def _shift(self, e: int, by_agent: Sequence[int], by_item: Sequence[int]) -> None:
        """Move `by_agent[k] + by_item[l]` from each pair of e with an edge (k, l) to edge e."""
        i, j = self.edges[e]
        self.linear[e] += sum(by_agent) - by_agent[i]
        self.linear[e] += sum(map(mul, by_item, self.seats)) - by_item[j]
        row = [w - by_agent[k] - by_item[l] for w, (k, l) in zip(self.pair[e], self.edges)]
        self.pair[e] = row
        for mirror, weight in zip(self.pair, row):
            mirror[e] = weight
        for total, amounts in zip(self.shifts[e], (by_agent, by_item)):
            total[:] = map(add, total, amounts)

    def _charge(self, prices: Sequence[int]) -> None:
        """Add `prices` to the items' prices, and subtract them from the items' edges."""
        self.linear = [w - prices[j] for w, (_, j) in zip(self.linear, self.edges)]
        self.prices = [a + b for a, b in zip(self.prices, prices)]

    def _price_units(self, knapsack: int, price: int) -> None:
        """Add `price` to that of the knapsack's units, and subtract it from the edges by size."""
        self.unit_prices[knapsack] += price
        for e, size in self.members[knapsack].items():
            self.linear[e] -= price * size

    def _charge_units(self, knapsack: int, e: int, charge: int) -> None:
        """Move `charge` for each of the knapsack's units from the pairs of edge e to edge e."""
        sizes = self.members[knapsack]
        self.unit_charges[e][knapsack] += charge
        self.linear[e] += charge * (self.packing.capacities[knapsack] - sizes.get(e, 0))
        for f, size in sizes.items():
            self.pair[e][f] = self.pair[f][e] = self.pair[e][f] - charge * size
