"""Stated rules that are proved not to hold together."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.proofs import RuleConflict
from ...question.question import Question
from ...text.view import Block, Suggestion


def conflict_sentence(question: Question, conflict: RuleConflict) -> str:
    """Return the clause that no lottery meets the rules of the conflict, fair or not."""
    assert question.stated is not None, "only stated rules can be in conflict"
    together = " together" if len(conflict.rules) > 1 else ""
    return (
        f"no lottery on these terms meets {question.stated.name(conflict.rules)}{together}, even "
        "if fairness and all other stated rules are dropped"
    )


def describe_conflict(question: Question, conflict: RuleConflict) -> Iterator[Block]:
    """Yield the paragraphs on a conflict, which the checker has verified."""
    yield f"Proved conflict: {conflict_sentence(question, conflict)}."
    yield Suggestion("Neither a larger ε nor money can resolve that conflict.")
