"""The paper's program (5) without integrality: an upper bound on 2EBM, and no more than that."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from ..budget import Budget
from ..errors import InternalFault
from ..exact.rational import common_denominator, scaled
from ..lp.program import Basis, Optimum, Program
from ..lp.simplex import Simplex
from ..matching.assignment import solve_assignment
from ..matching.birkhoff import cruse
from ..matching.pair_matrix import PairIndex
from ..matching.paths import longest_paths
from ..model.answers import PairRelaxation
from ..model.proofs import Potentials
from .decompose import ranked

Psi = Callable[[int, int, int, int], Fraction]
"""ψ(i,j,k,l) is the weight of the edge (i,j) followed by the edge (k,l)."""


def solve_relaxation(index: PairIndex, psi: Psi, budget: Budget) -> PairRelaxation:
    """Return the optimum of program (5) without integrality, with its permutations and duals.

    The symmetry t(i,j,k,l) = t(k,l,i,j) leaves one variable for each entry of T's upper half. An
    entry and its mirror image in their row lie in identical constraints, so only the heavier entry
    is needed.
    """
    last, half = len(index.pairs) - 1, len(index.pairs) // 2
    program = Program()
    for side in Potentials._fields:
        for u in range(half):
            program.add_row((side, u), "=", 1)
    for u, (i, k) in enumerate(index.pairs[:half]):
        budget.check()
        for v, (j, l) in enumerate(index.pairs[:half]):
            straight = psi(i, j, k, l) + psi(k, l, i, j)
            crossed = psi(i, l, k, j) + psi(k, j, i, l)
            key = (u, v if straight >= crossed else last - v)
            program.add_column(key, max(straight, crossed), {("agents", u): 1, ("items", v): 1})
    simplex = Simplex(program)
    simplex.start_from(_assignment_basis(program, half, budget), budget)
    answer = simplex.solve(budget)
    if not isinstance(answer, Optimum):
        raise InternalFault("program (5) has no solution")
    matrix: list[dict[int, Fraction]] = [{} for _ in index.pairs]
    for (u, v), t in answer.primal.items():
        matrix[u][v] = matrix[last - u][last - v] = t
    sides = (
        [answer.dual.get((side, u), Fraction(0)) for u in range(half)]
        for side in Potentials._fields
    )
    terms = ranked(cruse(matrix, budget), index)
    return PairRelaxation(answer.value, terms, Potentials(*map(tuple, sides)))


def _assignment_basis(program: Program, half: int, budget: Budget) -> Basis:
    """Return an optimal basis of the program, which assigns `half` rows to `half` columns.

    The program is so degenerate that a cold start takes minutes. A best assignment and the longest
    paths of envy between its rows make the basis.
    """
    scale = common_denominator(program.costs)
    rows = range(half)
    costs = [{v: scaled(program.costs[u * half + v], scale) for v in rows} for u in rows]
    best, _ = solve_assignment(costs, [1] * len(costs), 0)
    envy = {(u, w): costs[u][best[w]] - costs[w][best[w]] for u in rows for w in rows}
    successor = longest_paths(half, envy, budget).successor
    edges = [*enumerate(best), *((u, best[w]) for u, w in successor.items())]
    return Basis(
        tuple(program.column_keys[u * half + v] for u, v in edges),
        (*(("items", v) for v in rows), *(("agents", u) for u in successor)),
    )
