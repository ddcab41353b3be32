"""The survey's file, which is only ever appended to, and by one run at a time."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, FileIO
from typing import BinaryIO

from ...errors import BadInput
from ...formats.reading import source_name
from ...formats.writing import Path, check_target
from .format import OPENING
from .records import Record, read_record

_MAX_LINE_BYTES = 256 * 2**20


def numbered_lines(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Return an iterator over the file's lines with their numbers, counted from 1.

    A line longer than any record comes in pieces, and the first piece will be refused as a record.
    """
    return enumerate(iter(lambda: file.readline(_MAX_LINE_BYTES), b""), 1)


def is_torn(line: bytes) -> bool:
    """Return whether the line is an unfinished record, left by a run that was killed while writing.

    A power cut can also leave zero bytes at the end of the line.
    """
    text = line.rstrip(b"\0")
    if line.endswith(b"\n") or len(line) == _MAX_LINE_BYTES:
        return False
    if not text.startswith(OPENING):
        return OPENING.startswith(text)
    try:
        read_record(line)
    except BadInput:
        is_complete = text == line and text.count(b"{") == text.count(b"}")
        return not is_complete
    return False


class Ledger:
    """An open, locked survey file, from which records are read and to which lines are appended."""

    def __init__(self, file: FileIO, name: str) -> None:
        self._file, self._name = file, name

    def resume(self) -> Iterator[Record]:
        """Yield the records already in the file, and make the file ready for appending.

        A torn last line is cut off, but only after every earlier line has been read as a record.
        """
        sound_bytes, ends_in_newline = 0, True
        self._file.seek(0)
        reader = BufferedReader(FileIO(self._file.fileno(), closefd=False))
        for number, line in numbered_lines(reader):
            if is_torn(line) and (sound_bytes or line.strip(b"\0")):
                self._file.truncate(sound_bytes)
                break
            try:
                if line.strip():
                    yield read_record(line)
            except BadInput as fault:
                raise BadInput(
                    f"{self._name}, line {number}: {fault}, so nothing is added to this file"
                ) from None
            sound_bytes, ends_in_newline = sound_bytes + len(line), line.endswith(b"\n")
        if not ends_in_newline:
            self.append(b"\n")

    def append(self, line: bytes) -> None:
        """Append the line to the file, unbuffered, so that a kill loses no finished record."""
        try:
            while line:
                line = line[self._file.write(line) :]
        except OSError as fault:
            raise BadInput(
                f"{self._name} cannot be written: {fault.strerror}; the same command resumes"
            ) from None


@contextmanager
def open_ledger(path: Path) -> Iterator[Ledger]:
    """Open or create the survey file, lock it against other surveys, and yield it as a `Ledger`."""
    name = source_name(path)
    check_target(path)
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise BadInput("a survey needs a regular file, from which it can resume")
    try:
        file = FileIO(path, "a+")
    except OSError as fault:
        raise BadInput(f"{name} cannot be written: {fault.strerror}") from None
    with file:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise BadInput(f"{name} is being written by another survey") from None
        except OSError as fault:
            raise BadInput(f"{name} cannot be locked: {fault.strerror}") from None
        yield Ledger(file, name)
        os.fsync(file.fileno())


def _lock(file: FileIO) -> None:
    """Take an exclusive lock on the file, or raise `OSError` at once if the lock cannot be had.

    The system lets go when the file is closed or the process dies, so no lock goes stale.
    """
    if sys.platform == "win32":
        import msvcrt

        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
