"""The normal equations of the interior point method, where most of its time goes."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from . import settings as s
from .smoothing import Array

Solver = Callable[[Array], Array]


class NormalEquations:
    """`system` is A by column. Its rows but the last are in `groups`, which share their columns."""

    def __init__(self, system: Array, groups: Array) -> None:
        self._system, self._short = system, system.astype(np.float32)
        ends = np.flatnonzero(np.diff([*groups, -1, -2])) + 1 if len(groups) >= s.SPARSE else ()
        self._groups = [
            (first, end, np.flatnonzero(self._short[:, first:end].any(axis=1)))
            for first, end in pairwise([0, *ends])
        ]

    def factor(self, ratios: Array, held: Array) -> Solver:
        """For A diag(ratios) Aᵀ + diag(held), of which only the lower triangle is needed."""
        # Single precision is twice as fast, and enough for what is small beside the diagonal.
        unit = held.min(initial=1)
        heavy = ratios > s.LIGHT * unit
        normal = self._product(self._system, ratios * heavy)
        light = self._product(self._short, np.where(heavy, 0, ratios / unit).astype(np.float32))
        normal += np.multiply(light, unit, dtype=float)
        diagonal = np.diag_indices(len(held))
        normal[diagonal] = normal[diagonal] * (1 + 1e-13) + held
        return _cholesky(normal)

    def _product(self, system: Array, ratios: Array) -> Array:
        used, ratios = ratios > 0, ratios[:, None]
        if not self._groups:
            part = system[used] * np.sqrt(ratios[used])
            return np.asarray(part.T @ part)
        product = np.zeros((system.shape[1],) * 2, system.dtype)
        for first, end, columns in self._groups:
            part = system[own := columns[used[columns]], :end]
            product[first:end, :end] = (part[:, first:] * ratios[own]).T @ part
        return product


def _cholesky(normal: Array) -> Solver:
    """A solver for it. numpy has none for triangles, so this substitutes by blocks."""
    lower = np.linalg.cholesky(normal)
    blocks = [slice(first, first + s.BLOCK) for first in range(0, len(lower), s.BLOCK)]
    inverses = [np.linalg.inv(lower[block, block]) for block in blocks]

    def solve(side: Array) -> Array:
        x = side.copy()
        for block, inverse in zip(blocks, inverses):
            x[block] = inverse @ (x[block] - lower[block, : block.start] @ x[: block.start])
        for block, inverse in zip(blocks[::-1], inverses[::-1]):
            x[block] = (x[block] - x[block.stop :] @ lower[block.stop :, block]) @ inverse
        return x

    return solve
