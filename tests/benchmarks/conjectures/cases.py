"""Ranges of cases that `fuzz` and a plain uniform loop can both draw from, and false conjectures.

Only what release `ea64804` has is used here, so that it can be measured too.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from exactief import Instance, strategies
from exactief.claims.fuzzing.lotteries import Case


def _ends(size):
    return size if isinstance(size, tuple) else (size, size)


class Tables(NamedTuple):
    """The instances of `strategies.instances`. A size is a number or a tuple (least, most)."""

    agents: int | tuple
    largest: int
    items: int | tuple | None = None
    normalised: bool = False

    def strategy(self):
        return strategies.instances(**self._asdict())

    def uniform(self, random):
        n = random.randint(*_ends(self.agents))
        m = random.randint(*_ends(self.items or n))
        rows = [[random.randint(0, self.largest) for _ in range(m)] for _ in range(n)]
        return self.case([row if any(row) or not self.normalised else [1] * m for row in rows])

    def case(self, rows):
        """Return the instance with these rows of whole numbers, which must be in the range."""
        n, m = len(rows), len(rows[0])
        for count, size in ((n, self.agents), (m, self.items or n)):
            assert _ends(size)[0] <= count <= _ends(size)[1]
        assert all(value in range(self.largest + 1) for row in rows for value in row)
        return Instance.unnamed(
            [[Fraction(v, sum(row) if self.normalised else 1) for v in row] for row in rows]
        )


class Lotteries(NamedTuple):
    """The cases of `strategies.lotteries`: so many drawn allocations, with weights from 1 to 4."""

    tables: Tables
    outcomes: tuple

    def strategy(self):
        return strategies.lotteries(self.tables.strategy(), outcomes=self.outcomes)

    def uniform(self, random):
        instance = self.tables.uniform(random)
        n, m, draws = len(instance.agents), len(instance.items), []
        for _ in range(random.randint(*self.outcomes)):
            owners = random.sample(range(n), n) if n == m else random.choices(range(n), k=m)
            draws.append((random.randint(1, 4), owners))
        return self._mixed(instance, draws)

    def case(self, example):
        """Return the case of some rows and draws. A draw is a weight, and each item's owner."""
        rows, draws = example
        assert self.outcomes[0] <= len(draws) <= self.outcomes[1]
        assert all(weight in range(1, 5) for weight, _ in draws)
        return self._mixed(self.tables.case(rows), draws)

    def _mixed(self, instance, draws):
        weights = Counter()
        for weight, owners in draws:
            weights[tuple(owners)] += weight

        def allocation(owners):
            return {
                agent: [item for item, owner in zip(instance.items, owners) if owner == i]
                for i, agent in enumerate(instance.agents)
            }

        total = weights.total()
        return Case(instance, [(Fraction(w, total), allocation(o)) for o, w in weights.items()])


class FalseConjecture(NamedTuple):
    topic: str
    cases: Tables | Lotteries
    holds: Callable
    counterexample: object


def false(topic, cases, counterexample):
    """Return a decorator that makes a predicate a `FalseConjecture` with this counterexample."""
    return lambda holds: FalseConjecture(topic, cases, holds, counterexample)
