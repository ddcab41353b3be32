"""Values and chances as heat maps. Every cell also holds its number."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from ...model.instance import Instance
from ...model.lottery import Lottery, marginals
from ...text.view import show_percent
from .parts import PageMatrix, matrix, short

MAX_CELLS = 10_000
_SHADES = 6
_LONGEST_CHANCE = 5  # If any chance takes more characters, chances are shown as percentages.


class HeatMap(NamedTuple):
    """A titled heat map. The matrix is None if it is too large for a page."""

    title: str
    matrix: PageMatrix | None
    caption: str


def values_map(instance: Instance, title: str) -> HeatMap:
    """Return a heat map of the agents' values, in which each row is shaded on its own scale."""
    shading = "Each row has its own shading."
    return _heat_map(title, instance, instance.values, False, shading)


def chances_map(instance: Instance, lottery: Lottery) -> HeatMap:
    """Return a heat map of each agent's chance of getting each item in the lottery."""
    shading = "Each cell is one agent's chance of one item."
    return _heat_map("Who may get what", instance, marginals(instance, lottery), True, shading)


def _heat_map(
    title: str, instance: Instance, rows: Sequence[Sequence[Fraction]], chances: bool, caption: str
) -> HeatMap:
    """Return a heat map of the rows, by agent and item, with no matrix if it would be too large.

    `chances` are shaded from 0 to 1. Other rows are shaded from their least to their greatest
    entry.
    """
    if len(instance.agents) * len(instance.items) > MAX_CELLS:
        return HeatMap(title, None, caption)
    rounded = chances and any(len(short(x)) > _LONGEST_CHANCE for row in rows for x in row)
    cells = []
    for row in rows:
        low, high = (0, 1) if chances else (min(row), max(row))
        shades = [ceil(_SHADES * (x - low) / (high - low)) if high > low else 0 for x in row]
        texts = [show_percent(x) if rounded and x else short(x) for x in row]
        cells.append([(text, f"shade{shade}") for text, shade in zip(texts, shades)])
    return HeatMap(title, matrix(title, instance.agents, instance.items, cells), caption)
