"""The revised simplex method in two phases, exact, from any basis.

Phase one raises the sum of the infeasible basic variables; phase two, the objective.

Why it ends. The right-hand side is b + δ·p for an infinitesimal δ, so values are pairs, compared
in order. The perturbation p makes nearly every step a strict gain, after which no earlier basis can
return. After a step that gains nothing, Bland's rule chooses the pivots until one does, and Bland's
rule cannot cycle. A feasible variable never turns infeasible, and the watched rows only grow.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from heapq import nlargest
from math import gcd, isqrt
from operator import mul
from typing import Any

from ..budget import Budget, Entry, interruptible
from ..exact.rational import Rational, common_denominator, scaled
from .program import Answer, Basis, Infeasible, Optimum, Program, Unbounded, Vector
from .vertex import Vertex

_SHORTLIST = 400  # columns priced at every pivot, between passes over all of them
_PASS_EVERY = 10  # pivots
_CANDIDATES = 4  # candidates whose edges are measured, to take the steepest
_NEW_ROWS = 10  # violated lazy rows watched at a time
_BATCH_BITS = 30_000  # a determinant's length, times the objectives that are solved for at once


class Simplex:
    """Solves `program`, and solves it again from the last basis after it has changed."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.pivots = 0
        self._vertex = Vertex(program, (), (), Budget())
        self._shortlist: list[int] = []
        self._norms: list[int] = []
        self._next_pass = 0
        self._fresh_start = False

    @property
    def basis(self) -> Basis:
        return Basis(
            tuple(self.program.column_keys[j] for j in self._vertex.basic),
            tuple(self.program.row_keys[r] for r in self._vertex.tight),
        )

    def start_from(self, basis: Basis, budget: Budget | None = None) -> None:
        """Any suggestion is safe: unknown keys and dependent rows and columns are left out."""
        columns, rows = self.program.column_index, self.program.row_index
        self._vertex = Vertex(
            self.program,
            [columns[key] for key in basis.columns if key in columns],
            [rows[key] for key in basis.rows if key in rows],
            budget or Budget(),
        )
        self._fresh_start = True

    def solve(self, budget: Budget | None = None) -> Answer:
        program, vertex, budget = self.program, self._vertex, budget or Budget()
        vertex.budget = budget
        budget.check_overtime()
        self._rhs_scale = common_denominator(program.rhs)
        self._rhs = {r: scaled(b, self._rhs_scale) for r, b in enumerate(program.rhs) if b}
        self._norms += [
            isqrt(sum(a * a for a in column.values())) + 1
            for column in program.entries[len(self._norms) :]
        ]
        vertex.watch([*program.declared, *vertex.loose])
        if self._fresh_start:
            budget.check_overtime()
            violated = self._violated(self._point())
            budget.check_overtime()
            vertex.watch([*vertex.loose, *violated])
            self._fresh_start = False
        while True:
            budget.check_overtime()
            answer = self._run(budget)
            if isinstance(answer, Infeasible):
                return answer
            vectors = [answer.primal] if isinstance(answer, Optimum) else answer
            violated = [row for vector in vectors for row in self._violated(vector)[:_NEW_ROWS]]
            if not violated:
                return answer
            vertex.watch([*vertex.loose, *violated])

    def duals_for(self, objectives: Sequence[Mapping[Any, Rational]]) -> list[Vector]:
        """The dual vectors of the present basis under other costs, given by basic column.

        Long ones are solved for a few at a time, so that the last solve's limit can stop it.
        """
        program, vertex = self.program, self._vertex
        bits = sum(self._norms[j].bit_length() for j in vertex.basic)  # Hadamard's bound
        batch = _BATCH_BITS // (bits + 1) + 1
        duals: list[Vector] = []
        for start in range(0, len(objectives), batch):
            sides = [
                [costs.get(program.column_keys[j], 0) * program.scales[j] for j in vertex.basic]
                for costs in objectives[start : start + batch]
            ]
            scale = common_denominator(cost for side in sides for cost in side)
            ys, denominator = vertex.solve_duals(
                [[scaled(c, scale) for c in side] for side in sides]
            )
            duals += [self._by_row(y, denominator * scale) for y in ys]
        return duals

    def _run(self, budget: Budget) -> Answer:
        """Both phases, on the watched rows."""
        program, vertex = self.program, self._vertex
        stalled = False
        (values, perturbed), scale = vertex.express([self._rhs, self._perturbation()])
        while True:
            budget.check()
            variables = vertex.variables
            infeasible = self._infeasibilities(variables, values, perturbed)
            if infeasible:
                y, denominator = vertex.duals(infeasible)
            else:
                y, denominator = self._duals({j: program.costs[j] for j in vertex.basic})
            budget.check_overtime()
            candidates = self._improving(y, 0 if infeasible else denominator, stalled)
            budget.check_overtime()
            if not candidates:
                dual = self._by_row(y, denominator)
                if infeasible:
                    return Infeasible(dual)
                value = Fraction(sum(y[r] * b for r, b in self._rhs.items()), denominator)
                primal = self._by_column(values, scale * self._rhs_scale)
                return Optimum(value / self._rhs_scale, primal, dual)
            entering, direction, unit = self._steepest(candidates)
            blocker = self._ratio_test(variables, values, perturbed, direction, infeasible)
            if blocker is None:
                ray = self._by_column([-d for d in direction], unit)
                if entering >= 0:
                    ray[program.column_keys[entering]] = Fraction(program.scales[entering])
                return Unbounded(self._by_column(values, scale * self._rhs_scale), ray)
            stalled = values[blocker] == 0 and perturbed[blocker] == 0
            vertex.pivot(entering, variables[blocker])
            self.pivots += 1
            # Move until the blocker is zero; the entering variable takes the length of the step.
            fall = direction[blocker]
            moved = []
            for old in (values, perturbed):
                new = {v: x * fall - d * old[blocker] for v, x, d in zip(variables, old, direction)}
                new[entering] = old[blocker] * unit
                moved.append([new[variable] for variable in vertex.variables])
            common = gcd(scale * fall, *moved[0], *moved[1]) * (1 if fall > 0 else -1)
            values, perturbed = ([x // common for x in new] for new in moved)
            scale = scale * fall // common

    def _perturbation(self) -> dict[int, int]:
        """A right-hand side that lifts every basic variable by an unrelated positive amount."""
        side: dict[int, int] = {}
        for position, variable in enumerate(self._vertex.variables):
            if ~variable not in self.program.equations:
                lift = 512 + pow(5, 7 * position + self.pivots, 1019)
                for row, entry in self._vertex.column(variable).items():
                    side[row] = side.get(row, 0) + lift * entry
        return side

    def _infeasibilities(
        self, variables: list[int], values: list[int], perturbed: list[int]
    ) -> dict[int, int]:
        """Phase one's costs: 1 on a negative variable, −1 on an equation's positive slack."""
        infeasible = {}
        for variable, value in zip(variables, zip(values, perturbed)):
            if value < (0, 0):
                infeasible[variable] = 1
            elif value > (0, 0) and ~variable in self.program.equations:
                infeasible[variable] = -1
        return infeasible

    def _duals(self, costs: Mapping[int, Rational]) -> tuple[list[int], int]:
        scale = common_denominator(costs.values())
        y, denominator = self._vertex.duals({j: scaled(c, scale) for j, c in costs.items()})
        return y, denominator * scale

    def _improving(self, y: list[int], cost_scale: int, stalled: bool) -> dict[int, int]:
        """A few variables with positive reduced costs, on y's scale; none only if there is none."""
        program, norms = self.program, self._norms

        def price(columns: Iterable[int]) -> dict[int, int]:
            gains = {}
            for j in columns:
                column, (top, bottom) = program.entries[j], program.costs[j].as_integer_ratio()
                # Rounding up keeps the sign, as the sum it is compared with is whole.
                gain = -(-top * cost_scale // bottom)
                gain -= sum(map(mul, column.values(), map(y.__getitem__, column)))
                if gain > 0:
                    gains[j] = gain
            return gains

        def best(gains: dict[int, int], count: int) -> list[int]:
            return nlargest(count, gains, key=lambda j: (gains[j] << 32) // norms[j])

        slacks = {~r: y[r] for r in self._vertex.tight if y[r] > 0 and r not in program.equations}
        gains = {} if stalled or self.pivots >= self._next_pass else price(self._shortlist)
        if not gains:
            gains = price(range(len(program.entries)))
            self._shortlist = best(gains, _SHORTLIST) + self._vertex.basic
            self._next_pass = self.pivots + _PASS_EVERY
        if stalled:
            return dict(sorted((gains | slacks).items())[:1])
        chosen = {j: gains[j] for j in best(gains, _CANDIDATES)}
        return chosen | {
            v: slacks[v] for v in nlargest(_CANDIDATES // 2, slacks, key=slacks.__getitem__)
        }

    def _steepest(self, candidates: dict[int, int]) -> tuple[int, list[int], int]:
        """The one that gains most per unit moved, and how each basic variable falls with it."""
        vertex = self._vertex
        directions, unit = vertex.solve_columns(
            [vertex.column(variable) for variable in candidates]
        )

        def slope(candidate: tuple[int, list[int]]) -> Fraction:
            variable, direction = candidate
            moved = sum(map(abs, direction)) + (unit if variable >= 0 else 0)
            return Fraction(candidates[variable], moved or 1)

        entering, direction = max(zip(candidates, directions), key=slope)
        return entering, vertex.with_slacks(direction, vertex.column(entering), unit), unit

    def _ratio_test(
        self,
        variables: list[int],
        values: list[int],
        perturbed: list[int],
        direction: list[int],
        infeasible: dict[int, int],
    ) -> int | None:
        """The position of the first basic variable to reach zero; the lowest variable on a tie."""
        best, least = None, (0, 0, 1)
        for position, (variable, fall) in enumerate(zip(variables, direction)):
            if variable in infeasible:
                blocks = fall * infeasible[variable] < 0
            else:
                blocks = fall > 0 or (fall < 0 and ~variable in self.program.equations)
            if not blocks:
                continue
            sign = 1 if fall > 0 else -1
            value, tiebreak, fall = sign * values[position], sign * perturbed[position], sign * fall
            if best is None or (
                value * least[2] - least[0] * fall
                or tiebreak * least[2] - least[1] * fall
                or variable - variables[best]
            ) < 0:  # fmt: skip
                best, least = position, (value, tiebreak, fall)
        return best

    def _point(self) -> Vector:
        (values,), scale = self._vertex.express([self._rhs])
        return self._by_column(values, scale * self._rhs_scale)

    def _violated(self, vector: Vector) -> list[int]:
        """The lazy rows that are negative at `vector` and not yet watched, worst first."""
        program = self.program
        columns = [program.column_index[key] for key in vector]
        amounts = [
            x / program.scales[j] for j, x in self._watching_clock(zip(columns, vector.values()))
        ]
        scale = common_denominator(amounts)
        activity: dict[int, int] = {}
        for j, amount in self._watching_clock(zip(columns, amounts)):
            weight = scaled(amount, scale)
            for row, entry in program.entries[j].items():
                activity[row] = activity.get(row, 0) + weight * entry
        watched = {*self._vertex.tight, *self._vertex.loose}
        rows = [row for row, level in activity.items() if level < 0 and row not in watched]
        return sorted(rows, key=activity.__getitem__)

    def _by_column(self, numerators: list[int], denominator: int) -> Vector:
        keys, scales = self.program.column_keys, self.program.scales
        pairs = self._watching_clock(zip(self._vertex.basic, numerators))
        return {keys[j]: Fraction(x * scales[j], denominator) for j, x in pairs if x}

    def _by_row(self, y: list[int], denominator: int) -> Vector:
        keys, signs = self.program.row_keys, self.program.signs
        entries = self._watching_clock((r, x) for r, x in enumerate(y) if x)
        return {keys[r]: Fraction(signs[r] * x, denominator) for r, x in entries}

    def _watching_clock(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """For those that each cost a gcd, of numbers as long as the basis's determinant."""
        return interruptible(entries, self._vertex.budget.check_overtime, 4)
