"""2EBM, and the paper's algorithm that rests on it, in words."""

from __future__ import annotations

from ...model.answers import Paired, PaperAlgorithm
from ...model.limits import MAX_RELAXATION_AGENTS
from ...text.view import Block, Suggestion, Table, show_number
from .decompose import describe_pair_terms


def describe_paired(answer: Paired | PaperAlgorithm) -> list[Block]:
    """Return the verdict and the details of a 2EBM answer, or of the paper's algorithm."""
    if isinstance(answer, PaperAlgorithm):
        return _paper_algorithm(answer)
    extreme = "least" if answer.problem.sense == "min" else "greatest"
    value = show_number(answer.value)
    verdict = f"the {extreme} total of a matching is {value}."
    if answer.status != "optimal":
        verdict = f"this matching has total {value}, and is not claimed to be the {extreme}."
    header = ["agent", *map(str, range(answer.problem.n))]
    blocks: list[Block] = [verdict]
    if answer.reason:
        blocks.append(f"Stopped early: {answer.reason}.")
    blocks.append(Table("Matching", header, [["item", *map(str, answer.matching)]]))
    return blocks + _relaxation(answer)


def _relaxation(answer: Paired) -> list[Block]:
    """Return paragraphs that compare the paper's relaxation (5) with the matching found."""
    relaxation = answer.relaxation
    if relaxation is None:
        return [
            "This result has no value for the paper's relaxation (5).",
            Suggestion(
                f"`exactief pairs` solves it for 2 to {MAX_RELAXATION_AGENTS} agents, within half "
                "of a time limit."
            ),
        ]
    side = "below" if answer.problem.sense == "min" else "above"
    gap = abs(relaxation.value - answer.value)
    distance = "the same value" if not gap else f"which is {show_number(gap)} {side} this matching"
    return [
        f"The paper's relaxation (5) reaches {show_number(relaxation.value)}, {distance}.",
        "It reaches that value with matchings only."
        if all(term.matching for term in relaxation.terms)
        else "It reaches that value with a point that is not a matching.",
    ]


def _paper_algorithm(answer: PaperAlgorithm) -> list[Block]:
    """Return the verdict on what the paper's algorithm found, and a table of its terms."""
    if answer.terms is None or answer.value is None:
        return ["the paper's algorithm finds LP (1) infeasible."]
    return [
        f"the paper's algorithm returns the utilitarian welfare {show_number(answer.value)}.",
        "Its columns are permutations of pairs, so its answer need not be a lottery.",
        *describe_pair_terms(answer.terms, answer.instance.items),
    ]
