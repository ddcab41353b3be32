"""Collecting the certificates that a verdict rests on.

The floating-point guide is never used, so every machine writes identical certificates.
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
from .verdict import Unconfirmed, require

KeptResult = TypeVar("KeptResult", bound=Result)


class Evidence:
    """The checked results behind one statement, each kept in `files` under its file name.

    A name stands for one question, so a result already `known` from another claim is used again.
    """

    def __init__(self, known: Mapping[str, Result] | None = None) -> None:
        self.known = known or {}
        self.files: dict[str, Result] = {}

    def keep(self, name: str, result: KeptResult) -> KeptResult:
        """Record the result as the certificate file `name`.json, and return the result."""
        self.files[f"{name}.json"] = result
        return result

    def ask(
        self, name: str, question: Callable[..., KeptResult], *data: Any, **options: Any
    ) -> KeptResult:
        """Return `question(*data, **options)`, run without the guide, and keep it under `name`.

        If a result of that name is already known, the known result is used instead.
        """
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
        """Verify the uniform lottery over `outcomes`, keep the result under `name`, and return it.

        Outcomes are written as in the paper, such as `a-c-b`. `paid` gives each agent's payment,
        which does not depend on the outcome.
        """
        chance = Fraction(1, len(outcomes))
        lottery = [Outcome(chance, read_allocation(text), tuple(paid) or None) for text in outcomes]
        return self.ask(name, verify, table, lottery, **options)

    def verify_pair(
        self,
        name: str,
        table: ValueTable,
        chances: Mapping[str, Fraction],
        kind: str,
        paid: Sequence[Fraction],
    ) -> VerifyResult:
        """Certify that a lottery with payments is iEF, and return the result.

        `chances` maps each matching, written as in the paper, to its probability. `paid` has a
        payment for each agent if `kind` is "A", and otherwise for each item.
        """
        lottery = []
        for text, chance in chances.items():
            allocation = read_allocation(text)
            payments = paid if kind == "A" else [paid[item] for (item,) in allocation]
            lottery.append(Outcome(chance, allocation, tuple(payments)))
        result = self.ask(f"{name}-{kind.lower()}", verify, table, lottery)
        require(result.status == "ief", "the pair of the proof is iEF")
        return result


def instance_and_lottery(result: Result) -> tuple[Instance, Lottery]:
    """Return the result's instance and lottery, or raise `Unconfirmed` if it has no lottery."""
    if (held := lottery_of(result)) is None:
        raise Unconfirmed("a certificate holds no lottery")
    return held


def utilities(result: Result) -> tuple[Fraction, ...]:
    """Return each agent's expected utility in the result's lottery, payments included."""
    return expected_utilities(*instance_and_lottery(result))


def uniform_lottery(matchings: Sequence[Matching], payment: Fraction | None = None) -> Lottery:
    """Return the lottery in which the matchings are equally likely.

    If a `payment` is given, every agent receives that payment in every outcome.
    """
    chance = Fraction(1, len(matchings))
    paid = None if payment is None else (payment,) * len(matchings[0])
    return tuple(Outcome(chance, as_allocation(matching), paid) for matching in matchings)


def read_allocation(text: str) -> Allocation:
    """Return the allocation that `text` writes in the paper's notation: `a-c-b`, or `a-b+c`."""
    names = item_names(len(text))
    return tuple(
        tuple(names.index(item) for item in part.split("+") if item) for part in text.split("-")
    )


def write_matching(matching: Sequence[int]) -> str:
    """Return the matching in the paper's notation, such as `a-c-b`."""
    names = item_names(len(matching))
    return "-".join(names[item] for item in matching)


def join_with_and(things: Iterable[object]) -> str:
    """Return the things as an English list, such as "1, 2 and 3"."""
    *first, last = map(str, things)
    return f"{', '.join(first)} and {last}" if first else last
