"""This module searches all partitions under envy multipliers, without listing them.

A bundle is *named* for an agent if the proof has a multiplier for that agent with that bundle. In a
partition, each agent holds one of their named bundles or is *free*. Once that is decided for all,
the Lagrangian is at most a sum over the other items, which go to the free agents.
"""

from collections.abc import Iterator
from typing import NamedTuple

from .candidates import Candidates
from .instance import Allocation, Bundle, items_of
from .lagrangian import Lagrangian
from .limits import length
from .partitions import Dealer


class _Choice(NamedTuple):
    """The first agents hold these named bundles, or are free where the entry is None."""

    held: tuple[Bundle | None, ...]
    rest: Bundle  # These items are in none of the bundles that are held.
    options: list[list[Bundle]]  # For each later agent, the named bundles within the rest.


def named_suspects(
    candidates: Candidates, on_value: int, lagrangian: Lagrangian
) -> Iterator[Allocation]:
    """Yield every candidate partition in which L + `on_value`·Σ v_i(A_i) may be positive.

    The multipliers must be rational.
    """
    instance, fairness = candidates.instance, candidates.question.fairness
    n, values, budget, worth = instance.n, instance.values, instance.budget, instance.worth
    size = max(length(lagrangian.precision), lagrangian.length) * instance.length
    budget.table(n * instance.m * size, "the edge weights")
    gains = [
        [on_value * value + lagrangian.edge_weight(i, j) for j, value in enumerate(row)]
        for i, row in enumerate(values)
    ]
    named, dealer = lagrangian.named_bundles(), Dealer(instance, candidates.question.knapsacks)
    for held, rest, _ in _choices(candidates, named):
        free = [k for k, bundle in enumerate(held) if bundle is None]
        items = [j for j in dealer.order if rest >> j & 1]
        budget.work(n * (instance.m + len(free) * len(items)) * size)
        total, weights = lagrangian.constant, [[gains[k][j] for k in free] for j in items]
        for i, own in enumerate(held):
            if own is None:
                continue
            total += sum(gains[i][j] for j in items_of(own))
            # No margin of agent i exceeds this, less their value for the other agent's bundle.
            most = worth(own)[i] + fairness.epsilon + fairness.most_allowance(i, own)
            for k, y in named[i][own].items():
                total += y * (most - worth(held[k] or 0)[i])
                if held[k] is None:
                    place = free.index(k)
                    for row, j in zip(weights, items, strict=True):
                        row[place] -= y * values[i][j]
        taken = [(i, j) for i, own in enumerate(held) for j in items_of(own or 0)]
        demands = [candidates.demands[k] for k in free]
        for bundles, _ in dealer.deals(free, items, weights, demands, -total, size, taken):
            dealt = dict(zip(free, bundles, strict=True))
            # A partition in which a free agent gets a named bundle belongs to another choice.
            if not any(bundle in named[k] for k, bundle in dealt.items()):
                yield tuple(dealt[k] if own is None else own for k, own in enumerate(held))


def _choices(
    candidates: Candidates, named: list[dict[Bundle, dict[int, int]]]
) -> Iterator[_Choice]:
    """Yield each choice of disjoint named bundles for some agents that a candidate may extend."""
    instance, demands = candidates.instance, candidates.demands
    n, budget, worth = instance.n, instance.budget, instance.worth

    def children(choice: _Choice) -> Iterator[_Choice]:
        """Yield the choices for one more agent that leave enough for all who have no bundle."""
        held, rest, (own_options, *later) = choice
        yield _Choice((*held, None), rest, later)
        others = [k for k in range(n) if k > len(held) or (k < len(held) and held[k] is None)]
        for bundle in own_options:
            budget.node(n * instance.length + sum(map(len, later)) // 4)
            left = rest & ~bundle
            # With a chore among the items that are left, their sum is no bound on a bundle's value.
            if instance.signed or all(worth(left)[k] >= demands[k] for k in others):
                disjoint = [[each for each in row if not each & bundle] for row in later]
                yield _Choice((*held, bundle), left, disjoint)

    options = [[own for own in named[i] if worth(own)[i] >= demands[i]] for i in range(n)]
    stack = [iter([_Choice((), (1 << instance.m) - 1, options)])]
    while stack:
        if (choice := next(stack[-1], None)) is None:
            stack.pop()
        elif choice.options:
            budget.work(n)
            stack.append(children(choice))
        else:
            yield choice
