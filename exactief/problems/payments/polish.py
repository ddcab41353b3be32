"""Polishing gives a paid lottery moderate payments, few outcomes and round probabilities."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from ...budget import Budget
from ...engine.formulation import Row
from ...engine.run import Run
from ...errors import LimitReached
from ...exact.rational import Rational
from ...exact.rounding import round_sizes
from ...lp.program import Basis
from ...model.instance import Allocation
from ...model.lottery import Point
from ...model.rows import ChanceRow, RowName
from ...spaces.listed import ListPricer
from .market import BATCH, Market

_MAX_CAPS = 15
"""This many round caps on a payment are tried, which reach 100,000 times an ordinary payment."""
_MAX_MISSES = 6
"""Dropping outcomes ends after this many outcomes in a row could not be spared."""
_MAX_OUTCOMES = 40
"""A longer lottery is not shortened: nobody reads it, and each outcome costs a linear program."""
_MAX_PLACES = 9
"""Probabilities are rounded to at most this many decimal places."""
_MAX_STEPS = 50_000
"""Polishing ends after this many checks of the budget."""
_MODERATE_SHARE = Fraction(3, 2)
"""A share of the rent is moderate if it is at most this multiple of the mean share."""


class _StepLimit(Budget):
    """A budget that also ends after a fixed number of checks, so that every run stops alike."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.left())
        self._steps = _MAX_STEPS

    def check(self) -> None:
        super().check()
        self._steps -= 1
        if self._steps < 0:
            raise LimitReached("the paid lottery is as plain as it gets in reasonable time")


class Polish:
    """A search for plainer paid lotteries whose score is still at least `target`."""

    def __init__(self, market: Market, target: Fraction, run: Run) -> None:
        self._market, self._target = market, target
        self._run = run._replace(budget=_StepLimit(run.budget))
        self._cap: Rational = market.ordinary_payment
        self._basis: Basis | None = None

    def improve(self, paid_lottery: Point, spare: Collection[Allocation] = ()) -> Iterator[Point]:
        """Yield ever plainer versions of the paid lottery, which may also use `spare` outcomes.

        The payments are moderated first, then outcomes are dropped, then probabilities are rounded.
        """
        largest = max(abs(paid / x) for x, t in paid_lottery.values() for paid in t)
        paid_lottery = self._moderate(sorted({*paid_lottery, *spare}), largest) or paid_lottery
        yield paid_lottery
        if len(paid_lottery) > _MAX_OUTCOMES:
            return
        misses = 0
        for allocation in sorted(paid_lottery, key=paid_lottery.__getitem__):
            rest = [other for other in paid_lottery if other != allocation]
            if allocation in paid_lottery and rest and misses < _MAX_MISSES:
                shorter = self._attempt(rest)
                if shorter:
                    misses, paid_lottery = 0, shorter
                else:
                    misses += 1
                yield paid_lottery
        if self._market.score(paid_lottery) <= self._target:
            return
        likeliest = max(paid_lottery, key=paid_lottery.__getitem__)
        for places in range(1, _MAX_PLACES + 1):
            chances = {allocation: round(x, places) for allocation, (x, _) in paid_lottery.items()}
            chances[likeliest] += 1 - sum(chances.values())
            if min(chances.values()) > 0 and (
                rounded := self._attempt(list(paid_lottery), chances)
            ):
                yield rounded
                return

    def _moderate(self, allocations: list[Allocation], largest: Fraction) -> Point | None:
        """Return a lottery that reaches the target under the lowest cap on payments, or None.

        Round caps up to `largest` are tried. Later attempts keep to the cap that was enough.
        """
        market, rent = self._market, self._market.rent
        choices: list[tuple[Market, Rational]] = []
        if rent is not None:
            # The first choice is balanced rent that pays nobody, with no share far above the mean.
            balanced = market.balanced()
            choices = [
                (balanced, min(_MODERATE_SHARE * Fraction(rent, market.n), rent)),
                (balanced, rent),
            ]
        choices += [
            (market, cap) for cap in round_sizes(market.ordinary_payment, largest)[:_MAX_CAPS]
        ]
        for choice in choices:
            self._market, self._cap = choice
            if found := self._attempt(allocations):
                return found
        self._cap = largest
        return None

    def _attempt(
        self, allocations: list[Allocation], chances: Mapping[Allocation, Fraction] = {}
    ) -> Point | None:
        """Return a paid lottery over the allocations that reaches the target, or None.

        Its payments keep to the current cap, and each outcome in `chances` has at least the
        probability given there.
        """
        market, cap, target = self._market, self._cap, self._target
        low = 0 if market.rent is None else -cap
        high = cap if market.may_pay_agents else 0
        box = market.box(low, high)
        rows: dict[RowName, Row] = {
            ChanceRow(a): Row("its probability", x, allocations={a: 1}) for a, x in chances.items()
        }
        space = ListPricer(allocations, BATCH)
        solution, self._basis = market.solve_box(box, space, self._basis, self._run, rows, target)
        return solution.point if solution.value is not None and solution.value >= target else None
