"""The `survey` function, which solves the instances that a file still lacks and summarises."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import islice, product
from os import PathLike
from typing import Any, Literal

from ...api.arguments import as_path, one_of, one_or_more, require_flags, start_clock
from ...api.judging import Notions
from ...errors import BadInput, LimitReached
from ...model.welfare import WelfareName
from ...text.wording import counted
from ..arguments import whole
from ..interrupts import INTERRUPTED, noting_interrupts
from ..workers.pool import in_order, open_pool
from .families import FAMILIES
from .ledger import Ledger, open_ledger
from .records import (
    MAX_AGENTS,
    MAX_NUMBER,
    WELFARES,
    Batch,
    Series,
    read_record,
    solve_batch,
    solve_lines,
)
from .summary import Summary, Tally
from .terms import SurveyTerms

_BASE_BATCH_SIZE = 256  # A batch's size starts from this number and halves with each agent.


def survey(
    family: str | Sequence[str],
    agents: int | Sequence[int],
    count: int,
    output: str | PathLike[str],
    *,
    seed: int = 0,
    welfare: Literal["utilitarian", "egalitarian"] = "utilitarian",
    workers: int | str | None = None,
    scheduler: str | None = None,
    guide: bool = False,
    time_limit: object = None,
    progress: Callable[[int, int], None] | None = None,
    item_count: int | None = None,
    fairness: Notions = None,
    ex_post: Notions = None,
) -> Summary:
    """Solve seeded random instances, keep a certificate for each in a file, and count them.

    Args:
        family: How the values are drawn: "uniform", "points", "common" or "levels", or a list of
            these.
        agents: The number of agents, or a list of such numbers.
        count: How many instances to solve for each family and number of agents.
        output: The survey file. Records that it already has are kept, and are not solved again.
        seed: The seed, which gives the same instances on every machine.
        welfare: What to maximise, "utilitarian" or "egalitarian".
        workers: How many processes to use, or "all" for one on each core. None uses just this
            process.
        scheduler: The address of a Dask scheduler whose cluster does the work, in place of
            `workers`.
        guide: Whether floating point may suggest where to look. It is faster for many agents, but
            the file's bytes may then differ between runs.
        time_limit: The most seconds to spend, or None for no limit. The same call resumes.
        progress: A function that is called with the number of records that exist and the number
            wanted.
        item_count: How many items to hand out in bundles. By default each agent gets one item, and
            none is left over.
        fairness: What the lottery must meet: one or more of "ief", "iefx", "ief1" and "ex-ante", or
            else "none". The default is "ief".
        ex_post: What every outcome must meet: any of "ef", "efx", "ef1", "prop" and "mms".

    Returns:
        A summary with a row of counts in `rows` for each family and number of agents. Its `status`
        is "complete", or "undecided" if the run stopped early or left an instance open.

    Raises:
        BadInput: An argument cannot be used, or the file is no survey or is in use.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     summary = survey("levels", 3, 40, f"{folder}/levels.jsonl")
    >>> summary.status, summary.rows[0].lottery
    ('complete', 16)
    """
    budget = start_clock(time_limit)
    whole(count, "the count", 1, MAX_NUMBER)
    terms = SurveyTerms.read(item_count, fairness, ex_post)
    wanted = _series(family, agents, seed, welfare, terms)
    as_path(output, "the output")
    require_flags(guide=guide)
    if time_limit is not None and workers is None and scheduler is None:
        workers = 1  # A worker can be stopped from outside, so that no record depends on a clock.
    stopped = None
    with ExitStack() as stack:
        pool = open_pool(workers, scheduler, stack)
        ledger = stack.enter_context(open_ledger(output))
        tallies = _recount(ledger, wanted, count)
        before = _instance_count(tallies)
        batches = _missing_batches(tallies, count, guide)
        if pool is None:
            results: Iterable[list[bytes]] = ([line] for b in batches for line in solve_lines(b))
        else:
            results = (lines or [] for lines in in_order(pool, solve_batch, batches, budget))
        interrupted = stack.enter_context(noting_interrupts())
        try:
            for lines in results:
                if interrupted.is_set():  # The last instance was cut short, and is not kept.
                    raise KeyboardInterrupt
                for line in lines:
                    record = read_record(line)
                    ledger.append(line)
                    tallies[record.series].add(record)
                if progress is not None:
                    progress(_instance_count(tallies), count * len(tallies))
        except LimitReached as limit:
            stopped = str(limit)
        except KeyboardInterrupt:
            # The interrupt may have come between writing a record and counting it.
            stopped, tallies = INTERRUPTED, _recount(ledger, wanted, count)
    added = _instance_count(tallies) - before
    rows = tuple(tally.row for tally in tallies.values())
    if stopped:
        reason = f"Stopped early: {stopped}. The same command resumes."
    elif undecided := sum(row.undecided for row in rows):
        reason = f"A limit left {counted(undecided, 'instance')} undecided."
    else:
        return Summary("complete", rows, added).on(terms)
    return Summary("undecided", rows, added, reason).on(terms)


def _series(
    family: Any, agents: Any, seed: int, welfare: WelfareName, terms: SurveyTerms
) -> list[Series]:
    """Validate the survey's arguments, and return a series for each family and number of agents."""
    families = [one_of(name, tuple(FAMILIES), "the family") for name in one_or_more(family)]
    sizes = [whole(n, "the number of agents", 1, MAX_AGENTS) for n in one_or_more(agents)]
    if not families or not sizes:
        raise BadInput("a survey needs at least one family and one number of agents")
    whole(seed, "the seed", 0, MAX_NUMBER)
    one_of(welfare, WELFARES, "the welfare of a survey")
    terms.refuse_too_many_partitions(max(sizes), welfare)
    return [Series(name, n, seed, welfare, terms) for name, n in product(families, sizes)]


def _recount(ledger: Ledger, wanted: list[Series], count: int) -> dict[Series, Tally]:
    """Return a tally for each wanted series, of the file's records with an index below `count`."""
    tallies = {series: Tally(series) for series in wanted}
    for record in ledger.resume():
        if record.series in tallies and record.number < count:
            tallies[record.series].add(record)
    return tallies


def _instance_count(tallies: dict[Series, Tally]) -> int:
    """Return the number of instances in all the tallies together."""
    return sum(tally.row.instances for tally in tallies.values())


def _missing_batches(tallies: dict[Series, Tally], count: int, guide: bool) -> Iterator[Batch]:
    """Yield batches of the indices below `count` that each series' tally still lacks.

    Small instances go in large batches, so that handing them out costs next to nothing.
    """
    for series, tally in tallies.items():
        indices = (index for index in range(count) if index not in tally)
        while batch := list(islice(indices, max(1, _BASE_BATCH_SIZE >> series.agents))):
            yield Batch(series, batch, guide)
