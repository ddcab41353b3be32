"""A rule that a user states, with agents and items by index."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from .instance import Edge, Instance

MAX_RULES = 10_000
MAX_COEFFICIENTS = 2_000_000
"""All the stated rules together cover at most this many edges, counted once for each rule."""

When = Literal["always", "on average"]
Each = Literal["agent", "item"]
Measure = Literal["count", "utility"]


class StatedRule(NamedTuple):
    """A sum over the edges of an outcome lies between `min` and `max`, always or on average.

    The sum has a term for each edge between the `agents` and the `items`, where an empty tuple
    stands for all. A term is 1, or with the `measure` "utility" the edge's value. With `each`, the
    rule holds for every one of those agents or items alone. If there are `terms`, they give the
    coefficients by edge, and the four fields before them are not used.
    """

    name: str
    min: Fraction | None = None
    max: Fraction | None = None
    when: When = "always"
    agents: tuple[int, ...] = ()
    items: tuple[int, ...] = ()
    measure: Measure = "count"
    each: Each | None = None
    terms: tuple[tuple[Edge, Fraction], ...] = ()

    def size(self, instance: Instance) -> int:
        """Return the number of edges that the rule covers."""
        agents, items = self.agents or instance.agents, self.items or instance.items
        return len(self.terms) or len(agents) * len(items)

    def sums(self, instance: Instance) -> dict[int, dict[Edge, Fraction | int]]:
        """Return the coefficients by edge of each sum that the rule bounds.

        With `each`, a sum's key is the index of its agent or item. Otherwise the only key is 0.
        """
        if self.terms:
            return {0: dict(self.terms)}
        sums: dict[int, dict[Edge, Fraction | int]] = {}
        for i in self.agents or range(len(instance.agents)):
            for j in self.items or range(len(instance.items)):
                copy = {None: 0, "agent": i, "item": j}[self.each]
                coefficient = instance.values[i][j] if self.measure == "utility" else 1
                sums.setdefault(copy, {})[i, j] = coefficient
        return sums
