"""Column generation: solve over the columns so far, ask for better ones, repeat."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..budget import Budget
from .program import Answer, Column, Infeasible, Optimum, Unbounded
from .simplex import Simplex

Pricing = Callable[[Optimum | Infeasible], Iterable[Column]]
"""Gives columns that the dual or Farkas vector does not cover, and none only if there is none."""


def solve_generating(
    simplex: Simplex, price: Pricing, budget: Budget, prepare: Callable[[], None] = lambda: None
) -> Answer:
    """The answer over every column that `price` knows. `prepare` runs before each solve.

    The vector covers the columns so far, so each round adds a new one, and there are finitely many.
    """
    program = simplex.program
    while True:
        prepare()
        answer = simplex.solve(budget)
        if isinstance(answer, Unbounded):
            return answer
        known = len(program.column_keys)
        for column in price(answer):
            program.add_column(*column)
        if len(program.column_keys) == known:
            return answer
