"""A line of progress on standard error."""

from __future__ import annotations

import io
import os
import sys
from fractions import Fraction
from time import monotonic_ns
from typing import TYPE_CHECKING, TextIO, cast

from ..budget import Progress
from ..exact.rational import format_decimal
from ..formats.terminal import printable
from .output import tell

if TYPE_CHECKING:
    from rich.live import Live

_SECOND = 10**9


class StatusLine:
    """On a terminal it is redrawn in place. In a log it is repeated every ten seconds."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._terminal = sys.stderr.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")
        self._pause = _SECOND // 5 if self._terminal else 10 * _SECOND
        self._last = monotonic_ns()
        self._live: Live | None = None

    def is_due(self) -> bool:
        """Return whether a new line would be shown now."""
        return not self._quiet and monotonic_ns() - self._last >= self._pause

    def show(self, text: str) -> None:
        if not self.is_due():
            return
        self._last = monotonic_ns()
        if self._terminal:
            self._live = self._live or _start_display()
            self._live.update(printable(text), refresh=True)
        else:
            tell(f"{printable(text)}\n")

    def bounds(self) -> Progress | None:
        """Return a callback that shows bounds after a second, or None if quiet or no terminal."""

        def rounded(number: Fraction | None, digits: int = 8) -> str:
            return "?" if number is None else f"≈ {format_decimal(number, digits)}"

        def show(lower: Fraction | None, upper: Fraction | None, seconds: Fraction) -> None:
            if seconds >= 1:
                gap = rounded(None if lower is None or upper is None else upper - lower, 3)
                ends = f"lower {rounded(lower)}  upper {rounded(upper)}"
                self.show(f"{ends}  gap {gap}  {int(seconds)} s")

        return show if sys.stderr.isatty() and not self._quiet else None

    def __enter__(self) -> StatusLine:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live is not None:
            self._live.stop()


class _Stderr(io.TextIOBase):
    """Through `tell`, so that a terminal which has gone away does not cost the answer."""

    def write(self, text: str) -> int:
        tell(text)
        return len(text)


def _start_display() -> Live:
    from rich.console import Console
    from rich.live import Live

    console = Console(
        file=cast(TextIO, _Stderr()),
        force_terminal=True,
        force_interactive=True,
        markup=False,
        emoji=False,
        highlight=False,
    )
    live = Live(
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    live.start()
    console.show_cursor()  # A run that is killed or suspended could not bring it back.
    return live
