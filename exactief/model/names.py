"""Which characters of a user's text are shown as they are, and which are spelled out.

`checker/text.py` follows the same rule, with its own code.
"""

from __future__ import annotations

SPACES = "\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
"""Unicode's spaces besides the ASCII one. Each is visible as a gap, and none breaks a line."""
JOINERS = "\u180e\u200b\u200c\u200d\u2060"
"""Invisible characters that join or part letters, as in Persian, Sinhala, Khmer and emoji."""


def printable(text: str) -> str:
    """Return the text with control characters, line breaks and marks of direction spelled out.

    A joiner stays if it is beside a character beyond ASCII. Elsewhere it belongs to no script, and
    would only hide why two names differ.
    """
    if text.isprintable():
        return text
    return "".join(
        character if _is_shown(text, position) else character.encode("unicode_escape").decode()
        for position, character in enumerate(text)
    )


def quote(name: object) -> str:
    """Return the name in quotes as `repr` does, but with the spaces and joiners of real scripts."""
    text = str(name)
    mark = '"' if "'" in text and '"' not in text else "'"
    return mark + printable(text.replace("\\", "\\\\").replace(mark, "\\" + mark)) + mark


def _is_shown(text: str, position: int) -> bool:
    character = text[position]
    if character in JOINERS:
        around = text[max(position - 1, 0) : position + 2]
        return any(other.isprintable() and not other.isascii() for other in around)
    return character.isprintable() or character in SPACES
