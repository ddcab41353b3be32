"""The four measures of social welfare, as exact reals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import ceil, prod
from typing import Literal, get_args

from ..budget import Interrupt, never
from ..exact.rational import Rational
from ..exact.reals import LOGARITHMS, Real, coprime_base, enclose_generator, exponents, integer_root
from .instance import Instance
from .lottery import Outcome

WelfareName = Literal["utilitarian", "egalitarian", "log-nash", "average-nash"]
WELFARES: tuple[WelfareName, ...] = get_args(WelfareName)
UTILITARIAN, EGALITARIAN, LOG_NASH, AVERAGE_NASH = WELFARES
GoalName = Literal[WelfareName, "maximin", "objective"]
"""A claim of `solve` names what it maximises by one of these words."""


class Welfare:
    """One measure of welfare for n agents. For Nash welfare, `values` must hold every value met."""

    def __init__(
        self,
        name: WelfareName,
        n: int,
        values: Iterable[Rational] = (),
        interrupt: Interrupt = never,
    ) -> None:
        self.name = name
        self.nash = name in (LOG_NASH, AVERAGE_NASH)
        self.degree = {LOG_NASH: LOGARITHMS, AVERAGE_NASH: n}.get(name, 1)
        # The 2 gives `unit` a logarithm, even if every value is 1.
        self.base = coprime_base([2, *values], interrupt) if self.nash else ()
        self._exponents: dict[Rational, dict[int, int]] = {}

    def of(self, utilities: Sequence[Rational]) -> Real:
        """Return the welfare of these utilities, which for log-Nash welfare must be positive."""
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

    @cached_property
    def unit(self) -> Real:
        """Return 1 as a real of this welfare's kind; among logarithms, one within 2^-120 of 1."""
        if self.name != LOG_NASH:
            return Real(self.degree, {1: 1})
        return Real(
            LOGARITHMS, {2: Fraction(2**252 // enclose_generator(LOGARITHMS, 2, 126)[0], 2**126)}
        )

    def at_least(self, number: Fraction) -> Real:
        """Return the number as a real of this welfare's kind, or a real barely above the number."""
        if self.name == LOG_NASH:
            number += abs(number) / 2**120
        return Real.combination(self.degree, [(number, self.unit)])

    def scorer(self, unit: int, bits: int) -> tuple[Callable[[Sequence[int]], int], int]:
        """Return a quick function for the welfare of whole multiples of 1/`unit`, and its scale.

        The function takes and returns integers; its result over the scale is the welfare. An
        irrational welfare is rounded up, by less than n × 2^-bits.
        """
        if not self.nash:
            return sum if self.name == UTILITARIAN else min, unit
        if self.name == AVERAGE_NASH:
            n = self.degree
            return lambda values: integer_root(prod(values) << bits * n, n) + 1, unit << bits

        @cache
        def logarithm(value: int) -> int:
            return ceil(self.of([Fraction(value, unit)]).enclose(bits + 1)[1] * (2 << bits))

        return lambda values: sum(map(logarithm, values)), 2 << bits

    def expected(self, instance: Instance, lottery: Iterable[Outcome]) -> Real:
        """Return the expected welfare of the lottery, without its payments."""
        parts = ((o.probability, self.of(instance.utilities(o.allocation))) for o in lottery)
        return Real.combination(self.degree, parts)
