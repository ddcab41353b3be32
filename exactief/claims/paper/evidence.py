"""The certificates that a verdict rests on.

The guide is never used, so the same bytes come out on every machine.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from ...api.result import Result
from ...api.verifying import verify
from ...model.instance import agent_names, item_names
from ...problems.certificate import Json
from .instances import Table


class Evidence:
    """Asks questions, and keeps each checked answer under the name of its file."""

    def __init__(self) -> None:
        self.files: dict[str, Result] = {}

    def keep(self, name: str, result: Result) -> Result:
        self.files[f"{name}.json"] = result
        return result

    def ask(self, name: str, question: Callable[..., Result], *data: Any, **options: Any) -> Result:
        return self.keep(name, question(*data, guide=False, **options))

    def verify(
        self, name: str, table: Table, *outcomes: str, paid: Sequence[Fraction] = (), **options: Any
    ) -> Result:
        """Test the uniform lottery over outcomes written as in the paper: `a-c-b`, or `a-b+c`."""
        chance = Fraction(1, len(outcomes))
        lottery = [
            outcome(chance, ([*filter(None, part.split("+"))] for part in text.split("-")), paid)
            for text in outcomes
        ]
        return self.ask(name, verify, table, lottery, **options)


def outcome(chance: object, bundles: Iterable[list[str]], paid: Sequence[Fraction] = ()) -> Json:
    held = list(bundles)
    agents = agent_names(len(held))
    payments = {"payments": dict(zip(agents, paid))} if paid else {}
    return {"probability": chance, "allocation": dict(zip(agents, held)), **payments}


def written(matching: Sequence[int]) -> str:
    """As in the paper: `a-c-b`."""
    names = item_names(len(matching))
    return "-".join(names[item] for item in matching)


def listed(things: Iterable[object]) -> str:
    *first, last = map(str, things)
    return f"{', '.join(first)} and {last}" if first else last
