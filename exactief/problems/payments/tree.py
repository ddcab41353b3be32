"""Branch and bound over boxes of A- or B-payments, best bound first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count

from ...exact.rational import Rational, format_rational
from ...lp.program import Basis
from ...model.instance import Matching
from ..certificate import Json
from .alternation import mean_payments
from .box import Box, solve_box
from .market import Market
from .master import Solved, Work
from .points import Point
from .rounding import roundest_between

FINEST = Fraction(1, 10**6)  # of the default gap: nothing narrower is split or aimed at


class Node:
    """A box with its program solved. `solved` is None if the box is idle."""

    def __init__(
        self,
        market: Market,
        box: Box,
        matchings: Sequence[Matching],
        parent: Node | None,
        work: Work,
    ) -> None:
        self.box = box
        self.solved: Solved | None = None
        self.split: tuple[int, Rational, Node, Node] | None = None
        self.basis: Basis | None = parent.basis if parent else None
        if not box.idle:
            self.solved, self.basis = solve_box(market, box, matchings, self.basis, work)

    @property
    def bound(self) -> Fraction | None:
        """None if it holds no pair that matters."""
        return None if self.solved is None else self.solved.value

    def leaves(self) -> Iterator[Node]:
        stack = [self]
        while stack:
            node = stack.pop()
            if node.split is None:
                yield node
            else:
                stack += node.split[2:]


class Tree:
    """Its leaves always cover the root, so it can be written down at any moment."""

    def __init__(self, market: Market, box: Box, matchings: Sequence[Matching], work: Work) -> None:
        self._market, self._matchings, self._work = market, matchings, work
        self._order = count()
        self._open: list[tuple[Fraction, int, Node]] = []
        self._root = self._new_node(box, None)
        self.size = 1

    @property
    def top(self) -> Node | None:
        """A leaf with the highest bound, the newest on a tie."""
        return self._open[0][2] if self._open else None

    def branch(self, favourite: Sequence[Rational] | None) -> None:
        """Split the top leaf. A cut through the `favourite` payments may make the bounds meet."""
        node = heappop(self._open)[2]
        assert node.solved is not None
        slot = self._most_disputed(node.solved.point)
        low, high = node.box.span(slot)
        width = Fraction(high - low)
        if width <= self._market.default_gap * FINEST:
            return  # It stays a leaf, and its bound stands.
        if favourite and low + width / 16 <= favourite[slot] <= high - width / 16:
            at = favourite[slot]
        else:
            mean = mean_payments(self._market, node.solved.point)[slot]
            centre = min(max(mean, low + width / 4), high - width / 4)
            at = roundest_between(centre - width / 12, centre + width / 12)
        below, above = (self._new_node(half, node) for half in node.box.halves(slot, at))
        node.split = slot, at, below, above
        self.size += 2

    def _most_disputed(self, point: Point) -> int:
        """The payment with the largest mean deviation among the matchings."""
        market = self._market
        mean = mean_payments(market, point)
        deviations = [Fraction(0)] * market.n
        for matching, (x, t) in point.items():
            for slot, amount in zip(market.slots(matching), t):
                deviations[slot] += abs(amount - x * mean[slot])
        return max(range(market.n), key=deviations.__getitem__)

    def bound(self) -> Fraction | None:
        """No pair in the root box has a higher score. None if there is no pair in it."""
        bounds = (leaf.bound for leaf in self._root.leaves())
        return max((bound for bound in bounds if bound is not None), default=None)

    def encode(self, bound: Fraction | None) -> Json:
        """The proof of any bound from ours upward. A subsidy's root box shrinks to that bound."""
        market = self._market
        entries: list[Json | None] = []
        stack = [(self._root, Box.root(market, -(bound or 0)))]
        while stack:
            node, box = stack.pop()
            if box.idle or node.solved is None:
                entries.append(None)
            elif node.split is None:
                entries.append(node.solved.step.encode(market))
            elif node.split[1] >= box.high[node.split[0]]:
                stack.append((node.split[2], box))
            else:
                slot, at, below, above = node.split
                entries.append({"split": slot, "at": format_rational(at)})
                stack += reversed(list(zip((below, above), box.halves(slot, at))))
        return {"boxes": entries}

    def _new_node(self, box: Box, parent: Node | None) -> Node:
        node = Node(self._market, box, self._matchings, parent, self._work)
        if node.bound is not None:
            heappush(self._open, (-node.bound, -next(self._order), node))
        return node
