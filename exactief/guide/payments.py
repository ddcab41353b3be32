"""Columns for the program with payments. Nothing here loads numpy until it is called."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import Budget
from ..exact.rational import Rational
from ..model.instance import Matching
from . import optional


@optional
def suggest_shares(
    values: Sequence[Sequence[Rational]],
    epsilon: Rational,
    rent: Rational | None,
    generators: Sequence[tuple[int, Sequence[Rational]]],
    start: Sequence[tuple[Matching, int]],
    budget: Budget,
) -> list[tuple[Matching, int]] | None:
    """Matchings, each with the number of a vertex or ray, among which the optimum probably lies."""
    from .shares import FloatMaster

    return FloatMaster(values, epsilon, rent, generators).generate(start, budget)
