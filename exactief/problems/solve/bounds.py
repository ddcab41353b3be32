"""What a run of `solve` has proved so far, and that as an answer."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import Literal

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.formulation import Column, Formulation
from ...engine.points import as_lottery, certain
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import add_up
from ...exact.reals import Real
from ...model.answers import SolveStatus
from ...model.instance import Allocation
from ...model.lottery import Lottery
from ...model.proofs import Best, BestLottery, PresolveStep, SolveProof
from ...model.rows import EnvyRow
from ...model.welfare import Welfare
from ...question.answers import Answer
from ...question.question import Question
from ...text.view import show_number

_SIDE_SHARE, _SIDE_SECONDS = Fraction(1, 5), Fraction(5)
"""The question without fairness gets this share of the time left, and at most these seconds."""


class SolveBounds(Bounds[Best | Literal["total"]]):
    """The incumbent and the bound of one question, with the presolve steps that they rest on."""

    def __init__(self, question: Question, budget: Budget, gap: Fraction | None) -> None:
        self.question, self.envy = question, question.fairness.rows(question.instance)
        self.welfare = Welfare(question.objective.ceiling_welfare, question.n)
        self.rows, self.least = question.rows(), question.objective.least(question.instance)
        super().__init__(self.formulate(), budget, gap)
        self.presolve: tuple[PresolveStep, ...] = ()
        self.unconstrained: Best | BestLottery | None = None
        self.reason: str | None = None
        self.stop: BaseException | None = None
        """This is what ended the run before the question was settled."""
        self._least_envy: Fraction | None = None
        """This is the least envy of any lottery that `offer_lottery` has seen."""

    def formulate(self, only: Collection[EnvyRow] | None = None) -> Formulation:
        """Return the question's linear program, with `only` these envy rows if that is given."""
        return self.question.formulate(self.least or self.welfare, only)

    def offer_lottery(self, lottery: Lottery) -> None:
        """Note the envy of a lottery that meets the rules, and offer the lottery if it is fair."""
        question, instance = self.question, self.question.instance
        shares = {share for outcome in lottery for share in enumerate(outcome.allocation)}
        if question.objective.positive and not all(instance.worth(*share) for share in shares):
            return
        if (envy := question.fairness.envy(instance, lottery)) is None:
            return
        if self._least_envy is None or envy < self._least_envy:
            self._least_envy = envy
        if envy <= question.epsilon:
            self.offer_point({allocation: (x, ()) for x, allocation, _ in lottery})

    def measure_edges(self) -> None:
        """Rebuild the welfare for the values of single items, if it is a Nash welfare."""
        if self.welfare.nash:
            self.measure({value for row in self.question.instance.values for value in row})

    def measure(self, values: set[Fraction]) -> None:
        """Rebuild the welfare for every value that it will meet, as Nash welfare needs.

        The bound is dropped, so the caller must offer it again.
        """
        name, n = self.welfare.name, self.question.n
        self.bound, self.welfare = None, Welfare(name, n, values, self.budget.check_overtime)
        self.formulation = self.formulate()

    def ceiling(self, totals: Sequence[Fraction]) -> Real:
        """Return the bound on the objective that holds if no allocation beats these agents' totals.

        An agent's total is the sum of the objective's entries over their bundle.
        """
        share = self.question.objective.ceiling_share(self.question.instance)
        return Real.combination(self.welfare.degree, [(share, self.welfare.of(totals))])

    def totals(self, allocation: Allocation) -> list[Fraction]:
        """Return for each agent the sum of the objective's entries over their bundle."""
        entries = self.question.objective.entries(self.question.instance)
        return [add_up(row[j] for j in bundle) for row, bundle in zip(entries, allocation)]

    def offer_unconstrained(self, best: Best) -> None:
        """Keep the best of all allocations as the optimum without fairness, if it is one.

        The objective must be an expectation, which no mix of allocations can raise, and the
        allocation must meet every rule as a lottery by itself.
        """
        question, alone = self.question, as_lottery(certain(best.allocation))
        if question.objective.positive and not all(self.totals(best.allocation)):
            return
        if self.least is None and not question.breach(alone):
            self.unconstrained = best

    def set_fairness_aside(self, run: Run) -> list[Column]:
        """Solve the question without fairness where no one allocation has settled that.

        Return the outcomes of the lottery that is found, which meets the rules. If the rules leave
        no lottery, the question is refuted. This is a side step, and ends at a limit of its own.
        """
        question = self.question
        if self.unconstrained or not (question.stated or self.least):
            return []

        from ..rules.unfair import solve_without_fairness

        budget = run.budget.share(_SIDE_SHARE).until(_SIDE_SECONDS)
        try:
            point, dual, complete = solve_without_fairness(
                question,
                self.least or self.welfare,
                run._replace(budget=budget),
                suffices=lambda solution: self.gap is None and solution.point,
            )
        except LimitReached:
            return []
        if not point:
            value = " and gives everyone some value" if question.objective.positive else ""
            self.refutation, self.reason = dual, f"No lottery at all meets the rules{value}."
        elif complete and not question.with_stated(None).rows():
            self.unconstrained = BestLottery(as_lottery(point), dual)
        return list(map(Column, point))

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

    def _reason_with_advice(self) -> str | None:
        """Return the reason, which for an undecided question ends with what to try."""
        if self.status != "undecided":
            return self.reason
        advice = "`--epsilon least` returns the lottery with the least envy that it finds."
        if self._least_envy is not None:
            envy = show_number(self._least_envy)
            advice = f"The least envy of a lottery found so far is {envy}. {advice}"
        return f"{self.reason} {advice}" if self.reason else advice

    def answer(self) -> Answer:
        """Return all that is proved so far as a frozen answer."""
        value, point = self.incumbent or (None, None)
        lower, upper = (None, None) if self.refutation else (self.lower, self.upper)
        unconstrained = price = None
        if isinstance(self.unconstrained, BestLottery):
            unconstrained = self.unconstrained.dual.bound
        elif self.unconstrained:
            unconstrained = self.ceiling(self.totals(self.unconstrained.allocation))
        priced = self.question.objective.has_price(self.question.instance) and not self.welfare.nash
        if self.optimal and unconstrained and lower and priced:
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
            reason=None if self.optimal else self._reason_with_advice(),
        )
