"""Decompositions in words."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...exact.rational import add_up
from ...model.answers import Decomposed, Term
from ...question.marginals import describe_source
from ...text.view import Block, Suggestion, Table, show_alone, show_matching, show_number
from ...text.wording import counted


def describe_decomposed(answer: Decomposed) -> list[Block]:
    """Return the verdict on a decomposition into permutations, and a table of its terms."""
    instance, terms = answer.instance, answer.terms
    source = [describe_source(answer.source, "It")] if answer.source else []
    if terms is None:
        middle = len(instance.values) // 2
        return [
            "the matrix is no mix of centro-symmetric permutations.",
            *source,
            "Its size is odd, so each of them has 1 at the centre, where the matrix has "
            f"{show_number(instance.values[middle][middle])}.",
            Suggestion("Without --centrosymmetric it can be decomposed."),
        ]
    size = len(terms[0].permutation)
    noun = "centro-symmetric permutation" if answer.centrosymmetric else "permutation"
    mix = f"is a mix of {counted(len({term.permutation for term in terms}), noun)}."
    if answer.lottery is not None:
        return [
            f"the lottery's {size} × {size} pair matrix {mix}",
            *describe_pair_terms(terms, instance.items),
        ]
    header = ["weight", *map(show_alone, instance.agents)]
    rows: list[list[str | Fraction]] = [
        [term.weight, *(show_alone(instance.items[v]) for v in term.permutation)] for term in terms
    ]
    return [f"the {size} × {size} matrix {mix}", *source, Table("Terms", header, rows)]


def describe_pair_terms(terms: Sequence[Term], items: Sequence[str]) -> list[Block]:
    """Return a table of weighted permutations of pairs, and a sentence on the table.

    Each row names the matching that the permutation comes from. The sentence counts the
    permutations that come from no matching.
    """
    rows: list[list[str | Fraction]] = []
    for weight, permutation, matching in terms:
        shown = "none" if matching is None else show_matching(items[j] for j in matching)
        rows.append([weight, shown, " ".join(map(str, permutation))])
    verdict = "Every term is a true matching."
    if stray := [term.weight for term in terms if term.matching is None]:
        verdict = (
            f"Terms that come from no matching: {len(stray):,} of {len(terms):,}, "
            f"with weight {show_number(add_up(stray))} in all."
        )
    return [Table("Terms", ["weight", "matching", "permutation of pairs"], rows), verdict]
