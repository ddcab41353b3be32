"""Which of the stated rules are the reason that there is no fair lottery."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ...budget import STOPS
from ...engine.run import Run
from ...errors import LimitReached
from ...model.names import quote
from ...model.proofs import RuleConflict
from ...question.question import Question
from ...question.stated import StatedRules
from .unfair import meet_rules

Decider = Callable[[Question, Run], bool]
"""A decider returns whether a question has a fair lottery, or raises `LimitReached`."""

_LEAST_SECONDS = Fraction(10)
"""Finding the obstacle may take these seconds, or twice what the run has taken if that is more."""
_TRIAL_SHARE = Fraction(1, 3)
"""One trial, with some of the rules, gets this share of the time that is left."""
_MOST_NAMED = 12


class Obstacle(NamedTuple):
    """A sentence on the part that the rules play, and any proof that some cannot hold together.

    If the rules are `blameless`, there is no fair lottery without them either.
    """

    sentence: str
    conflict: RuleConflict | None = None
    blameless: bool = False


def find_obstacle(question: Question, has_lottery: Decider, run: Run) -> Obstacle | None:
    """Return why a question with stated rules has no fair lottery, or None if that stays open.

    The obstacle is a few rules that no lottery meets, or a few without which some lottery is fair.
    """
    stated, budget = question.stated, run.budget.silent()
    if stated is None:
        return None
    seconds = max(2 * budget.spent(), _LEAST_SECONDS)
    run = run._replace(budget=budget.share(Fraction(1, 2)).until(seconds))
    conflict = None

    def cannot_hold(rules: Sequence[int]) -> bool:
        """Return whether no lottery meets the rules at these positions, and keep the proof."""
        nonlocal conflict
        solution = meet_rules(question.with_stated(stated.only(rules)), run.share(_TRIAL_SHARE))
        if not solution.point:
            conflict = RuleConflict(tuple(rules), solution.dual)
        return not solution.point

    def fair_without(rules: Sequence[int]) -> bool:
        """Return whether some lottery is fair once the rules at these positions are dropped."""
        others = set(stated.in_force).difference(rules)
        fewer = question.with_stated(stated.only(others) if others else None)
        return has_lottery(fewer, run.share(_TRIAL_SHARE))

    with suppress(*STOPS):
        with suppress(LimitReached):
            if cannot_hold(stated.in_force) and conflict:
                if len(question.rules) > 1 and cannot_hold(()):
                    return Obstacle(_BLAMELESS, blameless=True)
                _shrink(stated.in_force, cannot_hold, run)
                return Obstacle(_conflict_sentence(question, stated, conflict.rules), conflict)
        if not fair_without(stated.in_force):
            return Obstacle(_BLAMELESS, blameless=True)
        names = _name_rules(stated, _shrink(stated.in_force, fair_without, run))
        return Obstacle(f"The rules are the obstacle: without {names}, there is a fair lottery.")
    return None


_BLAMELESS = "The rules are not the obstacle: without them there is no fair lottery either."


def _shrink(rules: Sequence[int], holds: Callable[[Sequence[int]], bool], run: Run) -> list[int]:
    """Return a non-empty part of the `rules` of which `holds` is still true, as it is of them all.

    Halves are dropped first, then quarters, and so on. Given the time, no single rule of the result
    can be dropped. A trial that reaches a limit drops nothing.
    """
    kept, size = list(rules), len(rules)
    with suppress(*STOPS):
        while size > 1:
            size = (size + 1) // 2
            for part in [set(kept[k : k + size]) for k in range(0, len(kept), size)][::-1]:
                run.budget.check()
                rest = [rule for rule in kept if rule not in part]
                with suppress(LimitReached):
                    if rest and holds(rest):
                        kept = rest
    return kept


def _conflict_sentence(question: Question, stated: StatedRules, rules: Sequence[int]) -> str:
    """Return the sentence that nothing meets the rules at these positions, even unfairly."""
    averaged = question.with_stated(stated.only(rules)).row_words()
    together = " together" if len(rules) > 1 else ""
    return (
        f"The rules are the obstacle: fair or not, no {'lottery' if averaged else 'allocation'} "
        f"{question.with_stated(None).scope()} meets {_name_rules(stated, rules)}{together}."
    )


def _name_rules(stated: StatedRules, rules: Sequence[int]) -> str:
    """Return a phrase that names the rules at these positions, such as "the rules 'a' and 'b'"."""
    *first, last = (quote(stated.rules[position].name) for position in rules)
    if len(first) > _MOST_NAMED:
        first, last = first[:_MOST_NAMED], f"{len(rules) - _MOST_NAMED:,} more"
    return f"the rules {', '.join(first)} and {last}" if first else f"the rule {last}"
