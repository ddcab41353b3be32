"""Columns for the program with payments. Nothing here loads numpy until it is called."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..budget import Budget
from ..exact.rational import Rational
from ..model.instance import Matching
from . import optional

Key = tuple[Matching, int]
"""A matching, and the number of a vertex or ray."""


class Suggestion(NamedTuple):
    """A basis, more columns of promise, and, if it stopped early, its best dual vector.

    The rows are envy (i, j, k) in lexicographic order, a floor for each agent, the total paid, and
    Σ x = 1. For a subsidy, every floor is the same row.
    """

    basic: list[Key]
    good: list[Key]
    tight: list[int]
    dual: list[Fraction]


@optional
def suggest_shares(
    values: Sequence[Sequence[Rational]],
    epsilon: Rational,
    rent: Rational | None,
    generators: Sequence[tuple[int, Sequence[Rational]]],
    start: Sequence[Key],
    budget: Budget,
) -> Suggestion | None:
    from .shares import FloatMaster

    return FloatMaster(values, epsilon, rent, generators).generate(start, budget)
