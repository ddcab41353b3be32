"""A basis and the arithmetic at it.

Only the *kernel* is ever solved: the tight rows times the basic columns. Every other row has its
slack in the basis. A variable is a column j ≥ 0, or ~r < 0 for the slack a·x − b of row r.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from operator import mul

from ..budget import Budget
from .kernel import Kernel, independent_part
from .program import Program


class Vertex:
    def __init__(
        self, program: Program, columns: Sequence[int], rows: Sequence[int], budget: Budget
    ) -> None:
        """Keeps a non-singular part of the given columns and rows."""
        self._program, self.budget = program, budget
        block = self._block(rows, columns)
        kept_rows, kept_columns = independent_part([block[row] for row in rows], budget)
        self.basic = [columns[position] for position in kept_columns]
        self.tight = [rows[position] for position in kept_rows]
        self.loose: list[int] = []
        self._dense: dict[int, list[int]] = {}
        self._kernel: Kernel | None = None

    def watch(self, rows: Iterable[int]) -> None:
        """Make these the rows that may block a step, beside the tight ones. Solving needs it."""
        held = set(self.tight)
        self.loose = [row for row in dict.fromkeys(rows) if row not in held]
        self._dense, self._kernel = self._block(self.tight + self.loose, self.basic), None

    def _block(self, rows: Sequence[int], columns: Sequence[int]) -> dict[int, list[int]]:
        block = {row: [0] * len(columns) for row in rows}
        for position, j in enumerate(columns):
            entries = self._program.entries[j]
            for row in block.keys() & entries.keys():
                block[row][position] = entries[row]
        return block

    @property
    def variables(self) -> list[int]:
        """The basic variables, in the order of every vector that `express` returns."""
        return [*self.basic, *(~row for row in self.loose)]

    def column(self, variable: int) -> Mapping[int, int]:
        return self._program.entries[variable] if variable >= 0 else {~variable: -1}

    def express(self, sides: Sequence[Mapping[int, int]]) -> tuple[list[list[int]], int]:
        """Write each side as a combination of the basic variables, over one denominator."""
        solutions, denominator = self.solve_columns(sides)
        return [self.with_slacks(*both, denominator) for both in zip(solutions, sides)], denominator

    def solve_columns(self, sides: Sequence[Mapping[int, int]]) -> tuple[list[list[int]], int]:
        """The part of `express` that concerns the basic columns."""
        dense = [[side.get(row, 0) for row in self.tight] for side in sides]
        return self._factor().solve(dense, self.budget)

    def with_slacks(self, x: list[int], side: Mapping[int, int], denominator: int) -> list[int]:
        """The rest of it."""
        rows = ((self._dense[row], side.get(row, 0)) for row in self.loose)
        return x + [
            sum(map(mul, filter(None, dense), compress(x, dense))) - denominator * b
            for dense, b in rows
        ]

    def duals(self, costs: Mapping[int, int]) -> tuple[list[int], int]:
        """The y, by row, at which every basic variable has reduced cost zero."""
        side = [costs.get(j, 0) for j in self.basic]
        charged = {row: costs[~row] for row in self.loose if ~row in costs}
        for row, cost in charged.items():
            side = [c + cost * a for c, a in zip(side, self._dense[row])]
        (y,), denominator = self.solve_duals([side])
        for row, cost in charged.items():
            y[row] = -cost * denominator
        return y, denominator

    def solve_duals(self, sides: Sequence[Sequence[int]]) -> tuple[list[list[int]], int]:
        """For each list of costs on the basic columns, the y that is zero off the tight rows."""
        solutions, denominator = self._factor().solve(sides, self.budget, transposed=True)
        ys = [[0] * len(self._program.rhs) for _ in sides]
        for y, solution in zip(ys, solutions):
            for row, value in zip(self.tight, solution):
                y[row] = value
        return ys, denominator

    def pivot(self, entering: int, leaving: int) -> None:
        self._kernel = None
        if entering >= 0:
            self.basic.append(entering)
            column = self._program.entries[entering]
            for row, dense in self._dense.items():
                dense.append(column.get(row, 0))
        else:
            self.tight.remove(~entering)
            self.loose.append(~entering)
        if leaving >= 0:
            position = self.basic.index(leaving)
            del self.basic[position]
            for dense in self._dense.values():
                del dense[position]
        else:
            self.loose.remove(~leaving)
            self.tight.append(~leaving)

    def _factor(self) -> Kernel:
        if self._kernel is None:
            self._kernel = Kernel([self._dense[row] for row in self.tight])
        return self._kernel
