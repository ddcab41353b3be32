"""The least ε for which an ε-iEF lottery exists, enclosed by bisection."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import BadInput, LimitReached
from ...exact.rational import add_up, format_decimal, format_rational
from ...model.envy import worst_envy
from ...model.lottery import Lottery
from ...model.proofs import SolveProof
from ...model.welfare import UTILITARIAN
from ...question.answers import LEAST_EPSILON_ADVICE, Answer, reason_has_advice
from ...question.objectives import LeastEnvy, MostWelfare
from ...question.question import Question
from ...spaces.assignments import Method
from .bounds import SolveBounds
from .optimum import solve_optimum

_ADVICE = Fraction(5)
"""The search for advice on ε may take this many seconds, or as long as the run took if longer."""


class NoEpsilonIsEnough(BadInput):
    """The question's rules leave no lottery, however much envy is tolerated."""


def solve_least_epsilon(
    question: Question,
    gap: Fraction,
    run: Run,
    method: Method = "auto",
    refuted: Fraction | None = None,
) -> Answer:
    """Return bounds within `gap` on the least ε, and the best lottery at the upper bound.

    The question's objective chooses among the lotteries at that bound. If an ε is known to be
    `refuted`, the search starts above it, and any lottery will do. A larger ε only allows more,
    so a refutation raises the lower bound and a lottery lowers the upper bound.
    """
    quiet = run._replace(budget=run.budget.silent())
    any_lottery = question.with_objective(MostWelfare())

    def enclosing(lower: Fraction, lottery: Lottery, proof: SolveProof) -> Answer:
        """Return the answer that the least ε lies between `lower` and the lottery's worst envy."""
        envy = worst_envy(question.instance, lottery)
        reached = question.with_objective(LeastEnvy()).tolerating(envy)
        return Answer.of_least_epsilon(reached, lower, lottery, proof)

    first = _first_lottery(any_lottery, quiet, method)
    answer = enclosing(refuted or Fraction(0), first, SolveProof())

    def attempt(trial: Question, gap: Fraction | None) -> SolveBounds:
        """Solve the trial question, tighten the answer by the result, and return that result."""
        nonlocal answer
        bounds = solve_optimum(trial, quiet, method, gap)
        if bounds.point:
            lower, _ = answer.bounds
            answer = enclosing(lower, as_lottery(bounds.point), answer.solve_proof)
        elif bounds.refutation and trial.epsilon and trial.objective.welfare == UTILITARIAN:
            proof = bounds.proof()._replace(unconstrained=None)
            # A refuted ε is below the lottery's envy, so the status stays `bounded`.
            answer = answer._replace(lower=trial.epsilon, proof=proof)
        return bounds

    lower, upper = answer.bounds
    epsilon = Fraction(0) if refuted is None else _simple_middle(lower, upper)
    try:
        while upper and (not epsilon or upper - lower > gap):
            bounds = attempt(any_lottery.tolerating(epsilon), gap=None)
            if bounds.stopped:
                return answer._replace(reason=bounds.reason)
            lower, upper = answer.bounds
            if upper and not gap:
                raise BadInput(
                    "the least ε is positive, and can only be enclosed: give a --gap above 0"
                )
            run.budget.report(lower, upper)
            epsilon = _simple_middle(lower, upper)
        if refuted is None:
            attempt(question.tolerating(upper), gap=Fraction(0))
    except KeyboardInterrupt:
        return answer._replace(reason="Stopped early: the run was interrupted.")
    return answer


def advise_epsilon(answer: Answer, run: Run) -> Answer:
    """Return the answer, with rough bounds on the least ε in its reason if it is infeasible."""
    question = answer.question
    if answer.status != "infeasible" or not reason_has_advice(question):
        return answer
    gap = question.instance.spread / 100
    budget = run.budget.silent().share(Fraction(1, 2)).until(max(run.budget.spent(), _ADVICE))
    try:
        least = solve_least_epsilon(
            question, gap, run._replace(budget=budget), refuted=question.epsilon
        )
    except BadInput:  # The rules leave no lottery at all, so no ε helps.
        return answer
    except LimitReached:
        return answer._replace(reason=f"{answer.reason} {LEAST_EPSILON_ADVICE}")
    step, (lower, upper) = _step(gap), least.bounds
    # Both ends are rounded outwards, so printing must not round a long whole number again.
    show = format_rational if step == 1 else format_decimal
    advice = (
        f"The least ε lies between {show(floor(lower / step) * step)} and "
        f"{show(ceil(upper / step) * step)}; --epsilon least finds a lottery for it."
    )
    return answer._replace(reason=f"{answer.reason} {advice}")


def _first_lottery(question: Question, run: Run, method: Method) -> Lottery:
    """Return some lottery that keeps the question's rules, however much envy it has."""
    instance, n = question.instance, question.n
    if question.over != "assignments" and not question.rules:
        in_turn = tuple(tuple(range(agent, len(instance.items), n)) for agent in range(n))
        return as_lottery(certain(in_turn))
    # Nobody can envy by more than the most by which two of their possible shares differ.
    widest = max(add_up(abs(value) for value in row) for row in instance.values)
    loose = question.tolerating(instance.spread if question.space.one_each else widest)
    bounds = solve_optimum(loose, run, method, gap=None)
    if bounds.point:
        return as_lottery(bounds.point)
    if not bounds.refutation:
        raise LimitReached("the run stopped before it had any lottery")
    if ruled := question.row_words():
        raise NoEpsilonIsEnough(f"no lottery has {ruled}, so no ε is enough")
    wishes = " and ".join(rule.edge_words for rule in question.rules if rule.edge_words)
    raise NoEpsilonIsEnough(f"no assignment gives everyone {wishes}, so no ε is enough")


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
