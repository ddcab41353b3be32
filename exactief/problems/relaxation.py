"""The paper's program (5) without integrality: an upper bound on 2EBM, and no more than that."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ..budget import Budget
from ..errors import InternalFault
from ..lp.program import Optimum, Program
from ..matching.birkhoff import Term, cruse
from ..matching.pair_matrix import PairIndex
from .certificate import Json, encode_numbers
from .guided import solve_bounded

Psi = Callable[[int, int, int, int], Fraction]
"""ψ(i,j,k,l), the weight of the edge (i,j) followed by the edge (k,l)."""


class Relaxation(NamedTuple):
    """The optimum, Cruse's decomposition of a solution, and the dual solution as a proof has it."""

    value: Fraction
    terms: list[Term]
    potentials: Json


def solve_relaxation(index: PairIndex, psi: Psi, guide: bool, budget: Budget) -> Relaxation:
    """The symmetry t(i,j,k,l) = t(k,l,i,j) leaves one variable for each entry of T's upper half.

    An entry and its mirror image in the same row lie in the same constraints, so only the heavier
    of the two is needed.
    """
    last, half = len(index.pairs) - 1, len(index.pairs) // 2
    program = Program()
    for side in ("agents", "items"):
        for u in range(half):
            program.add_row((side, u), "=", 1)
    for u, (i, k) in enumerate(index.pairs[:half]):
        budget.check()
        for v, (j, l) in enumerate(index.pairs[:half]):
            straight, crossed = psi(i, j, k, l) + psi(k, l, i, j), psi(i, l, k, j) + psi(k, j, i, l)
            key = (u, v if straight >= crossed else last - v)
            program.add_column(key, max(straight, crossed), {("agents", u): 1, ("items", v): 1})
    answer = solve_bounded(program, guide, budget)
    if not isinstance(answer, Optimum):
        raise InternalFault("program (5) has no solution")
    matrix: list[dict[int, Fraction]] = [{} for _ in index.pairs]
    for (u, v), t in answer.primal.items():
        matrix[u][v] = matrix[last - u][last - v] = t
    potentials = {
        side: encode_numbers(answer.dual.get((side, u), 0) for u in range(half))
        for side in ("agents", "items")
    }
    return Relaxation(answer.value, list(cruse(matrix, budget)), potentials)
