"""The interim envy graph (Definition 6.4), drawn and as a matrix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import cos, hypot, pi, sin

from ...model.envy import EnvyRow
from ..html import escape
from ..terminal import printable
from .parts import matrix, note, section, short

MAX_DRAWN = 24
_LABELLED = 3  # agents, up to which every edge is drawn, with its weight
_NAME_LENGTH = 12
_KEY = {"envy": "▲ envies", "level": "is exactly level with", "content": "is ahead of"}

Point = tuple[float, float]


def standing(envy: Fraction) -> str:
    return "envy" if envy > 0 else "content" if envy else "level"


def graph_section(agents: Sequence[str], envy: Mapping[EnvyRow, Fraction], remark: str) -> str:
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
    caption = (
        "The number from one agent (a row) to another (a column) is how much better the first "
        "expects the second's share to be than their own, in the worst case. Above 0 is envy."
    )
    table = matrix("Interim envy", (agents, agents), cells).html
    picture = _picture(agents, weights) if len(agents) <= MAX_DRAWN else ""
    beside = f'<div class="beside">{picture}{table}</div>'
    return section("Interim envy graph", note(caption + remark), beside, kind="whole")


def _weight_cell(weight: Fraction, digits: int) -> tuple[str, str]:
    return "▲ " * (weight > 0) + short(weight, digits), standing(weight)


def _picture(agents: Sequence[str], weights: Mapping[tuple[int, int], Fraction]) -> str:
    n = len(agents)
    labelled, inside = n <= _LABELLED, all(len(printable(name)) <= 3 for name in agents)
    radius, node = (125 if n <= 8 else 170), (20 if inside else 7)
    turn = -pi if n == 2 else -pi / 2 - (n == 4) * pi / 4
    angles = [turn + 2 * pi * i / n for i in range(n)]
    places = [(radius * cos(angle), radius * sin(angle)) for angle in angles]
    # Among many agents, arrows for all who are content would hide the ones that matter.
    drawn = {edge: w for edge, w in weights.items() if labelled or w >= 0}
    shapes, labels = [], []
    for (i, k), weight in sorted(drawn.items(), key=lambda entry: entry[1]):
        shape, (x, y) = _arrow(places[i], places[k], node + 4, 0.15 if labelled else 0.07)
        shapes.append(f'<g class="{standing(weight)}">{shape}</g>')
        if labelled:
            labels.append(f'<text class="weight" x="{x:.0f}" y="{y:.0f}">{short(weight)}</text>')
    xs, ys = [x for x, _ in places], [y for _, y in places]
    for name, (x, y) in zip(map(printable, agents), places):
        labels.append(
            f'<circle class="{"" if inside else "dot"}" cx="{x:.0f}" cy="{y:.0f}" r="{node}"/>'
        )
        text = name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"
        if not inside:
            half = 4.5 * len(text)
            if n <= 6:
                y += 22 if y > 1 else -22
            else:
                x, y = x + (half + 14) * x / radius, y + 22 * y / radius
            xs += [x - half + 15, x + half - 15]
            ys.append(y)
        labels.append(f'<text x="{x:.0f}" y="{y:.0f}">{escape(text)}</text>')
    pad = 45 if n == 2 else 32
    left, top = min(xs) - pad, min(ys) - pad
    box = f"{left:.0f} {top:.0f} {max(xs) + pad - left:.0f} {max(ys) + pad - top:.0f}"
    used = set(map(standing, drawn.values()))
    key = [
        f'<span><svg viewBox="0 -6 40 12" aria-hidden="true"><g class="{kind}">'
        f"{_arrow((0, 0), (40, 0), 1, 0)[0]}</g></svg> {words}</span>"
        for kind, words in _KEY.items()
        if kind in used
    ]
    if len(drawn) < len(weights):
        key.append("<span>No arrow: is ahead of</span>")
    return (
        f'<figure class="{"few" if n <= 8 else "many"}"><svg viewBox="{box}" role="img" '
        f'aria-label="The interim envy graph. The table has all its weights.">\n'
        + "\n".join(shapes + labels)
        + f"</svg><figcaption>{''.join(key)}</figcaption></figure>"
    )


def _arrow(start: Point, end: Point, gap: float, bend: float) -> tuple[str, Point]:
    """A curve with its head, and a place for its label. The arrow back bends the other way."""
    (x0, y0), (x1, y1) = start, end
    cx, cy = (x0 + x1) / 2 + bend * (y1 - y0), (y0 + y1) / 2 - bend * (x1 - x0)
    length = hypot(cx - x0, cy - y0)
    x0, y0 = x0 + gap * (cx - x0) / length, y0 + gap * (cy - y0) / length
    ux, uy = (cx - x1) / length, (cy - y1) / length
    x1, y1 = x1 + gap * ux, y1 + gap * uy
    bx, by = x1 + 10 * ux, y1 + 10 * uy
    head = [(x1, y1), (bx - 4 * uy, by + 4 * ux), (bx + 4 * uy, by - 4 * ux)]
    shape = (
        f'<path d="M{x0:.1f} {y0:.1f}Q{cx:.1f} {cy:.1f} {bx:.1f} {by:.1f}"/>'
        f'<polygon points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in head)}"/>'
    )
    return shape, ((x0 + 2 * cx + x1) / 4, (y0 + 2 * cy + y1) / 4)
