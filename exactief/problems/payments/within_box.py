"""The linear program in which each outcome chooses its payments from one box."""

from __future__ import annotations

from fractions import Fraction

from ...engine.formulation import Column, Formulation
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.payments import Box
from ...engine.pricing import Priced
from ...engine.run import Run
from ...lp.program import Basis
from ...spaces.listed import ListPricer


def solve_box(
    formulation: Formulation,
    box: Box,
    space: ListPricer,
    start: Basis | None,
    run: Run,
    wanted: Fraction | None = None,
) -> tuple[Solution, Basis]:
    """`start` is from a box nearby. Gives up, proving nothing, once `wanted` is out of reach."""

    def hopeless(found: Solution, priced: Priced) -> bool:
        return (
            wanted is not None and found.value is not None and found.value + priced.excess < wanted
        )

    master = Master(formulation, run)
    if start is not None:
        allowed, kept = set(space.allocations), [k for k in start.columns if isinstance(k, Column)]
        master.add(Column(a, box.nearest(a, paid)) for a, paid, _ in kept if a in allowed)
        floor = [key for key in start.columns if not isinstance(key, Column)]
        master.simplex.start_from(Basis((*floor, *master.columns), start.rows), run.budget)
    return optimise(master, space, enough=hopeless), master.simplex.basis
