"""From the linear program, which may pay out at probability zero, to the truth about pairs.

A point's ghosts are *covered* by mixing in other points that draw them. If some ghost cannot be
covered, the dual shows matchings that no pair uses. They go, and the program is solved again.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...model.instance import Matching
from .market import Market, Share
from .master import Master, Solved, Work
from .points import Point, ghosts, mix, score
from .pricing import price_listed
from .step import Step, survivors

_AT_ONCE = 1_500  # columns; more are generated


class Cured(NamedTuple):
    """`rounds` show that no pair beats `value`; if `limit` is there, that none reaches it either.

    `value` is None if there is no pair. `pair` reaches the value, or draws all of `limit`.
    """

    value: Fraction | None
    rounds: list[Step]
    pair: Point | None = None
    limit: Point | None = None


class Cure:
    """Over the matchings given. `seeds` are columns that are likely to be of use."""

    def __init__(
        self, market: Market, matchings: Sequence[Matching], seeds: Sequence[Share], work: Work
    ) -> None:
        self._market, self._work = market, work
        self._matchings = matchings
        self._seeds = dict.fromkeys(seeds)
        self.known: Cured | None = None
        """The last bound that was proved, which outlives a time limit."""

    def solve(
        self, start: Solved, fallback: Point | None, floor: Fraction | None, *, attain: bool = True
    ) -> Cured:
        """`start` is the program's optimum, and `fallback` is a pair with score `floor`.

        Without `attain`, a `limit` does not mean that no pair reaches the value.
        """
        alive, solved = self._matchings, start
        rounds: list[Step] = []
        missed: Cured | None = None
        while True:
            value = solved.value
            self.known = proved = Cured(value, [*rounds, solved.step])
            if value is None:
                return proved
            if floor is not None and value <= floor:
                return proved._replace(pair=fallback)
            if missed is None or missed.value != value:
                pair, further = self.attain(solved, alive) if attain else (None, [])
                if pair is not None:
                    return proved._replace(pair=pair)
                missed = Cured(value, proved.rounds + further)
            covered = self._cover(alive, solved.point, None)
            if not isinstance(covered, Step):
                return missed._replace(pair=covered, limit=solved.point)
            rounds.append(covered)
            alive = survivors(self._market, alive, covered, 0)
            solved = self._optimise(alive)

    def attain(
        self, solved: Solved, alive: Sequence[Matching] | None = None
    ) -> tuple[Point | None, list[Step]]:
        """A pair on the optimal face; or None, and further rounds that leave no matching."""
        if not ghosts(solved.point):
            return solved.point, []
        rounds: list[Step] = []
        value = score(self._market, solved.point)
        face = survivors(self._market, alive or self._matchings, solved.step, value)
        while face:
            solved = self._optimise(face)
            if solved.value != value:
                return None, [*rounds, solved.step]
            covered = self._cover(face, solved.point, value)
            if not isinstance(covered, Step):
                return covered, []
            rounds.append(covered)
            face = survivors(self._market, face, covered, value)
        return None, rounds

    def _cover(
        self, alive: Sequence[Matching], point: Point, target: Fraction | None
    ) -> Point | Step:
        """A pair that draws every matching of `point`, or a step that drops some matching.

        Each point that is mixed in draws all the ghosts so far, so this ends.
        """
        points = [point]
        while uncovered := ghosts(*points):
            solved = self._optimise(alive, uncovered, target)
            if not solved.value:
                return solved.step
            points.append(solved.point)
        return mix((Fraction(1, len(points)), part) for part in points)

    def _optimise(
        self,
        alive: Sequence[Matching],
        cover: Sequence[Matching] = (),
        target: Fraction | None = None,
    ) -> Solved:
        market, budget = self._market, self._work.budget
        master = Master(market, self._work, cover=cover, target=target)
        if len(alive) * len(market.generators) <= _AT_ONCE and self._work.guide:
            master.add_matchings(alive)
            return master.solve()
        allowed = set(alive)
        master.add(share for share in self._seeds if share[0] in allowed)

        def price(solved: Solved) -> list[Share]:
            if cover and solved.value:
                return []  # any positive probability will do
            return price_listed(market, alive, solved.step, solved.level, budget).shares

        solved = master.solve(price)
        self._seeds.update(dict.fromkeys(master.shares))
        return solved
