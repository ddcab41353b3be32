"""This module finds the best that a single, exactly envy-free assignment reaches with payments."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, count, islice
from operator import add, gt, sub

from .errors import Undecided
from .instance import Instance
from .market import Market
from .reader import Field
from .search import Hint, search
from .seats import Seats, count_occupancies

MAX_OCCUPANCIES = 20_000
MAX_TIES = 40_320  # Assignments of the greatest welfare for their occupancy, in all.
Table = list[list[int]]


def best_split(field: Field, market: Market) -> Fraction | None:
    """Return the best objective of an envy-free split, given `proof.efficient`, or None.

    Only an assignment that, alone as a lottery, meets the stated rules can have a split.
    """
    instance, reached, listed = market.instance, [], count(1)
    for entry, b in _read_efficient(field, market):
        longest = _longest_paths(entry, instance, b)
        ties = _ties_to_try(market, b, longest)
        if market.subsidy:
            own = [row[j] for row, j in zip(instance.values, b, strict=True)]
            least = sum(max(map(add, row, own)) for row in longest) - sum(own)
            reached += [Fraction(least, instance.unit) for _ in ties]
            continue
        scaled = [[each * market.payments.per for each in row] for row in longest]
        for a in ties:
            if next(listed) > MAX_TIES:
                raise Undecided(f"{field}: over {MAX_TIES:,} {market.space.over} tie, the limit")
            if (utility := _best_rent(market, a, scaled)) is not None:
                reached.append(utility)
    return min(reached, default=None) if market.subsidy else max(reached, default=None)


def _read_efficient(field: Field, market: Market) -> list[tuple[Field, list[int]]]:
    """Return the assignments that the proof calls efficient, each with its place in the proof.

    An occupancy says how many agents each item holds. The proof must list one assignment for every
    occupancy, or it is rejected. That they are efficient is not checked here.
    """
    instance = market.instance
    if market.space.over == "matchings":
        return [(field, market.question.read_assignment(field))]
    needed = count_occupancies(market.space.seats, MAX_OCCUPANCIES + 1, instance.budget)
    if needed > MAX_OCCUPANCIES:
        raise Undecided(f"{field}: there are over {MAX_OCCUPANCIES:,} occupancies, the limit")
    found = {}
    for entry in field.entries():
        instance.budget.work(10 * instance.n)
        b = market.question.read_assignment(entry)
        if (occupancy := tuple(sorted(b))) in found:
            entry.reject("repeats an earlier occupancy")
        found[occupancy] = entry, b
    if len(found) < needed:
        field.reject(f"covers only {len(found):,} of {needed:,} occupancies")
    return list(found.values())


def _longest_paths(field: Field, instance: Instance, b: list[int]) -> Table:
    """Return the table D, or reject if a cycle of trades raises the welfare of b.

    On b's seats, the envy-free utilities are the u with u_i ≥ u_k + D[i][k].
    """
    n, values = instance.n, instance.values
    longest = [[row[j] - values[k][j] for k, j in enumerate(b)] for row in values]
    for k in range(n):
        instance.budget.work(n * n * instance.length)
        onward = longest[k]
        if onward[k] > 0:
            field.reject(f"a cycle of trades adds {instance.words.value(onward[k])} to its welfare")
        longest = [list(map(max, row, [row[k] + each for each in onward])) for row in longest]
    return longest


def _ties_to_try(market: Market, b: list[int], longest: Table) -> Iterable[Sequence[int]]:
    """Return the assignments with b's seats and welfare that meet the rules.

    Without a budget they all reach the same, so at most one is returned.
    """
    instance, stated = market.instance, market.question.stated
    one_will_do = not market.payments.has_budgets
    if one_will_do and (stated is None or stated.alone.overfilled(enumerate(b)) is None):
        return [b]
    values = instance.values
    reach = [  # The edges of these assignments lie on cycles of weight 0.
        {j for k, j in enumerate(b) if row[j] - values[k][j] + longest[k][i] == 0}
        for i, row in enumerate(values)
    ]
    if stated is None:
        return _assignments_within(instance, b, reach)
    instance.budget.work(instance.n * instance.m)
    seats = Seats(instance.n, map(b.count, range(instance.m)))
    zeros = {(i, j): 0 for i, items in enumerate(reach) for j in items}
    no_hint = Hint(None, [], [0] * instance.m)
    ties = search(seats, zeros, None, -1, 1, no_hint, instance.budget, stated.alone)
    return islice(ties, 1) if one_will_do else ties


def _assignments_within(
    instance: Instance, b: list[int], reach: list[set[int]]
) -> Iterator[Sequence[int]]:
    """Yield the assignments that fill b's seats, and give each agent an item of their reach."""
    waiting: list[tuple[int, ...]] = [()]
    while waiting:
        a = waiting.pop()
        if len(a) == len(b):
            yield a
        else:
            instance.budget.work(len(b) * len(reach[len(a)]))
            waiting += [(*a, j) for j in reach[len(a)] if a.count(j) < b.count(j)]


def _best_rent(market: Market, a: Sequence[int], longest: Table) -> Fraction | None:
    """Return the greatest least utility of an envy-free split on a, or None if there is none.

    Integers, also those of `longest`, are numerators over the unit times the payments' `per`.
    """
    instance, unit = market.instance, market.instance.unit * market.payments.per
    instance.budget.work(2 * instance.n**2 * market.payments.length)
    own = [row[j] * market.payments.per for row, j in zip(instance.values, a, strict=True)]
    surplus, lead = sum(own) - market.payments.due, list(map(max, longest))
    best = Fraction(surplus - sum(lead), instance.n)
    least = []
    if market.payments.caps:
        floors = [
            value - caps[j] for value, caps, j in zip(own, market.payments.caps, a, strict=True)
        ]
        least = [max(map(add, row, floors)) for row in longest]
        if (spare := surplus - sum(least)) < 0:
            return None
        # As t grows, the utilities max(least_i, t + lead_i) start to rise in this order.
        starts = accumulate(sorted(map(sub, least, lead)))
        best = min(Fraction(spare + total, size) for size, total in enumerate(starts, 1))
    if market.payments.sign:
        greatest = [min(map(sub, own, column)) for column in zip(*longest, strict=True)]
        if sum(greatest) < surplus or any(map(gt, least, greatest)):
            return None
        best = min(best, Fraction(min(greatest)))
    return Fraction(best, unit)
