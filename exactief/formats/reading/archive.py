"""This module unpacks workbooks and zipped tables, within the limits on size."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import BadInput
from ...text.wording import describe, listed
from .source import MAX_BYTES

MAX_PARTS = 1_000

_TABLE_ENDINGS = (".csv", ".tsv", ".json")
_RANKING_ENDINGS = (".soc", ".soi", ".toc", ".toi", ".cat")
# The first group of endings that an archive has decides, so a read-me is no second table.
_USUAL_ORDER = (_TABLE_ENDINGS + _RANKING_ENDINGS, (".txt",), (".dat",))
# PrefLib keeps the supervisors in a .dat file, beside the students' rankings.
_ORDER_FOR_RULES = (_TABLE_ENDINGS, (".dat",), (".txt",), _RANKING_ENDINGS)
_DIRECTORY_ENTRY = b"PK\x01\x02"

_ENCRYPTED_FLAG = 1


@contextmanager
def opened(data: bytes, name: str, kind: str) -> Iterator[zipfile.ZipFile]:
    """Yield the open zip archive in `data`, or refuse an archive that is damaged or too large.

    Messages call the file `name`, and say that it should be a `kind`, such as ".xlsx workbook".
    """
    too_large = BadInput(
        f"{name} unpacks to more than the limit of {MAX_BYTES:,} bytes or {MAX_PARTS:,} parts"
    )
    if data.count(_DIRECTORY_ENTRY) > 10 * MAX_PARTS:  # Listing them all would take long.
        raise too_large
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_BYTES:
                raise too_large
            yield archive
    except BadInput:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile or openpyxl.
        raise BadInput(
            f"{name} is not a readable {kind} ({describe(str(error))}); save it again, or as CSV"
        ) from None


def unpack(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """Return the part's bytes, which are never more than its stated size."""
    # Only these two methods let zipfile stop at the stated size, which may be false.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("unusual compression")
    if part.flag_bits & _ENCRYPTED_FLAG:
        raise zipfile.BadZipFile("it has a password")
    with archive.open(part) as file:
        return file.read(part.file_size + 1)


def zipped_table(data: bytes, name: str, of_rules: bool) -> tuple[str, bytes] | None:
    """Return the name and the bytes of the archive's one table, or None if it is a workbook.

    `of_rules` says that a table of rules is sought.
    """
    with opened(data, name, "zip archive or .xlsx workbook") as archive:
        if "[Content_Types].xml" in archive.namelist():
            return None
        groups = (
            [part for part in archive.infolist() if _is_table(part.filename, endings)]
            for endings in (_ORDER_FOR_RULES if of_rules else _USUAL_ORDER)
        )
        tables = next(filter(None, groups), None)
        if not tables:
            raise BadInput(
                f"{name} is not an .xlsx workbook, and holds no CSV file; "
                "save the table as .xlsx or CSV"
            )
        if len(tables) > 1:
            files = listed([part.filename for part in tables], 10)
            raise BadInput(f"{name} holds the files {files}; unpack it, and name one of them")
        return tables[0].filename, unpack(archive, tables[0])


def _is_table(path: str, endings: tuple[str, ...]) -> bool:
    """Return whether the path has one of the endings and is not a hidden file.

    macOS adds a hidden twin of every file to an archive.
    """
    is_hidden = path.rpartition("/")[2].startswith(".")
    return path.lower().endswith(endings) and not is_hidden
