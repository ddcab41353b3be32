"""What a run of `solve` has proved so far, and that as an answer."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.formulation import Formulation
from ...engine.points import as_lottery
from ...model.answers import SolveStatus
from ...model.proofs import Best, PresolveStep, SolveProof
from ...model.welfare import Welfare
from ...question.answers import Answer
from ...question.question import Question


class SolveBounds(Bounds[Best | Literal["total"]]):
    """The incumbent and the bound of one question, with the presolve steps that they rest on."""

    def __init__(self, question: Question, budget: Budget, gap: Fraction | None) -> None:
        self.question, self.envy = question, question.fairness.rows(question.instance)
        self.welfare = Welfare(question.objective.welfare, question.n)
        self.rows = question.rows()
        super().__init__(Formulation(self.envy, self.welfare, self.rows), budget, gap)
        self.presolve: tuple[PresolveStep, ...] = ()
        self.unconstrained: Best | None = None
        self.reason: str | None = None
        self.stopped = False

    def measure(self, values: set[Fraction]) -> None:
        """Rebuild the welfare for every value that it will meet, as Nash welfare needs.

        The bound is dropped, so the caller must offer it again.
        """
        name, n = self.welfare.name, self.question.n
        self.bound, self.welfare = None, Welfare(name, n, values, self.budget.check_overtime)
        self.formulation = Formulation(self.envy, self.welfare, self.rows)

    def proof(self) -> SolveProof:
        """Return the proof of the bound, or of infeasibility, as it stands."""
        base = self.welfare.base if self.welfare.nash else None
        upper = self.refutation or (self.bound[1] if self.bound else None)
        return SolveProof(base, self.presolve, upper, self.unconstrained)

    @property
    def status(self) -> SolveStatus:
        if self.optimal:
            return "optimal"
        if self.point:
            return "bounded"
        return "infeasible" if self.refutation else "undecided"

    def answer(self) -> Answer:
        """Return all that is proved so far as a frozen answer."""
        value, point = self.incumbent or (None, None)
        lower, upper = (None, None) if self.refutation else (self.lower, self.upper)
        unconstrained = price = None
        if self.unconstrained:
            utilities = self.question.instance.utilities(self.unconstrained.allocation)
            unconstrained = self.welfare.of(utilities)
        if self.optimal and unconstrained and lower and not self.welfare.nash:
            price = unconstrained.rational / lower
        return Answer(
            question=self.question,
            status=self.status,
            value=value,
            lower=lower,
            upper=upper,
            unconstrained=unconstrained,
            price=price,
            lottery=as_lottery(point) if point else None,
            proof=self.proof(),
            reason=None if self.optimal else self.reason,
        )
