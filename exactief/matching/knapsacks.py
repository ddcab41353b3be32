"""Linear conditions on every outcome, in the form of knapsacks that its edges must fit into."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import floor, gcd
from typing import NamedTuple

from ..exact.rational import Rational, common_denominator, scaled
from ..model.instance import Allocation, Edge

AGENTS_CHOOSE, ITEMS_CHOOSE = 0, 1
"""These are positions in an edge. An assignment has one edge for each agent, and a partition one
for each item."""


class Knapsack(NamedTuple):
    """The whole sizes of an allocation's edges, none negative, add up to at most `capacity`.

    An edge that `sizes` lacks has the size that `other_sizes` gives its chooser, or else 0. The
    chooser is the end of the edge at the position `side`.
    """

    name: tuple[int, ...]
    capacity: int
    sizes: Mapping[Edge, int]
    other_sizes: Mapping[int, int]
    side: int
    factor: Fraction = Fraction(1)
    """An edge takes up this many units for each unit by which its coefficient falls short."""

    @classmethod
    def of_row(
        cls,
        name: tuple[int, ...],
        coefficients: Mapping[Edge, Rational],
        least: Rational,
        side: int,
        choices: int,
    ) -> Knapsack:
        """Return the knapsack that holds just the allocations whose coefficients reach `least`.

        Each chooser on this `side` takes exactly one of `choices` edges. So an edge's size can be
        what it falls short of its chooser's best coefficient, in the largest unit that keeps all
        sizes whole.
        """
        listed = Counter(edge[side] for edge in coefficients)
        tops: dict[int, Rational] = {chooser: 0 for chooser in listed if listed[chooser] < choices}
        incomplete = list(tops)
        for edge, coefficient in coefficients.items():
            tops[edge[side]] = max(tops.get(edge[side], coefficient), coefficient)
        scale = common_denominator(coefficients.values())
        sizes = {edge: scaled(tops[edge[side]] - a, scale) for edge, a in coefficients.items()}
        others = {chooser: scaled(tops[chooser], scale) for chooser in incomplete if tops[chooser]}
        unit = gcd(*sizes.values(), *others.values()) or scale
        return cls(
            name=name,
            capacity=floor(Fraction(sum(tops.values()) - least) * scale / unit),
            sizes={edge: size // unit for edge, size in sizes.items()},
            other_sizes={chooser: size // unit for chooser, size in others.items()},
            side=side,
            factor=Fraction(scale, unit),
        )

    def size(self, edge: Edge) -> int:
        """Return the number of units that the edge takes up."""
        return self.sizes.get(edge, self.other_sizes.get(edge[self.side], 0))


class Packing:
    """Those of some knapsacks that an allocation on the given edges could overfill, numbered.

    `members[t]` gives the positive sizes in knapsack t by edge, and `uses[edge]` gives the number
    and the size for each knapsack in which the edge takes up room.
    """

    def __init__(self, knapsacks: Iterable[Knapsack] = (), edges: Iterable[Edge] = ()) -> None:
        self.names: list[tuple[int, ...]] = []
        self.capacities: list[int] = []
        self.members: list[dict[Edge, int]] = []
        self.uses: dict[Edge, list[tuple[int, int]]] = {}
        by_chooser: dict[tuple[int, int], list[Edge]] = {}
        for edge in edges if knapsacks else ():
            for end in enumerate(edge):
                by_chooser.setdefault(end, []).append(edge)
        usable = {edge for own in by_chooser.values() for edge in own}
        for knapsack in knapsacks:
            side, largest = knapsack.side, Counter[int]()
            touched = [edge for edge in knapsack.sizes if edge in usable]
            for chooser in knapsack.other_sizes:
                touched += by_chooser.get((side, chooser), ())
            sizes = {edge: size for edge in touched if (size := knapsack.size(edge))}
            for edge, size in sizes.items():
                largest[edge[side]] = max(largest[edge[side]], size)
            if largest.total() > knapsack.capacity:
                for edge, size in sizes.items():
                    self.uses.setdefault(edge, []).append((len(self.names), size))
                self.names.append(knapsack.name)
                self.capacities.append(knapsack.capacity)
                self.members.append(sizes)

    def __len__(self) -> int:
        return len(self.names)

    def holds(self, edges: Iterable[Edge]) -> bool:
        """Return whether these edges together overfill no knapsack."""
        return not self.names or min(self._left_by(edges)) >= 0

    def open_to(self, edges: Iterable[Edge], agents: Iterable[int], item: int) -> list[int]:
        """Return those of the agents whose edge to the item still fits beside the given edges."""
        left = self._left_by(edges)
        return [
            agent
            for agent in agents
            if all(size <= left[number] for number, size in self.uses.get((agent, item), ()))
        ]

    def room_after(self, room: list[int], edge: Edge) -> list[int] | None:
        """Return the units that are left of the `room` after the edge, or None if it overfills."""
        left = room[:]
        for number, size in self.uses.get(edge, ()):
            left[number] -= size
            if left[number] < 0:
                return None
        return left

    def allows(self, allocation: Allocation) -> bool:
        """Return whether the allocation overfills no knapsack."""
        return self.holds((i, j) for i, bundle in enumerate(allocation) for j in bundle)

    def clashing(self, edge: Edge) -> set[Edge]:
        """Return the edges that overfill some knapsack together with the given edge."""
        return {
            other
            for number, size in self.uses.get(edge, ())
            for other, more in self.members[number].items()
            if size + more > self.capacities[number]
        }

    def _left_by(self, edges: Iterable[Edge]) -> list[int]:
        """Return the units that these edges leave in each knapsack, which may be negative."""
        left = self.capacities[:]
        for edge in edges:
            for number, size in self.uses.get(edge, ()):
                left[number] -= size
        return left


NO_PACKING = Packing()
