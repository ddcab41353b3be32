"""A Hypothesis backend whose choices come from us, and are recorded on a tape.

Every strategy builds its value from a sequence of choices. So whoever supplies the choices can draw
uniformly, repeat a case with a small change, or try every sequence, for any strategy at all.
Hypothesis still shrinks a failure, starting from the choices that led to it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import groupby
from math import copysign, inf
from random import Random
from typing import Any, NamedTuple

from hypothesis.internal.conjecture.providers import AVAILABLE_PROVIDERS, PrimitiveProvider

BACKEND = "exactief"
_WINDOW = 1_000
"""A number that lacks a bound is drawn within this distance of its other bound, or of 0."""
_SEEDS = 2**32
"""A float, a string or some bytes is made from one of this many seeds."""
_LONGEST_TEXT = 8


class Choice(NamedTuple):
    """A choice among the whole numbers from `low` to `high`.

    A boolean is 1 with the probability `lean`, unless it is steered. The choice is not `complete`
    if the strategy could also have been given something outside this range.
    """

    low: int
    high: int
    lean: float | None = None
    complete: bool = True


class TableSpan(NamedTuple):
    """Some consecutive choices of a tape that are the rows of a table, one after the other."""

    start: int
    rows: int
    columns: int


class Tape(NamedTuple):
    """The choices that one case has made, the values that they got, and the tables among them."""

    choices: tuple[Choice, ...]
    values: tuple[int, ...]
    tables: tuple[TableSpan, ...]


class Chooser:
    """The source of the choices of a run. It records the choices of the present case."""

    def __init__(self) -> None:
        self.steering = False
        """This is true while a case takes its choices from here, and not from Hypothesis."""
        self.depth = self.shallowest = 0
        """These are the nesting of strategies now, and the least nesting since the last choice."""
        self._choices: list[Choice] = []
        self._values: list[int] = []
        self._breaks: list[int] = []

    def plan(self) -> None:
        """Prepare the choices of the next case."""
        raise NotImplementedError

    def pick(self, position: int, choice: Choice) -> int:
        """Return the value of the choice at this position of the present case."""
        raise NotImplementedError

    @contextmanager
    def case(self) -> Iterator[None]:
        """Supply and record the choices of one case, for the length of the block."""
        self.plan()
        self._choices, self._values, self._breaks = [], [], []
        self.steering, self.depth, self.shallowest = True, 0, 0
        try:
            yield
        finally:
            self.steering = False

    def choose(self, choice: Choice) -> int:
        """Return the value for the next choice of the present case, and record both."""
        value = self.pick(len(self._values), choice)
        self._choices.append(choice)
        self._values.append(value)
        self._breaks.append(self.shallowest)
        self.shallowest = self.depth
        return value

    def tape(self) -> Tape:
        """Return what the latest case has chosen so far."""
        tables = tuple(_find_tables(self._choices, self._breaks))
        return Tape(tuple(self._choices), tuple(self._values), tables)


def _find_tables(choices: Sequence[Choice], breaks: Sequence[int]) -> Iterator[TableSpan]:
    """Yield each run of like choices that the nesting of strategies cuts into rows of one length.

    `breaks[k]` is the least nesting between choice k and the choice before it. It is lower between
    two rows than within a row.
    """
    start = 0
    for _, run in groupby(choices):
        length = len(list(run))
        inner = breaks[start + 1 : start + length]
        if inner and min(inner) < max(inner):
            cuts = [k for k, depth in enumerate(inner, 1) if depth < max(inner)]
            width = cuts[0]
            if width > 1 and length % width == 0 and cuts == list(range(width, length, width)):
                yield TableSpan(start, length // width, width)
        start += length


_CHOOSER: ContextVar[Chooser] = ContextVar("chooser")


@contextmanager
def choosing(chooser: Chooser) -> Iterator[None]:
    """Let the chooser supply the choices of every test with our `BACKEND` inside the block."""
    token = _CHOOSER.set(chooser)
    try:
        yield
    finally:
        _CHOOSER.reset(token)


class _Backend(PrimitiveProvider):
    """The backend turns each of Hypothesis's five kinds of choice into a whole number."""

    def __init__(self, conjecturedata: Any, /) -> None:
        super().__init__(conjecturedata)
        self._chooser = _CHOOSER.get()

    def per_test_case_context_manager(self) -> Any:
        return self._chooser.case()

    def span_start(self, label: int, /) -> None:
        self._chooser.depth += 1

    def span_end(self, discard: bool, /) -> None:
        chooser = self._chooser
        chooser.depth -= 1
        chooser.shallowest = min(chooser.shallowest, chooser.depth)

    def draw_boolean(self, p: float = 0.5) -> bool:
        return p >= 1 or (p > 0 and self._chooser.choose(Choice(0, 1, lean=p)) == 1)

    def draw_integer(
        self, min_value: int | None = None, max_value: int | None = None, **_: Any
    ) -> int:
        low = min(max_value or 0, 0) - _WINDOW if min_value is None else min_value
        high = max(low, 0) + _WINDOW if max_value is None else max_value
        bounded = min_value is not None and max_value is not None
        return self._chooser.choose(Choice(low, high, complete=bounded))

    def draw_float(self, **limits: Any) -> float:
        least, most = limits.get("min_value", -inf), limits.get("max_value", inf)
        low = max(least, min(most, 0) - _WINDOW)
        high = min(most, max(low, 0) + _WINDOW)
        number = min(max(self._random().uniform(low, high), least), most) if low < high else low
        if abs(number) < limits["smallest_nonzero_magnitude"]:
            # Zero lies in the range unless a bound is nearer to it than any permitted number.
            return float(least) if least == most else copysign(0.0, number)
        return float(number)

    def draw_string(self, intervals: Any, **sizes: Any) -> str:
        random = self._random()
        length = _length(random, sizes) if len(intervals) else 0
        return "".join(chr(intervals[random.randrange(len(intervals))]) for _ in range(length))

    def draw_bytes(self, min_size: int = 0, max_size: int = _LONGEST_TEXT) -> bytes:
        random = self._random()
        return random.randbytes(_length(random, {"min_size": min_size, "max_size": max_size}))

    def _random(self) -> Random:
        """Return a generator whose seed is the next choice."""
        return Random(self._chooser.choose(Choice(0, _SEEDS - 1, complete=False)))


def _length(random: Random, sizes: dict[str, int]) -> int:
    """Return a short random length between the `min_size` and the `max_size` of `sizes`."""
    least = sizes.get("min_size", 0)
    return random.randint(least, min(sizes.get("max_size", _SEEDS), least + _LONGEST_TEXT))


AVAILABLE_PROVIDERS[BACKEND] = f"{__name__}.{_Backend.__name__}"
