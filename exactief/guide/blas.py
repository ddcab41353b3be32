"""Keeping BLAS to one thread, since its threads spin while they wait on a busy machine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from threading import Lock
from typing import Any


class _Limit:
    """A limit on one library, which the last of its users lifts."""

    def __init__(self, threads_before: int) -> None:
        self.threads_before = threads_before
        self.users = 0


_LOCK = Lock()
_LIMITS: dict[object, _Limit] = {}
"""This table holds the newest limit in force on each library."""


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit every BLAS library to one thread, and give the caller's number back afterwards."""
    with ExitStack() as limits:
        for library in _libraries():
            limits.enter_context(_limited(library))
        yield


@cache
def _libraries() -> list[Any]:
    """Return a controller for each BLAS library that is loaded, or none without threadpoolctl."""
    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return []
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


@contextmanager
def _limited(library: Any) -> Iterator[None]:
    """Keep a BLAS library to one thread until every solver that shares the limit has finished.

    Most libraries have one setting for the process. A solver that finds it at 1 shares the limit
    in force, because 1 is not the caller's number. Where each Python thread has its own setting,
    each solver finds the caller's number and makes its own limit.
    """
    with _LOCK:
        threads = library.get_num_threads()
        if threads != 1 or library not in _LIMITS:
            _LIMITS[library] = _Limit(threads)
        limit = _LIMITS[library]
        limit.users += 1
        library.set_num_threads(1)
    try:
        yield
    finally:
        with _LOCK:
            limit.users -= 1
            if limit.users == 0:
                library.set_num_threads(limit.threads_before)
                if _LIMITS.get(library) is limit:
                    del _LIMITS[library]
