"""The linear program over all matchings, and the bounds that it gives on the way."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations, product
from typing import Any

from ...guide.payments import Key, suggest_shares
from ...lp.program import Basis, Vector
from .market import FLOOR, ONE, TOTAL, Market, Share
from .master import Master, Solved, Work
from .points import ghosts
from .pricing import Priced, new_search, price_all, price_listed
from .record import Record
from .step import Step

WHOLE_UP_TO = 6  # agents, for writing down every column at once
LISTED_UP_TO = 8  # agents, for going through every matching; the certificate format's limit too

_FOR_GUIDE = Fraction(4, 5)  # of the time left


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
        self._guess: Step | None = None

    def solve(self, gap: Fraction) -> Solved:
        """Stops early, and is not `complete`, once the bound is within `gap` of the value."""
        market, master = self._market, self.master
        if market.n <= WHOLE_UP_TO:
            master.add_matchings(permutations(range(market.n)))
            self.latest = master.solve()
            self._conclude(self.latest)
            return self.latest
        master.add_matchings([self._record.efficient])
        master.add(self._suggested(master.shares))
        master.solve(lambda solved: self._price(solved, gap))
        assert self.latest is not None
        return self.latest

    def _price(self, solved: Solved, gap: Fraction) -> list[Share]:
        record = self._record
        self.latest = solved
        if solved.point and not ghosts(solved.point):
            record.offer_pair(solved.point)

        def close() -> bool:
            if gap and record.within(gap):
                return True
            value, bound = solved.value, record.bound
            return bool(gap) and value is not None and bound is not None and bound - value <= gap

        if self._guess is not None and solved.value is not None:
            self._bound(self._guess, solved.value)
            if close():
                return []
        priced = self._bound(solved.step, solved.level)
        if not priced.shares:
            self._conclude(solved._replace(step=solved.step._replace(hints=priced.hints)))
        if self.complete or close():
            return []
        return priced.shares + self._suggested(self.master.shares + priced.shares)

    def _bound(self, step: Step, level: Fraction) -> Priced:
        market, record = self._market, self._record
        if market.n <= LISTED_UP_TO:
            matchings = permutations(range(market.n))
            priced = price_listed(market, matchings, step, level, self._work.budget)
        else:
            priced = price_all(market, step, level, self._work)
        record.nodes = max(record.nodes, priced.nodes)
        step = step._replace(hints=priced.hints)
        if any(step.objective) and (
            repaired := _repair(market, step, level + priced.excess, priced.growth)
        ):
            record.offer_bound(repaired[0], {"dual": repaired[1].encode(market)})
        return priced

    def _conclude(self, solved: Solved) -> None:
        """No column is missing."""
        self.complete = True
        proof = {"dual": solved.step.encode(self._market)}
        if solved.value is None:
            self._record.refute(proof)
        else:
            self._record.offer_bound(solved.value, proof)
            self._record.relaxation = solved.point, solved.step

    def _suggested(self, start: Iterable[Share]) -> list[Share]:
        """The guide's columns. Its basis comes too, as few of the optimal ones end the search."""
        market, n = self._market, self._market.n
        suggestion = self._work.guide and suggest_shares(
            market.values,
            market.epsilon,
            market.rent,
            market.generators,
            [(b, market.generators.index((weight, p))) for b, weight, p in start],
            self._work.budget.share(_FOR_GUIDE),
        )
        if not suggestion:
            return []

        def shares(keys: Iterable[Key]) -> list[Share]:
            return [(b, *market.generators[g]) for b, g in keys if sorted(b) == list(range(n))]

        rows: list[Any] = [(i, (j,), k) for i, j, k in product(range(n), repeat=3)]
        rows += [*((FLOOR, 0 if market.rent is None else i) for i in range(n)), TOTAL, ONE]
        basic, tight = shares(suggestion.basic), dict.fromkeys(rows[r] for r in suggestion.tight)
        self.master.trust(Basis((*basic, (FLOOR, 1)), tuple(tight)))
        # If the guide stopped early, its last dual is poor, and its best is worth a pricing too.
        self._guess = _step_from(market, zip(rows, suggestion.dual))
        return basic + shares(suggestion.good)


def _step_from(market: Market, multipliers: Iterable[tuple[Any, Fraction]]) -> Step | None:
    """Any multipliers of the right signs give a bound, once the floors' add up to 1."""
    dual: Vector = defaultdict(Fraction)
    for row, y in multipliers:
        if row == TOTAL or (y > 0 and row != ONE and row[0] != row[-1]):
            dual[row] -= y
    weight = sum(Step.from_dual(market, dual).objective)
    if not weight:
        return None
    return Step.from_dual(market, {row: y / weight for row, y in dual.items()})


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
