"""The theorem for `decompose`."""

from __future__ import annotations

from ...model.answers import Decomposed
from .effort import decomposition_microseconds
from .terms import listed, table_term, weighted_list
from .theorem import MATRICES, Conjunct, Theorem


def decomposition_theorem(answer: Decomposed) -> Theorem:
    """Return the theorem that the terms add up to the matrix, or that Cruse's form has none."""
    n, conjuncts = len(answer.instance.agents), []
    if answer.lottery is None:
        size, matrix, noun = n, "(cell matrix)", "The matrix below"
        data = [f"Definition matrix : list (list Q) := {table_term(answer.instance.values)}."]
    else:
        size, matrix, noun = n * (n - 1), f"(pair_matrix {n} L)", "Its pair matrix"
        outcomes = ((p, listed(j for (j,) in allocation)) for p, allocation, _ in answer.lottery)
        data = [weighted_list("L : mix", "tickets", outcomes)]
        conjuncts.append(
            Conjunct(
                "L below is a lottery over matchings.", f"convex {n} L", "Checker.convex_mix _ L _"
            )
        )
    if answer.terms is None:
        conjuncts.append(
            Conjunct(
                f"{noun} is no mix of centro-symmetric permutations.",
                f"~ exists terms, decomposes {size} {matrix} terms /\\ cruse {size} terms",
                f"Checker.odd_centre {size} {matrix} _",
            )
        )
    else:
        terms = ((term.weight, listed(term.permutation)) for term in answer.terms)
        data.append(weighted_list("terms : mix", "parts", terms))
        conjuncts.append(
            Conjunct(
                f"{noun} is the mix of the permutations in terms.",
                f"decomposes {size} {matrix} terms",
                f"Checker.decomposed {size} {matrix} terms _",
            )
        )
    if answer.terms is not None and answer.centrosymmetric:
        conjuncts.append(
            Conjunct(
                "Each permutation is centro-symmetric.",
                f"cruse {size} terms",
                f"Checker.symmetric {size} terms _",
            )
        )
    return Theorem(
        theory=MATRICES,
        data=data,
        conjuncts=conjuncts,
        scope="The matrix is not the one that was read, but its exact form."
        if answer.source
        else "",
        microseconds=decomposition_microseconds(size, len(answer.terms or ())),
    )
