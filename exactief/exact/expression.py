"""Reading the numbers in an accepted certificate, and converting them for the user."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from .rational import parse_integer
from .reals import LOGARITHMS, Real

_TERM = re.compile(r"(-?) ?([0-9/]+)(?:\*log\(([0-9]+)\)|\*([0-9]+)\*\*\(1/([0-9]+)\))?")


def parse_fraction(text: str) -> Fraction:
    """Return the fraction that a certificate writes as `7` or `-4/3`, however long it is.

    The text is not validated, so the checker must have accepted the certificate.
    """
    top, _, bottom = text.partition("/")
    numerator = -parse_integer(top[1:]) if top[0] == "-" else parse_integer(top)
    return Fraction(numerator, parse_integer(bottom)) if bottom else Fraction(numerator)


def parse_real(expression: str) -> Real:
    """Return the number that `Real.expression` wrote as this text.

    The text is not validated, so it must come from a claim that the checker has accepted.
    """
    degree = 1
    terms: dict[int, Fraction] = {}
    for sign, coefficient, logarithm, radicand, root in _TERM.findall(expression):
        degree = LOGARITHMS if logarithm else int(root or degree)
        terms[parse_integer(logarithm or radicand or "1")] = parse_fraction(sign + coefficient)
    return Real(degree, terms)


def to_number(real: Real) -> Any:
    """Return the real as a `Fraction` if it is rational, and otherwise as a sympy expression."""
    if real.is_rational:
        return real.rational
    import sympy

    def generator(g: int) -> Any:
        return sympy.log(g) if real.degree == LOGARITHMS else sympy.root(g, real.degree)

    # The sum is built term by term, because `sympify` refuses integers of over 4,300 digits.
    return sympy.Add(
        *(sympy.Rational(c.numerator, c.denominator) * generator(g) for g, c in real.terms.items())
    )
