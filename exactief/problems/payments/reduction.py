"""Facial reduction turns an LP optimum, which may pay at probability zero, into a paid lottery.

The outcomes that a point pays in without drawing them are *covered* by mixing in other points that
do draw them. If no mix covers them, the dual shows outcomes that no paid lottery uses. The useless
outcomes are dropped, and the program is solved again.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...engine.formulation import Blend, Column, Formulation, Least, Row
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.points import mix, undrawn
from ...engine.pricing import Lagrangian
from ...engine.run import Run
from ...exact.rounding import roundest_between
from ...model.instance import Allocation
from ...model.lottery import Point
from ...model.proofs import Dual
from ...model.rows import ChanceRow
from ...spaces.listed import ListPricer
from .market import Market

_AT_ONCE = 1_500
"""A program with at most this many columns is written down whole; otherwise they are generated."""
_LEAST_GAP_USED = Fraction(9, 10)
"""A round mixing weight is sought among weights that use at least this share of the gap."""


class Reduced(NamedTuple):
    """The result of facial reduction: a bound on the score, its proof, and a paid lottery.

    The duals in `rounds` show that no paid lottery beats `value`, which is None if no paid lottery
    exists. Without a `limit`, `paid_lottery` reaches the value. With a `limit`, the value is
    unattained: the point `limit` has that score, and `paid_lottery` draws all its outcomes.
    """

    value: Fraction | None
    rounds: tuple[Dual, ...] = ()
    paid_lottery: Point | None = None
    limit: Point | None = None


class FacialReduction:
    """A solver that drops the outcomes no paid lottery uses, until the LP's bound is tight.

    `seeds` are columns that are likely to be of use, with which its programs start.
    """

    def __init__(self, market: Market, seeds: Iterable[Column | Blend], run: Run) -> None:
        self._market, self._run = market, run
        self._seeds = dict.fromkeys(seeds)
        self.known = Reduced(None)
        """This is the last bound that was proved, which outlives a time limit."""

    def solve(
        self, space: ListPricer, solution: Solution, incumbent: Point | None, *, attain: bool = True
    ) -> Reduced:
        """Return the supremum of the score over paid lotteries in `space`, with proof and lottery.

        `solution` is the LP's optimum over `space`, and `incumbent` is the best paid lottery so
        far. Without `attain`, a `limit` in the result does not mean that the value is unattained.
        """
        rounds: list[Dual] = []
        missed: Reduced | None = None
        while True:
            value = solution.value
            self.known = proved = Reduced(value, (*rounds, solution.dual))
            if value is None:
                return proved
            if incumbent is not None and value <= self._market.score(incumbent):
                return proved._replace(paid_lottery=incumbent)
            if missed is None or missed.value != value:
                further: list[Dual] = []
                if attain:
                    paid_lottery, further = self.attain(space, solution)
                    if paid_lottery is not None:
                        return proved._replace(paid_lottery=paid_lottery)
                missed = Reduced(value, (*proved.rounds, *further))
            covered = self._cover(space, solution.point, None)
            if not isinstance(covered, Dual):
                return missed._replace(paid_lottery=covered, limit=solution.point)
            rounds.append(covered)
            space = self._face(space, covered)
            solution = self._optimise(space, self._market.formulation)

    def attain(self, space: ListPricer, solution: Solution) -> tuple[Point | None, list[Dual]]:
        """Look for a paid lottery whose score equals the value of the LP optimum `solution`.

        Return that lottery and no duals; or None and the duals that prove there is no such lottery.
        """
        if not undrawn(solution.point):
            return solution.point, []
        rounds: list[Dual] = []
        value, face = solution.value, self._face(space, solution.dual)
        while face.allocations:
            solution = self._optimise(face, self._market.formulation)
            if solution.value != value:
                return None, [*rounds, solution.dual]
            covered = self._cover(face, solution.point, value)
            if not isinstance(covered, Dual):
                return covered, []
            rounds.append(covered)
            face = self._face(face, covered)
        return None, rounds

    def _cover(self, space: ListPricer, point: Point, target: Fraction | None) -> Point | Dual:
        """Return a paid lottery that draws every outcome of `point`, or a dual that drops some.

        The lottery's score must reach `target`, unless that is None. Each point that is mixed in
        draws all the outcomes that were undrawn so far, so the loop ends.
        """
        market, points = self._market, [point]
        floors = market.objective.rows if target is not None else {}
        rows = market.rows | {name: row._replace(rhs=target or 0) for name, row in floors.items()}
        while missing := undrawn(*points):
            chances = Least({ChanceRow(a): Row("it is drawn", allocations={a: 1}) for a in missing})
            formulation = Formulation(market.envy, chances, rows, market.payments)
            solution = self._optimise(space, formulation, sorted({a for p in points for a in p}))
            if not solution.value:
                y = {k: y for k, y in solution.dual.rational().items() if k not in chances.rows}
                bound = (target or 0) * sum(y.get(name, 0) for name in floors)
                return Dual.of(y, bound, farkas=False)
            points.append(solution.point)
        return mix((Fraction(1, len(points)), part) for part in points)

    def _face(self, space: ListPricer, dual: Dual) -> ListPricer:
        """Return the space narrowed to the outcomes at which the dual's bound is tight."""
        return space.tight(Lagrangian(self._market.formulation, dual), self._run.budget)

    def _optimise(
        self, space: ListPricer, formulation: Formulation, covering: Sequence[Allocation] = ()
    ) -> Solution:
        """Return the optimum of the formulation over the space, by column generation if need be.

        With `covering`, the program starts from these outcomes and stops at any positive value.
        """
        market, allowed = self._market, set(space.allocations)
        few = len(allowed) * len(market.payments.generators) <= _AT_ONCE
        if few and self._run.guide and not covering:
            return Master(formulation, self._run, market.columns(space.allocations)).solve()
        # For a cover, any positive probability will do, and no new outcome is best.
        seeds = (key for key in self._seeds if key[0] in allowed)
        master = Master(formulation, self._run, market.columns(covering) or seeds)
        solution = optimise(master, space, enough=lambda found, _: bool(covering and found.value))
        self._seeds.update(dict.fromkeys(master.columns))
        return solution


def approach(market: Market, limit: Point, paid_lottery: Point, gap: Fraction) -> Point:
    """Return a mix of `limit` and `paid_lottery` whose score is within `gap` of the limit's score.

    The score is concave, so a small enough part of `paid_lottery` will do. No paid lottery is
    within a gap of 0 of an unattained optimum, so a `gap` of 0 stands for the default gap.
    """
    gap = gap or market.default_gap
    loss = market.score(limit) - market.score(paid_lottery)
    if loss <= gap:
        return paid_lottery
    part = roundest_between(gap / loss * _LEAST_GAP_USED, gap / loss)
    return mix([(1 - part, limit), (part, paid_lottery)])
