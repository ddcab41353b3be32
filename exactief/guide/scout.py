"""Column generation for LP (1) over matchings, all in floating point."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from ..budget import Budget
from ..model.instance import Matching
from . import optional
from .advice import Scouted, Stage
from .beam import search_beam
from .interior import Point, follow_path
from .landscape import Landscape
from .smoothing import Array, Relaxation, cooling

_ROUNDS = 300
_CONVERGED = 1e-8
_SHRINK = 0.3  # each master is solved to this share of the gap that pricing shows
_PULL = 0.05


class Scout:
    def __init__(self, land: Landscape, listed: Array | None, budget: Budget) -> None:
        """With `listed`, pricing passes over those matchings instead of searching."""
        self._land, self._listed, self._budget = land, listed, budget
        self._relaxation = Relaxation(land.n, land.edges)
        self._y = np.zeros((len(land.edges), land.n))
        self._width = 16 * land.n**2 if land.n > 14 else 1000

    def rounds(self) -> Iterator[Scouted]:
        land, budget = self._land, self._budget
        yield from self._relax()
        rows = self._y > 1e-4
        batch = 30 * land.n
        columns, totals, _ = self._price(-np.inf, 2 * self._width)
        columns, upper = columns[: 4 * batch], totals[0]
        released = np.zeros_like(rows)
        gap = 0.02
        for _ in range(_ROUNDS):
            anchor = self._y[rows]
            point = self._solve(columns, rows, anchor, gap, gap * _SHRINK)
            self._y = np.zeros_like(self._y)
            self._y[rows] = point.y
            found, totals, complete = self._price(point.z - point.gap / 50, self._width)
            top = float(max(totals[0] if len(totals) else -np.inf, point.z - point.gap / 50))
            if top < land.floor - 0.01:
                yield self._say("refuted", land.floor - top)
                self._width *= 2
                self._y *= 0.7
                gap = 0.02
            upper = min(upper, top) if top >= land.floor else upper
            level = land.activity(columns, point.x)
            violated = ~rows & (level < -50 * point.gap / (len(columns) + rows.sum()))
            if point.gap < 2 * _CONVERGED and top < point.z + 1e-9 and not violated.any():
                if complete or self._width > 30_000:
                    yield self._say("converged", 0, columns, rows, point)
                    return
                self._width *= 4
            spread = max(min(top, max(upper, point.z)) - point.z, 0) + point.gap
            if top >= land.floor:
                yield self._say(
                    "searching", max(top - point.z, 0) + point.gap, columns, rows, point
                )
            gap = max(min(spread, 0.01, 1.2 * gap), _CONVERGED / _SHRINK)
            # A row leaves at most once, so that none goes in and out for ever.
            idle = np.zeros_like(rows)
            idle[rows] = (point.y < 1e-2 * point.surplus) & (point.y < 1e-4)
            rows = (rows & ~(idle & ~released)) | violated
            released |= idle
            kept = np.argsort(point.slack / point.x)[: 3 * rows.sum() + batch]
            columns = np.vstack([columns[kept], self._varied(found, columns, batch)])
            budget.check()

    def _relax(self) -> Iterator[Scouted]:
        """Multipliers from the pair relaxation: first for feasibility alone, then for welfare."""
        land, budget = self._land, self._budget
        nothing, envy = np.zeros_like(land.margins), (land.margins, self._y)
        for _ in range(max(land.n // 5, 1)):
            self._relaxation.anneal(
                0 * land.linear, nothing, cooling(0.01, 0.01, 200), budget, envy
            )
            bound, _, _ = self._relaxation.losses(0 * land.linear, land.pairs(self._y))
            if bound < -0.01:
                yield self._say("refuted", -bound)
                break
        self._y[:] = 0
        self._relaxation = Relaxation(land.n, land.edges)
        steps = 1000 if land.n <= 14 else 10 * land.n**2
        self._relaxation.anneal(
            land.start, nothing, cooling(0.02, 0.02 / steps, steps), budget, envy
        )
        yield self._say("relaxed", 0)

    def _solve(self, columns: Array, rows: Array, anchor: Array, start: float, gap: float) -> Point:
        land = self._land
        y = np.maximum(anchor, min(start, 1e-3))
        pull = _PULL * gap / (anchor + 0.05) ** 2
        matrix, costs = land.matrix(columns, rows), land.welfare(columns)
        return follow_path(matrix, costs, y, anchor, pull, start, gap, land.floor - 1, self._budget)

    def _price(self, threshold: float, width: int) -> tuple[Array, Array, bool]:
        """Matchings whose totals reach the threshold, best first, and whether none was missed."""
        land, relaxation = self._land, self._relaxation
        pairs = land.pairs(self._y)
        found, complete = self._listed, True
        if found is None:
            relaxation.anneal(land.linear, pairs, cooling(3e-3, 1e-3, 60), self._budget)
            bound, *losses = relaxation.losses(land.linear, pairs)
            room = min(bound + land.ceiling - threshold + 1e-4, 1e6)
            found, complete = search_beam(relaxation, *losses, room, width, land.shortfall)
        totals = land.totals(found, pairs)
        order = np.argsort(-totals)[: min((totals >= threshold).sum(), 20 * width)]
        return found[order], totals[order], complete

    def _varied(self, found: Array, known: Array, count: int) -> Array:
        """New matchings, the best through each edge first: the very best all share one flaw."""
        seen = {matching.tobytes() for matching in known}
        found = found[[matching.tobytes() not in seen for matching in found] or slice(0)]
        uses = np.zeros((len(found), len(self._land.edges)), bool)
        uses[np.arange(len(found))[:, None], found] = True
        place = np.where(uses, uses.cumsum(axis=0, dtype=np.int32), len(found)).min(axis=1)
        chosen: Array = found[np.argsort(place, kind="stable")[:count]]
        return chosen

    def _support(self, columns: Array, rows: Array, point: Point) -> list[Matching]:
        """The columns that the best lottery among `columns` uses, and those that come close."""
        gap = point.gap
        while gap > 2 * _CONVERGED:
            anchor = np.zeros_like(self._y)
            anchor[rows] = point.y
            kept = np.argsort(point.slack / point.x)[: 2 * rows.sum() + 200]
            rows = rows | (self._land.activity(columns, point.x) < 0)
            columns, start, gap = columns[kept], gap, max(gap / 300, _CONVERGED)
            point = self._solve(columns, rows, anchor[rows], start, gap)
        order = np.argsort(point.slack / point.x)
        close = max((point.slack < 1e-3).sum(), (point.x > point.slack).sum() + 20)
        chosen = columns[order[: min(close, 3 * rows.sum() + 200)]]
        return [tuple(matching) for matching in self._land.item[chosen].tolist()]

    def _say(self, stage: Stage, spread: float, *master: Array | Point) -> Scouted:
        land, y = self._land, self._y.copy()
        if stage == "converged":
            rows, point = master[1], master[2]
            y[rows] *= point.y > point.surplus  # type: ignore[union-attr,index]

        def hint() -> object:
            if stage == "refuted":
                steps = cooling(0.05, 2e-3, 30 * land.n)
                self._relaxation.anneal(0 * land.linear, land.pairs(y), steps, self._budget)
            return self._relaxation.hint(land.scale, land.unit)

        return Scouted(
            stage,
            Fraction(spread) * land.unit,
            lambda: land.multipliers(y),
            optional(hint),  # type: ignore[arg-type]
            optional(partial(self._support, *master)),  # type: ignore[arg-type]
        )
