"""The set P that one outcome's payments lie in."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from ..exact.rational import Rational, plain
from ..model.instance import Allocation
from ..model.lottery import Money

Option = tuple[Rational, Money, int]
"""An option holds a gain, the payments with that gain, and 1 for a vertex or 0 for a ray."""


class Polyhedron:
    """The payments that are a convex combination of `vertices` plus any multiples of `rays`."""

    def __init__(self, vertices: Sequence[Money], rays: Sequence[Money] = ()) -> None:
        self.vertices, self.rays = vertices, rays
        self.generators = [(p, 1) for p in vertices] + [(p, 0) for p in rays]
        self._sparse = [[(i, a) for i, a in enumerate(p) if a] for p, _ in self.generators]

    def options(self, allocation: Allocation, slopes: Sequence[Rational]) -> Iterable[Option]:
        """Yield every vertex and ray with its gain, if a unit paid to agent i gains `slopes[i]`."""
        for (payments, weight), amounts in zip(self.generators, self._sparse):
            yield sum([slopes[i] * amount for i, amount in amounts]), payments, weight

    def offers(self, allocation: Allocation, payments: Money, weight: Rational) -> bool:
        """Return whether the payments are a vertex (weight 1) or a ray (weight 0) of this set."""
        return (payments, weight) in self.generators


class Box(NamedTuple):
    """The vectors q with low ≤ q ≤ high that pay out `total` or, if not `exact`, at most that.

    A vector has a slot for each agent; or with `seats` for each item, paid to all who share it.
    """

    low: Money
    high: Money
    total: Rational
    exact: bool
    seats: Sequence[int] = ()

    @property
    def counts(self) -> Sequence[int]:
        """Return for each slot the number of agents who receive its payment."""
        return self.seats or [1] * len(self.low)

    def paid(self, vector: Sequence[Rational]) -> Rational:
        """Return the total that all agents receive under this vector of payments by slot."""
        return sum(map(mul, vector, self.seats) if self.seats else vector)

    def options(self, allocation: Allocation, slopes: Sequence[Rational]) -> Iterable[Option]:
        """Return the box's one best vertex, if a unit paid to agent i gains `slopes[i]`.

        The payments are raised in order of slope until the total is spent.
        """
        by_slot, counts = self.by_slot(allocation, slopes), self.counts
        vector, spare = list(self.low), self.total - self.paid(self.low)
        for slot in sorted(range(len(vector)), key=by_slot.__getitem__, reverse=True):
            if not spare or (not self.exact and by_slot[slot] <= 0):
                break
            rise = min(_each(spare, counts[slot]), self.high[slot] - vector[slot])
            vector[slot] += rise
            spare -= rise * counts[slot]
        payments = self.by_agent(allocation, vector)
        return [(sum(map(mul, slopes, payments)), payments, 1)]

    def by_agent(self, allocation: Allocation, vector: Sequence[Rational]) -> Money:
        """Return what each agent receives in the allocation, given the payments by slot."""
        return tuple(vector[item] for (item,) in allocation) if self.seats else tuple(vector)

    def by_slot(self, allocation: Allocation, amounts: Sequence[Rational]) -> Money:
        """Return for each slot the mean of the amounts of the agents who share that slot."""
        if not self.seats:
            return (*amounts,)
        totals: list[Rational] = [0] * len(self.seats)
        for (item,), amount in zip(allocation, amounts):
            totals[item] += amount
        return tuple(map(_each, totals, self.seats))

    def halves(self, slot: int, at: Rational) -> tuple[Box, Box]:
        """Return the two boxes in which the slot's payment is at most `at`, and at least `at`."""

        def cut(corner: Money) -> Money:
            return (*corner[:slot], plain(at), *corner[slot + 1 :])

        return self._replace(high=cut(self.high)), self._replace(low=cut(self.low))

    def span(self, slot: int) -> tuple[Rational, Rational]:
        """Return the least and the greatest payment that the slot can have, given the total."""
        low, high = self.low[slot], self.high[slot]
        up, down = (_each(self.total - self.paid(q), self.counts[slot]) for q in self[:2])
        return max(low, high + down) if self.exact else low, min(high, low + up)

    def nearest(self, allocation: Allocation, payments: Money) -> Money:
        """Return payments by agent that lie in the box and are close to the given payments."""
        vector = self.by_slot(allocation, payments)
        moved = [min(max(q, low), high) for q, low, high in zip(vector, self.low, self.high)]
        for slot, (low, high) in enumerate(zip(self.low, self.high)):
            spare = _each(self.total - self.paid(moved), self.counts[slot])
            if self.exact or spare < 0:
                moved[slot] = min(max(moved[slot] + spare, low), high)
        return self.by_agent(allocation, moved)


class Capped:
    """The ways to collect `rent` in which tenant i pays at most `caps[i][j]` for room j.

    With `paying`, a tenant may be paid. An allocation whose caps add up to less than the rent has
    no way to collect it.
    """

    def __init__(self, caps: Sequence[Sequence[Rational]], rent: Rational, paying: bool) -> None:
        self.caps, self.rent, self.paying = caps, rent, paying

    def excess(self, allocation: Allocation) -> Rational:
        """Return by how much the caps of the allocation add up to more than the rent."""
        return sum([row[room] for row, (room,) in zip(self.caps, allocation)]) - self.rent

    def vertex(self, allocation: Allocation, order: Iterable[int]) -> Money:
        """Return the payments that charge every cap, then refund the excess in this order."""
        payments = [-row[room] for row, (room,) in zip(self.caps, allocation)]
        excess = -sum(payments) - self.rent
        for tenant in order:
            if self.paying or excess <= -payments[tenant]:
                payments[tenant] += excess
                break
            excess, payments[tenant] = excess + payments[tenant], 0
        return tuple(payments)

    def options(self, allocation: Allocation, slopes: Sequence[Rational]) -> Iterable[Option]:
        """Return the one best way to pay, if a unit paid to tenant i gains `slopes[i]`."""
        order = sorted(range(len(slopes)), key=slopes.__getitem__, reverse=True)
        payments = self.vertex(allocation, order)
        return [(sum(map(mul, slopes, payments)), payments, 1)]

    def offers(self, allocation: Allocation, payments: Money, weight: Rational) -> bool:
        """Return whether the payments collect the rent within the caps, in a column of weight 1."""
        caps = [row[room] for row, (room,) in zip(self.caps, allocation)]
        within = all(-cap <= p and (self.paying or p <= 0) for cap, p in zip(caps, payments))
        return within and (len(payments), sum(payments), weight) == (len(caps), -self.rent, 1)

    def vertices(self, allocation: Allocation) -> list[Money]:
        """Return all vertices of the set of payments that this allocation can have.

        The order of refunds matters only in who gets all their money back, and who gets the rest.
        """
        found: set[Money] = set()
        orders: list[tuple[int, ...]] = [()]
        while orders:
            free = orders.pop()
            for tenant in set(range(len(allocation))).difference(free):
                payments = self.vertex(allocation, (*free, tenant))
                if sum(payments) == -self.rent:
                    found.add(payments)
                elif tenant > max(free, default=-1):
                    orders.append((*free, tenant))
        return sorted(found)


def _each(amount: Rational, count: int) -> Rational:
    """Return the amount divided by `count`, which stays an integer if `count` is 1."""
    return amount if count == 1 else Fraction(amount, count)


PaymentSet = Polyhedron | Box | Capped
NO_PAYMENTS = Polyhedron([()])
