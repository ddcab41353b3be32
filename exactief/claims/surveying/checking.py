"""Checking every record of a survey file, for `exactief check` and `exactief plot`."""

from __future__ import annotations

from collections.abc import Iterator

from ...budget import Budget
from ...errors import BadInput, LimitReached, Rejected
from ...exact.rational import format_rational
from ...text.wording import counted
from .ledger import is_torn, numbered_lines
from .records import Record, Series, check_record
from .summary import Tally


def check_survey(path: str, budget: Budget) -> list[str]:
    """Verify every record of the file, and return a sentence for each series on what is proved."""
    tallies: dict[Series, Tally] = {}
    for record in checked_records(path, budget):
        tallies.setdefault(record.series, Tally(record.series)).add(record)
    return [_sentence(tally) for tally in tallies.values()]


def checked_records(path: str, budget: Budget) -> Iterator[Record]:
    """Yield each record of the survey file after checking it. An error names the file and line."""
    place, record = path, None
    try:
        with open(path, "rb") as file:
            for number, line in numbered_lines(file):
                place = f"{path}, line {number}"
                budget.check()
                if is_torn(line):
                    raise BadInput("this record is cut short; resuming the survey replaces it")
                if line.strip():
                    record = check_record(line, budget)
                    yield record
    except OSError as fault:
        raise BadInput(f"{path}: {fault.strerror}") from None
    except (BadInput, LimitReached, Rejected) as fault:
        raise type(fault)(f"{place}: {fault}") from fault
    if record is None:
        raise BadInput(f"{path}: there is no record in this file")


def _sentence(tally: Tally) -> str:
    """Return a sentence on what the tallied records of one series prove.

    The wording allows for a file that holds only a selection of a seed's instances, and for
    undecided instances that may have a lottery.
    """
    row = tally.row
    which = "the first " if tally.gapless else "a selection of "
    least = "at least " if row.undecided else ""
    terms = tally.terms
    which = f"{which}{counted(row.instances, 'instance')}"
    real = "at least " if row.undecided or terms.item_count else ""
    text = (
        f"Of {which} ({row.family}, {counted(row.agents, 'agent')}, seed {row.seed}), "
        f"{least}{row.lottery:,} with {terms.worded('an iEF lottery')} {terms.scope}, "
        f"{real}{row.real_lottery:,} of them without an envy-free {terms.allocation}"
    )
    if terms.fair != "iEF":
        text = f"{terms.heading}: o{text[1:]}"
    if row.undecided:
        text += f"; {row.undecided:,} undecided"
    if row.worst_price is not None:
        text += f"; worst {row.welfare} price {least}{format_rational(row.worst_price)}"
    return f"{text}."
