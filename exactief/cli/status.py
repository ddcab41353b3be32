"""A line of progress for commands that count."""

from __future__ import annotations

import sys
from time import monotonic_ns

from ..formats.terminal import printable
from .output import ERASE_LINE, tell

_SECOND = 10**9


class StatusLine:
    """On a terminal it is redrawn in place. In a log it is repeated every ten seconds."""

    def __init__(self, quiet: bool) -> None:
        self._quiet, self._terminal = quiet, sys.stderr.isatty()
        self._pause = _SECOND // 5 if self._terminal else 10 * _SECOND
        self._last = monotonic_ns()

    def show(self, text: str) -> None:
        if self._quiet or monotonic_ns() - self._last < self._pause:
            return
        self._last = monotonic_ns()
        tell(ERASE_LINE + printable(text) if self._terminal else f"{printable(text)}\n")

    def __enter__(self) -> StatusLine:
        return self

    def __exit__(self, *_: object) -> None:
        if self._terminal and not self._quiet:
            tell(ERASE_LINE)
