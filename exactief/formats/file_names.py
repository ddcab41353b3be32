"""Names for files that are called after people, and that every common file system accepts."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

_LONGEST_STEM = 50  # This many characters take at most 200 bytes, and a name may have 255.
_DEVICES = re.compile(r"(con|prn|aux|nul|(com|lpt)\d)")  # Windows allows no file of these names.


def file_names(names: Sequence[str], suffix: str) -> list[str]:
    """Return a distinct file name for each name, made of its letters, digits and hyphens.

    A name that would be empty, reserved, or the same as another up to case also gets `_` and its
    position, counted from 1. No stem holds `_` otherwise, so the results never clash.
    """
    stems = list(map(_stem, names))
    keys = [unicodedata.normalize("NFKD", stem.upper().casefold()) for stem in stems]
    uses = Counter(keys)
    found = []
    for position, (stem, key) in enumerate(zip(stems, keys), 1):
        is_clear = key and uses[key] == 1 and not _DEVICES.fullmatch(key)
        found.append(f"{stem}{suffix}" if is_clear else f"{stem}_{position}{suffix}")
    return found


def _stem(name: str) -> str:
    """Return the name's letters, marks and digits, with one hyphen for anything between them."""
    kept = (
        character if unicodedata.category(character)[0] in "LMN" else " "
        for character in unicodedata.normalize("NFC", name)
    )
    return "-".join("".join(kept).split())[:_LONGEST_STEM].rstrip("-")
