"""Making a pair fit to be read: moderate payments, few outcomes, round probabilities."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction

from ...budget import Budget
from ...errors import LimitReached
from ...lp.program import Basis
from ...model.instance import Matching
from .box import Box, solve_box
from .market import Market
from .master import Master, Solved, Work
from .points import Point, largest_payment, mix, score
from .rounding import round_sizes, roundest_between

_MAX_CAPS = 15  # round sizes, so up to 100,000 times an ordinary payment
_MAX_MISSES = 6  # outcomes in a row that could not be spared
_MAX_OUTCOMES = 40  # nobody reads more, and each costs a program
_MAX_PLACES = 9
_MAX_STEPS = 5_000


def approach(market: Market, limit: Point, pair: Point, target: Fraction) -> Point:
    """The score is concave, so a mix with little enough of `pair` reaches the target."""
    best, start = score(market, limit), score(market, pair)
    if start >= target:
        return pair
    part = (best - target) / (best - start)
    part = roundest_between(part * Fraction(9, 10), part)
    return mix([(1 - part, limit), (part, pair)])


class _Ration(Budget):
    """Also ends after so many pivots and pricings, which unlike a time is the same in every run."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.left())
        self._steps = _MAX_STEPS

    def check(self) -> None:
        super().check()
        self._steps -= 1
        if self._steps < 0:
            raise LimitReached("the pair is as plain as it gets in reasonable time")


class Polish:
    """Looks for plainer pairs whose score is still at least `target`."""

    def __init__(self, market: Market, target: Fraction, work: Work) -> None:
        self._market, self._target = market, target
        self._work = work._replace(budget=_Ration(work.budget))
        self._cap = market.ordinary_payment
        self._basis: Basis | None = None

    def improve(self, pair: Point, spare: Collection[Matching] = ()) -> Iterator[Point]:
        """Ever plainer pairs. They may draw on the `spare` matchings too."""
        market = self._market
        for found in self._moderate(sorted({*pair, *spare}), largest_payment(pair)):
            pair = found
            yield pair
        if len(pair) > _MAX_OUTCOMES:
            return
        misses = 0
        for matching in sorted(pair, key=pair.__getitem__):
            rest = [b for b in pair if b != matching]
            if matching in pair and rest and misses < _MAX_MISSES:
                shorter = self._attempt(rest)
                misses = 0 if shorter else misses + 1
                pair = shorter or pair
                yield pair
        if score(market, pair) > self._target and (rounded := self._round(pair)):
            yield rounded

    def _moderate(self, matchings: list[Matching], largest: Fraction) -> Iterator[Point]:
        """Find the tamest terms that are enough, and keep to them."""
        market = self._market
        if market.rent is not None:
            # First choice: the rent in every outcome, nobody paid, and no share far above the mean.
            self._market = market.changed(balanced=True, allow_negative=False)
            for cap in (min(Fraction(3 * market.rent, 2 * market.n), market.rent), market.rent):
                self._cap = cap
                if found := self._attempt(matchings):
                    yield found
                    return
            self._market = market
        for cap in round_sizes(market.ordinary_payment, largest)[:_MAX_CAPS]:
            self._cap = cap
            if found := self._attempt(matchings):
                yield found
                return
        self._cap = largest

    def _attempt(self, matchings: list[Matching]) -> Point | None:
        market, target = self._market, self._target
        box = Box.capped(market, self._cap)
        solved, basis = solve_box(market, box, matchings, self._basis, self._work, target)
        self._basis = basis
        return self._accept(solved)

    def _round(self, pair: Point) -> Point | None:
        """The same outcomes with decimal probabilities, and payments to match."""
        market = self._market
        likeliest = max(pair, key=pair.__getitem__)
        for places in range(1, _MAX_PLACES + 1):
            chances = {b: round(x, places) for b, (x, _) in pair.items()}
            chances[likeliest] += 1 - sum(chances.values())
            if min(chances.values()) > 0:
                master = Master(market, self._work, cap=self._cap, chances=chances)
                master.add_matchings(chances)
                if found := self._accept(master.solve()):
                    return found
        return None

    def _accept(self, solved: Solved) -> Point | None:
        return solved.point if solved.value is not None and solved.value >= self._target else None
