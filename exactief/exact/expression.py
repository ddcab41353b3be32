"""Reading back what `Real.expression` writes."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from .rational import parse_integer
from .reals import LOGARITHMS, Real

_TERM = re.compile(r"(-?) ?([0-9/]+)(?:\*log\(([0-9]+)\)|\*([0-9]+)\*\*\(1/([0-9]+)\))?")


def parse_fraction(text: str) -> Fraction:
    """From a certificate that the checker has accepted, whose numbers may be longer than input."""
    top, _, bottom = text.partition("/")
    numerator = -parse_integer(top[1:]) if top[0] == "-" else parse_integer(top)
    return Fraction(numerator, parse_integer(bottom)) if bottom else Fraction(numerator)


def parse_real(expression: str) -> Real:
    """From a claim that the checker has accepted."""
    degree = 1
    terms: dict[int, Fraction] = {}
    for sign, size, logarithm, radicand, root in _TERM.findall(expression):
        degree = LOGARITHMS if logarithm else int(root or degree)
        terms[parse_integer(logarithm or radicand or "1")] = parse_fraction(sign + size)
    return Real(degree, terms)


def to_number(real: Real) -> Any:
    """A `Fraction` or a sympy expression, built by terms as `sympify` stops at 4,300 digits."""
    if real.is_rational:
        return real.rational
    import sympy

    def generator(g: int) -> Any:
        return sympy.log(g) if real.degree == LOGARITHMS else sympy.root(g, real.degree)

    return sympy.Add(
        *(sympy.Rational(c.numerator, c.denominator) * generator(g) for g, c in real.terms.items())
    )
