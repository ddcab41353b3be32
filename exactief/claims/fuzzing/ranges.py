"""The range of a strategy: a finite list of cases that holds every value the strategy can draw."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from hypothesis.strategies import SearchStrategy

Value = TypeVar("Value")

_ATTRIBUTE = "_exactief_range"


class CaseRange(NamedTuple):
    """Every case of a strategy, smallest first, in groups that each grow from one stem."""

    words: str
    """This noun phrase says which cases the range holds."""
    stems: int
    """This is the number of stems that `list_stems` yields."""
    cases: int | None
    """This is the number of cases, or None if only expanding every stem would tell."""
    list_stems: Callable[[], Iterator[Any]]
    """This function lazily yields the stems, which are small and picklable, in a fixed order."""
    expand: Callable[[Any], Iterable[Any]]
    """This function gives the zero or more cases of a stem. It may raise `LimitReached`."""

    @classmethod
    def of(cls, words: str, cases: Sequence[Any]) -> CaseRange:
        """Return the range of these few cases, in which a stem is a position in their list."""
        count = len(cases)
        return cls(words, count, count, lambda: iter(range(count)), lambda stem: [cases[stem]])


def with_range(
    strategy: SearchStrategy[Value], make: Callable[[bool], CaseRange | None]
) -> SearchStrategy[Value]:
    """Return the same strategy, which now remembers that its range is `make(symmetric)`."""
    setattr(strategy, _ATTRIBUTE, make)
    return strategy


def range_of(strategy: SearchStrategy[Any], symmetric: bool) -> CaseRange | None:
    """Return the strategy's range, or None if the strategy is not ours or is built over such a one.

    With `symmetric`, the range may leave out a case that differs from a listed case only in the
    order of agents and items. The range's words say whether it does.
    """
    make: Callable[[bool], CaseRange | None] | None = getattr(strategy, _ATTRIBUTE, None)
    return None if make is None else make(symmetric)


def span(numbers: range) -> str:
    """Return the numbers in words, such as "3" or "2 to 4"."""
    return f"{numbers[0]:,}" if numbers[0] == numbers[-1] else f"{numbers[0]:,} to {numbers[-1]:,}"
