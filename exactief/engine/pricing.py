"""Pricing: multipliers turn the rows into weights, and a space finds the heaviest columns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..exact.rational import Rational
from ..exact.reals import Real
from ..matching.assignment import Conflicts, Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..model.instance import Allocation, Edge
from ..model.proofs import Dual, Hint
from ..model.rows import EnvyRow, RowName
from .formulation import Column, Formulation
from .run import Run, Scope

_BITS = 80  # Irrational multipliers are priced with this many bits of precision.


class Lagrangian:
    """Welfare plus Σ multiplier × (row − rhs), sorted by what each term depends on.

    A column breaks the dual solution if its terms add up to more than its weight times `threshold`.
    Irrational numbers are rounded to `bits`, and the threshold is lowered by the most that this can
    change; then `breaks` has the last word. The `tight` columns are known not to break it.
    """

    def __init__(self, formulation: Formulation, dual: Dual, tight: Container[object] = ()) -> None:
        self.formulation, self.dual, self._tight = formulation, dual, tight
        self.welfare = None if dual.farkas else formulation.welfare
        self.bits, self._error = 0, Fraction(0)
        values, rows = formulation.valuations.values, formulation.rows
        if self.welfare is not None and self.welfare.nash:
            epsilon = formulation.envy.epsilon if formulation.envy else 0
            widest = int(max(map(sum, values)) + epsilon) + 2
            other = sum(abs(Fraction(a)) for r in rows.values() for a in (r.rhs, *r.edges.values()))
            self.bits = _BITS + widest.bit_length()
            # Each multiplier, each of n logarithms and the bound is off by 2^-bits at most.
            self._error = Fraction(len(values) ** 2 * widest + other + 1, 1 << self.bits)
        self._bound = dual.bound.enclose(self.bits)[0]
        self.threshold = self._bound - self._error
        self.envy: dict[EnvyRow, Fraction] = {}
        self.edges: dict[Edge, Rational] = defaultdict(int)
        self.payments: dict[int, Rational] = defaultdict(int)
        self.allocations: dict[Allocation, Rational] = defaultdict(int)
        for name, multiplier in dual.multipliers.items():
            y = multiplier.enclose(self.bits)[0]
            if isinstance(name, EnvyRow):
                self.envy[name] = y
            elif row := rows.get(name):
                self.threshold += y * row.rhs
                for edge, entry in row.edges.items():
                    self.edges[edge] += y * entry
                for agent, entry in row.payments.items():
                    self.payments[agent] += y * entry
                for allocation, entry in row.allocations.items():
                    self.allocations[allocation] += y * entry

    def replace(self, multipliers: Mapping[RowName, Real]) -> Lagrangian:
        """Return this Lagrangian with new multipliers, which must not raise any reduced cost."""
        return Lagrangian(
            self.formulation, self.dual._replace(multipliers=multipliers), self._tight
        )

    def breaks(self, column: Column, excess: Rational) -> bool:
        """Return whether the column truly violates the dual solution, without any rounding.

        The caller has found that its rounded terms exceed the threshold by `excess`.
        """
        if excess > 2 * self._error:
            return True
        if column in self._tight:
            return False
        (cost, entries), rows = self.formulation.column(column), self.formulation.rows
        parts = [
            (entries.get(name, 0) - (rows[name].rhs if name in rows else 0), y)
            for name, y in self.dual.multipliers.items()
        ]
        return Real.combination(cost.degree, [*parts, (1, cost), (-1, self.dual.bound)]).sign() > 0

    def proved(self, priced: Priced) -> Dual:
        """Return the dual solution, with its bound raised so that it holds at every vertex."""
        dual = self.dual._replace(hints=priced.hints, nodes=priced.nodes, is_named=priced.is_named)
        dual = dual._replace(multipliers=priced.multipliers or dual.multipliers)
        if not priced.excess:
            return dual
        bound = self._bound + priced.excess
        return dual._replace(bound=self.welfare.at_least(bound) if self.welfare else Real.of(bound))


class Priced(NamedTuple):
    """The result of pricing: columns that violate a dual solution, unless there are none.

    `excess` is the largest violation by a vertex, and `growth` the largest by a ray. `hints` and
    `nodes` are what a checker needs to repeat the search. `multipliers` is set if the search used
    other multipliers than it was given. A partial search ended early, and so proves no bound.
    """

    columns: Sequence[Column] = ()
    excess: Rational = 0
    growth: Rational = 0
    hints: tuple[Hint | None, ...] = ()
    nodes: int = 0
    multipliers: Mapping[RowName, Real] | None = None
    is_partial: bool = False
    is_named: bool = False


class Pricer(ABC):
    """Finds the columns that violate a dual solution, among the allocations of a space.

    A pricer has a `graph` if it is worth asking the guide.
    """

    graph: Graph | None = None
    conflicts: Conflicts = ()
    packing: Packing = NO_PACKING
    allocations: Sequence[Allocation] = ()
    """This holds all the allocations if they are listed, and none otherwise."""

    def scope(self) -> Scope | None:
        """Return the assignments that the guide may search, or None if it is not worth asking."""
        if self.graph is None:
            return None
        return Scope(self.graph, self.conflicts, self.allocations, packing=self.packing)

    @abstractmethod
    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        """Return the columns that violate the Lagrangian most: a batch, or at most `most`.

        Vertices and rays each have a batch of their own.
        """

    def relax(self, lagrangian: Lagrangian, run: Run, hint: Hint) -> Priced | None:
        """Return a bound on every column's violation that needs no branching, if known."""
        return None

    def ceiling(self, formulation: Formulation) -> Real | None:
        """Return a bound on the objective that needs no multipliers, or None if none is known."""
        return None
