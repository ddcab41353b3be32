"""The requests that a worker receives and the replies that it sends, on any kind of pool.

A request is a pickled function and task. A reply is a pickled pair: None and the task's result, or
the class and the message of the exception that the caller is to raise.
"""

from __future__ import annotations

import pickle
from collections.abc import Callable
from typing import Any

from ...budget import cause
from ...errors import BadInput, InternalFault, LimitReached

WAIT_SECONDS = 0.2
"""A pool waits this long for a reply before it lets the caller show progress."""


def make_request(function: Callable[[Any], object], task: object) -> bytes:
    """Return the request that asks a worker for `function(task)`."""
    return _pickled((function, task), "a task")


def answer_request(request: bytes) -> bytes:
    """Run the request's task, and return the reply. This function runs on a worker."""
    try:
        function, task = _unpickled(request, "a task")
        return _pickled((None, function(task)), "a task's result")
    except (LimitReached, MemoryError) as limit:
        return pickle.dumps((LimitReached, str(limit) or cause(limit)))
    except BadInput as fault:
        return pickle.dumps((BadInput, str(fault)))
    except InternalFault as fault:
        return pickle.dumps((InternalFault, str(fault)))
    except BaseException as fault:  # A task that calls `sys.exit` must not end its worker.
        return pickle.dumps((InternalFault, f"in a worker: {fault!r}"))


def read_reply(reply: bytes) -> Any:
    """Return the result that the reply holds, or raise the exception that the reply reports."""
    error_class, content = _unpickled(reply, "a task's result")
    if error_class is not None:
        raise error_class(content)
    return content


def _pickled(value: object, what: str) -> bytes:
    """Return the value as a pickle, or raise `BadInput` naming `what`."""
    try:
        return pickle.dumps(value)
    except MemoryError:
        raise
    except Exception as fault:
        raise BadInput(
            f"{what} must pass between processes, but cannot be pickled: {fault!s:.200}"
        ) from None


def _unpickled(data: bytes, what: str) -> Any:
    """Return the value that the pickle holds, or raise `BadInput` naming `what`."""
    try:
        return pickle.loads(data)
    except MemoryError:
        raise
    except Exception as fault:
        raise BadInput(
            f"{what} cannot be unpickled: {fault!s:.200}; its classes and functions must be in "
            "modules that both the caller and the workers can import, and not in the main script"
        ) from None
