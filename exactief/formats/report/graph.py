"""The interim envy graph (Definition 6.4), drawn and as a matrix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import cos, hypot, pi, sin
from typing import NamedTuple

from ...model.rows import EnvyRow
from ...text.view import show_alone
from ..terminal import printable
from .parts import PageMatrix, matrix, short

MAX_DRAWN = 24
_LABELLED = 3  # agents, up to which every edge is drawn, with its weight
_NAME_LENGTH = 12

Point = tuple[float, float]


class Arrow(NamedTuple):
    """`curve` is the data of an SVG path, and `head` the points of a polygon."""

    kind: str
    curve: str
    head: str
    middle: Point


class Label(NamedTuple):
    text: str
    x: int
    y: int


class Picture(NamedTuple):
    box: str
    arrows: list[Arrow]
    weights: list[Label]
    nodes: list[tuple[int, int, Label]]
    node_radius: int
    dots: bool
    """Whether the names stand beside the nodes."""
    crowded: bool
    key: list[Arrow]
    complete: bool
    """Whether every edge is drawn."""


class EnvyGraph(NamedTuple):
    matrix: PageMatrix
    picture: Picture | None


def standing(envy: Fraction) -> str:
    return "envy" if envy > 0 else "content" if envy else "level"


def envy_graph(agents: Sequence[str], envy: Mapping[EnvyRow, Fraction]) -> EnvyGraph:
    weights: dict[tuple[int, int], Fraction] = {}
    for (agent, _, other), amount in envy.items():
        weights[agent, other] = max(amount, weights.get((agent, other), amount))
    digits = 4 if len(agents) <= 8 else 2
    cells = [
        [
            ("", "self") if i == k else _weight_cell(weights[i, k], digits)
            for k in range(len(agents))
        ]
        for i in range(len(agents))
    ]
    picture = _picture(list(map(show_alone, agents)), weights) if len(agents) <= MAX_DRAWN else None
    return EnvyGraph(matrix("Interim envy", agents, agents, cells), picture)


def _weight_cell(weight: Fraction, digits: int) -> tuple[str, str]:
    return "▲ " * (weight > 0) + short(weight, digits), standing(weight)


def _picture(agents: Sequence[str], weights: Mapping[tuple[int, int], Fraction]) -> Picture:
    n = len(agents)
    labelled, inside = n <= _LABELLED, all(len(printable(name)) <= 3 for name in agents)
    radius, node = (125 if n <= 8 else 170), (20 if inside else 7)
    turn = -pi if n == 2 else -pi / 2 - (n == 4) * pi / 4
    angles = [turn + 2 * pi * i / n for i in range(n)]
    places = [(radius * cos(angle), radius * sin(angle)) for angle in angles]
    # Among many agents, arrows for all who are content would hide the ones that matter.
    drawn = {edge: w for edge, w in weights.items() if labelled or w >= 0}
    arrows, labels, nodes = [], [], []
    bend = 0.15 if labelled else 0.07
    for (i, k), weight in sorted(drawn.items(), key=lambda entry: entry[1]):
        arrows.append(_arrow(standing(weight), places[i], places[k], node + 4, bend))
        if labelled:
            labels.append(Label(short(weight), *map(round, arrows[-1].middle)))
    xs, ys = [x for x, _ in places], [y for _, y in places]
    for name, (x, y) in zip(map(printable, agents), places):
        centre = round(x), round(y)
        text = name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"
        if not inside:
            half = 4.5 * len(text)
            if n <= 6:
                y += 22 if y > 1 else -22
            else:
                x, y = x + (half + 14) * x / radius, y + 22 * y / radius
            xs += [x - half + 15, x + half - 15]
            ys.append(y)
        nodes.append((*centre, Label(text, round(x), round(y))))
    pad = 45 if n == 2 else 32
    left, top = min(xs) - pad, min(ys) - pad
    box = f"{left:.0f} {top:.0f} {max(xs) + pad - left:.0f} {max(ys) + pad - top:.0f}"
    used = set(map(standing, drawn.values()))
    key = [_arrow(k, (0, 0), (40, 0), 1, 0) for k in ("envy", "level", "content") if k in used]
    return Picture(
        box,
        arrows,
        labels,
        nodes,
        node_radius=node,
        dots=not inside,
        crowded=n > 8,
        key=key,
        complete=len(drawn) == len(weights),
    )


def _arrow(kind: str, start: Point, end: Point, gap: float, bend: float) -> Arrow:
    """The arrow back bends the other way."""
    (x0, y0), (x1, y1) = start, end
    cx, cy = (x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)
    length = hypot(cx - x0, cy - y0)
    x0, y0 = x0 + gap * (cx - x0) / length, y0 + gap * (cy - y0) / length
    ux, uy = (cx - x1) / length, (cy - y1) / length
    x1, y1 = x1 + gap * ux, y1 + gap * uy
    bx, by = x1 + 10 * ux, y1 + 10 * uy
    head = [(x1, y1), (bx - 4 * uy, by + 4 * ux), (bx + 4 * uy, by - 4 * ux)]
    return Arrow(
        kind,
        f"M{x0:.1f} {y0:.1f}Q{cx:.1f} {cy:.1f} {bx:.1f} {by:.1f}",
        " ".join(f"{x:.1f},{y:.1f}" for x, y in head),
        ((x0 + 2 * cx + x1) / 4, (y0 + 2 * cy + y1) / 4),
    )
