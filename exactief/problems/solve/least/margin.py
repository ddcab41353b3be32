"""A proof that no lottery has less envy than some ε, on a list of all candidates.

If a lottery had less envy, then at ε each envy row of a share that it uses would be positive. So
the least row is maximised. If it cannot be positive, the multipliers strike out some shares, whose
rows then no longer count. Each round strikes out at least one, so the rounds decide.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ....engine.formulation import Column, Entries, Formulation, Least, Row
from ....engine.loop import optimise
from ....engine.master import Master
from ....engine.run import Run
from ....exact.reals import Real
from ....model.envy import EnvyRows
from ....model.instance import Allocation
from ....model.proofs import NO_CANDIDATE, BelowStep
from ....model.rows import EnvyRow, RowName
from ....question.question import Question
from ....spaces.listed import ListPricer
from .enclosure import EnvyBounds


class _LeastMargin(Formulation):
    """Maximise the least of some envy rows, over the lotteries that meet the rules."""

    def __init__(self, envy: EnvyRows, rows: set[EnvyRow], rules: dict[RowName, Row]) -> None:
        super().__init__(envy, Least({}), rules, only=rows)
        self._margins = sorted(rows)

    def constraints(self) -> dict[RowName, Row]:
        return super().constraints() | dict.fromkeys(self._margins, Row("the margin is reached"))

    def variables(self) -> dict[Hashable, tuple[Real, Entries]]:
        return {"margin": (Real.of(1), dict.fromkeys(self._margins, -1))}


def settle_below(
    bounds: EnvyBounds,
    question: Question,
    candidates: Sequence[Allocation],
    steps: Sequence[BelowStep],
    nodes: int,
    run: Run,
) -> None:
    """Prove that no lottery has less envy than the question's ε, unless one has.

    The `steps` must leave just the `candidates` to such a lottery, and listing those takes a
    checker as many `nodes`.
    """
    envy, steps = question.fairness.rows(question.instance), list(steps)
    while candidates:
        rows = set()
        for allocation in candidates:
            run.budget.check()
            rows |= {row for row, margin in envy.column(allocation).items() if margin <= 0}
        # If no row can fail, the first candidate's rows keep the margin finite and positive.
        rows = rows or set(envy.column(candidates[0]))
        master = Master(_LeastMargin(envy, rows, question.rows()), run, [Column(candidates[0])])
        dual = optimise(master, ListPricer(candidates, nodes=nodes)).dual
        if dual.farkas:
            bounds.refute_below(question.epsilon, tuple(steps), dual)
            return
        if dual.bound.sign() > 0:
            return
        steps.append(dual)
        struck = {(row.agent, row.bundle) for row in dual.envy()}
        candidates = [each for each in candidates if struck.isdisjoint(enumerate(each))]
    bounds.refute_below(question.epsilon, tuple(steps), NO_CANDIDATE._replace(nodes=nodes))
