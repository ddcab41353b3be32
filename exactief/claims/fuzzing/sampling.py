"""A random search: rounds of cases, in this process or on workers, until it has had enough."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from .conjecture import Conjecture
from .rounds import CaseRound, run_round
from .runner import Runner
from .steering import Corpus
from .trial import CaseCounts

_ROUND_CASES = 250
_ROUNDS_AT_LEAST = 4
"""Even few cases are cut into this many rounds, so that not all are Hypothesis's own."""
_OWN_ROUND_EVERY = 8
"""The first round, and then one in this many, has Hypothesis's own cases. A hunt has none."""
# A search for a smaller counterexample runs a share of the cases asked for, within these limits.
_RETRY_DIVISOR, _LEAST_RETRY_CASES, _MOST_RETRY_CASES = 4, 100, 5_000


class RandomSearch:
    """A search for a counterexample to a claim, or for the greatest value of a measure."""

    def __init__(self, claim: Conjecture, seed: int, runner: Runner) -> None:
        self._claim, self._seed, self._runner = claim, seed, runner
        self._corpus = Corpus()
        self.counts = CaseCounts()
        self.ran_dry = False
        """The strategies have had fewer cases to give than were asked for."""

    def run(self, examples: int | None) -> None:
        """Try `examples` cases, or with None as many as there is time for, and shrink a failure.

        Shrinking seldom gets rid of an agent, so each counterexample starts a new search among
        smaller cases. That search does not add to the counts.
        """
        counts = self.counts
        self._search(examples, size_to_beat=None)
        retry = (examples or counts.cases) // _RETRY_DIVISOR
        size_to_beat = None
        while counts.witness and not (self._claim.is_measure or counts.stopped):
            if counts.witness.size in (0, size_to_beat):
                break
            size_to_beat = counts.witness.size
            self._corpus = Corpus()
            self._search(min(max(retry, _LEAST_RETRY_CASES), _MOST_RETRY_CASES), size_to_beat)

    def _search(self, examples: int | None, size_to_beat: int | None) -> None:
        """Run rounds until there is a counterexample, or the cases or the time have run out."""
        counts, counting = self.counts, size_to_beat is None
        orders = self._orders(examples, size_to_beat)
        for report in self._runner.run(run_round, orders, counts, observed=counting):
            counts.add(report.counts, counting)
            for case in report.promising:
                self._corpus.offer(case)
            self.ran_dry = self.ran_dry or (counting and report.ran_dry)
            refuted = report.counts.witness is not None and not self._claim.is_measure
            if refuted or counts.stopped or report.ran_dry:
                break

    def _orders(self, examples: int | None, size_to_beat: int | None) -> Iterator[CaseRound]:
        """Yield the rounds in turn. Each starts from the corpus as it is at that moment."""
        size = _ROUND_CASES
        if examples is not None:
            size = min(size, -(-examples // _ROUNDS_AT_LEAST))
        for number in count():
            cases = size if examples is None else min(size, examples - number * size)
            if cases <= 0:
                return
            own = number % _OWN_ROUND_EVERY == 0 and not self._claim.is_measure
            yield CaseRound(
                claim=self._runner.reference(self._claim),
                guide=self._runner.guide,
                seed=f"{self._seed} {number}",
                cases=cases,
                deadline=self._runner.deadline,
                corpus=None if own else self._corpus.copy(),
                size_to_beat=size_to_beat,
            )
