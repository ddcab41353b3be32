"""LP (1) over the allocations generated so far, in exact arithmetic."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction

from ...budget import Budget
from ...exact.reals import Real
from ...lp.program import Column, Infeasible, Optimum, Program
from ...lp.simplex import Simplex
from ...model.envy import EnvyRow, margins
from ...model.instance import Allocation
from ...model.lottery import Lottery, Outcome
from ...model.welfare import Welfare
from ..guided import TOTAL, envy_multipliers, start_guided
from .duals import Duals, refutation
from .question import Question

_FIRST_BITS = 128


class Master:
    """Two devices keep the simplex rational and its duals useful. Neither can change an answer.

    Irrational costs are rounded, linearly. A basis counts as optimal only once its true, irrational
    duals have passed pricing; otherwise the precision doubles. There are finitely many bases, so
    some precision tells them all apart.

    A *head start* moves multipliers y₀ ≥ 0 into the costs. The duals are then y₀ plus the simplex's
    own, which keeps them near a good guess instead of in a corner. It stays only on rows that are
    tight, where it adds nothing to the lottery's value.
    """

    def __init__(
        self,
        question: Question,
        welfare: Welfare,
        head_start: Mapping[EnvyRow, Fraction] = {},
        rows: Container[EnvyRow] | None = None,
    ) -> None:
        """With `rows`, only those envy conditions are imposed."""
        self.question, self.welfare = question, welfare
        self.simplex = Simplex(Program())
        self.simplex.program.add_row(TOTAL, "=", 1)
        self._head_start = dict(head_start)
        self._strikes: Counter[EnvyRow] = Counter()
        self._rows = rows
        self._bits = _FIRST_BITS
        self._columns: dict[Allocation, tuple[Real, dict[EnvyRow, Fraction]]] = {}
        self._costs: dict[Allocation, Real] = {}
        self._offset: Real | None = None

    def __contains__(self, allocation: Allocation) -> bool:
        return allocation in self._columns

    def column(self, allocation: Allocation) -> Column:
        """For an allocation that is about to join the program."""
        instance = self.question.instance
        entries = margins(instance, allocation, self.question.epsilon)
        if self._rows is not None:
            entries = {row: margin for row, margin in entries.items() if row in self._rows}
        self._columns[allocation] = self.welfare.of(instance.utilities(allocation)), entries
        return Column(allocation, self._cost(allocation), {TOTAL: 1, **entries})

    def add(self, allocations: Iterable[Allocation], budget: Budget) -> None:
        for allocation in allocations:
            budget.check()
            if allocation not in self:
                self.simplex.program.add_column(*self.column(allocation))

    def ask_guide(self, budget: Budget) -> None:
        """Start the next solve from the guide's basis, if the program is worth the trouble."""
        if self.question.guide:
            start_guided(self.simplex, budget)

    def sharpen(self) -> None:
        self._bits *= 2
        self._reprice()

    def release_slack_rows(self, answer: Optimum) -> bool:
        """Lower the head start on rows that are not tight. If there was one, solve again."""
        used = [(x, self._columns[allocation][1]) for allocation, x in answer.primal.items()]
        held = set(self.simplex.basis.rows)
        slack = [
            row
            for row in self._head_start
            if row not in held
            and sum(x * entries[row] for x, entries in used if row in entries) != 0
        ]
        for row in slack:
            # Usually the guess was only a little too high, so give way by steps.
            self._strikes[row] += 1
            self._head_start[row] *= 1 - Fraction(4 ** self._strikes[row], 256)
            if not self._head_start[row]:
                del self._head_start[row]
        if slack:
            self._reprice()
        return bool(slack)

    def lottery(self, answer: Optimum) -> Lottery:
        outcomes = [Outcome(x, allocation) for allocation, x in answer.primal.items()]
        return tuple(sorted(outcomes, key=lambda o: (-o.probability, o.allocation)))

    def duals(self, answer: Optimum | Infeasible) -> Duals:
        """The true duals of the last basis. With rounded costs, some may still be negative."""
        if isinstance(answer, Infeasible):
            farkas = answer.farkas
            return refutation(self.question, envy_multipliers(farkas), farkas[TOTAL])
        welfare = self.welfare
        by_generator = {1: answer.dual}
        if welfare.nash:
            costs = {key: self._costs[key].terms for key in self.simplex.basis.columns}
            generators = sorted({g for terms in costs.values() for g in terms})
            parts = [{key: terms.get(g, 0) for key, terms in costs.items()} for g in generators]
            by_generator = dict(zip(generators, self.simplex.duals_for(parts)))
        terms: dict[EnvyRow, dict[int, Fraction]] = {
            row: {g: y * c for g, c in welfare.unit.terms.items()}
            for row, y in self._head_start.items()
        }
        for g, dual in by_generator.items():
            for row, y in envy_multipliers(dual).items():
                own = terms.setdefault(row, {})
                own[g] = own.get(g, 0) + y
        rest = Real(welfare.degree, {g: dual.get(TOTAL, 0) for g, dual in by_generator.items()})
        bound = Real.combination(welfare.degree, [(1, rest), (1, self._offset or rest - rest)])
        multipliers = {row: Real(welfare.degree, own) for row, own in terms.items()}
        return Duals(self.question, welfare, multipliers, bound)

    def _cost(self, allocation: Allocation) -> Fraction:
        worth, entries = self._columns[allocation]
        start = self._head_start
        if start:
            bonus = sum(start[row] * margin for row, margin in entries.items() if row in start)
            worth = Real.combination(worth.degree, [(1, worth), (bonus, self.welfare.unit)])
        # Costs are told from the first column's, so that the guide sees their differences.
        if self._offset is None:
            self._offset = worth
        self._costs[allocation] = cost = worth - self._offset
        return cost.approximate(self._bits)

    def _reprice(self) -> None:
        for allocation in self._columns:
            self.simplex.program.set_cost(allocation, self._cost(allocation))
