"""This module serves the files beside an instance to which --sheet does not apply."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import BadInput


@contextmanager
def without_sheet_option(notes: list[str]) -> Iterator[None]:
    """Take the advice to use --sheet out of the notes and the refusals of loading a workbook.

    That option names the instance's sheet, which must not be taken for the second table too.
    """
    try:
        yield
    except BadInput as error:
        advice = "save the right one as a file of its own"
        raise BadInput(str(error).replace("choose one with --sheet", advice)) from None
    notes[:] = [note.removesuffix("; --sheet chooses another") for note in notes]
