"""The search for paid lotteries with A- or B-payments.

With either the lottery or the payments fixed, the problem is linear, so the two are fixed in turn.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.payments import Box
from ...engine.points import certain
from ...engine.run import Run
from ...exact.rational import Rational, common_denominator, plain, scaled
from ...exact.rounding import descending_sizes, simplest_between
from ...model.envy import least_acceptable
from ...model.instance import Allocation
from ...model.lottery import Money, Point
from ...spaces.listed import ListPricer
from .bounds import PaymentBounds
from .market import BATCH

_MAX_TURNS = 3
"""One improvement alternates between payments and lottery at most this many times."""
_VECTORS_TRIED = 2
"""This many payment vectors of a relaxation's likeliest outcomes are tried as they are."""
_GRID_STEPS = 8
"""The grid to which mean payments are rounded has at least this many steps across their range."""
_MAX_ROUND_SIZES = 30
"""Simplifying tries at most this many sizes of step when it rounds the payments."""
_AT_ONCE = 720
"""A program starts with at most this many outcomes, and generates the other outcomes."""


def mean_payments(box: Box, point: Point) -> Money:
    """Return the point's expected payment in each slot (agent or item) of the box."""
    return tuple(map(sum, zip(*(box.by_slot(a, t) for a, (_, t) in point.items()))))


class Alternation:
    """A heuristic that offers `bounds` every paid lottery with A- or B-payments that it finds."""

    def __init__(self, bounds: PaymentBounds, run: Run) -> None:
        self._bounds, self._market, self._run = bounds, bounds.market, run
        self._slots = bounds.market.box(0, 0)
        question, n = bounds.market.question, bounds.market.n
        self._dues = [
            n * least_acceptable(question.instance, i, question.epsilon) for i in range(n)
        ]
        """In a fair outcome, n times an agent's utility is at least this plus the total paid."""
        self._tried: set[Money] = set()

    def start(self, relaxed: Point | None) -> None:
        """Search from the efficient matching, and near the point `relaxed` unless it is None.

        With ε > 0, even the efficient matching alone beats the envy-free split.
        """
        if self._market.allows(self._bounds.efficient):
            self._improve(self._with_lottery(certain(self._bounds.efficient)))
        if relaxed is not None:
            self.search_near(relaxed)

    def search_near(self, point: Point) -> None:
        """Search for paid lotteries near a point in which each outcome has its own payments."""
        self._improve(self._with_lottery(point))
        for vector in self._candidates(point):
            self._improve(self._with_payments(self._shifted(vector)))

    def simplify(self, slack: Rational) -> None:
        """Replace the best paid lottery by a plainer lottery that loses at most `slack` in score.

        The payments are made as round as possible first. Then unlikely outcomes are dropped.
        """
        bounds, market, best = self._bounds, self._market, self._bounds.point
        if best is None or len(best) == 1:
            return
        target, mean = market.score(best) - slack, mean_payments(self._slots, best)
        for size in islice(descending_sizes(market.ordinary_payment), _MAX_ROUND_SIZES):
            vector = self._shifted([round((q - mean[0]) / size) * size for q in mean])
            if vector == mean:
                break
            found = self._lottery_for(vector, market.allocations)
            if found and market.score(found) >= target:
                best, mean = found, vector
                bounds.keep(best)
                break
        for allocation in sorted(best, key=best.__getitem__):
            if allocation in best and len(best) > 1:
                found = self._lottery_for(mean, [other for other in best if other != allocation])
                if found and market.score(found) >= target:
                    best = found
                    bounds.keep(best)

    def _improve(self, paid_lottery: Point | None) -> None:
        """Optimise payments and lottery in turn, offering each result, while the score improves."""
        for _ in range(_MAX_TURNS):
            if paid_lottery is None:
                return
            self._bounds.offer_point(paid_lottery)
            score_before = self._market.score(paid_lottery)
            repaid = self._with_lottery(paid_lottery)
            accepted = self._bounds.offer_point(repaid)
            if not accepted or not repaid or self._market.score(repaid) == score_before:
                return
            paid_lottery = self._with_payments(mean_payments(self._slots, repaid))

    def _candidates(self, point: Point) -> Iterator[Sequence[Rational]]:
        """Yield promising payment vectors, derived from the payments of the point's outcomes.

        Only differences between payments matter to envy. The best differences often equal a
        difference between values, so simple numbers are tried too.
        """
        likeliest = sorted(point.items(), key=lambda entry: entry[1][0], reverse=True)
        vectors = [self._slots.by_slot(a, [paid / x for paid in t]) for a, (x, t) in likeliest]
        yield from list(dict.fromkeys(vectors))[:_VECTORS_TRIED]
        mean = mean_payments(self._slots, point)
        base = mean.index(min(mean))
        differences = list(zip(*([q - vector[base] for q in vector] for vector in vectors)))
        yield [simplest_between(min(each), max(each)) for each in differences]
        reach = max(max(each) - min(each) for each in differences)
        if reach:
            size = next(size for size in descending_sizes(reach) if _GRID_STEPS * size <= reach)
            yield [round((q - mean[base]) / size) * size for q in mean]

    def _shifted(self, vector: Sequence[Rational]) -> Money:
        """Return the vector shifted evenly so that the least subsidy is 0, or the rent is paid."""
        n, rent = self._market.n, self._market.rent
        shift = min(vector) if rent is None else Fraction(self._slots.paid(vector) + rent, n)
        return tuple(plain(q - shift) for q in vector)

    def _with_payments(self, vector: Money) -> Point | None:
        """Return the best fair lottery with these payments, or None if there is no fair lottery.

        None is also returned for a vector that was tried before, or that costs no less than the
        best subsidy so far.
        """
        achieved = self._bounds.lower
        cost = self._slots.paid(vector)
        too_costly = self._market.rent is None and achieved is not None and -cost <= achieved
        if too_costly or vector in self._tried:
            return None
        self._tried.add(vector)
        return self._lottery_for(vector, self._market.allocations)

    def _lottery_for(self, vector: Money, allocations: Sequence[Allocation]) -> Point | None:
        """Return the best fair lottery over the allocations with these fixed payments, or None."""
        market = self._market
        box = self._slots._replace(low=vector, high=vector, total=self._slots.paid(vector))
        if not market.may_pay_agents and max(vector) > 0:
            return None
        # Lemma 3.4 holds with payments too: every outcome is proportional, up to ε.
        n, worth = market.n, market.envy.worth
        dues = [plain(due + box.total) for due in self._dues]
        usable = [
            column
            for column in (Column(a, box.by_agent(a, vector)) for a in allocations)
            if all(n * (w[held] + p) >= due for w, held, p, due in zip(worth, *column[:2], dues))
        ]
        if not usable:
            return None
        master = Master(market.paying(box), self._run, usable[:_AT_ONCE])
        others = ListPricer([column.allocation for column in usable[_AT_ONCE:]], BATCH)
        return optimise(master, others).point or None

    def _with_lottery(self, point: Point) -> Point | None:
        """Return the point's lottery with the best payments that make it fair, or None."""
        # A blend's size is the simplex's to choose, and whole numbers are quicker to add.
        scale = common_denominator(x for x, _ in point.values())
        chances = {a: scaled(x, scale) for a, (x, _) in point.items() if x}
        blends = [
            tuple(
                Column(a, tuple(x * q for q in self._slots.by_agent(a, vector)), x * weight)
                for a, x in chances.items()
            )
            for vector, weight in self._market.polyhedron(self._slots.counts).generators
        ]
        return Master(self._market.formulation, self._run, blends).solve().point or None
