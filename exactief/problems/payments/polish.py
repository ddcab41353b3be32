"""Making a pair fit to be read: moderate payments, few outcomes, round probabilities."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from fractions import Fraction

from ...exact.rational import Rational
from ...lp.program import Basis
from ...model.instance import Matching
from .market import Market
from .master import Master, Work
from .points import Point, largest_payment, mix, score
from .rounding import round_sizes, roundest_between

_MAX_MATCHINGS = 150  # in a program with caps
_MAX_OUTCOMES = 40  # nobody reads more, and each costs a program
_MAX_PLACES = 9


def approach(market: Market, limit: Point, pair: Point, target: Fraction) -> Point:
    """The score is concave, so a mix with little enough of `pair` reaches the target."""
    best, start = score(market, limit), score(market, pair)
    if start >= target:
        return pair
    part = (best - target) / (best - start)
    part = roundest_between(part * Fraction(9, 10), part)
    return mix([(1 - part, limit), (part, pair)])


class Polish:
    """Looks for plainer pairs whose score is still at least `target`."""

    def __init__(self, market: Market, target: Fraction, work: Work) -> None:
        self._market, self._target, self._work = market, target, work
        self._cap: Rational | None = None
        self._basis: Basis | None = None

    def improve(self, pair: Point, spare: Collection[Matching] = ()) -> Iterator[Point]:
        """Ever plainer pairs. They may draw on the `spare` matchings too."""
        matchings = sorted({*pair, *spare})
        if len(matchings) > _MAX_MATCHINGS:
            return
        market = self._market
        if market.rent is not None:
            # First choice: the rent in every outcome, and nobody paid.
            self._market = market.changed(balanced=True, allow_negative=False)
            if found := self._attempt(matchings):
                pair = found
                yield pair
            else:
                self._market, self._basis = market, None
        for found in self._moderate(matchings, largest_payment(pair)):
            pair = found
            yield pair
        if len(pair) > _MAX_OUTCOMES:
            return
        for matching in sorted(pair, key=pair.__getitem__):
            rest = [b for b in pair if b != matching]
            if matching in pair and rest and (found := self._attempt(rest)):
                pair = found
                yield pair
        if score(market, pair) > self._target and (found := self._round(pair)):
            yield found

    def _moderate(self, matchings: list[Matching], largest: Fraction) -> Iterator[Point]:
        """Bisect for the least round cap on payments that is enough, and keep it."""
        if not self._market.rays:
            return
        caps = round_sizes(self._market.ordinary_payment, largest)
        low, high = 0, len(caps) - 1
        while low < high:
            middle = (2 * low + high) // 3
            self._cap = caps[middle]
            if found := self._attempt(matchings):
                high = middle
                yield found
            else:
                low = middle + 1
        self._cap = caps[high]

    def _attempt(self, matchings: list[Matching]) -> Point | None:
        master = Master(self._market, self._work, cap=self._cap)
        master.add_matchings(matchings)
        if self._basis is not None:
            master.simplex.start_from(self._basis)
        found = self._accept(master)
        if found or self._basis is None:
            self._basis = master.simplex.basis
        return found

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
                if found := self._accept(master):
                    return found
        return None

    def _accept(self, master: Master) -> Point | None:
        value, point, *_ = master.solve()
        return point if value is not None and value >= self._target else None
