"""Exact branch and bound for 2EBM: every matching whose total exceeds a threshold."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain
from operator import add, mul, sub
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import Rational
from ..model.instance import Matching
from ..model.proofs import Hint, KnapsackCharges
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


class _Units(NamedTuple):
    """For each knapsack, the units that are left, and what each loses if it stays unused."""

    left: list[int]
    losses: list[int]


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
        pairs = 0 if self._is_packing_alone() else len(self.weights.linear) ** 2
        first_patience = pairs // _PAIRS_PER_NODE + _LEAST_PATIENCE
        leads: list[Matching] = []
        for patience in (first_patience, None):
            try:
                for matching in chain(leads, self._candidates(patience)):
                    if matching not in seen:
                        seen.add(matching)
                        if (total := self.weights.total(matching)) > self._threshold:
                            yield matching, total
                return
            except _TooLong:
                leads = self._improve_hint()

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

    def _is_packing_alone(self) -> bool:
        """Return whether there are knapsacks but no pair weights, so that prices suffice."""
        return bool(self.weights.packing) and not self.weights.pair

    def _improve_hint(self) -> list[Matching]:
        """Replace the hint by the adviser's hint or, without advice, improve it by descent.

        Without advice, a linear program prices the knapsacks. Return that program's optimum if it
        is an assignment, since a search may take long to find one that fits.
        """
        advice = None
        if self._is_packing_alone():
            reweighting = Reweighting(self.weights, Hint(self.hint.scale))
        else:
            advice = self._adviser(self.weights) if self._adviser else None
            reweighting = Reweighting(self.weights, self._made_sound(advice or self.hint))
            if advice is None:
                reweighting.improve(_SWEEPS, self._budget)
        lead = None
        if self.weights.packing and advice is None:
            reweighting.settle()
            lead = reweighting.price_knapsacks(self._cutoff(), self._budget)
        self.hint = reweighting.hint()._replace(prices=())
        return [lead] if lead else []

    def _made_sound(self, hint: Hint) -> Hint:
        """Return the hint with no negative charge on a knapsack, nor on an item if one is spare."""
        knapsacks = {
            name: KnapsackCharges(max(price, 0), {e: a for e, a in by_edge.items() if a > 0})
            for name, (price, by_edge) in hint.knapsacks.items()
            if name in self.weights.packing.names
        }
        hint = hint._replace(knapsacks=knapsacks)
        if sum(self.weights.seats) == self.weights.n:
            return hint
        shifts = {
            edge: (by_agent, [max(charge, 0) for charge in by_item])
            for edge, (by_agent, by_item) in hint.shifts.items()
        }
        return hint._replace(shifts=shifts, prices=tuple(max(price, 0) for price in hint.prices))

    def _has_matching(self) -> bool:
        """Return whether the edges hold any assignment, and no knapsack is plainly too small."""
        if min(self.weights.packing.capacities, default=0) < 0:
            return False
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
        packer = _Packer(settled) if settled.packing else None
        units = _Units(settled.packing.capacities, settled.unit_prices)
        # Each entry is a node before its newest edge is paid for, that edge's item, and all edges.
        stack: list[tuple[_SearchNode, _Units, int, tuple[int, ...]]] = [(root, units, -1, ())]
        last_node = None if patience is None else self.nodes + patience
        no_losses = [0] * len(losses)
        while stack:
            (room, options, free_seats, empty_losses), units, item, chosen = stack.pop()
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
            if packer:
                units, options = packer.pack(units, options, chosen[-1] if chosen else None)
            node = _narrow(room - rise, options, free_seats, empty_losses, pair_losses)
            if packer and node:
                units, node = packer.narrow(units, node)
            if node is None:
                continue
            room, options, free_seats, empty_losses = node
            if not options:
                yield tuple(settled.edges[e][1] for e in sorted(chosen))
                continue
            count = min(map(len, options))
            fewest = max([row for row in options if len(row) == count], key=_total_loss)
            rest = [row for row in options if row is not fewest]
            for loss, e, item in sorted(fewest, reverse=True):
                child = _SearchNode(room + rise - loss, rest, free_seats, empty_losses)
                stack.append((child, units, item, (*chosen, e)))


class _Packer:
    """Keeps a search within the knapsacks, and charges a node for the units that are left."""

    def __init__(self, settled: Reweighting) -> None:
        self._members, self._charges = settled.members, settled.unit_charges
        self._uses = [settled.packing.uses.get(edge, []) for edge in settled.edges]
        self._largest = [max(sizes.values(), default=0) for sizes in self._members]

    def pack(
        self, units: _Units, options: list[Options], newest: int | None
    ) -> tuple[_Units, list[Options]]:
        """Return the units and the options that the `newest` edge leaves; the root has none."""
        changed = list(range(len(units.left)))
        if newest is not None:
            left, changed = units.left[:], [knapsack for knapsack, _ in self._uses[newest]]
            for knapsack, size in self._uses[newest]:
                left[knapsack] -= size
            units = _Units(left, list(map(add, units.losses, self._charges[newest])))
        too_large = {
            e
            for knapsack in changed
            if units.left[knapsack] < self._largest[knapsack]
            for e, size in self._members[knapsack].items()
            if size > units.left[knapsack]
        }
        if too_large:
            options = [[option for option in row if option[1] not in too_large] for row in options]
        return units, options

    def narrow(self, units: _Units, node: _SearchNode) -> tuple[_Units, _SearchNode | None]:
        """Return the units and the node after the room has paid for each unit that is left.

        A unit loses at least the lesser of its loss when unused, and its part of an edge's loss.
        The node is None if the room cannot pay.
        """
        open_ones = [t for t, (left, loss) in enumerate(zip(*units)) if left and loss]
        if not open_ones:
            return units, node
        room, unit_losses = node.room, units.losses[:]
        losses = {e: loss for row in node.options for loss, e, _ in row}
        for knapsack in open_ones:
            sizes = [(e, size) for e, size in self._members[knapsack].items() if e in losses]
            least = min([unit_losses[knapsack], *(losses[e] // size for e, size in sizes)])
            if least:
                room -= least * units.left[knapsack]
                unit_losses[knapsack] -= least
                for e, size in sizes:
                    losses[e] -= least * size
        if room < 0:
            return units, None
        if room < node.room:
            options = [
                [(losses[e], e, item) for _, e, item in row if losses[e] <= room]
                for row in node.options
            ]
            node = node._replace(room=room, options=options)
        return _Units(units.left, unit_losses), node


def _total_loss(options: Options) -> int:
    """Return what the options lose together. Branching on large losses leaves the least room."""
    return sum([loss for loss, _, _ in options])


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
