"""The entry point for `subsidy` and `rent`, which picks the method and explains the status."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

from ...budget import STOPS, cause
from ...engine.run import Run
from ...errors import LimitReached
from ...question.answers import Answer
from ...question.question import Question
from ..rules.obstacle import find_obstacle
from .bounds import PaymentBounds
from .boxes import solve_by_boxes
from .capped import obstacle, solve_capped
from .market import Market
from .per_outcome import solve_per_outcome

MAX_AGENTS = 40

_SOLVING_SHARE = Fraction(4, 5)
"""Solving gets this share of the time, since the checker needs the rest."""
_OBSTACLE_SHARE = Fraction(1, 2)
"""Finding whose caps are in the way gets this share of the time that is left."""


def solve_payments(
    question: Question, gap: Fraction, run: Run, min_gain: Fraction | None = None
) -> Answer:
    """Return the best paid lottery for a subsidy or rent question, with its status and proof.

    The answer is the envy-free split if no paid lottery beats the split by more than `min_gain`.
    After a time limit or Ctrl-C, the answer has what was proved by then.
    """
    if (n := len(question.instance.agents)) > MAX_AGENTS:
        raise LimitReached(f"{n} agents are more than the limit of {MAX_AGENTS} for payments")
    bounds, stopped = PaymentBounds(Market(question), run.budget), None
    try:
        if not _split_is_enough(bounds, min_gain):
            _solve(bounds, gap, run.share(_SOLVING_SHARE))
    except STOPS as stop:
        stopped = cause(stop)
    if bounds.envy_free and _split_is_enough(bounds, min_gain):
        bounds.keep(bounds.envy_free)
        bounds.unattained = None
        too_little_gain = "no lottery on these terms is better by more than your --min-gain"
        return bounds.answer(None if bounds.optimal else too_little_gain)
    if bounds.status != "infeasible":
        return bounds.answer(_reason(bounds, gap, stopped))
    if question.stated is None:
        return bounds.answer(_why_no_shares(question, run))
    ruled = find_obstacle(question, _has_lottery, run)
    if ruled is None:
        return bounds.answer("no payments on these terms make any lottery fair under the rules")
    reason = ruled.sentence
    if ruled.blameless:
        reason += f" Without them, {_why_no_shares(question.with_stated(None), run)}"
    return bounds.answer(reason)._replace(conflict=ruled.conflict)


def _has_lottery(question: Question, run: Run) -> bool:
    """Return whether the question has a paid lottery. Raise `LimitReached` if that stays open."""
    bounds = PaymentBounds(Market(question), run.budget)
    if bounds.incumbent is None:
        with suppress(LimitReached):
            _solve(bounds, Fraction(bounds.market.ordinary_payment), run)
    if bounds.status == "undecided":
        raise LimitReached("a trial with fewer rules was left undecided")
    return bounds.incumbent is not None


def _why_no_shares(question: Question, run: Run) -> str:
    """Return why a rent without stated rules has no fair shares: the caps, or the rent itself."""
    capped = question.payments.capped
    reason = obstacle(Market(question), run.share(_OBSTACLE_SHARE)) if capped else None
    return reason or _rent_too_low(question)


def _solve(bounds: PaymentBounds, gap: Fraction, run: Run) -> None:
    """Tighten `bounds` by the method that suits the question's kind of payments and caps."""
    if bounds.incumbent is None and bounds.market.question.stated:
        with suppress(LimitReached):
            bounds.refute_by_rules(run.share(_OBSTACLE_SHARE))
        if bounds.refutation is not None:
            return
    if bounds.market.capped:
        solve_capped(bounds, run)
    elif bounds.market.question.payments.kind == "C":
        solve_per_outcome(bounds, gap, run)
    else:
        solve_by_boxes(bounds, gap, run)


def _split_is_enough(bounds: PaymentBounds, min_gain: Fraction | None) -> bool:
    """Return whether no lottery can beat the envy-free split by more than a given `min_gain`."""
    split, bound = bounds.envy_free, bounds.upper
    if min_gain is None or split is None or bound is None:
        return False
    return bound - bounds.market.score(split) <= min_gain


def _rent_too_low(question: Question) -> str:
    """Return why a rent has no fair shares, naming the only kind of payments that was refuted."""
    payments = f"{question.payments.kind}-payments"
    if question.payments.kind == "C" and question.payments.balanced:
        payments += " that add up to it in every outcome"
    reason = (
        f"the rent is too low for any {payments} to be fair unless some tenant is paid; "
        "--allow-negative permits that"
    )
    # Without caps, an envy-free split exists whenever tenants may be paid.
    return reason if question.payments.capped else f"{reason}, and then there is always an answer"


def _reason(bounds: PaymentBounds, gap: Fraction, stopped: str | None) -> str | None:
    """Return why there is no proved optimum, or None if the bounds are within the gap."""
    if bounds.status == "unattained":
        reason = "coming closer to the bound takes ever larger payments at ever smaller chances"
        return reason if gap else f"{reason}; no pair is within a gap of 0, so the default was used"
    if bounds.within(gap):
        return None
    if stopped is not None:
        return stopped
    if bounds.market.question.payments.kind == "C":
        return "with this many agents the linear program's bound cannot be tightened"
    return "the bounds did not meet, and the search stops at a billionth of the largest value"
