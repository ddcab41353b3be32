"""An agent's maximin share is the most that the worst of n bundles can be worth to them."""

from collections.abc import Iterator
from itertools import accumulate

from .instance import Instance
from .reader import Field


def read_maximin_shares(field: Field, instance: Instance) -> list[int]:
    """Return each agent's stated share in the instance's unit, or reject if one is wrong."""
    shares = []
    for entry, values in zip(field.named(instance.agents), instance.values, strict=True):
        # A bundle's value is an integer, so the share is the greatest integer that all can reach.
        share = entry.rational() * instance.unit
        if share.denominator != 1 or not _can_reach(instance, values, share.numerator):
            entry.reject("is not the value of the worst bundle in any best split")
        if _can_reach(instance, values, share.numerator + 1):
            entry.reject("is too small, since all bundles can be worth more")
        shares.append(share.numerator)
    return shares


def _can_reach(instance: Instance, values: list[int], level: int) -> bool:
    """Return whether items of these values can be split into n bundles of at least `level` each."""
    n, budget = instance.n, instance.budget
    if n * level > sum(values):
        return False
    order = sorted(filter(None, values), key=abs, reverse=True)
    # Entry t is the most that the items from position t on can add to the bundles together.
    supply = [*accumulate((max(value, 0) for value in reversed(order)), initial=0)][::-1]

    def children(sums: list[int], value: int) -> Iterator[list[int]]:
        """Yield the sorted sums after adding the value to a bundle. Equal bundles count once."""
        for k in range(n) if value > 0 else reversed(range(n)):
            if k == 0 or sums[k] != sums[k - 1]:
                yield sorted([*sums[:k], sums[k] + value, *sums[k + 1 :]])

    stack = [iter([[0] * n])]
    while stack:
        if (sums := next(stack[-1], None)) is None:
            stack.pop()
            continue
        budget.node(n * instance.length)
        placed = len(stack) - 1
        if sum(level - each for each in sums if each < level) <= supply[placed]:
            if placed == len(order):
                return True
            stack.append(children(sums, order[placed]))
    return False
