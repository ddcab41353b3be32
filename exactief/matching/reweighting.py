"""Moving weight between pairs and edges, so that a cheap bound on 2EBM becomes a good one."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, mul

from ..budget import Budget
from ..model.proofs import Hint
from .assignment import solve_assignment
from .weights import Weights

# JSON readers, Python's among them, refuse much longer integers.
_LONGEST_SHIFT = 10**600


class Reweighting:
    """Weights under a hint, scaled and rounded up, with the edges numbered.

    An assignment's scaled total is at most the sum of the seats' `prices`, its `linear` weights
    and `pair[e][f]` (which is symmetric) once for each two of its edges. It is less by what each
    empty seat has been charged, so where seats are spare no charge is negative.
    """

    def __init__(self, weights: Weights, hint: Hint) -> None:
        self.n, self.scale = n, scale = weights.n, hint.scale
        self.edges = sorted(weights.linear)
        number = {edge: e for e, edge in enumerate(self.edges)}
        self.by_agent: list[list[int]] = [[] for _ in range(n)]
        self.by_item: list[list[int]] = [[] for _ in weights.seats]
        for (i, j), position in number.items():
            self.by_agent[i].append(position)
            self.by_item[j].append(position)
        self.spare, m = sum(weights.seats) > n, len(weights.seats)
        self.seats = [min(c, n) if group else 0 for c, group in zip(weights.seats, self.by_item)]
        denominator = weights.denominator
        self.linear = [-(-weights.linear[edge] * scale // denominator) for edge in self.edges]
        self.pair = [[0] * len(self.edges) for _ in self.edges]
        for edge, row in weights.pair.items():
            if (e := number.get(edge)) is not None:
                for other, weight in row.items():
                    if (f := number.get(other)) is not None:
                        self.pair[e][f] = self.pair[f][e] = self.pair[e][f] - (
                            -weight * scale // denominator
                        )
        self.shifts = [([0] * n, [0] * m) for _ in self.edges]
        self.prices = [0] * m
        for edge, (by_agent, by_item) in hint.shifts.items():
            if edge in number:
                self._shift(number[edge], by_agent, by_item)
        self._charge(hint.prices or [0] * m)

    def hint(self) -> Hint:
        sizes = [*self.prices, *(a for both in self.shifts for amounts in both for a in amounts)]
        if max(map(abs, sizes)) > _LONGEST_SHIFT:
            return Hint(self.scale)
        shifts = {e: (list(a), list(b)) for e, (a, b) in zip(self.edges, self.shifts)}
        return Hint(self.scale, shifts, tuple(self.prices))

    def bound(self) -> int:
        """Once it is settled, no total is more."""
        return sum(self.tops()) + sum(map(mul, self.prices, self.seats))

    def tops(self) -> list[int]:
        """The weight of each agent's best edge."""
        return [max(self.linear[e] for e in group) for group in self.by_agent]

    def settle(self) -> None:
        """Leave no positive pair weight. Taking out the largest never makes another positive."""
        for e in range(len(self.edges)):
            self._gather(e, by_items=False)

    def price_items(self) -> None:
        """Charge the prices at which every agent's best edge makes a matching; one must exist."""
        rows = [{self.edges[e][1]: self.linear[e] for e in row} for row in self.by_agent]
        self._charge(solve_assignment(rows, self.seats, 0)[1])

    def improve(self, sweeps: int, budget: Budget) -> None:
        """Block coordinate descent on the bound, after Adams and Johnson's pair relaxation.

        The edges of one agent (or item) gather all they can from their pairs. The best of them sets
        the bound, and what the others fall short goes back to the pairs, for other edges to gather.
        """
        n, items = self.n, range(len(self.seats))
        for _ in range(sweeps if n > 2 else 0):
            for by_items, groups in ((False, self.by_agent), (True, self.by_item)):
                for group in groups:
                    budget.check()
                    for e in group:
                        self._gather(e, by_items)
                        self._gather(e, not by_items)
                    best = max((self.linear[e] for e in group), default=0)
                    item = self.edges[group[0]][1] if by_items and group else None
                    if item is not None and self.spare:
                        best = max(best, -self.prices[item])
                    for e in group:
                        self._shift(e, [(best - self.linear[e]) // (n - 1)] * n, [0] * len(items))
                    if item is not None:
                        self._charge([best * (j == item) for j in items])

    def _gather(self, e: int, by_items: bool) -> None:
        (i, j), row, edges = self.edges[e], self.pair[e], self.edges
        taken = j if self.seats[j] == 1 else None
        tops = [
            max((row[f] for f in group if edges[f][0] != i and edges[f][1] != taken), default=0)
            for group in (self.by_item if by_items else self.by_agent)
        ]
        if not by_items:
            return self._shift(e, tops, [0] * len(self.seats))
        if self.spare:
            tops = [max(top, -charged) for top, charged in zip(tops, self.shifts[e][1])]
        return self._shift(e, [0] * self.n, tops)

    def _shift(self, e: int, by_agent: Sequence[int], by_item: Sequence[int]) -> None:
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
        self.linear = [w - prices[j] for w, (_, j) in zip(self.linear, self.edges)]
        self.prices = [a + b for a, b in zip(self.prices, prices)]
