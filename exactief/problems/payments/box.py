"""A range for each A- or B-payment, and the linear program that bounds the pairs within it.

The program lets each matching choose its own payments in the box, so it is a relaxation, and an
exact one when the box is a point.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.rational import Rational
from ...lp.program import Basis
from ...model.instance import Matching
from .market import Market, Money, Share, plain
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
    start: tuple[Sequence[Share], Basis],
    work: Work,
) -> tuple[Solved, Master]:
    """`start` has some columns and a basis from a box nearby, which are moved into this one."""

    def move(share: Share) -> Share:
        matching, _, money = share
        return matching, 1, market.by_agent(matching, box.nearest(market.by_slot(matching, money)))

    def options(matching: Matching, slopes: list[int]) -> list[tuple[int, Money]]:
        return [(1, market.by_agent(matching, box.best(market.by_slot(matching, slopes))))]

    def price(solved: Solved) -> list[Share]:
        step, level = solved.step, solved.level
        return price_listed(market, matchings, step, level, work.budget, options).shares

    master = Master(market, work)
    shares, basis = start
    moved = {share: move(share) for share in shares}
    master.add(moved.values())
    columns = dict.fromkeys(moved.get(key, key) for key in basis.columns)
    master.simplex.start_from(Basis(tuple(columns), basis.rows))
    return master.solve(price), master
