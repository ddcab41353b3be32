"""The results that a claim asks for: the certificates behind a counterexample."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from ...api.result import WATCHER, Result
from ...api.solving import solve
from ...api.verifying import verify
from ...errors import LimitReached
from ...model.instance import Instance
from .lotteries import Case

_SECONDS = 60


class TruthTested(BaseException):
    """Not an `Exception`, so that a claim's own `except` cannot turn it into an answer."""


class ResultCollector:
    """Every answer that passes the checker, so that a claim need not hand them over."""

    def __init__(self) -> None:
        self._results: list[Result] = []

    def on_certified(self, result: Result) -> None:
        self._results.append(result)

    def on_truth_test(self, result: Result) -> None:
        raise TruthTested(f"a result is true whatever it says; {what_to_write(result)}")

    def distinct(self) -> list[Result]:
        certificates = [result.certificate for result in self._results]
        return [r for k, r in enumerate(self._results) if certificates[k] not in certificates[:k]]


@contextmanager
def collecting() -> Iterator[ResultCollector]:
    evidence = ResultCollector()
    token = WATCHER.set(evidence)
    try:
        yield evidence
    finally:
        WATCHER.reset(token)


def what_to_write(result: Result) -> str:
    status = {"not-ief": "ief", "infeasible": "optimal"}.get(result.status, result.status)
    return f'test its status, as in {result["problem"]}(...).status == "{status}"'


def about(case: Iterable[object], guide: bool) -> list[Result]:
    """For a claim that asked exactief nothing: its lotteries verified, and its instances solved."""
    results: list[Result] = []
    for part in case:
        with suppress(LimitReached):
            if isinstance(part, Case):
                results.append(verify(*part, guide=guide, time_limit=_SECONDS))
            elif isinstance(part, Instance):
                results.append(solve(part, guide=guide, time_limit=_SECONDS))
    return results
