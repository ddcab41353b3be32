"""A `best` proof shows that an allocation has the greatest welfare, fairness aside."""

from collections.abc import Sequence
from fractions import Fraction

from .arithmetic import common
from .instance import Allocation, Instance, matching_of
from .limits import length
from .partitions import check_best_partition
from .question import AnyQuestion
from .reader import Field
from .spaces import Space
from .welfare import Real, Welfare


def check_best(
    best: Field, question: AnyQuestion, welfare: Welfare, reach: Sequence[set[int]]
) -> Real:
    """Return the welfare of the stated allocation, or reject unless it is the greatest.

    With one item each, only assignments that give each agent an item of their `reach` compete.
    The stated rules play no further part. The values are those of the welfare's own instance.
    """
    instance, space = welfare.instance, question.space
    allocation = question.read_allocation(best["allocation"])
    values = instance.own_values(allocation)
    if welfare.name == "log-nash" and 0 in values:
        best.reject(f"{instance.words.agent(values.index(0))} gets 0, which has no logarithm")
    # If nothing gives everyone more than 0, every product is 0.
    by_least = welfare.name == "egalitarian" or (welfare.nash and 0 in values)
    if not space.one_each:
        best.keys("allocation")
        check_best_partition(best, instance, values, by_least, welfare.nash)
        return welfare.of(values)
    best.keys("allocation crowded" if by_least else "allocation prices")
    for i, j in enumerate(matching_of(allocation)):
        if j not in reach[i]:
            best.reject(f"{instance.words.agent(i)} has no edge to {instance.words.item(j)}")
    if by_least:
        _check_crowded(best["crowded"], space, instance, min(values), reach)
    else:
        _check_prices(best["prices"], space, welfare, allocation, reach)
    return welfare.of(values)


def _check_crowded(
    field: Field, space: Space, instance: Instance, least: int, reach: Sequence[set[int]]
) -> None:
    """Reject unless the listed agents outnumber the seats that they value above `least`."""
    agents = field.indices(instance.n)
    items = {j for i in agents for j in reach[i] if instance.values[i][j] > least}
    if (seats := space.seats.of(items)) >= len(agents):
        words = instance.words
        field.reject(
            f"{words.can_get(space.over, len(agents), seats)} worth more than {words.value(least)}"
        )


def _check_prices(
    field: Field, space: Space, welfare: Welfare, allocation: Allocation, reach: Sequence[set[int]]
) -> None:
    """Reject unless each agent's item is their best at these prices.

    No assignment pays a greater sum of prices than this one, or for Nash welfare a greater product.
    So none has a greater welfare.
    """
    instance, nash = welfare.instance, welfare.nash
    read = Field.positive if nash else Field.rational
    entries, assignment = field.entries(instance.m), matching_of(allocation)
    prices, unit = common(instance.budget, map(read, entries), field)
    if space.seats.spare:
        least_price = 1 if nash else 0
        empty = space.seats.left(assignment)
        for entry, price, left in zip(entries, prices, empty, strict=True):
            if price < least_price * unit:
                entry.reject(f"must be at least {least_price}, since a seat is spare")
            if left and price > least_price * unit:
                entry.reject(f"must be {least_price}, since a seat of that item is empty")
    size = length(max(map(abs, prices)) * unit)
    for i, own in enumerate(assignment):
        instance.budget.work(instance.m * instance.length * size)
        row = instance.values[i]
        for j in reach[i]:
            if nash:
                gain, per = row[j] * prices[own] - row[own] * prices[j], row[own] * prices[j]
            else:
                gain = (row[j] - row[own]) * unit - (prices[j] - prices[own]) * instance.unit
                per = unit * instance.unit
            if gain > 0:
                field.reject(instance.words.prefers(i, j, Fraction(gain, per), nash))
