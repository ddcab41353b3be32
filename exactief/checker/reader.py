"""This module is the one strict JSON reader, and gives typed access to what it read."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import NoReturn

from . import limits
from .digits import CHUNK, parse
from .errors import Rejected, Undecided, Unreadable
from .text import count, place, quote, show

RATIONAL = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")


def load(data: bytes) -> object:
    """Return the value of JSON text that has no duplicate keys and no numbers but integers."""
    limits.limit_file(data)
    fault = ""  # Raised only at the end, since the text may turn out not to be JSON at all.

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        """Return an object's members as a dictionary, and note a key that occurs twice."""
        nonlocal fault
        result: dict[str, object] = {}
        for key, value in pairs:
            if key in result:
                fault = fault or f"the key {quote(key)} occurs twice in one object"
            result[key] = value
        return result

    def inexact(text: str) -> None:
        """Note a JSON number that is not an integer."""
        nonlocal fault
        fault = fault or f'the number {quote(text)} is not an integer; write rationals as "1/2"'

    try:
        document: object = json.loads(
            data.decode("utf-8-sig"),
            object_pairs_hook=unique,
            parse_int=_integer,
            parse_float=inexact,
            parse_constant=inexact,
        )
        limits.limit_nesting(document)
    except UnicodeDecodeError as error:
        raise Unreadable(f"not UTF-8 text: byte {error.start} is invalid") from None
    except json.JSONDecodeError as error:
        at = f"line {error.lineno}, column {error.colno}"
        raise Unreadable(f"not JSON: {at}: {error.msg}") from None
    except RecursionError:
        raise Undecided(f"the file is nested more than {limits.MAX_NESTING} deep") from None
    except MemoryError:
        raise Undecided("there is not enough memory to read the file") from None
    if fault:
        raise Rejected(fault)
    return document


def _integer(text: str, at: object = "the file") -> int:
    """Return the integer that the text spells, unless it has too many digits."""
    if len(text) > CHUNK:
        limits.limit_digits(text, at)
    return parse(text)


class Field:
    """A field is a JSON value and its place. A method rejects a value of the wrong shape."""

    __slots__ = ("key", "parent", "value")

    def __init__(self, value: object, parent: Field | None = None, key: str | int = "") -> None:
        self.value, self.parent, self.key = value, parent, key

    def path(self) -> tuple[str | int, ...]:
        """Return the keys and indices that lead from the certificate to this field."""
        return () if self.parent is None else (*self.parent.path(), self.key)

    def version(self) -> int:
        """Return the version of the certificate that holds this field, or 1 if it states none."""
        return self.get("version", 1).integer() if self.parent is None else self.parent.version()

    def needs_version(self, needed: int) -> None:
        """Reject unless the certificate that holds this field has at least the needed version."""
        if self.version() < needed:
            self.reject(f"needs version {needed}")

    def __str__(self) -> str:
        return place(self.path())

    def reject(self, reason: str) -> NoReturn:
        """Raise `Rejected` with this field's place and the reason."""
        raise Rejected(f"{self}: {reason}")

    @property
    def null(self) -> bool:
        """Return whether the value is null."""
        return self.value is None

    def _dict(self) -> dict[str, object]:
        """Return the value, which must be an object."""
        if not isinstance(self.value, dict):
            self.reject("must be an object")
        return self.value

    def __contains__(self, key: str) -> bool:
        return key in self._dict()

    def __getitem__(self, key: str) -> Field:
        if key not in self:
            self.reject(f"lacks the key {quote(key)}")
        return Field(self._dict()[key], self, key)

    def get(self, key: str, default: object = None) -> Field:
        """Return the member with this key, or a field with the default if there is none."""
        return Field(self._dict().get(key, default), self, key)

    def members(self) -> dict[str, Field]:
        """Return the members of an object, by key."""
        return {Field(key, self, "key").string(): self[key] for key in self._dict()}

    def keys(self, required: str, optional: str = "") -> None:
        """Reject unless the object has just these keys, which are separated by spaces."""
        self.named(required.split(), optional.split())

    def claim_keys(self, required: str, optional: str = "") -> None:
        """Reject unless a claim has just these keys, and the keys that every claim has."""
        self.keys(f"problem status {required}", f"reason warnings {optional}")

    def proof_keys(self, required: str, optional: str = "") -> None:
        """Reject unless a proof has just these keys, and perhaps `steps`."""
        self.keys(required, f"steps {optional}")

    def named(self, names: Collection[str], optional: Collection[str] = ()) -> list[Field]:
        """Return the members with these names, in order. Any other key must be in `optional`."""
        allowed = {*names, *optional}
        for key in self.members():
            if key not in allowed:
                self.reject(f"has the unknown key {quote(key)}")
        return [self[name] for name in names]

    def nulls(self, keys: str) -> None:
        """Reject unless the members with these keys, which are separated by spaces, are null."""
        for key in keys.split():
            if not self[key].null:
                self[key].reject("must be null here")

    def entries(self, size: int | None = None, *, limit: int = limits.MAX_ENTRIES) -> list[Field]:
        """Return the entries of a list, which must have `size` of them if that is given."""
        return [Field(value, self, index) for index, value in enumerate(self._list(size, limit))]

    def _list(self, size: int | None, limit: int = limits.MAX_ENTRIES) -> list[object]:
        """Return the value, which must be a list, and of the length `size` if that is given."""
        if not isinstance(self.value, list):
            self.reject("must be a list")
        if len(self.value) > limit:
            raise Undecided(f"{self}: there are {len(self.value):,}; the limit is {limit:,}")
        if size is not None and len(self.value) != size:
            self.reject(f"must have length {size}, not {len(self.value)}")
        return self.value

    def spellings(
        self, size: int, read: Callable[[Field], Fraction], known: dict[object, Fraction]
    ) -> list[object]:
        """Return the `size` strings of a list of rationals, after putting each into `known`.

        A string that is known already has passed `read`, and is not read again.
        """
        texts = self._list(size)
        for index, text in enumerate(texts):
            if not (isinstance(text, str) and text in known):
                known[text] = read(Field(text, self, index))
        return texts

    def string(self) -> str:
        """Return the value, which must be a string."""
        if not isinstance(self.value, str):
            self.reject("must be a string")
        return self.value

    def choice(self, *options: str) -> str:
        """Return the value, which must be one of these strings."""
        if self.string() not in options:
            self.reject(f"must be {' or '.join(map(quote, options))}, not {quote(self.string())}")
        return self.string()

    def boolean(self) -> bool:
        """Return the value, which must be true or false."""
        if not isinstance(self.value, bool):
            self.reject("must be true or false")
        return self.value

    def integer(self, least: int | None = None) -> int:
        """Return the value, which must be a JSON integer, and at least `least` if that is given."""
        if type(self.value) is not int:
            self.reject("must be an integer")
        if self.value.bit_length() > limits.MAX_BITS:
            raise Undecided(f"{self}: a number has over {limits.MAX_DIGITS:,} digits")
        if least is not None and self.value < least:
            self.reject(f"must be at least {least}, but is {show(self.value)}")
        return self.value

    def index(self, size: int) -> int:
        """Return the value, which must be an integer from 0 to `size` − 1."""
        if not 0 <= (index := self.integer()) < size:
            self.reject(f"must be an index from 0 to {size - 1}, not {show(index)}")
        return index

    def indices(self, size: int) -> list[int]:
        """Return the value, which must be a list of distinct indices below `size`."""
        indices = [entry.index(size) for entry in self.entries()]
        if len(set(indices)) < len(indices):
            self.reject("has an index twice")
        return indices

    def permutation(self, size: int) -> list[int]:
        """Return the value, which must list each index below `size` once."""
        if len(indices := self.indices(size)) != size:
            self.reject(f"must have {count(size, 'element')}, not {len(indices)}")
        return indices

    def rational(self) -> Fraction:
        """Return the rational that the value spells in a string."""
        match = RATIONAL.fullmatch(self.value) if isinstance(self.value, str) else None
        if match is None:
            self.reject('must be a rational in a string, such as "-4/3"')
        if match[2] is None:
            return Fraction(_integer(match[1], self))
        if (denominator := _integer(match[2], self)) == 0:
            self.reject("has the denominator 0")
        return Fraction(_integer(match[1], self), denominator)

    def nonnegative(self) -> Fraction:
        """Return the rational that the value spells, which must not be negative."""
        if (number := self.rational()).numerator < 0:
            self.reject(f"must not be negative, but is {show(number)}")
        return number

    def positive(self) -> Fraction:
        """Return the rational that the value spells, which must be positive."""
        if (number := self.rational()).numerator <= 0:
            self.reject(f"must be positive, but is {show(number)}")
        return number

    def whole(self, least: int) -> int:
        """Return the integer that the value spells in a string, which must be at least `least`."""
        number = self.rational()
        if number.denominator != 1 or number < least:
            self.reject(f"must be an integer of at least {least}, not {show(number)}")
        return number.numerator

    def equals(self, truth: Fraction, what: str) -> None:
        """Reject unless the value spells the rational `truth`, which a rejection calls `what`."""
        if (stated := self.rational()) != truth:
            off = show(stated - truth)
            self.reject(f"is {show(stated)}, but {what} is {show(truth)} (off by {off})")

    def states(self, truth: bool) -> None:
        """Reject unless the value is the boolean `truth`."""
        if self.boolean() != truth:
            self.reject(f"must be {json.dumps(truth)}")
