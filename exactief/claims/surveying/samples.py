"""Grouping checked records into random samples, and estimating what each sample shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import fsum
from typing import NamedTuple

from ...errors import BadInput
from ...text.wording import counted
from .families import FAMILIES
from .intervals import LowerLimit, clopper_pearson, hoeffding, interval
from .records import STATUSES, WELFARES, Record, Series


class Estimate(NamedTuple):
    """A statistic of a sample, which is from `least` to `most` however undecided instances turn
    out.

    `undecided` counts the instances that could change the statistic, and `interval` is the
    confidence interval. A field is None where the records give no such bound.
    """

    undecided: int
    least: float | None = None
    most: float | None = None
    interval: tuple[float, float] | None = None


class Sample(NamedTuple):
    """The records of one family, welfare and number of agents, pooled over independent seeds."""

    family: str
    welfare: str
    agents: int
    records: list[Record]

    def having(self, *statuses: str) -> int:
        """Return the number of records that have one of these statuses."""
        return sum(record.status in statuses for record in self.records)

    def existence(self) -> Estimate:
        """Return the estimated share of instances that have an iEF lottery."""
        found = self.having("optimal", "bounded")
        return _mean(clopper_pearson, found, len(self.records), self.having("undecided"))

    def loss(self) -> Estimate:
        """Return the estimated mean of 1 − 1/price over the instances with an iEF lottery.

        Unlike a price, this loss is bounded. An optimum without a price has welfare 0, and loses
        everything if some allocation does better, or else nothing.
        """
        unknown = self.having("bounded", "undecided")
        if not self.having("optimal", "bounded"):
            return Estimate(unknown)
        total = fsum(1 - 1 / record.price for record in self.records if record.price)
        total += sum(record.loses_all for record in self.records)
        return _mean(hoeffding, total, self.having("optimal") + unknown, unknown)

    def worst_price(self) -> Estimate:
        """Return an estimate whose `least` is the greatest price of iEF in the sample, if there is
        any.
        """
        prices = [float(record.price) for record in self.records if record.price]
        return Estimate(self.having("bounded", "undecided"), max(prices, default=None))


def _mean(limit: LowerLimit, total: float, count: int, unknown: int) -> Estimate:
    """Return the estimated mean of `count` values in [0, 1], of which `unknown` are
    not in `total`.
    """
    ends = interval(limit, total, count, unknown)
    return Estimate(unknown, total / count, (total + unknown) / count, ends)


def gather(records: Iterable[Record]) -> list[Sample]:
    """Return the records grouped into samples, one for each family, welfare and number of agents.

    An instance counts once, by the record that proves most, so the order of the records does not
    matter. Raise `BadInput` if a series has a gap in its indices, or the terms differ.
    """
    seen: dict[Series, dict[int, Record]] = defaultdict(dict)
    for record in records:
        earlier = seen[record.series].get(record.number, record)
        best = min(earlier, record, key=lambda r: STATUSES.index(r.status))
        seen[record.series][record.number] = best
    if len({series.terms for series in seen}) > 1:
        raise BadInput(
            "one figure shows one item count and one fairness, but these records have several; "
            "keep each in a survey file of its own"
        )
    samples: dict[tuple[str, str, int], list[Record]] = defaultdict(list)
    for series in sorted(seen, key=_sort_key):
        _require_gapless(series, seen[series])
        samples[series.family, series.welfare, series.agents] += seen[series].values()
    return [Sample(*key, members) for key, members in samples.items()]


def _sort_key(series: Series) -> tuple[int, ...]:
    """Return the key that sorts series by family, then welfare, then number of agents."""
    return list(FAMILIES).index(series.family), WELFARES.index(series.welfare), series.agents


def _require_gapless(series: Series, records: dict[int, Record]) -> None:
    """Raise `BadInput` unless the records' indices run from 0 without a gap.

    Records with gaps may have been picked for their answers, and then no confidence interval would
    hold.
    """
    for index in range(len(records)):
        if index not in records:
            raise BadInput(
                f"index {index} is missing ({series.family}, {counted(series.agents, 'agent')}, "
                f"seed {series.seed}, {series.welfare}), and a selection of instances is no random "
                f"sample; `exactief survey` with --count {max(records) + 1} fills the gaps"
            )
