"""A range for each payment, and the linear program over the pairs within it.

Each matching chooses its own payments in the box. That leaves no ghosts, so the program is exact
for C-payments. For A and B it is a relaxation, which tightens as the box shrinks.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import Rational
from ...lp.program import Basis
from ...model.instance import Matching
from .market import FLOOR, Market, Money, Share, plain
from .master import Master, Solved, Work
from .pricing import price_listed


class Box(NamedTuple):
    """The payment vectors q with low ≤ q ≤ high, and Σ q = `total` or, if not `exact`, Σ q ≤ it."""

    low: Money
    high: Money
    total: Rational
    exact: bool

    @classmethod
    def root(cls, market: Market, subsidy: Rational) -> Box:
        """The first box of the certificate format. `subsidy` is the cost that is to be beaten."""
        n, rent = market.n, market.rent
        if rent is None:
            return cls((0,) * n, (plain(subsidy),) * n, plain(subsidy), exact=False)
        low, high = -rent, Fraction(0)
        if market.allow_negative:
            reach = n * (market.largest + market.epsilon)
            low, high = Fraction(-rent, n) - reach, Fraction(-rent, n) + reach
        return cls((plain(low),) * n, (plain(high),) * n, -rent, exact=True)

    @classmethod
    def capped(cls, market: Market, cap: Rational) -> Box:
        """The payments that one outcome may have, if none is to be larger than `cap`."""
        n, rent, cap = market.n, market.rent, plain(cap)
        low = 0 if rent is None else -cap
        high = cap if rent is None or market.allow_negative else 0
        if rent is not None and market.fixed_total:
            return cls((low,) * n, (high,) * n, -rent, exact=True)
        return cls((low,) * n, (high,) * n, n * high, exact=False)

    @property
    def idle(self) -> bool:
        """It is empty; or every subsidy in it can be lowered, all alike, which changes no envy."""
        if sum(self.low) > self.total:
            return True
        return sum(self.high) < self.total if self.exact else min(self.low) > 0

    def halves(self, slot: int, at: Rational) -> tuple[Box, Box]:
        def cut(corner: Money) -> Money:
            return (*corner[:slot], plain(at), *corner[slot + 1 :])

        return self._replace(high=cut(self.high)), self._replace(low=cut(self.low))

    def span(self, slot: int) -> tuple[Rational, Rational]:
        """One payment's range, given the total."""
        low, high = self.low[slot], self.high[slot]
        most = min(high, self.total - sum(self.low) + low)
        return max(low, self.total - sum(self.high) + high) if self.exact else low, most

    def best(self, slopes: Sequence[Rational]) -> Money:
        """The q that maximises slopes·q: raise the payments in order of slope."""
        vector, spare = list(self.low), self.total - sum(self.low)
        for slot in sorted(range(len(vector)), key=slopes.__getitem__, reverse=True):
            if not spare or (not self.exact and slopes[slot] <= 0):
                break
            rise = min(spare, self.high[slot] - vector[slot])
            vector[slot] += rise
            spare -= rise
        return tuple(vector)

    def nearest(self, vector: Sequence[Rational]) -> Money:
        """A q in the box that is close to `vector`."""
        moved = [min(max(q, low), high) for q, low, high in zip(vector, self.low, self.high)]
        for slot, (low, high) in enumerate(zip(self.low, self.high)):
            spare = self.total - sum(moved)
            if self.exact or spare < 0:
                moved[slot] = min(max(moved[slot] + spare, low), high)
        return tuple(moved)


def solve_box(
    market: Market,
    box: Box,
    matchings: Sequence[Matching],
    start: Basis | None,
    work: Work,
    wanted: Fraction | None = None,
) -> tuple[Solved, Basis]:
    """`start` is from a box nearby. Gives up, proving nothing, once `wanted` is out of reach."""

    def move(share: Share) -> Share:
        matching, _, money = share
        return matching, 1, market.by_agent(matching, box.nearest(market.by_slot(matching, money)))

    def options(matching: Matching, slopes: list[int]) -> list[tuple[int, Money]]:
        return [(1, market.by_agent(matching, box.best(market.by_slot(matching, slopes))))]

    def price(solved: Solved) -> list[Share]:
        priced = price_listed(market, matchings, solved.step, solved.level, work.budget, options)
        if wanted is None or solved.value is None or solved.value + priced.excess >= wanted:
            return priced.shares
        return []

    master = Master(market, work)
    if start is not None:
        allowed = set(matchings)
        shares = dict.fromkeys(move(key) for key in start.columns if key[0] in allowed)
        master.add(shares)
        floor = [key for key in start.columns if key[0] == FLOOR]
        master.simplex.start_from(Basis((*floor, *shares), start.rows))
    return master.solve(price), master.simplex.basis
