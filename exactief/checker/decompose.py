"""A `decompose` claim states Birkhoff's or Cruse's decomposition of a matrix."""

from fractions import Fraction

from .arithmetic import common
from .instance import Instance, matching_of
from .limits import Budget, length
from .permutations import Pairs, read_terms
from .question import FIRST_SIGNED_VERSION, AnyQuestion, over_matchings
from .reader import Field
from .source import check_source
from .text import show


def check(data: Field, claim: Field, proof: Field, budget: Budget) -> None:
    """Reject unless the terms add up to the matrix, or the claim rightly says that none can."""
    claim.claim_keys("centrosymmetric lottery terms", "source" if claim["lottery"].null else "")
    proof.proof_keys("")
    # A lottery's pair matrix does not depend on the values, so they may have any sign.
    any_sign = not claim["lottery"].null and claim.version() >= FIRST_SIGNED_VERSION
    question = over_matchings(data, budget, any_sign=any_sign)
    instance, symmetric = question.instance, claim["centrosymmetric"].boolean()
    if claim["lottery"].null:
        pairs, matrix, unit = None, instance.values, instance.unit
        _check_stochastic(data["values"], instance)
    else:
        pairs = Pairs(instance.n, claim["lottery"], budget)
        matrix, unit = _pair_matrix(claim["lottery"], question, pairs)
    size = len(matrix)
    if symmetric:
        _check_symmetric(data["values"], matrix, unit)
    if "source" in claim:
        check_source(claim["source"], f"{size} × {size} matrix", matrix, unit, budget)

    if claim["status"].choice("decomposed", "impossible") == "impossible":
        claim.nulls("terms")
        # Every centro-symmetric permutation of odd size fixes the centre.
        if not symmetric or size % 2 == 0 or matrix[size // 2][size // 2] == unit:
            claim["status"].reject("needs centro-symmetry, an odd size and a centre other than 1")
        return
    total, per = read_terms(claim["terms"], size, budget, centrosymmetric=symmetric, pairs=pairs)
    for u in range(size):
        budget.work(size * length(per) * length(unit))
        for v in range(size):
            if off := total[u][v] * unit - matrix[u][v] * per:
                amount = show(Fraction(off, unit * per))
                claim["terms"].reject(f"their sum is off by {amount} in row {u}, column {v}")


def _check_stochastic(field: Field, instance: Instance) -> None:
    """Reject unless every row and every column of the instance's values adds up to 1."""
    for kind, sums in (("row", map(sum, instance.values)), ("column", map(sum, instance.columns))):
        for u, total in enumerate(sums):
            if total != instance.unit:
                off = instance.words.value(total - instance.unit)
                field.reject(
                    f"{kind} {u} adds up to {instance.words.value(total)}, not 1 (off by {off})"
                )


def _check_symmetric(field: Field, matrix: list[list[int]], unit: int) -> None:
    """Reject unless the matrix, of numerators over `unit`, is centro-symmetric."""
    for u, row in enumerate(matrix):
        for v, entry in enumerate(row):
            if off := entry - matrix[-1 - u][-1 - v]:
                amount = show(Fraction(off, unit))
                field.reject(f"row {u}, column {v} differs from its mirror image by {amount}")


def _pair_matrix(field: Field, question: AnyQuestion, pairs: Pairs) -> tuple[list[list[int]], int]:
    """Return the pair matrix of the lottery in `field` as numerators, and their denominator."""
    instance = question.instance
    outcomes, size = question.read_lottery(field).outcomes, len(pairs.listed)
    chances, unit = common(instance.budget, (each.probability for each in outcomes), field)
    instance.budget.table(size * size * length(unit), "the pair matrix")
    matrix = [[0] * size for _ in range(size)]
    for chance, outcome in zip(chances, outcomes, strict=True):
        instance.budget.work(size * length(unit))
        for row, v in zip(matrix, pairs.permutation(matching_of(outcome.allocation)), strict=True):
            row[v] += chance
    return matrix, unit
