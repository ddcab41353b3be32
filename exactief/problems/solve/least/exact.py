"""From close bounds to the least ε itself, where that is a simple fraction."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ....engine.run import Run
from ....exact.rounding import simplest_between
from ....model.instance import Allocation
from ....model.proofs import BelowStep
from ....question.question import Question
from ....spaces.partitions import Partitions
from ....spaces.presolve import acceptable
from ....spaces.searched import TRIES_PER_LISTED, list_assignments
from ....spaces.thresholds import Level
from .enclosure import EnvyBounds
from .margin import settle_below
from .trials import Trials

_REFINEMENTS = {Fraction(1): 3_000, Fraction(1, 1_000): 150}
"""The simplest fraction is tried once the bounds are within each of these shares of the gap, if
there are no more candidates than the number beside the share."""
_PARTITIONS_PER_CANDIDATE = 30
"""Partitions are searched only if they are at most this many times the limit on candidates."""


def pin_down(bounds: EnvyBounds, trials: Trials, gap: Fraction, run: Run) -> None:
    """Try to make the bounds equal, at a level or else at the simplest fraction between them."""

    def try_lower_bound() -> None:
        """Try the lower bound itself, if only what is less has been refuted."""
        if bounds.lower < bounds.upper and not bounds.lower_is_refuted:
            trials.attempt(bounds.lower, run)

    try_lower_bound()
    trials.find_levels(run, leap=False)
    for level in sorted(trials.levels):
        if bounds.lower < level.epsilon <= bounds.upper:
            trials.attempt(level.epsilon, run, level)
            try_lower_bound()
    for share, most in _REFINEMENTS.items():
        loosest = bounds.question.tolerating(bounds.upper)
        if bounds.lower == bounds.upper or _candidates(loosest, trials.levels, most, run) is None:
            return
        trials.narrow(gap * share, run)
        # The lower bound has been refuted by now, so it is left out.
        above = bounds.lower + (bounds.upper - bounds.lower) / 1_000
        question = bounds.question.tolerating(simplest_between(above, bounds.upper))
        if question.epsilon < bounds.upper:
            trials.attempt(question.epsilon, run)
        is_reached = bounds.lower < question.epsilon == bounds.upper
        if is_reached and (listed := _candidates(question, trials.levels, most, run)):
            settle_below(bounds, question, *listed, run)


def _candidates(
    question: Question, levels: Sequence[Level], most: int, run: Run
) -> tuple[Sequence[Allocation], Sequence[BelowStep], int] | None:
    """Return what a lottery with less envy than ε may draw, or None if that is over `most`.

    The further results are the steps that leave those allocations, and the nodes of their search.
    """
    instance, space, epsilon = question.instance, question.space, question.epsilon
    if isinstance(space, Partitions):
        if space.count() > _PARTITIONS_PER_CANDIDATE * most:
            return None
        demands = question.demands()
        listed = space.listed(question.restriction(), demands, (), most + 1)
        if len(listed) > most:
            return None
        above = [a for a in listed if all(map(Fraction.__gt__, instance.utilities(a), demands))]
        return above, (), space.count() * len(instance.items)
    level = min((level for level in levels if level.epsilon >= epsilon), default=None)
    graph = level.graph if level and level.graph else question.graph()
    graph = acceptable(instance, graph, epsilon, positive=False, strictly=True)
    found = list_assignments(graph, most, run.budget, question.packing(graph))
    if found is None:
        return None
    tried = TRIES_PER_LISTED * most if question.stated else len(found)
    return found, level.steps if level else (), tried * question.n
