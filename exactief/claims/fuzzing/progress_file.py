"""The file of `--resume`, which says how far an exhaustive run has come."""

from __future__ import annotations

import json
import os
from hashlib import sha256
from itertools import islice
from os import PathLike
from time import monotonic
from typing import NamedTuple

from ... import __version__
from ...api.arguments import as_path
from ...errors import BadInput
from ...formats.reading import read_bytes, source_name
from ...formats.writing import check_target, dump_json, write_file
from .conjecture import Conjecture
from .loading import source_of
from .ranges import CaseRange
from .trial import CaseCounts

_FORMAT = {"format": "exactief-exhaustive-run", "version": 1}
_MAX_BYTES = 2**20
_SECONDS_BETWEEN_WRITES = 2
_STEMS_COMPARED = 1_000


class Bookmark(NamedTuple):
    """How many stems are `finished`, and the position of the stem that has the record of a hunt."""

    finished: int = 0
    record_at: int | None = None


class ProgressFile:
    """The progress of one exhaustive run. It fits only the same code, range and release."""

    def __init__(self, path: str | PathLike[str], claim: Conjecture, cases: CaseRange) -> None:
        self._path, self._stems, self._written = as_path(path, "--resume"), cases.stems, monotonic()
        self._sources = [claim.source]
        check_target(self._path, self._sources)
        if not (code := source_of(claim)):
            raise BadInput(
                f"--resume must know that {claim.name} is unchanged, so put it in a file"
            )
        first_stems = islice(cases.list_stems(), _STEMS_COMPARED)
        self._identity = {
            "claim": claim.name,
            "range": cases.words,
            "code": sha256(code).hexdigest(),
            "order": sha256(repr([cases.stems, *first_stems]).encode()).hexdigest(),
            "exactief": __version__,
        }

    def read(self, counts: CaseCounts) -> Bookmark:
        """Return where the run goes on, and set the counts to those so far. A new file starts at 0.

        `BadInput` is raised for any other file than one of this very run, which is then kept.
        """
        if not os.path.exists(self._path) or not os.path.getsize(self._path):
            return Bookmark()
        name = source_name(self._path)
        foreign = BadInput(f"{name} is not a file of --resume, and was left as it is")
        try:
            stored = json.loads(read_bytes(self._path, _MAX_BYTES))
        except (ValueError, RecursionError):
            raise foreign from None
        if not isinstance(stored, dict) or {key: stored.get(key) for key in _FORMAT} != _FORMAT:
            raise foreign
        for key, value in self._identity.items():
            if stored.get(key) != value:
                raise BadInput(
                    f"{name} belongs to another run, since its {key!r} differs; name a new file"
                )
        numbers = [stored.get(key) for key in ("finished", "cases", "premise_met", "undecided")]
        wholes = [number for number in numbers if type(number) is int and number >= 0]
        if len(wholes) < len(numbers) or wholes[0] > self._stems:
            raise foreign
        finished, counts.cases, counts.premise_met, counts.undecided = wholes
        record_at, counts.limit_message = stored.get("record_at"), str(stored.get("limit", ""))
        if record_at is not None and not (type(record_at) is int and 0 <= record_at < finished):
            raise foreign
        return Bookmark(finished, record_at)

    def write(self, mark: Bookmark, counts: CaseCounts, unless_recent: bool) -> None:
        """Replace the file by one with this progress, whole or not at all."""
        if unless_recent and monotonic() - self._written < _SECONDS_BETWEEN_WRITES:
            return
        progress = {
            **mark._asdict(),
            "cases": counts.cases,
            "premise_met": counts.premise_met,
            "undecided": counts.undecided,
            "limit": counts.limit_message,
        }
        write_file(self._path, dump_json(_FORMAT | self._identity | progress), self._sources)
        self._written = monotonic()
