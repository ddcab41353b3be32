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
"""In all the permutations together."""


def decompose_matrix(
    given: Instance, centrosymmetric: bool, snap: bool, budget: Budget
) -> Decomposed:
    """The matrix is the square instance's values."""
    values, source = doubly_stochastic(given.values, snap, centrosymmetric, budget)
    instance = Instance(given.agents, given.items, values)
    if centrosymmetric:
        _require_centrosymmetric(values)
    middle = len(values) // 2
    if centrosymmetric and len(values) % 2 and values[middle][middle] != 1:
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
    """The pair matrix takes no account of payments."""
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
    return Decomposed(instance, centrosymmetric, tuple(Outcome(x, a) for x, a, _ in lottery), terms)


def ranked(terms: Iterable[Term], index: PairIndex | None) -> tuple[Term, ...]:
    """Heaviest first. Permutations of pairs say which matching they come from, if any."""
    ordered = sorted(terms, key=lambda term: (-term.weight, term.permutation))
    return tuple(Term(w, p, index.matching(p) if index else None) for w, p, _ in ordered)


def _terms(matrix: SparseMatrix, centrosymmetric: bool, budget: Budget) -> list[Term]:
    terms = []
    for term in (cruse if centrosymmetric else birkhoff)(matrix, budget):
        terms.append(term)
        if len(terms) * len(matrix) > MAX_INDICES:
            raise LimitReached(f"the permutations would hold more than {MAX_INDICES:,} indices")
    return terms


def _require_centrosymmetric(values: tuple[tuple[Fraction, ...], ...]) -> None:
    size = len(values)
    for u, (row, mirror) in enumerate(zip(values, reversed(values))):
        for v, (entry, image) in enumerate(zip(row, reversed(mirror))):
            if entry != image:
                raise BadInput(
                    f"the matrix is not centro-symmetric: row {u + 1}, column {v + 1} is "
                    f"{shown(entry)} but row {size - u}, column {size - v} is {shown(image)}, "
                    f"a difference of {shown(abs(entry - image))}"
                )
