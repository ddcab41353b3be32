"""What an answer without a lottery says about the envy that would have to be tolerated."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor

from ....engine.run import Run
from ....errors import BadInput, LimitReached
from ....exact.rational import format_decimal, format_rational
from ....exact.rounding import power_of_ten_within
from ....question.answers import LEAST_EPSILON_ADVICE, Answer
from .enclosure import EnvyBounds
from .search import enclose
from .trials import Trials

_ADVICE = Fraction(5)
"""The search for advice on ε may take this many seconds, or as long as the run took if longer."""


def advise_epsilon(answer: Answer, run: Run) -> Answer:
    """Return the infeasible answer, with rough bounds on the least ε in its reason."""
    question = answer.question
    gap = question.instance.spread / 100
    budget = run.budget.silent().share(Fraction(1, 2)).until(max(run.budget.spent(), _ADVICE))
    bounds = EnvyBounds(question, budget, refuted=(question.epsilon, answer.solve_proof))
    try:
        enclose(bounds, Trials(bounds, "auto"), gap, run._replace(budget=budget))
    except BadInput:  # The rules leave no lottery at all, so no ε helps.
        return answer
    except (LimitReached, KeyboardInterrupt):
        if not bounds.has_lottery:
            return answer._replace(reason=f"{answer.reason} {LEAST_EPSILON_ADVICE}")
    step = power_of_ten_within(gap / 4)
    # Both ends are rounded outwards, so printing must not round a long whole number again.
    show = format_rational if step == 1 else format_decimal
    lower, upper = floor(bounds.lower / step) * step, ceil(bounds.upper / step) * step
    span = (
        f"is {show(lower)}" if lower == upper else f"lies between {show(lower)} and {show(upper)}"
    )
    advice = f"The least ε {span}; --epsilon least finds a lottery with that little envy."
    return answer._replace(reason=f"{answer.reason} {advice}")
