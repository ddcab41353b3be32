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


class HeatMap(NamedTuple):
    """Without a matrix, the caption says what was too large."""

    title: str
    matrix: PageMatrix | None
    caption: str


def values_map(instance: Instance, title: str) -> HeatMap:
    shading = "Each row has its own shading."
    return _heat_map(title, instance, instance.values, False, shading)


def chances_map(instance: Instance, lottery: Lottery) -> HeatMap:
    shading = "Each agent's chance of each item."
    return _heat_map("Who gets what", instance, marginals(instance, lottery), True, shading)


def _heat_map(
    title: str, instance: Instance, rows: Sequence[Sequence[Fraction]], chances: bool, caption: str
) -> HeatMap:
    if len(instance.agents) * len(instance.items) > MAX_CELLS:
        return HeatMap(title, None, f"a table of more than {MAX_CELLS:,} cells")
    rounded = chances and any(len(short(x)) > 5 for row in rows for x in row)
    cells = []
    for row in rows:
        low, high = (0, 1) if chances else (min(row), max(row))
        shades = [ceil(_SHADES * (x - low) / (high - low)) if high > low else 0 for x in row]
        texts = [show_percent(x) if rounded and x else short(x) for x in row]
        cells.append([(text, f"shade{shade}") for text, shade in zip(texts, shades)])
    return HeatMap(title, matrix(title, instance.agents, instance.items, cells), caption)
