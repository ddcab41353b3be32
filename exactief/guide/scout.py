"""Column generation for LP (1) over matchings, all in floating point."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..matching.weights import Hint
from ..model.instance import Matching
from . import optional
from .advice import Scouted, Stage
from .beam import search_beam
from .interior import Point, follow_path
from .landscape import Landscape
from .smoothing import Array, Relaxation, cooling

_ROUNDS = 200
# Lotteries can hinge on outcomes with chances near 1e-7, and their rows must be seen to break.
_CONVERGED = 1e-10
_USABLE = 1e-8  # enough to tell which columns a lottery uses
_POLISHING_ROUNDS = 25  # at that gap, before the exact loop takes over anyway
_SHRINK = 0.3  # each master is solved to this share of the gap it starts from
_SHARP = 1e-12
_PULL = 0.5  # how firmly multipliers are held near their last values, per unit of gap
_NEAR = 0.15  # columns this far from breaking the duals are taken too, to fence them in
_STRAINED = 3  # a multiplier this large suggests that the rows can hardly be met
_FIRST_ROWS = 2_500
_WIDEST_BEAM = 30_000


class Restricted(NamedTuple):
    """A solved master. `rows` marks its envy rows, by edge and other agent."""

    columns: Array
    rows: Array
    point: Point

    def spread(self, numbers: Array) -> Array:
        """From its own rows to all rows."""
        full = np.zeros(self.rows.shape, numbers.dtype)
        full[self.rows] = numbers
        return full

    def best(self, count: int) -> Array:
        columns: Array = self.columns[np.argsort(self.point.slack / self.point.x)[:count]]
        return columns


class Scout:
    def __init__(self, land: Landscape, listed: Array | None, budget: Budget) -> None:
        """With `listed`, pricing passes over those matchings instead of searching."""
        self._land, self._listed, self._budget = land, listed, budget
        self._relaxation = Relaxation(land.n, land.edges)
        self._width = min(max(len(land.edges) ** 2 // 2, 1000), 15_000)
        self._hint_steps = min(max(len(land.edges) ** 2 // 100, 15), 130)
        self._pull = _PULL
        self._batch = 30 * land.n
        self._culprits = np.zeros((0, land.n), np.int16)

    def rounds(self) -> Iterator[Scouted]:
        land = self._land
        y = self._relax(land.start, cooling(0.01, 3e-4 / land.n**2, min(land.n**3 // 2, 4000)))
        yield self._say("relaxed", 0, y)
        if y.max() > _STRAINED:
            # Without welfare, a negative bound says that there is no lottery.
            earlier = self._relaxation
            farkas = self._relax(0 * land.linear, cooling(0.01, 0.002, min(land.n**3 // 2, 2500)))
            bound = self._relaxation.losses(0 * land.linear, land.pairs(farkas))[0]
            if bound < -0.01:
                yield self._say("refuted", -bound, farkas)
            self._relaxation = earlier
        yield from self._generate(y)

    def _generate(self, y: Array) -> Iterator[Scouted]:
        land = self._land
        least = np.sort(y, axis=None)[-_FIRST_ROWS:][0]
        rows, left_once = y > max(least, 1e-4), np.zeros(y.shape, bool)
        columns = self._price(y, -np.inf, 2 * self._width)[0][: 4 * self._batch]
        gap, excess, z, polished = 0.02, 0.0, np.inf, 0
        for _ in range(_ROUNDS):
            # New columns that break the duals badly put the start far from the path.
            master = self._solve(columns, rows, y, gap + 30 * excess, gap * _SHRINK)
            point = master.point
            y, moved, z = master.spread(point.y), abs(point.z - z) if z < np.inf else 0, point.z
            found, totals = self._price(y, point.z - _NEAR, self._width)
            if point.gap < 2 * _CONVERGED and not (totals > point.z + 5 * point.gap).any():
                # A column missed now would cost an exact search, so look much harder.
                found, totals = self._price(y, point.z - 1e-3, _WIDEST_BEAM)
            top = float(totals.max(initial=point.z))
            excess, violated = top - point.z, self._violated(master)
            if top < land.floor - 0.01:
                yield self._say("refuted", land.floor - top, y)
                # Had that been right, nobody would ask for more: the beam missed something.
                self._width, y = min(2 * self._width, _WIDEST_BEAM), 0.7 * y
            else:
                stage: Stage = "searching" if point.gap < 1e-4 else "roaming"
                yield self._say(stage, excess + point.gap, y, master)
            broken = -land.activity(master.columns, point.x).min()
            if max(moved, broken) > point.gap / 2 and excess < max(moved, point.gap):
                # Only the pull holds the multipliers back, and they have far to go.
                self._pull = max(self._pull / 5, 1e-6 if moved > 1e-5 else 0.05)
            elif excess > max(moved, point.gap):
                self._pull = min(self._pull * 3, _PULL)
            if point.gap < 2 * _CONVERGED:
                polished += 1
                done = max(excess, moved, 5 * broken) < 5 * point.gap
                if done or polished > _POLISHING_ROUNDS:
                    break
            # Close the gap steadily, but no faster than the master's value settles.
            gap = max(1.2 * point.gap, min(2 * moved, 10 * point.gap), _CONVERGED / _SHRINK)
            # A row leaves at most once, so that none goes in and out for ever.
            idle = master.spread((point.y < 1e-2 * point.surplus) & (point.y < 1e-4)) & ~left_once
            rows, left_once = (rows & ~idle) | violated, left_once | idle
            columns = self._next_columns(master, found, found[totals > point.z])
        master = self._sharpen(master)
        point = master.point
        yield self._say("converged", 0, master.spread(point.y * (point.y > point.surplus)), master)

    def _sharpen(self, master: Restricted) -> Restricted:
        """A few more digits, with the multipliers held firmly: they decide the exact duals."""
        land, (columns, rows, point) = self._land, master
        matrix, costs, y = land.matrix(columns, rows), land.welfare(columns), point.y
        pull = _PULL * point.gap / (y + 0.05)
        sharper = follow_path(
            matrix, costs, y, y, pull, point.gap, _SHARP, land.floor - 1, self._budget
        )
        if sharper is None or not sharper.gap < point.gap:
            return master
        return master._replace(point=sharper)

    def _next_columns(self, master: Restricted, found: Array, breaking: Array) -> Array:
        """Purge the master's columns and add new ones.

        Each edge keeps a few, and so do the latest columns to have broken nearly settled duals.
        Without them the multipliers of unused edges drift, and the same columns come back.
        """
        ranked, batch = master.best(len(master.columns)), self._batch
        kept = ranked[: 2 * master.rows.sum() + batch]
        kept = np.vstack([kept, self._varied(ranked, kept, 4 * len(self._land.edges))])
        if master.point.gap < 1e-3:
            latest = self._varied(breaking, self._culprits, batch // 4)
            self._culprits = np.vstack([latest, self._culprits])[: 4 * batch]
        new = self._varied(found, kept, batch)
        columns: Array = np.vstack([kept, new])
        columns = np.vstack([columns, self._varied(self._culprits, columns, 4 * batch)])
        return columns

    def _relax(self, linear: Array, temperatures: Array) -> Array:
        """Multipliers from the pair relaxation with the envy rows."""
        land = self._land
        self._relaxation = Relaxation(land.n, land.edges)
        y, nothing = np.zeros((len(land.edges), land.n)), np.zeros_like(land.margins)
        self._relaxation.anneal(linear, nothing, temperatures, self._budget, (land.margins, y))
        return y

    def _solve(self, columns: Array, rows: Array, y: Array, start: float, gap: float) -> Restricted:
        land, anchor = self._land, y[rows]
        matrix, costs = land.matrix(columns, rows), land.welfare(columns)
        for _ in range(20):
            first, pull = np.maximum(anchor, min(start, 1e-3)), self._pull * gap / (anchor + 0.05)
            point = follow_path(
                matrix, costs, first, anchor, pull, start, gap, land.floor - 1, self._budget
            )
            if point is not None:
                return Restricted(columns, rows, point)
            # The optimum is further off than was thought: take a shorter, less exact step.
            start, gap = 30 * start, (10 if gap > 1e-3 else 3) * gap
        raise ArithmeticError("the interior point method does not converge")

    def _violated(self, master: Restricted) -> Array:
        """Rows outside the master that its lottery breaks by more than the gap explains."""
        columns, rows, point = master
        violated: Array = ~rows & (self._land.activity(columns, point.x) < -point.gap)
        return violated

    def _price(self, y: Array, threshold: float, width: int) -> tuple[Array, Array]:
        """Matchings whose totals reach the threshold, best first."""
        land, relaxation = self._land, self._relaxation
        pairs = land.pairs(y)
        found = self._listed
        if found is None:
            relaxation.anneal(
                land.linear, pairs, cooling(0.02, 1e-3, self._hint_steps), self._budget
            )
            bound, edge_loss, pair_loss = relaxation.losses(land.linear, pairs)
            room = min(bound + land.ceiling - threshold + 1e-4, 1e6)
            found = search_beam(relaxation, edge_loss, pair_loss, room, width, land.shortfall)
        totals = land.totals(found, pairs)
        order = np.argsort(-totals)[: min((totals >= threshold).sum(), 20_000)]
        return found[order], totals[order]

    def _varied(self, found: Array, known: Array, count: int) -> Array:
        """New matchings, the best through each edge first: the very best all share one flaw."""
        seen = {matching.tobytes() for matching in known}
        found = found[np.array([matching.tobytes() not in seen for matching in found], bool)]
        uses = np.zeros((len(found), len(self._land.edges)), bool)
        uses[np.arange(len(found))[:, None], found] = True
        place = np.where(uses, uses.cumsum(axis=0, dtype=np.int32), len(found)).min(axis=1)
        chosen: Array = found[np.argsort(place, kind="stable")[:count]]
        return chosen

    def _support(self, master: Restricted) -> list[Matching]:
        """The columns that the best lottery among the master's uses, and those that come close."""
        for _ in range(8):
            violated, start = self._violated(master), master.point.gap
            if master.point.z < self._land.floor:
                return []
            if start < 2 * _USABLE and not violated.any():
                break
            y, gap = master.spread(master.point.y), max(start / 300, _USABLE)
            kept = master.best(max(2 * master.rows.sum(), (master.point.slack < 1e-2).sum()) + 200)
            master = self._solve(kept, master.rows | violated, y, 3 * start, gap)
        point = master.point
        used = (point.x > point.slack).sum()
        close = min((point.slack < 2e-2).sum(), 2 * master.rows.sum() + 100)
        return list(map(tuple, self._land.item[master.best(max(close, used + 20))].tolist()))

    def _hint(self, y: Array, refuting: bool) -> Hint:
        land = self._land
        if refuting:
            steps = cooling(5e-3, 1e-3, 10 * land.n)
            self._relaxation.anneal(0 * land.linear, land.pairs(y), steps, self._budget)
        return self._relaxation.hint(land.scale, land.unit)

    def _say(
        self, stage: Stage, spread: float, y: Array, master: Restricted | None = None
    ) -> Scouted:
        return Scouted(
            stage,
            Fraction(spread) * self._land.unit,
            lambda: optional(self._land.multipliers)(y) or {},
            lambda: optional(self._hint)(y, stage == "refuted"),
            lambda: None if master is None else optional(self._support)(master),
        )
