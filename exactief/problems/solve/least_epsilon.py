"""The least ε for which an ε-iEF lottery exists, enclosed by bisection."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ...errors import BadInput
from ...model.envy import worst_envy
from ...model.lottery import Lottery, Outcome
from ...model.welfare import UTILITARIAN
from ..certificate import Json, certificate, encode_lottery, encode_number, encode_utilities
from .optimum import solve_optimum
from .question import Question


def solve_least_epsilon(question: Question, gap: Fraction, budget: Budget) -> Json:
    """A larger ε only allows more, so a refutation raises `lower` and a lottery lowers `upper`."""
    instance = question.instance
    dealt = [tuple(range(agent, len(instance.items), question.n)) for agent in range(question.n)]
    lottery: Lottery = (Outcome(Fraction(1), tuple(dealt)),)
    lower, upper = Fraction(0), worst_envy(instance, lottery)
    proof: Json = {}
    reason, trial = None, Fraction(0)
    quiet = budget.silent()
    try:
        while upper and (not trial or upper - lower > gap):
            existence = question._replace(welfare=UTILITARIAN, epsilon=trial, gap=None)
            standing = solve_optimum(existence, quiet)
            if standing.best:
                lottery, upper = standing.best[1], worst_envy(instance, standing.best[1])
            elif standing.refuted:
                standing.unconstrained = None
                lower, proof = trial, standing.proof() if trial else {}
            if standing.stopped:
                reason = standing.reason
                break
            if upper and not gap:
                raise BadInput(
                    "the least ε is positive, and can only be enclosed: give a --gap above 0"
                )
            budget.report(lower, upper)
            trial = _simple_middle(lower, upper)
        else:
            # Of the lotteries at that ε, the one with the best welfare.
            standing = solve_optimum(question._replace(epsilon=upper), quiet)
            if standing.best:
                lottery, upper = standing.best[1], worst_envy(instance, standing.best[1])
    except KeyboardInterrupt:
        reason = "Stopped early: the run was interrupted."
    claim = {
        "problem": "solve",
        "status": "optimal" if lower == upper else "bounded",
        "over": question.over,
        "epsilon": "least",
        "value": encode_number(upper),
        "lower": encode_number(lower),
        "upper": encode_number(upper),
        "lottery": encode_lottery(instance, lottery),
        "utilities": encode_utilities(instance, lottery),
        "reason": reason,
    }
    return certificate(instance, claim, proof)


def _simple_middle(lower: Fraction, upper: Fraction) -> Fraction:
    """A short decimal near the middle, to keep the programs' numbers small."""
    step = Fraction(1)
    while upper > lower and 4 * step > upper - lower:
        step /= 10
    return round((lower + upper) / 2 / step) * step
