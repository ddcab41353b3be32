"""A checked answer in words and tables: one module per kind of answer."""

from __future__ import annotations

from fractions import Fraction

from ...model.answers import (
    Answer,
    Decomposed,
    LeastEpsilon,
    Paid,
    Paired,
    PaperAlgorithm,
    Solved,
    Verified,
)
from ...model.envy import worst_envy
from ...model.instance import Instance
from ...model.lottery import Lottery
from ...text.view import Block, show_number
from ..reading.places import Ranking
from .choices import describe_choices
from .seats import describe_scope

_LABELS = {"ief": "iEF", "not-ief": "Not iEF"}


def describe(
    answer: Answer, *, ours: bool = False, ranking: Ranking | None = None, cents: bool = True
) -> list[Block]:
    """The first block is the verdict: the status, a colon, and one sentence.

    Each block is true of every certificate that the checker accepts. The checker does not read
    `reason` and `warnings`, so they appear only in an answer that is `ours`, just found.
    Nor is a `ranking` in the certificate: it is what the values were read from. Without
    `cents`, shares of a rent are not rounded.
    """
    shown = answer if ours else answer._replace(reason=None, warnings=())
    sentence, *blocks = _blocks(shown, cents)
    if isinstance(answer, Solved | LeastEpsilon | Paid | Verified):
        blocks += describe_choices(answer.instance, answer.lottery, ranking)
        blocks += describe_scope(answer)
    blocks += [f"Warning: {warning}" for warning in shown.warnings]
    label = _LABELS.get(answer.status, answer.status.capitalize())
    if isinstance(answer, Verified) and answer.epsilon:
        label = label.replace("iEF", "ε-iEF")
    return [f"{label}: {sentence}", *blocks]


def free_text(answer: Answer) -> list[str]:
    return [text for text in [answer.reason, *answer.warnings] if text]


def tolerated_envy(answer: Answer) -> Fraction:
    """The ε that the answer's lottery is held to."""
    match answer:
        case Solved() | Verified():
            return answer.epsilon
        case Paid():
            return answer.terms.epsilon
        case LeastEpsilon():
            return answer.upper
    return Fraction(0)


def payment_caveat(instance: Instance, lottery: Lottery, envy: Fraction) -> str | None:
    """Interim envy is on seeing one's items alone. Words for more than `envy`, on seeing more."""
    if lottery[0].payments is None:
        return None
    worst = worst_envy(instance, lottery, seeing_payment=True)
    if worst <= envy:
        return None
    return f"for an agent who sees their own payment too, envy can reach {show_number(worst)}"


def _blocks(answer: Answer, cents: bool) -> list[Block]:
    match answer:
        case Solved() | LeastEpsilon():
            from .solve import describe_solved

            return describe_solved(answer)
        case Paid():
            from .payments import describe_paid

            return describe_paid(answer, cents)
        case Verified():
            from .verify import describe_verified

            return describe_verified(answer)
        case Decomposed():
            from .decompose import describe_decomposed

            return describe_decomposed(answer)
        case Paired() | PaperAlgorithm():
            from .pairs import describe_paired

            return describe_paired(answer)
