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
from .normal import NormalEquations, Solver
from .smoothing import Array


class Dense(NamedTuple):
    """M by column, c and w. Adjacent rows of one `group` have their entries in the same columns."""

    matrix: Array
    groups: Array
    costs: Array
    weights: Array


class Iterate(NamedTuple):
    """`slack` is z w − c − Mᵀy by column, and `surplus` is M x by row, within `error`."""

    x: Array
    slack: Array
    y: Array
    surplus: Array
    z: float
    error: Array | float = 0

    @property
    def gap(self) -> float:
        return float(self.x @ self.slack + self.y @ self.surplus)

    @property
    def least_chance(self) -> float:
        """Of the columns that are plainly used."""
        return float(self.x[self.x > self.slack].min(initial=1))


class Start(NamedTuple):
    """Duals that are about this gap away from the optimum. z is infinite if it is not known."""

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
    """Down to that duality gap, or until z < `floor`.

    The objective also has ½ Σ proximal × (y − anchor)², which keeps in place the multipliers that
    these columns hardly constrain. None means that the start was too far from the path.
    """
    (matrix, groups, costs, weights), y = program, start.y
    system = np.column_stack([-matrix, weights])
    equations = NormalEquations(system, groups)
    totals = costs + matrix @ y
    z = min(float(totals[weights > 0].max()), start.z + start.gap) + start.gap / 20
    # The slack of a column that z does not cover starts out wrong, by a residual.
    slack = np.maximum(np.abs(z * weights - totals), start.gap / 20)
    residual = z * weights - totals - slack
    x = 1 / slack
    x /= x @ weights
    point = Iterate(x, slack, y, (x @ slack / len(x)) / y, z)
    missing = 1.0  # the share of the first point's infeasibility that is left
    refined = 0
    for iteration in range(s.ITERATIONS):
        budget.check()
        x, slack, y, surplus, z, _ = point
        # Rows that are off by more than the gap make y the answer to another program.
        off = np.abs(x @ matrix + proximal * (y - anchor) - surplus)
        feasible = missing < 0.02 and off.max(initial=-residual.min()) < gap
        refined += (arrived := point.gap <= 1.5 * gap) and missing < s.NOISE
        if (arrived and feasible) or refined > s.REFINING or (z < floor and residual.min() > -gap):
            return point._replace(error=off)
        if (iteration >= 4 and missing > 0.85**iteration) or not np.isfinite(point.gap):
            return None
        try:
            solve = equations.factor(x / slack, surplus / y + proximal)
        except np.linalg.LinAlgError:
            return None
        step = _Newton(system, solve, point, residual, proximal * (y - anchor)).step(gap)
        primal, dual = step.forward * step.primal, step.back * step.dual
        point = Iterate(
            x + primal[: len(x)],
            slack + dual[: len(x)],
            y + dual[len(x) :],
            surplus + primal[len(x) :],
            z + step.back * step.z,
        )
        missing, residual = missing * (1 - step.reach), residual * (1 - step.back)
    return point


class _Step(NamedTuple):
    """A direction, and how much of it the primal and the dual point can take."""

    primal: Array
    dual: Array
    z: float
    forward: float
    back: float

    @property
    def reach(self) -> float:
        return min(self.forward, self.back)


class _Newton:
    """The Newton system at one point. Once it is factored, a direction costs little."""

    def __init__(
        self, system: Array, solve: Solver, point: Iterate, residual: Array, relaxed: Array
    ) -> None:
        self._system, self._solve, self._residual, self._relaxed = system, solve, residual, relaxed
        self._primal = np.concatenate([point.x, point.surplus])
        self._dual = np.concatenate([point.slack, point.y])

    def step(self, gap: float) -> _Step:
        # Mehrotra's rule: aim lower the further the plain Newton step gets.
        now, step = self._primal @ self._dual, self._towards(np.zeros(len(self._dual)))
        after = self._products(step, step.forward, step.back).sum()
        mu = max(now * min(after / now, 1) ** 3, gap) / len(self._dual)
        target = mu - step.primal * step.dual * step.reach
        step = self._towards(target)
        # Gondzio's correctors: aim to mend the products that would block a longer step.
        for _ in range(s.CORRECTORS):
            if step.reach > 0.9:
                break
            trial = self._products(step, *(min(1.5 * a + 0.15, 1) for a in step[-2:]))
            low, high = mu / s.CENTRED, mu * s.CENTRED
            target = target + np.maximum(np.clip(trial, low, high) - trial, -high)
            longer = self._towards(target)
            if longer.forward + longer.back < 1.01 * (step.forward + step.back):
                break
            step = longer
        return step

    def _products(self, step: _Step, forward: float, back: float) -> Array:
        return np.asarray((self._primal + forward * step.primal) * (self._dual + back * step.dual))

    def _towards(self, products: Array) -> _Step:
        """The direction that aims at these products of each variable and its slack."""
        primal, dual, columns = self._primal, self._dual, len(self._residual)
        target, ratios = products / dual, primal / dual
        side = (target[:columns] - ratios[:columns] * self._residual) @ self._system
        step = self._solve(side + np.append(target[columns:] - self._relaxed, -1))
        dual_step = np.concatenate([self._system @ step + self._residual, step[:-1]])
        primal_step = target - primal - ratios * dual_step
        reaches = _reach(primal, primal_step), _reach(dual, dual_step)
        return _Step(primal_step, dual_step, step[-1], *reaches)


def _reach(point: Array, step: Array) -> float:
    """How much of the step keeps the point well inside the positive orthant."""
    return float(0.97 / max((-step / point).max(), 0.97))
