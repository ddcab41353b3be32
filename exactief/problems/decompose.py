"""`decompose`: a doubly stochastic matrix, or a lottery's pair matrix, as a mix of permutations."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ..budget import Budget
from ..errors import BadInput, LimitReached
from ..matching.birkhoff import SparseMatrix, birkhoff, cruse
from ..matching.pair_matrix import PairIndex
from ..model.answers import Decomposed, Term
from ..model.instance import Instance
from ..model.lottery import Lottery, Outcome
from .snapping import doubly_stochastic, shown

MAX_PAIR_AGENTS = 50
MAX_INDICES = 5_000_000
"""The permutations of a decomposition hold at most this many indices together."""


def decompose_matrix(
    given: Instance, centrosymmetric: bool, snap: bool, budget: Budget
) -> Decomposed:
    """Return the matrix of the square instance's values as a mix of permutation matrices.

    With `centrosymmetric`, the permutations are centro-symmetric, or the answer says why they
    cannot be. With `snap`, rounded entries are first moved to exact entries.
    """
    values, source = doubly_stochastic(given.values, snap, centrosymmetric, budget)
    instance = Instance(given.agents, given.items, values)
    if centrosymmetric:
        _require_centrosymmetric(values)
    middle = len(values) // 2
    if centrosymmetric and len(values) % 2 == 1 and values[middle][middle] != 1:
        reason = (
            "every centro-symmetric permutation of odd size has 1 at its centre, "
            f"but this matrix has {shown(values[middle][middle])} there"
        )
        return Decomposed(instance, centrosymmetric, None, None, reason, source=source)
    matrix = [{v: x for v, x in enumerate(row) if x} for row in values]
    terms = ranked(_terms(matrix, centrosymmetric, budget), None)
    return Decomposed(instance, centrosymmetric, None, terms, source=source)


def decompose_lottery(
    instance: Instance, lottery: Lottery, centrosymmetric: bool, budget: Budget
) -> Decomposed:
    """Return the pair matrix of a lottery over matchings as a mix of permutations of pairs.

    The lottery's payments are ignored.
    """
    n = len(instance.agents)
    singles = {(item,) for item in range(n)}
    if not instance.square or any(set(outcome.allocation) != singles for outcome in lottery):
        raise BadInput("the lottery is not over matchings, so it has no pair matrix")
    if n < 2:
        raise BadInput("a pair matrix needs at least two agents")
    if n > MAX_PAIR_AGENTS:
        raise LimitReached(f"{n} agents are more than a pair matrix's limit of {MAX_PAIR_AGENTS}")
    index = PairIndex(n)
    matrix = index.matrix((o.probability, tuple(j for (j,) in o.allocation)) for o in lottery)
    terms = ranked(_terms(matrix, centrosymmetric, budget), index)
    unpaid = tuple(Outcome(outcome.probability, outcome.allocation) for outcome in lottery)
    return Decomposed(instance, centrosymmetric, unpaid, terms)


def ranked(terms: Iterable[Term], index: PairIndex | None) -> tuple[Term, ...]:
    """Return the terms with the heaviest first.

    Given an `index` of pairs, each term is labelled with the matching that induces its permutation,
    if a matching does.
    """
    ordered = sorted(terms, key=lambda term: (-term.weight, term.permutation))
    return tuple(Term(w, p, index.matching(p) if index else None) for w, p, _ in ordered)


def _terms(matrix: SparseMatrix, centrosymmetric: bool, budget: Budget) -> list[Term]:
    """Return the terms of Birkhoff's decomposition, or with `centrosymmetric` of Cruse's."""
    decompose = cruse if centrosymmetric else birkhoff
    terms = []
    for term in decompose(matrix, budget):
        terms.append(term)
        if len(terms) * len(matrix) > MAX_INDICES:
            raise LimitReached(f"the permutations would hold more than {MAX_INDICES:,} indices")
    return terms


def _require_centrosymmetric(values: tuple[tuple[Fraction, ...], ...]) -> None:
    """Raise `BadInput` unless a half turn leaves the matrix unchanged."""
    size = len(values)
    for u, (row, mirror) in enumerate(zip(values, reversed(values))):
        for v, (entry, image) in enumerate(zip(row, reversed(mirror))):
            if entry != image:
                raise BadInput(
                    f"the matrix is not centro-symmetric: row {u + 1}, column {v + 1} is "
                    f"{shown(entry)} but row {size - u}, column {size - v} is {shown(image)}, "
                    f"a difference of {shown(abs(entry - image))}"
                )
