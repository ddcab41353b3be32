"""What a run of the fuzzer found."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from json import dumps
from typing import Any, Literal, NamedTuple

from ...api.result import Result
from ...exact.rational import format_rational
from ...formats.terminal import render_text
from ...formats.writing import dump_json
from ...model.instance import Instance
from ...text.view import Block, Table, show_bundle
from ...text.wording import counted
from .lotteries import Case


class Finding(NamedTuple):
    """Surviving is evidence, never a proof."""

    claim: str
    statement: str
    status: Literal["survived", "refuted", "undecided"]
    seed: int
    cases: int
    """How many were run, up to the first failure."""
    premise_met: int
    """How many of them met the claim's premise, and were decided."""
    counterexample: dict[str, Any] | None = None
    """The shrunk case: the claim's arguments, by name."""
    certificates: tuple[Result, ...] = ()
    """What exactief proved about the counterexample."""
    reason: str | None = None

    def summary(self) -> dict[str, Any]:
        """The fields as JSON."""
        fields = self._asdict() | {"certificates": [r.certificate for r in self.certificates]}
        return fields | {"counterexample": plain(self.counterexample)}

    def to_json(self) -> str:
        return dump_json(self.summary())

    def __str__(self) -> str:
        return render_text(self._blocks())

    def __repr__(self) -> str:
        return f"<Finding on {self.claim}: {self.status}>"

    def _blocks(self) -> Iterator[Block]:
        yield f"{self.claim}: {self.status}"
        if self.statement:
            yield f"  {self.statement}"
        cases = counted(self.cases, "case")
        yield f"  {self.premise_met:,} of {cases} met the premise (seed {self.seed})."
        if self.reason:
            yield f"  {self.reason}"
        if self.counterexample is None:
            return
        yield "The smallest counterexample found:"
        for name, value in self.counterexample.items():
            yield from _shown(name, value)
        if self.certificates:
            yield "The checker verified:"
            yield from (f"  {sentence}" for r in self.certificates for sentence in r.proved)


def _shown(name: str, value: object) -> Iterator[Block]:
    if isinstance(value, Instance):
        rows = [[i, *map(format_rational, row)] for i, row in zip(value.agents, value.values)]
        seats = [["Capacity", *map(str, value.seats)]] if value.capacity else []
        yield Table(name, [name, *value.items], [*rows, *seats])
        if value.wanted_only:
            yield "  Nobody gets an item that they value at 0."
    elif isinstance(value, Case):
        yield from _shown("instance", value.instance)
        rows = [[format_rational(p), *map(show_bundle, a.values())] for p, a in value.lottery]
        yield Table("lottery", ["probability", *value.instance.agents], rows)
    else:
        yield f"  {name} = {one_line(value)}"


def size_of(value: object) -> int:
    """How many entries the tables in a case have. What is no table counts as 0."""
    if isinstance(value, Instance):
        return len(value.agents) * len(value.items)
    if isinstance(value, dict) and isinstance(n := value.get("n"), int):
        return n * n
    if isinstance(value, list) and all(isinstance(row, list) for row in value):
        return sum(map(len, value))
    return sum(map(size_of, value)) if isinstance(value, tuple) else 0


def one_line(value: object) -> str:
    if isinstance(value, Instance) and value.capacity is None:
        value = value.values
    return str(plain(value)) if isinstance(value, Fraction) else dumps(plain(value))


def plain(value: object) -> Any:
    """Any case as JSON. What has no such form is given by its `repr`."""
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Fraction):
        return format_rational(value)
    if isinstance(value, Instance):
        table = {"agents": value.agents, "items": value.items, "values": value.values}
        seats = {"capacity": value.capacity, "wanted_only": value.wanted_only}
        return plain(table | seats if value.capacity else table)
    if isinstance(value, Case):
        outcomes = [{"probability": p, "allocation": a} for p, a in value.lottery]
        return plain({"instance": value.instance, "lottery": outcomes})
    if isinstance(value, Mapping):
        return {str(key): plain(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    return repr(value)
