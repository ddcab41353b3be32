"""Following the guide: its suggestions become exact lotteries and proved bounds, or are dropped."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ...budget import Budget
from ...errors import LimitReached
from ...exact.reals import Real
from ...guide.advice import Scouted, suggest_rounds
from ...lp.program import Optimum
from ...matching.assignment import Edges
from ...matching.weights import Hint
from ...model.instance import Allocation, as_allocation
from .candidates import Candidates, Listed, Searched
from .duals import Duals, refutation
from .generation import SEARCH_SHARE
from .master import Master
from .standing import Standing

_FIRST_HARVEST = Fraction(15)  # seconds; most runs have ended by then
_LAST_HARVEST = Fraction(7, 10)  # of the time left


class Scouting:
    def __init__(self, standing: Standing, edges: Edges, candidates: Candidates) -> None:
        self._standing, self._question = standing, standing.question
        self._edges, self._candidates = edges, candidates

    def run(self, budget: Budget) -> tuple[Master, Hint | None] | None:
        """A master that is probably optimal already, unless the guide has none or is not needed."""
        question, standing, candidates = self._question, self._standing, self._candidates
        listed = candidates.allocations if isinstance(candidates, Listed) else None
        rounds = suggest_rounds(
            question.instance, self._edges, question.epsilon, question.welfare, listed, budget
        )
        began, left = budget.spent(), budget.left()
        last_call = None if left is None else began + left * _LAST_HARVEST
        due, wanted = began + _FIRST_HARVEST, question.gap
        for scouted in rounds:
            standing.report()
            if scouted.stage == "refuted":
                self._refute(scouted, budget)
            elif scouted.stage == "converged":
                master = self._lift(scouted, budget, head_start=True)
                return None if master is None else (master, scouted.hint())
            elif scouted.stage == "relaxed":
                if left is not None or wanted or question.n > 14:
                    self._bound_at_root(scouted, budget)
            else:
                now = budget.spent()
                ripe = scouted.stage == "searching"
                close = ripe and (wanted is None or 0 < 2 * scouted.spread <= wanted)
                closing = last_call is not None and now >= last_call
                if close or closing or (ripe and now >= due):
                    self._harvest(scouted, budget, prove=close or closing)
                    # Spend about a fifth of the time on having something to show.
                    due = budget.spent() + 4 * (budget.spent() - now)
                    last_call = None if closing else last_call
                    wanted = scouted.spread if close else wanted
            if standing.settled:
                break
        return None

    def _duals(self, scouted: Scouted, bound: Fraction) -> Duals:
        welfare = self._standing.welfare
        multipliers = {
            row: Real.combination(welfare.degree, [(y, welfare.unit)])
            for row, y in self._multipliers(scouted).items()
        }
        return Duals(self._question, welfare, multipliers, welfare.at_least(bound))

    def _multipliers(self, scouted: Scouted) -> dict[tuple[int, tuple[int, ...], int], Fraction]:
        n = self._question.n
        return {
            (i, (j,), k): y
            for (i, j, k), y in scouted.multipliers().items()
            if y > 0 and i != k and 0 <= i < n and 0 <= k < n and j in self._edges[i]
        }

    def _refute(self, scouted: Scouted, budget: Budget) -> None:
        duals = refutation(self._question, self._multipliers(scouted), -abs(scouted.spread) / 4)
        share = budget.share(SEARCH_SHARE)
        self._standing.offer_duals(*duals.price(self._candidates, 1, share, scouted.hint()))

    def _bound_at_root(self, scouted: Scouted, budget: Budget) -> None:
        hint = scouted.hint()
        if isinstance(self._candidates, Searched) and hint is not None:
            duals = self._duals(scouted, Fraction(0))
            query, error = duals.query(1)
            bound, priced = self._candidates.root_bound(query, budget, hint)
            self._standing.offer_duals(duals.at_least(bound + 3 * error), priced)

    def _harvest(self, scouted: Scouted, budget: Budget, prove: bool) -> None:
        """An exact lottery from the columns so far, and with `prove` a bound by search."""
        master = self._lift(scouted, budget, head_start=False)
        if master is None:
            return
        master.ask_guide(budget)
        if not isinstance(answer := master.simplex.solve(budget), Optimum):
            return
        standing = self._standing
        standing.offer_lottery(master.lottery(answer))
        lower = standing.bounds()[0]
        if prove and lower is not None and not standing.settled:
            target = lower + (self._question.gap or Fraction(0)) * Fraction(99, 100)
            with suppress(LimitReached):
                share = budget.share(SEARCH_SHARE)
                duals = self._duals(scouted, target)
                standing.offer_duals(*duals.price(self._candidates, 1, share, scouted.hint()))

    def _lift(self, scouted: Scouted, budget: Budget, head_start: bool) -> Master | None:
        allocations = self._candidates_among(scouted.support() or ())
        if not allocations:
            return None
        # All but a sliver of each multiplier: the simplex finds the rest, exactly.
        start = self._multipliers(scouted) if head_start else {}
        start = {row: y * (1 - Fraction(1, 2**9)) for row, y in start.items()}
        master = Master(self._question, self._standing.welfare, start)
        master.add(allocations, budget)
        return master

    def _candidates_among(self, matchings: Sequence[Sequence[int]]) -> list[Allocation]:
        everything = list(range(self._question.n))
        return [
            as_allocation(matching)
            for matching in matchings
            if sorted(matching) == everything
            and all(j in js for j, js in zip(matching, self._edges))
        ]
