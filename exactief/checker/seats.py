"""This module counts seats and lists assignments. A matching has n items of one seat each."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, islice

from .limits import Budget


class Seats:
    """Seats say how many of the n agents each item takes, and whether any seat is `spare`."""

    def __init__(self, n: int, capacity: Iterable[int]) -> None:
        # An item with over n seats always has an empty one, and no rule asks how many.
        self.n, self.capacity = n, [min(seats, n + 1) for seats in capacity]
        self.spare = sum(self.capacity) > n

    def of(self, items: Iterable[int]) -> int:
        """Return how many seats these items have together."""
        return sum(map(self.capacity.__getitem__, items))

    def left(self, assignment: Iterable[int]) -> list[int]:
        """Return how many seats of each item the assignment leaves empty."""
        left = self.capacity[:]
        for item in assignment:
            left[item] -= 1
        return left

    def lowest(self, values: list[int]) -> int:
        """Return the sum of the values of the n seats that are worth least."""
        if not self.spare:
            return sum(map(int.__mul__, values, self.capacity))
        total, left = 0, self.n
        for j in sorted(range(len(values)), key=values.__getitem__)[: self.n]:
            taken = self.capacity[j] if self.capacity[j] < left else left
            total, left = total + taken * values[j], left - taken
        return total


def count_occupancies(seats: Seats, most: int, budget: Budget) -> int:
    """Return the number of ways to say how many agents each item has, or `most` if that is less."""
    ways = [1] + [0] * seats.n  # To seat so many agents on the items so far.
    for size in seats.capacity:
        budget.work(seats.n)
        below = [0, *accumulate(ways)]
        ways = [min(most, below[t + 1] - below[max(0, t - size)]) for t in range(seats.n + 1)]
    return ways[-1]


def list_assignments(seats: Seats, most: int, budget: Budget) -> list[tuple[int, ...]] | None:
    """Return all assignments, or None if there are more than `most`.

    Every partial assignment can be completed, so too many partial ones mean too many in all.
    """

    def longer(partial: list[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
        """Yield each way to seat the next agent after each partial assignment."""
        for b in partial:
            budget.work(len(b) + len(seats.capacity))
            yield from ((*b, item) for item, left in enumerate(seats.left(b)) if left)

    listed: list[tuple[int, ...]] = [()]
    for size in range(1, seats.n + 1):
        listed = list(islice(longer(listed), most + 1))
        if len(listed) > most:
            return None
        budget.table(len(listed) * size, "the assignments")
    return listed
