"""Linear programs over the lotteries that meet a question's rules, fair or not."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from ...engine.formulation import Column, Formulation, Least, Row
from ...engine.loop import optimise
from ...engine.master import Master, Solution
from ...engine.run import Run
from ...model.envy import Valuations
from ...model.instance import Allocation
from ...model.rows import RowName
from ...model.welfare import UTILITARIAN, Welfare
from ...question.question import Question


def solve_without_fairness(
    question: Question,
    goal: Welfare | Least,
    run: Run,
    rows: Mapping[RowName, Row] = {},
    start: Iterable[Allocation] = (),
    suffices: Callable[[Solution], object] = lambda solution: False,
) -> Solution:
    """Return the best lottery for the `goal` that meets the rules and `rows`, with its dual.

    The point is empty if there is no such lottery. The search begins with the allowed allocations
    `start`, and ends early with an incomplete solution that `suffices`.
    """
    welfare = goal.name if isinstance(goal, Welfare) else UTILITARIAN
    pricer = question.space.whole.plain_pricer(question.restriction(), welfare, run)
    formulation = Formulation(
        Valuations(question.instance.values), goal, {**question.rows(), **rows}
    )
    # These programs are small, and the exact simplex ends them before the guide has loaded.
    master = Master(formulation, Run(run.budget), map(Column, start))
    return optimise(master, pricer, suffices=suffices)


def meet_rules(question: Question, run: Run) -> Solution:
    """Return some lottery that meets the rules, fair or not, or else a proof that none does."""
    goal = Welfare(UTILITARIAN, question.n)
    return solve_without_fairness(question, goal, run, suffices=lambda solution: solution.point)
