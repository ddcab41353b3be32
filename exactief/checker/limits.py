"""This module counts what one check spends, and raises `Undecided` past a limit."""

import re
from collections.abc import Callable

from .errors import Undecided
from .text import show

MAX_BYTES = 256 * 2**20
MAX_ENTRIES = 2_000_000  # of one list
MAX_NESTING = 32
MAX_DIGITS = 200_000
MAX_BITS = MAX_DIGITS * 3322 // 1000
MAX_SQUARED_DIGITS = 4 * 10**12
MAX_AGENTS = 1_000
MAX_ITEMS = 10_000
MAX_BASE = 100_000
MAX_RULES = 10_000
MAX_COEFFICIENTS = 2_000_000  # of all copies of all stated rules
MAX_TABLE = 20_000_000
MAX_PRECISION = 16_384  # bits
DEFAULT_STEPS = 1_000_000
MAX_STEPS = 10**9
WORK_PER_STEP = 300
WORK_PER_INTERRUPT = 20_000
LONG = re.compile(rb"(?<![0-9/\\ufF])[0-9/\\ufF]{1000,}")  # With the escapes for digits and "/".


def limit_file(data: bytes) -> None:
    """Raise `Undecided` if the file is too large, or has too many entries or long numbers."""
    if len(data) > MAX_BYTES:
        raise Undecided(f"the file is larger than {MAX_BYTES >> 20} MB")
    if sum(map(data.count, b",[{")) > MAX_TABLE:
        raise Undecided(f"the file has more than {MAX_TABLE:,} entries")
    if sum(len(match[0]) ** 2 for match in LONG.finditer(data)) > MAX_SQUARED_DIGITS:
        raise Undecided("the file has too many long numbers")  # Reading one takes quadratic time.


def limit_nesting(value: object, depth: int = MAX_NESTING) -> None:
    """Raise `RecursionError`, as `json` does further down, if the value is nested too deep."""
    if isinstance(value, (list, dict)):
        if depth == 0:
            raise RecursionError
        for inner in value.values() if isinstance(value, dict) else value:
            limit_nesting(inner, depth - 1)


def limit_digits(text: str, place: object) -> None:
    """Raise `Undecided` if the number at this place has too many digits."""
    if (digits := len(text.removeprefix("-"))) > MAX_DIGITS:
        raise Undecided(f"{place}: a number has {digits:,} digits, over {MAX_DIGITS:,}")


def length(number: int) -> int:
    """Return how many short numbers this one counts as. A product costs the product of lengths."""
    return 1 + number.bit_length() // 256


class Budget:
    """A budget counts search nodes, and the numbers that are handled in searches and elsewhere."""

    def __init__(self, steps: int, interrupt: Callable[[], None] | None = None) -> None:
        """Allow `steps` search nodes, and work in proportion. `interrupt` may raise to stop it."""
        if steps > MAX_STEPS:
            raise Undecided(f"proof.steps is {show(steps)}; the limit is {MAX_STEPS:,}")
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
            self.poll()

    def poll(self) -> None:
        """Give the caller's `interrupt` a chance to stop the check."""
        if self.interrupt is not None:
            self.interrupt()

    def long_work(self, bits: int) -> None:
        """Pay for multiplying or dividing numbers of this length."""
        self.work(1 + (bits // 256) ** 2)

    def hold(self, size: int, what: object) -> None:
        """Raise `Undecided` if one table, called `what`, would hold too many numbers."""
        if size > MAX_TABLE:
            raise Undecided(f"{what} would hold {size:,} numbers; the limit is {MAX_TABLE:,}")

    def table(self, size: int, what: object) -> None:
        """Pay for a table of `size` numbers, before building it."""
        self.hold(size, what)
        self.work(size)

    def denominator(self, unit: int, what: object) -> None:
        """Raise `Undecided` if the common denominator of `what` has too many digits."""
        if unit.bit_length() > MAX_BITS:
            raise Undecided(f"the common denominator of {what} has over {MAX_DIGITS:,} digits")
