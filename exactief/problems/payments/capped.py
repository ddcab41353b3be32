"""Rent with a cap on each share.

The payments are bounded, so the optimum of the linear program is a paid lottery.
"""

from __future__ import annotations

from contextlib import suppress

from ...budget import STOPS
from ...engine.formulation import Column
from ...engine.loop import optimise
from ...engine.master import Master
from ...engine.run import Run
from ...errors import LimitReached
from ...model.proofs import Reduction
from ...model.welfare import UTILITARIAN
from ...question.question import Question
from ...spaces.best import best_assignment
from ...spaces.listed import ListPricer
from ...text.wording import joined
from .bounds import PaymentBounds
from .market import BATCH, Market
from .per_outcome import LISTED_UP_TO
from .warnings import about

_FEW = 120
"""With at most this many assignments, the exact loop ends before the guide has loaded."""


def solve_capped(bounds: PaymentBounds, run: Run) -> None:
    """Optimise rent with caps until `bounds` is settled, or shows that no lottery is fair."""
    market = bounds.market
    if bounds.settled:
        return
    if market.count > LISTED_UP_TO:
        raise LimitReached(
            f"lotteries with caps are looked for among up to {LISTED_UP_TO:,} assignments"
        )
    if not market.allocations:
        bounds.refutation = Reduction(())
        return
    start = [Column(a, t) for a, (_, t) in (bounds.envy_free or {}).items()]
    graph = market.allowed if market.count > _FEW else None
    space = ListPricer(market.allocations, BATCH, graph=graph, packing=market.packing)
    optimise(Master(market.formulation, run, start), space, bounds)


def obstacle(market: Market, run: Run) -> str | None:
    """Return a sentence naming tenants whose caps rule out every fair lottery, or None.

    As few tenants are named as suffice. The result is None if no lottery is fair even without caps.
    """
    question, tenants = market.question, range(market.n)
    limited = [i for i in tenants if question.cap(i, 0) is not None]
    if market.capped and not market.allocations:
        most_lenient = best_assignment(market.capped.caps, UTILITARIAN, market.graph).allocation
        shortfall = -market.capped.excess(most_lenient)
        return (
            f"the limits fall short of the rent by {about(shortfall)} or more, "
            f"whoever gets which room; {_remedies(question, limited)}"
        )
    if not question.payments.allow_negative:
        with suppress(*STOPS):
            for tenant in limited[::-1]:
                others = [i for i in limited if i != tenant]
                exempt = set(tenants) - set(others)
                trial = PaymentBounds(Market(question, exempt), run.budget.silent())
                trial.gap = None  # Any paid lottery will do.
                solve_capped(trial, run)
                if trial.refutation is not None:
                    limited = others
    if not limited:
        return None
    names = joined(question.instance.agents[i] for i in limited)
    who = f"tenants {names}" if limited[1:] else f"tenant {names}"
    return f"the obstacle is how little {who} can pay; {_remedies(question, limited)}"


def _remedies(question: Question, tenants: list[int]) -> str:
    """Return the advice on how to loosen the limits on what these tenants pay."""
    names, budgets = question.instance.agents, question.payments.budgets
    ways = [
        f"try a budget above {about(most)} for {names[i]}"
        for i in tenants
        if budgets and (most := budgets[i]) is not None
    ]
    if question.payments.affordable:
        ways.append("leave out --affordable")
    return ", or ".join(ways)
