"""Square systems over the integers. The simplex uses python-flint only here."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, partial
from math import gcd, isqrt
from typing import Any

from ..budget import Budget
from .stoppable import within_limit

Rows = Sequence[Sequence[int]]

# Up to these sizes, elimination in Python costs less than calling flint, and than loading it.
_TINY, _SMALL = 2, 6
_PRIME = 2**61 - 1


class Kernel:
    """A non-singular matrix. Solutions come as whole numerators over one positive denominator."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._matrix: Any = None

    def __reduce__(self) -> tuple[type[Kernel], tuple[Rows]]:
        return Kernel, (self._rows,)

    def solve(
        self, sides: Rows, budget: Budget, *, transposed: bool = False
    ) -> tuple[list[list[int]], int]:
        """One solution for each right-hand side."""
        if len(self._rows) <= (_TINY if "flint" in sys.modules else _SMALL):
            return _eliminate(list(zip(*self._rows)) if transposed else self._rows, sides)
        lift = partial(self._lift, sides, transposed)
        return within_limit(lift, partial(self._seconds, sides), budget)

    def _lift(self, sides: Rows, transposed: bool) -> tuple[list[list[int]], int]:
        from flint import fmpz_mat

        if self._matrix is None:
            self._matrix = fmpz_mat(self._rows)
        matrix = self._matrix.transpose() if transposed else self._matrix
        numerators, denominator = matrix.solve(fmpz_mat(sides).transpose()).numer_denom()
        flat = list(map(int, numerators.entries()))
        return [flat[side :: len(sides)] for side in range(len(sides))], int(denominator)

    def _seconds(self, sides: Rows) -> Fraction:
        """Lifting took about n L^1.5 ns for a solution of L bits. This allows for twice that."""
        bits = self._bits + max(map(_longest, sides))
        lifting = Fraction(2 * len(sides) * len(self._rows) * bits * isqrt(bits), 10**9)
        return _seconds_to_reduce(self._rows) + lifting

    @cached_property
    def _bits(self) -> int:
        """About Hadamard's bound on the determinant."""
        return min(sum(map(_longest, lines)) for lines in (self._rows, zip(*self._rows)))


def _longest(line: Sequence[int]) -> int:
    return max(max(line), -min(line)).bit_length()


def _seconds_to_reduce(rows: Rows) -> Fraction:
    """For handing them to flint, and for elimination modulo a prime."""
    height, width = len(rows), len(rows[0])
    return Fraction(height * width * (500 + min(height, width)), 10**9)


def _eliminate(rows: Rows, sides: Rows) -> tuple[list[list[int]], int]:
    """Fraction-free Gauss-Jordan elimination; each division is exact (Bareiss)."""
    size = len(rows)
    table = [[*row, *(side[r] for side in sides)] for r, row in enumerate(rows)]
    last = 1
    for step in range(size):
        swap = next(r for r in range(step, size) if table[r][step])
        table[step], table[swap] = table[swap], table[step]
        lead, pivot = table[step], table[step][step]
        for r, row in enumerate(table):
            if r != step:
                factor = row[step]
                table[r] = [(a * pivot - factor * b) // last for a, b in zip(row, lead)]
        last = pivot
    common = gcd(last, *(entry for row in table for entry in row[size:]))
    common = -common if last < 0 else common
    return [[row[size + s] // common for row in table] for s in range(len(sides))], last // common


def independent_part(rows: Rows, budget: Budget) -> tuple[list[int], list[int]]:
    """Row and column positions of a large non-singular submatrix, earlier ones first.

    It is found modulo a prime: a determinant that is not zero there is not zero.
    """
    if not rows or not rows[0]:
        return [], []
    return within_limit(partial(_independent_part, rows), partial(_seconds_to_reduce, rows), budget)


def _independent_part(rows: Rows) -> tuple[list[int], list[int]]:
    columns = _pivot_columns(rows)
    if len(columns) == len(rows):
        return list(range(len(rows))), columns
    return _pivot_columns([[row[c] for row in rows] for c in columns]) if columns else [], columns


def _pivot_columns(rows: Rows) -> list[int]:
    from flint import fmpz_mat, nmod_mat

    echelon, rank = nmod_mat(fmpz_mat(rows), _PRIME).rref()
    if rank == len(rows[0]):
        return list(range(rank))
    pivots: list[int] = []
    for column in range(len(rows[0])):
        if len(pivots) < rank and int(echelon[len(pivots), column]):
            pivots.append(column)
    return pivots
