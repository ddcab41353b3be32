"""Recognising a survey file. `check` does this for every file, so this module imports little."""

from __future__ import annotations

import os
from codecs import BOM_UTF8

FORMAT = "exactief-survey"
VERSION = 2
"""Version 2 adds an item count and notions of fairness. A record without them has version 1."""
OPENING = f'{{"format":"{FORMAT}",'.encode()
"""Every line that a survey writes starts with these bytes."""


def is_survey(path: str) -> bool:
    """Return whether the path is a regular file that starts like a survey. A pipe
    is left unread.
    """
    if path == "-" or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            head = file.read(2 * len(OPENING)).removeprefix(BOM_UTF8)
    except OSError:
        return False
    return b"".join(head.split()).startswith(OPENING)
