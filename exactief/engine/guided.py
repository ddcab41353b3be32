"""The guide's advice, turned into exact lotteries and proved bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ..errors import LimitReached
from ..exact.reals import Real
from ..model.lottery import Point
from ..model.proofs import Dual
from ..model.rows import EnvyRow, RowName
from ..model.sizes import BRISK_AGENTS, QUICK_AGENTS
from .bounds import Bounds
from .formulation import Column
from .master import Master
from .payments import NO_PAYMENTS, Box
from .pricing import Lagrangian, Pricer
from .run import Advice, Scope

SEARCH_SHARE = Fraction(2, 5)
"""One search may take this share of the time left. The checker could not repeat a longer one."""
_FIRST_HEURISTIC = Fraction(4)
"""The first lottery is looked for after this many seconds, by when most runs have ended."""
_PATIENCE_WHEN_BRISK = 2
"""A run with few agents waits this many times as long."""
_LAST_HEURISTIC = Fraction(7, 10)
"""A last lottery and its bound are looked for once this share of the time has gone."""
_SHARE_FOR_FIRST_LOTTERY = Fraction(1, 5)
"""This share of the time goes on having a lottery to show, or one within the accepted gap."""
_SHARE_FOR_BETTER_LOTTERIES = Fraction(1, 20)
"""This share of the time goes on improving a lottery that would be shown after a stop."""


class Guided:
    """Follows the guide. Each suggestion becomes a lottery or a proved bound, or is dropped."""

    def __init__(self, master: Master, pricer: Pricer, scope: Scope, bounds: Bounds[Any]) -> None:
        self._master, self._pricer, self._scope, self._bounds = master, pricer, scope, bounds
        self._formulation, self._run = master.formulation, master.run

    def follow(self) -> Iterator[Advice]:
        """Yield the guide's advice each time that the master is left at a probable optimum."""
        bounds, (budget, guide) = self._bounds, self._run
        if guide is None or self._formulation.envy is None:
            return
        began, left = budget.spent(), budget.left()
        last_call = None if left is None else began + left * _LAST_HEURISTIC
        n = len(self._scope.graph.edges)
        due = began + _FIRST_HEURISTIC * (_PATIENCE_WHEN_BRISK if n <= BRISK_AGENTS else 1)
        wanted = bounds.gap
        columns = [key for key in self._master.columns if isinstance(key, Column)]
        start = [column for column in columns if self._scope.has(column.allocation)]
        for advice in guide.rounds(self._formulation, self._scope._replace(start=start), budget):
            bounds.report(bounds.upper)
            if advice.stage == "refuted":
                self._prove(advice, -abs(advice.spread) / 4, farkas=True)
            elif advice.stage == "converged":
                self._cross_over(advice)
                yield advice
            elif advice.stage == "relaxed":
                if wanted or left is not None or n > QUICK_AGENTS:
                    self._bound_at_root(advice)
            else:
                now, narrow = budget.spent(), advice.stage == "searching"
                close = narrow and (wanted is None or 0 < 2 * advice.spread <= wanted)
                closing = last_call is not None and now >= last_call
                if close or closing or now >= due:
                    self._primal_heuristic(advice, prove=close or closing)
                    urgent = bounds.incumbent is None or wanted
                    share = _SHARE_FOR_FIRST_LOTTERY if urgent else _SHARE_FOR_BETTER_LOTTERIES
                    due = now + (budget.spent() - now) / share
                    last_call = None if closing else last_call
                    wanted = advice.spread if close else wanted
            if bounds.settled:
                break

    def _primal_heuristic(self, advice: Advice, prove: bool) -> None:
        """Offer an exact lottery on the guide's columns so far, and with `prove` a bound too."""
        bounds = self._bounds
        if point := self._solve(advice):
            self._offer(point)
            if prove and not bounds.settled:
                value = self._formulation.value(point).enclose(64)[0]
                with suppress(LimitReached):
                    self._prove(advice, value + (bounds.gap or 0) * Fraction(99, 100))

    def _offer(self, point: Point) -> None:
        """Offer the lottery, and prove it optimal without multipliers if it reaches the ceiling."""
        bounds, value = self._bounds, self._formulation.value(point)
        bounds.offer_point(point)
        ceiling = None if bounds.settled else self._pricer.ceiling(self._formulation)
        if ceiling is not None and not (ceiling - value).terms:
            lagrangian = Lagrangian(self._formulation, Dual({}, value))
            priced = self._pricer.price(lagrangian, self._run.share(SEARCH_SHARE))
            bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _prove(self, advice: Advice, bound: Fraction, farkas: bool = False) -> None:
        """Offer the bound that exact pricing proves from the guide's multipliers and `bound`."""
        if lagrangian := self._lagrangian(advice, bound, farkas):
            priced = self._pricer.price(lagrangian, self._run.share(SEARCH_SHARE), advice.hint(), 1)
            self._bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _bound_at_root(self, advice: Advice) -> None:
        """Offer the bound that the guide's multipliers give without any branching."""
        lagrangian, hint = self._lagrangian(advice, Fraction(0)), advice.hint()
        if lagrangian and hint and (priced := self._pricer.relax(lagrangian, self._run, hint)):
            self._bounds.offer_dual(lagrangian.proved(priced), priced.growth)

    def _lagrangian(
        self, advice: Advice, bound: Fraction, farkas: bool = False
    ) -> Lagrangian | None:
        """Return the Lagrangian of the guide's multipliers and `bound`, or None if they are unfit.

        Any multipliers of the right signs give a bound, if those of a `Least` add up to 1.
        """
        formulation, y = self._formulation, self._multipliers(advice)
        if (welfare := formulation.welfare) is not None and not farkas:
            reals = {k: Real.combination(welfare.degree, [(y[k], welfare.unit)]) for k in y}
            return Lagrangian(formulation, Dual(reals, welfare.at_least(bound)))
        if farkas and formulation.payments is NO_PAYMENTS:
            # The guide's bound is below the objective's least value, so the rest of it is negative.
            y = {name: y[name] for name in y if name not in formulation.least}
        weight = sum(y.get(name, 0) for name in formulation.least)
        if farkas != (not weight):
            return None
        return Lagrangian(formulation, Dual.of({k: y[k] / (weight or 1) for k in y}, bound, farkas))

    def _multipliers(self, advice: Advice) -> dict[RowName, Fraction]:
        """Return the guide's multipliers, without those of unknown rows or of the wrong sign."""
        agents = range(len(self._scope.graph.edges))
        rows, only = self._formulation.rows, self._formulation.only

        def sound(name: RowName, y: Fraction) -> bool:
            if not isinstance(name, EnvyRow):
                return name in rows and (y > 0 or rows[name].equation)
            i, bundle, k = name
            known = i != k and k in agents and i in agents and self._scope.may_hold(i, bundle)
            return y > 0 and known and (only is None or name in only)

        return {name: y for name, y in (advice.multipliers() or {}).items() if sound(name, y)}

    def _cross_over(self, advice: Advice) -> None:
        """Solve the guide's columns exactly, then restart the master centred on its multipliers."""
        if point := self._solve(advice):
            self._offer(point)
            levels, rows = self._formulation.surpluses(point), self._multipliers(advice).items()
            centre = {k: y for k, y in rows if not levels.get(k) and k != self._formulation.costed}
            basic = [key for key in self._master.simplex.basis.columns if isinstance(key, Column)]
            if not self._bounds.settled:
                self._master.restart([*basic, *self._support(advice, close=False)], centre)

    def _solve(self, advice: Advice) -> Point:
        """Return the exact optimum over the guide's columns, which is empty if there is none."""
        if not (columns := self._support(advice, close=True)):
            return {}
        self._master.restart(columns)
        return self._master.solve().point

    def _support(self, advice: Advice, close: bool) -> list[Column]:
        """Return the valid columns of the guide's lottery, and with `close` its near misses too."""
        payments = self._formulation.payments
        if isinstance(payments, Box):
            return []
        suggested = advice.support(close) or ()
        return [c for c in suggested if self._scope.has(c.allocation) and payments.offers(*c)]
