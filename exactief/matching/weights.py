"""Weights on edges and on pairs of edges: an instance of 2EBM."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..budget import Interrupt, interruptible, never
from ..exact.rational import Rational, common_denominator, scaled
from ..model.instance import Edge, Matching
from .assignment import Graph

_PRECISION = 2**44


class Weights(NamedTuple):
    """Whole numbers over one denominator. The keys of `linear` are the edges that may be used.

    A matching collects `pair[e][f]` and `pair[f][e]` for each two of its edges; absent means zero.
    """

    n: int
    seats: Sequence[int]
    denominator: int
    linear: Mapping[Edge, int]
    pair: Mapping[Edge, Mapping[Edge, int]]

    @classmethod
    def of(
        cls,
        n: int,
        linear: Mapping[Edge, Rational],
        pair: Mapping[tuple[Edge, Edge], Rational],
        interrupt: Interrupt = never,
    ) -> Weights:
        scale = common_denominator([*linear.values(), *pair.values()])
        nested: dict[Edge, dict[Edge, int]] = {}
        for (e, f), weight in interruptible(pair.items(), interrupt):
            nested.setdefault(e, {})[f] = scaled(weight, scale)
        whole = {e: scaled(weight, scale) for e, weight in linear.items()}
        return cls(n, [1] * n, scale, whole, nested)

    def graph(self) -> Graph:
        edges: list[list[int]] = [[] for _ in range(self.n)]
        for i, j in sorted(self.linear):
            edges[i].append(j)
        return Graph(edges, self.seats)

    def total(self, matching: Matching) -> Fraction:
        edges = list(enumerate(matching))
        total = sum(self.linear[e] for e in edges)
        for e in edges:
            if row := self.pair.get(e):
                total += sum(row.get(f, 0) for f in edges)
        return Fraction(total, self.denominator)

    def largest(self) -> int:
        """The largest numerator in size, and at least 1."""
        rows = [self.linear, *self.pair.values()]
        return max(1, *(max(map(abs, row.values()), default=0) for row in rows))

    def short_scale(self) -> int:
        """A scale that makes the weights short whole numbers: without rounding, if one does."""
        room = _PRECISION // self.largest()
        if room:
            return self.denominator << (room.bit_length() - 1)
        return 1 << max((_PRECISION * self.denominator // self.largest()).bit_length() - 1, 0)
