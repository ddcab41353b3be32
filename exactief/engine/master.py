"""The restricted master: the linear program over the columns so far, in exact arithmetic."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ..errors import InternalFault
from ..exact.reals import Real
from ..lp.program import Infeasible, Optimum, Program, Unbounded, Vector
from ..lp.simplex import Simplex
from ..model.lottery import Point
from ..model.proofs import Dual
from ..model.rows import RowName, TotalRow
from .formulation import Blend, Column, Entries, Formulation, Row
from .payments import NO_PAYMENTS
from .points import combine
from .run import Run

_FIRST_BITS = 128
_WORTH_GUIDING = 1_500
"""With fewer entries than this, the exact simplex ends before numpy has loaded."""
_PAYING_WEIGHT = 50
"""An entry counts this often with payments among four or more agents, who need many masters."""


class Solution(NamedTuple):
    """An optimum of the master with its dual solution. The point is empty if it is infeasible.

    If the solution is `complete`, the dual holds for the whole space, and not just for the master.
    """

    point: Point
    dual: Dual
    complete: bool = False

    @property
    def value(self) -> Fraction | None:
        """Return the optimal value, or None if the master is infeasible."""
        return None if self.dual.farkas else self.dual.bound.rational


class Master:
    """The linear program over the columns found so far, solved exactly.

    Two devices keep the simplex rational and its duals useful. Neither can change an answer.

    Irrational costs are rounded, linearly. A basis counts as optimal only once its true, irrational
    duals have passed pricing; otherwise the precision doubles. There are finitely many bases, so
    some precision tells them all apart.

    A stability centre moves guessed multipliers y₀ into the costs, and holds their rows tight, so
    that no lottery's value changes. The duals are then y₀ plus the simplex's own, which corrects a
    good guess instead of going to a corner. A row whose dual comes out negative is released.
    """

    def __init__(
        self,
        formulation: Formulation,
        run: Run,
        columns: Iterable[Column | Blend] = (),
        small_duals: bool = False,
    ) -> None:
        """Start with these columns. With `small_duals`, the guide seeks the least multipliers."""
        self.formulation, self.run, self._small_duals = formulation, run, small_duals
        self.latest: Solution | None = None
        """The newest solution is kept here, so that it outlives a time limit."""
        self._bits = _FIRST_BITS
        paying = formulation.payments is not NO_PAYMENTS and len(formulation.valuations.values) > 3
        self._weight = _PAYING_WEIGHT if paying else 1
        self._unit = formulation.welfare.unit if formulation.welfare else Real.of(1)
        self.restart(columns)

    def restart(
        self, columns: Iterable[Column | Blend], centre: Mapping[RowName, Fraction] = {}
    ) -> None:
        """Drop all columns, and start again from these, with `centre` as the stability centre."""
        self.simplex = Simplex(program := Program())
        self.columns: dict[Column | Blend, tuple[Real, Entries]] = {}
        self._costs: dict[object, Real] = {}
        self._offset: Real | None = None
        self._solved = False
        self._rows, self._centre = self.formulation.constraints(), dict(centre)
        for name, row in (dict.fromkeys(centre, Row("")) | self._rows).items():
            program.add_row(name, "=" if row.equation or name in centre else ">=", row.rhs)
        self._variables = self.formulation.variables()
        for key, (cost, entries) in self._variables.items():
            program.add_column(key, self._cost(key, cost, entries), entries)
        self.add(columns)

    def add(self, columns: Iterable[Column | Blend]) -> None:
        """Add those of the columns that the master does not have yet."""
        for key in columns:
            if key not in self.columns:
                self.run.budget.check()
                self._solved = False
                cost, entries = self.columns[key] = self.formulation.column(key)
                self.simplex.program.add_column(key, self._cost(key, cost, entries), entries)

    def solve(self) -> Solution:
        """Return the optimum over the columns so far, or a Farkas vector if there is none."""
        simplex, (budget, guide) = self.simplex, self.run
        while not (self.latest and self._solved):
            large = sum(map(len, simplex.program.entries)) * self._weight >= _WORTH_GUIDING
            if (
                guide
                and large
                and (basis := guide.basis(simplex.program, budget, self._small_duals))
            ):
                budget.check_overtime()
                simplex.start_from(basis, budget)
            answer = simplex.solve(budget)
            if isinstance(answer, Unbounded):
                raise InternalFault("the simplex found a bounded program unbounded")
            dual = (
                self._farkas(answer.farkas)
                if isinstance(answer, Infeasible)
                else self._dual(answer)
            )
            negative = [
                name
                for name, y in dual.multipliers.items()
                if not (name in self._rows and self._rows[name].equation) and y.sign() < 0
            ]
            if not negative:
                point = combine(
                    (x, part)
                    for key, x in (answer.primal if isinstance(answer, Optimum) else {}).items()
                    if key in self.columns
                    for part in ([key] if isinstance(key, Column) else key)
                )
                self.latest, self._solved = Solution(point, dual), True
                break
            for name in (held := self._centre.keys() & negative):
                del self._centre[name]
                simplex.program.equations.remove(simplex.program.row_index[name])
            if held:
                self._reprice()
            else:
                self.sharpen()
        return self.latest

    def sharpen(self) -> None:
        """Double the precision to which irrational costs are rounded."""
        self._solved = False
        self._bits *= 2
        self._reprice()

    def _farkas(self, farkas: Vector) -> Dual:
        """Return the simplex's Farkas vector as a dual solution, scaled so that its bound is −1."""
        level = sum(farkas.get(k, 0) * row.rhs for k, row in self._rows.items())
        return Dual.of({k: y / level for k, y in farkas.items() if k != TotalRow()}, -1, True)

    def _dual(self, answer: Optimum) -> Dual:
        """Return the dual solution of the optimal basis for the true costs, without rounding."""
        formulation, degree = self.formulation, self._unit.degree
        by_generator = {1: answer.dual}
        if formulation.welfare is not None and formulation.welfare.nash:
            costs = {key: self._costs[key].terms for key in self.simplex.basis.columns}
            generators = sorted({g for terms in costs.values() for g in terms})
            parts = [{key: terms.get(g, 0) for key, terms in costs.items()} for g in generators]
            by_generator = dict(zip(generators, self.simplex.duals_for(parts)))
        terms: dict[RowName, dict[int, Fraction]] = defaultdict(dict)
        for name, y in self._centre.items():
            terms[name] = {g: y * c for g, c in self._unit.terms.items()}
        for g, dual in by_generator.items():
            for name, y in dual.items():
                terms[name][g] = terms[name].get(g, 0) - y
        multipliers = {name: Real(degree, own) for name, own in terms.items()}
        rows = self._rows
        sides = [(-rows[name].rhs, y) for name, y in multipliers.items() if name in rows]
        bound = Real.combination(degree, [*sides, (1, self._offset or Real.of(0))])
        multipliers.pop(TotalRow(), None)
        if formulation.costed is not None:
            multipliers[formulation.costed] = Real.of(1)
        return Dual({name: y for name, y in multipliers.items() if y.terms}, bound)

    def _cost(self, key: Hashable, cost: Real, entries: Entries) -> Fraction:
        """Return the rounded cost that the simplex gets for a column, and store it unrounded.

        That cost is the column's own, plus the stability centre's multipliers times its entries,
        less the first outcome's cost.
        """
        if centre := self._centre:
            bonus = sum(centre[row] * entry for row, entry in entries.items() if row in centre)
            cost = Real.combination(cost.degree, [(1, cost), (bonus, self._unit)])
        # Costs are told from the first outcome's, so that the guide sees their differences.
        if weight := entries.get(TotalRow()):
            self._offset = self._offset or cost
            if self._offset.terms:
                cost = Real.combination(cost.degree, [(1, cost), (-weight, self._offset)])
        self._costs[key] = cost
        return cost.approximate(self._bits)

    def _reprice(self) -> None:
        """Give the simplex every column's cost anew, for the present precision and centre."""
        for key, column in (*self._variables.items(), *self.columns.items()):
            self.simplex.program.set_cost(key, self._cost(key, *column))
