"""Checked records as random samples, and what each sample shows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import fsum
from typing import NamedTuple

from ...errors import BadInput
from ...text.wording import counted
from .families import FAMILIES
from .intervals import Limit, clopper_pearson, hoeffding, interval
from .records import STATUSES, WELFARES, Record, Series


class Estimate(NamedTuple):
    """The sample's value is from `least` to `most`, however its undecided instances turn out.

    Each is None where the records give no such bound.
    """

    undecided: int
    least: float | None = None
    most: float | None = None
    interval: tuple[float, float] | None = None


class Sample(NamedTuple):
    """The instances of one family and size. Seeds give independent ones, so they are pooled."""

    family: str
    welfare: str
    agents: int
    records: list[Record]

    def having(self, *statuses: str) -> int:
        return sum(record.status in statuses for record in self.records)

    def existence(self) -> Estimate:
        found = self.having("optimal", "bounded")
        return _mean(clopper_pearson, found, len(self.records), self.having("undecided"))

    def loss(self) -> Estimate:
        """The mean of 1 − 1/price over the instances with a lottery. Unlike a price, it is bounded.

        An optimum without a price has welfare 0. An agent who gets 0 in an iEF lottery values
        every item at 0, so then no matching does better and nothing is lost.
        """
        unknown = self.having("bounded", "undecided")
        if not self.having("optimal", "bounded"):
            return Estimate(unknown)
        total = fsum(1 - 1 / record.price for record in self.records if record.price)
        return _mean(hoeffding, total, self.having("optimal") + unknown, unknown)

    def worst_price(self) -> Estimate:
        prices = [float(record.price) for record in self.records if record.price]
        return Estimate(self.having("bounded", "undecided"), max(prices, default=None))


def _mean(limit: Limit, total: float, count: int, unknown: int) -> Estimate:
    ends = interval(limit, total, count, unknown)
    return Estimate(unknown, total / count, (total + unknown) / count, ends)


def gather(records: Iterable[Record]) -> list[Sample]:
    """An instance counts once, by the record that proves most, so their order does not matter."""
    seen: dict[Series, dict[int, Record]] = defaultdict(dict)
    for record in records:
        earlier = seen[record.series].get(record.number, record)
        best = min(earlier, record, key=lambda r: STATUSES.index(r.status))
        seen[record.series][record.number] = best
    samples: dict[tuple[str, str, int], list[Record]] = defaultdict(list)
    for series in sorted(seen, key=_place):
        _require_gapless(series, seen[series])
        samples[series.family, series.welfare, series.agents] += seen[series].values()
    return [Sample(*key, members) for key, members in samples.items()]


def _place(series: Series) -> tuple[int, ...]:
    return list(FAMILIES).index(series.family), WELFARES.index(series.welfare), series.agents


def _require_gapless(series: Series, records: dict[int, Record]) -> None:
    """Records may have been picked for their answers, and then no interval would hold."""
    for index in range(len(records)):
        if index not in records:
            raise BadInput(
                f"index {index} is missing ({series.family}, {counted(series.agents, 'agent')}, "
                f"seed {series.seed}, {series.welfare}), and a selection of instances is no random "
                f"sample; `exactief survey` with --count {max(records) + 1} fills the gaps"
            )
