"""This module decodes UTF-8, UTF-16, UTF-32, Windows-1252, or the encoding that the user names."""

from __future__ import annotations

import codecs
import re

from ...errors import BadInput

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password; save it as .xlsx or CSV"),
    (b"PK\x03\x04", "a zip archive or a workbook, not text"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"%PDF-", "a PDF file, not a table"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"\x93NUMPY", "a .npy file; write it with numpy.savetxt, or pass the array from Python"),
)

_SAMPLE_BYTES = 2000


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """Return the file's bytes as text, or refuse a file that is not text.

    A byte-order mark decides the encoding, and otherwise `encoding` does. Without either, try
    UTF-16 if the bytes look like it, or else UTF-8 and then, with a note, Windows-1252.
    """
    for start, kind in _NOT_TEXT:
        if data.startswith(start):
            raise BadInput(f"{name} is {kind}")
    # A byte-order mark outranks --encoding, since that option may cover several files.
    marked = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _wide_encoding(data)
    try:
        text = data.decode(codec or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        western = None if codec else _as_western(data)
        if western is None:
            raise BadInput(
                f"{name}, line {line}: the text is not {codec or 'UTF-8 or Windows-1252'}; "
                "save it as UTF-8, or name its encoding with --encoding"
            ) from None
        notes.append("not UTF-8, so read as Windows-1252; if names look wrong, use --encoding")
        text = western
    except (LookupError, ValueError):
        raise BadInput(f"--encoding: {codec!r} is not a known text encoding") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise BadInput(f"{name}, line {line}: there is a zero byte, so this is not a text file")
    # DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a")


def _wide_encoding(data: bytes) -> str | None:
    """Return the codec if the data looks like UTF-16 without a byte-order mark, or else None.

    In UTF-16, digits and separators have a zero in every other byte.
    """
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    has_many_zeros = 8 * max(even, odd) > len(sample)
    is_one_sided = 4 * min(even, odd) <= max(even, odd)
    if not (has_many_zeros and is_one_sided):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _as_western(data: bytes) -> str | None:
    """Return the data decoded as Windows-1252, or None if that gives no plausible Western text."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    other_script = r"[^\x00-\x7f\xa0]{4}"
    broken_utf8 = r"[ÂÃ][\x80-\xbf]|â[€‚]"
    inside_a_word = r"[^\W\d_][¡¢£¤¥¦§¨©ª«¬¯±³µ¶¸¹¼½¾¿‚ƒ„†‡ˆ‰‹›˜Ÿ][^\W\d_]"
    return None if re.search(f"{other_script}|{broken_utf8}|{inside_a_word}", text) else text
