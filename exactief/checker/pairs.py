"""A `pairs` claim states the best matching under weights on pairs of edges (2EBM).

It may also state the value of program (5) without integrality.
"""

from collections.abc import Sequence
from fractions import Fraction

from .arithmetic import common
from .errors import Undecided
from .limits import MAX_AGENTS, Budget, length
from .permutations import Pairs, check_potentials, read_mixture, total_of
from .reader import Field
from .search import read_hints, search
from .seats import Seats
from .text import show

RELAXATION = "relaxation relaxation_terms relaxation_is_matching relaxation_gap"


class Weights:
    """This class holds the weights of the maximising problem, as numerators over `unit`."""

    def __init__(self, data: Field, sign: int, budget: Budget) -> None:
        """Read the weights, each times `sign`, which is −1 for a minimising problem."""
        data.keys("n weights")
        self.n = n = data["n"].integer()
        if n < 1:
            data["n"].reject(f"must be positive, but is {show(n)}")
        if n > MAX_AGENTS:
            raise Undecided(f"instance.n is {show(n)}; the limit is {MAX_AGENTS:,}")
        budget.table(n * n, "the edge weights")
        weights: dict[tuple[int, ...], Fraction] = {}
        for entry in data["weights"].entries():
            budget.work(20)
            *indices, weight = entry.entries(5)
            i, j, k, l = (index.index(n) for index in indices)
            if (i == k) != (j == l):
                entry.reject("has two edges that share an agent or an item")
            if (i, j, k, l) in weights:
                entry.reject("repeats an earlier entry")
            weights[i, j, k, l] = sign * weight.rational()
        flat, self.unit = common(budget, weights.values(), "the weights")
        self.weights = dict(zip(weights, flat, strict=True))
        self.size = length(max(map(abs, flat), default=0))

    def at(self, *indices: int) -> int:
        """Return the weight of the entry (i, j, k, l), which is 0 if it is not listed."""
        return self.weights.get(indices, 0)

    def pair(self, i: int, j: int, k: int, l: int) -> int:
        """Return the weight of the edges (i,j) and (k,l) together, in both orders."""
        return self.at(i, j, k, l) + self.at(k, l, i, j)

    def psi(self, i: int, j: int, k: int, l: int) -> int:
        """Return ψ(i,j,k,l) of program (5), times n − 1."""
        return (self.n - 1) * self.at(i, j, k, l) + self.at(i, j, i, j)

    def total(self, b: Sequence[int]) -> int:
        """Return the total weight of the matching b."""
        return sum(self.at(*e, *f) for e in enumerate(b) for f in enumerate(b))


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> None:
    """Reject unless the matching, and any relaxation, have the values and optimality claimed."""
    claim.claim_keys(f"sense value matching {RELAXATION}")
    proof.proof_keys("", "hints potentials")
    sign = 1 if claim["sense"].choice("max", "min") == "max" else -1
    weights = Weights(data, sign, budget)
    n, unit = weights.n, weights.unit
    total = weights.total(claim["matching"].permutation(n))
    value = Fraction(sign * total, unit)
    claim["value"].equals(value, "the matching's total")
    if claim["status"].choice("optimal", "undecided") == "optimal":
        linear = {(i, j): weights.at(i, j, i, j) for i in range(n) for j in range(n)}
        pair = weights.pair if any(key[0] != key[2] for key in weights.weights) else None
        seats = Seats(n, [1] * n)
        for b in search(seats, linear, pair, total, unit, next(read_hints(proof, seats)), budget):
            budget.work(n * n * weights.size)
            if (gain := weights.total(b) - total) > 0:
                claim["matching"].reject(f"{b[:30]} is better, by {show(Fraction(gain, unit))}")

    if claim["relaxation"].null:
        claim.nulls(RELAXATION)
        return
    pairs, unit = Pairs(n, claim["relaxation"], budget), unit * (n - 1)
    matrix, per = read_mixture(claim["relaxation_terms"], pairs, budget)
    budget.work(len(matrix) ** 2 * length(per) * weights.size)
    relaxation = Fraction(sign * total_of(matrix, pairs, weights.psi), per * unit)
    claim["relaxation"].equals(relaxation, "the total of its terms")
    bound = check_potentials(proof["potentials"], pairs, weights.psi, unit, budget)
    claim["relaxation"].equals(sign * bound, "the bound from the potentials")
    matchings = not any(term["matching"].null for term in claim["relaxation_terms"].entries())
    claim["relaxation_is_matching"].states(matchings)
    claim["relaxation_gap"].equals(abs(relaxation - value), "the gap")
