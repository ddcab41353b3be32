"""What one check may spend. Past any limit the verdict is `Undecided`."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import lcm

from .errors import Undecided

MAX_BYTES = 256 * 2**20
MAX_ENTRIES = 2_000_000  # of one list
MAX_NESTING = 32
MAX_DIGITS = 200_000
MAX_BITS = MAX_DIGITS * 3322 // 1000
MAX_SQUARED_DIGITS = 4 * 10**12
MAX_AGENTS = 1_000
MAX_ITEMS = 10_000
MAX_BASE = 100_000
MAX_TABLE = 20_000_000
MAX_PRECISION = 16_384  # bits
DEFAULT_STEPS = 1_000_000
MAX_STEPS = 10**9
WORK_PER_STEP = 300
WORK_PER_INTERRUPT = 20_000


def length(number: int) -> int:
    """How many short numbers this one counts as. Products and gcds cost the product of lengths."""
    return 1 + number.bit_length() // 256


class Budget:
    """Counts search nodes, and the numbers that are handled in searches and elsewhere."""

    def __init__(self, steps: int, interrupt: Callable[[], None] | None = None) -> None:
        self.steps = self.nodes_left = steps
        self.allowance = WORK_PER_STEP * max(steps, DEFAULT_STEPS)
        self.spent = self.next_interrupt = 0
        self.interrupt = interrupt

    def node(self, size: int) -> None:
        """Pay for a search node that handles `size` numbers."""
        self.nodes_left -= 1
        if self.nodes_left < 0:
            raise Undecided(f"the search needs more than the {self.steps:,} nodes of proof.steps")
        self.work(size + 40)

    def work(self, size: int) -> None:
        """Pay for handling `size` numbers, before doing so."""
        self.spent += size
        if self.spent > self.allowance:
            raise Undecided(
                f"the check needs more than the {self.allowance:,} operations"
                " that proof.steps allows"
            )
        if self.spent >= self.next_interrupt:
            self.next_interrupt = self.spent + WORK_PER_INTERRUPT
            if self.interrupt is not None:
                self.interrupt()

    def long_work(self, bits: int) -> None:
        """Pay for multiplying or dividing numbers of this length."""
        self.work(1 + (bits // 256) ** 2)

    def hold(self, size: int, what: str) -> None:
        """Refuse to keep more than so many numbers in one table."""
        if size > MAX_TABLE:
            raise Undecided(f"{what} would hold {size:,} numbers; the limit is {MAX_TABLE:,}")

    def table(self, size: int, what: str) -> None:
        """Pay for a table of `size` numbers, before building it."""
        self.hold(size, what)
        self.work(size)

    def fraction(self, top: int, bottom: int) -> Fraction:
        self.work(length(top) * length(bottom))
        return Fraction(top, bottom)

    def common(self, numbers: Iterable[Fraction], what: str) -> tuple[list[int], int]:
        """Numerators over the least common denominator, and that denominator."""
        numbers = list(numbers)
        denominators, unit = set(), 1
        for number in numbers:
            if (denominator := number.denominator) in denominators:
                continue
            denominators.add(denominator)
            self.work(20 + 2 * length(unit) * length(denominator))
            unit = lcm(unit, denominator)
            if unit.bit_length() > MAX_BITS:
                raise Undecided(f"the common denominator of {what} has over {MAX_DIGITS:,} digits")
        self.table(len(numbers) * length(unit), what)
        factor = {denominator: unit // denominator for denominator in denominators}
        return [number.numerator * factor[number.denominator] for number in numbers], unit

    def total(self, numbers: Iterable[Fraction], what: str) -> Fraction:
        numerators, unit = self.common(numbers, what)
        return self.fraction(sum(numerators), unit)
