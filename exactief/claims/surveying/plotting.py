"""The `plot` function, which checks survey files and draws them in one figure."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from ...api.arguments import as_path, one_of, one_or_more, start_clock
from ...errors import BadInput
from ...formats.reading import source_name
from ...formats.writing import Path, check_target, write_file
from .checking import checked_records
from .panels import PANELS, PanelName, caption
from .records import Record
from .samples import gather


def plot(
    surveys: Path | Sequence[Path],
    output: Path,
    *,
    panels: PanelName | Sequence[PanelName] = tuple(PANELS),
    time_limit: object = None,
    progress: Callable[[int], None] | None = None,
) -> str:
    """Check survey files, and draw them in one figure. This needs matplotlib.

    Args:
        surveys: The path of a file that `survey` wrote, or a list of such paths.
        output: The path of the figure, which ends in .svg or .pdf.
        panels: Which panels to draw, in order: any of "existence", "loss" and "price".
        time_limit: The most seconds to spend on checking the records, or None for no limit.
        progress: A function that is called with the number of records checked.

    Returns:
        The figure's caption.

    Raises:
        BadInput: A file or an argument cannot be used, or matplotlib is not installed.
        Rejected: A record does not prove its claim.
        LimitReached: The time limit, or a limit of the checker, came before the check was done.

    >>> from tempfile import TemporaryDirectory
    >>> from exactief import survey
    >>> with TemporaryDirectory() as folder:
    ...     summary = survey("levels", [3, 4], 10, f"{folder}/levels.jsonl")
    ...     text = plot(f"{folder}/levels.jsonl", f"{folder}/levels.svg", panels="existence")
    >>> text.endswith("No instance is undecided.")
    True
    """
    budget = start_clock(time_limit)
    paths = [os.fsdecode(as_path(survey, "a survey")) for survey in one_or_more(surveys)]
    names = dict.fromkeys(one_of(name, tuple(PANELS), "a panel") for name in one_or_more(panels))
    if not paths or not names:
        raise BadInput("a plot needs at least one survey file and one panel")
    if "-" in paths:
        raise BadInput("a survey is read from its file, not from standard input")
    check_target(as_path(output, "the output"), paths)
    output_name = os.fspath(output).lower()
    if output_name[-len(".svg") :] not in (".svg", ".pdf"):
        raise BadInput(f"the figure goes to a .svg or .pdf file, not to {source_name(output)}")
    try:
        _load_matplotlib()
        from .figure import render
    except ImportError as fault:
        raise BadInput(f"a plot needs matplotlib ({fault}); run `pip install matplotlib`") from None

    def records() -> Iterator[Record]:
        checked = (record for path in paths for record in checked_records(path, budget))
        for done, record in enumerate(checked, 1):
            if progress is not None:
                progress(done)
            yield record

    samples = gather(records())
    chosen = [PANELS[name].on(samples[0].records[0].series.terms) for name in names]
    text = caption(samples, chosen)
    format = "svg" if output_name.endswith(".svg") else "pdf"
    write_file(output, render(samples, chosen, format, text), paths)
    return text


def _load_matplotlib() -> None:
    """Import matplotlib, even if MPLBACKEND names a backend that is not installed here.

    A notebook passes its own backend to every command, and a figure for a file needs none. A valid
    backend is set as matplotlib would set it, for the caller's own figures.
    """
    if "matplotlib" in sys.modules or "MPLBACKEND" not in os.environ:
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend
