"""`pairs`: 2EBM exactly, and beside it the paper's relaxation."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ..budget import Budget
from ..errors import LimitReached
from ..exact.rational import format_rational
from ..guide.advice import suggest_hint
from ..matching.pair_matrix import PairIndex
from ..matching.search import Search
from ..matching.tabu import improving_matchings
from ..matching.weights import Weights
from .certificate import Json, allowance, certificate
from .decompose import encode_terms
from .relaxation import Relaxation, solve_relaxation

MAX_AGENTS = 30
MAX_RELAXATION_AGENTS = 20

_SMALL = 7  # agents; the search ends before numpy has loaded


class PairProblem(NamedTuple):
    """`weights[i, j, k, l]` counts when i gets j and k gets l. `sense` is "max" or "min"."""

    n: int
    weights: Mapping[tuple[int, int, int, int], Fraction]
    sense: str = "max"


def solve_pairs(problem: PairProblem, guide: bool, budget: Budget) -> Json:
    """After a time limit or Ctrl-C, the status is `undecided`, with the best matching seen."""
    n, sign = problem.n, -1 if problem.sense == "min" else 1
    signed = {key: sign * w for key, w in problem.weights.items()}
    weights = Weights.of(
        n,
        {(i, j): signed.get((i, j, i, j), 0) for i in range(n) for j in range(n)},
        {((i, j), (k, l)): w for (i, j, k, l), w in signed.items() if i != k},
    )
    best = tuple(range(n))
    value = weights.total(best)
    claim: Json = {"problem": "pairs", "sense": problem.sense, "status": "optimal"}
    proof: Json = {}
    relaxation = None
    try:
        for matching in improving_matchings(weights, 10 * n * n, budget):
            if (total := weights.total(matching)) > value:
                best, value = matching, total
        relaxation = _relax(n, signed, budget.share(Fraction(1, 2)))
        search = Search(weights, budget, suggest_hint if guide and n > _SMALL else None)
        for matching, total in search.above(value):
            best, value = matching, total
            search.raise_threshold(value)
        proof = {"hints": [search.hint.encode()], "steps": allowance(search.nodes)}
    except LimitReached as limit:
        claim |= {"status": "undecided", "reason": str(limit)}
    except KeyboardInterrupt:
        claim |= {"status": "undecided", "reason": "the run was interrupted"}
    claim |= {"value": format_rational(sign * value), "matching": list(best)}
    if relaxation is None:
        claim |= dict.fromkeys(
            ("relaxation", "relaxation_terms", "relaxation_is_matching", "relaxation_gap")
        )
    else:
        terms = encode_terms(relaxation.terms, PairIndex(n))
        claim |= {
            "relaxation": format_rational(sign * relaxation.value),
            "relaxation_terms": terms,
            "relaxation_is_matching": all(term["matching"] is not None for term in terms),
            "relaxation_gap": format_rational(relaxation.value - value),
        }
        proof["potentials"] = relaxation.potentials
    listed = [[*key, format_rational(w)] for key, w in sorted(problem.weights.items())]
    return certificate({"n": n, "weights": listed}, claim, proof)


def _relax(
    n: int, weights: Mapping[tuple[int, int, int, int], Fraction], budget: Budget
) -> Relaxation | None:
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
