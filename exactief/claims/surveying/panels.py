"""The panels that a figure can show, and the figure's caption."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ...text.wording import counted
from .intervals import PERCENT
from .samples import Estimate, Sample
from .terms import SurveyTerms

PanelName = Literal["existence", "loss", "price"]


class Panel(NamedTuple):
    """One chart of a figure: its labels and scale, the statistic it plots, and its caption."""

    title: str
    axis: str
    scale: Literal["share", "small share", "ratio"]
    estimate: Callable[[Sample], Estimate]
    caption: str

    def on(self, terms: SurveyTerms) -> Panel:
        """Return this panel with its words changed to fit the terms of a survey."""
        title, axis, caption = map(terms.worded, (self.title, self.axis, self.caption))
        return self._replace(title=title, axis=axis, caption=caption)


# Captions have no character that LaTeX would take for a command, such as the per cent sign.
PANELS: dict[PanelName, Panel] = {
    "existence": Panel(
        "An iEF lottery exists",
        "share of instances",
        "share",
        Sample.existence,
        f"The share of instances with an iEF lottery, with {PERCENT} per cent Clopper-Pearson "
        "intervals.",
    ),
    "loss": Panel(
        "Welfare lost where one exists",
        "mean loss",
        "small share",
        Sample.loss,
        "Among instances with an iEF lottery, the mean share of the best matching's welfare that "
        f"the best one loses, with {PERCENT} per cent Chernoff-Hoeffding intervals; the scale is "
        "logarithmic above the first step.",
    ),
    "price": Panel(
        "Worst price found",
        "price of iEF",
        "ratio",
        Sample.worst_price,
        "The worst price of iEF found, which bounds the family's worst from below.",
    ),
}


def lettered(texts: Sequence[str]) -> list[str]:
    """Return the texts with (a), (b), ... in front, or unchanged if there is only one text."""
    if len(texts) == 1:
        return list(texts)
    return [f"({chr(ord('a') + place)}) {text}" for place, text in enumerate(texts)]


def caption(samples: Sequence[Sample], panels: Sequence[Panel]) -> str:
    """Return the caption for a figure that shows these panels of these samples."""
    counts = [len(sample.records) for sample in samples]
    least = f"{min(counts):,} to " if min(counts) < max(counts) else ""
    seeds = sorted({record.series.seed for sample in samples for record in sample.records})
    welfares = " and ".join(dict.fromkeys(sample.welfare for sample in samples))
    seed_label = "seeds" if len(seeds) > 1 else "seed"
    opening = (
        f"{samples[0].records[0].series.terms.heading}, with {welfares} welfare, on {least}"
        f"{counted(max(counts), 'random instance')} for each point "
        f"({seed_label} {', '.join(map(str, seeds))})."
    )
    sentences = [opening, *lettered([panel.caption for panel in panels])]
    if any(panel.estimate(sample).least is None for panel in panels for sample in samples):
        sentences.append("A point is left out where no price was found.")
    sizes = sorted({sample.agents for sample in samples})
    if len({right - left for left, right in pairwise(sizes)}) > 1:
        sentences.append("The numbers of agents are not to scale.")
    return " ".join([*sentences, _undecided(samples)])


def _undecided(samples: Sequence[Sample]) -> str:
    """Return the caption's sentences on how many instances are undecided and how they are drawn."""
    unknown = sum(sample.having("undecided") for sample in samples)
    unpriced = sum(sample.having("bounded") for sample in samples)
    if not unknown and not unpriced:
        return "No instance is undecided."
    return (
        f"Undecided: whether there is a lottery, for {counted(unknown, 'instance')}, and only its "
        f"price, for {unpriced:,}. The mark k? counts those that could raise a point, which is "
        "then a lower bound; bands and intervals allow for every way they could turn out."
    )
