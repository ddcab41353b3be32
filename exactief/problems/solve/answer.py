"""The entry point for `solve`, which picks the method and says what stands in the way."""

from __future__ import annotations

from fractions import Fraction

from ...engine.run import Run
from ...errors import LimitReached
from ...question.answers import Answer
from ...question.objectives import MostWelfare
from ...question.question import Question
from ...spaces.assignments import Method
from ..rules.obstacle import find_obstacle
from .least_epsilon import NoEpsilonIsEnough, advise_epsilon, solve_least_epsilon
from .optimum import solve_optimum


def solve_question(
    question: Question, least_epsilon: bool, gap: Fraction, run: Run, method: Method
) -> Answer:
    """Return the best fair lottery within `gap`, or with `least_epsilon` the least envy.

    If stated rules leave no lottery at all, there is no least ε, and the answer is `infeasible`.
    """
    if least_epsilon:
        try:
            return solve_least_epsilon(question, gap, run, method)
        except NoEpsilonIsEnough:
            if question.stated is None:
                raise
    answer = solve_optimum(question, run, method, gap).answer()
    if answer.status == "infeasible" and (obstacle := find_obstacle(question, _has_lottery, run)):
        if obstacle.conflict:
            return answer._replace(reason=obstacle.sentence, conflict=obstacle.conflict)
        answer = answer._replace(reason=f"{obstacle.sentence} {answer.reason}")
    return advise_epsilon(answer, run)


def _has_lottery(question: Question, run: Run) -> bool:
    """Return whether the question has a fair lottery. Raise `LimitReached` if it stays open."""
    if not question.objective.positive:
        question = question.with_objective(MostWelfare())
    bounds = solve_optimum(question, run, gap=None)
    if bounds.status == "undecided":
        raise LimitReached("a trial with fewer rules was left undecided")
    return bounds.point is not None
