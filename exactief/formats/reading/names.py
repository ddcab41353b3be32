"""Finding an instance's agents and items by the names that a lottery uses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...errors import BadInput
from ...text.wording import describe, listed
from .grid import loosely, unguard
from .numbers import as_name


class Names:
    def __init__(self, noun: str, names: Sequence[str]) -> None:
        self.noun, self.names = noun, names
        self._exact = {name: index for index, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for index, name in enumerate(names):
            self._loose[loosely(name)] = None if loosely(name) in self._loose else index
        self._most_parts = 1 + max(name.count("+") for name in names)

    def get(self, text: str) -> int | None:
        """Return the index of the name, or None if it is unknown.

        Case, spacing and a spreadsheet's guard may differ where just one name fits.
        """
        for name in (text, unguard(text)):
            if name in self._exact:
                return self._exact[name]
        return self._loose.get(loosely(unguard(text)))

    def find(self, text: str, where: str) -> int:
        index = self.get(text)
        if index is None:
            known = listed(self.names, 8)
            raise BadInput(
                f"{where}: unknown {self.noun} {describe(text)}; the instance has {known}"
            )
        return index

    def find_each(self, keys: list[Any], where: str) -> list[int]:
        """Return the index of each key. Keys that count 0, 1, ... and are no names are indices."""
        texts = [as_name(key, where) for key in keys]
        positions = {str(index) for index in range(len(self.names))}
        if not any(isinstance(key, str) for key in keys) and (
            set(texts) == positions != self._exact.keys()
        ):
            return list(map(int, texts))
        return [self.find(text, where) for text in texts]

    def find_distinct(self, keys: list[Any], where: str) -> list[int]:
        indices = self.find_each(keys, where)
        if len(set(indices)) < len(indices):
            twice = next(index for k, index in enumerate(indices) if index in indices[:k])
            raise BadInput(f"{where}: {self.noun} {describe(self.names[twice])} is named twice")
        return indices

    def find_all(self, cell: str, where: str) -> list[int]:
        """Return the indices of the names that a cell joins with `+`. A name may hold a `+` too."""
        if not cell or (cell in ("-", "–", "—", "∅") and self.get(cell) is None):
            return []
        parts = unguard(cell).split("+")
        if self._most_parts == 1:
            return [self.find(part.strip(), where) for part in parts]
        # readings[k] holds up to two ways to read the first k parts, each as (start, index).
        readings: list[list[tuple[int, int]]] = [[(0, -1)]]
        for end in range(1, len(parts) + 1):
            ways = []
            for start in range(max(end - self._most_parts, 0), end):
                if readings[start]:
                    index = self.get("+".join(parts[start:end]).strip())
                    ways += [] if index is None else [(start, index)] * len(readings[start])
            readings.append(ways[:2])
        if len(readings[-1]) > 1:
            raise BadInput(
                f"{where}: {describe(cell)} splits into {self.noun}s in more than one way; "
                "give the lottery as JSON"
            )
        if not readings[-1]:
            return [self.find(cell, where)]
        indices, end = [], len(parts)
        while end:
            end, index = readings[end][0]
            indices.append(index)
        return indices
