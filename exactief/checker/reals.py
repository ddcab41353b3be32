"""This module finds the signs of sums of logarithms or of roots, in integer arithmetic."""

from fractions import Fraction

from .digits import write
from .errors import Undecided
from .limits import MAX_PRECISION, Budget, length
from .text import show, show_real
from .welfare import Enclosure, Real


def _log_ratio(top: int, bottom: int, bits: int) -> Enclosure:
    """Return integers below and above ln(top/bottom)·2^bits, for a ratio from 1 to 2.

    The logarithm is 2·Σ x^t/t over odd t, where x = (top − bottom)/(top + bottom) ≤ 1/3.
    """
    a, b = top - bottom, top + bottom  # x = a/b
    power, total, t = (a << bits) // b, 0, 1
    a, b = a * a, b * b
    while power:
        total += power // t
        power, t = power * a // b, t + 2
    # Each power is low by under 9/8, so each of the (t−1)/2 terms by under 3. The tail is under 2.
    return 2 * total, 2 * total + 3 * (t - 1) + 4


def _root(number: int, n: int) -> int:
    """Return the n-th root of a positive integer, rounded down, by Newton's method from above."""
    half = number.bit_length() // (2 * n)
    root = (_root(number >> n * half, n) + 1) << half if half else 4
    while (lower := ((n - 1) * root + number // root ** (n - 1)) // n) < root:
        root = lower
    return root


class Reals:
    """This class works on sums of `degree`-th roots, or of logarithms if `degree` is None."""

    def __init__(self, degree: int | None, budget: Budget) -> None:
        self.degree, self.budget = degree, budget
        self.known: dict[tuple[int, int], Enclosure] = {}

    def _term(self, g: int, bits: int) -> Enclosure:
        """Return integers around 2^bits times the root or logarithm of g, or times 1 if g = 1."""
        if (g, bits) not in self.known:
            if g == 1:
                self.known[g, bits] = 1 << bits, 1 << bits
            elif self.degree is None:
                self.known[g, bits] = self._log(g, bits)
            else:
                number = g << self.degree * bits
                self.budget.long_work(2 * number.bit_length())
                root = _root(number, self.degree)
                self.known[g, bits] = root, root if root**self.degree == number else root + 1
        return self.known[g, bits]

    def _log(self, g: int, bits: int) -> Enclosure:
        """Return integers below and above ln(g)·2^bits, for g ≥ 2."""
        k = g.bit_length() - 1
        dropped = max(0, k - bits)  # Dropping these low bits lowers ln g by under 2^-bits.
        self.budget.work(bits * (1 + bits // 512) * (1 + (k - dropped) // 64))
        if g == 2:
            return _log_ratio(2, 1, bits)
        low, high = _log_ratio(g >> dropped, 1 << (k - dropped), bits)
        low_two, high_two = self._term(2, bits)
        return low + k * low_two, high + k * high_two + 1

    def enclose(self, real: Real, bits: int) -> Enclosure:
        """Return integers below and above the real times 2^bits."""
        sizes = [c.numerator.bit_length() - c.denominator.bit_length() for c in real.values()]
        guard = 64 + max([0, *sizes]) // 64 * 64
        if max(bits, guard) > MAX_PRECISION:
            raise Undecided(f"the sign of a real is still open at {MAX_PRECISION:,} bits")
        low = high = 0
        for g, c in real.items():
            size = length(c.numerator) + length(c.denominator)
            self.budget.work(10 + size * length(1 << bits + guard))
            ends = [c.numerator * end for end in self._term(g, bits + guard)]
            low += min(ends) // c.denominator
            high -= -max(ends) // c.denominator
        return low >> guard, -(-high >> guard)

    def estimate(self, real: Real) -> Fraction:
        """Return a rational with the sign of the real, and with its first 14 digits."""
        real = {g: c for g, c in real.items() if c}
        if set(real) <= {1}:
            return real.get(1, Fraction(0))
        largest = max(c.numerator.bit_length() - c.denominator.bit_length() for c in real.values())
        size = Fraction(2) ** (largest // 64 * 64 + 64 if largest < -64 else 0)
        if size != 1:  # Tiny coefficients should not use up the precision.
            real = {g: Fraction(c, size) for g, c in real.items()}
        bits = 128
        while True:
            low, high = self.enclose(real, bits)
            if (high - low) << 50 <= abs(low):  # Then low and high have the same sign.
                return Fraction(low, 1 << bits) * size
            bits *= 2

    def expression(self, real: Real) -> str:
        """Return the real as the one expression that a claim must use for it."""
        text = ""
        for g, c in sorted(real.items()):
            if c:
                text += (" - " if c < 0 else " + ") + write(abs(c)) if text else write(c)
                if g > 1 and self.degree is None:
                    text += f"*log({write(g)})"
                elif g > 1:
                    text += f"*{write(g)}**(1/{self.degree})"
        return text or "0"

    def show(self, real: Real) -> str:
        """Return the real as a decimal, after its expression if that is short."""
        if set(real) <= {1}:
            return show(real.get(1, 0))
        return show_real(self.expression(real), self.estimate(real))
