"""Suggestions from HiGHS, which solves the engine's linear programs in floating point."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, cast

import highspy
import numpy as np

from ..budget import Budget
from ..lp.program import Basis, Program
from . import settings as s
from .smoothing import Array

_Highs = cast(Any, highspy).Highs


class _Solver(_Highs):  # type: ignore[misc, valid-type]
    """A HiGHS solver that does not interfere with the calling program's own use of HiGHS.

    The first run in a thread fixes the size of that thread's pool, and HiGHS refuses a later run
    there that asks for another size. So this solver uses an existing pool, or leaves none behind.
    """

    _uses_callers_pool = False

    def run(self) -> None:
        """Solve the program on a single thread, or on the caller's pool of threads if it exists."""
        if not self._uses_callers_pool:
            super().run()
            if self.getModelStatus() != highspy.HighsModelStatus.kNotset:
                self.resetGlobalScheduler(False)
                return
            self._uses_callers_pool = True
            self.setOptionValue("threads", 0)
        super().run()

    def refine(self) -> None:
        """Solve the program, and refine the basis until hardly any bound is violated.

        A tolerance would hide rows that have only tiny chances in them. So each refinement moves
        the origin to the solution and magnifies what is still violated, which changes the bounds.
        The basis stays dual feasible, so each further run is short. This is iterative refinement,
        after Gleixner, Steffy and Wolter.
        """
        self.run()
        for _ in range(s.MOST_REFINEMENTS):
            if self.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            lp, x = self.getLp(), np.array(self.getSolution().col_value)
            # Summed afresh, a row's error is in proportion to its own chances.
            matrix = lp.a_matrix_
            terms = np.repeat(x, np.diff(matrix.start_)) * matrix.value_
            rows = np.array([lp.row_lower_, lp.row_upper_])
            rows -= np.bincount(matrix.index_, terms, lp.num_row_)
            columns = np.array([lp.col_lower_, lp.col_upper_]) - x
            if max(rows[0].max(), columns[0].max()) < s.NEGLIGIBLE_VIOLATION:
                return
            for row, bounds in enumerate(rows.T * s.MAGNIFICATION):
                self.changeRowBounds(row, *bounds)
            self.changeColsBounds(
                len(x), np.arange(len(x), dtype=np.int32), *columns * s.MAGNIFICATION
            )
            self.run()


def find_basis(program: Program, budget: Budget, small_duals: bool = False) -> Basis:
    """Return a basis that HiGHS finds optimal for `program`, or least infeasible if none is.

    With `small_duals` the inequalities are loosened a little, so that of all optimal duals those
    with the least sum are best. Raise `GaveUp` if HiGHS ends without a basis.
    """
    row_sizes = [1] * len(program.rhs)
    for column in program.entries:
        for row, entry in column.items():
            if abs(entry) > row_sizes[row]:
                row_sizes[row] = abs(entry)
    solver = _scaled_solver(program, row_sizes, budget)
    for row, side in enumerate(program.rhs) if small_duals else ():
        if not side and row not in program.equations:
            solver.changeRowBounds(row, -s.LOOSENING, np.inf)
    solver.refine()
    artificial_rows = []
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        artificial_rows = _minimise_violation(solver, program, row_sizes)
    basis = solver.getBasis()
    if not basis.valid:
        raise s.GaveUp(f"HiGHS has no basis: {solver.getModelStatus()}")
    is_basic, is_loose = _is_basic(basis.col_status), _is_basic(basis.row_status)
    for row, artificial_is_basic in zip(artificial_rows, is_basic[len(program.entries) :]):
        if artificial_is_basic:
            is_loose[row] = True
    return Basis(
        tuple(key for key, basic in zip(program.column_keys, is_basic) if basic),
        tuple(key for key, loose in zip(program.row_keys, is_loose) if not loose),
    )


def _scaled_solver(program: Program, row_sizes: list[int], budget: Budget) -> Any:
    """Return a solver loaded with `program`, its rows divided by `row_sizes` and columns rescaled.

    The numbers are scaled while they are still exact, so that no float overflows.
    """
    # A column that is small in all of its rows would vanish, so it is shifted left by some bits.
    row_bits = [size.bit_length() for size in row_sizes]
    shifts = [
        min([row_bits[row] - entry.bit_length() for row, entry in column.items()], default=0)
        for column in program.entries
    ]
    costs = [cost * (1 << shift) if cost else cost for cost, shift in zip(program.costs, shifts)]
    largest_cost = max(map(abs, costs), default=0) or 1
    lower = np.array([float(b / size) if b else 0.0 for b, size in zip(program.rhs, row_sizes)])
    lower /= np.abs(lower).max() or 1
    upper = np.array([b if row in program.equations else np.inf for row, b in enumerate(lower)])
    solver = _solver_with_rows(lower, upper, budget)
    _add_columns(
        solver,
        [-float(cost / largest_cost) if cost else 0.0 for cost in costs],
        [
            {row: (entry << shift) / row_sizes[row] for row, entry in column.items()}
            for column, shift in zip(program.entries, shifts)
        ],
    )
    return solver


def _minimise_violation(solver: Any, program: Program, row_sizes: list[int]) -> list[int]:
    """Add artificial columns, solve for the least total violation, and return the columns' rows.

    The violation is measured in the rows' own units, as in phase one of the exact simplex method.
    """
    count = len(program.entries)
    solver.changeColsCost(count, np.arange(count, dtype=np.int32), np.zeros(count))
    artificials = [(row, 1) for row in range(len(row_sizes))]
    artificials += [(row, -1) for row in sorted(program.equations)]
    largest_size = max(row_sizes)
    costs = [row_sizes[row] / largest_size for row, _ in artificials]
    _add_columns(solver, costs, [{row: sign} for row, sign in artificials])
    solver.run()
    return [row for row, _ in artificials]


def find_few_columns(program: Program, loss: Fraction, budget: Budget) -> list[Any]:
    """Return the keys of few columns on which `program` loses at most `loss` of its optimum.

    Each round charges for a column in inverse proportion to its last amount, which drives small
    amounts to zero. Raise `GaveUp` if the program has no optimum.
    """
    costs = [cost / scale for cost, scale in zip(program.costs, program.scales)]
    unit = max(map(abs, costs)) or Fraction(1)
    gains = np.array([float(cost / unit) for cost in costs])
    sizes = [1] * len(program.rhs)
    for column, scale in zip(program.entries, program.scales):
        for row, entry in column.items():
            sizes[row] = max(sizes[row], abs(entry) // scale + 1)
    lower = np.array([float(b / size) for b, size in zip(program.rhs, sizes)])
    upper = np.array([b if row in program.equations else np.inf for row, b in enumerate(lower)])
    solver = _solver_with_rows(lower, upper, budget)
    solver.setOptionValue("simplex_iteration_limit", s.PIVOTS_PER_ROW * (len(lower) + len(costs)))
    columns = [
        {row: entry / (scale * sizes[row]) for row, entry in column.items()}
        for column, scale in zip(program.entries, program.scales)
    ]
    _add_columns(solver, list(-gains), columns)
    numbers, fewest = np.arange(len(costs), dtype=np.int32), None
    for floor in s.SMALL_AMOUNTS:
        solver.run()
        if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        x = np.array(solver.getSolution().col_value)
        if fewest is None:
            least = gains @ x - float(min(loss / unit, Fraction(len(costs))))
            solver.addRow(least, np.inf, len(costs), numbers, gains)
        if fewest is None or (x > 0).sum() <= len(fewest):
            fewest = np.flatnonzero(x > 0)
        charges = 1 / (np.abs(x) + floor)
        solver.changeColsCost(len(costs), numbers, charges / charges.max())
    if fewest is None:
        raise s.GaveUp(f"HiGHS has no optimum: {solver.getModelStatus()}")
    return [program.column_keys[column] for column in fewest]


def find_support(
    matrix: tuple[Array, Array, Array], costs: Array, weights: Array, budget: Budget
) -> Array:
    """Return the basic columns' numbers for: maximise costs·x with M x ≥ 0, weights·x = 1, x ≥ 0.

    `matrix` holds the column, row and value of each entry of M, in order of column. The result is
    empty if HiGHS finds no optimum within its limits.
    """
    columns, rows, entries = matrix
    count = len(costs)
    height = rows.max(initial=-1) + 1
    solver = _solver_with_rows(np.zeros(height), np.full(height, np.inf), budget)
    starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
    bounds = np.zeros(count), np.full(count, np.inf)
    solver.addCols(count, -costs, *bounds, len(rows), starts, rows.astype(np.int32), entries)
    solver.addRow(1, 1, count, np.arange(count, dtype=np.int32), weights)
    most_pivots = int(s.PIVOTS_PER_ROW * (height + s.SPARE_PIVOT_ROWS))
    solver.setOptionValue("simplex_iteration_limit", most_pivots)
    solver.refine()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return np.zeros(0, int)
    return np.flatnonzero(_is_basic(solver.getBasis().col_status))


def _is_basic(statuses: list[Any]) -> list[bool]:
    """Return, for each of HiGHS's statuses of rows or columns, whether the status is "basic"."""
    basic = highspy.HighsBasisStatus.kBasic.value
    return [status.value == basic for status in statuses]


def _solver_with_rows(lower: Array, upper: Array, budget: Budget) -> Any:
    """Return a new solver that has rows between these bounds, no column, and the time left."""
    solver = _Solver()
    options = {
        "output_flag": False,
        "threads": 1,
        "presolve": "off",
        "primal_feasibility_tolerance": s.PRIMAL_TOLERANCE,
        "dual_feasibility_tolerance": s.DUAL_TOLERANCE,
    }
    if (seconds := budget.left()) is not None:
        options["time_limit"] = float(seconds)
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
    return solver


def _add_columns(solver: Any, costs: list[float], columns: list[dict[int, float]]) -> None:
    """Add nonnegative columns to the solver, each with its cost and its entries by row."""
    count = len(columns)
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    solver.addCols(
        count,
        np.array(costs),
        np.zeros(count),
        np.full(count, np.inf),
        int(starts[-1]),
        starts[:-1],
        np.array([row for column in columns for row in column], np.int32),
        np.array([entry for column in columns for entry in column.values()], float),
    )
