"""The certificates that a verdict rests on.

The guide is never used, so the same bytes come out on every machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeVar, cast

from ...api.result import Result, VerifyResult, lottery_of
from ...api.verifying import verify
from ...model.instance import Allocation, Instance, Matching, as_allocation, item_names
from ...model.lottery import Lottery, Outcome, expected_utilities
from .instances import ValueTable
from .verdict import Unconfirmed

KeptResult = TypeVar("KeptResult", bound=Result)


class Evidence:
    """Asks questions, and keeps each checked answer under the name of its file.

    A name stands for one question, so an answer that is `known` from another claim is used again.
    """

    def __init__(self, known: Mapping[str, Result] | None = None) -> None:
        self.known = known or {}
        self.files: dict[str, Result] = {}

    def keep(self, name: str, result: KeptResult) -> KeptResult:
        self.files[f"{name}.json"] = result
        return result

    def ask(
        self, name: str, question: Callable[..., KeptResult], *data: Any, **options: Any
    ) -> KeptResult:
        if (known := self.known.get(f"{name}.json")) is not None:
            return self.keep(name, cast(KeptResult, known))
        return self.keep(name, question(*data, guide=False, **options))

    def verify(
        self,
        name: str,
        table: ValueTable,
        *outcomes: str,
        paid: Sequence[Fraction] = (),
        **options: Any,
    ) -> VerifyResult:
        """Test the uniform lottery over outcomes written as in the paper."""
        chance = Fraction(1, len(outcomes))
        lottery = [Outcome(chance, read_allocation(text), tuple(paid) or None) for text in outcomes]
        return self.ask(name, verify, table, lottery, **options)


def instance_and_lottery(result: Result) -> tuple[Instance, Lottery]:
    if (held := lottery_of(result)) is None:
        raise Unconfirmed("a certificate holds no lottery")
    return held


def utilities(result: Result) -> tuple[Fraction, ...]:
    return expected_utilities(*instance_and_lottery(result))


def uniform_lottery(matchings: Sequence[Matching], payment: Fraction | None = None) -> Lottery:
    """The lottery in which these are equally likely, with the same payment for every agent."""
    chance = Fraction(1, len(matchings))
    paid = None if payment is None else (payment,) * len(matchings[0])
    return tuple(Outcome(chance, as_allocation(matching), paid) for matching in matchings)


def read_allocation(text: str) -> Allocation:
    """From the paper's way to write an allocation: `a-c-b`, or `a-b+c`."""
    names = item_names(len(text))
    return tuple(
        tuple(names.index(item) for item in part.split("+") if item) for part in text.split("-")
    )


def write_matching(matching: Sequence[int]) -> str:
    """As in the paper: `a-c-b`."""
    names = item_names(len(matching))
    return "-".join(names[item] for item in matching)


def join_with_and(things: Iterable[object]) -> str:
    *first, last = map(str, things)
    return f"{', '.join(first)} and {last}" if first else last
