"""Facial reduction: from the LP, which may pay out at probability zero, to the truth about pairs.

The outcomes that a point pays in without drawing them are *covered* by mixing in other points that
do draw them. If they cannot be, the dual shows outcomes that no pair uses. Those go, and the
program is solved again.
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

_AT_ONCE = 1_500  # columns; more are generated


class Reduced(NamedTuple):
    """`rounds` show that no pair beats `value`; if `limit` is there, that none reaches it either.

    `value` is None if there is no pair. `pair` reaches the value, or draws all of `limit`.
    """

    value: Fraction | None
    rounds: tuple[Dual, ...] = ()
    pair: Point | None = None
    limit: Point | None = None


class FacialReduction:
    """`seeds` are columns that are likely to be of use."""

    def __init__(self, market: Market, seeds: Iterable[Column | Blend], run: Run) -> None:
        self._market, self._run = market, run
        self._seeds = dict.fromkeys(seeds)
        self.known = Reduced(None)
        """The last bound that was proved, which outlives a time limit."""

    def solve(
        self, space: ListPricer, solution: Solution, held: Point | None, *, attain: bool = True
    ) -> Reduced:
        """From the optimum over `space`, and the best pair `held` so far.

        Without `attain`, a `limit` does not mean that no pair reaches the value.
        """
        rounds: list[Dual] = []
        missed: Reduced | None = None
        while True:
            value = solution.value
            self.known = proved = Reduced(value, (*rounds, solution.dual))
            if value is None:
                return proved
            if held is not None and value <= self._market.score(held):
                return proved._replace(pair=held)
            if missed is None or missed.value != value:
                pair, further = self.attain(space, solution) if attain else (None, [])
                if pair is not None:
                    return proved._replace(pair=pair)
                missed = Reduced(value, (*proved.rounds, *further))
            covered = self._cover(space, solution.point, None)
            if not isinstance(covered, Dual):
                return missed._replace(pair=covered, limit=solution.point)
            rounds.append(covered)
            space = self._face(space, covered)
            solution = self._optimise(space, self._market.formulation)

    def attain(self, space: ListPricer, solution: Solution) -> tuple[Point | None, list[Dual]]:
        """A pair on the optimal face; or None, and further rounds that leave no outcome."""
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
        """A pair that draws every outcome of `point`, or a dual solution that drops some outcome.

        The pair's score must reach the `target`, if there is one. Each point that is mixed in draws
        all that were undrawn so far, so this ends.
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
                return Dual.of(y, (target or 0) * sum(y.get(name, 0) for name in floors), False)
            points.append(solution.point)
        return mix((Fraction(1, len(points)), part) for part in points)

    def _face(self, space: ListPricer, dual: Dual) -> ListPricer:
        return space.tight(Lagrangian(self._market.formulation, dual), self._run.budget)

    def _optimise(
        self, space: ListPricer, formulation: Formulation, covering: Sequence[Allocation] = ()
    ) -> Solution:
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


def approach(market: Market, limit: Point, pair: Point, gap: Fraction) -> Point:
    """The score is concave, so a mix with little enough of `pair` is within `gap` of `limit`.

    No pair is within a gap of 0 of what is not attained, so then the default is used.
    """
    loss, gap = market.score(limit) - market.score(pair), gap or market.default_gap
    if loss <= gap:
        return pair
    part = roundest_between(gap / loss * Fraction(9, 10), gap / loss)
    return mix([(1 - part, limit), (part, pair)])
