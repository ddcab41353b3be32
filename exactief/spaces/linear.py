"""Pricing without envy rows, where a column's gain is a sum over its edges."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from ..engine.formulation import Column
from ..engine.pricing import Lagrangian, Priced, Pricer
from ..engine.run import Run
from ..errors import LimitReached
from ..exact.rational import common_denominator, scaled
from ..model.envy import Valuations
from ..model.proofs import Hint, ParetoWeights
from ..model.rows import FloorRow
from .space import Restriction, WholeSpace

MAX_ROUNDS = 2_000


class FloorPricer(Pricer):
    """Prices any space for the greatest total value that keeps each agent at their floor.

    The restriction must have no knapsacks.
    """

    def __init__(
        self, space: WholeSpace, restriction: Restriction, floors: Sequence[Fraction]
    ) -> None:
        self._space, self._restriction, self._floors, self._rounds = space, restriction, floors, 0
        self._whole, self._unit = Valuations(space.instance.values).whole

    def weigh(self, weights: Sequence[Fraction]) -> Priced:
        """Return an allocation whose weighted sum of the agents' values beats that of the floors.

        If there is none, the result has no column, and the attribute `proof` shows why.
        """
        scale = common_denominator(weights)
        factors = [scaled(weight, scale) for weight in weights]
        table = [[factor * v for v in row] for factor, row in zip(factors, self._whole.values)]
        best, unit = self._space.heaviest(table, self._restriction), scale * self._unit
        prices = best.prices and tuple(price / unit for price in best.prices)
        self.proof = ParetoWeights(tuple(weights), prices)
        total = sum(row[j] for row, bundle in zip(table, best.allocation) for j in bundle)
        gain = Fraction(total, unit) - sum(map(mul, weights, self._floors))
        return Priced([Column(best.allocation)], gain) if gain > 0 else Priced()

    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        self._rounds += 1
        if self._rounds > MAX_ROUNDS:
            raise LimitReached(f"the search passed {MAX_ROUNDS:,} allocations")
        y = lagrangian.dual.rational()
        return self.weigh([1 + y.get(FloorRow(i), Fraction(0)) for i in range(len(self._floors))])
