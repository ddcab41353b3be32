"""Exact branch and bound for 2EBM: every matching whose total exceeds a threshold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from operator import add, mul, sub
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import Rational
from ..model.instance import Matching
from ..model.proofs import Hint
from .assignment import HallViolator, find_matching
from .reweighting import Reweighting
from .weights import Weights

Adviser = Callable[[Weights], Hint | None]
"""Suggests a hint. A bad one costs time and nothing else."""

Options = list[tuple[int, int, int]]
"""One agent's edges: what each loses against the bound, its number, and its item's number."""

_SWEEPS = 30


class _TooLong(Exception):
    """The search has cost more than a better hint would."""


class _SearchNode(NamedTuple):
    """What may yet be lost; the free agents; by item, its free seats and an empty one's loss."""

    room: int
    rows: list[Options]
    free: list[int]
    empty: list[int]


class Search:
    """Once `above` is exhausted, `hint` is what a checker needs to repeat it in `nodes` nodes."""

    def __init__(
        self,
        weights: Weights,
        budget: Budget,
        adviser: Adviser | None = None,
        hint: Hint | None = None,
    ) -> None:
        self.weights = weights
        self.hint = self._signed(hint or Hint(weights.short_scale()))
        self.nodes = 0
        self._budget = budget
        self._adviser = adviser
        self._threshold = Fraction(0)
        self._risen = 0

    def above(self, threshold: Rational) -> Iterator[tuple[Matching, Fraction]]:
        """Each matching whose exact total exceeds the threshold, with that total."""
        self._threshold = Fraction(threshold)
        if not self._possible():
            return
        seen = set()
        # Most searches end before a better hint would have paid for itself.
        for patience in (len(self.weights.linear) ** 2 // 3 + 50, None):
            try:
                for matching in self._candidates(patience):
                    if matching not in seen:
                        seen.add(matching)
                        if (total := self.weights.total(matching)) > self._threshold:
                            yield matching, total
                return
            except _TooLong:
                self._improve_hint()

    def root_bound(self) -> Fraction | None:
        """A total that no matching exceeds, without branching; None if there is no matching."""
        if not self._possible():
            return None
        self.hint = self.hint._replace(prices=())
        table = self._table()
        return Fraction(table.bound(), self.hint.scale)

    def raise_threshold(self, threshold: Rational) -> None:
        """From here on, `above` looks only for totals beyond this one."""
        before = self._cutoff()
        self._threshold = max(self._threshold, Fraction(threshold))
        self._risen += self._cutoff() - before

    def _cutoff(self) -> int:
        """A matching above the threshold has at least this scaled total, rounded up or not."""
        denominator, threshold = self.weights.denominator, self._threshold
        next_total = threshold.numerator * denominator // threshold.denominator + 1
        return -(-next_total * self.hint.scale // denominator)

    def _improve_hint(self) -> None:
        advice = self._adviser(self.weights) if self._adviser else None
        table = Reweighting(self.weights, self._signed(advice or self.hint))
        if advice is None:
            table.improve(_SWEEPS, self._budget)
        self.hint = table.hint()._replace(prices=())

    def _signed(self, hint: Hint) -> Hint:
        """With spare seats, a negative charge on an item would be unsound."""
        if sum(self.weights.seats) == self.weights.n:
            return hint
        shifts = {e: (a, [max(c, 0) for c in b]) for e, (a, b) in hint.shifts.items()}
        return Hint(hint.scale, shifts, tuple(max(price, 0) for price in hint.prices))

    def _possible(self) -> bool:
        return not isinstance(find_matching(self.weights.graph()), HallViolator)

    def _table(self) -> Reweighting:
        """A hint that has no prices yet gets the best ones."""
        table = Reweighting(self.weights, self.hint)
        table.settle()
        if not self.hint.prices:
            table.price_items()
            self.hint = self.hint._replace(prices=table.hint().prices)
        return table

    def _candidates(self, patience: int | None) -> Iterator[Matching]:
        table = self._table()
        self._risen = 0
        room = table.bound() - self._cutoff()
        items = [j for j, seats in enumerate(table.seats) if seats]
        number = {j: l for l, j in enumerate(items)}
        losses = [[-w for w in row] for row in table.pair]
        charges = [[by_item[j] for j in items] for _, by_item in table.shifts if table.spare]
        rows = [
            [(top - table.linear[e], e, number[table.edges[e][1]]) for e in group]
            for top, group in zip(table.tops(), table.by_agent)
        ]
        # If no seat may stay empty, one that does loses more than there is room for.
        empty = [table.prices[j] if table.spare else room + 1 for j in items]
        root = _SearchNode(room, rows, [table.seats[j] for j in items], empty)
        stack: list[tuple[_SearchNode, int, tuple[int, ...]]] = [(root, -1, ())]
        last = None if patience is None else self.nodes + patience
        nothing = [0] * len(losses)
        while stack:
            (room, rows, free, empty), item, chosen = stack.pop()
            self.nodes += 1
            if not self.nodes % 256:
                self._budget.check()
            if self.nodes == last:
                raise _TooLong
            if chosen:
                free = free[:]
                free[item] -= 1
                empty = [*map(add, empty, charges[chosen[-1]])] if charges else empty
            risen, pairs = self._risen, losses[chosen[-1]] if chosen else nothing
            if (node := _narrow(room - risen, rows, free, empty, pairs)) is None:
                continue
            room, rows, free, empty = node
            if not rows:
                yield tuple(table.edges[e][1] for e in sorted(chosen))
                continue
            options = min(rows, key=len)
            rest = [row for row in rows if row is not options]
            for loss, e, item in sorted(options, reverse=True):
                stack.append(
                    (_SearchNode(room + risen - loss, rest, free, empty), item, (*chosen, e))
                )


def _narrow(
    room: int, rows: list[Options], free: list[int], empty: list[int], pairs: list[int]
) -> _SearchNode | None:
    """Add the newest edge's pair losses, and pay what each agent and each seat must lose anyway.

    Keeps the edges that still fit in the room that is left. None if it runs out.
    """
    if room < 0:
        return None
    leasts = []
    for row in rows:
        least = room + 1
        for loss, e, item in row:
            if loss + pairs[e] < least and free[item]:
                least = loss + pairs[e]
        room -= least
        if room < 0:
            return None
        leasts.append(least)
    cheapest, narrowed = empty[:], []
    for row, least in zip(rows, leasts):
        kept = []
        for loss, e, item in row:
            if (loss := loss + pairs[e] - least) <= room and free[item]:
                kept.append((loss, e, item))
                if loss < cheapest[item]:
                    cheapest[item] = loss
        narrowed.append(kept)
    if not (paid := sum(map(mul, cheapest, free))):
        return _SearchNode(room, narrowed, free, empty)
    if (room := room - paid) < 0:
        return None
    narrowed = [
        [(rest, e, item) for loss, e, item in row if (rest := loss - cheapest[item]) <= room]
        for row in narrowed
    ]
    return _SearchNode(room, narrowed, free, [*map(sub, empty, cheapest)])
