"""Two-sided confidence intervals that hold for every sample size, with no normal approximation.

The intervals are only for drawing, and are computed in floating point.
"""

from __future__ import annotations

from collections.abc import Callable
from math import exp, lgamma, log, log1p

PERCENT = 95
_TAIL = (100 - PERCENT) / 200  # Each side of an interval misses with at most this probability.
_BISECTION_STEPS = 50

LowerLimit = Callable[[float, int], float]
"""This function gives a mean's lower confidence limit, from the sum and count of [0, 1] values."""


def clopper_pearson(successes: float, trials: int) -> float:
    """Return the Clopper-Pearson lower confidence limit for a chance of success.

    At that chance, at least `successes` successes in the `trials` have the probability `_TAIL`.
    """
    log_ways = lgamma(trials + 1) - lgamma(successes + 1) - lgamma(trials - successes + 1)

    def tail(p: float) -> float:
        term = exp(log_ways + successes * log(p) + (trials - successes) * log1p(-p))
        total = term
        for k in range(round(successes), trials):
            term *= (trials - k) / (k + 1) * p / (1 - p)
            if total + term == total:  # Below the sample's mean, the terms only fall.
                break
            total += term
        return total

    return _crossing(tail, successes / trials)


def hoeffding(total: float, count: int) -> float:
    """Return the Chernoff-Hoeffding lower confidence limit for the mean of values in [0, 1].

    The sample has `count` values that add up to `total`. For a true mean p < x, the bound is P(the
    sample's mean ≥ x) ≤ exp(−count · KL(x ‖ p)).
    """
    x = total / count

    def tail(p: float) -> float:
        divergence = sum(a * log(a / b) for a, b in ((x, p), (1 - x, 1 - p)) if a > 0)
        return exp(-count * divergence)

    return _crossing(tail, x)


def interval(limit: LowerLimit, total: float, count: int, unknown: int = 0) -> tuple[float, float]:
    """Return the two-sided confidence interval for a mean, built from the lower limit `limit`.

    Of the `count` values in [0, 1], `unknown` are missing from `total`. The missing values are
    taken as 0 for the lower end and as 1 for the upper end. A further 0 can only lower a limit, so
    the interval contains the true sample's interval even if some missing values do not belong to
    the sample.
    """
    return limit(total, count), 1 - limit(count - unknown - total, count)


def _crossing(tail: Callable[[float], float], mean: float) -> float:
    """Return the point from 0 to `mean` at which the rising function `tail` reaches `_TAIL`."""
    if mean <= 0:
        return 0
    low, high = 0.0, mean
    for _ in range(_BISECTION_STEPS):
        middle = (low + high) / 2
        low, high = (middle, high) if tail(middle) < _TAIL else (low, middle)
    return low
