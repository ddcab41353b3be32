"""A checked answer in words and tables: one module per command."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...model.answers import Decomposed, Paired, PaperAlgorithm
from ...model.envy import worst_envy
from ...model.instance import Instance
from ...model.lottery import Lottery
from ...question.answers import Answer, AnyAnswer, question_of
from ...question.question import Question
from ...text.view import Block, Caption, Folded, Suggestion, Table, is_crowd, show_number
from ..reading.places import Ranking
from .choices import describe_choices, describe_crowd
from .terms import has_terms, list_terms

_LEFT_OUT = Suggestion(
    "The outcomes are not listed for so many agents. The option --outcomes lists them, and so does "
    "a report."
)


class Headline(str):
    """The first paragraph of a result: a `label` for the status, a colon, and one `sentence`."""

    label: str
    sentence: str

    def __new__(cls, label: str, sentence: str) -> Headline:
        verdict = super().__new__(cls, f"{label}: {sentence}")
        verdict.label, verdict.sentence = label, sentence
        return verdict


def describe(
    answer: AnyAnswer,
    *,
    ours: bool = False,
    ranking: Ranking | None = None,
    cents: bool = True,
    outcomes: bool = True,
) -> tuple[Headline, list[Block]]:
    """Return the answer in words: its verdict, and the paragraphs and tables that follow that.

    Each block is true of every certificate that the checker accepts. The checker does not read
    `reason` and `warnings`, so they appear only if the answer is `ours`, that is, just found.
    Nor is a `ranking` in the certificate: it is what the values were read from. Without
    `cents`, shares of a rent are not rounded. The `Folded` tables of many agents' outcomes come
    last, and are left out without `outcomes`.
    """
    shown = answer if ours else answer._replace(reason=None, warnings=())
    if isinstance(shown, Answer) and shown.conflict:
        shown = shown._replace(reason=None)  # The reason is the conflict, which is shown as proved.
    sentence, *blocks = _blocks(shown, cents)
    if isinstance(answer, Answer):
        question, conflict = answer.question, answer.conflict
        if conflict and question.stated:
            from .conflict import describe_conflict

            blocks = [*describe_conflict(question, conflict), *blocks]
            blocks += question.stated.details_beyond(conflict.rules, "Rules in conflict")
        if has_terms(question):
            has_aim = bool(answer.lottery and question.objective.aim)
            blocks.insert(_after_paragraphs(blocks), list_terms(question, has_aim))
        if answer.lottery and is_crowd(answer.instance):
            # The first folded table is the answer's lottery, and its summary takes its place.
            first = [isinstance(block, Folded) for block in blocks].index(True)
            blocks[first:first] = describe_crowd(answer.instance, answer.lottery, ranking)
        else:
            blocks += describe_choices(answer.instance, answer.lottery, ranking)
        blocks += _scope_details(question)
    blocks, folded = _set_apart(blocks)
    blocks += [_LEFT_OUT] if folded and not outcomes else folded
    blocks += [f"Warning: {warning}" for warning in shown.warnings]
    return Headline(_label(answer), str(sentence)), blocks


def _after_paragraphs(blocks: Sequence[Block]) -> int:
    """Return the position of the first table or its caption, or the end if there is no table."""
    tables = (k for k, block in enumerate(blocks) if isinstance(block, Table | Caption))
    return next(tables, len(blocks))


def _set_apart(blocks: Sequence[Block]) -> tuple[list[Block], list[Block]]:
    """Return the blocks that are always shown, and the folded tables with their captions."""
    shown: list[Block] = []
    folded: list[Block] = []
    for block in blocks:
        if not isinstance(block, Folded):
            shown.append(block)
        elif shown and isinstance(shown[-1], Caption):
            folded += [shown.pop(), block]
        else:
            folded.append(block)
    return shown, folded


def _label(answer: AnyAnswer) -> str:
    """Return the answer's status as a verdict opens with it, such as "Optimal" or "Not iEF"."""
    question = question_of(answer)
    if question and answer.status == "ief":
        return question.fairness.name
    if question and answer.status == "not-ief":
        return f"Not {question.fairness.name}"
    return answer.status.replace("-", " ").capitalize()


def _scope_details(question: Question) -> Iterator[Block]:
    """Yield the definitions and tables that the question's terms point to."""
    yield from question.fairness.details(question.instance)
    yield from question.space.details()
    for rule in question.rules:
        yield from rule.details()
    yield from question.objective.details(question.instance)


def free_text(answer: AnyAnswer) -> list[str]:
    """Return the answer's reason and warnings, which are the texts that no checker has read."""
    return [text for text in [answer.reason, *answer.warnings] if text]


def tolerated_envy(answer: AnyAnswer) -> Fraction:
    """Return the ε of iEF that the answer's lottery is held to, or 0 if it is held to none."""
    question = question_of(answer)
    return question.epsilon if question and "ief" in question.fairness.notions else Fraction(0)


def payment_caveat(instance: Instance, lottery: Lottery, envy: Fraction) -> str | None:
    """Return a phrase on how much an agent can envy who also sees their own payment.

    Return None if the lottery has no payments, or if that amount is no more than `envy`.
    """
    if lottery[0].payments is None:
        return None
    worst = worst_envy(instance, lottery, seeing_payment=True)
    if worst <= envy:
        return None
    return f"some agent who also sees their own payment may envy another by {show_number(worst)}"


def _blocks(answer: AnyAnswer, cents: bool) -> list[Block]:
    """Return the verdict's sentence, and then the paragraphs and tables for this kind of answer."""
    match answer:
        case Answer():
            return _question_blocks(answer, cents)
        case Decomposed():
            from .decompose import describe_decomposed

            return describe_decomposed(answer)
        case Paired() | PaperAlgorithm():
            from .pairs import describe_paired

            return describe_paired(answer)


def _question_blocks(answer: Answer, cents: bool) -> list[Block]:
    """Return the verdict's sentence and the further blocks for the answer to a `Question`.

    Only the module for the question's command is loaded, which keeps a small run short.
    """
    match answer.question.command:
        case "solve":
            from .solve import describe_solved

            return describe_solved(answer)
        case "verify":
            from .verify import describe_verified

            return describe_verified(answer)
        case _:
            from .payments import describe_paid

            return describe_paid(answer, cents)
