"""Trials, each of which asks only whether there is any lottery for one ε."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from random import Random

from ....budget import cause
from ....engine.points import as_lottery
from ....engine.run import Run
from ....errors import LimitReached
from ....exact.rounding import simplest_between
from ....matching.assignment import Graph
from ....model.proofs import Dual
from ....model.sizes import MANY_AGENTS
from ....spaces.assignments import Method
from ....spaces.presolve import acceptable
from ....spaces.thresholds import Level, falling_levels
from ..bounds import SolveBounds
from ..optimum import solve_optimum
from ..over_assignments import Lead
from .enclosure import EnvyBounds

_TRIAL_SHARE = Fraction(1, 2)
"""A trial gets this share of the time left, so that an easier one can follow a hard one."""
_SECONDS_WITH_MANY_AGENTS = Fraction(60)
"""With many agents and no time limit, a trial is given up after this long."""
_MOST_OPEN_TRIALS = 3
"""The search ends once this many trials were left undecided."""
_FAR_LEVEL = Fraction(3, 4)
"""A level beyond this share of the way to the upper bound would narrow the bounds too little."""
_MOST_LEVEL_BITS = 256
"""With longer values than this, the multipliers of a level would be too long to write."""
_MANY_TIED = 3
"""A trial is slow if more than this many edges for each agent come in at its ε."""
_TIED_SHARES = tuple(Fraction(1, parts) for parts in (5, 4, 4, 3, 3, 2, 2))
"""Trials keep these shares, in turn, of the edges that first become usable at the lower bound."""


class Trials:
    """Narrows the bounds on the least ε. A larger ε only allows more lotteries."""

    def __init__(self, bounds: EnvyBounds, method: Method) -> None:
        self._bounds, self._method = bounds, method
        self._open: list[Fraction] = []
        self.levels: list[Level] = []
        """At these levels edges go, so the least ε often jumps to one of them."""
        self.obstacle = "a trial was left undecided"
        """This clause says why the trials ended with the bounds apart."""

    def find_levels(self, run: Run, leap: bool) -> None:
        """Add the levels between the bounds, and raise the lower bound if one has no assignment."""
        bounds, question = self._bounds, self._bounds.question
        values, _ = question.instance.whole
        longest = max(abs(value) for row in values for value in row).bit_length()
        if (
            bounds.lower == bounds.upper
            or longest > _MOST_LEVEL_BITS
            or not question.space.one_each
        ):
            return
        with suppress(LimitReached):
            for level in falling_levels(
                question.instance, question.graph(), bounds.upper, run, leap
            ):
                if level.graph is None:
                    bounds.refute_below(level.epsilon, level.steps)
                elif level.epsilon <= bounds.lower:
                    break
                elif all(level.epsilon != known.epsilon for known in self.levels):
                    self.levels.append(level)

    def try_zero(self, run: Run) -> None:
        """Try ε = 0, unless the bounds settle that or it was tried before."""
        bounds = self._bounds
        if bounds.upper and not (bounds.lower or bounds.lower_is_refuted or self._open):
            self.attempt(Fraction(0), run.share(_TRIAL_SHARE))

    def try_few_tied_edges(self, run: Run) -> None:
        """Try the lower bound on only some of the edges that Lemma 3.4 first allows at that bound.

        With wish lists, all the unwished items come in at once. Their rows are all tight, so a
        trial on all of them is slow and needs hundreds of outcomes, while a few usually suffice.
        """
        bounds, instance = self._bounds, self._bounds.question.instance
        if bounds.lower_is_refuted or not bounds.lower:
            return
        graph = acceptable(instance, bounds.question.graph(), bounds.lower, positive=False)
        above = acceptable(instance, graph, bounds.lower, positive=False, strictly=True)
        tied, random = sorted({*graph.all_edges()} - {*above.all_edges()}), Random(0)
        for share in _TIED_SHARES:
            if bounds.lower < bounds.upper and len(tied) > _MANY_TIED * len(graph.edges):
                fewer = graph.without(set(random.sample(tied, int(len(tied) * (1 - share)))))
                self._solve(bounds.lower, fewer, run.share(_TRIAL_SHARE))

    def narrow(self, gap: Fraction, run: Run) -> None:
        """Try values of ε until the bounds are within a positive gap, or too many trials fail."""
        bounds, is_large = self._bounds, self._bounds.question.n > MANY_AGENTS
        while bounds.upper - bounds.lower > gap and len(self._open) < _MOST_OPEN_TRIALS:
            run.budget.check()
            low = max([bounds.lower, *(e for e in self._open if e < bounds.upper)])
            # The least ε is usually far nearer to a positive lower bound than to the upper bound.
            width = min(bounds.upper - low, max(low / 2, 4 * gap)) if low else bounds.upper
            levels = [level for level in self.levels if low < level.epsilon <= bounds.upper]
            if is_large:
                # So large a trial is seldom decided, so the search ends with the first that is not.
                patience = _SECONDS_WITH_MANY_AGENTS if run.budget.left() is None else None
                epsilon = min(
                    simplest_between(low + width / 4, low + width / 2), bounds.upper - gap
                )
                if not self.attempt(epsilon, run._replace(budget=run.budget.until(patience))):
                    return
            elif low == bounds.lower and not bounds.lower_is_refuted:
                # A lower bound that is not refuted itself is often the least ε.
                epsilon = simplest_between(low + gap * 3 / 4, low + gap)
                self.attempt(epsilon, run.share(_TRIAL_SHARE))
            elif levels and min(levels).epsilon < low + width * _FAR_LEVEL:
                self.levels.remove(level := min(levels))
                self.attempt(level.epsilon, run.share(_TRIAL_SHARE), level)
            else:
                epsilon = simplest_between(low + width * 2 / 5, low + width * 3 / 5)
                self.attempt(epsilon, run.share(_TRIAL_SHARE))

    def attempt(self, epsilon: Fraction, run: Run, level: Level | None = None) -> bool:
        """Tighten the bounds by a trial of this ε, and return whether the trial was decided.

        With a `level`, only that level's edges are used, so a refutation holds for all smaller ε.
        """
        bounds, found = self._bounds, self._solve(epsilon, level.graph if level else None, run)
        if isinstance(found.refutation, Dual) and level:
            bounds.refute_below(epsilon, (*level.steps, *found.presolve), found.refutation)
        elif found.refutation:
            bounds.refute(epsilon, found.proof()._replace(unconstrained=None))
        elif not found.point:
            self._open.append(epsilon)
            self.obstacle = cause(found.stop) if found.stop else self.obstacle
        return found.status != "undecided"

    def _solve(self, epsilon: Fraction, graph: Graph | None, run: Run) -> SolveBounds:
        """Return the result of a trial within the graph, after offering any lottery that it has."""
        bounds, question = self._bounds, self._bounds.question
        trial = question.any_lottery().tolerating(epsilon)
        found = solve_optimum(trial, run, self._method, None, Lead(bounds.lottery, graph))
        if found.point:
            bounds.offer(as_lottery(found.point))
        if isinstance(found.stop, KeyboardInterrupt):
            raise found.stop
        return found
