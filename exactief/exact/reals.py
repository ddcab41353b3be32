"""Rational combinations of logarithms or of n-th roots, with an exact sign."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import Any

from ..budget import Interrupt, never
from .rational import ZERO, Rational, add_up, format_integer, format_rational

LOGARITHMS = 0
"""A `Real` with this `degree` is a sum of logarithms."""

_FIRST_SIGN_BITS = 32
_PRECISION_STEP_BITS = 64
_LOGARITHM_GUARD_BITS = 16
# `Real.narrowing` stops at the greatest precision that the checker tries.
_FIRST_NARROWING_BITS = 64
_NARROWING_STEPS = 10


class Real:
    """An exact real number: Σ c·ln(g) if `degree` is `LOGARITHMS`, and otherwise Σ c·g^(1/degree).

    `terms` maps each generator g to its rational coefficient c. A rational has degree 1. Over a
    `coprime_base` the generators are linearly independent (by unique factorisation, and
    Besicovitch's theorem for roots), so only the empty sum is zero.
    """

    __slots__ = ("degree", "terms")

    def __init__(self, degree: int, terms: Mapping[int, Rational]) -> None:
        self.degree = degree
        self.terms = {
            g: c if type(c) is Fraction else Fraction(c) for g, c in sorted(terms.items()) if c
        }

    @classmethod
    def of(cls, number: Rational) -> Real:
        """Return the rational number as a `Real`."""
        return cls(1, {1: number})

    @property
    def is_rational(self) -> bool:
        """Return whether the number has no term with a generator other than 1."""
        return self.terms.keys() <= {1}

    @property
    def rational(self) -> Fraction:
        """Return the number as a fraction, or raise `ValueError` if it is not rational."""
        if not self.is_rational:
            raise ValueError(f"{self.expression()} is not rational")
        return self.terms.get(1, ZERO)

    @classmethod
    def combination(cls, degree: int, parts: Iterable[tuple[Rational, Real]]) -> Real:
        """Return the sum of weight × real over the `parts`, as a `Real` of the given degree."""
        terms: dict[int, Rational] = {}
        for weight, real in parts:
            for g, c in real.terms.items():
                term = c if weight == 1 else c * weight
                terms[g] = terms[g] + term if g in terms else term
        return cls(degree, terms)

    def __sub__(self, other: Real) -> Real:
        return Real.combination(self.degree, [(1, self), (-1, other)])

    def enclose(self, bits: int) -> tuple[Fraction, Fraction]:
        """Return a lower and an upper bound on the number, at most about 2^-bits apart.

        The two bounds are equal if the number is rational.
        """
        if self.is_rational:
            return self.rational, self.rational
        size = sum(abs(c.numerator) // c.denominator + 1 for c in self.terms.values())
        # The precision is rounded up to a step, so that the generators' enclosures are reused.
        needed = bits + size.bit_length() + 2
        bits = (needed // _PRECISION_STEP_BITS + 1) * _PRECISION_STEP_BITS
        low = high = 0
        for g, c in self.terms.items():
            ends = [c.numerator * end for end in enclose_generator(self.degree, g, bits)]
            low += min(ends) // c.denominator
            high -= -max(ends) // c.denominator  # The two negations round the quotient up.
        return Fraction(low, 1 << bits), Fraction(high, 1 << bits)

    def approximate(self, bits: int) -> Fraction:
        """Return a fraction near the number, with each generator rounded down to `bits` binary
        places.

        The approximation is linear in the number, so an exact tie stays a tie.
        """
        if self.degree == 1:
            return self.rational
        parts = (c * enclose_generator(self.degree, g, bits)[0] for g, c in self.terms.items())
        return add_up(parts) / (1 << bits)

    def sign(self) -> int:
        """Return the exact sign of the number: -1, 0 or 1."""
        bits = _FIRST_SIGN_BITS
        while self.terms:
            low, high = self.enclose(bits)
            if low > 0 or high < 0:
                return 1 if low > 0 else -1
            bits *= 2
        return 0

    def narrowing(self) -> Iterator[tuple[Fraction, Fraction]]:
        """Yield ever closer lower and upper bounds on the number, up to the checker's precision
        limit.

        The precision is relative to the largest coefficient.
        """
        size = max(map(abs, self.terms.values()), default=Fraction(1))
        scaled = Real.combination(self.degree, [(1 / size, self)])
        for doubling in range(_NARROWING_STEPS):
            low, high = scaled.enclose(_FIRST_NARROWING_BITS << doubling)
            yield low * size, high * size

    def expression(self) -> str:
        """Return the number as text that sympy parses, in the form that a
        certificate's claim uses.
        """
        text = ""
        for g, c in self.terms.items():
            if self.degree == LOGARITHMS:
                factor = f"*log({format_integer(g)})"
            else:
                factor = "" if g == 1 else f"*{format_integer(g)}**(1/{self.degree})"
            if text:
                text += " - " if c < 0 else " + "
            elif c < 0:
                text = "-"
            text += format_rational(abs(c)) + factor
        return text or "0"


@lru_cache(maxsize=1 << 16)
def enclose_generator(degree: int, g: int, bits: int) -> tuple[int, int]:
    """Return integers below and above 2^bits × g^(1/degree), or 2^bits × ln(g) for `LOGARITHMS`."""
    if degree == LOGARITHMS:
        from flint import arb, ctx

        saved, ctx.prec = ctx.prec, bits + g.bit_length().bit_length() + _LOGARITHM_GUARD_BITS
        try:
            ball: Any = arb(g).log() * (1 << bits)
            ends = ball.lower().floor(), ball.upper().ceil()
            return int(ends[0].unique_fmpz()), int(ends[1].unique_fmpz())
        finally:
            ctx.prec = saved
    if g == 1:
        return 1 << bits, 1 << bits
    root = integer_root(g << (bits * degree), degree)
    return root, root + 1


def integer_root(number: int, degree: int) -> int:
    """Return the `degree`-th root of the number, rounded down."""
    from flint import fmpz

    return int(fmpz(number).root(degree))


def coprime_base(numbers: Iterable[Rational], interrupt: Interrupt = never) -> tuple[int, ...]:
    """Return mutually coprime integers, in order, whose powers multiply to each given number.

    No returned integer is a perfect power. `interrupt` is called regularly, and may raise to stop
    the work.
    """
    from flint import fmpz

    pending = sorted({part for x in numbers for part in (x.numerator, x.denominator)}, reverse=True)
    base: list[int] = []
    # One long gcd with the product of the base spares a long gcd with each member.
    product = fmpz(1)
    while pending:
        interrupt()
        number = pending.pop()
        shared = int(product.gcd(number))
        for position, g in enumerate(base):
            if number <= 1:
                break
            if gcd(shared, g) == 1:
                continue
            while number % g == 0:
                number //= g
            if (common := gcd(number, g)) > 1:
                product //= base.pop(position)
                pending += [number // common, g // common, common]
                break
        else:
            if number > 1:
                base.append(number)
                product *= number
    for position, g in enumerate(base):
        interrupt()
        degree = 2
        while fmpz(g).is_perfect_power():
            root = integer_root(g, degree)
            if root**degree == g:
                g = root
            else:
                degree += 1
        base[position] = g
    return tuple(sorted(base))


def exponents(number: Rational, base: Iterable[int]) -> dict[int, int]:
    """Return the exponent of each member of `base` in the positive `number`, omitting zeros.

    Raise `ValueError` if the number is not a product of powers of the base.
    """
    powers: dict[int, int] = {}
    for part, step in ((number.numerator, 1), (number.denominator, -1)):
        for g in base:
            if part == 1:
                break
            while part % g == 0:
                part //= g
                powers[g] = powers.get(g, 0) + step
        if part != 1:
            raise ValueError(f"{format_rational(number)} is not a product of the base")
    return powers
