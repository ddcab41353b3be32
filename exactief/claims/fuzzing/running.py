"""The `fuzz` function, which searches for a counterexample to a claim."""

from __future__ import annotations

from collections.abc import Callable
from os import PathLike
from typing import Literal

from ...api.arguments import require_flags, start_clock
from ...errors import BadInput
from ...text.wording import counted
from ..arguments import whole
from .conjecture import Conjecture
from .exhaustive import ExhaustiveSearch
from .finding import Finding
from .harness import OUT_OF_TIME
from .loading import find_one
from .recording import results_about
from .runner import running
from .sampling import RandomSearch
from .trial import CaseCounts

EXAMPLES = 1_000
UNLIMITED = "unlimited"
_FEW_DIFFERENT = 100
"""A survivor with fewer different cases that met the premise gets a warning."""


def fuzz(
    claim: object,
    *,
    examples: int | Literal["unlimited"] = EXAMPLES,
    seed: int = 0,
    guide: bool = False,
    time_limit: object = None,
    progress: Callable[[int, int], None] | None = None,
    exhaustive: bool = False,
    resume: str | PathLike[str] | None = None,
    workers: int | str | None = None,
    scheduler: str | None = None,
) -> Finding:
    """Search for a counterexample to a claim, and shrink the first one that is found.

    Args:
        claim: The id of a built-in claim, a function decorated with `conjecture`, or the place of
            such a function as "FILE.py:NAME".
        examples: How many random cases to try, or "unlimited" to go on until the `time_limit`.
        seed: The seed of the random cases.
        guide: The value to pass to a claim that has a parameter named `guide`, as the built-in
            claims do.
        time_limit: The most seconds to spend, or None for no limit.
        progress: A function that is called with the numbers of cases run and of cases that met the
            premise.
        exhaustive: Whether to try every case that the strategies can give, from the smallest on.
        resume: A file that keeps the progress of an exhaustive run, so that the same call can go on
            from it.
        workers: How many processes to use, or "all" for one on each core. None uses just this
            process.
        scheduler: The address of a Dask scheduler whose cluster does the work, in place of
            `workers`.

    Returns:
        A finding. Its `status` is "refuted" if it has a `counterexample`, with checked
        `certificates`. It is "survived" if no random case failed, which is no proof, and "holds" if
        an exhaustive run found no failure. It is "undecided" if no case met the premise, or a limit
        came first.

    Raises:
        BadInput: An argument cannot be used, or the claim raised an error.

    >>> fuzz("relaxation-solves-2ebm").status
    'refuted'
    """
    budget = start_clock(time_limit)
    check_options(examples, time_limit is not None, exhaustive, resume is not None)
    whole(seed, "the seed", 0)
    require_flags(guide=guide)
    found = find_one(claim)

    def watch(done: CaseCounts, more: CaseCounts) -> None:
        if progress is not None:
            progress(done.cases + more.cases, done.premise_met + more.premise_met)

    with running(budget, workers, scheduler, guide, watch) as runner:
        if exhaustive:
            whole_range = ExhaustiveSearch(found, resume, runner)
            whole_range.run()
            return _of_whole_range(_finding(found, seed, guide, whole_range.counts), whole_range)
        search = RandomSearch(found, seed, runner)
        search.run(None if isinstance(examples, str) else examples)
    if examples == UNLIMITED and search.counts.stopped == OUT_OF_TIME and not search.counts.witness:
        search.counts.stopped = None
    return _of_sample(_finding(found, seed, guide, search.counts), search)


def check_options(examples: object, timed: bool, exhaustive: bool, resumed: bool) -> None:
    """Raise `BadInput` unless the options on how many cases to try go together."""
    require_flags(exhaustive=exhaustive)
    if examples != UNLIMITED:
        whole(examples, "examples", 1)
    if exhaustive and examples != EXAMPLES:
        raise BadInput("--exhaustive tries every case, so it does not go with --examples")
    if examples == UNLIMITED and not timed:
        raise BadInput("--examples unlimited runs until the time limit, so it needs --time-limit")
    if resumed and not exhaustive:
        raise BadInput("--resume goes on with an exhaustive run, so it needs --exhaustive")


def _finding(claim: Conjecture, seed: int, guide: bool, counts: CaseCounts) -> Finding:
    """Return what the counts show. A claim survives if no case failed and some met its premise."""
    found = Finding(
        claim.name, claim.statement, "undecided", seed, counts.cases, counts.premise_met
    )
    if witness := counts.witness:
        return found._replace(
            status="refuted",
            counterexample=witness.arguments,
            certificates=tuple(witness.results or results_about(witness.parts, guide)),
            reason=counts.stopped and f"Shrinking stopped early: {counts.stopped}.",
        )
    if counts.stopped:
        return found._replace(reason=f"No counterexample yet, but {counts.stopped}.")
    if counts.undecided:
        cases = counted(counts.undecided, "case")
        return found._replace(reason=f"A limit left {cases} open: {counts.limit_message}.")
    if not counts.premise_met:
        return found._replace(reason="Nothing was tested. Draw cases that meet the premise.")
    return found._replace(status="survived")


def _of_sample(finding: Finding, search: RandomSearch) -> Finding:
    """Return the finding of a random search, with how many different cases it rests on."""
    different = len(search.counts.digests)
    finding = finding._replace(distinct=different)
    if finding.status != "survived":
        return finding
    if search.ran_dry:
        finding = finding._replace(reason="The strategies gave no more cases.")
    if different < _FEW_DIFFERENT:
        warning = (
            f"Only {counted(different, 'distinct case')} tested the claim, which is weak evidence. "
            "Try more --examples, or --exhaustive."
        )
        if finding.premise_met < finding.cases:
            warning += " Or use strategies that meet the premise more often."
        finding = finding._replace(warnings=(warning,))
    return finding


def _of_whole_range(finding: Finding, search: ExhaustiveSearch) -> Finding:
    """Return the finding of an exhaustive search, in which a claim that has survived holds."""
    finding = finding._replace(range=search.words)
    if finding.status == "survived":
        return finding._replace(status="holds")
    if finding.status == "undecided" and search.counts.stopped:
        return finding._replace(reason=f"{finding.reason} {search.how_to_go_on()}")
    return finding
