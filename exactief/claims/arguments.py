"""Checking the counts, sizes and seeds that `fuzz`, `survey` and `example` take."""

from __future__ import annotations

from ..errors import BadInput


def whole(number: object, what: str, least: int, most: int | None = None) -> int:
    """Return `number` if it is an int from `least` to `most`, or raise `BadInput` naming `what`."""
    if type(number) is not int or number < least or (most is not None and number > most):
        end = "up" if most is None else f"to {most:,}"
        raise BadInput(f"{what} must be a whole number from {least} {end}, but is {number!r:.40}")
    return number
