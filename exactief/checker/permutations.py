"""This module reads weighted permutations, and checks bounds on the permutations of pairs."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations

from .arithmetic import common
from .instance import check_total
from .limits import Budget, length
from .reader import Field
from .text import show

Psi = Callable[[int, int, int, int], int]


class Pairs:
    """This class is the paper's bijection π, less one: `listed[π(i,k)]` is (i,k)."""

    def __init__(self, n: int, field: Field, budget: Budget) -> None:
        """Number the ordered pairs of n agents, or reject the field if there are none."""
        if n < 2:
            field.reject("needs at least two agents")
        budget.table((n * (n - 1)) ** 2, "the pair matrix")
        increasing = list(combinations(range(n), 2))
        self.n, self.listed = n, increasing + [(k, i) for i, k in reversed(increasing)]
        self.number = {pair: u for u, pair in enumerate(self.listed)}

    def permutation(self, matching: Sequence[int]) -> list[int]:
        """Return the permutation of ordered pairs that the matching gives."""
        return [self.number[matching[i], matching[k]] for i, k in self.listed]

    def matching(self, permutation: list[int]) -> list[int] | None:
        """Return the matching that gives this permutation of pairs, or None if there is none.

        Any one pair of each agent settles their item.
        """
        n = self.n
        matching = [self.listed[permutation[self.number[i, (i + 1) % n]]][0] for i in range(n)]
        if len(set(matching)) == n and self.permutation(matching) == permutation:
            return matching
        return None


def read_terms(
    field: Field, size: int, budget: Budget, *, centrosymmetric: bool, pairs: Pairs | None
) -> tuple[list[list[int]], int]:
    """Return the weighted sum of the terms' permutations as numerators, and their denominator."""
    entries = field.entries()
    weights, per = common(budget, (entry["weight"].positive() for entry in entries), field)
    budget.table(size * size * length(sum(weights)), "the sum of the terms")
    matrix = [[0] * size for _ in range(size)]
    for entry, weight in zip(entries, weights, strict=True):
        budget.work(size * (4 + length(weight)))
        entry.keys("weight permutation" if pairs is None else "weight permutation matching")
        permutation = entry["permutation"].permutation(size)
        if centrosymmetric and permutation[::-1] != [size - 1 - v for v in permutation]:
            entry["permutation"].reject("is not centro-symmetric")
        if pairs is not None:
            stated = None if entry["matching"].null else entry["matching"].permutation(pairs.n)
            if stated != (matching := pairs.matching(permutation)):
                entry["matching"].reject(f"must be {matching or 'null'}")
        for row, v in zip(matrix, permutation, strict=True):
            row[v] += weight
    return matrix, per


def read_mixture(field: Field, pairs: Pairs, budget: Budget) -> tuple[list[list[int]], int]:
    """Return the matrix of a convex combination of centro-symmetric permutations of pairs.

    It is returned as numerators, and their denominator.
    """
    matrix, per = read_terms(field, len(pairs.listed), budget, centrosymmetric=True, pairs=pairs)
    check_total(field, [Fraction(sum(matrix[0]), per)], budget)
    return matrix, per


def total_of(matrix: list[list[int]], pairs: Pairs, psi: Psi) -> int:
    """Return the sum of the pair matrix's entries, each times its ψ."""
    return sum(
        entry * psi(i, j, k, l)
        for (i, k), row in zip(pairs.listed, matrix, strict=True)
        for (j, l), entry in zip(pairs.listed, row, strict=True)
        if entry
    )


def check_potentials(field: Field, pairs: Pairs, psi: Psi, unit: int, budget: Budget) -> Fraction:
    """Return a bound on Σ ψ / unit for every centro-symmetric permutation of pairs.

    Such a permutation matches the unordered pairs of agents with those of items.
    """
    field.keys("agents items")
    half = len(pairs.listed) // 2
    entries = field["agents"].entries(half) + field["items"].entries(half)
    flat, per = common(budget, map(Field.rational, entries), field)
    # The second half of the pairs mirrors the first, and shares its potentials.
    by_item = [*flat[half:], *reversed(flat[half:])]
    for (i, k), r in zip(pairs.listed[:half], flat[:half], strict=True):
        budget.work(4 * half * length(per) * length(unit))
        for (j, l), c in zip(pairs.listed, by_item, strict=True):
            if (lack := (psi(i, j, k, l) + psi(k, l, i, j)) * per - (r + c) * unit) > 0:
                amount = show(Fraction(lack, per * unit))
                field.reject(f"fall short at the edges ({i},{j}) and ({k},{l}), by {amount}")
    return Fraction(sum(flat), per)
