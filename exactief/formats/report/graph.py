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
_MOST_LABELLED = 3  # Up to this many agents, every edge is drawn, with its weight.
_MOST_NAMED_VERTICALLY = 6  # Up to this many agents, a name stands above or below its dot.
_MOST_UNCROWDED = 8  # More agents than this get a larger circle and fewer digits.
_DIGITS, _CROWDED_DIGITS = 4, 2
_NAME_LENGTH = 12
_LONGEST_NAME_IN_NODE = 3

# An arrow bows out by this share of its length.
_BEND, _LABELLED_BEND = 0.07, 0.15

# These lengths are in the units of the SVG picture.
_RADIUS, _CROWDED_RADIUS = 125, 170
_NODE_RADIUS, _DOT_RADIUS = 20, 7
_ARROW_GAP = 4
_HEAD_LENGTH, _HEAD_HALF_WIDTH = 10, 4
_HALF_LETTER_WIDTH = 4.5
_NAME_GAP_X, _NAME_GAP_Y = 14, 22
_MARGIN, _MARGIN_FOR_TWO = 32, 45
_NAME_OVERHANG = 15  # A name may reach this far into the margin.
_KEY_ARROW_LENGTH = 40

Position = tuple[float, float]


class Arrow(NamedTuple):
    """An arrow in SVG: `curve` is the data of a path, and `head` holds the points of a polygon."""

    kind: str
    curve: str
    head: str
    middle: Position


class Label(NamedTuple):
    """A text with its position in the picture."""

    text: str
    x: int
    y: int


class Picture(NamedTuple):
    """A drawing of the envy graph, with the agents on a circle. `box` is the SVG view box."""

    box: str
    arrows: list[Arrow]
    weights: list[Label]
    nodes: list[tuple[int, int, Label]]
    node_radius: int
    dots: bool
    """This says whether the names stand beside the nodes."""
    crowded: bool
    key: list[Arrow]
    complete: bool
    """This says whether every edge is drawn."""


class EnvyGraph(NamedTuple):
    """The interim envy graph as a matrix, and as a picture unless there are too many agents."""

    matrix: PageMatrix
    picture: Picture | None


def standing(envy: Fraction) -> str:
    """Return "envy" for a positive amount of envy, "level" for 0, and "content" for less."""
    if envy > 0:
        return "envy"
    return "content" if envy < 0 else "level"


def envy_graph(agents: Sequence[str], envy: Mapping[EnvyRow, Fraction]) -> EnvyGraph:
    """Return the interim envy graph, in which an edge weighs one agent's worst envy of another."""
    weights: dict[tuple[int, int], Fraction] = {}
    for (agent, _, other), amount in envy.items():
        weights[agent, other] = max(amount, weights.get((agent, other), amount))
    digits = _DIGITS if len(agents) <= _MOST_UNCROWDED else _CROWDED_DIGITS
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
    """Return the text and the CSS class of an edge's cell. Positive envy is marked `▲`."""
    text = short(weight, digits)
    return f"▲ {text}" if weight > 0 else text, standing(weight)


def _first_angle(n: int) -> float:
    """Return the angle at which the first of n agents stands on the circle."""
    if n == 2:
        return -pi  # Two agents stand side by side.
    if n == 4:
        return -pi / 2 - pi / 4  # Four agents form an upright square.
    return -pi / 2


def _picture(agents: Sequence[str], weights: Mapping[tuple[int, int], Fraction]) -> Picture:
    """Return a drawing of the agents on a circle, with arrows for the edges of the envy graph."""
    n = len(agents)
    labelled, crowded = n <= _MOST_LABELLED, n > _MOST_UNCROWDED
    inside = all(len(printable(name)) <= _LONGEST_NAME_IN_NODE for name in agents)
    radius = _CROWDED_RADIUS if crowded else _RADIUS
    node = _NODE_RADIUS if inside else _DOT_RADIUS
    angles = [_first_angle(n) + 2 * pi * i / n for i in range(n)]
    places = [(radius * cos(angle), radius * sin(angle)) for angle in angles]
    # Among many agents, arrows for all who are content would hide the arrows that matter.
    drawn = {edge: w for edge, w in weights.items() if labelled or w >= 0}
    arrows, labels, nodes = [], [], []
    bend = _LABELLED_BEND if labelled else _BEND
    for (i, k), weight in sorted(drawn.items(), key=lambda entry: entry[1]):
        arrows.append(_arrow(standing(weight), places[i], places[k], node + _ARROW_GAP, bend))
        if labelled:
            labels.append(Label(short(weight), *map(round, arrows[-1].middle)))
    xs, ys = [x for x, _ in places], [y for _, y in places]
    for name, (x, y) in zip(map(printable, agents), places):
        centre = round(x), round(y)
        text = name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"
        if not inside:
            half = _HALF_LETTER_WIDTH * len(text)
            if n <= _MOST_NAMED_VERTICALLY:
                y += _NAME_GAP_Y if y > 1 else -_NAME_GAP_Y
            else:
                x += (half + _NAME_GAP_X) * x / radius
                y += _NAME_GAP_Y * y / radius
            xs += [x - half + _NAME_OVERHANG, x + half - _NAME_OVERHANG]
            ys.append(y)
        nodes.append((*centre, Label(text, round(x), round(y))))
    pad = _MARGIN_FOR_TWO if n == 2 else _MARGIN
    left, top = min(xs) - pad, min(ys) - pad
    box = f"{left:.0f} {top:.0f} {max(xs) + pad - left:.0f} {max(ys) + pad - top:.0f}"
    used = set(map(standing, drawn.values()))
    key = [
        _arrow(kind, (0, 0), (_KEY_ARROW_LENGTH, 0), gap=1, bend=0)
        for kind in ("envy", "level", "content")
        if kind in used
    ]
    return Picture(
        box,
        arrows,
        labels,
        nodes,
        node_radius=node,
        dots=not inside,
        crowded=crowded,
        key=key,
        complete=len(drawn) == len(weights),
    )


def _arrow(kind: str, start: Position, end: Position, gap: float, bend: float) -> Arrow:
    """Return a curved arrow from `start` to `end` that keeps the distance `gap` from both.

    The curve bows out by `bend` times its length, and the reverse arrow bows the other way.
    """
    # The curve has the control point c. The unit vector u points from the tip to the head's base b.
    (x0, y0), (x1, y1) = start, end
    cx, cy = (x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)
    length = hypot(cx - x0, cy - y0)
    x0, y0 = x0 + gap * (cx - x0) / length, y0 + gap * (cy - y0) / length
    ux, uy = (cx - x1) / length, (cy - y1) / length
    x1, y1 = x1 + gap * ux, y1 + gap * uy
    bx, by = x1 + _HEAD_LENGTH * ux, y1 + _HEAD_LENGTH * uy
    wing_x, wing_y = _HEAD_HALF_WIDTH * uy, _HEAD_HALF_WIDTH * ux
    head = [(x1, y1), (bx - wing_x, by + wing_y), (bx + wing_x, by - wing_y)]
    return Arrow(
        kind,
        f"M{x0:.1f} {y0:.1f}Q{cx:.1f} {cy:.1f} {bx:.1f} {by:.1f}",
        " ".join(f"{x:.1f},{y:.1f}" for x, y in head),
        ((x0 + 2 * cx + x1) / 4, (y0 + 2 * cy + y1) / 4),
    )
