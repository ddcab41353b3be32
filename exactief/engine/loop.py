"""Column generation: the exact loop that decides."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .bounds import Bounds
from .guided import SEARCH_SHARE, Guided
from .master import Master, Solution
from .pricing import Lagrangian, Priced, Pricer
from .run import Advice

_GUIDE_ROUNDING = Fraction(1, 10**7)
"""A column that the guide missed by less than this, in its own unit, was lost to rounding."""


def optimise(
    master: Master,
    pricer: Pricer,
    bounds: Bounds[Any] | None = None,
    enough: Callable[[Solution, Priced], bool] = lambda solution, priced: False,
    suffices: Callable[[Solution], object] = lambda solution: False,
) -> Solution:
    """Return the master's solution once the pricer finds no better column.

    The loop ends earlier if `bounds` are settled, if a solution `suffices` without any pricing, or
    if `enough` accepts a round. It ends at all since a dual solution covers the columns so far, so
    each round adds a new one, of finitely many.
    """
    advice = None
    if bounds is not None and (scope := pricer.scope()) is not None:
        guesses = Guided(master, pricer, scope, bounds).follow()
        advice = next(guesses, None)
    while not (bounds and bounds.settled and master.latest):
        solution = master.solve()
        if bounds is not None:
            bounds.offer_point(solution.point)
            if bounds.settled:
                break
        if suffices(solution):
            break
        tight = set(master.simplex.basis.columns)
        lagrangian = Lagrangian(master.formulation, solution.dual, tight)
        priced = pricer.price(lagrangian, master.run.share(SEARCH_SHARE), advice and advice.hint())
        if bounds is not None and not priced.is_partial:
            bounds.offer_dual(lagrangian.proved(priced), priced.growth)
        if not priced.columns:
            return Solution(solution.point, lagrangian.proved(priced), complete=True)
        if enough(solution, priced):
            break
        if any(column in master.columns for column in priced.columns):
            master.sharpen()  # The rounded costs hid a gain, so they need more precision.
        master.add(priced.columns)
        if advice and _missed_by_much(priced, advice):
            advice.missed.extend(priced.columns)
            advice = next(guesses, None)
    return master.latest or master.solve()


def _missed_by_much(priced: Priced, advice: Advice) -> bool:
    """Return whether pricing found a column whose gain is more than the guide's rounding."""
    return max(priced.excess, priced.growth * advice.unit) > _GUIDE_ROUNDING * advice.unit
