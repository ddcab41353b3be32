"""These functions work on rationals as integers over a common denominator, and pay for it."""

from collections.abc import Iterable
from fractions import Fraction
from math import lcm

from .limits import Budget, length


def ratio(budget: Budget, top: int, bottom: int) -> Fraction:
    """Return top / bottom in lowest terms, after paying for the gcd."""
    budget.work(length(top) * length(bottom))
    return Fraction(top, bottom)


def common(budget: Budget, numbers: Iterable[Fraction], what: object) -> tuple[list[int], int]:
    """Return the numerators over the least common denominator, and that denominator."""
    numbers, denominators, unit = list(numbers), set(), 1
    for number in numbers:
        if (denominator := number.denominator) not in denominators:
            denominators.add(denominator)
            budget.work(20 + 2 * length(unit) * length(denominator))
            unit = lcm(unit, denominator)
            budget.denominator(unit, what)
    budget.table(len(numbers) * length(unit), what)
    factor = {denominator: unit // denominator for denominator in denominators}
    return [number.numerator * factor[number.denominator] for number in numbers], unit


def add_up(budget: Budget, numbers: Iterable[Fraction], what: object) -> Fraction:
    """Return the sum of the numbers. A limit's message calls them `what`."""
    numerators, unit = common(budget, numbers, what)
    return ratio(budget, sum(numerators), unit)
