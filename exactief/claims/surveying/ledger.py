"""The survey's file: only ever appended to, by one run at a time."""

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

_MAX_LINE = 256 * 2**20


def numbered_lines(file: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """A longer line than any record comes in pieces, of which the first is refused."""
    return enumerate(iter(lambda: file.readline(_MAX_LINE), b""), 1)


def is_torn(line: bytes) -> bool:
    """Whether a run was killed while it wrote this. A power cut can leave zero bytes too."""
    text = line.rstrip(b"\0")
    if line.endswith(b"\n") or len(line) == _MAX_LINE:
        return False
    if not text.startswith(OPENING):
        return OPENING.startswith(text)
    try:
        read_record(line)
    except BadInput:
        return not (text == line and text.count(b"{") == text.count(b"}"))
    return False


class Ledger:
    def __init__(self, file: FileIO, name: str) -> None:
        self._file, self._name = file, name

    def resume(self) -> Iterator[Record]:
        """The records so far. Only once all prove sound is a torn last line cut off."""
        end, ended = 0, True
        self._file.seek(0)
        reader = BufferedReader(FileIO(self._file.fileno(), closefd=False))
        for number, line in numbered_lines(reader):
            if is_torn(line) and (end or line.strip(b"\0")):
                self._file.truncate(end)
                break
            try:
                if line.strip():
                    yield read_record(line)
            except BadInput as fault:
                raise BadInput(
                    f"{self._name}, line {number}: {fault}, so nothing is added to this file"
                ) from None
            end, ended = end + len(line), line.endswith(b"\n")
        if not ended:
            self.append(b"\n")

    def append(self, line: bytes) -> None:
        """Unbuffered, so that a kill costs only the records still being solved."""
        try:
            while line:
                line = line[self._file.write(line) :]
        except OSError as fault:
            raise BadInput(
                f"{self._name} cannot be written: {fault.strerror}; the same command resumes"
            ) from None


@contextmanager
def open_ledger(path: Path) -> Iterator[Ledger]:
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
    """The system lets go when the file is closed or the process dies, so no lock goes stale."""
    if sys.platform == "win32":
        import msvcrt

        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
