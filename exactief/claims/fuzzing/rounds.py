"""One round of random cases, which a worker can run by itself."""

from __future__ import annotations

from fractions import Fraction
from random import Random
from typing import NamedTuple

from hypothesis import strategies as st

from ...errors import BadInput, InternalFault, LimitReached
from .behaviour import behaviours
from .conjecture import Conjecture, Origin
from .finding import size_of
from .harness import Clock, Refuted, Stop, run_test
from .loading import claim_from
from .recording import DrawRecorder
from .steering import Corpus, Explorer, Promising
from .trial import Arguments, CaseCounts, Observer, Trial, Tried, as_score, digest


class CaseRound(NamedTuple):
    """The order to try a claim on so many `cases`, until a `deadline` in seconds since the epoch.

    The cases are steered from the `corpus`, or are Hypothesis's own if that is None. With a
    `size_to_beat`, cases of that size or more are passed over.
    """

    claim: Conjecture | Origin
    guide: bool
    seed: str
    cases: int
    deadline: float | None
    corpus: Corpus | None
    size_to_beat: int | None = None


class RoundReport(NamedTuple):
    """What a round has shown, and the cases that it has offered to its corpus."""

    counts: CaseCounts
    promising: list[Promising]
    ran_dry: bool
    """The strategies had fewer cases to give than were asked for."""


def run_round(order: CaseRound, observe: Observer | None = None) -> RoundReport:
    """Run the round, and shrink a counterexample if there is one. A worker has no observer."""
    player = _RoundPlayer(order, observe)
    claim, explorer, counts = player.trial.claim, player.explorer, player.counts
    counts.stopped = run_test(
        claim,
        st.tuples(*claim.strategies),
        player.try_case,
        # Hypothesis starts with its simplest case, which a steered round passes over.
        examples=order.cases + 1 if explorer else order.cases,
        deadline=order.deadline,
        seed=Random(order.seed).getrandbits(64),
        chooser=explorer,
    )
    if counts.witness is not None and isinstance(order.claim, Origin):
        counts.witness = counts.witness.portable()
    ended_well = counts.stopped is None and not player.is_shrinking
    ran_dry = ended_well and player.drawn < order.cases
    return RoundReport(counts, player.promising, ran_dry)


class _RoundPlayer:
    """The state of a round while Hypothesis calls it for each case."""

    def __init__(self, order: CaseRound, observe: Observer | None) -> None:
        self.trial, self.counts = Trial(claim_from(order.claim), order.guide), CaseCounts()
        self.explorer = None if order.corpus is None else Explorer(order.corpus, order.seed)
        self.promising: list[Promising] = []
        self.drawn = 0
        self._order, self._observe = order, observe

    @property
    def is_shrinking(self) -> bool:
        """Return whether the round has a counterexample, and so only looks for a smaller one."""
        return self.counts.witness is not None and not self.trial.claim.is_measure

    def try_case(self, case: Arguments, draws: DrawRecorder, clock: Clock) -> None:
        """Run the claim on one case and update the counts.

        Raise `Refuted` if the case is a counterexample, or `Stop` if the round must end.
        """
        counts, shrinking, size_to_beat = self.counts, self.is_shrinking, self._order.size_to_beat
        clock.check()
        if not shrinking:
            if self.explorer and not self.explorer.steering:
                return
            if self.drawn == self._order.cases:
                raise Stop
            self.drawn += 1
        if size_to_beat is not None and size_of(case) >= size_to_beat:
            return
        tried = None
        try:
            tried = self.trial.run(case, draws, strict=self.trial.claim.is_measure)
        except LimitReached as limit:
            clock.check_interrupt()
            if not shrinking:
                counts.undecided, counts.limit_message = counts.undecided + 1, str(limit)
        except (BadInput, InternalFault) as fault:
            clock.check_interrupt()
            # A case that breaks the claim is no counterexample, but an earlier failure stands.
            if not shrinking or isinstance(fault, InternalFault):
                raise Stop(fault=fault) from None
        clock.check_interrupt()
        if not shrinking:
            counts.cases += 1
            if tried is not None and tried.value is not None:
                self._note(case, draws, tried)
            if self._observe is not None:
                self._observe(counts)
        if tried is not None and tried.value is False:
            counts.witness = self.trial.witness(case, draws, tried)
            raise Refuted

    def _note(self, case: Arguments, draws: DrawRecorder, tried: Tried) -> None:
        """Count a case that has met the premise, and keep it if it is promising or a record."""
        counts = self.counts
        counts.premise_met += 1
        counts.digests.add(digest(case, draws))
        score: Fraction | None
        if self.trial.claim.is_measure:
            score, record = as_score(tried.value), counts.witness
            if record is None or (score, -size_of(case)) > (record.score, -record.size):
                counts.witness = self.trial.witness(case, draws, tried)
        else:
            targets = draws.targets().values()
            score = sum(map(Fraction, targets), Fraction(0)) if targets else None
        if self.explorer:
            tape, results = self.explorer.tape(), tried.evidence.results
            for behaviour in behaviours(case, results, climbing=score is not None):
                self.promising.append(Promising(tape, behaviour, score))
                self.explorer.corpus.offer(self.promising[-1])
