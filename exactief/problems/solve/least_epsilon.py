"""The least ε for which an ε-iEF lottery exists, enclosed by bisection."""

from __future__ import annotations

from fractions import Fraction

from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import BadInput, LimitReached
from ...exact.rational import format_decimal, format_rational
from ...model.answers import LeastEpsilon, Solved
from ...model.envy import worst_envy
from ...model.lottery import Lottery
from ...model.proofs import SolveProof
from ...model.welfare import LOG_NASH, UTILITARIAN
from .optimum import solve_optimum
from .question import Question, SolveBounds

_ADVICE = Fraction(5)  # seconds, or as long again as the run has taken


def solve_least_epsilon(
    question: Question, gap: Fraction, run: Run, refuted: Fraction | None = None
) -> LeastEpsilon:
    """A larger ε only allows more, so a refutation raises `lower` and a lottery lowers `upper`.

    If an ε is known to be `refuted`, the search starts above it, and any lottery will do.
    """
    instance = question.instance
    lottery = _any_lottery(question, run)
    answer = LeastEpsilon(
        instance, question.over, Fraction(0), worst_envy(instance, lottery), lottery, SolveProof()
    )._replace(marginals=question.marginals, lower=refuted or Fraction(0))

    def attempt(question: Question) -> SolveBounds:
        nonlocal answer
        bounds = solve_optimum(question, run._replace(budget=run.budget.silent()))
        if bounds.point:
            lottery = as_lottery(bounds.point)
            answer = answer._replace(lottery=lottery, upper=worst_envy(instance, lottery))
        elif bounds.refutation and question.epsilon and question.welfare == UTILITARIAN:
            proof = bounds.proof()._replace(unconstrained=None)
            answer = answer._replace(lower=question.epsilon, proof=proof)
        return bounds

    trial = Fraction(0) if refuted is None else _simple_middle(answer.lower, answer.upper)
    try:
        while answer.upper and (not trial or answer.upper - answer.lower > gap):
            bounds = attempt(question._replace(welfare=UTILITARIAN, epsilon=trial, gap=None))
            if bounds.stopped:
                return answer._replace(reason=bounds.reason)
            if answer.upper and not gap:
                raise BadInput(
                    "the least ε is positive, and can only be enclosed: give a --gap above 0"
                )
            run.budget.report(answer.lower, answer.upper)
            trial = _simple_middle(answer.lower, answer.upper)
        # Of the lotteries at that ε, the one with the best welfare.
        if refuted is None:
            attempt(question._replace(epsilon=answer.upper))
    except KeyboardInterrupt:
        return answer._replace(reason="Stopped early: the run was interrupted.")
    return answer


def advise_epsilon(answer: Solved, run: Run) -> Solved:
    """To the reason why no assignment lottery is iEF, add roughly how much envy must be borne."""
    new = answer.over == "assignments" or answer.marginals
    if answer.status != "infeasible" or answer.welfare == LOG_NASH or not new:
        return answer
    question = Question(answer.instance, answer.over, gap=None, marginals=answer.marginals)
    gap = max(map(max, answer.instance.values)) / 100
    budget = run.budget.silent().share(Fraction(1, 2)).until(max(run.budget.spent(), _ADVICE))
    try:
        least = solve_least_epsilon(question, gap, run._replace(budget=budget), answer.epsilon)
    except (BadInput, LimitReached):
        return answer
    step = _step(gap)
    # Both ends are rounded outwards, so printing must not round a long whole number again.
    show = format_rational if step == 1 else format_decimal
    advice = (
        f"The least ε lies between {show(least.lower // step * step)} and "
        f"{show(-(-least.upper // step) * step)}; --epsilon least finds a lottery for it."
    )
    return answer._replace(reason=f"{answer.reason} {advice}")


def _any_lottery(question: Question, run: Run) -> Lottery:
    instance, n = question.instance, question.n
    if question.over != "assignments" and not question.marginals:
        return as_lottery(certain(tuple(tuple(range(i, len(instance.items), n)) for i in range(n))))
    # Nobody can envy by more than the largest value.
    loose = question._replace(welfare=UTILITARIAN, epsilon=max(map(max, instance.values)), gap=None)
    bounds = solve_optimum(loose, run._replace(budget=run.budget.silent()))
    if bounds.point:
        return as_lottery(bounds.point)
    if bounds.refutation:
        raise BadInput("no assignment gives everyone an item that they want, so no ε is enough")
    raise LimitReached("the run stopped before it had any lottery")


def _step(width: Fraction) -> Fraction:
    """A power of ten that is at most a quarter of a positive width."""
    step = Fraction(1)
    while 0 < width < 4 * step:
        step /= 10
    return step


def _simple_middle(lower: Fraction, upper: Fraction) -> Fraction:
    """A short decimal near the middle, to keep the programs' numbers small."""
    step = _step(upper - lower)
    return round((lower + upper) / 2 / step) * step
