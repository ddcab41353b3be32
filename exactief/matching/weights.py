"""Weights on edges and on pairs of edges: an instance of 2EBM."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..budget import Interrupt, interruptible, never
from ..exact.rational import Rational, common_denominator, scaled
from ..model.instance import Edge, Matching
from .assignment import Graph
from .knapsacks import NO_PACKING, Packing

SHORT_BITS = 44
"""A search rounds its weights to whole numbers of about this many bits."""


class Weights(NamedTuple):
    """The weights of edges and of pairs of edges, as whole numbers over one denominator.

    The keys of `linear` are the edges that may be used. A matching collects both `pair[e][f]` and
    `pair[f][e]` for each two of its edges. A weight that is absent is zero. Only the matchings that
    fit the `packing` count.
    """

    n: int
    seats: Sequence[int]
    denominator: int
    linear: Mapping[Edge, int]
    pair: Mapping[Edge, Mapping[Edge, int]]
    packing: Packing = NO_PACKING

    @classmethod
    def of(
        cls,
        n: int,
        linear: Mapping[Edge, Rational],
        pair: Mapping[tuple[Edge, Edge], Rational],
        interrupt: Interrupt = never,
    ) -> Weights:
        """Return rational weights over a common denominator, for n agents and n single seats."""
        scale = common_denominator([*linear.values(), *pair.values()])
        nested: dict[Edge, dict[Edge, int]] = {}
        for (e, f), weight in interruptible(pair.items(), interrupt):
            nested.setdefault(e, {})[f] = scaled(weight, scale)
        whole = {e: scaled(weight, scale) for e, weight in linear.items()}
        return cls(n=n, seats=[1] * n, denominator=scale, linear=whole, pair=nested)

    def graph(self) -> Graph:
        """Return the graph of the edges that may be used, with the items' seats."""
        edges: list[list[int]] = [[] for _ in range(self.n)]
        for i, j in sorted(self.linear):
            edges[i].append(j)
        return Graph(edges, self.seats)

    def total(self, matching: Matching) -> Fraction:
        """Return the exact sum of the weights of the matching's edges and pairs of edges."""
        edges = list(enumerate(matching))
        total = sum(self.linear[e] for e in edges)
        for e in edges:
            if row := self.pair.get(e):
                total += sum(row.get(f, 0) for f in edges)
        return Fraction(total, self.denominator)

    def largest(self) -> int:
        """Return the largest absolute numerator of any edge or pair weight, and at least 1."""
        rows = [self.linear, *self.pair.values()]
        return max(1, *(max(map(abs, row.values()), default=0) for row in rows))

    def short_scale(self) -> int:
        """Return a whole factor that brings the largest weight to about `SHORT_BITS` bits.

        If the numerators are short enough, the factor is a multiple of the denominator, so that no
        scaled weight needs rounding. Otherwise the factor is a power of two.
        """
        limit, largest = 1 << SHORT_BITS, self.largest()
        if largest <= limit:
            return self.denominator << ((limit // largest).bit_length() - 1)
        return 1 << max((limit * self.denominator // largest).bit_length() - 1, 0)
