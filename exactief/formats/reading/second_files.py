"""This module serves the files beside an instance, to which the options on layout do not apply."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import BadInput

_LAYOUT_OPTION = r"--(?:agent-column|header|keep|labels|long|only|ranks|scale|sheet|skip)\b"


@contextmanager
def without_layout_advice(notes: list[str]) -> Iterator[None]:
    """Correct the advice, in the notes and the refusals of a reading, to use an option on layout.

    Such an option describes the instance's table. Above all, the sheet that --sheet names must not
    be taken for the second table too.
    """
    try:
        yield
    except BadInput as error:
        advice = "save the right one as a file of its own"
        message = str(error).replace("choose one with --sheet", advice)
        if re.search(_LAYOUT_OPTION, message):
            message += "; but options on layout apply only to the instance, so edit this table"
        raise BadInput(message) from None
    notes[:] = [re.sub(rf"; [^;]*{_LAYOUT_OPTION}[^;]*$", "", note) for note in notes]
