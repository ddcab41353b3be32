"""The certificates behind a counterexample."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from ...api.result import Result, certified
from ...api.solving import solve
from ...api.verifying import verify
from ...errors import LimitReached
from ...model.instance import Instance
from .lotteries import Case

_SECONDS = 60


@contextmanager
def recording() -> Iterator[list[Result]]:
    """Every answer that passes the checker meanwhile, so that a claim need not hand them over."""
    results: list[Result] = []
    previous = sys.getprofile()

    def watch(frame: FrameType, event: str, value: object) -> None:
        if event != "return" or frame.f_code is not certified.__code__:
            return
        if isinstance(value, Result) and all(value.certificate != r.certificate for r in results):
            results.append(value)

    sys.setprofile(watch)
    try:
        yield results
    finally:
        sys.setprofile(previous if callable(previous) else None)


def about(case: Iterable[object], guide: bool) -> list[Result]:
    """For a claim that asked exactief nothing: its lotteries verified, and its instances solved."""
    results = []
    for part in case:
        with suppress(LimitReached):
            if isinstance(part, Case):
                results.append(verify(*part, guide=guide, time_limit=_SECONDS))
            elif isinstance(part, Instance):
                results.append(solve(part, guide=guide, time_limit=_SECONDS))
    return results
