"""Proving an inequality for every size of a family, every ε and every agent in a span."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, NamedTuple

import sympy

Expr = Any
"""This alias stands for a sympy expression."""

# A family's parameters are written in terms of these slacks, which range over all reals ≥ 0.
SLACKS = sympy.symbols("t s")


class Span(NamedTuple):
    """The integers from `first` to `last`, both included."""

    first: Expr
    last: Expr

    @property
    def size(self) -> Expr:
        """Return the number of integers in the span, as an expression."""
        return self.last - self.first + 1

    def at(self, symbol: Expr, value: Expr) -> Span:
        """Return the span with `value` substituted for `symbol` in both ends."""
        return Span(self.first.subs(symbol, value), self.last.subs(symbol, value))


class Domain(NamedTuple):
    """The range of some symbols, over which inequalities are proved.

    A method that returns False has found no proof, and has refuted nothing. `parameters` are
    substitutions, made in order, such as k = 2 + t and ε = 1 / (1 + s). Each of the `indices` runs
    through a span, whose ends may depend on earlier indices.
    """

    parameters: tuple[tuple[Expr, Expr], ...]
    indices: tuple[tuple[Expr, Span], ...] = ()

    def within(self, index: Expr, span: Span) -> Domain:
        """Return this domain with one more symbol, `index`, which runs through `span`."""
        return Domain(self.parameters, (*self.indices, (index, span)))

    def at_least(self, a: Expr, b: Expr) -> bool:
        """Return whether a ≥ b can be proved throughout the domain."""
        return _positive(self, sympy.S(a - b), strictly=False)

    def exceeds(self, a: Expr, b: Expr) -> bool:
        """Return whether a > b can be proved throughout the domain."""
        return _positive(self, sympy.S(a - b), strictly=True)

    def equal(self, a: Expr, b: Expr) -> bool:
        """Return whether a = b can be proved throughout the domain."""
        return self.at_least(a, b) and self.at_least(b, a)

    def contains(self, outer: Span, inner: Span) -> bool:
        """Return whether `outer` can be proved to contain `inner` throughout the domain."""
        return self.at_least(inner.first, outer.first) and self.at_least(outer.last, inner.last)

    def disjoint(self, a: Span, b: Span) -> bool:
        """Return whether one span can be proved to end before the other starts, throughout the
        domain.
        """
        return self.exceeds(a.first, b.last) or self.exceeds(b.first, a.last)


@lru_cache(maxsize=2**14)
def _positive(domain: Domain, expression: Expr, strictly: bool) -> bool:
    """Return whether the expression can be proved ≥ 0 throughout the domain, or >
    0 if `strictly`.
    """
    if expression.is_Rational:
        return bool(expression > 0 if strictly else expression >= 0)
    if domain.indices:
        *outer, (index, span) = domain.indices
        if expression.has(index) and not (
            expression.is_polynomial(index) and sympy.degree(expression, index) <= 1
        ):
            return False
        # An expression that is affine in the index is least at one end of the index's span.
        rest = Domain(domain.parameters, tuple(outer))
        return all(_positive(rest, expression.subs(index, end), strictly) for end in span)
    for parameter, value in domain.parameters:
        expression = expression.subs(parameter, value)
    if not expression.is_rational_function(*SLACKS) or expression.free_symbols - set(SLACKS):
        return False
    # Nothing is cancelled, so a denominator that may vanish is not overlooked.
    numerator, denominator = (sympy.Poly(part, *SLACKS) for part in expression.as_numer_denom())
    return any(
        _positive_by_coefficients(sign * denominator, strictly=True)
        and _positive_by_coefficients(sign * numerator, strictly)
        for sign in (1, -1)
    )


def _positive_by_coefficients(polynomial: Expr, strictly: bool) -> bool:
    """Return whether no coefficient is negative and, if `strictly`, the constant term is positive.

    The polynomial is then at least 0, or strictly positive, for all slacks ≥ 0.
    """
    if not all(c.is_Rational and c >= 0 for c in polynomial.coeffs()):
        return False
    return not strictly or bool(polynomial.coeff_monomial(1) != 0)
