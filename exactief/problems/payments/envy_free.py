"""The best single envy-free assignment with payments."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from operator import add, gt

from ...budget import Budget
from ...engine.points import certain
from ...errors import LimitReached
from ...exact.rational import Rational, plain
from ...matching.assignment import Graph, all_matchings, solve_assignment
from ...matching.knapsacks import Packing
from ...matching.paths import longest_paths
from ...model.instance import Allocation, as_allocation
from ...model.lottery import Point
from .market import Market

MAX_OCCUPANCIES = 20_000
"""At most this many ways to choose the seats that are taken are compared."""
MAX_TIES = 40_320
"""With budgets or rules, at most this many efficient assignments are compared."""

_SPLITS_PER_TIME_CHECK = 64


def efficient_by_seats(market: Market, best: Allocation, budget: Budget) -> Iterator[Allocation]:
    """Yield an assignment of greatest welfare for each choice of the seats that are taken.

    Nobody envies an empty seat, so any of these choices may give the best envy-free split. Without
    spare seats, only the efficient assignment `best` is yielded.
    """
    if not market.graph.spare:
        yield best
        return
    n, seats, values = market.n, market.graph.seats, market.envy.whole[0].values
    choices: list[dict[int, int]] = [{}]
    for item, most in enumerate(seats):
        later = sum(seats[item + 1 :])
        extended = []
        for choice in choices:
            unseated = n - sum(choice.values())
            for filled in range(max(unseated - later, 0), min(most, unseated) + 1):
                extended.append(choice | {item: filled} if filled else choice)
        choices = extended
        if len(choices) > MAX_OCCUPANCIES:
            raise LimitReached(
                f"there are more than {MAX_OCCUPANCIES:,} ways to choose the seats that are taken, "
                "which is the limit for payments"
            )
    for choice in choices:
        budget.check()
        weights = [{item: row[item] for item in choice} for row in values]
        taken = [choice.get(item, 0) for item in range(len(seats))]
        yield as_allocation(solve_assignment(weights, taken, 0)[0])


def envy_free_splits(
    market: Market, by_seats: Iterable[Allocation], budget: Budget
) -> Iterator[Point | None]:
    """Yield the best envy-free split, or None, for each efficient assignment in `by_seats`.

    Only efficient assignments can be made envy-free, and tied assignments allow equal utilities.
    They differ in who pays how much, so with budgets a split is yielded for every tied assignment.
    Under rules, only the tied assignments count that meet every rule alone.
    """
    question, count = market.question, 0
    if question.stated:
        question = question.with_stated(question.stated.in_every_outcome())
    allowed = question.graph()
    packing = question.packing(allowed)
    for efficient in by_seats:
        splits = _Splits(market, efficient)
        tied: Iterable[Allocation] = [efficient]
        if question.payments.budgets or question.rules:
            tied = splits.ties(allowed, packing)
        for allocation in tied:
            count += 1
            if count > MAX_TIES:
                raise LimitReached(
                    f"more than {MAX_TIES:,} assignments tie for the greatest welfare, which is "
                    f"the limit with {'budgets' if question.payments.budgets else 'rules'}"
                )
            if count % _SPLITS_PER_TIME_CHECK == 0:
                budget.check()
            if packing.allows(allocation):
                yield splits.best(allocation)
                if not question.payments.budgets:
                    break


class _Splits:
    """The envy-free splits on the seats that an efficient assignment fills.

    Their utilities are longest paths, which exist because an efficient assignment has no cycle of
    positive envy.
    """

    def __init__(self, market: Market, efficient: Allocation) -> None:
        question, self._capped = market.question, market.capped
        self._question, self._rooms = question, [room for (room,) in efficient]
        seen = [[plain(row[room]) for room in self._rooms] for row in question.instance.values]
        own = [row[i] for i, row in enumerate(seen)]
        self._leads = [[value - held for value, held in zip(row, own)] for row in seen]
        """Without envy, agent i's utility is at least agent k's plus `_leads[i][k]`."""
        self._lowest = self._envy_free_above([0] * len(own))
        """These are the least envy-free utilities that are not negative."""
        envies = [[value - held for value in row] for row, held in zip(seen, own)]
        shares = _least_solution([0] * len(own), list(zip(*envies)))
        self._highest = [held - share for held, share in zip(own, shares)]
        """These are the greatest envy-free utilities at which nobody is paid."""

    def ties(self, allowed: Graph, packing: Packing) -> Iterator[Allocation]:
        """Return the assignments of these seats that have the greatest welfare, on allowed edges.

        At envy-free prices, exactly these assignments give everyone a room that they like best.
        Some that do not fit the packing are left out.
        """
        edges = [
            sorted(
                {j for j, lead, other in zip(self._rooms, row, self._lowest) if u == other + lead}
            )
            for u, row in zip(self._lowest, self._leads)
        ]
        seats = [self._rooms.count(room) for room in range(len(self._question.instance.items))]
        graph = Graph(edges, seats).where(lambda i, j: j in allowed.edges[i])
        return map(as_allocation, all_matchings(graph, packing.holds if packing else None))

    def best(self, allocation: Allocation) -> Point | None:
        """Return the efficient allocation with its best envy-free payments, or None if none fit."""
        question = self._question
        own = [plain(row[room]) for row, (room,) in zip(question.instance.values, allocation)]
        if question.payments.rent is None:
            utilities = self._envy_free_above(own)
        else:
            shared = self._share_surplus(allocation, own, sum(own) - plain(question.payments.rent))
            if shared is None:
                return None
            utilities = shared
        return certain(allocation, tuple(u - held for u, held in zip(utilities, own)))

    def _share_surplus(
        self, allocation: Allocation, own: Sequence[Rational], surplus: Rational
    ) -> list[Rational] | None:
        """Return the envy-free utilities that add up to `surplus` and are best for the worst-off.

        `own` holds each tenant's value for their room. The result is None if no utilities keep
        to the terms of the rent.
        """
        allow_negative = self._question.payments.allow_negative
        if self._capped:
            rows = zip(own, self._capped.caps, allocation)
            least = self._envy_free_above([held - caps[room] for held, caps, (room,) in rows])
        else:
            even_rise = Fraction(surplus - sum(self._lowest), len(own))
            least = [u + even_rise for u in self._lowest]
            if not allow_negative:
                least = list(map(min, least, self._highest))
        most = self._highest
        if allow_negative:
            most = [u + max(surplus - sum(least), 0) for u in least]
        if any(map(gt, least, most)) or not sum(least) <= surplus <= sum(most):
            return None
        return _fill(self._lowest, least, most, surplus)

    def _envy_free_above(self, floors: Sequence[Rational]) -> list[Rational]:
        """Return the least envy-free utilities that give each agent at least their floor."""
        return _least_solution(floors, self._leads)


def _least_solution(
    floors: Sequence[Rational], leads: Sequence[Sequence[Rational]]
) -> list[Rational]:
    """Return the least vector x ≥ `floors` with x[i] ≥ x[k] + leads[i][k] for all i and k."""
    arcs = permutations(range(len(floors)), 2)
    over = {(i, k): leads[i][k] + floors[k] - floors[i] for i, k in arcs}
    return list(map(add, floors, longest_paths(len(floors), over, Budget()).lengths))


def _fill(
    lowest: list[Rational], least: list[Rational], most: list[Rational], surplus: Rational
) -> list[Rational]:
    """Return utilities that add up to `surplus`: `lowest` shifted evenly, clipped to a range.

    The range runs from `least` to `most`. All three vectors are envy-free utilities, and so are the
    minimum and the maximum of any two envy-free vectors. So the result is envy-free.
    """

    def utilities_at(level: Rational) -> list[Rational]:
        return [min(max(u + level, low), high) for u, low, high in zip(lowest, least, most)]

    bends = sorted({end - u for ends in (least, most) for end, u in zip(ends, lowest)})
    place = bisect_left(bends, surplus, key=lambda level: sum(utilities_at(level)))
    level = bends[place]
    over = sum(utilities_at(level)) - surplus
    if over:  # The total is linear in the level between two bends.
        rise = surplus + over - sum(utilities_at(bends[place - 1]))
        level -= Fraction(over * (level - bends[place - 1]), rise)
    return utilities_at(level)
