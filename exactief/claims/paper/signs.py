"""Proving an inequality for every size of a family, every ε and every agent in a span."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import sympy

Expr = Any
"""A sympy expression."""

# They range over all reals ≥ 0, once the parameters are written in terms of them.
SLACKS = sympy.symbols("t s")


class Span(NamedTuple):
    """The integers from `first` to `last`, both included."""

    first: Expr
    last: Expr

    @property
    def size(self) -> Expr:
        return self.last - self.first + 1

    def at(self, symbol: Expr, value: Expr) -> Span:
        return Span(self.first.subs(symbol, value), self.last.subs(symbol, value))


class Domain(NamedTuple):
    """The range of some symbols. A test that returns False has proved nothing.

    `parameters` are substitutions, made in order, such as k = 2 + t and ε = 1 / (1 + s). Each of
    the `indices` runs through a span, whose ends may depend on the indices before it.
    """

    parameters: tuple[tuple[Expr, Expr], ...]
    indices: tuple[tuple[Expr, Span], ...] = ()

    def within(self, index: Expr, span: Span) -> Domain:
        return Domain(self.parameters, (*self.indices, (index, span)))

    def at_least(self, a: Expr, b: Expr) -> bool:
        return _positive(self, sympy.S(a - b), strictly=False)

    def exceeds(self, a: Expr, b: Expr) -> bool:
        return _positive(self, sympy.S(a - b), strictly=True)

    def equal(self, a: Expr, b: Expr) -> bool:
        return self.at_least(a, b) and self.at_least(b, a)

    def contains(self, outer: Span, inner: Span) -> bool:
        return self.at_least(inner.first, outer.first) and self.at_least(outer.last, inner.last)

    def disjoint(self, a: Span, b: Span) -> bool:
        return self.exceeds(a.first, b.last) or self.exceeds(b.first, a.last)


@lru_cache(maxsize=2**14)
def _positive(domain: Domain, expression: Expr, strictly: bool) -> bool:
    if expression.is_Rational:
        return bool(expression > 0 if strictly else expression >= 0)
    if domain.indices:
        *outer, (index, span) = domain.indices
        if expression.has(index) and not (
            expression.is_polynomial(index) and sympy.degree(expression, index) <= 1
        ):
            return False
        # What is affine in the index is least at one end of its span.
        rest = Domain(domain.parameters, tuple(outer))
        return all(_positive(rest, expression.subs(index, end), strictly) for end in span)
    for parameter, value in domain.parameters:
        expression = expression.subs(parameter, value)
    if not expression.is_rational_function(*SLACKS) or expression.free_symbols - set(SLACKS):
        return False
    # Nothing is cancelled, so a denominator that may vanish is not overlooked.
    above, below = (sympy.Poly(part, *SLACKS) for part in expression.as_numer_denom())
    return any(
        _one_signed(sign * below, True) and _one_signed(sign * above, strictly) for sign in (1, -1)
    )


def _one_signed(polynomial: Expr, strictly: bool) -> bool:
    """With no negative coefficient, it is never below its constant term for slacks ≥ 0."""
    return all(c.is_Rational and c >= 0 for c in polynomial.coeffs()) and not (
        strictly and polynomial.coeff_monomial(1) == 0
    )
