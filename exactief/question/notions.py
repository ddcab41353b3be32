"""The notions of `--fairness` and `--ex-post`, each with its test and its words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from ..exact.rational import Rational, common_denominator, scaled
from ..model.answers import Shortfall
from ..model.envy import EnvyRows
from ..model.instance import Allocation, Bundle
from ..model.lottery import Lottery
from ..model.relaxed import Pick, RelaxedEnvyRows

LotteryNotion = Literal["ief", "iefx", "ief1", "ex-ante", "none"]
ExPostNotion = Literal["ef", "efx", "ef1", "prop", "mms"]
LOTTERY_NOTIONS: tuple[LotteryNotion, ...] = get_args(LotteryNotion)
EX_POST_NOTIONS: tuple[ExPostNotion, ...] = get_args(ExPostNotion)


class Notion(NamedTuple):
    """A notion says what an agent sees, and whether they compare with the others or with a due."""

    name: str
    """This adjective describes a lottery that meets the notion."""
    sees: Literal["nothing", "own share", "outcome"]
    plain_words: str
    """This clause completes "A draw counts as fair if ...", given a `noun` and a `deal`."""
    forgives: Pick | None = None
    due: Literal["proportional", "maximin"] | None = None

    @property
    def needs_bundles(self) -> bool:
        """Return whether the notion is refused where each agent gets one item."""
        return self.forgives is not None or self.due == "maximin"

    def rows(self, values: Sequence[Sequence[Rational]], epsilon: Rational = 0) -> EnvyRows:
        """Return the envy rows of these values, with the notion's allowance in their margins."""
        if self.forgives is None:
            return EnvyRows(values, epsilon)
        return RelaxedEnvyRows(values, epsilon, self.forgives)

    def lacks(
        self, envy: EnvyRows, allocation: Allocation, shares: Sequence[Rational]
    ) -> Iterator[tuple[int, int | None, Rational]]:
        """Yield each agent, any other agent whom they compare with, and what the first one lacks.

        `envy` holds the notion's rows with ε = 0, and `shares` the maximin shares in their unit.
        """
        for agent, own in enumerate(allocation):
            if self.due == "maximin":
                yield agent, None, shares[agent] - envy.worth[agent][own]
            elif self.due == "proportional":
                lead = sum(envy.margins(agent, own, allocation))
                yield agent, None, Fraction(-lead, len(allocation))
            else:
                for other, margin in enumerate(envy.margins(agent, own, allocation)):
                    if other != agent:
                        yield agent, other, -margin

    def worst(
        self, values: Sequence[Sequence[Rational]], lottery: Lottery, shares: Sequence[Rational]
    ) -> Shortfall | None:
        """Return where an agent expects to lack most, or None if nobody ever lacks anything."""
        envy, scale = self.rows(values), common_denominator(x for x, _, _ in lottery)
        totals: dict[tuple[int, Bundle | None, int | None, int | None], Rational] = {}
        weights: Counter[object] = Counter()
        for position, (probability, allocation, _) in enumerate(lottery):
            outcome, weight = (
                position if self.sees == "outcome" else None,
                scaled(probability, scale),
            )
            for agent, other, lack in self.lacks(envy, allocation, shares):
                place = agent, None if self.sees == "nothing" else allocation[agent], other, outcome
                if lack > 0 or outcome is None:
                    totals[place] = totals.get(place, 0) + weight * lack
                    weights[place] += weight
        lacking = (
            Shortfall(*place, Fraction(total, weights[place]))
            for place, total in totals.items()
            if total > 0
        )
        return max(lacking, key=lambda witness: witness.amount, default=None)


_INTERIM = "nobody, on learning only their own {noun}, expects someone else's {deal} to be better"
_EX_POST = "in every outcome, nobody likes someone else's {noun} better than their own"
_ASIDE = "once one item is set aside: the {} of the envied person's goods and the envier's chores"
_LARGEST, _SMALLEST = _ASIDE.format("largest"), _ASIDE.format("smallest")

NOTIONS: Mapping[str, Notion] = {
    "ief": Notion("iEF", "own share", _INTERIM + "{beyond}"),
    "iefx": Notion("iEFX", "own share", f"{_INTERIM}{{beyond}}, {_SMALLEST}", forgives=min),
    "ief1": Notion("iEF1", "own share", f"{_INTERIM}{{beyond}}, {_LARGEST}", forgives=max),
    "ex-ante": Notion(
        "ex-ante envy-free",
        "nothing",
        "nobody, before the draw, expects someone else's {noun} to be better{beyond}",
    ),
    "ef": Notion("ex-post envy-free", "outcome", _EX_POST),
    "efx": Notion("ex-post EFX", "outcome", f"{_EX_POST}, {_SMALLEST}", forgives=min),
    "ef1": Notion("ex-post EF1", "outcome", f"{_EX_POST}, {_LARGEST}", forgives=max),
    "prop": Notion(
        "ex-post proportional",
        "outcome",
        "in every outcome, everyone likes their own {noun} at least as much as the average {noun}",
        due="proportional",
    ),
    "mms": Notion(
        "ex-post MMS-fair",
        "outcome",
        "in every outcome, everyone does as well as if they split the items and chose last",
        due="maximin",
    ),
}
"""This table has every notion. Of the first three, each implies the next."""
