"""The linear program over all matchings, and the bounds that it gives on the way."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations

from ...guide.payments import suggest_shares
from .market import Market, Share
from .master import Master, Solved, Work
from .points import ghosts
from .pricing import Priced, new_search, price_all, price_listed
from .record import Record
from .step import Step

WHOLE_UP_TO = 6  # agents, for writing down every column at once
LISTED_UP_TO = 8  # agents, for going through every matching; the certificate format's limit too


def bound_by_equal_shares(record: Record, work: Work) -> None:
    """No subsidy is negative, and not every tenant gets more than an equal part of the surplus."""
    market = record.market
    if market.rent is None:
        record.offer_bound(Fraction(0), {})
        return
    part = Fraction(1, market.n)
    step = Step({}, (part,) * market.n, -part)
    bound = part * (sum(row[j] for row, j in zip(market.values, record.efficient)) - market.rent)
    if market.n > LISTED_UP_TO:
        # L ignores the payments, so one hint serves every vertex, and the rays need none.
        search, constant = new_search(market, step, *market.generators[0], work)
        next(search.above(bound - constant), None)
        plain = search.hint._replace(shifts={}, prices=())
        step = step._replace(hints=[search.hint, plain] if market.rays else [search.hint])
    record.offer_bound(bound, {"dual": step.encode(market)})


class Relaxation:
    """Column generation. `latest` is the newest solution, which outlives a time limit."""

    def __init__(self, record: Record, work: Work) -> None:
        self._record, self._work = record, work
        self._market = record.market
        self.master = Master(record.market, work)
        self.latest: Solved | None = None
        self.complete = False

    def solve(self, gap: Fraction) -> Solved:
        """Stops early, and is not `complete`, once the bound is within `gap` of the value."""
        market, master = self._market, self.master
        if market.n <= WHOLE_UP_TO:
            master.add_matchings(permutations(range(market.n)))
            self.latest = master.solve()
            self._note(self.latest, Priced([], Fraction(0), Fraction(0)))
            return self.latest
        master.add_matchings([self._record.efficient])
        master.add(self._suggested(master.shares))
        master.solve(lambda solved: self._price(solved, gap))
        assert self.latest is not None
        return self.latest

    def _price(self, solved: Solved, gap: Fraction) -> list[Share]:
        market, record = self._market, self._record
        self.latest = solved
        if solved.point and not ghosts(solved.point):
            record.offer_pair(solved.point)
        if market.n <= LISTED_UP_TO:
            matchings = permutations(range(market.n))
            priced = price_listed(market, matchings, solved.step, solved.level, self._work.budget)
        else:
            priced = price_all(market, solved.step, solved.level, self._work)
        self._note(solved, priced)
        if self.complete:
            return []
        if (
            solved.value is not None
            and record.bound is not None
            and record.bound - solved.value <= gap
        ):
            return []
        return priced.shares + self._suggested(self.master.shares + priced.shares)

    def _note(self, solved: Solved, priced: Priced) -> None:
        market, record = self._market, self._record
        step = solved.step._replace(hints=priced.hints)
        self.complete = not priced.shares
        record.nodes = max(record.nodes, priced.nodes)
        if solved.value is None:
            if self.complete:
                record.refute({"dual": step.encode(market)})
            return
        if repaired := _repair(market, step, solved.value + priced.excess, priced.growth):
            record.offer_bound(repaired[0], {"dual": repaired[1].encode(market)})
        if self.complete:
            record.relaxation = solved.point, step

    def _suggested(self, start: Iterable[Share]) -> list[Share]:
        if not self._work.guide:
            return []
        market = self._market
        columns = suggest_shares(
            market.values,
            market.epsilon,
            market.rent,
            market.generators,
            [(b, market.generators.index((weight, p))) for b, weight, p in start],
            self._work.budget.share(Fraction(1, 2)),
        )
        matchings = set(range(market.n))
        return [(b, *market.generators[g]) for b, g in columns or () if set(b) == matchings]


def _repair(
    market: Market, step: Step, top: Fraction, growth: Fraction
) -> tuple[Fraction, Step] | None:
    """A bound and its step, from one whose L is at most `top` at the vertices.

    Where payments have one sign, a higher price on money stops L from growing along the rays.
    """
    if not growth:
        return top, step
    if market.rent is None:
        return top / (1 + growth), step._replace(objective=(1 + growth,))
    if market.allow_negative:
        return None
    return top + growth * market.rent, step._replace(total=step.total + growth)
