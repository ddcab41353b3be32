"""Column generation over assignments, all in floating point.

A round solves the restricted master to some duality gap, prices at the master's duals, and chooses
the next gap, rows and columns. The duals are y, which has a multiplier for each row, and the value
z. A column's *gain* is its reduced cost, and the column *breaks* the duals if its gain is positive.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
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
from .smoothing import Array


class Restricted(NamedTuple):
    """A solved restricted master: its columns, a mask of its rows, and its solution."""

    columns: Array
    rows: Array
    point: Iterate

    def on_all_rows(self, numbers: Array) -> Array:
        """Return `numbers`, given by row of the master, with zeros added for the model's others."""
        full = np.zeros(self.rows.shape, numbers.dtype)
        full[self.rows] = numbers
        return full

    def best_columns(self, count: int) -> Array:
        """Return the `count` columns with the least ratio of slack to chance, best first."""
        columns: Array = self.columns[np.argsort(self.point.slack / self.point.x)[:count]]
        return columns


@dataclass(kw_only=True)
class _GenerationState:
    """What each round of column generation hands on to the next round."""

    columns: Array
    rows: Array
    """This mask marks the rows of the next master."""
    must_stay: Array
    """This mask marks the rows that may not leave the master."""
    y: Array
    z: float = np.inf
    """The value is infinite until the first master has been solved."""
    best_gain: float = 0.0
    """No column that is known gains more than this amount at the duals y and z."""
    last_bound: tuple[Array, float] | None = None
    """These are the multipliers at the end of the last round, and the bound that they gave."""
    final_rounds: int = 0
    resumptions: int = 0


@dataclass(kw_only=True)
class _Round:
    """What a round has learnt from solving its master and pricing at the master's duals."""

    master: Restricted
    moved: float
    """The master's value has changed by this amount since the last round."""
    is_final: bool
    """A round is final if its master has reached the final gap."""
    noticeable_gain: float
    """Neither the gap nor rounding explains a larger gain."""
    found: Array
    """Pricing found these columns, which break the duals or come near to breaking them."""
    gains: Array

    @property
    def gap(self) -> float:
        """Return the duality gap to which the round's master was solved."""
        return self.master.point.gap

    @property
    def breaking(self) -> Array:
        """Return the columns found in this round that have a positive reduced cost."""
        columns: Array = self.found[self.gains > 0]
        return columns


class Schedule:
    """How exactly each master is solved, and how firmly its multipliers are held in place."""

    def __init__(self) -> None:
        self.last_gap = s.FIRST_GAP
        self.next_gap = s.FIRST_GAP * s.GAP_FACTOR_WHEN_DUALS_BREAK
        self.final_gap = s.FINAL_GAP
        self.proximal = s.FIRST_PROXIMAL

    def advance(
        self,
        gap: float,
        best_gain: float,
        moved: float,
        violation: float,
        paces: tuple[float, float],
    ) -> None:
        """Choose the duality gap and the proximal weight of the next master.

        The last master was solved to `gap`, its value changed by `moved`, and its solution violates
        some row by `violation`. The best column found at its duals gains `best_gain`. A pace of 2
        shrinks the gap by as much as two rounds would at a pace of 1.
        """
        pace, pace_when_duals_break = paces
        if best_gain > max(moved, gap):
            # The multipliers went further than the columns so far could guide them.
            self.proximal = min(self.proximal * s.PROXIMAL_RISE, s.MOST_PROXIMAL)
            factor, pace = s.GAP_FACTOR_WHEN_DUALS_BREAK, pace_when_duals_break
        elif max(moved - self.last_gap, violation) > s.SETTLED_GAPS * gap:
            # Only the proximal term holds the multipliers back, and they have far to go.
            least = s.LEAST_PROXIMAL if moved > s.SLOW_MOVE else s.LEAST_PROXIMAL_WHEN_SLOW
            can_loosen = self.proximal > least
            factor = s.GAP_FACTOR_WHEN_HELD_BACK if can_loosen else s.GAP_FACTOR_WHEN_QUIET
            self.proximal = max(self.proximal / s.PROXIMAL_FALL, least)
        elif moved < gap:
            factor = s.GAP_FACTOR_WHEN_STALLED
        else:
            factor = s.GAP_FACTOR_WHEN_QUIET
        self.last_gap = gap
        factor = max(factor**pace, s.GAP_FACTOR_WHEN_STALLED)
        self.next_gap = max(gap * factor, self.final_gap)

    def lower_final_gap(self) -> bool:
        """Lower the final gap and return True, or return False if rounding forbids a lower gap."""
        lowered = self.final_gap * s.GAP_FACTOR_WHEN_SHARPENING
        if lowered < s.SMALLEST_FINAL_GAP:
            return False
        self.final_gap = lowered
        return True


class Generation:
    """A run of column generation in floating point, which gives advice to the exact loop."""

    def __init__(self, model: ScaledModel, scope: Scope, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._pricer = FloatPricer(model, scope, budget)
        self._schedule = Schedule()
        self._is_large = model.n > s.MOST_AGENTS_FOR_FULL_BATCHES
        self._start = model.without_conflicts(model.float_columns(scope.start))
        self._recent = self._start[:0]
        """These are the latest columns to have broken nearly settled duals."""

    @property
    def _batch(self) -> int:
        """Return how many new columns a round adds."""
        if self._is_large:
            return s.BATCH_WITH_MORE_AGENTS
        return self._pricer.effort.columns_per_agent * self._model.n

    def rounds(self) -> Iterator[Advice]:
        """Yield advice after the pair relaxation, if it applies, and after each round."""
        model = self._model
        if model.has_payments:
            is_other_agent = model.agent[:, None] != np.arange(model.n)
            envy_multipliers = is_other_agent * s.FIRST_GAP / model.n
            yield from self._generate(np.append(envy_multipliers, model.first_side_multipliers))
            return
        steps = min(int(self._pricer.effort.annealing * model.n**3), s.MOST_ANNEALING_STEPS)
        temperatures = np.geomspace(s.FIRST_TEMPERATURE, s.LAST_TEMPERATURE / model.n**2, steps)
        y = self._relax(model.linear_welfare, temperatures)
        yield self._advise("relaxed", 0, y)
        if y.max() > s.STRAINED_MULTIPLIER:
            yield from self._refute_by_relaxation(steps)
        yield from self._generate(y)

    def _relax(self, linear: Array, temperatures: Array) -> Array:
        """Return multipliers for all rows, from annealing a new pair relaxation with envy rows.

        `linear` is the objective, by edge. The pricer keeps the new relaxation.
        """
        model = self._model
        relaxation = model.relaxation()
        self._pricer.relaxations[0] = relaxation
        y = np.zeros((len(model.edges), model.n))
        no_pair_weights = np.zeros_like(model.margins)
        relaxation.anneal(linear, no_pair_weights, temperatures, self._budget, (model.margins, y))
        return np.append(y, model.first_side_multipliers)

    def _refute_by_relaxation(self, steps: int) -> Iterator[Advice]:
        """Yield "refuted" advice if the pair relaxation clearly shows that no lottery exists."""
        model, relaxations = self._model, self._pricer.relaxations
        with_welfare = relaxations[0]
        no_welfare = 0 * model.linear_welfare
        temperatures = np.geomspace(s.FIRST_TEMPERATURE, s.FARKAS_TEMPERATURE, steps)
        farkas = self._relax(no_welfare, temperatures)
        # Without welfare, a negative bound says that there is no lottery.
        bound = relaxations[0].losses(no_welfare, model.pricing_weights(farkas).pair).bound
        if bound < -s.REFUTING_MARGIN:
            yield self._advise("refuted", -bound, farkas)
        relaxations[0] = with_welfare

    def _generate(self, y: Array) -> Iterator[Advice]:
        """Run column generation from the multipliers `y`, and yield advice after each round."""
        state = self._first_state(y)
        for _ in range(s.MOST_ROUNDS):
            latest = self._solve_and_price(state)
            if self._seems_infeasible(state, latest):
                margin = self._model.floor - state.z - state.best_gain
                yield self._advise("refuted", margin, state.y)
                if self._model.has_payments:
                    break
                # A right refutation would have ended the run, so the beam has missed a column.
                self._pricer.widen()
                state.y = s.MULTIPLIER_FACTOR_WHEN_WRONG * state.y
            else:
                stage: Stage = "searching" if latest.gap < s.NARROW_GAP else "starting"
                yield self._advise(stage, state.best_gain + latest.gap, state.y, latest.master)

            state.best_gain = _without_noise(state.best_gain)
            row_values = self._row_values(latest.master)
            violation = -row_values.min()
            if latest.is_final:
                finished = yield from self._try_to_finish(state, latest, violation)
                if finished:
                    return
            paces = s.PACES_WITH_PAYMENTS if self._model.has_payments else self._pricer.effort.paces
            self._schedule.advance(latest.gap, state.best_gain, latest.moved, violation, paces)
            self._steady_multipliers(state, latest)
            _update_rows(state, latest.master, row_values)
            state.columns = self._next_columns(latest)
        yield self._conclude(self._sharpen(latest.master))

    def _first_state(self, y: Array) -> _GenerationState:
        """Return the first master's rows and columns, as the multipliers `y` suggest them."""
        model, pricer = self._model, self._pricer
        largest_left_out = np.sort(y)[-s.MOST_FIRST_ROWS - 1 :][0]
        rows = y > max(largest_left_out, s.IDLE_MULTIPLIER)
        must_stay = np.zeros(y.shape, bool)
        for mask in (rows, must_stay):
            _, side_rows = model.split_rows(mask)
            side_rows[:] = True
        found, _ = pricer.price(y, z=0, slack=np.inf, width=2 * pricer.width, known=self._recent)
        columns = found[: s.FIRST_BATCHES * self._batch]
        if not len(columns) + len(self._start):
            raise s.GaveUp("the beam finds no assignment")
        return _GenerationState(columns=columns, rows=rows, must_stay=must_stay, y=y)

    def _solve_and_price(self, state: _GenerationState) -> _Round:
        """Solve the next master, price at its duals, and return what the round has found.

        The new duals and the best gain are stored in `state`.
        """
        pricer = self._pricer
        master = self._solve_master(state)
        point = master.point
        moved = abs(point.z - state.z) if state.z < np.inf else 0
        y, z = master.on_all_rows(point.y), point.z
        is_final = point.gap < 2 * self._schedule.final_gap
        noticeable_gain = max(s.NOTICEABLE_GAPS * point.gap, s.NOISE)
        known = master.columns
        found, gains = pricer.price(y, z, s.FENCING_SLACK, pricer.width, known, thorough=False)
        if is_final and not (gains > noticeable_gain).any():
            found, gains = pricer.price(y, z, s.NEARLY_NARROW_GAP, s.WIDEST_BEAM, known)
        state.y, state.z = y, z
        state.best_gain = float(gains.max(initial=0))
        return _Round(
            master=master,
            moved=_without_noise(moved),
            is_final=is_final,
            noticeable_gain=noticeable_gain,
            found=found,
            gains=gains,
        )

    def _seems_infeasible(self, state: _GenerationState, latest: _Round) -> bool:
        """Return whether the duals bound the objective clearly below its least possible value.

        The duals give no bound if a ray breaks them.
        """
        model = self._model
        if state.z + state.best_gain < model.floor - s.REFUTING_MARGIN:
            return bool(model.column_weights(latest.breaking).all())
        return False

    def _row_values(self, master: Restricted) -> Array:
        """Return each model row's value at the master's solution, forgiving the solver's error."""
        values = self._model.activity(master.columns, master.point.x)
        values[master.rows] += master.point.error
        return values

    def _try_to_finish(
        self, state: _GenerationState, latest: _Round, violation: float
    ) -> Generator[Advice, None, bool]:
        """Yield "converged" advice if the round's solution is ready, and return whether to stop.

        If the exact loop answers the advice with columns that the guide missed, these columns
        replace what the round has found. `violation` is the most by which any row is violated.
        """
        model, schedule = self._model, self._schedule
        settled = (
            max(state.best_gain, latest.moved) < latest.noticeable_gain
            and violation < s.SETTLED_GAPS * latest.gap
        )
        state.final_rounds += 1
        if not settled and state.final_rounds <= s.MOST_FINAL_ROUNDS:
            return False
        state.final_rounds = 0
        sharp = self._sharpen(latest.master)
        if not _support_is_clear(latest.master.point, sharp.point) and schedule.lower_final_gap():
            return False

        advice = self._conclude(sharp)
        yield advice
        if not advice.missed or state.resumptions >= s.MOST_RESUMPTIONS:
            return True
        state.resumptions += 1
        latest.found = model.float_columns(advice.missed)
        latest.gains = model.gains(latest.found, state.y, state.z)
        state.best_gain = float(latest.gains.max())
        if settled and state.best_gain < latest.noticeable_gain:
            # The missed columns break only the exact duals, which may hinge on smaller chances.
            has_small_chance = sharp.point.least_chance < s.NARROW_GAP
            if not (has_small_chance and schedule.lower_final_gap()):
                return True
        self._pricer.widen()
        return False

    def _steady_multipliers(self, state: _GenerationState, latest: _Round) -> None:
        """Move the multipliers back towards the last round's if new columns gain beyond the gap.

        The resulting multipliers and their bound are recorded in `state` for the next round.
        """
        if state.last_bound is not None and state.best_gain > latest.gap:
            earlier_gains = self._model.gains(latest.breaking, *state.last_bound)
            if earlier_gains.max() > 2 * latest.noticeable_gain:
                # These columns already broke the last round's duals, and the beam missed them.
                self._pricer.widen()
            state.y, state.best_gain = self._retreat(state.last_bound, state.y, state.z, latest)
        state.last_bound = state.y, state.z + state.best_gain

    def _retreat(
        self, last_bound: tuple[Array, float], y: Array, z: float, latest: _Round
    ) -> tuple[Array, float]:
        """Return the mix of `y` and the last round's multipliers that gives the best bound.

        The second result is the best gain of a known column at the mixed multipliers and `z`.
        """
        old_y, old_bound = last_bound
        shares = np.array(s.RETREAT_SHARES)[:, None]
        # The appended gains stand for the columns that were already in the master.
        old_gains = np.append(self._model.gains(latest.breaking, old_y, z), old_bound - z)
        new_gains = np.append(latest.gains[latest.gains > 0], 0)
        best_gains = (shares * old_gains + (1 - shares) * new_gains).max(axis=1)
        share = shares[best_gains.argmin(), 0]
        return share * old_y + (1 - share) * y, max(float(best_gains.min()), 0)

    def _solve_master(self, state: _GenerationState) -> Restricted:
        """Return the next master, solved to the scheduled gap or, failing that, to a wider gap."""
        model, schedule = self._model, self._schedule
        starters = self._varied_new_columns(self._start, state.columns, self._batch)
        columns = np.vstack([state.columns, starters])
        if model.has_floor_variable:
            floor = model.columns(columns[:1, :-1], len(model.generators))
            columns = np.vstack([floor, columns[columns[:, -1] != floor[0, -1]]])
        # New columns that break the duals put the start further from the central path.
        gain = min(state.best_gain, s.FARTHEST_GAIN_GAPS * schedule.last_gap)
        start_gap = schedule.last_gap + s.START_GAP_PER_GAIN * gain
        anchor, gap = state.y[state.rows], schedule.next_gap
        for _ in range(s.MOST_RETRIES):
            start_y = np.maximum(anchor, min(start_gap, s.NEARLY_NARROW_GAP))
            start = Start(start_y, state.z, start_gap)
            master = self._follow(columns, state.rows, start, anchor, schedule.proximal * gap, gap)
            if master is not None:
                return master
            # The optimum is further off than was thought: take a shorter, less exact step.
            start_gap *= s.RETRY_START_FACTOR
            if gap > s.NEARLY_NARROW_GAP:
                gap *= s.RETRY_WIDE_GAP_FACTOR
            else:
                gap *= s.RETRY_NARROW_GAP_FACTOR
        raise s.GaveUp("the interior point method does not converge")

    def _sharpen(self, master: Restricted) -> Restricted:
        """Return the master solved again to a smaller duality gap, or unchanged if that fails."""
        columns, rows, point = master
        sharper = self._follow(
            columns,
            rows,
            Start(point.y, point.z, point.gap),
            anchor=point.y,
            proximal=s.FIRST_PROXIMAL * point.gap,
            gap=s.GAP_FACTOR_WHEN_SHARPENING * point.gap,
        )
        if sharper is not None and sharper.point.gap < point.gap:
            return sharper
        return master

    def _follow(
        self, columns: Array, rows: Array, start: Start, anchor: Array, proximal: float, gap: float
    ) -> Restricted | None:
        """Return the master on these columns and rows, solved to the duality gap `gap`.

        The multipliers are held near `anchor` with the weight `proximal`. The result is None if
        `start` is too far from the central path.
        """
        model = self._model
        if self._is_large and len(columns) * rows.sum() > s.MOST_DENSE_ENTRIES:
            raise s.GaveUp("the master would take too much memory")
        by_row = proximal / (anchor + s.SMALL_MULTIPLIER) / (1 + anchor / s.LARGE_MULTIPLIER)
        matrix, groups = model.dense_matrix(columns, rows)
        program = Dense(matrix, groups, model.costs(columns), model.column_weights(columns))
        point = follow_path(program, start, anchor, by_row, gap, model.floor - 1, self._budget)
        return None if point is None else Restricted(columns, rows, point)

    def _next_columns(self, latest: _Round) -> Array:
        """Return the next master's columns: the best of the last master, and a batch of new ones.

        A few columns through each edge stay, and so do the latest columns to have broken nearly
        settled duals. Without them the multipliers of unused edges drift, and old columns return.
        """
        master, batch = latest.master, self._batch
        ranked = master.best_columns(len(master.columns))
        kept = ranked[: master.rows.sum() + batch]
        for_edges = self._pricer.effort.kept_per_edge * len(self._model.edges)
        kept = np.vstack([kept, self._varied_new_columns(ranked, kept, for_edges)])
        most_recent = self._pricer.effort.recent_batches * batch
        if latest.gap < s.NEARLY_NARROW_GAP:
            count = batch // s.ROUNDS_PER_RECENT_BATCH
            newest = self._varied_new_columns(latest.breaking, self._recent, count)
            self._recent = np.vstack([newest, self._recent])[:most_recent]
        columns = np.vstack([kept, self._varied_new_columns(latest.found, kept, batch)])
        return np.vstack([columns, self._varied_new_columns(self._recent, columns, most_recent)])

    def _varied_new_columns(self, ranked: Array, known: Array, count: int) -> Array:
        """Return up to `count` columns of `ranked` that are not `known`, spread over the edges.

        The best column through each edge or generator comes first, then the second best, and so
        on. The very best columns alone would all exploit a single flaw of the duals.
        """
        new = ranked[~np.isin(hashes(ranked), hashes(known))]
        positions = np.arange(len(new))
        best_ranks = np.full(len(new), len(new))
        for parts in (*new.T[:-1], self._model.generator_numbers(new).astype(np.int16)):
            order = np.argsort(parts, kind="stable")
            counts = np.bincount(parts)
            ranks = positions - np.repeat(counts.cumsum() - counts, counts)
            best_ranks[order] = np.minimum(best_ranks[order], ranks)
        chosen: Array = new[np.argsort(best_ranks, kind="stable")[:count]]
        return chosen

    def _conclude(self, master: Restricted) -> Advice:
        """Return "converged" advice from the master, with zero multipliers on its slack rows."""
        point = master.point
        y = master.on_all_rows(point.y * (point.y > point.surplus))
        return self._advise("converged", 0, y, master)

    def _advise(
        self, stage: Stage, spread: float, y: Array, master: Restricted | None = None
    ) -> Advice:
        """Return the guide's present state as `Advice` for the exact loop.

        `y` are the multipliers of the rows, and `spread` is the estimated gap between the bounds,
        both in the model's unit. The exact multipliers, the hint for pricing and the columns of the
        `master` are worked out only when the loop asks for them.
        """
        if not np.isfinite(spread + y.sum()):
            raise s.GaveUp("the multipliers have overflowed")

        def support(with_close: bool) -> list[Column] | None:
            """Return the columns that the master's lottery uses, or None if there is no master."""
            if master is None:
                return None
            return self._support(master, with_close, converged=stage == "converged")

        return Advice(
            stage=stage,
            spread=Fraction(spread) * self._model.unit,
            unit=self._model.unit,
            multipliers=lambda: self._model.exact_multipliers(y),
            hint=lambda: self._hint(y, refuting=stage == "refuted"),
            support=support,
            missed=[],
        )

    def _support(self, master: Restricted, with_close: bool, converged: bool) -> list[Column]:
        """Return, as exact columns, the columns that the master's best lottery seems to use.

        With `with_close`, columns that have little slack are included too. The list is empty if the
        master seems to hold no lottery.
        """
        model, point = self._model, master.point
        if point.z < model.floor:
            return []
        count = (point.x > point.slack).sum()
        if with_close:
            most_close = 2 * master.rows.sum() + s.SPARE_CLOSE_COLUMNS
            close = min((point.slack < s.CLOSE_SLACK).sum(), most_close)
            count = max(count + s.FEWEST_CLOSE_COLUMNS, close)
        early = point.gap > s.USABLE_GAP
        faint = point.least_chance < s.FAINT_CHANCE
        if early or not converged or (with_close and faint):
            # The central path does not show the support, but the simplex method often finds it.
            most = s.EARLY_ENTRIES // (master.rows.sum() + 1) + self._batch // 4
            columns = master.best_columns(most if early else max(most, count))
            used = self._support_by_simplex(columns, point.z, hurry=not converged)
            # On columns that barely hold no lottery, exact pivots would hardly end.
            if len(used) or early or not converged:
                return model.exact_columns(used)
        return model.exact_columns(master.best_columns(count))

    def _support_by_simplex(self, columns: Array, z: float, hurry: bool) -> Array:
        """Return the basic columns of the best lottery on `columns`, or none if HiGHS fails.

        `z` is about the lottery's value. With `hurry`, HiGHS has a short time limit.
        """
        model = self._model
        weights = model.column_weights(columns)
        costs = model.costs(columns) - z * weights
        if model.is_indifferent:
            # Without costs every pivot is degenerate, so the columns that come first are preferred.
            costs = -np.arange(len(columns)) / len(columns)
        seconds = 1 + self._budget.spent() * s.EARLY_TIME_SHARE if hurry else None
        matrix = model.sparse_matrix(columns)
        used: Array = columns[find_support(matrix, costs, weights, self._budget.until(seconds))]
        return used

    def _hint(self, y: Array, refuting: bool) -> Hint:
        """Return a hint for exact pricing at the multipliers `y`, without welfare if `refuting`."""
        model, relaxation = self._model, self._pricer.relaxations[0]
        if refuting:
            steps = s.FARKAS_HINT_STEPS_PER_AGENT * model.n
            temperatures = np.geomspace(s.FIRST_TEMPERATURE / 2, s.FARKAS_TEMPERATURE / 2, steps)
            no_welfare = np.zeros(len(model.edges))
            relaxation.anneal(no_welfare, model.pricing_weights(y).pair, temperatures, self._budget)
        return relaxation.hint(model.hint_scale, model.unit)


def _without_noise(amount: float) -> float:
    """Return `amount`, or zero if it is small enough to be a rounding error."""
    return 0.0 if amount <= s.NOISE else amount


def _support_is_clear(point: Iterate, sharper: Iterate) -> bool:
    """Return whether two solutions of a master clearly tell its used columns from the unused.

    A column is used if its slack shrinks with the gap. Its slack must then be tiny in `sharper`.
    """
    is_used = sharper.slack < point.slack / 2
    return not (is_used & (sharper.slack > s.UNCLEAR_SLACK)).any()


def _update_rows(state: _GenerationState, master: Restricted, row_values: Array) -> None:
    """Drop the idle rows from `state`, and add the rows that the master's solution violates."""
    point = master.point
    is_idle = point.y < np.minimum(point.surplus / s.IDLE_SURPLUS_RATIO, s.IDLE_MULTIPLIER)
    leaving = master.on_all_rows(is_idle) & ~state.must_stay
    # The gap explains a violation up to its own size.
    violated = row_values < -point.gap
    state.rows = (state.rows & ~leaving) | violated
    # A row leaves at most once, so that no row goes in and out for ever.
    state.must_stay = state.must_stay | leaving
