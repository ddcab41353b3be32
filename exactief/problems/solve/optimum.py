"""The best lottery for a given ε, or as much as is proved when a limit comes first."""

from __future__ import annotations

from fractions import Fraction

from ...budget import STOPS, cause
from ...engine.run import Run
from ...errors import BadInput
from ...model.names import quote
from ...model.welfare import AVERAGE_NASH, LOG_NASH, UTILITARIAN
from ...question.question import Question
from ...spaces.assignments import Assignments, Method
from ...spaces.partitions import Partitions
from .bounds import SolveBounds
from .over_assignments import Lead, solve_over_assignments
from .over_partitions import solve_over_partitions


def solve_optimum(
    question: Question,
    run: Run,
    method: Method = "auto",
    gap: Fraction | None = Fraction(0),
    lead: Lead | None = None,
) -> SolveBounds:
    """Return a lottery and a bound that are within `gap` of each other, or a refutation.

    A `gap` of None is met by any lottery. After a limit, the result has what was proved by then.
    Over assignments, the search starts from the `lead`.
    """
    refuse_undefined(question, method)
    bounds = SolveBounds(question, run.budget, gap)
    try:
        match question.space:
            case Assignments() as space:
                solve_over_assignments(bounds, space, method, run, lead)
            case Partitions() as space:
                solve_over_partitions(bounds, space, method, run)
    except STOPS as stop:
        bounds.stop = stop
        if not bounds.refutation:
            bounds.reason = f"Stopped early: {cause(stop)}."
        elif bounds.reason is None:
            ruled = f" with {words}" if (words := question.row_words()) else ""
            bounds.reason = f"The envy conditions in the certificate cannot hold together{ruled}."
    return bounds


def refuse_undefined(question: Question, method: Method) -> None:
    """Raise `BadInput` if the question has no meaning, or the method cannot answer it."""
    instance, one_each = question.instance, question.space.one_each
    if instance.signed and (welfare := question.objective.welfare) in (LOG_NASH, AVERAGE_NASH):
        raise BadInput(
            f"{welfare} welfare has no meaning with negative values; use another --welfare"
        )
    for agent, row in zip(instance.agents, instance.values):
        if question.objective.positive and not any(row):
            raise BadInput(
                f"agent {quote(agent)} values nothing, so log-Nash welfare is undefined; "
                "use another --welfare"
            )
    for rule in question.rules:
        if rule.needs_one_each and not one_each:
            raise BadInput(f"the rule '{rule.term}' is for one item each; add --one-each")
    if method == "generate" and not one_each and question.objective.ceiling_welfare != UTILITARIAN:
        raise BadInput(
            f"{question.objective.name} is not a sum over the items, so the partitions must be "
            "listed; use --method enumerate"
        )
    if method == "generate" and question.objective.welfare == AVERAGE_NASH:
        raise BadInput("average Nash welfare is not a sum over pairs; use --method enumerate")
