"""This module finds an instance's agents and items by the names that a lottery uses."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ...errors import BadInput
from ...text.wording import describe, listed
from .grid import loosely, unguard
from .numbers import as_name


class Names:
    """This class looks up the indices of an instance's agents, or of its items, by name."""

    def __init__(self, noun: str, names: Sequence[str]) -> None:
        self.noun, self.names = noun, names
        self._exact = {name: index for index, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for index, name in enumerate(names):
            self._loose[loosely(name)] = None if loosely(name) in self._loose else index
        self._most_parts = 1 + max(name.count("+") for name in names)

    def get(self, text: str) -> int | None:
        """Return the index of the name `text`, or None if the name is unknown.

        Case, spacing and a spreadsheet's guard against formulas may differ if just one name fits.
        The name 101 may also be written 101.0, as it is once pandas has made it a float.
        """
        for name in (text, unguard(text)):
            if name in self._exact:
                return self._exact[name]
        key = loosely(unguard(text))
        if key not in self._loose and (whole := re.fullmatch(r"([0-9]+)[.,]00?", key)):
            key = whole[1]
        return self._loose.get(key)

    def find(self, text: str, where: str) -> int:
        """Return the index of the name `text`, or refuse an unknown name, citing `where`."""
        index = self.get(text)
        if index is None:
            known = listed(self.names, 8)
            raise BadInput(
                f"{where}: unknown {self.noun} {describe(text)}; the instance has {known}"
            )
        return index

    def find_each(self, keys: list[Any], where: str) -> list[int]:
        """Return the index for each key, and refuse an unknown name.

        Keys are names, unless they are exactly the numbers 0 to n - 1 and the names are not these
        numbers. In that case the keys are the indices.
        """
        texts = [as_name(key, where) for key in keys]
        positions = {str(index) for index in range(len(self.names))}
        has_text = any(isinstance(key, str) for key in keys)
        if not has_text and set(texts) == positions and positions != self._exact.keys():
            return list(map(int, texts))
        return [self.find(text, where) for text in texts]

    def find_distinct(self, keys: list[Any], where: str) -> list[int]:
        """Return the index for each key, and refuse a name that is unknown or occurs twice."""
        indices = self.find_each(keys, where)
        if len(set(indices)) < len(indices):
            twice = next(index for k, index in enumerate(indices) if index in indices[:k])
            raise BadInput(f"{where}: {self.noun} {describe(self.names[twice])} is named twice")
        return indices

    def find_all(self, cell: str, where: str) -> list[int]:
        """Return the indices of the names that the cell joins with `+`, in no fixed order.

        A name may contain `+` too. An empty cell or a dash names nothing. Refuse an unknown name,
        and a cell that splits into names in more than one way.
        """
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
                    if index is not None:
                        ways += [(start, index)] * len(readings[start])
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
