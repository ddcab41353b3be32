"""The paper's matrix T, whose entries are the chances of the pairs of edges.

T has a row for each two agents in order, and a column for each two items in order.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations

from ..model.instance import Matching
from .birkhoff import Permutation, SparseMatrix


class PairIndex:
    """The bijection π of Lemma 5.4, which numbers the rows and the columns of T from 0.

    `number[i, k]` is π(i,k), and `pairs` is its inverse. `number[i, k] + number[k, i]` is N − 1.
    """

    def __init__(self, n: int) -> None:
        increasing = list(combinations(range(n), 2))
        self.n = n
        self.pairs = increasing + [(k, i) for i, k in reversed(increasing)]
        self.number = {(i, k): u for u, (i, k) in enumerate(self.pairs)}

    def permutation(self, matching: Matching) -> Permutation:
        """Return the permutation that sends each row π(i,k) to π(matching[i], matching[k])."""
        return tuple(self.number[matching[i], matching[k]] for i, k in self.pairs)

    def matching(self, permutation: Permutation) -> Matching | None:
        """Return the matching that induces this permutation of T's rows, or None if none does."""
        items: dict[int, int] = {}
        for (i, k), v in zip(self.pairs, permutation):
            j, l = self.pairs[v]
            if items.setdefault(i, j) != j or items.setdefault(k, l) != l:
                return None
        return tuple(items[i] for i in range(self.n))

    def matrix(self, lottery: Iterable[tuple[Fraction, Matching]]) -> SparseMatrix:
        """Return the lottery's matrix T.

        Row π(i,k) and column π(j,l) hold the probability that agent i gets j and agent k gets l.
        """
        rows: list[dict[int, Fraction]] = [{} for _ in self.pairs]
        for probability, matching in lottery:
            for row, v in zip(rows, self.permutation(matching)):
                row[v] = row.get(v, 0) + probability
        return rows
