"""Doubly stochastic matrices as mixes of permutations, after Birkhoff and after Cruse."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import lcm

from ..budget import Budget
from ..errors import LimitReached
from ..exact.rational import scaled
from ..model.answers import Term
from .assignment import Graph, HallViolator, find_matching

MAX_BITS = 300_000
"""The entries' common denominator has at most this many bits, so every weight can be read back."""
MAX_TOTAL_BITS = 10**9
"""Over their common denominator, all entries together have at most this many bits."""

SparseMatrix = Sequence[Mapping[int, Fraction]]
"""A sparse matrix holds each row's positive entries, by column."""
Permutation = tuple[int, ...]
"""A permutation holds the column of each row."""


def birkhoff(matrix: SparseMatrix, budget: Budget) -> Iterator[Term]:
    """Yield weighted permutations that add up to a doubly stochastic matrix.

    A matrix of size N gives at most (N − 1)² + 1 terms.
    """
    return _peel(matrix, range(len(matrix)), budget)


def cruse(matrix: SparseMatrix, budget: Budget) -> Iterator[Term]:
    """Yield weighted centro-symmetric permutations that add up to the matrix.

    The matrix must be doubly stochastic and centro-symmetric, with 1 at its centre if its size is
    odd. A matrix of size 2h gives at most 2h² − 2h + 2 terms. The upper half settles the rest, and
    is doubly stochastic once each column is folded onto its mirror image.
    """
    last, half = len(matrix) - 1, len(matrix) // 2
    centre = (half,) if len(matrix) % 2 else ()
    folded = [min(column, last - column) for column in range(len(matrix))]
    for weight, upper, _ in _peel(matrix[:half], folded, budget):
        yield Term(weight, (*upper, *centre, *(last - column for column in reversed(upper))))


def _peel(matrix: SparseMatrix, fold: Sequence[int], budget: Budget) -> Iterator[Term]:
    """Yield terms that add up to the matrix, each with an entry from every row.

    Column v counts as column `fold[v]`, and no term uses a folded column twice. What is left after
    a term is a multiple of a doubly stochastic matrix, so it has a perfect matching (Hall). Each
    term empties an entry, which leads to a face of lower dimension: hence the bounds on terms.
    Large entries go first, which as a rule needs far fewer terms.
    """
    whole = left = floor = _common_denominator(matrix)
    rows = [{v: scaled(x, whole) for v, x in row.items()} for row in matrix]
    # In each row, `usable` maps a folded column to a column whose entry exceeds the floor.
    usable: list[dict[int, int]] = [{} for _ in rows]
    edges: list[list[int]] = [[] for _ in rows]
    held: dict[int, int] = {}
    while left:
        budget.check()
        matching = find_matching(Graph(edges, [1] * len(edges)), held)
        if isinstance(matching, HallViolator):
            if not floor:
                raise ValueError("the matrix is not doubly stochastic")
            floor = max((x for row in rows for x in row.values() if x <= floor), default=0) // 2
            usable = [{fold[v]: v for v, x in row.items() if x > floor} for row in rows]
            edges = [list(columns) for columns in usable]
            continue
        columns = tuple(usable[u][f] for u, f in enumerate(matching))
        weight = min((row[v] for row, v in zip(rows, columns)), default=left)
        left -= weight
        held = dict(enumerate(matching))
        for u, (row, v) in enumerate(zip(rows, columns)):
            row[v] -= weight
            if row[v] <= floor:
                mirror = len(fold) - 1 - v
                if fold[mirror] == fold[v] and row.get(mirror, 0) > floor:
                    usable[u][fold[v]] = mirror
                else:
                    edges[u].remove(held.pop(u))
        yield Term(Fraction(weight, whole), columns)


def _common_denominator(matrix: SparseMatrix) -> int:
    """Return the entries' least common denominator, or raise `LimitReached` if it is too long."""
    most = min(MAX_BITS, MAX_TOTAL_BITS // max(sum(map(len, matrix)), 1))
    common = 1
    for denominator in {x.denominator for row in matrix for x in row.values()}:
        common = lcm(common, denominator)
        if common.bit_length() > most:
            raise LimitReached(f"the entries' common denominator is longer than {most:,} bits")
    return common
