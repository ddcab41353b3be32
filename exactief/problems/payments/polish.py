"""Making a pair fit to be read: moderate payments, few outcomes, round probabilities."""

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
from .within_box import solve_box

_MAX_CAPS = 15  # round sizes, so up to 100,000 times an ordinary payment
_MAX_MISSES = 6  # outcomes in a row that could not be spared
_MAX_OUTCOMES = 40  # nobody reads more, and each costs a program
_MAX_PLACES = 9
_MAX_STEPS = 50_000


class _StepLimit(Budget):
    """Also ends after so many small steps, which unlike a time is the same in every run."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.left())
        self._steps = _MAX_STEPS

    def check(self) -> None:
        super().check()
        self._steps -= 1
        if self._steps < 0:
            raise LimitReached("the pair is as plain as it gets in reasonable time")


class Polish:
    """Looks for plainer pairs whose score is still at least `target`."""

    def __init__(self, market: Market, target: Fraction, run: Run) -> None:
        self._market, self._target = market, target
        self._run = run._replace(budget=_StepLimit(run.budget))
        self._cap: Rational = market.ordinary_payment
        self._basis: Basis | None = None

    def improve(self, pair: Point, spare: Collection[Allocation] = ()) -> Iterator[Point]:
        """Ever plainer pairs. They may draw on the `spare` outcomes too."""
        largest = max(abs(paid / x) for x, t in pair.values() for paid in t)
        pair = self._moderate(sorted({*pair, *spare}), largest) or pair
        yield pair
        if len(pair) > _MAX_OUTCOMES:
            return
        misses = 0
        for allocation in sorted(pair, key=pair.__getitem__):
            rest = [other for other in pair if other != allocation]
            if allocation in pair and rest and misses < _MAX_MISSES:
                shorter = self._attempt(rest)
                misses, pair = 0 if shorter else misses + 1, shorter or pair
                yield pair
        likeliest = max(pair, key=pair.__getitem__)
        for places in range(1, _MAX_PLACES + 1) if self._market.score(pair) > self._target else ():
            chances = {allocation: round(x, places) for allocation, (x, _) in pair.items()}
            chances[likeliest] += 1 - sum(chances.values())
            if min(chances.values()) > 0 and (rounded := self._attempt(list(pair), chances)):
                yield rounded
                return

    def _moderate(self, allocations: list[Allocation], largest: Fraction) -> Point | None:
        """Find the narrowest terms that are enough, and keep to them."""
        market, rent = self._market, self._market.rent
        choices: list[tuple[Market, Rational]] = []
        if rent is not None:
            # First choice: the rent in every outcome, nobody paid, and no share far above the mean.
            balanced = market.balanced()
            choices = [(balanced, min(Fraction(3 * rent, 2 * market.n), rent)), (balanced, rent)]
        choices += [
            (market, cap) for cap in round_sizes(market.ordinary_payment, largest)[:_MAX_CAPS]
        ]
        for self._market, self._cap in choices:
            if found := self._attempt(allocations):
                return found
        self._cap = largest
        return None

    def _attempt(
        self, allocations: list[Allocation], chances: Mapping[Allocation, Fraction] = {}
    ) -> Point | None:
        market, cap, target = self._market, self._cap, self._target
        paid = market.rent is None or market.question.payments.allow_negative
        box = market.box(0 if market.rent is None else -cap, cap if paid else 0)
        rows: dict[RowName, Row] = {
            ChanceRow(a): Row("its probability", x, allocations={a: 1}) for a, x in chances.items()
        }
        formulation, space = market.paying(box, rows), ListPricer(allocations, BATCH)
        solution, self._basis = solve_box(formulation, box, space, self._basis, self._run, target)
        return solution.point if solution.value is not None and solution.value >= target else None
