"""Drawing samples with matplotlib, in a figure as wide as one column of a paper."""

from __future__ import annotations

from collections.abc import Sequence
from io import BytesIO
from itertools import groupby
from math import ceil, nan
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, PercentFormatter

from .families import FAMILIES
from .intervals import PERCENT
from .panels import Panel, lettered
from .samples import Estimate, Sample

# These lengths are in inches.
_WIDTH = 3.3
_PANEL_HEIGHT = 1.4
_KEY_HEIGHT = 0.15
_MARGINS = 0.5

# These horizontal distances are shares of the step between two numbers of agents.
_MAX_CURVE_SPACING = 0.16
_MAX_SPREAD_OF_CURVES = 0.7

# These shares of a panel's range leave room for markers, and for counts of undecided instances.
_ROOM_BELOW = 0.06
_ROOM_ABOVE = 0.05
_ROOM_ABOVE_FOR_COUNTS = 0.25

_LEAST_TOP_PRICE = 1.01
_MAX_TICKS = 12
_LINEAR_BELOW = 1e-4  # A logarithmic scale has no place for a loss of 0.
# The colours are Okabe and Ito's. Markers and dashes tell the families apart without colour.
_LOOKS = dict(
    zip(
        FAMILIES,
        [("#0072B2", "o", "--"), ("#D55E00", "s", "-."), ("#009E73", "^", ":"), ("k", "D", "-")],
        strict=True,
    )
)
_BAND: dict[str, Any] = {"linewidth": 4, "alpha": 0.35, "solid_capstyle": "butt"}
_STYLE = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handlelength": 2.8,
    "lines.linewidth": 0.8,
    "lines.markersize": 3.2,
    "lines.markeredgewidth": 0.7,
    "text.parse_math": False,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3 fonts.
    "svg.fonttype": "path",
    "svg.hashsalt": "exactief",  # Without a salt, the SVG's ids are random.
}


def render(samples: Sequence[Sample], panels: Sequence[Panel], format: str, caption: str) -> bytes:
    """Return the figure of the samples as the bytes of an "svg" or "pdf" file.

    The caption goes in the file's metadata. No date is written, and the user's own matplotlib
    settings are neither used nor changed.
    """
    metadata = {
        "svg": {"Date": None, "Description": caption},
        "pdf": {"CreationDate": None, "Subject": caption},
    }
    file = BytesIO()
    with matplotlib.style.context(["default", _STYLE]):
        draw(samples, panels).savefig(file, format=format, metadata=metadata[format])
    return file.getvalue()


def draw(samples: Sequence[Sample], panels: Sequence[Panel]) -> Figure:
    """Return a figure with the panels stacked, each with a curve for every family and welfare."""
    sizes = sorted({sample.agents for sample in samples})
    curves = [list(curve) for _, curve in groupby(samples, lambda s: (s.family, s.welfare))]
    several_welfares = len({sample.welfare for sample in samples}) > 1
    key_columns = 2 if several_welfares else 3
    height = _MARGINS + _KEY_HEIGHT * ceil(len(curves) / key_columns) + _PANEL_HEIGHT * len(panels)
    figure = Figure((_WIDTH, height), layout="constrained")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    spacing = min(_MAX_CURVE_SPACING, _MAX_SPREAD_OF_CURVES / len(curves))
    shown: list[Estimate] = []
    for axes, panel, title in zip(column, panels, lettered([p.title for p in panels]), strict=True):
        estimates: list[Estimate] = []
        for place, curve in enumerate(curves):
            # The curves are shifted side by side, so that no interval hides another.
            shift = (place - (len(curves) - 1) / 2) * spacing
            points = {sizes.index(s.agents) + shift: panel.estimate(s) for s in curve}
            _draw_curve(axes, points, _look(curve[0], several_welfares))
            estimates += points.values()
        axes.set(title=title, ylabel=panel.axis)
        _set_vertical_scale(axes, panel, estimates)
        shown += estimates
    step = ceil(len(sizes) / _MAX_TICKS)
    column[-1].set_xticks(range(0, len(sizes), step), map(str, sizes[::step]))
    column[-1].set(xlim=(-0.5, len(sizes) - 0.5), xlabel="number of agents, n")
    figure.align_ylabels()
    keys = [Line2D([], [], **_look(curve[0], several_welfares)) for curve in curves]
    figure.legend(
        handles=[*keys, *_extra_legend_keys(shown)], loc="outside upper center", ncols=key_columns
    )
    return figure


def _look(sample: Sample, several_welfares: bool) -> dict[str, Any]:
    """Return matplotlib's options for the label, colour, marker and dashes of
    the sample's curve.
    """
    colour, marker, dashes = _LOOKS[sample.family]
    return {
        "label": f"{sample.family}, {sample.welfare}" if several_welfares else sample.family,
        "color": colour,
        "marker": marker,
        "linestyle": dashes,
        "markerfacecolor": "white"
        if several_welfares and sample.welfare == "egalitarian"
        else colour,
    }


def _draw_curve(axes: Axes, points: dict[float, Estimate], look: dict[str, Any]) -> None:
    """Draw a curve through the estimates, with confidence intervals and undecided counts.

    `points` maps each horizontal position to its estimate.
    """
    heights = [nan if point.least is None else point.least for point in points.values()]
    axes.plot(list(points), heights, zorder=3, **look)
    for x, point in points.items():
        if point.interval:
            axes.plot([x, x], point.interval, color=look["color"], lw=0.5, marker="_", mew=0.5)
        if not point.undecided:
            continue
        if point.least is not None and point.most is not None:
            axes.plot([x, x], [point.least, point.most], color=look["color"], **_BAND)
        # A band for one instance in thousands is too short to see, so the count is written too.
        top = point.interval[1] if point.interval else point.least
        axes.annotate(
            f"{point.undecided:,}?",
            (x, top or 0),
            (0, 4),
            xycoords=("data", "axes fraction" if top is None else "data"),
            textcoords="offset points",
            rotation=90,
            ha="center",
            va="bottom",
            fontsize=6,
            color=look["color"],
            path_effects=[withStroke(linewidth=1.5, foreground="white")],
            zorder=4,
        )


def _set_vertical_scale(axes: Axes, panel: Panel, estimates: Sequence[Estimate]) -> None:
    """Set the vertical scale, ticks and limits of a panel's axes to suit the estimates."""
    axes.grid(axis="y", color="0.9", linewidth=0.5)
    heights = [estimate.least for estimate in estimates if estimate.least is not None]
    if not heights:
        axes.set_yticks([])
        axes.text(0.5, 0.5, "no price was found", ha="center", transform=axes.transAxes)
        return
    if panel.scale == "share":
        low, high = 0.0, 1.0
        axes.set_yticks([0, 0.25, 0.5, 0.75, 1])
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    elif panel.scale == "small share":
        low, high = 0.0, 1.0
        axes.set_yscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.9)
        ticks = [0, _LINEAR_BELOW, 0.001, 0.01, 0.1, 1]
        axes.set_yticks(ticks, [f"{100 * tick:g}%" for tick in ticks])
        axes.minorticks_off()
    else:
        low, high = 1.0, max(_LEAST_TOP_PRICE, *heights)
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    has_counts = any(estimate.undecided for estimate in estimates)
    above = _ROOM_ABOVE_FOR_COUNTS if has_counts else _ROOM_ABOVE
    scale = axes.yaxis.get_transform()
    bottom, top = scale.transform([low, high])
    span = top - bottom
    axes.set_ylim(*scale.inverted().transform([bottom - _ROOM_BELOW * span, top + above * span]))


def _extra_legend_keys(estimates: Sequence[Estimate]) -> list[Artist]:
    """Return the legend's entries for confidence intervals and undecided counts, where any are
    drawn.
    """
    keys: list[Artist] = []
    if any(estimate.interval for estimate in estimates):
        label = f"{PERCENT}% interval"
        keys.append(Line2D([], [], color="0.3", ls="", marker="|", ms=8, mew=0.5, label=label))
    if any(estimate.undecided for estimate in estimates):
        band = {"marker": "|", "ms": 8, "mew": _BAND["linewidth"], "alpha": _BAND["alpha"]}
        keys.append(Line2D([], [], color="0.3", ls="", label="k?: k undecided", **band))
    return keys
