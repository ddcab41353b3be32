"""The `hunt` function, which searches for the case with the greatest value of a measure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, NamedTuple

from ...api.arguments import require_flags, start_clock
from ...api.result import Result
from ...formats.terminal import render_text
from ...formats.writing import dump_json
from ...text.view import Block, show_number
from ...text.wording import counted
from ..arguments import whole
from .conjecture import Conjecture
from .exhaustive import ExhaustiveSearch
from .finding import YOUR_STEP, as_json, case_blocks
from .harness import OUT_OF_TIME
from .loading import find_one
from .recording import results_about
from .runner import running
from .running import EXAMPLES, check_options
from .sampling import RandomSearch
from .trial import CaseCounts, as_score

SECONDS = 60
"""A random hunt ends after this many seconds, unless it is given a time limit."""


class Hunted(NamedTuple):
    """The greatest value of a measure that a hunt has found, and the case that has it.

    The status is "maximum" only if every case of the `range` was tried and decided.
    """

    measure: str
    statement: str
    status: Literal["record", "maximum", "undecided"]
    seed: int
    cases: int
    premise_met: int
    value: Any = None
    """The measure has returned this number for the case."""
    case: dict[str, Any] | None = None
    """The case is given as the measure's arguments, by name."""
    certificates: tuple[Result, ...] = ()
    """These results are what exactief proved about the case."""
    reason: str | None = None
    range: str | None = None
    """This phrase names the cases of an exhaustive hunt."""

    def summary(self) -> dict[str, Any]:
        """Return the fields as a dictionary that can be written as JSON. A number becomes text."""
        return self._asdict() | {
            "value": None if self.value is None else str(self.value),
            "case": as_json(self.case),
            "certificates": [result.certificate for result in self.certificates],
        }

    def to_json(self) -> str:
        return dump_json(self.summary())

    def __str__(self) -> str:
        return render_text(self._blocks())

    def __repr__(self) -> str:
        return f"<Hunted on {self.measure}: {self.status}>"

    def _blocks(self) -> Iterator[Block]:
        """Yield the lines and tables of the hunt's text."""
        value = "" if self.value is None else f" {show_value(self.value)}"
        yield f"{self.measure}: {self.status}{value}"
        if self.statement:
            yield f"  {self.statement}"
        seeded = "" if self.range else f" (seed {self.seed})"
        yield f"  {self.premise_met:,} of {counted(self.cases, 'case')} met the premise{seeded}."
        if self.status == "maximum":
            yield f"  No case has a greater value among {self.range}."
            yield f"  {YOUR_STEP.format('that number')}"
        elif self.status == "record":
            yield "  Another case may have a greater value."
        if self.reason:
            yield f"  {self.reason}"
        if self.case is not None:
            yield from case_blocks("The case:", self.case, self.certificates)


def show_value(value: Any) -> str:
    """Return a value of a measure as text, with a decimal beside a fraction."""
    return show_number(as_score(value)) if isinstance(value, int | Fraction) else str(value)


def hunt(
    measure: object,
    *,
    exhaustive: bool = False,
    time_limit: object = None,
    seed: int = 0,
    progress: Callable[[int, Any], None] | None = None,
    resume: str | PathLike[str] | None = None,
    workers: int | str | None = None,
    scheduler: str | None = None,
) -> Hunted:
    """Search for the case that gives a measure its greatest value.

    Args:
        measure: A function decorated with `measure`, or its place as "FILE.py:NAME".
        exhaustive: Whether to try every case that the strategies can give, and not random ones.
        time_limit: The most seconds to spend. By default a random search takes a minute, and an
            exhaustive one has no limit. At the limit, or on Ctrl-C, the best case so far is
            returned.
        seed: The seed of a random search.
        progress: A function that is called with the number of cases run and the greatest value so
            far, which is None at first.
        resume: A file that keeps the progress of an exhaustive run, so that the same call can go on
            from it.
        workers: How many processes to use, or "all" for one on each core. None uses just this
            process.
        scheduler: The address of a Dask scheduler whose cluster does the work, in place of
            `workers`.

    Returns:
        An object with the greatest `value`, its `case` as the measure's arguments by name, and the
        checked `certificates` of that case. Its `status` is "record", "maximum" if every case was
        tried and decided, or "undecided" if no case met the premise.

    Raises:
        BadInput: An argument cannot be used, or the measure raised an error.

    >>> from exactief import measure, solve, strategies
    >>> @measure(strategies.instances(agents=2, largest=3), symmetric=True)
    ... def least_envy(instance):
    ...     return solve(instance, epsilon="least").upper
    >>> found = hunt(least_envy, exhaustive=True)
    >>> found.status, found.value
    ('maximum', Fraction(3, 1))
    """
    budget = start_clock(SECONDS if time_limit is None and not exhaustive else time_limit)
    check_options(EXAMPLES, True, exhaustive, resume is not None)
    whole(seed, "the seed", 0)
    require_flags(exhaustive=exhaustive)
    found = find_one(measure, measures=True)

    def watch(done: CaseCounts, more: CaseCounts) -> None:
        if progress is not None:
            best = (
                more.witness if more.witness and more.witness.beats(done.witness) else done.witness
            )
            progress(done.cases + more.cases, best and best.value)

    with running(budget, workers, scheduler, False, watch) as runner:
        if not exhaustive:
            search = RandomSearch(found, seed, runner)
            search.run(None)
            if search.counts.stopped == OUT_OF_TIME:
                search.counts.stopped = None
            return _hunted(found, seed, search.counts)
        whole_range = ExhaustiveSearch(found, resume, runner)
        whole_range.run()
    counts = whole_range.counts
    hunted = _hunted(found, seed, counts)._replace(range=whole_range.words)
    if counts.stopped:
        return hunted._replace(reason=f"{hunted.reason} {whole_range.how_to_go_on()}")
    decided = hunted.status == "record" and not counts.undecided
    return hunted._replace(status="maximum") if decided else hunted


def _hunted(measure: Conjecture, seed: int, counts: CaseCounts) -> Hunted:
    """Return the record that the counts hold, with whatever kept the search from going further."""
    reasons = [f"Stopped early: {counts.stopped}."] if counts.stopped else []
    if counts.undecided:
        cases = counted(counts.undecided, "case")
        reasons.append(f"A limit left {cases} open: {counts.limit_message}.")
    hunted = Hunted(
        measure.name, measure.statement, "undecided", seed, counts.cases, counts.premise_met
    )
    if (record := counts.witness) is None:
        return hunted._replace(reason=" ".join(["No case met the premise.", *reasons]))
    return hunted._replace(
        status="record",
        value=record.value,
        case=record.arguments,
        certificates=tuple(record.results or results_about(record.parts, guide=False)),
        reason=" ".join(reasons) or None,
    )
