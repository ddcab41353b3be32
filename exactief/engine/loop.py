"""Column generation: the exact loop that decides, and before it the guide's advice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count
from typing import Any

from ..errors import LimitReached
from ..exact.reals import Real
from ..matching.assignment import Graph
from ..model.lottery import Point
from ..model.proofs import Dual
from ..model.rows import EnvyRow, RowName
from .bounds import Bounds
from .formulation import Column
from .master import Master, Solution
from .payments import Box
from .pricing import Lagrangian, Priced, Pricer
from .run import Advice, Scope

_FOR_SEARCH = Fraction(2, 5)  # of the time left; the checker could not repeat a longer one
_FIRST_HEURISTIC = Fraction(4)  # seconds; most runs have ended by then
_LAST_HEURISTIC = Fraction(7, 10)  # of the time left
_WRONG = Fraction(1, 10**7)  # in the guide's unit; a smaller error is rounding, for us to mend


def optimise(
    master: Master,
    space: Pricer,
    bounds: Bounds[Any] | None = None,
    enough: Callable[[Solution, Priced], bool] = lambda solution, priced: False,
) -> Solution:
    """Solve over the whole space, or until `bounds` are settled, or a round is `enough`.

    A dual solution covers the columns so far, so each round adds a new one, of finitely many.
    """
    advice = None
    if bounds is not None and space.graph is not None:
        guesses = _Guided(master, space, space.graph, bounds).follow()
        advice = next(guesses, None)
    while not (bounds and bounds.settled and master.latest):
        solution = master.solve()
        if bounds is not None:
            bounds.offer_point(solution.point)
            if bounds.settled:
                break
        tight = set(master.simplex.basis.columns)
        lagrangian = Lagrangian(master.formulation, solution.dual, tight)
        priced = space.price(lagrangian, master.run.share(_FOR_SEARCH), advice and advice.hint())
        if bounds is not None:
            bounds.offer_dual(lagrangian.proved(priced), priced.growth)
        if not priced.columns:
            return Solution(solution.point, lagrangian.proved(priced), complete=True)
        if enough(solution, priced):
            break
        if any(column in master.columns for column in priced.columns):
            master.sharpen()  # the rounded costs hid a gain
        master.add(priced.columns)
        if advice and max(priced.excess, priced.growth * advice.unit) > _WRONG * advice.unit:
            advice.missed.extend(priced.columns)
            advice = next(guesses, None)
    return master.latest or master.solve()


class _Guided:
    """The guide's suggestions become exact lotteries and proved bounds, or are dropped."""

    def __init__(self, master: Master, space: Pricer, graph: Graph, bounds: Bounds[Any]) -> None:
        self._master, self._space, self._graph, self._bounds = master, space, graph, bounds
        self._formulation, self._run = master.formulation, master.run

    def follow(self) -> Iterator[Advice]:
        """Yields each time that it leaves the master at what is probably the optimum."""
        bounds, (budget, guide) = self._bounds, self._run
        if guide is None:
            return
        began, left = budget.spent(), budget.left()
        last_call = None if left is None else began + left * _LAST_HEURISTIC
        due, wanted = began + _FIRST_HEURISTIC, bounds.gap
        start = [key for key in self._master.columns if isinstance(key, Column)]
        start = [key for key in start if all(map(self._holds, count(), key.allocation))]
        scope = Scope(self._graph, self._space.conflicts, self._space.allocations, start)
        for advice in guide.rounds(self._formulation, scope, budget):
            bounds.report(bounds.upper)
            if advice.stage == "refuted":
                self._prove(advice, -abs(advice.spread) / 4, farkas=True)
            elif advice.stage == "converged":
                self._cross_over(advice)
                yield advice
            elif advice.stage == "relaxed":
                if left is not None or wanted or len(self._graph.edges) > 14:
                    self._bound_at_root(advice)
            else:
                now, narrow = budget.spent(), advice.stage == "searching"
                close = narrow and (wanted is None or 0 < 2 * advice.spread <= wanted)
                closing = last_call is not None and now >= last_call
                if close or closing or now >= due:
                    self._primal_heuristic(advice, prove=close or closing)
                    # A fifth of the time goes on having a lottery to show, and less on better ones.
                    pause = 4 if bounds.incumbent is None or wanted else 19
                    due = budget.spent() + pause * (budget.spent() - now)
                    last_call = None if closing else last_call
                    wanted = advice.spread if close else wanted
            if bounds.settled:
                break

    def _primal_heuristic(self, advice: Advice, prove: bool) -> None:
        """An exact lottery from the columns so far, and with `prove` a bound by search."""
        bounds = self._bounds
        if point := self._solve(advice):
            self._offer(point)
            if prove and not bounds.settled:
                value = self._formulation.value(point).enclose(64)[0]
                with suppress(LimitReached):
                    self._prove(advice, value + (bounds.gap or 0) * Fraction(99, 100))

    def _offer(self, point: Point) -> None:
        """A lottery at the space's ceiling is optimal, with no multipliers to blur the ties."""
        bounds, value = self._bounds, self._formulation.value(point)
        bounds.offer_point(point)
        ceiling = None if bounds.settled else self._space.ceiling(self._formulation)
        if ceiling is not None and not (ceiling - value).terms:
            lagrangian = Lagrangian(self._formulation, Dual({}, value))
            priced = self._space.price(lagrangian, self._run.share(_FOR_SEARCH))
            bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _prove(self, advice: Advice, bound: Fraction, farkas: bool = False) -> None:
        if lagrangian := self._lagrangian(advice, bound, farkas):
            priced = self._space.price(lagrangian, self._run.share(_FOR_SEARCH), advice.hint(), 1)
            self._bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _bound_at_root(self, advice: Advice) -> None:
        lagrangian, hint = self._lagrangian(advice, Fraction(0)), advice.hint()
        if lagrangian and hint and (priced := self._space.relax(lagrangian, self._run, hint)):
            self._bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _lagrangian(
        self, advice: Advice, bound: Fraction, farkas: bool = False
    ) -> Lagrangian | None:
        """Any multipliers of the right signs give a bound, if those of a `Least` add up to 1."""
        formulation, y = self._formulation, self._multipliers(advice)
        if (welfare := formulation.welfare) is not None and not farkas:
            reals = {k: Real.combination(welfare.degree, [(y[k], welfare.unit)]) for k in y}
            return Lagrangian(formulation, Dual(reals, welfare.at_least(bound)))
        weight = sum(y.get(name, 0) for name in formulation.least)
        if farkas != (not weight):
            return None
        return Lagrangian(formulation, Dual.of({k: y[k] / (weight or 1) for k in y}, bound, farkas))

    def _multipliers(self, advice: Advice) -> dict[RowName, Fraction]:
        agents = range(len(self._graph.edges))
        rows, only = self._formulation.rows, self._formulation.only

        def sound(name: RowName, y: Fraction) -> bool:
            if not isinstance(name, EnvyRow):
                return name in rows and (y > 0 or rows[name].equation)
            i, bundle, k = name
            known = i != k and k in agents and i in agents and self._holds(i, bundle)
            return y > 0 and known and (only is None or name in only)

        return {name: y for name, y in (advice.multipliers() or {}).items() if sound(name, y)}

    def _cross_over(self, advice: Advice) -> None:
        """First the exact lottery; then, on the rows that it leaves tight, the guide's duals."""
        if point := self._solve(advice):
            self._offer(point)
            levels, rows = self._formulation.surpluses(point), self._multipliers(advice).items()
            centre = {k: y for k, y in rows if not levels.get(k) and k != self._formulation.costed}
            basic = [key for key in self._master.simplex.basis.columns if isinstance(key, Column)]
            if not self._bounds.settled:
                self._master.restart([*basic, *self._support(advice, close=False)], centre)

    def _solve(self, advice: Advice) -> Point:
        if not (columns := self._support(advice, close=True)):
            return {}
        self._master.restart(columns)
        return self._master.solve().point

    def _support(self, advice: Advice, close: bool) -> list[Column]:
        payments = self._formulation.payments

        def sound(column: Column) -> bool:
            allocation = column.allocation
            return (
                len(allocation) == len(self._graph.edges)
                and all(map(self._holds, count(), allocation))
                and all(
                    taken <= self._graph.seats[j] for (j,), taken in Counter(allocation).items()
                )
                and not isinstance(payments, Box)
                and payments.offers(*column)
            )

        return list(filter(sound, advice.support(close) or ()))

    def _holds(self, agent: int, bundle: tuple[int, ...]) -> bool:
        return len(bundle) == 1 and bundle[0] in self._graph.edges[agent]
