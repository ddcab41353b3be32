"""Column generation over assignments, all in floating point."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..budget import Budget
from ..engine.formulation import Column
from ..engine.run import Advice, Scope, Stage
from ..model.proofs import Hint
from . import settings as s
from .highs import find_support
from .interior import Dense, Iterate, Start, follow_path
from .pricer import FloatPricer, hashes
from .scaled import ScaledModel
from .schedule import Schedule
from .smoothing import Array, SmoothedRelaxation


class Restricted(NamedTuple):
    """A solved master. `rows` marks its rows."""

    columns: Array
    rows: Array
    point: Iterate

    def spread(self, numbers: Array) -> Array:
        """From its own rows to all rows."""
        full = np.zeros(self.rows.shape, numbers.dtype)
        full[self.rows] = numbers
        return full

    def best(self, count: int) -> Array:
        columns: Array = self.columns[np.argsort(self.point.slack / self.point.x)[:count]]
        return columns


def _is_clear(point: Iterate, sharper: Iterate) -> bool:
    """Whether the columns that are used stand apart. Their slacks are the ones that shrink."""
    return not ((sharper.slack < point.slack / 2) & (sharper.slack > s.UNCLEAR)).any()


class Generation:
    def __init__(self, model: ScaledModel, scope: Scope, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._pricer = FloatPricer(model, scope, budget)
        self._schedule = Schedule(s.PAYING_PACE if model.paying else 1)
        self._batch = s.COLUMNS_PER_AGENT * model.n
        self._start = model.allowed(model.float_columns(scope.start))
        self._recent = self._start[:0]

    def rounds(self) -> Iterator[Advice]:
        model, steps = self._model, min(self._model.n**3 // 2, s.MOST_STEPS)
        if model.paying:
            others = model.agent[:, None] != np.arange(model.n)
            yield from self._generate(np.append(others * s.FIRST_GAP / model.n, model.first))
            return
        y = self._relax(model.start, np.geomspace(s.FIRST_HEAT, s.LAST_HEAT / model.n**2, steps))
        yield self._advise("relaxed", 0, y)
        if y.max() > s.STRAINED:
            # Without welfare, a negative bound says that there is no lottery.
            earlier, nothing = self._pricer.relaxations[0], 0 * model.start
            farkas = self._relax(nothing, np.geomspace(s.FIRST_HEAT, s.FARKAS_HEAT, steps))
            bound = self._pricer.relaxations[0].losses(nothing, model.weigh(farkas)[0])[0]
            if bound < -s.CLEAR:
                yield self._advise("refuted", -bound, farkas)
            self._pricer.relaxations[0] = earlier
        yield from self._generate(y)

    def _generate(self, y: Array) -> Iterator[Advice]:
        model, pricer = self._model, self._pricer
        rows = y > max(np.sort(y)[-s.FIRST_ROWS - 1 :][0], s.IDLE)
        left_once = np.zeros(y.shape, bool)
        model.split(rows)[1][:] = model.split(left_once)[1][:] = True
        columns = pricer.price(y, 0, np.inf, 2 * pricer.width, self._recent)[0][: 4 * self._batch]
        excess, z, before = 0.0, np.inf, None
        schedule, polished, resumed = self._schedule, 0, 0
        for _ in range(s.ROUNDS):
            columns = np.vstack([columns, self._varied(self._start, columns, self._batch)])
            # New columns that break the duals put the start further from the path.
            start = schedule.reached + 30 * min(excess, s.FAR * schedule.reached)
            master = self._solve(columns, rows, y, z, start)
            point, reached = master.point, master.point.gap
            y, moved, z = master.spread(point.y), abs(point.z - z) if z < np.inf else 0, point.z
            found, gains = pricer.price(y, z, s.NEAR, pricer.width, master.columns, whole=False)
            final, noticed = reached < 2 * schedule.final, max(5 * reached, s.NOISE)
            if final and not (gains > noticed).any():
                found, gains = pricer.price(y, z, 10 * s.NARROW, s.WIDEST_BEAM, master.columns)
            excess = float(gains.max(initial=0))
            if z + excess < model.floor - s.CLEAR and model.weight(found[gains > 0]).all():
                yield self._advise("refuted", model.floor - z - excess, y)
                if model.paying:
                    break
                # Had that been right, nobody would ask for more: the beam missed something.
                pricer.widen()
                y = 0.7 * y
            else:
                stage: Stage = "searching" if reached < s.NARROW else "starting"
                yield self._advise(stage, excess + reached, y, master)
            excess, moved = excess * (excess > s.NOISE), moved * (moved > s.NOISE)
            levels = model.activity(master.columns, point.x)
            levels[rows] += point.error
            broken = -levels.min()
            settled = max(excess, moved) < noticed and broken < s.HELD * reached
            polished += final
            if final and (settled or polished > s.POLISHING):
                sharp, polished = self._sharpen(master), 0
                if _is_clear(point, sharp.point) or not schedule.deepen():
                    yield (advice := self._conclude(sharp))
                    if not advice.missed or (resumed := resumed + 1) > s.RESUMES:
                        return
                    found = model.float_columns(advice.missed)
                    excess = float((gains := model.gains(found, y, z)).max())
                    # If they break only the exact duals, those may hinge on still smaller chances.
                    faint = sharp.point.least_chance < s.NARROW
                    if settled and excess < noticed and not (faint and schedule.deepen()):
                        return
                    pricer.widen()
            schedule.advance(reached, excess, moved, broken)
            if before and excess > reached:
                if model.gains(found[gains > 0], *before).max() > 2 * noticed:
                    pricer.widen()  # they were there a round ago
                y, excess = self._retreat(before, y, z, found[gains > 0], gains[gains > 0])
            before = y, z + excess
            # A row leaves at most once, so that none goes in and out for ever.
            idle = master.spread(point.y < np.minimum(point.surplus / 100, s.IDLE)) & ~left_once
            # A row outside comes in if it is broken by more than the gap explains.
            rows, left_once = (rows & ~idle) | (levels < -reached), left_once | idle
            columns = self._next_columns(master, found, found[gains > 0])
        yield self._conclude(self._sharpen(master))

    def _retreat(
        self, before: tuple[Array, float], y: Array, z: float, found: Array, gains: Array
    ) -> tuple[Array, float]:
        """The mix of y with the multipliers `before` that has the best bound, and its excess."""
        old, level = before
        part = np.array(s.RETREATS)[:, None]
        totals = np.append(self._model.gains(found, old, z), level - z)
        excesses = (part * totals + (1 - part) * np.append(gains, 0)).max(axis=1)
        best = part[excesses.argmin(), 0]
        return best * old + (1 - best) * y, max(float(excesses.min()), 0)

    def _conclude(self, master: Restricted) -> Advice:
        y = master.spread(master.point.y * (master.point.y > master.point.surplus))
        return self._advise("converged", 0, y, master)

    def _relax(self, linear: Array, heats: Array) -> Array:
        """Multipliers from the pair relaxation with the envy rows."""
        model = self._model
        self._pricer.relaxations[0] = relaxation = SmoothedRelaxation(model.graph, model.clash)
        y, nothing = np.zeros((len(model.edges), model.n)), np.zeros_like(model.margins)
        relaxation.anneal(linear, nothing, heats, self._budget, (model.margins, y))
        return np.append(y, model.first)

    def _solve(self, columns: Array, rows: Array, y: Array, z: float, start: float) -> Restricted:
        model, anchor, gap = self._model, y[rows], self._schedule.gap
        if model.linear[-1]:
            floor = model.columns(columns[:1, :-1], len(model.generators))
            columns = np.vstack([floor, columns[columns[:, -1] != floor[0, -1]]])
        for _ in range(s.RETRIES):
            first = Start(np.maximum(anchor, min(start, 10 * s.NARROW)), z, start)
            proximal = self._schedule.proximal * gap
            if master := self._follow(columns, rows, first, anchor, proximal, gap):
                return master
            # The optimum is further off than was thought: take a shorter, less exact step.
            start, gap = 30 * start, (10 if gap > 10 * s.NARROW else 3) * gap
        raise s.GaveUp("the interior point method does not converge")

    def _sharpen(self, master: Restricted) -> Restricted:
        """A few more digits, with the multipliers held firmly."""
        columns, rows, point = master
        y, gap = point.y, point.gap
        start = Start(y, point.z, gap)
        sharper = self._follow(columns, rows, start, y, s.PROXIMAL * gap, s.SHARP * gap)
        return sharper if sharper and sharper.point.gap < gap else master

    def _follow(
        self, columns: Array, rows: Array, start: Start, anchor: Array, proximal: float, gap: float
    ) -> Restricted | None:
        model = self._model
        weights = proximal / (anchor + s.PROXIMAL_SCALE) / (1 + anchor / s.PROXIMAL_LARGE)
        program = Dense(*model.matrix(columns, rows), model.costs(columns), model.weight(columns))
        point = follow_path(program, start, anchor, weights, gap, model.floor - 1, self._budget)
        return point and Restricted(columns, rows, point)

    def _next_columns(self, master: Restricted, found: Array, breaking: Array) -> Array:
        """Purge the master's columns and add new ones.

        Each edge keeps a few, and so do the latest columns to have broken nearly settled duals.
        Without them the multipliers of unused edges drift, and the same columns come back.
        """
        ranked, batch = master.best(len(master.columns)), self._batch
        kept = ranked[: master.rows.sum() + batch]
        kept = np.vstack([kept, self._varied(ranked, kept, 4 * len(self._model.edges))])
        if master.point.gap < 10 * s.NARROW:
            latest = self._varied(breaking, self._recent, batch // 4)
            self._recent = np.vstack([latest, self._recent])[: 4 * batch]
        columns = np.vstack([kept, self._varied(found, kept, batch)])
        return np.vstack([columns, self._varied(self._recent, columns, 4 * batch)])

    def _varied(self, found: Array, known: Array, count: int) -> Array:
        """New columns, the best through each edge first: the very best all share one flaw."""
        found = found[~np.isin(hashes(found), hashes(known))]
        place, each = np.full(len(found), len(found)), np.arange(len(found))
        for parts in (*found.T[:-1], self._model.generator(found).astype(np.int16)):
            order = np.argsort(parts, kind="stable")
            counts = np.bincount(parts)
            ranks = each - np.repeat(counts.cumsum() - counts, counts)
            place[order] = np.minimum(place[order], ranks)
        chosen: Array = found[np.argsort(place, kind="stable")[:count]]
        return chosen

    def _support(self, master: Restricted, close: bool, converged: bool) -> list[Column]:
        """The columns that the master's best lottery uses, and those that come `close`."""
        if master.point.z < self._model.floor:
            return []
        model, point = self._model, master.point
        count = (point.x > point.slack).sum()
        if close:
            count = max(count + 20, min((point.slack < s.CLOSE).sum(), 2 * master.rows.sum() + 100))
        early, faint = point.gap > s.USABLE, point.least_chance < s.FAINT
        if early or not converged or (close and faint):
            # The path does not tell which, but the simplex method often finds a lottery.
            most = s.EARLY_ENTRIES // (master.rows.sum() + 1) + self._batch // 4
            columns = master.best(most if early else max(most, count))
            weights = model.weight(columns)
            costs = model.costs(columns) - point.z * weights
            patience = None if converged else 1 + self._budget.spent() / s.EARLY_PARTS
            used = find_support(model.sparse(columns), costs, weights, self._budget.until(patience))
            # On columns that barely hold no lottery, exact pivots would hardly end.
            if len(used) or early or not converged:
                return model.exact_columns(columns[used])
        return model.exact_columns(master.best(count))

    def _hint(self, y: Array, refuting: bool) -> Hint:
        model, relaxation = self._model, self._pricer.relaxations[0]
        if refuting:
            heats = np.geomspace(s.FIRST_HEAT / 2, s.FARKAS_HEAT / 2, 10 * model.n)
            relaxation.anneal(np.zeros(len(model.edges)), model.weigh(y)[0], heats, self._budget)
        return relaxation.hint(model.scale, model.unit)

    def _advise(
        self, stage: Stage, spread: float, y: Array, master: Restricted | None = None
    ) -> Advice:
        if not np.isfinite(spread + y.sum()):
            raise s.GaveUp("the multipliers have overflowed")
        return Advice(
            stage,
            Fraction(spread) * self._model.unit,
            self._model.unit,
            lambda: self._model.exact_multipliers(y),
            lambda: self._hint(y, stage == "refuted"),
            lambda close: master and self._support(master, close, stage == "converged"),
            [],
        )
