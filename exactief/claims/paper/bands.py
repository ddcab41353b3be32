"""Families of matching instances, written to serve both for a symbolic size and for each size.

A family's matrices are lists of bands. Agents and items are counted from 1, as in the paper.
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
"""A substitution gives a number for each symbol."""


class Band(NamedTuple):
    """A part of a matrix in which each of the `agents` has `entry` at each of the `items`.

    The items and the entry may depend on the symbol `AGENT`.
    """

    agents: Span
    items: Span
    entry: Expr


BandMatrix = Sequence[Band]
"""A matrix is given by its bands, and is zero wherever there is no band."""


class Family(NamedTuple):
    """A family with an instance for each integer `size` ≥ `least` and each ε in (0, `epsilon`].

    `agents` and `items` split 1..n into classes that the bands treat alike. `chances` has the
    probability that an agent gets an item in an iEF lottery, and `unfair` is the 0/1 matrix of a
    matching of high welfare. Certificates are made at the `samples`.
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
        """Return the range of the family's size and ε, over which inequalities are proved."""
        t, s = SLACKS
        tolerance = () if self.epsilon is None else ((EPSILON, self.epsilon / (1 + s)),)
        return Domain((*tolerance, (self.size, self.least + t)))

    def n_at(self, point: Substitution) -> int:
        """Return the number of agents in the family's instance at `point`."""
        return int(self.n.subs(point))

    def table(self, matrix: BandMatrix, point: Substitution) -> list[list[Fraction]]:
        """Return the band matrix as an n × n table of fractions, with the symbols
        set by `point`.
        """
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
        """Return the matrix's bands that cover this class of agents, narrowed to the class.

        Raise `Unconfirmed` if a band might cover only part of the class.
        """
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
        """Yield each class of agents, the domain where `AGENT` is in the class, and its bands."""
        for agents in self.agents:
            yield agents, self.domain.within(AGENT, agents), self.row(matrix, agents)


def span(ends: Expr) -> Span:
    """Return the span of a single number, or of a tuple (first, last)."""
    return Span(*map(sympy.S, ends if isinstance(ends, tuple) else (ends, ends)))


def band(agents: Expr, items: Expr, entry: Expr = 1) -> Band:
    """Return a band, where `agents` and `items` are each a number or a tuple (first, last)."""
    return Band(span(agents), span(items), sympy.S(entry))


def members(integers: Span, point: Substitution) -> range:
    """Return the integers in the span, with the symbols set by `point`."""
    return range(int(integers.first.subs(point)), int(integers.last.subs(point)) + 1)


def evaluate(expression: Expr, point: Substitution) -> Fraction:
    """Return the expression's value as a fraction, with the symbols set by `point`."""
    value = expression.subs(point)
    return Fraction(int(value.p), int(value.q))


def describe_span(integers: Span) -> str:
    """Return the span in words, such as "3" or "4 to n"."""
    return str(integers.first) if integers.size == 1 else f"{integers.first} to {integers.last}"
