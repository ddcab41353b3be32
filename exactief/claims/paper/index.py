"""The index of a folder of certificates."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...api.result import answer_of
from ...errors import InternalFault
from ...exact.reals import Real
from ...model.answers import (
    Answer,
    Decomposed,
    Paid,
    Paired,
    PaperAlgorithm,
    Repair,
    Solved,
    Verified,
)
from .verdict import Verdict, certificates_of

# Not README.md or index.md, which a user's folder may well have.
INDEX = "paper-index.md"

_HEADING = """\
# Certificates for the paper

They concern the EC 2021 text of "On Interim Envy-Free Allocation Lotteries".
`exactief paper --write certificates` makes this folder, `exactief paper` explains each claim, and
`exactief check` verifies a file and says in full what it proves.

| File | Claims | What it proves |
|---|---|---|
"""


def index_of(verdicts: Sequence[Verdict]) -> str:
    return _HEADING + "".join(
        f"| `{name}` | {', '.join(v.claim for v in verdicts if name in v.certificates)} "
        f"| {_summary(answer_of(result))} |\n"
        for name, result in certificates_of(verdicts).items()
    )


def _summary(answer: Answer) -> str:
    match answer:
        case Verified():
            return _verified(answer)
        case Decomposed():
            return f"The centro-symmetric decomposition: {answer.status}."
        case Paired(relaxation=program):
            return f"The best matching: {answer.value}. Program (5): {program and program.value}."
        case PaperAlgorithm():
            return f"The algorithm of section 5: {_value(answer)}."
        case Solved():
            return _solved(answer)
        case Paid():
            return _paid(answer)
    raise InternalFault("no claim of the paper asks for the least ε")


def _solved(answer: Solved) -> str:
    fair = f"{answer.epsilon}-iEF" if answer.epsilon else "iEF"
    if answer.status == "infeasible":
        return f"No lottery over {answer.over} is {fair}."
    return (
        f"The best {answer.welfare} welfare over {answer.over}: {_value(answer)} with {fair}, "
        f"{_code(answer.unconstrained)} without."
    )


def _paid(answer: Paid) -> str:
    kind, epsilon, rent = answer.terms.kind, answer.terms.epsilon, answer.terms.rent
    goal = "least subsidy" if rent is None else f"maximin utility at rent {rent}"
    terms = f"{kind}-payments and ε = {epsilon}" if epsilon else f"{kind}-payments"
    also = {"Envy-free": answer.envy_free, "LP (14)": answer.relaxation} if kind == "C" else {}
    return f"The {goal}, with {terms}: {_value(answer)}." + "".join(
        f" {label}: {figure}." for label, figure in also.items() if figure is not None
    )


def _verified(answer: Verified) -> str:
    change, assessment = answer.change, answer.assessment
    if isinstance(change, Repair):
        cost = answer.status if change.cost is None else change.cost
        return f"The least {change.kind}-payments that make the lottery iEF: {cost}."
    if change is not None or assessment is None:
        return f"{'No' if assessment is None else 'Some'} lottery on the given outcomes is iEF."
    found = assessment.properties
    if found.ex_post_ef:
        fairness = "envy-free in every outcome"
    elif found.ief:
        fairness = "iEF"
    else:
        fairness = "proportional, but not iEF" if found.proportional else "not iEF"
    paid = " with payments" if assessment.payment_kinds else ""
    wasteful = ", and has a dominated outcome" if found.ex_post_pareto is False else ""
    return f"The lottery{paid} is {fairness}{wasteful}."


def _value(answer: Solved | Paid | PaperAlgorithm) -> str:
    if answer.status == "optimal":
        return _code(answer.value)
    if answer.status == "unattained":
        return f"{answer.value}, not attained"
    if answer.status == "bounded":
        return f"from {answer.lower} to {answer.upper}"
    return answer.status


def _code(number: Real | Fraction | None) -> str:
    """Markdown would take the stars of a root for emphasis."""
    text = number.expression() if isinstance(number, Real) else str(number)
    return f"`{text}`" if "*" in text else text
