"""When to aim lower, when to use more tickets, and when to stop."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...budget import Budget
from ...engine.run import Terms
from ...model.instance import Matching
from .. import settings as s
from ..smoothing import Array
from .groups import Choices
from .rows import SparseRows
from .urn import Urn
from .weighing import weigh

_FLOAT_BITS = 60
"""Whole values are cut to this many bits, so that no float overflows."""


class _Descent(NamedTuple):
    """How an urn lowers its aim, until the envy is at most the `goal`."""

    goal: float
    lowest_aim: float
    factor: float
    """Each further aim is this share of the least envy so far."""
    most_tickets: int
    patience: int
    """The urn has stalled after this many sweeps without progress."""


class TicketSearch:
    """Searches for lotteries on the given terms, starting from some tickets."""

    def __init__(self, terms: Terms, start: Sequence[Matching], budget: Budget) -> None:
        table, unit = terms.instance.whole
        self._values, shift = _as_floats(table)
        self._unit = Fraction(unit, 1 << shift)
        self._terms, self._budget = terms, budget
        self._choices = Choices(self._values, terms)
        self._best, self._least_envy = list(start), np.inf
        self._least_weighed = np.inf
        """This is the least envy of any lottery with unequal chances that has been yielded."""

    def less_envy(self, floor: Fraction, thorough: bool) -> Iterator[list[Matching]]:
        """Yield tickets with ever less envy, until that is at most `floor` or the search stalls.

        A `thorough` search goes on with many tickets. It starts them far apart, since agents who
        must move together to avoid envy seldom find a way from a common start.
        """
        goal = float(min(floor, self._terms.instance.spread) * self._unit)
        for depth, merge in self._choices.plans():
            urn = self._urn(depth, merge)
            self._least_envy = min(self._least_envy, urn.envy())
            most = s.MOST_TICKETS_IN_FIRST_URN if thorough else s.MOST_TICKETS_WHEN_QUICK
            descent = _Descent(goal, goal, s.AIM_FACTOR, most, s.FIRST_PATIENCE)
            self._aim_lower(urn, descent, s.AIM_FACTOR)
            yield from self._descend(urn, descent)
            if self._least_envy <= goal:
                return
            if thorough and urn.rows.count <= s.MOST_DENSE_ROWS and self._least_envy < np.inf:
                while len(urn.tickets) < s.TICKETS_IN_SHAKEN_URN:
                    urn.double()
                urn.shake()
                factor, lowest = s.AIM_FACTOR_WHEN_SHAKEN, s.SHARE_OF_GOAL * goal
                most = min(s.MOST_TICKETS, s.MOST_SHARES // len(self._values))
                descent = _Descent(goal, lowest, factor, most, s.PATIENCE_WHEN_SHAKEN)
                fine = s.FINE_AIM * urn.rows.scale.max() / self._least_envy
                self._aim_lower(urn, descent, min(max(fine, s.LEAST_AIM_FACTOR), 1 / s.NEAR_AIM**2))
                yield from self._descend(urn, descent)
                if self._least_weighed <= goal:
                    return

    def more_gain(
        self, epsilon: Fraction, gains: Sequence[Sequence[int]]
    ) -> Iterator[list[Matching]]:
        """Yield tickets whose envy is at most `epsilon`, and whose total of `gains` is ever larger.

        Each round rewards the gains for a while, and then lowers the reward until no row fails.
        """
        urn = self._urn(*self._choices.plans()[-1])
        urn.aim_at(float(min(epsilon, self._terms.instance.spread) * self._unit))
        rows, table = urn.rows, _as_floats(gains)[0]
        by_edge = rows.by_edge(
            np.concatenate([table[agents, j] for agents, items in rows.groups for j in items])
        )
        by_edge /= np.ptp(by_edge / rows.size[rows.group]) or 1
        most, reward = urn.uses @ by_edge / len(urn.tickets), s.FIRST_REWARD
        for _ in range(s.REWARD_ROUNDS):
            urn.rewards = reward * by_edge
            for _ in range(s.REWARDED_SWEEPS):
                urn.sweep(enough=-1)
            for _ in range(s.MOST_REPAIR_SWEEPS):
                if urn.envy() <= urn.aim:
                    break
                urn.rewards *= s.REWARD_FADE
                urn.sweep(enough=urn.aim)
            total = urn.uses @ by_edge / len(urn.tickets)
            if urn.envy() <= urn.aim and total > most + s.TICKET_NOISE:
                most = total
                yield rows.as_matchings(urn.tickets)
            elif len(urn.tickets) * 2 <= s.MOST_TICKETS_WHEN_QUICK:
                urn.double()
            else:
                reward /= 2

    def _urn(self, depth: int, merge: bool) -> Urn:
        """Return an urn that holds copies of the best tickets so far, for groups of this kind."""
        groups = self._choices.groups(depth, merge, self._best)
        rows = SparseRows(self._values, groups, self._terms, self._budget)
        copies = -(-s.FEWEST_TICKETS // len(self._best))
        return Urn(rows, np.tile(rows.as_tickets(self._best), (copies, 1)), self._budget)

    def _aim_lower(self, urn: Urn, descent: _Descent, factor: float) -> None:
        """Aim at this share of the least envy so far, or at the lowest aim if that is near."""
        widest = float(urn.rows.scale.max())
        aim = factor * min(self._least_envy, widest)
        urn.aim_at(descent.lowest_aim if aim < descent.lowest_aim + s.NEAR_GOAL * widest else aim)

    def _descend(self, urn: Urn, descent: _Descent) -> Iterator[list[Matching]]:
        """Yield each better lottery while the urn aims ever lower.

        When the violation stops falling, the tickets are weighed and then doubled. Once they may
        not be doubled, the aim is raised instead, a few times.
        """
        least_violation, idle, raised = np.inf, 0, 0
        while self._least_envy > descent.goal:
            violation = urn.sweep(enough=max(urn.aim, descent.goal))
            if (envy := urn.envy()) < self._least_envy - s.TICKET_NOISE or envy <= descent.goal:
                self._best, self._least_envy = urn.rows.as_matchings(urn.tickets), envy
                if envy < self._least_weighed:
                    yield self._best
            idle += 1
            if urn.aim > descent.lowest_aim and self._least_envy <= s.NEAR_AIM * urn.aim:
                self._aim_lower(urn, descent, descent.factor)
            elif violation < s.PROGRESS * least_violation:
                least_violation, idle = violation, 0
                continue
            elif idle < descent.patience:
                continue
            else:
                yield from self._weigh(urn, descent.goal)
                if self._least_weighed <= descent.goal:
                    return
                if 2 * len(urn.tickets) <= descent.most_tickets:
                    urn.double()
                elif (raised := raised + 1) <= s.MOST_RAISED_AIMS and self._least_envy < np.inf:
                    urn.aim_at((urn.aim + self._least_envy / s.NEAR_AIM) / 2)
                else:
                    return
            least_violation, idle = np.inf, 0

    def _weigh(self, urn: Urn, goal: float) -> Iterator[list[Matching]]:
        """Yield each better lottery that unequal chances make of the tickets of a shaken urn."""
        rows = urn.rows
        is_shaken = len(urn.tickets) >= s.TICKETS_IN_SHAKEN_URN
        if not is_shaken or rows.least.size or rows.edge_count > s.MOST_WEIGHED_EDGES:
            return
        tickets = np.unique(urn.tickets, axis=0)
        tickets = tickets[(rows.overflow(tickets) <= 0).all(axis=1)]
        matchings = rows.as_matchings(tickets)
        for envy, copies in weigh(rows, tickets, self._budget):
            envy *= 1 + s.WEIGHING_NOISE
            if envy < min(self._least_envy, self._least_weighed):
                self._least_weighed = envy
                yield [matchings[ticket] for ticket in np.repeat(np.arange(len(copies)), copies)]
                if envy <= goal:
                    return


def _as_floats(table: Sequence[Sequence[int]]) -> tuple[Array, int]:
    """Return the whole numbers as floats, after dropping some last bits, and how many bits."""
    largest = max(max(map(max, table)), -min(map(min, table)))
    if (shift := largest.bit_length() - _FLOAT_BITS) <= 0:
        return np.array(table, float), 0
    return np.array([[number >> shift for number in row] for row in table], float), shift
