"""How a survey's file is recognised. `check` asks this of every file, so it imports little."""

from __future__ import annotations

import os
from codecs import BOM_UTF8

FORMAT = "exactief-survey"
VERSION = 1
OPENING = f'{{"format":"{FORMAT}",'.encode()
"""The first bytes of every line that we write."""


def is_survey(path: str) -> bool:
    """By its contents, whatever its name. A pipe is left unread."""
    if path == "-" or not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            head = file.read(2 * len(OPENING)).removeprefix(BOM_UTF8)
    except OSError:
        return False
    return b"".join(head.split()).startswith(OPENING)
