"""The restricted master LP by an interior point method, stopped early on purpose.

    maximise c·x   subject to   M x ≥ 0,  w·x = 1,  x ≥ 0

A simplex method returns a corner of a huge dual face, and column generation then tails off. A point
on the central path lies well inside it, and prices out far more of the columns not yet seen.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..budget import Budget
from . import settings as s
from .normal import LinearSolve, NormalEquations
from .smoothing import Array

_FIRST_SLACK_DIVISOR = 20
"""The first point gives each column a slack of at least the start's gap divided by this number."""
_GAP_TOLERANCE = 1.5
"""A point has arrived once its gap is at most this many times the wanted gap."""
_FEASIBLE_SHARE = 0.02
"""A feasible point has less than this share of the first point's infeasibility."""
_TRIAL_ITERATIONS = 4
"""From this iteration on, a start that makes too little progress is given up."""
_SLOWEST_PROGRESS = 0.85
"""An iteration must, on average, leave no more than this share of the infeasibility."""
_LONG_STEP = 0.9
"""A step that can go more than this share of its way needs no corrector."""
_TRIAL_STRETCH, _TRIAL_EXTRA = 1.5, 0.15
"""A corrector aims at a step length that is stretched by this factor and this extra share."""
_WORTHWHILE_STRETCH = 1.01
"""A corrector is kept only if it lengthens the step by at least this factor."""
_TO_BOUNDARY = 0.97
"""A step goes at most this share of the way to the boundary of the positive orthant."""


class Dense(NamedTuple):
    """A master LP, given as the matrix M by column, the costs c and the weights w.

    Adjacent rows with equal labels in `groups` have their entries in the same columns.
    """

    matrix: Array
    groups: Array
    costs: Array
    weights: Array


class Iterate(NamedTuple):
    """A primal solution x and a dual solution (y, z), near the central path.

    `slack` is z w − c − Mᵀy by column, and `surplus` is M x by row, within `error`.
    """

    x: Array
    slack: Array
    y: Array
    surplus: Array
    z: float
    error: Array | float = 0

    @property
    def gap(self) -> float:
        """Return the duality gap, which is the sum of each variable times its slack."""
        return float(self.x @ self.slack + self.y @ self.surplus)

    @property
    def least_chance(self) -> float:
        """Return the least chance among the columns whose chance exceeds their slack, or 1."""
        return float(self.x[self.x > self.slack].min(initial=1))


class Start(NamedTuple):
    """Duals that are about `gap` away from the optimum. z is infinite if it is not known."""

    y: Array
    z: float
    gap: float


def follow_path(
    program: Dense,
    start: Start,
    anchor: Array,
    proximal: Array,
    gap: float,
    floor: float,
    budget: Budget,
) -> Iterate | None:
    """Return a point on the central path with about the duality gap `gap`, or with z < `floor`.

    The result is None if `start` is too far from the path. The objective also has the term
    ½ Σ proximal × (y − anchor)², which keeps in place the multipliers that the program's columns
    hardly constrain.
    """
    matrix, groups, costs, weights = program
    y = start.y
    system = np.column_stack([-matrix, weights])
    equations = NormalEquations(system, groups)
    totals = costs + matrix @ y
    least_slack = start.gap / _FIRST_SLACK_DIVISOR
    z = min(float(totals[weights > 0].max()), start.z + start.gap) + least_slack
    # The slack of a column that z does not cover starts out wrong, by a residual.
    slack = np.maximum(np.abs(z * weights - totals), least_slack)
    residual = z * weights - totals - slack
    x = 1 / slack
    x /= x @ weights
    point = Iterate(x, slack, y, (x @ slack / len(x)) / y, z)
    missing = 1.0  # This share of the first point's infeasibility is left.
    refined = 0
    for iteration in range(s.MOST_ITERATIONS):
        budget.check()
        x, slack, y, surplus, z, _ = point
        # Rows that are off by more than the gap make y the answer to another program.
        off = np.abs(x @ matrix + proximal * (y - anchor) - surplus)
        feasible = missing < _FEASIBLE_SHARE and off.max(initial=-residual.min()) < gap
        arrived = point.gap <= _GAP_TOLERANCE * gap
        if arrived and missing < s.NOISE:
            refined += 1
        below_floor = z < floor and residual.min() > -gap
        if (arrived and feasible) or refined > s.REFINING_ITERATIONS or below_floor:
            return point._replace(error=off)
        too_slow = iteration >= _TRIAL_ITERATIONS and missing > _SLOWEST_PROGRESS**iteration
        if too_slow or not np.isfinite(point.gap):
            return None
        try:
            solve = equations.factor(x / slack, surplus / y + proximal)
        except np.linalg.LinAlgError:
            return None
        step = _Newton(system, solve, point, residual, proximal * (y - anchor)).step(gap)
        primal, dual = step.primal_length * step.primal, step.dual_length * step.dual
        point = Iterate(
            x + primal[: len(x)],
            slack + dual[: len(x)],
            y + dual[len(x) :],
            surplus + primal[len(x) :],
            z + step.dual_length * step.z,
        )
        missing, residual = missing * (1 - step.reach), residual * (1 - step.dual_length)
    return point


class _Step(NamedTuple):
    """A direction, and how much of it the primal and the dual point can take."""

    primal: Array
    dual: Array
    z: float
    primal_length: float
    dual_length: float

    @property
    def reach(self) -> float:
        """Return the share of the direction that both the primal and the dual point can take."""
        return min(self.primal_length, self.dual_length)


class _Newton:
    """The Newton system at one point. Once it is factored, a direction costs little."""

    def __init__(
        self, system: Array, solve: LinearSolve, point: Iterate, residual: Array, relaxed: Array
    ) -> None:
        self._system, self._solve, self._residual, self._relaxed = system, solve, residual, relaxed
        self._primal = np.concatenate([point.x, point.surplus])
        self._dual = np.concatenate([point.slack, point.y])

    def step(self, gap: float) -> _Step:
        """Return a predictor-corrector step that aims at a duality gap no lower than `gap`."""
        # Mehrotra's rule: aim lower the further the plain Newton step gets.
        now, step = self._primal @ self._dual, self._towards(np.zeros(len(self._dual)))
        after = self._products(step, step.primal_length, step.dual_length).sum()
        mu = max(now * min(after / now, 1) ** 3, gap) / len(self._dual)
        target = mu - step.primal * step.dual * step.reach
        step = self._towards(target)
        # Gondzio's correctors: aim to mend the products that would block a longer step.
        for _ in range(s.MOST_CORRECTORS):
            if step.reach > _LONG_STEP:
                break
            primal_length = min(_TRIAL_STRETCH * step.primal_length + _TRIAL_EXTRA, 1)
            dual_length = min(_TRIAL_STRETCH * step.dual_length + _TRIAL_EXTRA, 1)
            trial = self._products(step, primal_length, dual_length)
            low, high = mu / s.CENTRED_FACTOR, mu * s.CENTRED_FACTOR
            target = target + np.maximum(np.clip(trial, low, high) - trial, -high)
            longer = self._towards(target)
            if longer.primal_length + longer.dual_length < _WORTHWHILE_STRETCH * (
                step.primal_length + step.dual_length
            ):
                break
            step = longer
        return step

    def _products(self, step: _Step, primal_length: float, dual_length: float) -> Array:
        """Return each variable times its slack, after primal and dual steps of these lengths."""
        return np.asarray(
            (self._primal + primal_length * step.primal) * (self._dual + dual_length * step.dual)
        )

    def _towards(self, products: Array) -> _Step:
        """Return the Newton step that aims at these products of each variable and its slack."""
        primal, dual, columns = self._primal, self._dual, len(self._residual)
        target, ratios = products / dual, primal / dual
        side = (target[:columns] - ratios[:columns] * self._residual) @ self._system
        step = self._solve(side + np.append(target[columns:] - self._relaxed, -1))
        dual_step = np.concatenate([self._system @ step + self._residual, step[:-1]])
        primal_step = target - primal - ratios * dual_step
        reaches = _reach(primal, primal_step), _reach(dual, dual_step)
        return _Step(primal_step, dual_step, step[-1], *reaches)


def _reach(point: Array, step: Array) -> float:
    """Return the share of `step`, at most 1, that keeps `point` safely positive."""
    return float(_TO_BOUNDARY / max((-step / point).max(), _TO_BOUNDARY))
