"""A linear program over lotteries: its rows, its objective, and a column for any outcome."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from ..exact.rational import Rational, common_denominator, scaled
from ..exact.reals import Real
from ..model.envy import EnvyRows, Valuations
from ..model.instance import Allocation, Edge
from ..model.lottery import Money, Point
from ..model.rows import EnvyRow, RowName, TotalRow
from ..model.welfare import Welfare
from .payments import NO_PAYMENTS, PaymentSet

Entries = dict[RowName, Rational]


class Column(NamedTuple):
    """An outcome with its payments or, with weight 0, a direction in which they can move."""

    allocation: Allocation
    payments: Money = ()
    weight: Rational = 1


Blend = tuple[Column, ...]
"""The columns of a blend can only be taken together."""


class Row(NamedTuple):
    """A linear function of the outcome, whose expectation is at least `rhs`, or equal to it.

    The function adds up its coefficient for each edge (agent, item) of the outcome, for each unit
    that an agent is paid, and for the allocation as a whole. The last needs a `ListPricer`.
    """

    meaning: str
    rhs: Rational = 0
    edges: Mapping[Edge, Rational] = {}
    payments: Mapping[int, Rational] = {}
    allocations: Mapping[Allocation, Rational] = {}
    equation: bool = False


class Least(NamedTuple):
    """An objective that is the least amount by which any of these rows exceeds its `rhs`."""

    rows: Mapping[RowName, Row]


class Formulation:
    """Maximise the objective over the lotteries that meet the envy rows and `rows`.

    There are envy rows only if the `valuations` are `EnvyRows`, and then `only` may name those
    that are imposed. A `Least` of several rows has a `floor`: a free variable that none of those
    rows may fall below.
    """

    def __init__(
        self,
        valuations: Valuations,
        objective: Welfare | Least,
        rows: Mapping[RowName, Row] = {},
        payments: PaymentSet = NO_PAYMENTS,
        only: Collection[EnvyRow] | None = None,
    ) -> None:
        self.valuations, self.payments, self.only = valuations, payments, only
        self.envy = valuations if isinstance(valuations, EnvyRows) else None
        self.welfare = objective if isinstance(objective, Welfare) else None
        self.least = {} if isinstance(objective, Welfare) else objective.rows
        self.rows = {**rows, **self.least}
        self.floor = len(self.least) > 1
        self.costed = next(iter(self.least)) if len(self.least) == 1 else None
        """If a `Least` has one row, this names it. That row is the cost, with the multiplier 1."""
        self._terms: dict[Hashable, Entries] = {}
        for name, row in self.rows.items():
            for terms in (row.edges, row.payments, row.allocations):
                for term, entry in terms.items():
                    self._terms.setdefault(term, {})[name] = entry

    def constraints(self) -> dict[RowName, Row]:
        """Return all the rows by name, except the envy rows.

        An envy row means `≥ 0`, and exists once a column mentions it.
        """
        total = Row("the probabilities add up to 1", 1, equation=True)
        return {TotalRow(): total} | {k: row for k, row in self.rows.items() if k != self.costed}

    def variables(self) -> dict[Hashable, tuple[Real, Entries]]:
        """Return the cost and the entries of each variable that is not an outcome.

        These are the floor's positive part, under the key 1, and its negative part, under -1.
        """
        signs = (1, -1) if self.floor else ()
        return {sign: (Real.of(sign), dict.fromkeys(self.least, -sign)) for sign in signs}

    def column(self, key: Column | Blend) -> tuple[Real, Entries]:
        """Return the objective coefficient of a column or blend, and its entry in each row."""
        parts = [key] if isinstance(key, Column) else key
        entries = self._linear(parts)
        if self.envy is not None and (self.only is None or self.only):
            for part in parts:
                for row, entry in self.envy.column(*part).items():
                    if entry and (self.only is None or row in self.only):
                        entries[row] = entries[row] + entry if row in entries else entry
        if self.welfare is not None:
            return self._expected(self.welfare, parts), entries
        if self.costed is None:
            return Real.of(0), entries
        cost = entries.pop(self.costed, 0) - self.rows[self.costed].rhs * entries[TotalRow()]
        return Real.of(cost), entries

    def value(self, point: Point) -> Real:
        """Return the value of the objective at the point."""
        parts = [Column(allocation, t, x) for allocation, (x, t) in point.items()]
        if self.welfare is not None:
            return self._expected(self.welfare, parts)
        levels = self._linear(parts)
        return Real.of(min(levels.get(name, 0) - row.rhs for name, row in self.least.items()))

    def surpluses(self, point: Point) -> Entries:
        """Return for each row by how much the point exceeds what it asks, the floor included."""
        # Whole weights keep long probabilities cheap to add.
        scale = common_denominator(x for x, _ in point.values())
        parts = (
            Column(allocation, tuple(paid * scale for paid in t), scaled(x, scale))
            for allocation, (x, t) in point.items()
        )
        totals = self.column(tuple(parts))[1]
        levels: Entries = {name: Fraction(total, scale) for name, total in totals.items()}
        floor = self.value(point).rational if self.least else 0
        for name, row in self.rows.items():
            levels[name] = levels.get(name, 0) - row.rhs - (floor if name in self.least else 0)
        return levels

    def _linear(self, parts: Iterable[Column]) -> Entries:
        """Return what the columns add to each row that is not an envy row."""
        entries: Entries = {TotalRow(): 0}
        for allocation, payments, weight in parts:
            entries[TotalRow()] += weight
            amounts: list[tuple[Hashable, Rational]] = [*enumerate(payments)]
            if weight and self._terms:
                amounts += [((i, j), weight) for i, held in enumerate(allocation) for j in held]
                amounts.append((allocation, weight))
            for term, amount in amounts:
                for name, entry in self._terms.get(term, {}).items() if amount else ():
                    part = amount if entry == 1 else amount * entry
                    entries[name] = entries[name] + part if name in entries else part
        return entries

    def _expected(self, welfare: Welfare, parts: Iterable[Column]) -> Real:
        """Return the sum of the columns' welfares, each times the column's weight."""
        worth = self.valuations.worth
        each = ((x, welfare.of([w[held] for w, held in zip(worth, a)])) for a, _, x in parts)
        return Real.combination(welfare.degree, each)
