"""The Markdown index that says what each certificate in the paper's folder proves."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...api.result import answer_of
from ...errors import InternalFault
from ...exact.reals import Real
from ...model.answers import Decomposed, Paired, PaperAlgorithm
from ...question.answers import Answer, AnyAnswer
from .verdict import Verdict, certificates_of

# The name avoids README.md and index.md, which a user's folder may well have.
INDEX = "paper-index.md"

_HEADING = """\
# Certificates for the paper

They concern the EC 2021 text of "On Interim Envy-Free Allocation Lotteries".
`exactief paper --write certificates` makes this folder, `exactief paper` explains each claim, and
`exactief check` verifies a file and says in full what it proves. The repository also has
the folder `coq`, which that command neither makes nor touches.

| File | Claims | What it proves |
|---|---|---|
"""


def index_of(verdicts: Sequence[Verdict]) -> str:
    """Return the Markdown index, with a table row for each certificate of these verdicts."""
    rows = []
    for name, result in certificates_of(verdicts).items():
        claims = ", ".join(verdict.claim for verdict in verdicts if name in verdict.certificates)
        rows.append(f"| `{name}` | {claims} | {_summary(answer_of(result))} |\n")
    return _HEADING + "".join(rows)


def _summary(answer: AnyAnswer) -> str:
    """Return a sentence or two on what the answer's certificate proves."""
    match answer:
        case Decomposed():
            return f"The centro-symmetric decomposition: {answer.status}."
        case Paired(relaxation=program):
            return f"The best matching: {answer.value}. Program (5): {program and program.value}."
        case PaperAlgorithm():
            return f"The algorithm of section 5: {_optimum_text(answer)}."
    if answer.assessment or answer.snap:
        return _summarise_verified(answer)
    if answer.question.payments.kind:
        return _summarise_paid(answer)
    if answer.question.objective.seeks_epsilon:
        raise InternalFault("no claim of the paper asks for the least ε")
    return _summarise_solved(answer)


def _summarise_solved(answer: Answer) -> str:
    """Return a sentence that gives the best welfare with and without iEF, or says no lottery is
    fair.
    """
    question = answer.question
    fair = f"{question.epsilon}-iEF" if question.epsilon else "iEF"
    if not question.fairness.is_plain:
        fair = " and ".join(notion.name for notion in question.fairness.asked.values())
    if answer.status == "infeasible":
        return f"No lottery over {question.over} is {fair}."
    return (
        f"The best {question.objective.name} over {question.over}: "
        f"{_optimum_text(answer)} with {fair}, {_markdown_number(answer.unconstrained)} without."
    )


def _summarise_paid(answer: Answer) -> str:
    """Return sentences that give the least subsidy or the best rent division,
    and related figures.
    """
    kind, epsilon, rent = (
        answer.question.payments.kind,
        answer.question.epsilon,
        answer.question.payments.rent,
    )
    goal = "least subsidy" if rent is None else f"maximin utility at rent {rent}"
    terms = f"{kind}-payments and ε = {epsilon}" if epsilon else f"{kind}-payments"
    related = {"Envy-free": answer.envy_free, "LP (14)": answer.relaxation} if kind == "C" else {}
    return f"The {goal}, with {terms}: {_optimum_text(answer)}." + "".join(
        f" {label}: {figure}." for label, figure in related.items() if figure is not None
    )


def _summarise_verified(answer: Answer) -> str:
    """Return a sentence on how fair a verified lottery is, or on what repairing
    the lottery takes.
    """
    repair, assessment = answer.repair, answer.assessment
    if repair is not None:
        cost = answer.status if repair.cost is None else repair.cost
        return (
            f"The least {answer.question.payments.kind}-payments that make the lottery iEF: {cost}."
        )
    if answer.snap or assessment is None:
        return f"{'No' if assessment is None else 'Some'} lottery on the given outcomes is iEF."
    if (judgement := assessment.judgement) is not None:
        met = [
            each.name for key, each in answer.question.fairness.asked.items() if not judgement[key]
        ]
        return f"Of the {len(judgement)} notions, the lottery meets just these: {', '.join(met)}."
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


def _optimum_text(answer: Answer | PaperAlgorithm) -> str:
    """Return the answer's optimum as text, or else the answer's bounds or its status."""
    if answer.status == "optimal":
        return _markdown_number(answer.value)
    if answer.status == "unattained":
        return f"{_markdown_number(answer.value)}, not attained"
    if answer.status == "bounded":
        return f"from {answer.lower} to {answer.upper}"
    return answer.status


def _markdown_number(number: Real | Fraction | None) -> str:
    """Return the number as Markdown, in backticks if its stars would be taken for emphasis."""
    text = number.expression() if isinstance(number, Real) else str(number)
    return f"`{text}`" if "*" in text else text
