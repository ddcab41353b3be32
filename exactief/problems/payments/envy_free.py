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
from ...matching.paths import longest_paths
from ...model.instance import Allocation, as_allocation
from ...model.lottery import Point
from .market import Market

MAX_OCCUPANCIES = 20_000
MAX_TIES = 40_320


def efficient_by_seats(market: Market, best: Allocation, budget: Budget) -> Iterator[Allocation]:
    """Nobody envies an empty seat, so each choice of seats has its own efficient assignment."""
    if not market.graph.spare:
        yield best
        return
    n, seats, values = market.n, market.graph.seats, market.envy.whole[0].values
    choices: list[dict[int, int]] = [{}]
    for item, most in enumerate(seats):
        later = sum(seats[item + 1 :])
        choices = [
            choice | {item: taken} if taken else choice
            for choice in choices
            for left in [n - sum(choice.values())]
            for taken in range(max(left - later, 0), min(most, left) + 1)
        ]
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
    """The best for each choice of seats; with budgets, for each of its efficient assignments.

    Only efficient ones can be made envy-free, and all with the same utilities. But they differ in
    who pays how much.
    """
    question, count = market.question, 0
    for efficient in by_seats:
        splits = _Splits(market, efficient)
        for allocation in splits.ties() if question.payments.budgets else [efficient]:
            if (count := count + 1) > MAX_TIES:
                raise LimitReached(
                    f"more than {MAX_TIES:,} assignments tie for the greatest welfare, which is "
                    "the limit with budgets"
                )
            if not count % 64:
                budget.check()
            yield splits.best(allocation)


class _Splits:
    """The envy-free utilities on the seats of an efficient assignment.

    They are found by longest paths, which exist because it has no positive cycle.
    """

    def __init__(self, market: Market, efficient: Allocation) -> None:
        question, self._capped = market.question, market.capped
        self._question, self._rooms = question, [room for (room,) in efficient]
        seen = [[plain(row[room]) for room in self._rooms] for row in question.instance.values]
        own = [row[i] for i, row in enumerate(seen)]
        self._leads = [[value - held for value, held in zip(row, own)] for row in seen]
        self._lowest = self._above([0] * len(own))
        envies = [[value - held for value in row] for row, held in zip(seen, own)]
        shares = _least([0] * len(own), list(zip(*envies)))
        self._highest = [held - share for held, share in zip(own, shares)]
        """At which nobody is paid."""

    def ties(self) -> Iterator[Allocation]:
        """At envy-free prices, just the efficient assignments give everyone a best room."""
        edges = [
            sorted(
                {j for j, lead, other in zip(self._rooms, row, self._lowest) if u == other + lead}
            )
            for u, row in zip(self._lowest, self._leads)
        ]
        seats = [self._rooms.count(room) for room in range(len(self._question.instance.items))]
        return map(as_allocation, all_matchings(Graph(edges, seats)))

    def best(self, allocation: Allocation) -> Point | None:
        question = self._question
        own = [plain(row[room]) for row, (room,) in zip(question.instance.values, allocation)]
        if question.payments.rent is None:
            utilities = self._above(own)
        else:
            surplus = sum(own) - plain(question.payments.rent)
            if self._capped:
                rows = zip(own, self._capped.caps, allocation)
                least = self._above([held - caps[room] for held, caps, (room,) in rows])
            else:  # the even split, before anyone is kept from being paid
                level = Fraction(surplus - sum(self._lowest), len(own))
                least = [u + level for u in self._lowest]
                least = (
                    least
                    if question.payments.allow_negative
                    else list(map(min, least, self._highest))
                )
            most = self._highest
            if question.payments.allow_negative:
                most = [u + max(surplus - sum(least), 0) for u in least]
            if any(map(gt, least, most)) or not sum(least) <= surplus <= sum(most):
                return None
            utilities = _fill(self._lowest, least, most, surplus)
        return certain(allocation, tuple(u - held for u, held in zip(utilities, own)))

    def _above(self, floors: Sequence[Rational]) -> list[Rational]:
        return _least(floors, self._leads)


def _least(floors: Sequence[Rational], leads: Sequence[Sequence[Rational]]) -> list[Rational]:
    """The least x ≥ floors with x_i ≥ x_k + leads[i][k]."""
    pairs = permutations(range(len(floors)), 2)
    over = {(i, k): leads[i][k] + floors[k] - floors[i] for i, k in pairs}
    return list(map(add, floors, longest_paths(len(floors), over, Budget()).lengths))


def _fill(
    lowest: list[Rational], least: list[Rational], most: list[Rational], surplus: Rational
) -> list[Rational]:
    """Move `lowest` evenly, but keep it between `least` and `most`, until the surplus is spent.

    All three are envy-free utilities, and so are the minimum and the maximum of any two such.
    """

    def at(level: Rational) -> list[Rational]:
        return [min(max(u + level, low), high) for u, low, high in zip(lowest, least, most)]

    bends = sorted({end - u for ends in (least, most) for end, u in zip(ends, lowest)})
    place = bisect_left(bends, surplus, key=lambda level: sum(at(level)))
    over = sum(at(level := bends[place])) - surplus
    if over:
        rise = surplus + over - sum(at(bends[place - 1]))
        level -= Fraction(over * (level - bends[place - 1]), rise)
    return at(level)
