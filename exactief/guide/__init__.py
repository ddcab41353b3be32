"""Everything that uses floats. It only suggests: a wrong suggestion costs time and nothing else."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from ..errors import LimitReached

Arguments = ParamSpec("Arguments")
Advice = TypeVar("Advice")


def optional(suggest: Callable[Arguments, Advice | None]) -> Callable[Arguments, Advice | None]:
    """Turn any failure, a missing `fast` extra included, into no advice."""

    @wraps(suggest)
    def attempt(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Advice | None:
        try:
            import numpy

            with numpy.errstate(all="ignore"):
                return suggest(*args, **kwargs)
        except LimitReached:
            raise
        except Exception:
            return None

    return attempt
