"""Counting a survey's records, in memory that does not grow with the number of records."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple

from ...exact.rational import format_rational
from ...formats.terminal import render_text
from ...formats.writing import dump_json
from ...text.view import Block, Table, show_percent
from ...text.wording import counted
from .records import Record, Series
from .terms import SurveyTerms


class SeriesCounts(NamedTuple):
    """The counts and the worst price for one series, which make one row of a survey's summary.

    `lottery` counts instances with a fair lottery, and `real_lottery` counts those of them that
    are known to have no envy-free allocation.
    """

    family: str
    agents: int
    seed: int
    welfare: str
    instances: int = 0
    lottery: int = 0
    real_lottery: int = 0
    undecided: int = 0
    worst_price: Fraction | None = None
    worst_index: int | None = None


Row = SeriesCounts
"""Pickles of released summaries name the class by this name."""


class Tally:
    """The running counts for one series, and the indices of the instances counted so far.

    The indices are kept as the first missing index, and the set of indices seen beyond that gap.
    """

    def __init__(self, series: Series) -> None:
        self.row = SeriesCounts(series.family, series.agents, series.seed, series.welfare)
        self.terms = series.terms
        self._first_missing = 0
        self._beyond: set[int] = set()

    def __contains__(self, index: int) -> bool:
        return index < self._first_missing or index in self._beyond

    @property
    def gapless(self) -> bool:
        """Return whether the indices counted so far run from 0 without a gap."""
        return not self._beyond

    def add(self, record: Record) -> None:
        """Count the record, unless a record with its index was counted before."""
        if record.number in self:
            return
        self._beyond.add(record.number)
        while self._first_missing in self._beyond:
            self._beyond.remove(self._first_missing)
            self._first_missing += 1
        row = self.row._replace(instances=self.row.instances + 1)
        if record.status in ("optimal", "bounded"):
            row = row._replace(lottery=row.lottery + 1)
            if record.envy_free is False:
                row = row._replace(real_lottery=row.real_lottery + 1)
        if record.status in ("bounded", "undecided"):
            row = row._replace(undecided=row.undecided + 1)
        # Among equal prices, the least index counts as the worst.
        worst = (row.worst_price or 0, -(row.worst_index or 0))
        if record.price is not None and (record.price, -record.number) > worst:
            row = row._replace(worst_price=record.price, worst_index=record.number)
        self.row = row


class _SummaryFields(NamedTuple):
    """These are the fields that a summary has as a tuple."""

    status: Literal["complete", "undecided"]
    rows: tuple[SeriesCounts, ...]
    added: int
    """This run wrote this many records."""
    reason: str | None = None


class Summary(_SummaryFields):
    """The outcome of a survey, with a row of counts for each series.

    The status is "undecided" if the run stopped early or left an instance open. The terms are no
    field of the tuple, so that a summary always unpacks into four values.
    """

    _terms = SurveyTerms()

    def on(self, terms: SurveyTerms) -> Summary:
        """Return this summary, which from now on states these terms."""
        self._terms = terms
        return self

    def to_json(self) -> str:
        rows = [
            r._asdict()
            | {"worst_price": None if r.worst_price is None else format_rational(r.worst_price)}
            for r in self.rows
        ]
        return dump_json(
            {"problem": "survey", **self._terms.keys(), **self._asdict(), "rows": rows}
        )

    def __str__(self) -> str:
        def share(part: int, row: SeriesCounts) -> str:
            return f"{part} ({show_percent(Fraction(part, row.instances))})" if part else "0"

        found = f"{self._terms.fair} lottery"
        header = ["family", "agents", "instances", found, "needs a lottery", "undecided"]
        rows: list[list[str | Fraction]] = [
            [
                *(row.family, str(row.agents), str(row.instances)),
                *(share(part, row) for part in (row.lottery, row.real_lottery, row.undecided)),
                "-" if row.worst_price is None else row.worst_price,
                "-" if row.worst_index is None else str(row.worst_index),
            ]
            for row in self.rows
        ]
        first = self.rows[0]
        blocks: list[Block] = [
            f"{self._terms.heading}, with {first.welfare} welfare and seed {first.seed}:",
            Table("Survey", [*header, "worst price", "at index"], rows),
        ]
        if any(row.undecided for row in self.rows):
            blocks.append("An undecided instance may add a lottery, or a worse price.")
        if kept := sum(row.instances for row in self.rows) - self.added:
            blocks.append(
                f"This takes on trust {counted(kept, 'record')} that the file already had; "
                "`exactief check` verifies the file."
            )
        return render_text([*blocks, self.reason] if self.reason else blocks)
