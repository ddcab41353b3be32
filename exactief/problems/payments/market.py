"""One question about payments, and the columns of its linear program."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...exact.rational import Rational
from ...model.instance import Instance, Matching

KINDS = ("A", "B", "C")
ONE, TOTAL, FLOOR = "one", "total", "floor"

Money = tuple[Rational, ...]
Share = tuple[Matching, int, Money]
"""A matching with weight 1 and its payments; or with weight 0, and a direction for them."""


def plain(number: Rational) -> Rational:
    """Whole numbers are far quicker as `int`."""
    return number.numerator if number.denominator == 1 else number


class Market:
    """`rent` is None for a subsidy.

    One outcome's payments lie in a set P: the mixes of `vertices`, plus any multiples of `rays`.
    Both are in the order of the certificate format.
    """

    def __init__(
        self,
        instance: Instance,
        kind: str = "C",
        epsilon: Rational = 0,
        rent: Rational | None = None,
        balanced: bool = False,
        allow_negative: bool = False,
    ) -> None:
        self.instance, self.kind = instance, kind
        self.balanced, self.allow_negative = balanced, allow_negative
        self.n = n = len(instance.agents)
        self.values = [[plain(value) for value in row] for row in instance.values]
        self.largest = max(map(max, self.values))
        self.epsilon = plain(epsilon)
        self.rent = None if rent is None else plain(rent)
        self.fixed_total = rent is not None and (balanced or kind != "C")

        def unit(agent: int, amount: Rational) -> Money:
            return tuple(amount if i == agent else 0 for i in range(n))

        self.vertices: list[Money] = [(0,) * n]
        self.rays: list[Money] = []
        if self.rent is None:
            self.rays = [unit(i, 1) for i in range(n)]
        elif not self.fixed_total:
            signs = (1, -1) if allow_negative else (-1,)
            self.rays = [unit(i, sign) for i in range(n) for sign in signs]
        elif allow_negative:
            self.vertices = [unit(0, -self.rent)]
            self.rays = [(-s, *unit(i, s)[1:]) for i in range(1, n) for s in (1, -1)]
        else:
            self.vertices = [unit(i, -self.rent) for i in range(n)]
        self.generators = [(1, p) for p in self.vertices] + [(0, p) for p in self.rays]

    def changed(self, **changes: Any) -> Market:
        names = ("instance", "kind", "epsilon", "rent", "balanced", "allow_negative")
        return Market(**{name: getattr(self, name) for name in names} | changes)

    @property
    def default_gap(self) -> Fraction:
        return Fraction(self.largest, 1000)

    @property
    def ordinary_payment(self) -> Rational:
        """No envy-free split asks or gives more."""
        return max(self.largest, self.rent or 0)

    def gains(self, matching: Matching, weight: Rational, money: Money) -> list[Rational]:
        """The linear terms of which the score is the least."""
        if self.rent is None:
            return [-sum(money)]
        return [weight * row[j] + p for row, j, p in zip(self.values, matching, money)]

    def column(self, share: Share, target: Rational = 0) -> dict[Any, Rational]:
        """LP (14), with a floor of `target` under each gain. Only row `ONE` is not homogeneous."""
        matching, weight, money = share
        column: dict[Any, Rational] = {ONE: weight}
        for i, row in enumerate(self.values):
            seen = [row[j] + p for j, p in zip(matching, money)] if weight else money
            own, bundle = seen[i] + weight * self.epsilon, (matching[i],)
            for k, other in enumerate(seen):
                if k != i and own != other:
                    column[i, bundle, k] = own - other
        for i, gain in enumerate(self.gains(*share)):
            column[FLOOR, i] = gain - weight * target
        if self.rent is not None and not self.fixed_total:
            column[TOTAL] = weight * self.rent + sum(money)
        return column

    def slots(self, matching: Matching) -> Sequence[int]:
        """For A- and B-payments, which entry of the one payment vector each agent gets."""
        return matching if self.kind == "B" else range(self.n)

    def by_agent(self, matching: Matching, vector: Sequence[Rational]) -> Money:
        return tuple(vector[slot] for slot in self.slots(matching))

    def by_slot(self, matching: Matching, amounts: Sequence[Rational]) -> Money:
        return tuple(amount for _, amount in sorted(zip(self.slots(matching), amounts)))
