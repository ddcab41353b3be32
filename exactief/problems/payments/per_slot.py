"""A- and B-payments: one for each agent or for each item, whatever the outcome."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from ...budget import Budget
from ...errors import LimitReached
from .alternation import Alternation, mean_payments
from .box import Box
from .master import Work
from .per_outcome import decide
from .record import Record
from .relaxation import LISTED_UP_TO
from .tree import FINEST, Tree

MAX_BOXES = {2: 10_000, 3: 10_000, 4: 10_000, 5: 4_000, 6: 1_000, 7: 200, 8: 40}

_ENCORE = 40  # boxes past the gap, in case the bounds can be made to meet


def solve_per_slot(record: Record, gap: Fraction, work: Work) -> None:
    """Leaves the best pair and bound in `record`."""
    market = record.market
    relaxed = Record(market.changed(kind="C", balanced=True), Budget())  # its pairs are not ours
    try:
        with suppress(LimitReached):
            decide(relaxed, gap, work.share(Fraction(1, 2)))
    finally:
        record.adopt_bound(relaxed)
    if record.settled:
        return
    if market.n > LISTED_UP_TO:
        raise LimitReached(f"A- and B-payments are searched only up to {LISTED_UP_TO} agents")
    matchings = list(permutations(range(market.n)))
    alternation = Alternation(record, matchings, work)
    alternation.start(relaxed.pair)
    tree = Tree(market, Box.root(market, -(record.achieved or 0)), matchings, work)
    try:
        _search(record, tree, alternation, gap)
    finally:
        _conclude(record, tree)
    if record.bound is not None and record.achieved is not None:
        spare = Fraction(0) if record.settled else record.achieved + gap - record.bound
        with suppress(LimitReached):
            alternation.simplify(max(spare / 10, Fraction(0)))


def _search(record: Record, tree: Tree, alternation: Alternation, gap: Fraction) -> None:
    market = record.market
    aim = gap or market.default_gap * FINEST
    last = None
    while (top := tree.top) is not None and top.solved is not None and top.bound is not None:
        bound = top.bound if record.bound is None else min(top.bound, record.bound)
        record.report(bound)
        if record.achieved is None or record.achieved < bound:
            alternation.near(top.solved.point)
        if record.achieved is not None:
            if record.achieved >= bound:
                return
            if last is None and bound - record.achieved <= aim:
                last = tree.size + _ENCORE
        if tree.size >= min(last or MAX_BOXES[market.n], MAX_BOXES[market.n]):
            if last is None:
                raise LimitReached(f"the limit of {MAX_BOXES[market.n]:,} boxes was reached")
            return
        tree.branch(mean_payments(market, record.pair) if record.pair else None)


def _conclude(record: Record, tree: Tree) -> None:
    # A subsidy's root box ends at a cost that some pair has, so nothing outside it is better.
    bounds = [bound for bound in (tree.bound(), record.achieved) if bound is not None]
    if bounds:
        record.offer_bound(max(bounds), tree.encode(max(bounds)))
    else:
        record.refute(tree.encode(None))
