"""The space of a question says which allocations there are."""

from collections import Counter
from fractions import Fraction

from .instance import Instance, Outcome, read_names
from .limits import Budget
from .reader import Field
from .seats import Seats
from .text import count


class Space:
    """A space is a set of allocations of an instance, which `claim.over` names."""

    def __init__(self, instance: Instance, over: str, seats: Seats) -> None:
        self.instance, self.over, self.seats = instance, over, seats
        self.one_each = over != "partitions"

    def check_bundles(self, field: Field, bundles: list[list[int]]) -> None:
        """Reject unless these lists of distinct items, by agent, are an allocation of the space."""
        raise NotImplementedError

    def least_handed_out(self, values: list[int]) -> int:
        """Return the least that all bundles together are worth to an agent with these values."""
        return self.seats.lowest(values) if self.one_each else sum(values)

    def words(self) -> str:
        """Return the words that follow "over" in a verdict."""
        if self.over == "assignments":
            return "assignments within the stated capacities"
        return self.over

    def _check_seats(self, field: Field, bundles: list[list[int]]) -> None:
        """Reject if an item goes to more agents than it has seats."""
        for j, times in Counter(j for items in bundles for j in items).items():
            if times > self.seats.capacity[j]:
                field.reject(self.instance.words.given_out(j, times))


class Assignments(Space):
    """Each agent gets one item. Matchings are the case of n items with one seat each."""

    def check_bundles(self, field: Field, bundles: list[list[int]]) -> None:
        """Reject unless each agent gets one item, and no item has more agents than seats."""
        for i, items in enumerate(bundles):
            if len(items) != 1:
                field.reject(f"{self.instance.words.agent(i)} must get one item")
        self._check_seats(field, bundles)


class Partitions(Space):
    """Each item goes to one agent, and a bundle may be empty."""

    def check_bundles(self, field: Field, bundles: list[list[int]]) -> None:
        """Reject unless each item is in exactly one bundle."""
        self._check_seats(field, bundles)
        given = {j for items in bundles for j in items}
        if len(given) < self.instance.m:
            field.reject(self.instance.words.left_over(given))


class GivenOutcomes(Space):
    """A repair may use only the outcomes of a given lottery, which lie in a wider space."""

    def __init__(self, wider: Space, outcomes: list[Outcome]) -> None:
        super().__init__(wider.instance, wider.over, wider.seats)
        self.wider, self.outcomes = wider, outcomes

    def check_bundles(self, field: Field, bundles: list[list[int]]) -> None:
        """Reject unless the bundles lie in the wider space, which the Pareto properties use."""
        self.wider.check_bundles(field, bundles)


def read_space(
    data: Field,
    claim: Field,
    over: str,
    epsilon: Fraction,
    budget: Budget,
    *,
    any_sign: bool = False,
) -> Space:
    """Return the space that `over` names, with an instance in whose unit ε is an integer.

    A negative value is rejected, unless `any_sign` is true.
    """
    agents, items = read_names(data)
    n, m = len(agents), len(items)
    seats = Seats(n, [1] * m)
    if over == "assignments":
        seats = Seats(n, [entry.integer(1) for entry in claim["capacity"].named(items)])
        if (total := sum(seats.capacity)) < n:
            claim["capacity"].reject(f"has {count(total, 'seat')} for {n:,} agents")
    elif over == "matchings" and n != m:
        data.reject(f"must be square, but has {count(n, 'agent')} and {count(m, 'item')}")
    instance = Instance(agents, items, data["values"], epsilon, budget, any_sign=any_sign)
    if over == "partitions":
        return Partitions(instance, over, seats)
    return Assignments(instance, over, seats)
