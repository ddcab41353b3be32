"""This module has the welfares that are rational. `nash` adds sums of logarithms and of roots."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import ClassVar, NamedTuple

from .arithmetic import add_up
from .instance import Edge, Instance, Lottery
from .limits import MAX_BASE, length
from .reader import Field
from .text import show

# Σ c·f(g) over the entries g: c, where f is ln or the n-th root, except that f(1) is always 1.
Real = dict[int, Fraction]
Enclosure = tuple[int, int]  # Integers below and above a number times a precision.
WELFARES = ("utilitarian", "egalitarian", "log-nash", "average-nash")
TOTALS: dict[str, Callable[..., int]] = {
    "utilitarian": sum,
    "egalitarian": min,
    "zero": lambda _: 0,
}


class DualWelfare(NamedTuple):
    """A `dual` proof bounds `rest` + Σ_i on_values[i]·v_i(A_i) + the weights of the edges of A."""

    rest: "Welfare"
    on_values: list[Fraction]
    on_edges: Mapping[Edge, Fraction]


class Welfare:
    """This welfare is utilitarian, egalitarian, or "zero", which is 0 for every allocation."""

    dual_keys: ClassVar[str] = ""  # The keys that the welfare adds to a `dual` proof.
    has_total_bound: ClassVar[bool] = True  # Whether the proof `total` is allowed.
    is_expectation: ClassVar[bool] = True  # Whether a lottery's welfare is the expectation of `of`.

    def __init__(self, name: str, instance: Instance, proof: Field) -> None:
        self.name, self.instance, self.nash = name, instance, name.endswith("nash")
        self.measure = f"expected {name} welfare"  # What a rejection calls a lottery's welfare.
        self.base = [entry.whole(2) for entry in proof.get("base", []).entries(limit=MAX_BASE)]

    def of(self, values: Sequence[int | Fraction]) -> Real:
        """Return the welfare when the agents have these values, in the instance's unit."""
        self.instance.budget.work(self.instance.length * length(self.instance.unit))
        return {1: Fraction(TOTALS[self.name](values), self.instance.unit)}

    def expected(self, lottery: Lottery) -> Real:
        """Return the lottery's expected welfare, without payments."""
        own = self.instance.own_values
        return self.weighted_sum((x, self.of(own(bundles))) for x, bundles, _ in lottery.outcomes)

    def in_dual(self, proof: Field) -> DualWelfare:
        """Return the function of an allocation that this `dual` proof bounds."""
        return DualWelfare(self, [], {})

    def weighted_sum(self, reals: Iterable[tuple[Fraction, Real]]) -> Real:
        """Return the sum of the reals, each times the rational before it."""
        terms: dict[int, list[Fraction]] = {}
        for x, real in reals:
            for g, c in real.items():
                self.instance.budget.work(length(x.denominator) * length(c.numerator) + 10)
                terms.setdefault(g, []).append(x * c)
        return {g: add_up(self.instance.budget, each, "the welfare") for g, each in terms.items()}

    def excess(self, real: Real, other: Real) -> Real | None:
        """Return `real` − `other` if that is positive, and otherwise None."""
        difference = real | {g: real.get(g, 0) - c for g, c in other.items()}
        return difference if self.estimate(difference) > 0 else None

    def estimate(self, real: Real) -> Fraction:
        """Return a rational with the sign of the real."""
        return real[1]

    def precision(self, denominator: int) -> int:
        """Return a precision at which `enclose` is exact for rationals with this denominator."""
        return denominator

    def enclose(self, real: Real, precision: int) -> Enclosure:
        """Return integers below and above the real times the precision. Here they are equal."""
        exact = real[1].numerator * (precision // real[1].denominator)
        return exact, exact

    def gain(self, value: int, precision: int) -> int:
        """Return at least this value's term in the welfare, times the precision and the unit.

        A welfare that is not a sum over the agents has no such terms, and gives 0.
        """
        return value * precision if self.name == "utilitarian" else 0

    def read(self, field: Field) -> Real:
        """Return the real that a proof writes in the field."""
        return {1: field.rational()}

    def read_nonnegative(self, field: Field) -> Real:
        """Return the real that a proof writes in the field, which must not be negative."""
        if self.estimate(real := self.read(field)) < 0:
            field.reject(f"must not be negative, but is {self.show(real)}")
        return real

    def check_stated(self, field: Field, truth: Real, what: str) -> None:
        """Reject unless the field states `truth`, which a rejection calls `what`."""
        field.equals(truth[1], what)

    def show(self, real: Real) -> str:
        """Return the real as a person reads it."""
        return show(real[1])


def zero_welfare(instance: Instance) -> Welfare:
    """Return the welfare that is 0 for every allocation, and whose reals are plain rationals."""
    return Welfare("zero", instance, Field({}))
