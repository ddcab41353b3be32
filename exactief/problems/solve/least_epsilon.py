"""The least ε for which an ε-iEF lottery exists, enclosed by bisection."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import BadInput, LimitReached
from ...exact.rational import format_decimal, format_rational
from ...model.envy import worst_envy
from ...model.lottery import Lottery
from ...model.proofs import SolveProof
from ...model.welfare import UTILITARIAN
from ...question.answers import LeastEpsilon, Solved
from ...question.objectives import LeastEnvy, MostWelfare
from ...question.question import Question
from ...spaces.assignments import Method
from .bounds import SolveBounds
from .optimum import solve_optimum

LEAST_EPSILON_ADVICE = (
    "`exactief solve --epsilon least` encloses the least envy that must be tolerated."
)
_ADVICE = Fraction(5)  # The advice may take these seconds, or as long again as the run has taken.


def solve_least_epsilon(
    question: Question,
    gap: Fraction,
    run: Run,
    method: Method = "auto",
    refuted: Fraction | None = None,
) -> LeastEpsilon:
    """Return bounds within `gap` on the least ε, and the best lottery at the upper bound.

    The question's objective chooses among the lotteries at that bound. If an ε is known to be
    `refuted`, the search starts above it, and any lottery will do. A larger ε only allows more,
    so a refutation raises the lower bound and a lottery lowers the upper bound.
    """
    quiet = run._replace(budget=run.budget.silent())
    any_lottery = question.with_objective(MostWelfare())

    def reached_by(lottery: Lottery) -> Question:
        envy = worst_envy(question.instance, lottery)
        return question.with_objective(LeastEnvy()).tolerating(envy)

    first = _first_lottery(any_lottery, quiet, method)
    answer = LeastEpsilon(reached_by(first), refuted or Fraction(0), first, SolveProof())

    def attempt(trial: Question, gap: Fraction | None) -> SolveBounds:
        nonlocal answer
        bounds = solve_optimum(trial, quiet, method, gap)
        if bounds.point:
            lottery = as_lottery(bounds.point)
            answer = answer._replace(question=reached_by(lottery), lottery=lottery)
        elif bounds.refutation and trial.epsilon and trial.objective.welfare == UTILITARIAN:
            proof = bounds.proof()._replace(unconstrained=None)
            answer = answer._replace(lower=trial.epsilon, proof=proof)
        return bounds

    epsilon = Fraction(0) if refuted is None else _simple_middle(answer.lower, answer.upper)
    try:
        while answer.upper and (not epsilon or answer.upper - answer.lower > gap):
            bounds = attempt(any_lottery.tolerating(epsilon), gap=None)
            if bounds.stopped:
                return answer._replace(reason=bounds.reason)
            if answer.upper and not gap:
                raise BadInput(
                    "the least ε is positive, and can only be enclosed: give a --gap above 0"
                )
            run.budget.report(answer.lower, answer.upper)
            epsilon = _simple_middle(answer.lower, answer.upper)
        if refuted is None:
            attempt(question.tolerating(answer.upper), gap=Fraction(0))
    except KeyboardInterrupt:
        return answer._replace(reason="Stopped early: the run was interrupted.")
    return answer


def reason_has_advice(question: Question) -> bool:
    """Return whether `advise_epsilon` ends the reason of an infeasible answer with advice on ε."""
    limited = question.over == "assignments" or bool(question.rules)
    return limited and not question.objective.positive


def advise_epsilon(answer: Solved, run: Run) -> Solved:
    """Return the answer, with rough bounds on the least ε in its reason if it is infeasible."""
    question = answer.question
    if answer.status != "infeasible" or not reason_has_advice(question):
        return answer
    gap = max(map(max, question.instance.values)) / 100
    budget = run.budget.silent().share(Fraction(1, 2)).until(max(run.budget.spent(), _ADVICE))
    try:
        least = solve_least_epsilon(
            question, gap, run._replace(budget=budget), refuted=question.epsilon
        )
    except BadInput:  # The rules leave no lottery at all, so no ε helps.
        return answer
    except LimitReached:
        return answer._replace(reason=f"{answer.reason} {LEAST_EPSILON_ADVICE}")
    step = _step(gap)
    # Both ends are rounded outwards, so printing must not round a long whole number again.
    show = format_rational if step == 1 else format_decimal
    advice = (
        f"The least ε lies between {show(floor(least.lower / step) * step)} and "
        f"{show(ceil(least.upper / step) * step)}; --epsilon least finds a lottery for it."
    )
    return answer._replace(reason=f"{answer.reason} {advice}")


def _first_lottery(question: Question, run: Run, method: Method) -> Lottery:
    """Return some lottery that keeps the question's rules, however much envy it has."""
    instance, n = question.instance, question.n
    if question.over != "assignments" and not question.rules:
        in_turn = tuple(tuple(range(agent, len(instance.items), n)) for agent in range(n))
        return as_lottery(certain(in_turn))
    # With one item each, nobody can envy by more than the largest value.
    loose = question.tolerating(max(map(max, instance.values)))
    bounds = solve_optimum(loose, run, method, gap=None)
    if bounds.point:
        return as_lottery(bounds.point)
    if not bounds.refutation:
        raise LimitReached("the run stopped before it had any lottery")
    if ruled := question.row_words():
        raise BadInput(f"no lottery has {ruled}, so no ε is enough")
    wishes = " and ".join(rule.edge_words for rule in question.rules if rule.edge_words)
    raise BadInput(f"no assignment gives everyone {wishes}, so no ε is enough")


def _step(width: Fraction) -> Fraction:
    """Return the largest power of ten, up to 1, that is at most a quarter of a positive width."""
    step = Fraction(1)
    while 0 < width < 4 * step:
        step /= 10
    return step


def _simple_middle(lower: Fraction, upper: Fraction) -> Fraction:
    """Return a short decimal near the middle of the interval, which keeps numbers small."""
    step = _step(upper - lower)
    return round((lower + upper) / 2 / step) * step
