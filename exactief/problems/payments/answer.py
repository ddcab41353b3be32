"""From a question about payments to its certificate."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ...errors import LimitReached
from ..certificate import Json
from .market import Market
from .master import Work
from .per_outcome import solve_per_outcome
from .record import Record
from .relaxation import bound_by_equal_shares
from .step import Step

MAX_AGENTS = 40
MAX_GENERATED = 14  # agents; with more there is only the envy-free split, and a simple bound

_FOR_SOLVING = Fraction(4, 5)  # of the time; the checker needs the rest


def solve_payments(market: Market, gap: Fraction, guide: bool, budget: Budget) -> Json:
    """After a time limit or Ctrl-C, the certificate has what was proved by then."""
    if market.n > MAX_AGENTS:
        raise LimitReached(
            f"{market.n} agents are more than the limit of {MAX_AGENTS} for payments"
        )
    record = Record(market, budget)
    bound_by_equal_shares(record, Work(Budget(), guide=False))
    stopped = None
    try:
        _improve(record, gap, Work(budget.share(_FOR_SOLVING), guide))
    except LimitReached as limit:
        stopped = str(limit)
    except KeyboardInterrupt:
        stopped = "the run was interrupted"
    record.reason = _reason(record, gap, stopped)
    return record.certificate()


def _improve(record: Record, gap: Fraction, work: Work) -> None:
    market = record.market
    if record.settled:
        if market.rent is None and record.pair is not None:
            record.relaxation = record.pair, Step({}, (Fraction(1),))
        return
    if market.n > MAX_GENERATED:
        raise LimitReached(f"lotteries with payments are looked for up to {MAX_GENERATED} agents")
    if market.kind == "C":
        solve_per_outcome(record, gap, work)
    else:
        from .per_slot import solve_per_slot

        solve_per_slot(record, gap, work)


def _reason(record: Record, gap: Fraction, stopped: str | None) -> str | None:
    market, status = record.market, record.status
    if status == "infeasible":
        # An envy-free split exists whenever tenants may be paid.
        return (
            "the rent is too low for any shares to be fair unless some tenant is paid; "
            "--allow-negative permits that, and then there is always an answer"
        )
    if status == "unattained":
        reason = "coming closer to the bound takes ever larger payments at ever smaller chances"
        return reason if gap else f"{reason}; no pair is within a gap of 0, so the default was used"
    if status == "optimal" or record.within(gap):
        return None
    if stopped is not None:
        return stopped
    if market.kind == "C":
        return "with this many agents the linear program's bound cannot be tightened"
    return "the bounds did not meet, and the search stops at a billionth of the largest value"
