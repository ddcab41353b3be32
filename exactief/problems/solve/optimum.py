"""The best lottery for a given ε, or as much as is proved when a limit comes first."""

from __future__ import annotations

from ...budget import STOPS, cause
from ...engine.run import Run
from ...errors import BadInput
from ...model.names import quote
from ...model.welfare import AVERAGE_NASH
from .over_assignments import solve_over_assignments
from .over_partitions import solve_over_partitions
from .question import Question, SolveBounds


def solve_optimum(question: Question, run: Run) -> SolveBounds:
    _refuse_undefined(question)
    bounds = SolveBounds(question, run.budget)
    try:
        (solve_over_partitions if question.over == "partitions" else solve_over_assignments)(
            bounds, run
        )
    except STOPS as stop:
        bounds.stopped = True
        if not bounds.refutation:
            bounds.reason = f"Stopped early: {cause(stop)}."
        elif bounds.reason is None:
            given = " with the given chances" if question.marginals else ""
            bounds.reason = f"The envy conditions in the certificate cannot hold together{given}."
    return bounds


def _refuse_undefined(question: Question) -> None:
    instance = question.instance
    for agent, row in zip(instance.agents, instance.values):
        if question.positive and not any(row):
            raise BadInput(
                f"agent {quote(agent)} values nothing, so log-Nash welfare is undefined; "
                "use another --welfare"
            )
    if question.method == "generate" and question.over == "partitions":
        raise BadInput("--method generate is for matchings; partitions are enumerated")
    if question.method == "generate" and question.welfare == AVERAGE_NASH:
        raise BadInput("average Nash welfare is not a sum over pairs; use --method enumerate")
