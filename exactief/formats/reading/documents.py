"""This module finds what kind of data a source holds, and parses JSON with exact numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import accumulate
from typing import Any

from ...errors import BadInput
from ...exact.rational import parse_rational
from ...text.wording import describe
from ..certificate import FORMAT
from .clean import read_clean_table
from .delimited import split_text
from .encoding import decode
from .grid import Sought
from .numbers import DigitCount
from .options import DEFAULTS, ReadOptions
from .preflib import read_preflib
from .source import is_file, read_bytes, read_text, source_name

MAX_NESTING = 50
MAX_ENTRIES = 3_000_000

_SHORT_INTEGER = 100  # An integer with fewer characters does not count towards the limit on digits.


def read_json(source: object) -> Any:
    """Return the JSON in a file, with each decimal as a `Fraction`.

    If the source is a result, return its certificate. Return any other object unchanged.
    """
    if is_file(source):
        return parse_json(read_text(source), source_name(source))
    certificate = getattr(source, "certificate", None)
    return certificate if isinstance(certificate, dict) else source


def holds_certificate(source: object) -> bool:
    """Return whether the source says that it is a certificate, without verifying its claim."""
    if not is_file(source):
        return is_certificate(read_json(source))
    name, data = source_name(source), read_bytes(source)
    try:
        text = decode(data, name, None, [])
    except BadInput:
        return False  # The file is a workbook, or a table that needs --encoding.
    return _is_json(text, name) and is_certificate(parse_json(text, name))


def is_certificate(document: object) -> bool:
    """Return whether the document is a mapping whose key `format` names our certificate format."""
    kind = document.get("format") if isinstance(document, Mapping) else None
    return isinstance(kind, str) and kind == FORMAT


def load(
    source: object,
    notes: list[str],
    options: ReadOptions = DEFAULTS,
    sought: Sought | None = None,
) -> Any:
    """Return a `Grid` for a file of cells, a `Profile` for PrefLib's, and otherwise the data.

    `sought` describes a table that is not one of preferences.
    """
    if not is_file(source):
        return read_json(source)
    name, data = source_name(source), read_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        from .archive import zipped_table
        from .workbook import read_workbook

        if (zipped := zipped_table(data, name, bool(sought and sought.of_rules))) is None:
            return read_workbook(data, name, options.sheet, sought, notes)
        table_name, data = zipped
        notes.append(f"read {describe(table_name)}, the one table in the archive")
    text = decode(data, name, options.encoding, notes)
    if not text.strip():
        raise BadInput(f"{name} is empty")
    if _is_json(text, name):
        return parse_json(text, name)
    if sought is None:
        found = read_clean_table(text, name, notes) or read_preflib(text, name, options, notes)
        if found:
            return found
        return split_text(text, name, None, notes, options)
    return split_text(text, name, sought.heading, notes, DEFAULTS, sought.find_delimiter)


def _is_json(text: str, name: str) -> bool:
    """Return whether the file's name ends in `.json`, or its text starts as JSON does.

    A bracket alone is not enough, since a table's title may be `[draft] Bids`.
    """
    return name.lower().endswith(".json") or bool(
        re.match(r"\s*(?:\{|\[\s*(?:[\[\]{\"]|[-0-9.]+\s*,|$))", text)
    )


def parse_json(text: str, name: str) -> Any:
    """Return the JSON document in the text, with each decimal as an exact `Fraction`.

    Refuse repeated keys, NaN, infinities, and a document that is too large. `name` is the file's
    name in messages.
    """
    import json

    _check_size(text, name)
    digits = DigitCount()

    def refuse(token: str, cause: object, occurrence: int = 0) -> BadInput:
        """Return the error for a bad token, with its line if the token's position is certain."""
        # The parser tells its hooks no position, so give one only where it is certain.
        if text.count(token) != occurrence + 1:
            return BadInput(f"{name}: {cause}")
        line = text.count("\n", 0, text.rindex(token)) + 1
        return BadInput(f"{name}, line {line}: {cause}")

    def decimal(token: str) -> Fraction:
        """Return the number as a fraction, and count its digits towards the limit."""
        try:
            return digits.add(parse_rational(token))
        except BadInput as error:
            raise refuse(token, error) from None

    def integer(token: str) -> int:
        """Return the whole number, and count the digits of a long number towards the limit."""
        return int(token) if len(token) < _SHORT_INTEGER else decimal(token).numerator

    def constant(token: str) -> None:
        """Refuse NaN or an infinity."""
        raise refuse(token, f"{token} is not a number")

    def without_repeated_keys(members: list[tuple[str, Any]]) -> dict[str, Any]:
        """Return an object's members as a dict, and refuse a repeated key."""
        entries: dict[str, Any] = {}
        for key, value in members:
            if key in entries:
                raise refuse(f'"{key}"', f"the key {describe(key)} occurs twice in one object", 1)
            entries[key] = value
        return entries

    try:
        return json.loads(
            text,
            parse_float=decimal,
            parse_int=integer,
            parse_constant=constant,
            object_pairs_hook=without_repeated_keys,
        )
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise BadInput(
            f"{name}, line {error.lineno}, column {error.colno}: "
            f"this is not valid JSON ({cause[0].lower()}{cause[1:]})"
        ) from None


def _check_size(text: str, name: str) -> None:
    """Refuse JSON text that has too many entries or is nested too deeply.

    Call this before parsing, which takes a stack frame for each level and memory for each entry.
    """
    marks = sum(map(text.count, ",[{")), sum(map(text.count, "]}")), text.count('"') // 4
    if max(marks) > MAX_ENTRIES:
        raise BadInput(f"{name} has more than the limit of {MAX_ENTRIES:,} entries")
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    brackets = re.sub(r'"[^"]*"?|[^"\[\]{}]+', "", unescaped)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MAX_NESTING for depth in depths):
        raise BadInput(f"{name} is nested deeper than the limit of {MAX_NESTING} levels")
