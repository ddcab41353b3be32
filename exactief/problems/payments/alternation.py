"""Pairs with A- or B-payments. Fix the lottery or the payments, and the rest is linear."""

from __future__ import annotations

from collections.abc import Sequence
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
_AT_ONCE = 720  # matchings; more are generated


def mean_payments(market: Market, point: Point) -> Money:
    return tuple(map(sum, zip(*(market.by_slot(b, t) for b, (_, t) in point.items()))))


class Alternation:
    """Offers every pair that it finds to `record`."""

    def __init__(self, record: Record, matchings: Sequence[Matching], work: Work) -> None:
        self._record, self._market, self._work = record, record.market, work
        self._matchings = matchings
        self._tried: set[Money] = set()

    def near(self, point: Point, reach: Rational) -> None:
        """Look around a solution of a relaxation, whose payments differ by about `reach`."""
        self._improve(self._with_lottery(point))
        mean = mean_payments(self._market, point)
        for vector in self._roundings(mean, reach):
            self._improve(self._with_payments(vector))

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

    def _roundings(self, mean: Money, reach: Rational) -> list[Money]:
        """Only differences matter to envy, and the good ones often tie with a gap between values."""
        if not reach:
            return []
        size = next(size for size in descending_sizes(reach) if 4 * size <= reach)
        gaps = [q - min(mean) for q in mean]
        return [
            self._normal([simplest_between(q - reach / 2, q + reach / 2) for q in gaps]),
            self._normal([round(q / size) * size for q in gaps]),
        ]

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
