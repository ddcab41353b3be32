"""Running a test under Hypothesis, so that only we decide when it ends and what its errors mean."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from tempfile import TemporaryDirectory
from time import time
from typing import Any, NamedTuple

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, configuration
from hypothesis import strategies as st
from hypothesis.errors import Unsatisfiable

from ...errors import BadInput, InternalFault
from ..interrupts import INTERRUPTED, noting_interrupts
from .choices import BACKEND, Chooser, choosing
from .conjecture import Conjecture
from .loading import explain, place_of
from .recording import DrawRecorder, TruthTested, collecting

OUT_OF_TIME = "the time limit was reached"
_ALARM_DELAY = 0.25
"""A case that is running at the deadline gets this many more seconds, and is then broken off."""


class Refuted(Exception):
    """A case is a counterexample. Hypothesis sees no other failure, so it shrinks to no other."""


class Stop(BaseException):
    """Raised to leave Hypothesis at once, without shrinking, because of a limit or a `fault`."""

    def __init__(self, why: str | None = None, fault: Exception | None = None) -> None:
        self.why, self.fault = why, fault


class Clock(NamedTuple):
    """What ends a run early: a `deadline` in seconds since the epoch, or Ctrl-C."""

    deadline: float | None
    interrupted: threading.Event

    def check(self) -> None:
        """Raise `Stop` if the deadline has passed, or if Ctrl-C was pressed."""
        self.check_interrupt()
        if self.deadline is not None and time() >= self.deadline:
            raise Stop(OUT_OF_TIME)

    def check_interrupt(self) -> None:
        """Raise `Stop` after Ctrl-C, since a verdict may then rest on a cut-short solve."""
        if self.interrupted.is_set():
            raise Stop(INTERRUPTED)


Test = Callable[[Any, DrawRecorder, Clock], None]


def run_test(
    claim: Conjecture,
    strategy: st.SearchStrategy[Any],
    test: Test,
    examples: int,
    deadline: float | None = None,
    seed: int = 0,
    chooser: Chooser | None = None,
) -> str | None:
    """Call `test` on up to `examples` values of the strategy, and return why it stopped early.

    The result is None if it did not. The values come from the `chooser`, or else from Hypothesis.
    A test that raises `Refuted` is called again, on ever smaller values.
    """

    @hypothesis.seed(seed)
    @hypothesis.settings(
        # The loaded profile is ignored, so that pytest and CI do not change the settings.
        hypothesis.settings.get_profile("default"),
        backend=BACKEND if chooser else "hypothesis",
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        # We climb towards targets ourselves, since Hypothesis's own climbing need not end.
        phases=(Phase.generate, Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @hypothesis.given(strategy, st.data())
    def given(value: Any, data: st.DataObject) -> None:
        # Hypothesis has one `data` for a case, so the claim's own `st.data()` is this object.
        test(value, DrawRecorder(data), clock)
        if chooser and not chooser.steering:
            # The first case is Hypothesis's own. If it drew nothing, no other would follow.
            data.draw(st.booleans())

    try:
        with _scratch_storage(), noting_interrupts() as interrupted, _alarm(deadline):
            clock = Clock(deadline, interrupted)
            # A strategy's filter may also use a result as a truth value.
            with collecting(), choosing(chooser) if chooser else nullcontext():
                given()
    except (Refuted, Unsatisfiable):
        pass
    except Stop as stop:
        if stop.fault is not None:
            raise stop.fault from stop.fault.__cause__
        return stop.why
    except KeyboardInterrupt:
        return INTERRUPTED
    except InternalFault:
        raise
    except hypothesis.errors.Flaky as fault:
        raise BadInput(
            f"{claim.source}: error in the {claim.noun} {claim.name}: "
            "it does not give the same answer twice on the same case"
        ) from fault
    except (Exception, TruthTested) as fault:
        place = place_of(fault, claim.source)
        raise BadInput(f"{place}: error in a strategy of {claim.name}: {explain(fault)}") from fault
    return None


@contextmanager
def _alarm(deadline: float | None) -> Iterator[None]:
    """Raise `Stop` in the block soon after the deadline, even if a case never ends.

    That takes a timer, which only the main thread has, and not on Windows. The program's own timer
    is left alone.
    """

    def ring(*_: object) -> None:
        raise Stop(OUT_OF_TIME)

    if (
        deadline is None
        or not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL
    ):
        yield
        return
    signal.signal(signal.SIGALRM, ring)
    # The alarm repeats, in case the claim catches it.
    signal.setitimer(signal.ITIMER_REAL, max(deadline - time(), 0) + _ALARM_DELAY, _ALARM_DELAY)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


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
