"""Writing files whole or not at all, and JSON that people can read."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ..errors import BadInput
from .reading.source import source_name

Path = str | os.PathLike[str]

_LINE_WIDTH = 100
"""A JSON value that fits in this many characters stays on one line."""
_CONTAINERS = dict, list, tuple
_PERMISSION_BITS = 0o777
_DRAFT_NAME_BYTES = 8
"""The name of a temporary file has this many random bytes."""
_DESCRIPTOR_DIGITS = 8
"""A name with more digits is not taken for the number of an open file."""


def check_target(path: Path, inputs: Iterable[object] = ()) -> None:
    """Raise `BadInput` if `path` cannot be written, or if it is one of the files in `inputs`.

    Nothing is written, so a command can call this check before any long work.
    """
    if path == "-":
        return
    if path == "":
        raise BadInput("the name of the file to write is empty")
    name = source_name(path)
    try:
        status = _status(path)
        folder = os.path.dirname(os.path.realpath(path))
    except (OSError, ValueError) as error:
        raise _failure(path, error) from None
    if not os.path.basename(path) or (status and stat.S_ISDIR(status.st_mode)):
        raise BadInput(f"{name} is a folder; give the name of a file to write")
    if status and not stat.S_ISREG(status.st_mode):
        return
    if status and any(_is_same_file(status, source) for source in inputs):
        raise BadInput(f"{name} is an input, and is not overwritten; choose another name")
    if _descriptor(path) is not None:
        return
    if not os.path.isdir(folder):
        raise BadInput(f"{name} cannot be written: its folder does not exist")
    if not os.access(folder, os.W_OK | os.X_OK) or (status and not os.access(path, os.W_OK)):
        raise BadInput(f"{name} cannot be written: Permission denied")


def write_file(path: Path, data: str | bytes, inputs: Iterable[object] = ()) -> None:
    """Write `data` to `path`, or to standard output if `path` is `"-"`. Text goes as UTF-8.

    A regular file is replaced whole or not at all. Raise `BadInput` if writing fails or would
    overwrite one of the `inputs`. A `BrokenPipeError` is left to the caller.
    """
    check_target(path, inputs)
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    try:
        if path == "-":
            sys.stdout.flush()
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
            return
        status, descriptor = _status(path), _descriptor(path)
        if descriptor is not None:
            # Opening /dev/stdout anew would empty a file that the shell is appending to.
            sys.stdout.flush()
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(content)
        elif status and not stat.S_ISREG(status.st_mode):
            with open(path, "wb") as stream:
                stream.write(content)
        else:
            _replace(os.path.realpath(path), content, status)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _failure(path, error) from None


def make_folder(folder: Path, contents: str) -> None:
    """Create the folder if it is missing, or raise `BadInput` if it cannot take files.

    `contents` names those files in a message, as in "the certificates".
    """
    if not isinstance(folder, str | os.PathLike) or folder in ("", "-"):
        raise BadInput(f"{contents} need a folder to go in, not {folder!r}")
    name = source_name(folder)
    try:
        os.makedirs(folder, exist_ok=True)
    except FileExistsError:
        raise BadInput(f"{name} is not a folder, and is not overwritten") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"the folder {name} cannot be made: {cause}") from None
    if not os.access(folder, os.W_OK | os.X_OK):
        raise BadInput(f"the folder {name} cannot be written: Permission denied")


def check_plain_target(path: Path, inputs: Iterable[object] = ()) -> None:
    """Raise `BadInput` as `check_target` does, and also if `path` is a link or a special file.

    This check is for a file whose name we chose. Writing through a link of that name would replace
    a file that the user never named.
    """
    if os.path.islink(path) or (os.path.exists(path) and not os.path.isfile(path)):
        raise BadInput(f"{source_name(path)} is not a plain file, and is not overwritten")
    check_target(path, inputs)


def _replace(path: str, content: bytes, old: os.stat_result | None) -> None:
    """Write `content` to a temporary file with `old`'s permissions, and rename it to `path`.

    Renaming within a folder is atomic, so `path` never names a half-written file.
    """
    name = f".exactief-{os.urandom(_DRAFT_NAME_BYTES).hex()}.tmp"
    draft = os.path.join(os.path.dirname(path), name)
    try:
        with open(draft, "xb") as file:
            if old:
                with suppress(OSError):  # Some file systems have no permissions.
                    os.chmod(draft, old.st_mode & _PERMISSION_BITS)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _status(path: Path) -> os.stat_result | None:
    """Return `os.stat` of the path, or None if the file does not exist."""
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _descriptor(path: Path) -> int | None:
    """Return the file descriptor that a path such as /dev/stdout or /dev/fd/3 names, or None."""
    folder, name = os.path.split(os.path.abspath(path))
    if (
        folder in ("/dev/fd", "/proc/self/fd")
        and name.isdecimal()
        and len(name) <= _DESCRIPTOR_DIGITS
    ):
        return int(name)
    return {"stdout": 1, "stderr": 2}.get(name) if folder == "/dev" else None


def _is_same_file(status: os.stat_result, source: object) -> bool:
    """Return whether `source` (a path, an open file, or "-" for stdin) is the file of `status`."""
    with suppress(OSError, ValueError):
        if isinstance(source, (str, os.PathLike)) and source != "-":
            return os.path.samestat(status, os.stat(source))
        stream = sys.stdin if isinstance(source, str) else source
        if hasattr(stream, "fileno"):
            return os.path.samestat(status, os.fstat(stream.fileno()))
    return False


def _failure(path: Path, error: Exception) -> BadInput:
    """Return a `BadInput` that says that the path cannot be written, and why."""
    name = "standard output" if path == "-" else source_name(path)
    return BadInput(f"{name} cannot be written: {getattr(error, 'strerror', None) or error}")


def dump_json(document: object) -> str:
    """Return the document as readable ASCII JSON, with keys in their order and a final newline."""
    from json import JSONEncoder

    dumps = JSONEncoder(allow_nan=False).encode

    def lay_out(value: object, indent: str) -> str:
        """Return the value as JSON, with a long object or nested list split over lines."""
        if not isinstance(value, _CONTAINERS):
            return dumps(value)
        if isinstance(value, list) and len(value) == 1 and isinstance(value[0], str):
            # A large lottery is nearly all bundles of one item, and a string alone encodes quickly.
            return f"[{dumps(value[0])}]"
        if not isinstance(value, dict) and not any(
            issubclass(kind, _CONTAINERS) for kind in set(map(type, value))
        ):
            return dumps(value)
        # A value with many parts cannot fit, so it is not written out on one line first.
        if len(list(islice(_parts(value), _LINE_WIDTH))) < _LINE_WIDTH:
            line = dumps(value)
            if len(indent + line) <= _LINE_WIDTH:
                return line
        inner = indent + " "
        if isinstance(value, dict):
            parts = [f"{dumps(str(key))}: {lay_out(part, inner)}" for key, part in value.items()]
        else:
            parts = [lay_out(part, inner) for part in value]
        opening, closing = ("{", "}") if isinstance(value, dict) else ("[", "]")
        body = ",\n".join(inner + part for part in parts)
        return f"{opening}\n{body}\n{indent}{closing}"

    return lay_out(document, "") + "\n"


def _parts(value: object) -> Iterator[object]:
    """Yield a JSON value, and then every value within it."""
    yield value
    if isinstance(value, _CONTAINERS):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _parts(part)
