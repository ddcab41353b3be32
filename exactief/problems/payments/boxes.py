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

MAX_BOXES = {2: 10_000, 3: 10_000, 4: 10_000, 5: 4_000, 6: 1_000, 7: 200, 8: 40}
"""With at most n! assignments, the search visits at most `MAX_BOXES[n]` boxes."""

_FINEST = Fraction(1, 10**6)
"""No box narrower than this share of the default gap is split, and no smaller gap is aimed at."""
_BOXES_PAST_THE_GAP = 40
"""Once the gap is reached, this many more boxes are solved in case the bounds then meet."""
_RELAXATION_SHARE = Fraction(1, 2)
"""The bound from C-payments gets this share of the time."""
_SIMPLIFYING_SHARE = Fraction(1, 10)
"""This share of the unused gap may be spent on making the paid lottery plainer."""
_FAVOURITE_MARGIN = Fraction(1, 16)
"""A cut through the incumbent's payment stays this share of the width from the box's ends."""
_CENTRE_MARGIN = Fraction(1, 4)
"""Any other cut is aimed at least this share of the width from the box's ends."""
_ROUNDING_LEEWAY = Fraction(1, 12)
"""A cut may move by this share of the width to reach a round number."""


def solve_by_boxes(bounds: PaymentBounds, gap: Fraction, run: Run) -> None:
    """Tighten `bounds` for A- or B-payments by branch and bound, aiming to come within `gap`."""
    market = bounds.market
    # Balanced C-payments allow more paid lotteries, so their bound holds here too.
    per_outcome = market.question.payments._replace(kind="C", balanced=True)
    question = market.question.with_payments(per_outcome)
    relaxed = PaymentBounds(Market(question), run.budget.silent())
    try:
        with suppress(LimitReached):
            decide(relaxed, gap, run.share(_RELAXATION_SHARE))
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
    tree = _Tree(market, _root_box(market, bounds.lower), run)
    try:
        _search(bounds, tree, alternation, gap)
    finally:
        # A subsidy's root box ends at the cost of the incumbent, so nothing outside is better.
        values = [bounds.lower, *(leaf.value for leaf in tree.root.leaves())]
        bound = max((value for value in values if value is not None), default=None)
        if bound is None:
            bounds.refutation = tree.proof(None)
        else:
            bounds.offer_bound(Real.of(bound), tree.proof(bound))
    if bounds.upper is not None and bounds.lower is not None:
        spare = Fraction(0) if bounds.optimal else bounds.lower + gap - bounds.upper
        with suppress(LimitReached):
            alternation.simplify(max(spare * _SIMPLIFYING_SHARE, Fraction(0)))


def _search(bounds: PaymentBounds, tree: _Tree, alternation: Alternation, gap: Fraction) -> None:
    """Split boxes and look for paid lotteries until the bounds meet or are within the gap.

    Raise `LimitReached` if the limit on boxes comes first.
    """
    aim = gap or bounds.market.default_gap * _FINEST
    max_boxes = next(limit for n, limit in MAX_BOXES.items() if factorial(n) >= bounds.market.count)
    stop_at = None
    while tree.open:
        negated_bound, _, _, point = tree.open[0]
        bound = -negated_bound
        if bounds.upper is not None:
            bound = min(bound, bounds.upper)
        bounds.report(bound)
        if bounds.lower is None or bounds.lower < bound:
            alternation.search_near(point)
        if bounds.lower is not None:
            if bounds.lower >= bound:
                return
            if stop_at is None and bound - bounds.lower <= aim:
                stop_at = tree.size + _BOXES_PAST_THE_GAP
        if tree.size >= min(stop_at or max_boxes, max_boxes):
            if stop_at is None:
                raise LimitReached(f"the limit of {max_boxes:,} boxes was reached")
            return
        tree.branch(bounds.point)


def _root_box(market: Market, score: Fraction | None) -> Box:
    """Return the box of payments at which the search and its certificate start.

    For a subsidy, the box holds every payment vector that could beat `score`. Without a score, it
    holds the least fair subsidies of every lottery: one of them is 0, and adding up the envy rows
    of whoever gets that shows that their total is within `reach`.
    """
    reach = market.n * (market.spread + market.question.epsilon)
    if market.rent is None:
        most = reach if score is None else -score
        return market.box(0, most, most)
    if not market.question.payments.allow_negative:
        return market.box(-market.rent, 0)
    mean = Fraction(-market.rent, market.n)
    return market.box(mean - reach, mean + reach)


def _is_needless(box: Box) -> bool:
    """Return whether the box can be skipped, being empty or having only positive subsidies.

    Positive subsidies can all be lowered by one amount, which changes no envy.
    """
    if box.paid(box.low) > box.total:
        return True
    if box.exact:
        return box.paid(box.high) < box.total
    return min(box.low) > 0


class _Node:
    """A box in the search tree, with the solution of its linear program unless it was skipped."""

    def __init__(self, box: Box, solution: Solution | None, basis: Basis | None) -> None:
        self.box, self.solution, self.basis = box, solution, basis
        self.value = solution.value if solution else None
        self.split: tuple[BoxCut, _Node, _Node] | None = None

    def leaves(self) -> Iterator[_Node]:
        """Yield the nodes at or below this node that have not been split."""
        stack = [self]
        while stack:
            node = stack.pop()
            if node.split is None:
                yield node
            else:
                stack += node.split[1:]


class _Tree:
    """The branch-and-bound tree of boxes.

    The leaves always cover the root box, so the tree is a proof at any moment.
    """

    def __init__(self, market: Market, box: Box, run: Run) -> None:
        self._market, self._run, self._order = market, run, count()
        self._space = ListPricer(market.allocations, BATCH)
        self.open: list[tuple[Fraction, int, _Node, Point]] = []
        """This heap of leaves puts the highest bound first, and the newest leaf on a tie."""
        self.root, self.size = self._solve_node(box, None), 1

    def branch(self, favourite: Point | None) -> None:
        """Split the leaf with the highest bound in two, and solve both halves.

        The cut is in the slot whose payment varies most between outcomes. It goes through the
        payment of the paid lottery `favourite` if possible, since that may make the bounds meet.
        """
        _, _, node, point = heappop(self.open)
        box, mean = node.box, mean_payments(node.box, point)
        deviations = [
            [abs(amount - x * q) for amount, q in zip(box.by_slot(allocation, t), mean)]
            for allocation, (x, t) in point.items()
        ]
        slot = max(range(len(mean)), key=lambda slot: sum(row[slot] for row in deviations))
        low, high = box.span(slot)
        width = Fraction(high - low)
        if width <= self._market.default_gap * _FINEST:
            return  # The box stays a leaf, and its bound stands.
        at: Rational = mean_payments(box, favourite)[slot] if favourite else high
        if not low + width * _FAVOURITE_MARGIN <= at <= high - width * _FAVOURITE_MARGIN:
            margin, leeway = width * _CENTRE_MARGIN, width * _ROUNDING_LEEWAY
            centre = min(max(mean[slot], low + margin), high - margin)
            at = roundest_between(centre - leeway, centre + leeway)
        below, above = (self._solve_node(half, node.basis) for half in box.halves(slot, at))
        node.split = BoxCut(slot, at), below, above
        self.size += 2

    def proof(self, bound: Fraction | None) -> Boxes:
        """Return the tree's cuts and duals, as a proof that no score exceeds `bound`.

        `bound` must be at least the value of every leaf, or None if no leaf is feasible. A
        subsidy's root box shrinks to fit `bound`.
        """
        entries: list[BoxCut | Dual | None] = []
        stack = [(self.root, _root_box(self._market, bound))]
        while stack:
            node, box = stack.pop()
            if _is_needless(box) or node.solution is None:
                entries.append(None)
            elif node.split is None:
                entries.append(node.solution.dual)
            else:
                cut, below, above = node.split
                if cut.at >= box.high[cut.slot]:  # The upper half lies outside the shrunken box.
                    stack.append((below, box))
                else:
                    entries.append(cut)
                    lower_half, upper_half = box.halves(*cut)
                    stack += [(above, upper_half), (below, lower_half)]
        return Boxes(tuple(entries))

    def _solve_node(self, box: Box, start: Basis | None) -> _Node:
        """Return the box's node, solved from the basis `start`, and queue the node if feasible."""
        if _is_needless(box):
            return _Node(box, None, start)
        solution, basis = self._market.solve_box(box, self._space, start, self._run)
        node = _Node(box, solution, basis)
        if node.value is not None:
            heappush(self.open, (-node.value, -next(self._order), node, solution.point))
        return node
