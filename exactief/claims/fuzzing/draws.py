"""Copies of a case, for a claim that may change it or draw more of it from `st.data()`."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from hypothesis.strategies import DataObject, SearchStrategy

from .evidence import collecting


class DrawRecorder(DataObject):
    """Stands in for the case's `st.data()`, and keeps what is drawn."""

    def __init__(self, data: DataObject) -> None:
        super().__init__(data.conjecture_data)
        self._data = data
        self.values: list[Any] = []

    def draw(self, strategy: SearchStrategy[Any], label: Any = None) -> Any:
        with collecting():  # what a strategy solves is no evidence for the claim
            value = self._data.draw(strategy, label)
        if not isinstance(value, DataObject):
            self.values.append(value)
        return self.for_claim(value)

    def for_claim(self, value: Any) -> Any:
        return self._copy(value, self)

    def for_report(self, value: Any) -> Any:
        """The list of the draws takes the place of `st.data()`."""
        return self._copy(value, self.values)

    def _copy(self, value: Any, stand_in: object) -> Any:
        # Hypothesis must see every draw, or it takes the cases to be exhausted. So whatever can
        # draw later keeps the source itself, and not a copy.
        source = self.conjecture_data
        return deepcopy(value, {id(self._data): stand_in, id(source): source})
