"""The entry point for `solve`, which picks the method and says what stands in the way."""

from __future__ import annotations

from fractions import Fraction

from ...engine.run import Run
from ...errors import LimitReached
from ...question.answers import Answer, reason_has_advice
from ...question.objectives import MostWelfare
from ...question.question import Question
from ...spaces.assignments import Method
from ...spaces.partitions import MAX_LISTED
from .optimum import solve_optimum

_RELAXATION_ADVICE = "`--fairness iefx` asks for less, since it forgives envy up to any one item."


def solve_question(
    question: Question, least_epsilon: bool, gap: Fraction, run: Run, method: Method
) -> Answer:
    """Return the best fair lottery within `gap`, or with `least_epsilon` the least envy.

    If stated rules or ex-post notions leave no lottery at all, there is no least ε, and the answer
    is `infeasible`.
    """
    # The search for the least ε loads only when it is used, which keeps other runs short.
    if least_epsilon:
        from .least.first import NoEpsilonIsEnough
        from .least.search import solve_least_epsilon

        try:
            return solve_least_epsilon(question, gap, run, method)
        except NoEpsilonIsEnough:
            if question.stated is None and not question.fairness.ex_post:
                raise
    answer = solve_optimum(question, run, method, gap).answer()
    if answer.status == "infeasible" and question.stated:
        answer = _with_obstacle(answer, run)
    if answer.status == "infeasible" and answer.conflict is None and _can_relax(question):
        return answer._replace(reason=f"{answer.reason} {_RELAXATION_ADVICE}")
    if answer.status != "infeasible" or not reason_has_advice(question):
        return answer

    from .least.advice import advise_epsilon

    return advise_epsilon(answer, run)


def _can_relax(question: Question) -> bool:
    """Return whether iEF alone is asked of bundles, and all partitions can be listed for iEFX."""
    is_small = not question.space.one_each and question.space.whole.count() <= MAX_LISTED
    return is_small and question.fairness.is_plain


def _with_obstacle(answer: Answer, run: Run) -> Answer:
    """Return the infeasible answer, with the part that its rules play if that can be found."""
    from ..rules.obstacle import find_obstacle

    obstacle = find_obstacle(answer.question, _has_lottery, run)
    if obstacle is None:
        return answer
    if obstacle.conflict:
        return answer._replace(reason=obstacle.sentence, conflict=obstacle.conflict)
    return answer._replace(reason=f"{obstacle.sentence} {answer.reason}")


def _has_lottery(question: Question, run: Run) -> bool:
    """Return whether the question has a fair lottery. Raise `LimitReached` if it stays open."""
    if not question.objective.positive:
        question = question.with_objective(MostWelfare())
    bounds = solve_optimum(question, run, gap=None)
    if bounds.status == "undecided":
        raise LimitReached("a trial with fewer rules was left undecided")
    return bounds.point is not None
