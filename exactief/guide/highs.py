"""HiGHS, in floating point, on one of our programs."""

from __future__ import annotations

from typing import Any, cast

import highspy
import numpy as np

from ..budget import Budget
from ..lp.program import Basis, Program
from . import settings as s
from .smoothing import Array

_Highs = cast(Any, highspy).Highs


class _Solver(_Highs):  # type: ignore[misc, valid-type]
    """HiGHS, apart from any use that the calling program makes of it.

    The first run in a thread fixes the size of that thread's pool, and HiGHS refuses a later run
    there that asks for another size. So we use the pool that is there, or leave none behind.
    """

    _borrowing = False

    def run(self) -> None:
        if not self._borrowing:
            super().run()
            if self.getModelStatus() != highspy.HighsModelStatus.kNotset:
                self.resetGlobalScheduler(False)
                return
            self._borrowing = True
            self.setOptionValue("threads", 0)
        super().run()

    def refine(self) -> None:
        """Run, then move the origin to the solution and magnify what is still violated.

        A tolerance would hide rows that have only tiny chances in them. The basis stays dual
        feasible, so each further run is short. This is iterative refinement, after Gleixner,
        Steffy and Wolter.
        """
        self.run()
        for _ in range(s.REFINEMENTS):
            if self.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            lp, x = self.getLp(), np.array(self.getSolution().col_value)
            # Summed afresh, a row's error is in proportion to its own chances.
            matrix = lp.a_matrix_
            terms = np.repeat(x, np.diff(matrix.start_)) * matrix.value_
            rows = np.array([lp.row_lower_, lp.row_upper_])
            rows -= np.bincount(matrix.index_, terms, lp.num_row_)
            columns = np.array([lp.col_lower_, lp.col_upper_]) - x
            if max(rows[0].max(), columns[0].max()) < s.ROUNDING:
                return
            for row, bounds in enumerate(rows.T * s.MAGNIFY):
                self.changeRowBounds(row, *bounds)
            self.changeColsBounds(len(x), np.arange(len(x), dtype=np.int32), *columns * s.MAGNIFY)
            self.run()


def find_basis(program: Program, budget: Budget) -> Basis:
    rows, columns = len(program.rhs), len(program.entries)
    # Scale while the numbers are still exact, so that none overflows.
    widths = [1] * rows
    for column in program.entries:
        for row, entry in column.items():
            if abs(entry) > widths[row]:
                widths[row] = abs(entry)
    # A column that is small in all of its rows would vanish beside the others.
    lengths = [width.bit_length() for width in widths]
    shifts = [
        min([lengths[r] - a.bit_length() for r, a in column.items()], default=0)
        for column in program.entries
    ]
    costs = [cost * (1 << shift) if cost else cost for cost, shift in zip(program.costs, shifts)]
    top = max(map(abs, costs), default=0) or 1
    lower = np.array([float(b / width) if b else 0.0 for b, width in zip(program.rhs, widths)])
    lower /= np.abs(lower).max() or 1
    upper = np.array([lower[r] if r in program.equations else np.inf for r in range(rows)])
    solver = _start(lower, upper, budget)
    _add_columns(
        solver,
        [-float(cost / top) if cost else 0.0 for cost in costs],
        [
            {r: (a << shift) / widths[r] for r, a in column.items()}
            for column, shift in zip(program.entries, shifts)
        ],
    )
    solver.refine()
    relaxed: list[tuple[int, int]] = []
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        # Least total violation, in the rows' own units: that is phase one of the exact simplex.
        relaxed = [(r, 1) for r in range(rows)] + [(r, -1) for r in sorted(program.equations)]
        solver.changeColsCost(columns, np.arange(columns, dtype=np.int32), np.zeros(columns))
        widest = max(widths)
        _add_columns(solver, [widths[r] / widest for r, _ in relaxed], [dict([e]) for e in relaxed])
        solver.run()
    basis = solver.getBasis()
    if not basis.valid:
        raise s.GaveUp(f"HiGHS has no basis: {solver.getModelStatus()}")
    basic, loose = _basic(basis.col_status), _basic(basis.row_status)
    for (row, _), used in zip(relaxed, basic[columns:]):
        loose[row] |= used
    return Basis(
        tuple(key for key, used in zip(program.column_keys, basic) if used),
        tuple(key for key, free in zip(program.row_keys, loose) if not free),
    )


def find_support(
    matrix: tuple[Array, Array, Array], costs: Array, weights: Array, budget: Budget
) -> Array:
    """An optimal basis for: maximise c·x with M x ≥ 0 and w·x = 1. It is empty if none is found."""
    (columns, rows, entries), count = matrix, len(costs)
    height = rows.max(initial=-1) + 1
    solver = _start(np.zeros(height), np.full(height, np.inf), budget)
    starts = np.searchsorted(columns, np.arange(count)).astype(np.int32)
    bounds = np.zeros(count), np.full(count, np.inf)
    solver.addCols(count, -costs, *bounds, len(rows), starts, rows.astype(np.int32), entries)
    solver.addRow(1, 1, count, np.arange(count, dtype=np.int32), weights)
    solver.setOptionValue("simplex_iteration_limit", int(s.PIVOTS * (height + 10)))
    solver.refine()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return np.zeros(0, int)
    return np.flatnonzero(_basic(solver.getBasis().col_status))


def _basic(statuses: list[Any]) -> list[bool]:
    basic = highspy.HighsBasisStatus.kBasic.value
    return [status.value == basic for status in statuses]


def _start(lower: Array, upper: Array, budget: Budget) -> Any:
    """With rows between these bounds, and no column."""
    solver, left = _Solver(), budget.left()
    options = {"output_flag": False, "threads": 1, "presolve": "off"}
    options |= {
        "primal_feasibility_tolerance": s.PRIMAL_TOLERANCE,
        "dual_feasibility_tolerance": s.DUAL_TOLERANCE,
    }
    for name, value in (options if left is None else options | {"time_limit": float(left)}).items():
        solver.setOptionValue(name, value)
    solver.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), [], [])
    return solver


def _add_columns(solver: Any, costs: list[float], columns: list[dict[int, float]]) -> None:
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
