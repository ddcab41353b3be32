"""The exact loop that decides: master, pricing, and again."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ...lp.generation import solve_generating
from ...lp.program import Column, Infeasible, Optimum
from ...matching.weights import Hint
from .candidates import Candidates, Listed
from .master import Master
from .standing import Standing

SEARCH_SHARE = Fraction(2, 5)
"""Of the time left. The checker repeats a search, so one that took more could not be checked."""


def generate(
    standing: Standing,
    master: Master,
    candidates: Candidates,
    budget: Budget,
    hint: Hint | None = None,
) -> None:
    """Runs until `standing` is settled."""
    question = standing.question
    # Pivots cost far more than columns, and a wide choice of columns saves pivots.
    batch = 5_000 if question.matchings and isinstance(candidates, Listed) else 400

    def price(answer: Optimum | Infeasible) -> list[Column]:
        if isinstance(answer, Optimum):
            standing.offer_lottery(master.lottery(answer))
            if standing.settled or master.release_slack_rows(answer):
                return []
        duals = master.duals(answer)
        if any(y.sign() < 0 for y in duals.multipliers.values()):
            master.sharpen()
            return []
        tight = set(master.simplex.basis.columns)
        proved, priced = duals.price(candidates, batch, budget.share(SEARCH_SHARE), hint, tight)
        standing.offer_duals(proved, priced)
        if standing.settled:
            return []
        if any(allocation in master for _, allocation in priced.found):
            master.sharpen()  # the rounded costs hid a gain
        return [master.column(found) for _, found in priced.found if found not in master]

    while not standing.settled:
        solve_generating(master.simplex, price, budget, lambda: master.ask_guide(budget))
