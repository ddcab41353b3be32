"""The best lottery for a given ε, or as much as is proved when a limit comes first."""

from __future__ import annotations

from ...budget import Budget
from ...errors import BadInput, LimitReached
from ...model.welfare import AVERAGE_NASH
from .question import Question
from .standing import Standing


def solve_optimum(question: Question, budget: Budget) -> Standing:
    _refuse_undefined(question)
    standing = Standing(question, budget)
    try:
        if question.matchings:
            from .over_matchings import solve_over_matchings

            solve_over_matchings(standing, budget)
        else:
            from .over_partitions import solve_over_partitions

            solve_over_partitions(standing, budget)
    except (LimitReached, KeyboardInterrupt, MemoryError) as limit:
        standing.stopped = True
        if not standing.refuted:
            cause = {KeyboardInterrupt: "the run was interrupted", MemoryError: "memory ran out"}
            standing.reason = f"Stopped early: {cause.get(type(limit), limit)}."
        elif standing.reason is None:
            standing.reason = "The envy conditions in the certificate cannot hold together."
    return standing


def _refuse_undefined(question: Question) -> None:
    instance = question.instance
    if question.positive:
        for agent, row in zip(instance.agents, instance.values):
            if not any(row):
                raise BadInput(
                    f"agent {agent!r} values nothing, so log-Nash welfare is undefined; "
                    "use another --welfare"
                )
    if question.method == "generate" and not question.matchings:
        raise BadInput("--method generate is for matchings; partitions are enumerated")
    if question.method == "generate" and question.welfare == AVERAGE_NASH:
        raise BadInput("average Nash welfare is not a sum over pairs; use --method enumerate")
