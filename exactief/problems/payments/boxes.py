"""A- and B-payments, which make the problem bilinear: branch and bound over boxes of payments.

Within a box each outcome chooses its own payments. That relaxation tightens as the box shrinks.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from math import factorial

from ...engine.master import Solution
from ...engine.payments import Box
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import Rational
from ...exact.reals import Real
from ...exact.rounding import roundest_between
from ...lp.program import Basis
from ...model.lottery import Point
from ...model.proofs import BoxCut, Boxes, Dual
from ...spaces.listed import ListPricer
from .alternation import Alternation, mean_payments
from .bounds import PaymentBounds
from .market import BATCH, Market
from .per_outcome import LISTED_UP_TO, decide
from .within_box import solve_box

MAX_BOXES = {2: 10_000, 3: 10_000, 4: 10_000, 5: 4_000, 6: 1_000, 7: 200, 8: 40}
"""For as many assignments as so many agents have matchings."""

_FINEST = Fraction(1, 10**6)  # of the default gap: nothing narrower is split or aimed at
_PAST_THE_GAP = 40  # boxes, in case the bounds can be made to meet


def solve_by_boxes(bounds: PaymentBounds, gap: Fraction, run: Run) -> None:
    market = bounds.market
    # C-payments from the same set allow more pairs, so their bound holds here too.
    per_outcome = market.question.payments._replace(kind="C", balanced=True)
    question = market.question.with_payments(per_outcome)
    relaxed = PaymentBounds(Market(question), run.budget.silent())
    try:
        with suppress(LimitReached):
            decide(relaxed, gap, run.share(Fraction(1, 2)))
    finally:
        bounds.refutation, bounds.bound = relaxed.refutation, relaxed.bound
    if bounds.within(Fraction(0)):
        return
    if market.count > LISTED_UP_TO:
        raise LimitReached(
            f"A- and B-payments are searched only up to 8 agents, or {LISTED_UP_TO:,} assignments"
        )
    alternation = Alternation(bounds, run)
    alternation.start(relaxed.point)
    tree = _Tree(market, _root(market, bounds.lower), run)
    try:
        _search(bounds, tree, alternation, gap)
    finally:
        # A subsidy's root box ends at a cost that some pair has, so nothing outside it is better.
        values = [bounds.lower, *(leaf.value for leaf in tree.root.leaves())]
        if (bound := max((v for v in values if v is not None), default=None)) is None:
            bounds.refutation = tree.proof(None)
        else:
            bounds.offer_bound(Real.of(bound), tree.proof(bound))
    if bounds.upper is not None and bounds.lower is not None:
        spare = Fraction(0) if bounds.optimal else bounds.lower + gap - bounds.upper
        with suppress(LimitReached):
            alternation.simplify(max(spare / 10, Fraction(0)))


def _search(bounds: PaymentBounds, tree: _Tree, alternation: Alternation, gap: Fraction) -> None:
    aim = gap or bounds.market.default_gap * _FINEST
    most = next(most for n, most in MAX_BOXES.items() if factorial(n) >= bounds.market.count)
    last = None
    while tree.open:
        value, _, _, point = tree.open[0]
        bound = min(-value, -value if bounds.upper is None else bounds.upper)
        bounds.report(bound)
        if bounds.lower is None or bounds.lower < bound:
            alternation.near(point)
        if bounds.lower is not None:
            if bounds.lower >= bound:
                return
            if last is None and bound - bounds.lower <= aim:
                last = tree.size + _PAST_THE_GAP
        if tree.size >= min(last or most, most):
            if last is None:
                raise LimitReached(f"the limit of {most:,} boxes was reached")
            return
        tree.branch(bounds.point)


def _root(market: Market, score: Fraction | None) -> Box:
    """The first box of the certificate format. For a subsidy, `score` is the one to be beaten."""
    if market.rent is None:
        return market.box(0, -(score or 0), -(score or 0))
    if not market.question.payments.allow_negative:
        return market.box(-market.rent, 0)
    mean, reach = (
        Fraction(-market.rent, market.n),
        market.n * (market.largest + market.question.epsilon),
    )
    return market.box(mean - reach, mean + reach)


def _idle(box: Box) -> bool:
    """It is empty; or every subsidy in it can be lowered, all alike, which changes no envy."""
    return box.paid(box.low) > box.total or (
        box.paid(box.high) < box.total if box.exact else min(box.low) > 0
    )


class _Node:
    """A box with its program solved, unless it is idle."""

    def __init__(self, box: Box, solution: Solution | None, basis: Basis | None) -> None:
        self.box, self.solution, self.basis = box, solution, basis
        self.value = solution.value if solution else None
        self.split: tuple[BoxCut, _Node, _Node] | None = None

    def leaves(self) -> Iterator[_Node]:
        stack = [self]
        while stack:
            if (node := stack.pop()).split is None:
                yield node
            else:
                stack += node.split[1:]


class _Tree:
    """Its leaves always cover the root, so it can be written down at any moment."""

    def __init__(self, market: Market, box: Box, run: Run) -> None:
        self._market, self._run, self._order = market, run, count()
        self._space = ListPricer(market.allocations, BATCH)
        self.open: list[tuple[Fraction, int, _Node, Point]] = []
        """A heap of leaves: the highest bound first, and the newest on a tie."""
        self.root, self.size = self._node(box, None), 1

    def branch(self, favourite: Point | None) -> None:
        """Split the top leaf. A cut through the `favourite`'s payments may make the bounds meet."""
        _, _, node, point = heappop(self.open)
        box, mean = node.box, mean_payments(node.box, point)
        deviations = [
            [abs(amount - x * q) for amount, q in zip(box.by_slot(allocation, t), mean)]
            for allocation, (x, t) in point.items()
        ]
        slot = max(range(len(mean)), key=lambda slot: sum(row[slot] for row in deviations))
        low, high = box.span(slot)
        if (width := Fraction(high - low)) <= self._market.default_gap * _FINEST:
            return  # It stays a leaf, and its bound stands.
        at: Rational = mean_payments(box, favourite)[slot] if favourite else high
        if not low + width / 16 <= at <= high - width / 16:
            centre = min(max(mean[slot], low + width / 4), high - width / 4)
            at = roundest_between(centre - width / 12, centre + width / 12)
        below, above = (self._node(half, node.basis) for half in box.halves(slot, at))
        node.split, self.size = (BoxCut(slot, at), below, above), self.size + 2

    def proof(self, bound: Fraction | None) -> Boxes:
        """Of any bound from ours upward. A subsidy's root box shrinks to that bound."""
        entries: list[BoxCut | Dual | None] = []
        stack = [(self.root, _root(self._market, bound))]
        while stack:
            node, box = stack.pop()
            if _idle(box) or node.solution is None:
                entries.append(None)
            elif node.split is None:
                entries.append(node.solution.dual)
            elif (split := node.split[0]).at >= box.high[split.slot]:
                stack.append((node.split[1], box))
            else:
                entries.append(split)
                stack += reversed(list(zip(node.split[1:], box.halves(*split))))
        return Boxes(tuple(entries))

    def _node(self, box: Box, start: Basis | None) -> _Node:
        if _idle(box):
            return _Node(box, None, start)
        solution, basis = solve_box(self._market.paying(box), box, self._space, start, self._run)
        node = _Node(box, solution, basis)
        if node.value is not None:
            heappush(self.open, (-node.value, -next(self._order), node, solution.point))
        return node
