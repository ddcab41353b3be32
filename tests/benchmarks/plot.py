"""Seconds against agents, as a small SVG."""

from math import log10

LEFT, RIGHT, TOP, BOTTOM = 70, 620, 40, 320
AGENTS, POWERS = range(10, 17, 2), range(-1, 4)
MARKS = [
    ("#0b5cad", "m-5,0 a5,5 0 1,0 10,0 a5,5 0 1,0 -10,0"),
    ("#b3470b", "m-5,-5 h10 v10 h-10 z"),
    ("#555555", "m0,-6 l6,11 h-12 z"),
]


def across(agents):
    return LEFT + (agents - AGENTS[0] + 0.7) / (AGENTS[-1] - AGENTS[0] + 1.4) * (RIGHT - LEFT)


def down(power):
    return BOTTOM - (power - POWERS[0]) / (POWERS[-1] - POWERS[0]) * (BOTTOM - TOP)


def text(x, y, words, anchor="middle"):
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'


def plot(points):
    """`points` maps a solver's name to its (agents, seconds)."""
    parts = ['<rect width="640" height="370" fill="white"/>', text(345, 362, "agents")]
    for power in POWERS:
        parts.append(f'<path d="M{LEFT},{down(power):.0f} H{RIGHT}" stroke="#dddddd"/>')
        parts.append(text(LEFT - 8, down(power) + 4, f"{10**power:g} s", "end"))
    parts += [text(across(agents), BOTTOM + 20, agents) for agents in AGENTS]
    for place, ((name, runs), (colour, shape)) in enumerate(zip(points.items(), MARKS)):
        spots = [(across(n) + 16 * (place - 1), down(log10(seconds))) for n, seconds in runs]
        for x, y in [*spots, (LEFT + 10 + 150 * place, 16)]:
            parts.append(f'<path d="M{x:.0f},{y:.0f} {shape}" fill="{colour}" opacity="0.75"/>')
        parts.append(text(LEFT + 22 + 150 * place, 21, name, "start"))
    frame = 'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 370" width="640"'
    return (
        f'<svg {frame} font-family="sans-serif" font-size="14">\n' + "\n".join(parts) + "\n</svg>\n"
    )
