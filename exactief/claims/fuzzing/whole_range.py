"""Every case of a claim: the product of the ranges of its strategies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from inspect import signature
from itertools import product
from math import log10, prod
from typing import Any

from hypothesis import strategies as st

from ...errors import BadInput
from ...model.instance import Instance
from ...text.wording import counted
from .choices import Choice, Chooser
from .conjecture import Conjecture
from .finding import one_line, size_of
from .harness import Clock, Stop, run_test
from .ranges import CaseRange, range_of
from .recording import DrawRecorder

MOST_CASES = 10**9
"""At a thousand cases a second, this many take a core eleven days."""
MOST_FOREIGN_CASES = 10_000
"""A strategy that is not ours is listed only if it has at most this many sequences of choices."""
_VALUES_NAMED = 6
_SHOWN_IN_FULL = 10**15


@lru_cache(maxsize=1)
def whole_range(claim: Conjecture) -> CaseRange:
    """Return the range whose cases are the claim's tuples of arguments, the smallest first.

    `BadInput` is raised if a strategy has no finite range, or if the run could not end.
    """
    parts, symmetric = [], claim.symmetric
    strategies, names = claim.small or claim.strategies, list(signature(claim.holds).parameters)
    for position, strategy in enumerate(strategies):
        name = names[min(position, len(names) - 1)]  # The last parameter may take several.
        if part := range_of(strategy, symmetric):
            # Agents and items can be reordered only once, so just the first table is spared.
            symmetric = False
        elif (part := _listed_by_choices(claim, name, strategy)) is None:
            raise BadInput(
                f"{claim.name}: --exhaustive cannot list the values of {name}. It lists each "
                "strategy of exactief as it is, and any other with at most "
                f"{MOST_FOREIGN_CASES:,} plain values; call premise() in place of filter(), and "
                "write one claim for each side of |"
            )
        parts.append(part)
    known = [part.cases for part in parts if part.cases is not None]
    whole = CaseRange(
        words=", each with ".join(part.words for part in parts),
        stems=prod(part.stems for part in parts),
        cases=prod(known) if len(known) == len(parts) else None,
        list_stems=lambda: _stems(parts),
        expand=lambda stems: product(*(part.expand(stem) for part, stem in zip(parts, stems))),
    )
    if (count := max(whole.stems, whole.cases or 0)) > MOST_CASES:
        advice = "" if claim.symmetric else ", or state symmetric=True if that is so"
        many = f"{count:,}" if count < _SHOWN_IN_FULL else f"about 10^{round(log10(count)):,}"
        raise BadInput(
            f"{claim.name}: --exhaustive would not end, since it would look at {many} cases for "
            f"{whole.words}, and the limit is {MOST_CASES:,}; narrow the strategies{advice}"
        )
    return whole


def describe_range(cases: CaseRange) -> str:
    """Return a sentence that says which cases are tried, and how many if that is known."""
    if cases.cases is None:
        return f"Trying {cases.words}. The number of cases is not known in advance."
    return f"Trying {counted(cases.cases, 'case')}: {cases.words}."


def _stems(parts: Sequence[CaseRange]) -> Iterator[tuple[Any, ...]]:
    """Yield every tuple of one stem from each part, without holding any part's stems in memory."""
    if not parts:
        yield ()
        return
    for stem in parts[0].list_stems():
        for rest in _stems(parts[1:]):
            yield stem, *rest


class _Odometer(Chooser):
    """A chooser that goes through every sequence of choices, changing the last choice first."""

    def __init__(self) -> None:
        super().__init__()
        self._planned: list[int] | None = None
        self._sequences = 1
        self.finished = False

    def plan(self) -> None:
        choices, values, _ = self.tape()
        self._sequences = 1
        if self._planned is None:
            self._planned = []
            return
        open_ones = [k for k, choice in enumerate(choices) if values[k] < choice.high]
        if not open_ones:
            self.finished = True
            raise Stop
        self._planned = [*values[: open_ones[-1]], values[open_ones[-1]] + 1]

    def pick(self, position: int, choice: Choice) -> int:
        self._sequences *= choice.high - choice.low + 1
        if not choice.complete or self._sequences > MOST_FOREIGN_CASES:
            raise Stop
        planned = self._planned or ()
        return planned[position] if position < len(planned) else choice.low


def _listed_by_choices(
    claim: Conjecture, name: str, strategy: st.SearchStrategy[Any]
) -> CaseRange | None:
    """Return the range of the parameter `name` if its strategy has few plain values, or None."""
    odometer, found = _Odometer(), dict[str, Any]()

    def keep(value: Any, draws: DrawRecorder, clock: Clock) -> None:
        if not _is_plain(value):
            raise Stop
        found.setdefault(repr(value), value)

    if run_test(claim, strategy, keep, MOST_FOREIGN_CASES + 2, chooser=odometer):
        raise KeyboardInterrupt
    if not odometer.finished:
        return None
    values = list(found.values())
    values.sort(key=size_of)
    words = f"the {counted(len(values), 'value')} of {name}"
    if 0 < len(values) <= _VALUES_NAMED and not any(map(size_of, values)):
        words = f"{name} = {' or '.join(map(one_line, values))}"
    return CaseRange.of(words, values)


def _is_plain(value: object) -> bool:
    """Return whether the value is data, which can draw nothing more once it has been made."""
    if isinstance(value, dict):
        return all(map(_is_plain, value.items()))
    if isinstance(value, list | tuple):
        return all(map(_is_plain, value))
    return value is None or isinstance(value, int | float | str | bytes | Fraction | Instance)
