"""Programs that are written out in full: solving them, and reading their duals."""

from __future__ import annotations

from fractions import Fraction

from ..budget import Budget
from ..errors import InternalFault
from ..guide.advice import suggest_basis
from ..lp.program import Infeasible, Optimum, Program, Unbounded, Vector
from ..lp.simplex import Simplex
from ..model.envy import EnvyRow

TOTAL = "total"
"""The key of the row that makes the probabilities add up to 1."""

# With fewer entries, the exact simplex ends before numpy has loaded.
_WORTH_GUIDING = 1_500


def start_guided(simplex: Simplex, budget: Budget) -> None:
    if sum(map(len, simplex.program.entries)) >= _WORTH_GUIDING:
        basis = suggest_basis(simplex.program, budget)
        if basis is not None:
            simplex.start_from(basis)


def solve_bounded(program: Program, guide: bool, budget: Budget) -> Optimum | Infeasible:
    """For a program whose objective is known to be bounded."""
    simplex = Simplex(program)
    if guide:
        start_guided(simplex, budget)
    answer = simplex.solve(budget)
    if isinstance(answer, Unbounded):
        raise InternalFault("the simplex found a bounded program unbounded")
    return answer


def envy_multipliers(dual: Vector) -> dict[EnvyRow, Fraction]:
    """From a dual or Farkas vector, in which only envy rows have triples as keys."""
    return {row: -y for row, y in dual.items() if isinstance(row, tuple) and len(row) == 3}
