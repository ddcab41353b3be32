"""Pairs with A- or B-payments. Fix the lottery or the payments, and the rest is linear."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from ...exact.rational import Rational
from ...model.instance import Matching
from .market import Market, Money, plain
from .master import Master, Work
from .points import Point, score
from .pricing import price_listed
from .record import Record
from .rounding import descending_sizes, simplest_between

_TURNS = 3
_CORNERS = 2  # of a relaxation's own payment vectors that are tried
_AT_ONCE = 720  # matchings; more are generated


def mean_payments(market: Market, point: Point) -> Money:
    return tuple(map(sum, zip(*(market.by_slot(b, t) for b, (_, t) in point.items()))))


class Alternation:
    """Offers every pair that it finds to `record`."""

    def __init__(self, record: Record, matchings: Sequence[Matching], work: Work) -> None:
        self._record, self._market, self._work = record, record.market, work
        self._matchings = matchings
        self._tried: set[Money] = set()

    def start(self, relaxed: Point | None) -> None:
        """With ε > 0, even the efficient matching alone beats the envy-free split."""
        self._improve(self._with_lottery({self._record.efficient: (Fraction(1), ())}))
        if relaxed is not None:
            self.near(relaxed)

    def near(self, point: Point) -> None:
        """Look around a solution of a relaxation, in which each matching has its own payments."""
        self._improve(self._with_lottery(point))
        for vector in self._candidates(point):
            self._improve(self._with_payments(self._normal(vector)))

    def simplify(self, slack: Rational) -> None:
        """Take the roundest payments that lose at most `slack`, then the fewest outcomes."""
        record, market = self._record, self._market
        if record.pair is None or len(record.pair) == 1:
            return
        target = score(market, record.pair) - slack
        mean = mean_payments(market, record.pair)
        for size in islice(descending_sizes(market.ordinary_payment), 30):
            vector = self._normal([round((q - mean[0]) / size) * size for q in mean])
            if vector == mean:
                break
            found = self._lottery_for(vector, self._matchings)
            if found and score(market, found) >= target:
                record.pair, mean = found, vector
                break
        for matching in sorted(record.pair, key=record.pair.__getitem__):
            if matching in record.pair and len(record.pair) > 1:
                found = self._lottery_for(mean, [b for b in record.pair if b != matching])
                if found and score(market, found) >= target:
                    record.pair = found

    def _improve(self, pair: Point | None) -> None:
        for _ in range(_TURNS):
            if pair is None:
                return
            self._record.offer_pair(pair)
            before = score(self._market, pair)
            pair = self._with_lottery(pair)
            if pair is None or not self._record.offer_pair(pair):
                return
            if score(self._market, pair) == before:
                return
            pair = self._with_payments(mean_payments(self._market, pair))

    def _candidates(self, point: Point) -> Iterator[Sequence[Rational]]:
        """Only differences matter to envy, and the best ones often tie with one between values."""
        market = self._market
        likeliest = sorted(point.items(), key=lambda entry: entry[1][0], reverse=True)
        vectors = [market.by_slot(b, [a / x for a in t]) for b, (x, t) in likeliest]
        yield from list(dict.fromkeys(vectors))[:_CORNERS]
        mean = mean_payments(market, point)
        base = mean.index(min(mean))
        ranges = list(zip(*([q - vector[base] for q in vector] for vector in vectors)))
        yield [simplest_between(min(each), max(each)) for each in ranges]
        if reach := max(max(each) - min(each) for each in ranges):
            size = next(size for size in descending_sizes(reach) if 8 * size <= reach)
            yield [round((q - mean[base]) / size) * size for q in mean]

    def _normal(self, vector: Sequence[Rational]) -> Money:
        """Shifted so that the least subsidy is 0, or so that the rent is paid."""
        rent = self._market.rent
        shift = min(vector) if rent is None else Fraction(sum(vector) + rent, len(vector))
        return tuple(plain(q - shift) for q in vector)

    def _with_payments(self, vector: Money) -> Point | None:
        achieved = self._record.achieved
        if vector in self._tried:
            return None
        if self._market.rent is None and achieved is not None and -sum(vector) <= achieved:
            return None
        self._tried.add(vector)
        return self._lottery_for(vector, self._matchings)

    def _lottery_for(self, vector: Money, matchings: Sequence[Matching]) -> Point | None:
        market = self._market
        if market.rent is not None and not market.allow_negative and max(vector) > 0:
            return None
        # Lemma 3.4 holds with payments too: every outcome is proportional, up to ε.
        n, slack = market.n, (market.n - 1) * market.epsilon
        least = [sum(row) + sum(vector) - slack for row in market.values]
        usable = [
            b
            for b in matchings
            if all(
                n * (row[j] + vector[slot]) >= due
                for row, j, slot, due in zip(market.values, b, market.slots(b), least)
            )
        ]
        if not usable:
            return None
        master = Master(market, self._work)
        master.add((b, 1, market.by_agent(b, vector)) for b in usable[:_AT_ONCE])
        solved = master.solve(
            lambda solved: (
                price_listed(
                    market,
                    usable[_AT_ONCE:],
                    solved.step,
                    solved.level,
                    self._work.budget,
                    lambda b, _: [(1, market.by_agent(b, vector))],
                ).shares
            )
        )
        return solved.point or None

    def _with_lottery(self, point: Point) -> Point | None:
        market = self._market
        master = Master(market, self._work)
        for number, (weight, vector) in enumerate(market.generators):
            blend = [
                (x, (b, weight, market.by_agent(b, vector))) for b, (x, _) in point.items() if x
            ]
            master.add_blend(number, blend)
        return master.solve().point or None
