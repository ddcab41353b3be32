"""Writing the certificates to a folder, and touching nothing else in it."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ...errors import BadInput
from ...formats.reading import source_name
from ...formats.writing import Path, check_target, write_file
from .index import INDEX, index_of
from .verdict import Verdict, certificates_of


def make_folder(folder: Path) -> None:
    """Before the work, so that a bad name is refused at once."""
    if not isinstance(folder, str | os.PathLike) or folder in ("", "-"):
        raise BadInput(f"the certificates need a folder to go in, not {folder!r}")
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


def write_folder(folder: Path, verdicts: Sequence[Verdict], *, index: bool) -> None:
    results = certificates_of(verdicts)
    for name in [*results, *[INDEX] * index]:
        path = os.path.join(folder, name)
        # Writing through a link would replace a file that is not ours.
        if os.path.islink(path) or (os.path.exists(path) and not os.path.isfile(path)):
            raise BadInput(f"{source_name(path)} is not a plain file, and is not overwritten")
        check_target(path)
    for name, result in results.items():
        result.save(os.path.join(folder, name))
    if index:
        write_file(os.path.join(folder, INDEX), index_of(verdicts))
