"""Log-Nash and average Nash welfare are written over the integers of `proof.base`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import prod

from .arithmetic import ratio
from .instance import Instance
from .limits import length
from .reader import Field
from .reals import Reals
from .text import quote, show
from .welfare import Enclosure, Real, Welfare


def _divide_out(number: int, g: int) -> tuple[int, int]:
    """Return how often g goes into the number, and what is left. Squaring keeps this quick."""
    if number % g:
        return 0, number
    squares, rest = _divide_out(number // g, g * g)
    return (2 * squares + 1, rest) if rest % g else (2 * squares + 2, rest // g)


class Nash(Welfare):
    """A real is a sum of logarithms for log-Nash welfare, and of roots for average Nash."""

    def __init__(self, name: str, instance: Instance, proof: Field) -> None:
        super().__init__(name, instance, proof)
        self.reals = Reals(None if name == "log-nash" else instance.n, instance.budget)
        self.base_field, self.base_length = proof.get("base"), sum(map(length, self.base))
        self.factor = cache(self._factor)

    def _factor(self, in_units: int | Fraction) -> dict[int, int]:
        """Return the exponent of each integer of the base in a positive value, or reject."""
        budget = self.instance.budget
        value = ratio(budget, in_units.numerator, in_units.denominator * self.instance.unit)
        exponents: dict[int, int] = {}
        for number, sign in ((value.numerator, 1), (value.denominator, -1)):
            budget.work(length(number) * (self.base_length + 4 * length(number)))
            for g in self.base:
                if number % g == 0:
                    times, number = _divide_out(number, g)
                    exponents[g] = exponents.get(g, 0) + sign * times
            if number != 1:
                self.base_field.reject(f"leaves {show(number)} over from {show(value)}")
        return exponents

    def of(self, values: Sequence[int | Fraction]) -> Real:
        """Return the welfare when the agents have these values, in the instance's unit.

        For log-Nash welfare all must be positive, and a single value gives its logarithm.
        """
        if self.name == "average-nash" and 0 in values:
            return {}
        n, exponents = self.instance.n, dict[int, int]()
        for value in values:
            self.instance.budget.work(len(self.factor(value)))
            for g, e in self.factor(value).items():
                exponents[g] = exponents.get(g, 0) + e
        if self.name == "log-nash":
            return {g: Fraction(e) for g, e in exponents.items()}
        bits = sum(g.bit_length() * (e % n + abs(e // n)) for g, e in exponents.items())
        self.instance.budget.long_work(bits)
        radicand = prod(g ** (e % n) for g, e in exponents.items())
        return {radicand: Fraction(prod(Fraction(g) ** (e // n) for g, e in exponents.items()))}

    def estimate(self, real: Real) -> Fraction:
        """Return a rational with the sign of the real."""
        return self.reals.estimate(real)

    def precision(self, denominator: int) -> int:
        """Return a power of 2 at which enclosures are tight enough to leave few suspects."""
        largest = max(map(max, self.instance.values)) // self.instance.unit
        return 1 << 192 + largest.bit_length() // 64 * 64

    def enclose(self, real: Real, precision: int) -> Enclosure:
        """Return integers below and above the real times the precision, a power of 2."""
        return self.reals.enclose(real, precision.bit_length() - 1)

    def gain(self, value: int, precision: int) -> int:
        """Return at least the logarithm of the value, times the precision and the unit."""
        return self.enclose(self.of([value]), precision)[1] * self.instance.unit

    def read(self, field: Field) -> Real:
        """Return the real that a proof writes as an object from integers to coefficients."""
        real: Real = {}
        for key, entry in field.members().items():
            self.instance.budget.work(50)
            if (g := Field(key, field, key).whole(1)) in real:
                entry.reject("repeats an earlier integer")
            real[g] = entry.rational()
        if self.name == "log-nash":
            real.pop(1, None)  # ln 1 = 0
        return real

    def check_stated(self, field: Field, truth: Real, what: str) -> None:
        """Reject unless the field is the expression for `truth`, which a rejection calls `what`."""
        if field.string() != (expression := self.reals.expression(truth)):
            field.reject(f"is {quote(field.string())}, but {what} is {quote(expression)}")

    def show(self, real: Real) -> str:
        """Return the real as an expression, or rounded if that is long."""
        return self.reals.show({g: c for g, c in real.items() if c})
