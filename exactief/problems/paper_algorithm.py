"""The algorithm of the paper's section 5 as written, kept to show that it goes wrong.

It solves utilitarian LP (1) with program (5) as the oracle. That oracle ranges over all
centro-symmetric permutations of pairs, so these become the columns. Most are not matchings.
Column generation stands in for the ellipsoid method: both end at the optimum over those columns.
"""

from __future__ import annotations

from fractions import Fraction
from functools import partial

from ..budget import Budget
from ..errors import BadInput
from ..exact.rational import add_up
from ..lp.program import Optimum, Program
from ..lp.simplex import Simplex
from ..matching.pair_matrix import PairIndex
from ..model.answers import PaperAlgorithm, Term
from ..model.envy import EnvyRows
from ..model.instance import Instance
from ..model.rows import EnvyRow, TotalRow
from .decompose import ranked
from .relaxation import solve_relaxation


def paper_algorithm(instance: Instance, budget: Budget | None = None) -> PaperAlgorithm:
    """Return what the algorithm of the paper's section 5 finds, which need not be a lottery."""
    n, values, envy = len(instance.agents), instance.values, EnvyRows(instance.values)
    if not instance.square or n < 2:
        raise BadInput("the paper's algorithm needs as many items as agents, and at least two")
    budget, index, program = budget or Budget(), PairIndex(n), Program()
    program.add_row(TotalRow(), "=", 1)
    simplex = Simplex(program)

    def psi(y: dict[EnvyRow, Fraction], feasible: bool, i: int, j: int, k: int, l: int) -> Fraction:
        margin = envy.margins(i, (j,), [(l,)])[0]
        # While the program is infeasible, y is a Farkas vector and the welfare plays no part.
        welfare = values[i][j] / (n - 1) if feasible else Fraction(0)
        return y.get(EnvyRow(i, (j,), k), 0) * margin + welfare

    while True:
        answer = simplex.solve(budget)
        dual = answer.dual if isinstance(answer, Optimum) else answer[0]
        y = {row: -multiplier for row, multiplier in dual.items() if isinstance(row, EnvyRow)}
        oracle = solve_relaxation(index, partial(psi, y, isinstance(answer, Optimum)), budget)
        if oracle.value <= dual.get(TotalRow(), 0):
            break
        permutation = oracle.terms[0].permutation
        moves = [(*agents, *index.pairs[v]) for agents, v in zip(index.pairs, permutation)]
        welfare = add_up(values[i][j] for i, _, j, _ in moves) / (n - 1)
        margins = {EnvyRow(i, (j,), k): envy.margins(i, (j,), [(l,)])[0] for i, k, j, l in moves}
        program.add_column(permutation, welfare, {TotalRow(): 1, **margins})
    if not isinstance(answer, Optimum):
        return PaperAlgorithm(instance, None, None, y, oracle.potentials)
    terms = ranked((Term(x, key) for key, x in answer.primal.items()), index)
    return PaperAlgorithm(instance, answer.value, terms, y, oracle.potentials)
