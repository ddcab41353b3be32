"""`pairs`: the best matching under weights on pairs of edges."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

from ..formats.reading.weights import read_weights
from ..problems.pairs import solve_pairs
from .arguments import start_run
from .result import PairsResult, certified

_CHECKING_PER_READING = 4
"""Checking gets this multiple of the time spent reading, as the certificate holds every weight."""
_LEAST_SEARCH_SHARE = Fraction(1, 10)
"""The search gets at least this share of the time that is left after reading."""


def pairs(weights: object, *, guide: bool = True, time_limit: object = None) -> PairsResult:
    """Solve 2EBM for a dict or JSON file of weights (maximised) or a QAPLIB file (minimised).

    At the time limit, or on Ctrl-C, the status is `undecided`, with the best matching so far.
    Raises `LimitReached` if the weights are too many to read and check in that time.

    >>> pairs({"n": 2, "weights": [[0, 1, 1, 0, "1/2"]]})["matching"]
    [1, 0]
    """
    run = start_run(time_limit, guide)
    budget = run.budget
    problem = read_weights(weights, budget.check_overtime)
    seconds = budget.left()
    if seconds:
        for_checking = _CHECKING_PER_READING * budget.spent()
        seconds = max(seconds - for_checking, seconds * _LEAST_SEARCH_SHARE)
    search = budget.until(seconds)
    answer = solve_pairs(problem, run._replace(budget=search))
    return cast(PairsResult, certified(answer, budget=budget))
