"""Recording what a claim does on one case: the results it asks for, and the values it draws."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from copy import deepcopy
from typing import Any

from hypothesis.strategies import DataObject, SearchStrategy

from ...api.result import WATCHER, Result, claim_of
from ...api.solving import solve
from ...api.verifying import verify
from ...errors import LimitReached
from ...model.instance import Instance
from .lotteries import Case

_SECONDS_PER_RESULT = 60


class TruthTested(BaseException):
    """Raised when a claim uses a result as a truth value instead of testing its status.

    This is not an `Exception`, so that a claim's own `except` cannot turn it into an answer.
    """


class ResultCollector:
    """A watcher that keeps every result that passes the checker while a claim runs."""

    def __init__(self) -> None:
        self.results: list[Result] = []

    def on_certified(self, result: Result) -> None:
        self.results.append(result)

    def on_truth_test(self, result: Result) -> None:
        raise TruthTested(f"a result is true whatever it says; {what_to_write(result)}")

    def limit(self) -> str | None:
        """Return a clause on the first result that a limit cut short, or None if there is none."""
        for claim in map(claim_of, self.results):
            status = claim["status"]
            open_property = None in (claim.get("properties") or {}).values()
            stopped_early = status == "bounded" and claim.get("reason")
            if status == "undecided" or stopped_early or open_property:
                return f"a result of {claim['problem']} was not decided"
        return None

    def distinct(self) -> list[Result]:
        """Return the collected results in order, leaving out any whose certificate came earlier."""
        certificates = [result.certificate for result in self.results]
        return [r for k, r in enumerate(self.results) if certificates[k] not in certificates[:k]]


@contextmanager
def collecting() -> Iterator[ResultCollector]:
    """Yield a collector of every result that is certified inside the block."""
    collector = ResultCollector()
    token = WATCHER.set(collector)
    try:
        yield collector
    finally:
        WATCHER.reset(token)


def what_to_write(result: Result) -> str:
    """Return advice on how to test the result's status, for a claim that used the result
    as a bool.
    """
    status = {"not-ief": "ief", "not-fair": "fair", "infeasible": "optimal"}.get(
        result.status, result.status
    )
    return f'test its status, as in {result["problem"]}(...).status == "{status}"'


def results_about(case: Iterable[object], guide: bool) -> list[Result]:
    """Verify each lottery and solve each instance in the case, and return the results.

    These results stand in as certificates for a claim that asked exactief nothing. A question that
    reaches a limit is left out.
    """
    results: list[Result] = []
    for part in case:
        with suppress(LimitReached):
            if isinstance(part, Case):
                results.append(verify(*part, guide=guide, time_limit=_SECONDS_PER_RESULT))
            elif isinstance(part, Instance):
                results.append(solve(part, guide=guide, time_limit=_SECONDS_PER_RESULT))
    return results


class DrawRecorder(DataObject):
    """A stand-in for a case's `st.data()` that keeps what is drawn, and hands out copies."""

    def __init__(self, data: DataObject) -> None:
        super().__init__(data.conjecture_data)
        self._data = data
        self.values: list[Any] = []

    def draw(self, strategy: SearchStrategy[Any], label: Any = None) -> Any:
        """Return a copy of a value that is drawn from the strategy, and keep the value."""
        with collecting():  # What a strategy solves is no evidence for the claim.
            value = self._data.draw(strategy, label=label)
        if not isinstance(value, DataObject):
            self.values.append(value)
        return self.for_claim(value)

    __call__ = draw  # Recent versions of Hypothesis also let a claim call `data` itself.

    def targets(self) -> dict[str, int | float]:
        """Return what the claim has given to `target` in this case, by label."""
        return self.conjecture_data.target_observations

    def for_claim(self, value: Any) -> Any:
        """Return a deep copy of the value in which this recorder replaces `st.data()`."""
        return self._copy(value, self)

    def for_report(self, value: Any) -> Any:
        """Return a deep copy of the value in which the list of drawn
        values replaces `st.data()`.
        """
        return self._copy(value, self.values)

    def _copy(self, value: Any, stand_in: object) -> Any:
        """Return a deep copy of the value in which `stand_in` replaces `st.data()`."""
        # Hypothesis must see every draw, or it takes the cases to be exhausted. So whatever can
        # draw later keeps the source itself, and not a copy.
        source = self.conjecture_data
        return deepcopy(value, {id(self._data): stand_in, id(source): source})
