"""An exhaustive search: every case of a claim, in batches, from where an earlier run has ended."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from os import PathLike
from typing import Any, NamedTuple

from hypothesis import strategies as st

from ...errors import BadInput, InternalFault, LimitReached
from .conjecture import Conjecture, Origin
from .harness import Clock, Stop, run_test
from .loading import claim_from
from .progress_file import Bookmark, ProgressFile
from .recording import DrawRecorder
from .runner import Runner
from .trial import CaseCounts, Observer, Trial, as_score
from .whole_range import whole_range

_BATCH_CASES = 200
_BATCH_STEMS_OF_UNKNOWN_SIZE = 32


class StemBatch(NamedTuple):
    """The order to try every case of some stems, of which the first is at the position `first`."""

    claim: Conjecture | Origin
    guide: bool
    deadline: float | None
    first: int
    stems: list[Any]


class BatchReport(NamedTuple):
    """The counts of a batch's `finished` stems, those of a stem that is cut short, and a position.

    The position is that of the stem with the best witness.
    """

    finished: int
    counts: CaseCounts
    unfinished: CaseCounts
    witness_at: int | None


def run_batch(batch: StemBatch, observe: Observer | None = None) -> BatchReport:
    """Try every case of the batch, up to the first counterexample. A worker has no observer."""
    claim = claim_from(batch.claim)
    trial, expand = Trial(claim, batch.guide), whole_range(claim).expand
    counts, of_stem, finished, witness_at = CaseCounts(), CaseCounts(), 0, None

    def try_case(case: tuple[Any, ...], draws: DrawRecorder, clock: Clock) -> None:
        """Run the claim on the case, and raise `Stop` if it is a counterexample."""
        clock.check()
        draws.targets().clear()
        tried = None
        try:
            tried = trial.run(case, draws, strict=True)
        except LimitReached as limit:
            clock.check_interrupt()
            of_stem.undecided, of_stem.limit_message = of_stem.undecided + 1, str(limit)
        except (BadInput, InternalFault) as fault:
            clock.check_interrupt()
            raise Stop(fault=fault) from None
        clock.check_interrupt()
        of_stem.cases += 1
        if tried is None or tried.value is None:
            return
        of_stem.premise_met += 1
        if tried.value is False:
            of_stem.witness = trial.witness(case, draws, tried)
            raise Stop
        # The cases grow, so only a greater value can make a better record.
        record = of_stem.witness or counts.witness
        if claim.is_measure and (record is None or as_score(tried.value) > record.score):
            of_stem.witness = trial.witness(case, draws, tried)

    def try_all(_: None, draws: DrawRecorder, clock: Clock) -> None:
        """Try the stems in turn, inside Hypothesis, so that `target` and `note` work."""
        nonlocal of_stem, finished, witness_at
        for stem in batch.stems:
            clock.check()
            try:
                for case in expand(stem):
                    try_case(case, draws, clock)
            except LimitReached as limit:
                of_stem.undecided, of_stem.limit_message = of_stem.undecided + 1, str(limit)
            except BadInput as fault:
                raise Stop(fault=fault) from None
            clock.check_interrupt()
            if of_stem.witness:
                witness_at = batch.first + finished
            counts.add(of_stem)
            of_stem, finished = CaseCounts(), finished + 1
            if observe is not None:
                observe(counts)
        raise Stop

    stopped = run_test(claim, st.none(), try_all, 1, batch.deadline)
    of_stem.stopped = stopped
    for each in (counts, of_stem) if isinstance(batch.claim, Origin) else ():
        each.witness = each.witness and each.witness.portable()
    return BatchReport(finished, counts, of_stem, witness_at)


class ExhaustiveSearch:
    """A search of every case of a claim or a measure, which can keep its progress in a file."""

    def __init__(
        self, claim: Conjecture, resume: str | PathLike[str] | None, runner: Runner
    ) -> None:
        self._claim, self._runner, self._range = claim, runner, whole_range(claim)
        self.words = self._range.words
        self._file = None if resume is None else ProgressFile(resume, claim, self._range)
        self.counts = CaseCounts()

    def how_to_go_on(self) -> str:
        """Return a sentence on how a run that has stopped early can be finished."""
        if self._file is None:
            return "This run's progress was not saved. To save it next time, add --resume FILE."
        return "The same command goes on from here."

    def run(self) -> None:
        """Try every case that is left, up to the first counterexample, and keep the progress."""
        counts = self.counts
        mark = self._file.read(counts) if self._file else Bookmark()
        if mark.record_at is not None:
            # The file names the stem of the record, whose certificates are worked out again.
            again = self._batches(mark.record_at, mark.record_at + 1)
            for report in self._runner.run(run_batch, again, counts, observed=False):
                counts.add(report.counts, counting=False)
                counts.add(report.unfinished, counting=False)
            if counts.stopped:
                return
        unfinished = CaseCounts()
        for report in self._runner.run(run_batch, self._batches(mark.finished, None), counts):
            found = report.counts.witness
            record_at = (
                report.witness_at if found and found.beats(counts.witness) else mark.record_at
            )
            counts.add(report.counts)
            mark, unfinished = (
                Bookmark(mark.finished + report.finished, record_at),
                report.unfinished,
            )
            if self._file:
                self._file.write(mark, counts, unless_recent=True)
            if unfinished.stopped or unfinished.witness:
                break
        if self._file:
            self._file.write(mark, counts, unless_recent=False)
        counts.add(unfinished)
        if mark.finished != self._range.stems and not (counts.stopped or unfinished.witness):
            raise InternalFault("an exhaustive run has ended without trying every case")

    def _batches(self, start: int, stop: int | None) -> Iterator[StemBatch]:
        """Yield the stems from the position `start` up to `stop`, in batches of like effort."""
        cases, runner, size = self._range.cases, self._runner, _BATCH_STEMS_OF_UNKNOWN_SIZE
        if cases:
            size = max(_BATCH_CASES * self._range.stems // cases, 1)
        stems = islice(self._range.list_stems(), start, stop)
        while batch := list(islice(stems, size)):
            claim = runner.reference(self._claim)
            yield StemBatch(claim, runner.guide, runner.deadline, start, batch)
            start += len(batch)
