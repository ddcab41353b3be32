"""This module reads the bytes and the text of a file, a pipe or standard input."""

from __future__ import annotations

import os
import stat
import sys
from typing import Any

from ...errors import BadInput
from ...model.names import printable, quote
from .encoding import decode

MAX_BYTES = 50_000_000

# A pipe can be read only once, but a command may look at its input twice.
_drained: dict[object, bytes] = {}

_CHUNK_BYTES = 1 << 20
_LONGEST_PLAIN_PATH = 500  # A longer path is quoted and cut short in messages.
_QUOTED_PATH_LENGTH = 200


def is_file(source: object) -> bool:
    """Return whether the source is a path, `"-"` or an open file, and not data in Python."""
    return isinstance(source, (str, os.PathLike)) or hasattr(type(source), "read")


def source_name(source: object) -> str:
    """Return what messages call the source: its path, "standard input", or its type."""
    if not isinstance(source, (str, os.PathLike)):
        name = getattr(source, "name", None) if is_file(source) else None
        return source_name(name) if isinstance(name, str) else f"the {type(source).__name__}"
    if source == "-":
        return "standard input"
    path = os.fsdecode(source)
    if printable(path) == path and 0 < len(path) <= _LONGEST_PLAIN_PATH:
        return path
    return quote(path[:_QUOTED_PATH_LENGTH])


def log_notes(source: object, notes: list[str]) -> None:
    """Log each note as a warning with the source's name. By default, warnings go to stderr."""
    for note in notes:
        import logging

        logging.getLogger("exactief").warning("%s: %s", source_name(source), note)


def read_bytes(source: object, limit: int = MAX_BYTES) -> bytes:
    """Return the bytes of a path, an open file, or `"-"` for standard input.

    Refuse a source that cannot be read or has more than `limit` bytes.
    """
    name = source_name(source)
    if not is_file(source):
        raise BadInput(f"{name} is not a file")
    data: bytes | None
    try:
        if not isinstance(source, (str, os.PathLike)):
            data = _read_stream(source, limit)
        elif source == "-":
            data = _read_standard_input(limit)
        else:
            data = _read_path(source, limit)
    except FileNotFoundError:
        raise BadInput(f"{name}: there is no such file") from None
    except IsADirectoryError:
        raise BadInput(f"{name} is a folder, not a file") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"{name} cannot be read: {cause}") from None
    if data is None or len(data) > limit:
        raise BadInput(f"{name} is larger than the limit of {limit:,} bytes")
    return data


def read_text(source: object, encoding: str | None = None) -> str:
    """Return the text of a file, whose encoding is detected unless `encoding` names it."""
    return decode(read_bytes(source), source_name(source), encoding, [])


def _read_path(path: str | os.PathLike[str], limit: int) -> bytes | None:
    """Return the bytes at the path, or None for a regular file of more than `limit` bytes.

    Reading stops soon after `limit`. A pipe's bytes are kept for later calls.
    """
    status = os.stat(path)
    if stat.S_ISREG(status.st_mode) and status.st_size > limit:
        return None
    identity = (status.st_dev, status.st_ino, os.fspath(path))
    if stat.S_ISFIFO(status.st_mode) and identity in _drained:
        return _drained[identity]
    with open(path, "rb") as file:
        data = _read_up_to(file, limit)
    if stat.S_ISFIFO(status.st_mode):
        _drained[identity] = data
    return data


def _read_standard_input(limit: int) -> bytes:
    """Return the bytes of standard input, up to a little past `limit`, and keep them for reuse."""
    if sys.stdin is None:
        raise OSError("it is closed")
    if sys.stdin not in _drained:
        _drained[sys.stdin] = _read_up_to(getattr(sys.stdin, "buffer", sys.stdin), limit)
    return _drained[sys.stdin]


def _read_stream(stream: Any, limit: int) -> bytes:
    """Return the stream's bytes, up to a little past `limit`, and seek back if that is possible."""
    start = stream.tell() if hasattr(stream, "seekable") and stream.seekable() else None
    data = _read_up_to(stream, limit)
    if start is not None:
        stream.seek(start)
    return data


def _read_up_to(stream: Any, limit: int) -> bytes:
    """Return the rest of the stream as bytes, but stop once more than `limit` bytes are read."""
    chunks, size = [], 0
    while size <= limit and (chunk := stream.read(_CHUNK_BYTES)):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        size += len(chunks[-1])
        if hasattr(stream, "isatty") and stream.isatty():
            break  # Reading on would wait for a second Ctrl-D.
    return b"".join(chunks)
