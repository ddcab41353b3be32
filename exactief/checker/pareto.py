"""This module checks Pareto-efficiency, before and after the draw. Payments play no part.

The modules for plain proofs and for searching assignments are loaded only under stated rules.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import mul

from .arithmetic import add_up, common, ratio
from .instance import Allocation, Edge, Instance, Lottery, allocation_of, matching_of
from .limits import length
from .partitions import partitions
from .question import AnyQuestion
from .reader import Field
from .spaces import Space
from .text import show


def _expected(instance: Instance, draws: Sequence[tuple[Fraction, Allocation]]) -> list[Fraction]:
    """Return each agent's expected value, given each allocation after its probability."""
    chances, per = common(instance.budget, (x for x, _ in draws), "the probabilities")
    by_agent = zip(*(instance.own_values(allocation) for _, allocation in draws), strict=True)
    instance.budget.work(instance.n * len(draws) * length(per) * instance.length)
    sums = (sum(map(mul, chances, values)) for values in by_agent)
    return [ratio(instance.budget, total, per * instance.unit) for total in sums]


def _check_better(
    field: Field, instance: Instance, new: list[Fraction], old: list[Fraction]
) -> None:
    """Reject unless the new values are as good as the old for all, and better for one."""
    for i, (after, before) in enumerate(zip(new, old, strict=True)):
        if after < before:
            field.reject(f"is worse for {instance.words.agent(i)}, by {show(before - after)}")
    if new == old:
        field.reject("is better for nobody")


def check_ex_ante(efficient: bool, proof: Field, question: AnyQuestion, lottery: Lottery) -> None:
    """Reject unless the proof shows no lottery to be better, or if not `efficient` shows one."""
    instance, space = question.instance, question.space
    budget, n = instance.budget, instance.n
    expected = _expected(instance, [outcome[:2] for outcome in lottery.outcomes])
    if not efficient:
        proof.keys("better")
        better = question.read_draws(proof["better"], Field.nonnegative)
        draws = [outcome[:2] for outcome in better.outcomes]
        _check_better(proof["better"], instance, _expected(instance, draws), expected)
        return
    # A better lottery would have a greater weighted sum, and no allocation has.
    by_rules = question.stated is not None and "rules" in proof
    if by_rules:
        proof.keys("weights rules", "hints")
    else:
        proof.keys("weights prices" if space.one_each else "weights")
    numbers = [entry.positive() for entry in proof["weights"].entries(n)]
    reached = add_up(budget, map(mul, numbers, expected), "the weighted values")
    if by_rules:
        from .plain import check_weighted_values

        check_weighted_values(proof, question, numbers, reached)
        return
    if space.one_each:
        read = Field.nonnegative if space.seats.spare else Field.rational
        numbers += map(read, proof["prices"].entries(instance.m))
    flat, per = common(budget, numbers, proof)
    budget.work(n * instance.m * instance.length * length(max(map(abs, flat))))
    weights, prices = flat[:n], [price * instance.unit for price in flat[n:]]
    if space.one_each:
        bound = sum(map(mul, prices, space.seats.capacity)) + sum(
            max(weight * row[j] - prices[j] for j in reach)
            for weight, row, reach in zip(
                weights, instance.values, question.allowed_items(), strict=True
            )
        )
    else:
        bound = sum(max(map(mul, weights, column)) for column in instance.columns)
    if (gap := Fraction(bound, per * instance.unit) - reached) > 0:
        proof.reject(f"the lottery's weighted value is below the bound by {show(gap)}")


def check_ex_post(efficient: bool, proof: Field, question: AnyQuestion, lottery: Lottery) -> None:
    """Reject unless no outcome can be improved, or if not `efficient` the proof improves one."""
    instance, space = question.instance, question.space
    if not efficient:
        field = proof["ex_post"]
        field.keys("outcome better")
        old = lottery.outcomes[field["outcome"].index(len(lottery.outcomes))].allocation
        new = question.read_allocation(field["better"])
        question.require_allowed(field["better"], new)
        before, after = (_expected(instance, [(Fraction(1), each)]) for each in (old, new))
        _check_better(field["better"], instance, after, before)
        return
    for entry, outcome in zip(lottery.field.entries(), lottery.outcomes, strict=True):
        if space.one_each:
            if (trade := _find_trade(space, outcome.allocation)) is None:
                continue  # Nothing is better, whether the rules allow it or not.
            if question.knapsacks is None or not question.knapsacks.by_name:
                agent, item = instance.words.agent(trade[0]), instance.words.item(trade[1])
                entry.reject(
                    f"is not Pareto-efficient: a trade gives {agent} {item} and harms nobody"
                )
        for better in _improvements(question, instance.own_values(outcome.allocation)):
            entry.reject(f"is not Pareto-efficient: {instance.words.allocation(better)} is better")


def _improvements(question: AnyQuestion, values: list[int]) -> Iterator[Allocation]:
    """Yield each allowed allocation that gives all agents at least these values, and one more.

    With `wanted_only` the values are positive, so these allocations use only wanted items too.
    """
    instance, seats, knapsacks = question.instance, question.space.seats, question.knapsacks
    if not question.space.one_each:
        for better, _ in partitions(instance, values, [1] * instance.n, sum(values), knapsacks):
            yield better
        return
    from .search import Hint, search

    instance.budget.work(instance.n * instance.m * instance.length)
    gains = {
        (i, j): value - own
        for i, (row, own) in enumerate(zip(instance.values, values, strict=True))
        for j, value in enumerate(row)
        if value >= own
    }
    no_hint = Hint(None, [], [0] * instance.m)  # Without a scale, the search is exact.
    found = search(seats, gains, None, 0, 1, no_hint, instance.budget, knapsacks)
    yield from map(allocation_of, found)


def _find_trade(space: Space, allocation: Allocation) -> Edge | None:
    """Return an agent and their better item in a trade that harms nobody, or None if there is none.

    Another assignment is a set of trading cycles, and in one cycle of a better one, someone gains.
    The empty seats belong to one more trader, number n, who is content with any seat.
    """
    instance = space.instance
    n, held = instance.n, matching_of(allocation)
    empty = [j for j, seats in enumerate(space.seats.left(held)) if seats]
    instance.budget.work(n * (n + len(empty)) * instance.length)
    offers = [
        [*held, max(empty, key=row.__getitem__)] if empty else held for row in instance.values
    ]
    views = [[row[j] for j in items] for row, items in zip(instance.values, offers, strict=True)]
    # Bit k of leads[i]: a chain of agents, each content with the next one's item, goes from i to k.
    leads = [
        sum(1 << k for k, value in enumerate(view) if value >= view[i])
        for i, view in enumerate(views)
    ]
    leads.append((1 << n) - 1)
    for k in range(n + 1):
        leads = [chain | leads[k] if chain >> k & 1 else chain for chain in leads]
    for i, view in enumerate(views):
        for k, value in enumerate(view):
            if value > view[i] and leads[k] >> i & 1:
                return i, offers[i][k]
    return None
