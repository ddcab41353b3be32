"""Sending messages through a pipe as frames, each of which is a length and that many bytes."""

from __future__ import annotations

from typing import IO

BUSY = b""
"""A busy worker sends this empty message as its heartbeat."""

_LENGTH_BYTES = 8


def write_frame(pipe: IO[bytes], message: bytes) -> None:
    """Write the message to the buffered pipe as one frame, and flush the pipe."""
    pipe.write(len(message).to_bytes(_LENGTH_BYTES, "big"))
    pipe.write(message)
    pipe.flush()


def read_frame(pipe: IO[bytes]) -> bytes | None:
    """Return the buffered pipe's next message, or None if the pipe ends before a whole frame."""
    header = pipe.read(_LENGTH_BYTES)
    if len(header) < _LENGTH_BYTES:
        return None
    length = int.from_bytes(header, "big")
    message = pipe.read(length)
    return message if len(message) == length else None
