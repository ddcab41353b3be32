"""The guide's front door. Nothing here loads numpy or HiGHS until it is called."""

from __future__ import annotations

from ..budget import Budget
from ..lp.program import Basis, Program
from ..matching.weights import Hint, Weights
from . import optional


@optional
def suggest_basis(program: Program, budget: Budget) -> Basis | None:
    """A basis for `Simplex.start_from` that is probably optimal, or proves infeasibility."""
    from .highs import find_basis

    return find_basis(program, budget)


@optional
def suggest_hint(weights: Weights) -> Hint | None:
    """An `Adviser` for `Search`."""
    from .smoothing import find_hint

    return find_hint(weights)
