"""The four measures of social welfare, as exact reals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import prod

from ..exact.rational import format_integer, format_rational
from ..exact.reals import LOGARITHMS, Real, coprime_base, exponents
from .instance import Instance
from .lottery import Lottery

UTILITARIAN, EGALITARIAN, LOG_NASH, AVERAGE_NASH = WELFARES = (
    "utilitarian",
    "egalitarian",
    "log-nash",
    "average-nash",
)


class Welfare:
    """One measure for n agents. For Nash welfare, `values` has every value that it will be shown."""

    def __init__(self, name: str, n: int, values: Iterable[Fraction] = ()) -> None:
        self.name = name
        self.nash = name in (LOG_NASH, AVERAGE_NASH)
        self.degree = {LOG_NASH: LOGARITHMS, AVERAGE_NASH: n}.get(name, 1)
        self.base = coprime_base(values) if self.nash else ()
        self._exponents: dict[Fraction, dict[int, int]] = {}

    def of(self, utilities: Sequence[Fraction]) -> Real:
        """Log-Nash welfare needs them all positive."""
        if not self.nash:
            return Real(1, {1: sum(utilities) if self.name == UTILITARIAN else min(utilities)})
        if not all(utilities):
            if self.name == LOG_NASH:
                raise ValueError("the logarithm of 0 is undefined")
            return Real(self.degree, {})
        powers: Counter[int] = Counter()
        for utility in utilities:
            if utility not in self._exponents:
                self._exponents[utility] = exponents(utility, self.base)
            powers.update(self._exponents[utility])
        if self.name == LOG_NASH:
            return Real(LOGARITHMS, powers)
        n = self.degree
        radicand = prod(g ** (e % n) for g, e in powers.items())
        return Real(n, {radicand: prod(Fraction(g) ** (e // n) for g, e in powers.items())})

    def expected(self, instance: Instance, lottery: Lottery) -> Real:
        parts = ((o.probability, self.of(instance.utilities(o.allocation))) for o in lottery)
        return Real.combination(self.degree, parts)

    def encode(self, real: Real) -> str | dict[str, str]:
        """A real as a proof has it."""
        if not self.nash:
            return real.expression()
        return {format_integer(g): format_rational(c) for g, c in real.terms.items()}
