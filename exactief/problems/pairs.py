"""`pairs` solves 2EBM exactly, and the paper's relaxation of 2EBM for comparison."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from ..budget import STOPS, Budget, cause, interruptible
from ..engine.run import Run
from ..errors import LimitReached
from ..exact.rational import Rational, plain
from ..matching.pair_matrix import PairIndex
from ..matching.search import Search
from ..matching.tabu import improving_matchings
from ..matching.weights import Weights
from ..model.answers import Paired, PairProblem, PairRelaxation
from ..model.limits import MAX_RELAXATION_AGENTS
from .relaxation import solve_relaxation

MAX_AGENTS = 30

_MAX_UNGUIDED_AGENTS = 7
"""With at most this many agents, the search ends before the guide has loaded numpy."""
_TABU_SWAPS_PER_EDGE = 10
_RELAXATION_SHARE = Fraction(1, 2)
"""The paper's relaxation gets this share of the time that is left."""


def solve_pairs(problem: PairProblem, run: Run) -> Paired:
    """Return the best matching under weights on pairs of edges, with the paper's relaxation.

    After a time limit or Ctrl-C, the status is `undecided`, with the best matching seen.
    """
    n = problem.n
    sign = -1 if problem.sense == "min" else 1
    interrupt = run.budget.check_overtime
    signed = {key: sign * plain(w) for key, w in interruptible(problem.weights.items(), interrupt)}
    weights = Weights.of(
        n,
        {(i, j): signed.get((i, j, i, j), 0) for i in range(n) for j in range(n)},
        {
            ((i, j), (k, l)): w
            for (i, j, k, l), w in interruptible(signed.items(), interrupt)
            if i != k
        },
        interrupt,
    )
    best = tuple(range(n))
    value = weights.total(best)
    relaxation, budget = None, run.budget
    try:
        for matching in improving_matchings(weights, _TABU_SWAPS_PER_EDGE * n * n, budget):
            total = weights.total(matching)
            if total > value:
                best, value = matching, total
        if found := _relax(n, signed, budget.share(_RELAXATION_SHARE)):
            relaxation = found._replace(value=sign * found.value)
        search = Search(weights, budget, run.hint if n > _MAX_UNGUIDED_AGENTS else None)
        for matching, total in search.above(value):
            best, value = matching, total
            search.raise_threshold(value)
    except STOPS as stop:
        return Paired(problem, "undecided", sign * value, best, relaxation, reason=cause(stop))
    return Paired(problem, "optimal", sign * value, best, relaxation, search.hint, search.nodes)


def _relax(
    n: int, weights: Mapping[tuple[int, int, int, int], Rational], budget: Budget
) -> PairRelaxation | None:
    """Return the optimum of the paper's relaxation, or None if size or time rules it out."""
    if not 2 <= n <= MAX_RELAXATION_AGENTS:
        return None
    # An edge of a matching comes first in n − 1 pairs, which share its own weight.
    shares = [[Fraction(weights.get((i, j, i, j), 0), n - 1) for j in range(n)] for i in range(n)]

    def psi(i: int, j: int, k: int, l: int) -> Fraction:
        return shares[i][j] + weights.get((i, j, k, l), 0)

    try:
        return solve_relaxation(PairIndex(n), psi, budget)
    except LimitReached:
        return None
