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
    """Return the best perfect matching under weights on pairs of edges, which is 2EBM.

    Args:
        weights: A dict {"n": n, "weights": [[i, j, k, l, w], ...]}, or the path of such JSON or of
            a QAPLIB file. An entry counts w if agent i gets item j and agent k gets item l, all
            counted from 0. The total is maximised, unless the dict has "sense": "min" or the file
            is from QAPLIB.
        guide: Whether floating point may suggest where to look. It saves time, and never decides a
            result. Without it, the same input always gives the same bytes.
        time_limit: The most seconds to spend, or None for no limit. At the limit, or on Ctrl-C, the
            result holds what is proved so far.

    Returns:
        A `PairsResult` that the checker has accepted. Its `status` is "optimal", or "undecided" if
        the search was cut short and its `matching` is only the best so far.

    Raises:
        BadInput: A file or an argument cannot be used. The message names the place and the cause.
        LimitReached: The weights are too many to read and check within the time limit.

    >>> pairs({"n": 2, "weights": [[0, 1, 1, 0, "1/2"]]}).matching
    (1, 0)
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
