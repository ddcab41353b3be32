"""The criteria of Theorems D and E in docs/explanation/results.md, decided by trying everything.

They solve no linear program, so they and `verify --payments` can test each other.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, permutations, product

from ...matching.markov import recurrent_class
from ...model.instance import Bundle, Instance
from ...model.lottery import Lottery

Action = tuple[Bundle, int, int]
"""An action of Theorem D is a bundle, an agent who may get that bundle, and another agent."""


def _actions(lottery: Lottery) -> list[Action]:
    """Return all the actions of the lottery."""
    agents = range(len(lottery[0].allocation))
    return sorted({(a[i], i, k) for _, a, _ in lottery for i, k in permutations(agents, 2)})


def _joint(lottery: Lottery, action: Action) -> Iterator[tuple[Fraction, Bundle]]:
    """Yield the probability and the other's bundle, for each outcome in which the action arises."""
    bundle, agent, other = action
    return ((x, allocation[other]) for x, allocation, _ in lottery if allocation[agent] == bundle)


def _total_envy(instance: Instance, lottery: Lottery, action: Action) -> Fraction:
    """Return the action's interim envy times the probability that the action arises."""
    bundle, agent, _ = action
    own = instance.worth(agent, bundle)
    terms = (x * (instance.worth(agent, theirs) - own) for x, theirs in _joint(lottery, action))
    return sum(terms, Fraction(0))


def has_gaining_class(instance: Instance, lottery: Lottery) -> bool:
    """Return whether one action for each bundle can give a recurrent class of positive mean envy.

    Every class is met by starting at one of its bundles, and choosing for each bundle reached.
    """
    options: dict[Bundle, list[tuple[Fraction, dict[Bundle, Fraction]]]] = {}
    for action in _actions(lottery):
        chance, moves = sum(x for x, _ in _joint(lottery, action)), dict[Bundle, Fraction]()
        for probability, theirs in _joint(lottery, action):
            moves[theirs] = moves.get(theirs, 0) + probability / chance
        reward = _total_envy(instance, lottery, action) / chance
        options.setdefault(action[0], []).append((reward, moves))

    def gains(start: Bundle, chosen: dict[Bundle, tuple[Fraction, dict[Bundle, Fraction]]]) -> bool:
        """Return whether the choices extend to a gaining class with no bundle before `start`."""
        reached = {start}.union(*(moves for _, moves in chosen.values()))
        if min(reached) < start:
            return False
        if open_bundles := reached - set(chosen):
            bundle = min(open_bundles)
            return any(gains(start, chosen | {bundle: option}) for option in options[bundle])
        shares = recurrent_class({bundle: moves for bundle, (_, moves) in chosen.items()})
        return sum(share * chosen[bundle][0] for bundle, share in shares.items()) > 0

    return any(gains(start, {}) for start in options)


def passes_graph_tests(instance: Instance, lottery: Lottery) -> bool:
    """Return whether a lottery over matchings meets conditions (1) and (2) of Theorem E."""
    agents = range(len(instance.agents))
    totals = {action: _total_envy(instance, lottery, action) for action in _actions(lottery)}

    def weight(walk: Sequence[int]) -> Fraction:
        """Return the ex-ante envy along the walk."""
        steps = list(pairwise(walk))
        return sum((z for (_, i, k), z in totals.items() if (i, k) in steps), Fraction(0))

    paths = [path for size in agents for path in permutations(agents, size + 1)]
    if any(weight((*path, path[0])) > 0 for path in paths):
        return False

    def heaviest(item: int, end: int) -> Fraction:
        """Return the weight of the pair of an item and an agent."""
        return max(
            weight(path) + sum(totals.get(((item,), i, path[0]), 0) for i in agents)
            for path in paths
            if path[-1] == end
        )

    table = {pair: heaviest(*pair) for pair in product(agents, repeat=2)}
    return all(sum(map(table.__getitem__, enumerate(ends))) <= 0 for ends in permutations(agents))


def spans_all_matchings(lottery: Lottery) -> bool:
    """Return whether the outcomes affinely span the Birkhoff polytope, of dimension (n - 1)²."""
    n = len(lottery[0].allocation)
    rows = [
        [Fraction(int(allocation[i] == (j,))) for i, j in product(range(n), repeat=2)]
        for _, allocation, _ in lottery
    ]
    rank = 0
    while rows := [row for row in rows if any(row)]:
        first, rank = rows.pop(), rank + 1
        pivot = next(position for position, entry in enumerate(first) if entry)
        rows = [[a - b * row[pivot] / first[pivot] for a, b in zip(row, first)] for row in rows]
    return rank == (n - 1) ** 2 + 1
