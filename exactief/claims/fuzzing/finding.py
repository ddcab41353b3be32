"""The outcome of a run of the fuzzer, and its text and JSON forms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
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

YOUR_STEP = (
    "The checker verified each result that your function asked for. It cannot check the function's "
    "own code, which turns those results into {}. Nor can it check `symmetric=True`."
)


class Finding(NamedTuple):
    """The outcome of fuzzing one claim. A claim that survives has evidence, but never a proof."""

    claim: str
    statement: str
    status: Literal["survived", "refuted", "undecided", "holds"]
    seed: int
    cases: int
    """This many cases were run, up to the first failure."""
    premise_met: int
    """This many cases met the claim's premise and were decided."""
    counterexample: dict[str, Any] | None = None
    """The shrunk counterexample is given as the claim's arguments, by name."""
    certificates: tuple[Result, ...] = ()
    """These results are what exactief proved about the counterexample."""
    reason: str | None = None
    distinct: int | None = None
    """This many different cases met the premise in a random search."""
    warnings: tuple[str, ...] = ()
    range: str | None = None
    """This phrase names the cases of an exhaustive search."""

    def summary(self) -> dict[str, Any]:
        """Return the finding's fields as a dictionary that can be written as JSON."""
        fields = self._asdict() | {"certificates": [r.certificate for r in self.certificates]}
        return fields | {
            "counterexample": as_json(self.counterexample),
            "warnings": list(self.warnings),
        }

    def to_json(self) -> str:
        return dump_json(self.summary())

    def __str__(self) -> str:
        return render_text(self._blocks())

    def __repr__(self) -> str:
        return f"<Finding on {self.claim}: {self.status}>"

    def _blocks(self) -> Iterator[Block]:
        """Yield the lines and tables of the finding's text."""
        yield f"{self.claim}: {self.status}"
        if self.statement:
            yield f"  Claim: {self.statement}"
        cases = counted(self.cases, "case")
        seeded = "" if self.range else f" (seed {self.seed})"
        if self.premise_met == self.cases > 0:
            yield f"  The claim was tested on {cases}{seeded}."
        else:
            yield f"  {self.premise_met:,} of {cases} met the premise{seeded}."
        if self.status == "survived" and self.distinct is not None:
            yield f"  Not counting repeats, that is {counted(self.distinct, 'distinct case')}."
            yield "  This is not a proof. For a small range, --exhaustive tries every case."
        if self.status == "holds":
            yield f"  It is true for {self.range}. Nothing is claimed beyond them."
            yield f"  {YOUR_STEP.format('True')}"
        if self.reason:
            yield f"  {self.reason}"
        yield from (f"  Warning: {warning}" for warning in self.warnings)
        if self.counterexample is not None:
            heading = "The smallest counterexample found:"
            yield from case_blocks(heading, self.counterexample, self.certificates)


def case_blocks(heading: str, case: dict[str, Any], results: Sequence[Result]) -> Iterator[Block]:
    """Yield the lines and tables that show a case, and what the checker has verified about it."""
    yield heading
    for name, value in case.items():
        yield from _argument_blocks(name, value)
    for number, result in enumerate(results, 1):
        yield f"The checker verified{f', in certificate {number}' if len(results) > 1 else ''}:"
        yield from (f"  {sentence}" for sentence in result.proved)


def _argument_blocks(name: str, value: object) -> Iterator[Block]:
    """Yield the lines and tables that show one named argument of a counterexample."""
    if isinstance(value, Instance):
        rows = [[i, *map(format_rational, row)] for i, row in zip(value.agents, value.values)]
        seats = [["Capacity", *map(str, value.seats)]] if value.capacity else []
        corner = "agent" if name == "instance" else f"agent of {name}"
        yield Table(name, [corner, *value.items], [*rows, *seats])
        if value.wanted_only:
            yield "  Nobody gets an item that they value at 0."
    elif isinstance(value, Case):
        yield from _argument_blocks("instance", value.instance)
        rows = [[format_rational(p), *map(show_bundle, a.values())] for p, a in value.lottery]
        yield Table("lottery", ["probability", *value.instance.agents], rows)
    else:
        yield f"  {name} = {one_line(value)}"


def size_of(value: object) -> int:
    """Return the number of entries in all the tables of a case. Other values count as 0."""
    if isinstance(value, Instance):
        return len(value.agents) * len(value.items)
    if isinstance(value, dict) and isinstance(n := value.get("n"), int):
        return n * n
    if isinstance(value, list) and all(isinstance(row, list) for row in value):
        return sum(map(len, value))
    return sum(map(size_of, value)) if isinstance(value, tuple) else 0


def one_line(value: object) -> str:
    """Return a part of a case as one line of text, mostly in JSON form."""
    if isinstance(value, Instance) and value.capacity is None:
        value = value.values
    return str(as_json(value)) if isinstance(value, Fraction) else dumps(as_json(value))


def as_json(value: object) -> Any:
    """Return a case, or a part of one, as JSON data. A value with no JSON form
    becomes its `repr`.
    """
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, Fraction):
        return format_rational(value)
    if isinstance(value, Instance):
        table = {"agents": value.agents, "items": value.items, "values": value.values}
        seats = {"capacity": value.capacity, "wanted_only": value.wanted_only}
        return as_json(table | seats if value.capacity else table)
    if isinstance(value, Case):
        outcomes = [{"probability": p, "allocation": a} for p, a in value.lottery]
        return as_json({"instance": value.instance, "lottery": outcomes})
    if isinstance(value, Mapping):
        return {str(key): as_json(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(part) for part in value]
    return repr(value)
