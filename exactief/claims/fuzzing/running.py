"""The `fuzz` function, which runs a claim under Hypothesis and shrinks a failure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import signature
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, NamedTuple

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, configuration
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable, UnsatisfiedAssumption

from ...api.arguments import require_flags, start_clock
from ...api.result import Result
from ...budget import Budget
from ...errors import BadInput, InternalFault, LimitReached
from ...text.wording import counted
from ..arguments import whole
from ..interrupts import INTERRUPTED, noting_interrupts
from .conjecture import Conjecture, PremiseUnmet
from .finding import Finding, one_line, size_of
from .loading import explain, find_claims, place_of
from .recording import (
    DrawRecorder,
    ResultCollector,
    TruthTested,
    collecting,
    results_about,
    what_to_write,
)

EXAMPLES = 1_000
# A search for a smaller counterexample runs a share of the cases asked for, but not too few.
_RETRY_DIVISOR = 4
_LEAST_RETRY_CASES = 100

Arguments = tuple[Any, ...]


def fuzz(
    claim: object,
    *,
    examples: int = EXAMPLES,
    seed: int = 0,
    guide: bool = False,
    time_limit: object = None,
    progress: Callable[[int, int], None] | None = None,
) -> Finding:
    """Search `examples` random cases for a counterexample, shrink the first, and return the
    finding.

    `claim` is a built-in id, "FILE.py:NAME", or a function decorated with `conjecture`. A claim
    survives only if some case met its premise and no limit came first. An error in the claim
    itself raises `BadInput`. `guide` goes to a claim that has a parameter of that name, and
    `progress` is called with the numbers of cases run and of cases that met the premise.

    >>> fuzz("relaxation-solves-2ebm").status
    'refuted'
    """
    budget = start_clock(time_limit)
    whole(examples, "examples", 1)
    whole(seed, "the seed", 0)
    require_flags(guide=guide)
    first, *others = find_claims(claim)
    if others:
        names = ", ".join(found.name for found in (first, *others))
        raise BadInput(f"{claim} has several claims; add a colon and one of {names}")
    with _scratch_storage(), noting_interrupts() as interrupted:
        search = _CounterexampleSearch(first, guide, budget, interrupted, progress)
        search.run(examples, seed)
        return search.finding(examples, seed)


class _Refuted(Exception):
    """Raised for a counterexample. Hypothesis sees no other failure, so it shrinks towards no
    other.
    """


class _Stop(BaseException):
    """Raised to leave Hypothesis at once, without shrinking."""


class _Failure(NamedTuple):
    """A counterexample, recorded at the moment it fails.

    Outside Hypothesis, a claim that draws or targets cannot be run again.
    """

    arguments: dict[str, Any]
    parts: list[Any]
    """The parts are the claim's arguments, followed by the values that the claim drew."""
    size: int
    evidence: ResultCollector


class _CounterexampleSearch:
    """One search for a counterexample to a claim, with its counts and its smallest
    failure so far.
    """

    def __init__(
        self,
        claim: Conjecture,
        guide: bool,
        budget: Budget,
        interrupted: Event,
        progress: Callable[[int, int], None] | None,
    ) -> None:
        self._claim, self._guide = claim, guide
        self._budget, self._interrupted, self._progress = budget, interrupted, progress
        self._signature = signature(claim.holds)
        given = self._signature.bind(*claim.strategies).arguments
        takes_guide = "guide" in self._signature.parameters and "guide" not in given
        self._options = {"guide": guide} if takes_guide else {}
        self._file = claim.source
        self._cases = self._premise_met = self._undecided = 0
        self._failure: _Failure | None = None
        self._size_to_beat: int | None = None
        self._fault: Exception | None = None
        self._limit_message = ""
        self._stopped: str | None = None

    def run(self, examples: int, seed: int) -> None:
        """Search for a counterexample, and then for ever smaller counterexamples.

        Shrinking seldom gets rid of an agent, so each failure starts a new search among smaller
        cases.
        """
        self._explore(examples, seed)
        while self._failure is not None and not self._stopped:
            size = self._failure.size
            if size == 0 or size == self._size_to_beat:
                break
            self._size_to_beat = size
            self._explore(max(examples // _RETRY_DIVISOR, _LEAST_RETRY_CASES), seed)

    def _explore(self, examples: int, seed: int) -> None:
        """Run Hypothesis once on up to `examples` cases, recording and shrinking any failure."""

        @hypothesis.seed(seed)
        @hypothesis.settings(
            # The loaded profile is ignored, so that pytest and CI do not change the settings.
            hypothesis.settings.get_profile("default"),
            max_examples=examples,
            database=None,
            deadline=None,
            derandomize=False,
            phases=(Phase.generate, Phase.target, Phase.shrink),
            print_blob=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(st.tuples(*self._claim.strategies), st.data())
        def test(case: Arguments, data: st.DataObject) -> None:
            # Hypothesis has one `data` for a case, so the claim's own `st.data()` is this object.
            self._try_case(case, DrawRecorder(data))

        try:
            with collecting():  # A strategy's filter may also use a result as a truth value.
                test()
        except (_Refuted, _Stop, Unsatisfiable):
            pass
        except KeyboardInterrupt:
            self._stopped = INTERRUPTED
        except InternalFault:
            raise
        except hypothesis.errors.Flaky as fault:
            raise BadInput(
                f"{self._file}: error in the claim {self._claim.name}: "
                "it does not give the same answer twice on the same case"
            ) from fault
        except (Exception, TruthTested) as fault:
            place = place_of(fault, self._file)
            raise BadInput(
                f"{place}: error in a strategy of {self._claim.name}: {explain(fault)}"
            ) from fault
        if self._fault is not None:
            raise self._fault

    def _try_case(self, case: Arguments, draws: DrawRecorder) -> None:
        """Run the claim on one case and update the counts.

        Raise `_Refuted` if the case is a counterexample, or `_Stop` if the search must end.
        """
        shrinking = self._failure is not None
        if self._budget.left() == 0:
            self._stopped = "the time limit was reached"
            raise _Stop
        if self._size_to_beat is not None and size_of(case) >= self._size_to_beat:
            return
        verdict = None
        try:
            with collecting() as evidence:
                verdict = self._evaluate(case, draws)
        except LimitReached as limit:
            if not shrinking:
                self._undecided += 1
            self._limit_message = str(limit)
        except (BadInput, InternalFault) as fault:
            # A case that breaks the claim is no counterexample, but an earlier failure stands.
            if not shrinking or isinstance(fault, InternalFault):
                self._fault = fault
        if self._interrupted.is_set():  # The verdict may rest on a solver that was cut short.
            self._stopped, self._fault = INTERRUPTED, None
        if self._stopped or self._fault:
            raise _Stop
        if not shrinking:
            self._cases += 1
            if verdict is not None:
                self._premise_met += 1
            if self._progress is not None:
                self._progress(self._cases, self._premise_met)
        if verdict is False:
            parts = [*case, *draws.values]
            self._failure = _Failure(
                self._arguments_by_name(case, draws), parts, size_of(case), evidence
            )
            raise _Refuted

    def _evaluate(self, case: Arguments, draws: DrawRecorder) -> bool | None:
        """Return whether the claim holds on a copy of the case, or None if its premise is unmet."""
        try:
            verdict = self._claim.holds(*draws.for_claim(case), **self._options)
        except (PremiseUnmet, UnsatisfiedAssumption):
            return None
        except (LimitReached, InternalFault):
            raise
        except (Exception, SystemExit, TruthTested) as fault:
            hint = "; a claim that fails returns False" if isinstance(fault, AssertionError) else ""
            place = place_of(fault, self._file)
            raise self._error(place, explain(fault) + hint, case, draws) from fault
        # numpy and sympy have truth values of their own.
        if not type(verdict).__name__.lower().startswith("bool"):
            hint = f"; {what_to_write(verdict)}" if isinstance(verdict, Result) else ""
            cause = f"it returned {verdict!r:.60}, not True or False{hint}"
            raise self._error(self._file, cause, case, draws)
        return bool(verdict)

    def _error(self, place: str, cause: str, case: Arguments, draws: DrawRecorder) -> Exception:
        """Return the exception that reports an error in the claim itself, along with the case.

        The exception is `InternalFault` for a built-in claim, and `BadInput` for a user's claim.
        """
        shown = ", ".join(
            f"{name} = {one_line(value)}"
            for name, value in self._arguments_by_name(case, draws).items()
        )
        kind = InternalFault if self._claim.holds.__module__.startswith(__package__) else BadInput
        return kind(f"{place}: error in the claim {self._claim.name}: {cause} (with {shown:.600})")

    def _arguments_by_name(self, case: Arguments, draws: DrawRecorder) -> dict[str, Any]:
        """Return a copy of the case for reporting, keyed by the claim's parameter names."""
        return dict(self._signature.bind(*draws.for_report(case)).arguments)

    def finding(self, examples: int, seed: int) -> Finding:
        """Return the finding of the finished search, which was asked to run `examples` cases."""
        claim, failure = self._claim, self._failure
        found = Finding(
            claim.name, claim.statement, "undecided", seed, self._cases, self._premise_met
        )
        if failure is not None:
            return found._replace(
                status="refuted",
                counterexample=failure.arguments,
                certificates=tuple(
                    failure.evidence.distinct() or results_about(failure.parts, self._guide)
                ),
                reason=self._stopped and f"Shrinking stopped early: {self._stopped}.",
            )
        if self._stopped:
            return found._replace(reason=f"No counterexample yet, but {self._stopped}.")
        if self._undecided:
            reason = f"A limit left {counted(self._undecided, 'case')} open: {self._limit_message}."
            return found._replace(reason=reason)
        if not self._premise_met:
            return found._replace(reason="Nothing was tested. Draw cases that meet the premise.")
        short = "The strategies gave no more cases." if self._cases < examples else None
        return found._replace(status="survived", reason=short)


@contextmanager
def _scratch_storage() -> Iterator[None]:
    """Point Hypothesis's storage at a temporary folder for the length of the block.

    Hypothesis keeps caches even without a database, by default in the working folder.
    """
    previous = vars(configuration).get("__hypothesis_home_directory")
    with TemporaryDirectory(prefix="exactief-") as folder:
        configuration.set_hypothesis_home_dir(folder)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(previous)
