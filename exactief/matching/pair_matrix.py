"""The paper's matrix T: a row for each ordered pair of agents, a column for each of items."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations

from ..model.instance import Matching
from .birkhoff import Permutation, SparseMatrix


class PairIndex:
    """The bijection π of Lemma 5.4, counted from 0: `number[i, k] + number[k, i]` is N − 1."""

    def __init__(self, n: int) -> None:
        increasing = list(combinations(range(n), 2))
        self.n = n
        self.pairs = increasing + [(k, i) for i, k in reversed(increasing)]
        self.number = {pair: u for u, pair in enumerate(self.pairs)}

    def permutation(self, matching: Matching) -> Permutation:
        return tuple(self.number[matching[i], matching[k]] for i, k in self.pairs)

    def matching(self, permutation: Permutation) -> Matching | None:
        """The matching that permutes the pairs in this way. Most permutations have none."""
        items: dict[int, int] = {}
        for (i, k), v in zip(self.pairs, permutation):
            j, l = self.pairs[v]
            if items.setdefault(i, j) != j or items.setdefault(k, l) != l:
                return None
        return tuple(items[i] for i in range(self.n))

    def matrix(self, lottery: Iterable[tuple[Fraction, Matching]]) -> SparseMatrix:
        """Row π(i,k) and column π(j,l) hold the probability that i gets j and k gets l."""
        rows: list[dict[int, Fraction]] = [{} for _ in self.pairs]
        for probability, matching in lottery:
            for row, v in zip(rows, self.permutation(matching)):
                row[v] = row.get(v, 0) + probability
        return rows
