"""Pairs with A- or B-payments. Fix the lottery or the payments, and the rest is linear."""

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

_TURNS = 3
_CORNERS = 2  # of a relaxation's own payment vectors that are tried
_AT_ONCE = 720  # outcomes; more are generated


def mean_payments(box: Box, point: Point) -> Money:
    return tuple(map(sum, zip(*(box.by_slot(a, t) for a, (_, t) in point.items()))))


class Alternation:
    """Offers every pair that it finds to `bounds`."""

    def __init__(self, bounds: PaymentBounds, run: Run) -> None:
        self._bounds, self._market, self._run = bounds, bounds.market, run
        self._slots = bounds.market.box(0, 0)
        question, n = bounds.market.question, bounds.market.n
        self._dues = [
            n * least_acceptable(question.instance, i, question.epsilon) for i in range(n)
        ]
        self._tried: set[Money] = set()

    def start(self, relaxed: Point | None) -> None:
        """With ε > 0, even the efficient matching alone beats the envy-free split."""
        self._improve(self._with_lottery(certain(self._bounds.efficient)))
        if relaxed is not None:
            self.near(relaxed)

    def near(self, point: Point) -> None:
        """Look around a solution of a relaxation, in which each outcome has its own payments."""
        self._improve(self._with_lottery(point))
        for vector in self._candidates(point):
            self._improve(self._with_payments(self._normal(vector)))

    def simplify(self, slack: Rational) -> None:
        """Take the roundest payments that lose at most `slack`, then the fewest outcomes."""
        bounds, market, pair = self._bounds, self._market, self._bounds.point
        if pair is None or len(pair) == 1:
            return
        target, mean = market.score(pair) - slack, mean_payments(self._slots, pair)
        for size in islice(descending_sizes(market.ordinary_payment), 30):
            vector = self._normal([round((q - mean[0]) / size) * size for q in mean])
            if vector == mean:
                break
            found = self._lottery_for(vector, market.allocations)
            if found and market.score(found) >= target:
                bounds.keep(pair := found)
                mean = vector
                break
        for allocation in sorted(pair, key=pair.__getitem__):
            if allocation in pair and len(pair) > 1:
                found = self._lottery_for(mean, [other for other in pair if other != allocation])
                if found and market.score(found) >= target:
                    bounds.keep(pair := found)

    def _improve(self, pair: Point | None) -> None:
        for _ in range(_TURNS):
            if pair is None:
                return
            self._bounds.offer_point(pair)
            before, pair = self._market.score(pair), self._with_lottery(pair)
            if not self._bounds.offer_point(pair) or not pair or self._market.score(pair) == before:
                return
            pair = self._with_payments(mean_payments(self._slots, pair))

    def _candidates(self, point: Point) -> Iterator[Sequence[Rational]]:
        """Only differences matter to envy, and the best ones often tie with one between values."""
        likeliest = sorted(point.items(), key=lambda entry: entry[1][0], reverse=True)
        vectors = [self._slots.by_slot(a, [paid / x for paid in t]) for a, (x, t) in likeliest]
        yield from list(dict.fromkeys(vectors))[:_CORNERS]
        mean = mean_payments(self._slots, point)
        base = mean.index(min(mean))
        ranges = list(zip(*([q - vector[base] for q in vector] for vector in vectors)))
        yield [simplest_between(min(each), max(each)) for each in ranges]
        if reach := max(max(each) - min(each) for each in ranges):
            size = next(size for size in descending_sizes(reach) if 8 * size <= reach)
            yield [round((q - mean[base]) / size) * size for q in mean]

    def _normal(self, vector: Sequence[Rational]) -> Money:
        """Shifted so that the least subsidy is 0, or so that the rent is paid."""
        n, rent = self._market.n, self._market.rent
        shift = min(vector) if rent is None else Fraction(self._slots.paid(vector) + rent, n)
        return tuple(plain(q - shift) for q in vector)

    def _with_payments(self, vector: Money) -> Point | None:
        achieved = self._bounds.lower
        cost = self._slots.paid(vector)
        dear = self._market.rent is None and achieved is not None and -cost <= achieved
        if dear or vector in self._tried:
            return None
        self._tried.add(vector)
        return self._lottery_for(vector, self._market.allocations)

    def _lottery_for(self, vector: Money, allocations: Sequence[Allocation]) -> Point | None:
        market = self._market
        box = self._slots._replace(low=vector, high=vector, total=self._slots.paid(vector))
        if (
            market.rent is not None
            and not market.question.payments.allow_negative
            and max(vector) > 0
        ):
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
        return (
            optimise(master, ListPricer([a for a, _, _ in usable[_AT_ONCE:]], BATCH)).point or None
        )

    def _with_lottery(self, point: Point) -> Point | None:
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
