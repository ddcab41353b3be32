"""The order of the steps towards the least ε, and the time that each gets."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from ....budget import STOPS, cause
from ....engine.run import Run
from ....errors import LimitReached
from ....model.limits import default_gap
from ....model.sizes import MANY_AGENTS, QUICK_AGENTS
from ....question.answers import Answer
from ....question.question import Question
from ....spaces.assignments import Method, search_limit
from ..optimum import refuse_undefined
from .enclosure import EnvyBounds
from .exact import pin_down
from .finish import finish
from .first import lower_by_tickets, start_anyhow, start_over_assignments
from .trials import Trials

_TICKETS_SHARE = Fraction(5, 6)
"""Where trials may follow, the search for tickets gets this share of the time left."""
_LEVELS_SHARE = Fraction(1, 3)
"""Finding the levels may take this share of the time left."""
_LEAST_EXTRA_SECONDS, _EXTRA_SHARE = Fraction(3), Fraction(1, 3)
"""A step beyond the gap may take so many seconds, or this share of the time so far if more."""


def solve_least_epsilon(
    question: Question, gap: Fraction, run: Run, method: Method = "auto"
) -> Answer:
    """Return bounds within `gap` on the least ε, with a good lottery at the upper bound.

    The question's objective chooses among the lotteries at that bound. `LimitReached` is raised
    only if the run stops before it has any lottery that meets the rules.
    """
    refuse_undefined(question, method)
    bounds, run = EnvyBounds(question, run.budget), run._replace(budget=run.budget.silent())
    trials, width, reason = Trials(bounds, method), gap or default_gap(question.instance), None
    try:
        limit = enclose(bounds, trials, width, run)
        if bounds.upper - bounds.lower > width:
            run.budget.check()
            reason = f"Stopped early: {limit or trials.obstacle}."
        elif question.n <= MANY_AGENTS and question.fairness.is_plain:
            with suppress(LimitReached):
                pin_down(bounds, trials, width, _extra(run.share(Fraction(1, 2))))
        if not gap and reason is None:
            reason = "The least ε is only enclosed, since it was not found to be a simple fraction."
            if not question.fairness.is_plain:
                reason = "The least ε is only enclosed, since it is pinned down for iEF alone."
        finish(bounds, method, _extra(run) if run.budget.left() is None else run)
    except STOPS as stop:
        if not bounds.has_lottery:
            raise LimitReached(
                f"the run stopped before it had any lottery: {cause(stop)}"
            ) from None
        if bounds.upper - bounds.lower > gap:
            reason = reason or f"Stopped early: {cause(stop)}."
    return bounds.answer(reason)


def enclose(bounds: EnvyBounds, trials: Trials, gap: Fraction, run: Run) -> str | None:
    """Bring the bounds within `gap` if that can be done, and return the limit that bars trials.

    The result is None if the instance is within the limits of the exact search.
    """
    question = bounds.question
    if not (question.space.one_each and question.fairness.is_plain):
        start_anyhow(bounds, run)
        trials.try_zero(run)
        trials.narrow(gap, run)
        return None
    graph = question.graph()
    limit = search_limit(question.n)
    start = start_over_assignments(bounds, graph, run)
    if question.n <= QUICK_AGENTS:
        trials.try_zero(run)
    lower_by_tickets(bounds, graph, start, gap, run if limit else run.share(_TICKETS_SHARE))
    if limit is None and question.n <= MANY_AGENTS:
        trials.find_levels(run.share(_LEVELS_SHARE), leap=True)
        trials.try_zero(run)
        trials.try_few_tied_edges(run)
    if limit is None:
        trials.narrow(gap, run)
    return limit


def _extra(run: Run) -> Run:
    """Return the run with the time that a step may take once the bounds are within the gap."""
    seconds = max(run.budget.spent() * _EXTRA_SHARE, _LEAST_EXTRA_SECONDS)
    return run._replace(budget=run.budget.until(seconds))
