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
from .reweighting import Reweighting, divide_up
from .weights import Weights

Adviser = Callable[[Weights], Hint | None]
"""An adviser suggests a hint. A bad hint costs time and nothing else."""

Options = list[tuple[int, int, int]]
"""An agent's options give each edge's loss against the bound, its number and its item's number."""

_SWEEPS = 30
"""Without an adviser, a hint is improved by this many sweeps of coordinate descent."""
_PAIRS_PER_NODE = 3
"""A better hint costs about as much as a node for every this many ordered pairs of edges."""
_LEAST_PATIENCE = 50
"""Every search gets this many further nodes before its hint is improved."""
_NODES_BETWEEN_CHECKS = 256
"""The search looks at the clock once in this many nodes."""


class _TooLong(Exception):
    """The search has cost more than a better hint would."""


class _SearchNode(NamedTuple):
    """A partial assignment in the search, described by what is still open."""

    room: int
    """The rest of the assignment may lose this much against the bound."""
    options: list[Options]
    """Each agent who has no item yet has a list of options."""
    free_seats: list[int]
    empty_losses: list[int]
    """For each item, a seat that stays empty loses this much."""


class Search:
    """A search for the matchings whose total weight exceeds a threshold.

    Once `above` is exhausted, a checker can repeat the search with `hint` in `nodes` nodes.
    """

    def __init__(
        self,
        weights: Weights,
        budget: Budget,
        adviser: Adviser | None = None,
        hint: Hint | None = None,
    ) -> None:
        self.weights = weights
        self.hint = self._made_sound(hint or Hint(weights.short_scale()))
        self.nodes = 0
        self._budget = budget
        self._adviser = adviser
        self._threshold = Fraction(0)
        self._cutoff_rise = 0

    def above(self, threshold: Rational) -> Iterator[tuple[Matching, Fraction]]:
        """Yield each matching whose exact total exceeds the threshold, with that total."""
        self._threshold = Fraction(threshold)
        if not self._has_matching():
            return
        seen = set()
        # Most searches end before a better hint would have paid for itself.
        first_patience = len(self.weights.linear) ** 2 // _PAIRS_PER_NODE + _LEAST_PATIENCE
        for patience in (first_patience, None):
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
        """Return an upper bound on all totals without branching, or None if no matching exists."""
        if not self._has_matching():
            return None
        self.hint = self.hint._replace(prices=())
        return Fraction(self._settled_weights().bound(), self.hint.scale)

    def raise_threshold(self, threshold: Rational) -> None:
        """Make the running `above` yield only totals that also exceed `threshold`, from now on."""
        before = self._cutoff()
        self._threshold = max(self._threshold, Fraction(threshold))
        self._cutoff_rise += self._cutoff() - before

    def _cutoff(self) -> int:
        """Return the least scaled total that a matching above the threshold can have."""
        denominator, threshold = self.weights.denominator, self._threshold
        next_total = threshold.numerator * denominator // threshold.denominator + 1
        return divide_up(next_total * self.hint.scale, denominator)

    def _improve_hint(self) -> None:
        """Replace the hint by the adviser's hint or, without advice, improve it by descent."""
        advice = self._adviser(self.weights) if self._adviser else None
        reweighting = Reweighting(self.weights, self._made_sound(advice or self.hint))
        if advice is None:
            reweighting.improve(_SWEEPS, self._budget)
        self.hint = reweighting.hint()._replace(prices=())

    def _made_sound(self, hint: Hint) -> Hint:
        """Return the hint, with its negative charges on items raised to zero if seats are spare."""
        if sum(self.weights.seats) == self.weights.n:
            return hint
        shifts = {
            edge: (by_agent, [max(charge, 0) for charge in by_item])
            for edge, (by_agent, by_item) in hint.shifts.items()
        }
        return Hint(hint.scale, shifts, tuple(max(price, 0) for price in hint.prices))

    def _has_matching(self) -> bool:
        """Return whether the edges that may be used hold any assignment."""
        return not isinstance(find_matching(self.weights.graph()), HallViolator)

    def _settled_weights(self) -> Reweighting:
        """Return the weights under the hint, with no positive pair weight left.

        If the hint has no item prices yet, the best prices are computed and stored in the hint.
        """
        settled = Reweighting(self.weights, self.hint)
        settled.settle()
        if not self.hint.prices:
            settled.price_items()
            self.hint = self.hint._replace(prices=settled.hint().prices)
        return settled

    def _candidates(self, patience: int | None) -> Iterator[Matching]:
        """Yield the matchings that the rounded weights cannot show to be within the threshold.

        Raise `_TooLong` after `patience` nodes, unless `patience` is None.
        """
        settled = self._settled_weights()
        self._cutoff_rise = 0
        room = settled.bound() - self._cutoff()
        items = [j for j, seats in enumerate(settled.seats) if seats]
        number = {j: l for l, j in enumerate(items)}
        losses = [[-w for w in row] for row in settled.pair]
        charges = [[by_item[j] for j in items] for _, by_item in settled.shifts if settled.spare]
        options = [
            [(top - settled.linear[e], e, number[settled.edges[e][1]]) for e in group]
            for top, group in zip(settled.tops(), settled.by_agent)
        ]
        # If no seat may stay empty, an empty seat loses more than there is room for.
        empty_losses = [settled.prices[j] if settled.spare else room + 1 for j in items]
        root = _SearchNode(room, options, [settled.seats[j] for j in items], empty_losses)
        # Each entry is a node before its newest edge is paid for, that edge's item, and all edges.
        stack: list[tuple[_SearchNode, int, tuple[int, ...]]] = [(root, -1, ())]
        last_node = None if patience is None else self.nodes + patience
        no_losses = [0] * len(losses)
        while stack:
            (room, options, free_seats, empty_losses), item, chosen = stack.pop()
            self.nodes += 1
            if self.nodes % _NODES_BETWEEN_CHECKS == 0:
                self._budget.check()
            if self.nodes == last_node:
                raise _TooLong
            pair_losses = no_losses
            if chosen:
                newest = chosen[-1]
                pair_losses = losses[newest]
                free_seats = free_seats[:]
                free_seats[item] -= 1
                if charges:
                    empty_losses = list(map(add, empty_losses, charges[newest]))
            # The rooms on the stack are measured against the cutoff at the start of the search.
            rise = self._cutoff_rise
            node = _narrow(room - rise, options, free_seats, empty_losses, pair_losses)
            if node is None:
                continue
            room, options, free_seats, empty_losses = node
            if not options:
                yield tuple(settled.edges[e][1] for e in sorted(chosen))
                continue
            fewest = min(options, key=len)
            rest = [row for row in options if row is not fewest]
            for loss, e, item in sorted(fewest, reverse=True):
                child = _SearchNode(room + rise - loss, rest, free_seats, empty_losses)
                stack.append((child, item, (*chosen, e)))


def _narrow(
    room: int,
    options: list[Options],
    free_seats: list[int],
    empty_losses: list[int],
    pair_losses: list[int],
) -> _SearchNode | None:
    """Return the node with only the edges that still fit in the room, or None if no room is left.

    Each edge first takes on its entry in `pair_losses`, from its pair with the newest edge. Then
    the room pays for what each agent and each free seat must lose anyway.
    """
    if room < 0:
        return None
    leasts = []
    for row in options:
        least = room + 1
        for loss, e, item in row:
            if loss + pair_losses[e] < least and free_seats[item]:
                least = loss + pair_losses[e]
        room -= least
        if room < 0:
            return None
        leasts.append(least)
    cheapest, narrowed = empty_losses[:], []
    for row, least in zip(options, leasts):
        kept = []
        for loss, e, item in row:
            if (loss := loss + pair_losses[e] - least) <= room and free_seats[item]:
                kept.append((loss, e, item))
                if loss < cheapest[item]:
                    cheapest[item] = loss
        narrowed.append(kept)
    paid = sum(map(mul, cheapest, free_seats))
    if paid == 0:
        return _SearchNode(room, narrowed, free_seats, empty_losses)
    room -= paid
    if room < 0:
        return None
    narrowed = [
        [(rest, e, item) for loss, e, item in row if (rest := loss - cheapest[item]) <= room]
        for row in narrowed
    ]
    return _SearchNode(room, narrowed, free_seats, list(map(sub, empty_losses, cheapest)))
