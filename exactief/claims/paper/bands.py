"""A family of matching instances, written so that it serves for a symbolic size and for each size.

Its matrices are lists of bands. Agents and items are counted from 1, as in the paper.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy

from .signs import SLACKS, Domain, Expr, Span
from .verdict import require

AGENT, OTHER, ITEM, EPSILON = sympy.symbols("i l j ε")

Substitution = dict[Expr, Expr]
"""A number for each symbol."""


class Band(NamedTuple):
    """Each of these agents has this entry at each of these items. Both may depend on `AGENT`."""

    agents: Span
    items: Span
    entry: Expr


BandMatrix = Sequence[Band]
"""Zero wherever there is no band."""


class Family(NamedTuple):
    """There is an instance for each integer `size` ≥ `least` and each ε in (0, `epsilon`].

    `agents` and `items` split 1..n into classes that the bands treat alike. `chances` has the
    probability that an agent gets an item in an iEF lottery, and `unfair` the same for a matching
    of high welfare. Certificates are made at the `samples`.
    """

    size: Expr
    least: int
    n: Expr
    agents: Sequence[Span]
    items: Sequence[Span]
    values: BandMatrix
    samples: Sequence[Substitution]
    chances: BandMatrix = ()
    unfair: BandMatrix = ()
    epsilon: Expr = None

    @property
    def domain(self) -> Domain:
        t, s = SLACKS
        tolerance = () if self.epsilon is None else ((EPSILON, self.epsilon / (1 + s)),)
        return Domain((*tolerance, (self.size, self.least + t)))

    def n_at(self, point: Substitution) -> int:
        return int(self.n.subs(point))

    def table(self, matrix: BandMatrix, point: Substitution) -> list[list[Fraction]]:
        n = self.n_at(point)
        rows = [[Fraction(0)] * n for _ in range(n)]
        for band in matrix:
            for agent in members(band.agents, point):
                here = {**point, AGENT: agent}
                entry = evaluate(band.entry, here)
                for item in members(band.items, here):
                    rows[agent - 1][item - 1] += entry
        return rows

    def row(self, matrix: BandMatrix, agents: Span) -> list[Band]:
        """The bands of one class of agents."""
        domain, found = self.domain, []
        for band in matrix:
            if domain.contains(band.agents, agents):
                found.append(band._replace(agents=agents))
            else:
                require(
                    domain.disjoint(band.agents, agents),
                    f"agents {describe_span(agents)} are alike",
                )
        return found

    def rows(self, matrix: BandMatrix) -> Iterator[tuple[Span, Domain, list[Band]]]:
        """Each class of agents, with the domain in which `AGENT` is one of them, and its bands."""
        for agents in self.agents:
            yield agents, self.domain.within(AGENT, agents), self.row(matrix, agents)


def span(ends: Expr) -> Span:
    """From one number, or a pair."""
    return Span(*map(sympy.S, ends if isinstance(ends, tuple) else (ends, ends)))


def band(agents: Expr, items: Expr, entry: Expr = 1) -> Band:
    return Band(span(agents), span(items), sympy.S(entry))


def members(integers: Span, point: Substitution) -> range:
    return range(int(integers.first.subs(point)), int(integers.last.subs(point)) + 1)


def evaluate(expression: Expr, point: Substitution) -> Fraction:
    value = expression.subs(point)
    return Fraction(int(value.p), int(value.q))


def describe_span(integers: Span) -> str:
    return str(integers.first) if integers.size == 1 else f"{integers.first} to {integers.last}"
