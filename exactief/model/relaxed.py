"""Envy rows that forgive one item, as EF1 and EFX do."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from ..exact.rational import Rational
from .envy import EnvyRows
from .instance import Bundle

Pick = Callable[[Iterable[Rational]], Rational]
"""This function is `max` to forgive the largest item, or `min` to forgive only the smallest."""


class RelaxedEnvyRows(EnvyRows):
    """Each margin gains an *allowance*: one good of the other's bundle, or one of one's own chores.

    `pick` chooses among the sizes of those items. The allowance is 0 if there is no such item.
    """

    def __init__(self, values: Sequence[Sequence[Rational]], epsilon: Rational, pick: Pick) -> None:
        super().__init__(values, epsilon)
        self._pick = pick
        self._picked: dict[tuple[int, Bundle, int], Rational] = {}

    @cached_property
    def whole(self) -> tuple[EnvyRows, int]:
        rows, unit = EnvyRows(self.values, self.epsilon).whole
        return RelaxedEnvyRows(rows.values, rows.epsilon, self._pick), unit

    def margins(self, agent: int, own: Bundle, others: Iterable[Bundle]) -> list[Rational]:
        worth, chore = self.worth[agent], self._size(agent, own, -1)
        mine, margins = worth[own] + self.epsilon, []
        for theirs in others:
            good = self._size(agent, theirs, 1)
            allowance = self._pick((good, chore)) if good and chore else good or chore
            margins.append(mine - worth[theirs] + allowance)
        return margins

    def most_allowance(self, agent: int, own: Bundle) -> Rational:
        held = set(own)
        return max(0, *(-v if j in held else v for j, v in enumerate(self.values[agent])))

    def _size(self, agent: int, bundle: Bundle, sign: int) -> Rational:
        """Return the size of the bundle's picked good (`sign` 1) or chore (−1), or 0 if none."""
        if (key := (agent, bundle, sign)) not in self._picked:
            sizes = [size for j in bundle if (size := sign * self.values[agent][j]) > 0]
            self._picked[key] = self._pick(sizes) if sizes else 0
        return self._picked[key]
