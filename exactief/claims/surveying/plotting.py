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
    """Check the survey files, write one figure of them to `output`, and return its caption.

    `output` ends in .svg or .pdf. `progress` is called with the number of records checked.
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
