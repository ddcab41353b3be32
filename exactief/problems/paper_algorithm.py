"""The algorithm of the paper's section 5 as written, kept to show that it goes wrong.

It solves utilitarian LP (1) with program (5) as the oracle. That oracle ranges over all
centro-symmetric permutations of pairs, so these become the columns, and most are no matchings.
Column generation stands in for the ellipsoid method: both end at the optimum over those columns.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ..budget import Budget
from ..errors import BadInput
from ..lp.generation import solve_generating
from ..lp.program import Column, Infeasible, Optimum, Program
from ..lp.simplex import Simplex
from ..matching.birkhoff import Permutation, Term
from ..matching.pair_matrix import PairIndex
from ..model.instance import Instance
from .certificate import Json, certificate, encode_multipliers, encode_number
from .decompose import encode_terms
from .guided import TOTAL, envy_multipliers
from .relaxation import solve_relaxation


def paper_algorithm(instance: Instance, budget: Budget | None = None) -> Json:
    """A certificate of what the algorithm returns. It says nothing of lotteries."""
    n, values = len(instance.agents), instance.values
    if not instance.square or n < 2:
        raise BadInput("the paper's algorithm needs as many items as agents, and at least two")
    clock = budget or Budget()
    index = PairIndex(n)
    proof: Json = {}

    def column(permutation: Permutation) -> Column:
        moves = [(*agents, *index.pairs[v]) for agents, v in zip(index.pairs, permutation)]
        welfare = sum((values[i][j] for i, _, j, _ in moves), Fraction(0)) / (n - 1)
        margins = {(i, (j,), k): values[i][j] - values[i][l] for i, k, j, l in moves}
        return Column(permutation, welfare, {TOTAL: 1, **margins})

    def price(answer: Optimum | Infeasible) -> Iterator[Column]:
        feasible = isinstance(answer, Optimum)
        dual = answer.dual if isinstance(answer, Optimum) else answer.farkas
        y = envy_multipliers(dual)

        def psi(i: int, j: int, k: int, l: int) -> Fraction:
            envy = y.get((i, (j,), k), 0) * (values[i][j] - values[i][l])
            return envy + values[i][j] / (n - 1) if feasible else envy

        oracle = solve_relaxation(index, psi, clock)
        proof.update(envy=encode_multipliers(y), potentials=oracle.potentials)
        if oracle.value > dual.get(TOTAL, 0):
            yield column(oracle.terms[0].permutation)

    program = Program()
    program.add_row(TOTAL, "=", 1)
    answer = solve_generating(Simplex(program), price, clock)
    claim: Json = {"problem": "paper-algorithm", "status": "infeasible"}
    claim |= {"value": None, "terms": None}
    if isinstance(answer, Optimum):
        terms = encode_terms((Term(x, key) for key, x in answer.primal.items()), index)
        claim |= {"status": "optimal", "value": encode_number(answer.value), "terms": terms}
    return certificate(instance, claim, proof)
