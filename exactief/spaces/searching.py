"""What the searches over the items share: a count of nodes with its limits, and suffix sums."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from ..budget import Budget
from ..errors import LimitReached


class CountedSearch:
    """A search that counts its `nodes`, and looks at its limits once in every `stride` nodes.

    `name` is the noun for the search in the message on passing `max_nodes`.
    """

    def __init__(self, name: str, budget: Budget, max_nodes: int, stride: int = 512) -> None:
        self._name, self._budget, self._max_nodes, self._stride = name, budget, max_nodes, stride
        self.nodes = 0

    def count_node(self) -> None:
        """Count a node, and raise `LimitReached` now and then if time or the nodes are used up."""
        self.nodes += 1
        if not self.nodes % self._stride:
            self._budget.check()
            if self.nodes > self._max_nodes:
                raise LimitReached(f"{self._name} passed {self._max_nodes:,} steps")


def suffix_sums(numbers: Sequence[int]) -> list[int]:
    """Return for each position, and for the end, the sum of the numbers from there on."""
    return [*accumulate(reversed(numbers), initial=0)][::-1]
