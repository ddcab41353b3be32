"""The normal equations of the interior point method, where most of its time goes."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from . import settings as s
from .smoothing import Array

LinearSolve = Callable[[Array], Array]


_REGULARISATION = 1e-13
"""The diagonal grows by this share, so that rounding leaves the matrix positive definite."""


class NormalEquations:
    """The normal equations of a matrix A, which `system` holds by column.

    `groups` labels each row of A but the last. Adjacent rows with equal labels have their entries
    in the same columns.
    """

    def __init__(self, system: Array, groups: Array) -> None:
        self._system, self._system32 = system, system.astype(np.float32)
        self._groups: list[tuple[int, int, Array]] = []
        """Each group has a first row, a row after its last, and the columns with its entries."""
        if len(groups) >= s.SPARSE_FROM_ROWS:
            # The label -1 gives the last row a group of its own, and the label -2 ends that group.
            ends = np.flatnonzero(np.diff([*groups, -1, -2])) + 1
            for first, end in pairwise([0, *ends]):
                columns = np.flatnonzero(self._system32[:, first:end].any(axis=1))
                self._groups.append((first, end, columns))

    def factor(self, ratios: Array, diagonal: Array) -> LinearSolve:
        """Return a function that solves systems in the matrix A diag(ratios) Aᵀ + diag(diagonal).

        `diagonal` has no entry for the last row.
        """
        # Single precision is twice as fast, and enough for what is small beside the diagonal.
        unit = diagonal.min(initial=1)
        is_heavy = ratios > s.LIGHT_COLUMN_RATIO * unit
        normal = self._product(self._system, ratios * is_heavy)
        light_ratios = np.where(is_heavy, 0, ratios / unit).astype(np.float32)
        normal += np.multiply(self._product(self._system32, light_ratios), unit, dtype=float)
        places = np.diag_indices(len(diagonal))
        normal[places] = normal[places] * (1 + _REGULARISATION) + diagonal
        return _cholesky(normal)

    def _product(self, system: Array, ratios: Array) -> Array:
        """Return A diag(ratios) Aᵀ, of which only the lower triangle is sure to be filled in."""
        is_used, ratios = ratios > 0, ratios[:, None]
        if not self._groups:
            part = system[is_used] * np.sqrt(ratios[is_used])
            return np.asarray(part.T @ part)
        row_count = system.shape[1]
        product = np.zeros((row_count, row_count), system.dtype)
        for first, end, columns in self._groups:
            used = columns[is_used[columns]]
            part = system[used, :end]
            product[first:end, :end] = (part[:, first:] * ratios[used]).T @ part
        return product


def _cholesky(normal: Array) -> LinearSolve:
    """Return a function that solves systems in the positive definite matrix `normal`.

    numpy has no solver for triangular matrices, so the function substitutes block by block.
    """
    lower = np.linalg.cholesky(normal)
    blocks = [slice(first, first + s.BLOCK_ROWS) for first in range(0, len(lower), s.BLOCK_ROWS)]
    inverses = [np.linalg.inv(lower[block, block]) for block in blocks]

    def solve(side: Array) -> Array:
        """Return the solution of the factored system for the right-hand side `side`."""
        x = side.copy()
        for block, inverse in zip(blocks, inverses):
            x[block] = inverse @ (x[block] - lower[block, : block.start] @ x[: block.start])
        for block, inverse in zip(blocks[::-1], inverses[::-1]):
            x[block] = (x[block] - x[block.stop :] @ lower[block.stop :, block]) @ inverse
        return x

    return solve
