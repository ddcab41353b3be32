"""Pricing of the partitions without listing them, for an objective that is a sum over the items.

A bundle is *named* for an agent if some envy row of that agent and bundle has a multiplier. In a
partition, each agent holds one of their named bundles or is *free*. Once that is decided for all,
the Lagrangian is a sum over the other items, which are dealt to the free agents.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..engine.formulation import Column
from ..engine.pricing import Lagrangian, Priced, Pricer
from ..engine.run import Run
from ..exact.rational import common_denominator, scaled
from ..model.envy import EnvyRows
from ..model.instance import Allocation, Bundle
from ..model.proofs import Hint
from .dealing import Dealer
from .partition_search import PartitionSearch

_ENOUGH_VIOLATIONS = 3_000
"""A search for a batch of columns ends after it has met this many violations."""
_CACHED_BUNDLES = 2**16

Held = tuple[int | None, ...]
"""This has a bit mask of items for each agent with a named bundle, and None for a free agent."""


class NamedPricer(Pricer):
    """Prices the partitions that meet the whole `demands`, fit the search's packing and `admits`.

    A batch has at most one column for each envious agent and bundle, since a second one would
    seldom name another bundle.
    """

    def __init__(
        self,
        search: PartitionSearch,
        demands: Sequence[int],
        admits: Callable[[Allocation], bool] | None,
        batch: int,
    ) -> None:
        self.search, self.demands, self.admits, self._batch = search, demands, admits, batch
        self.bundle = lru_cache(_CACHED_BUNDLES)(self._bundle)
        self.worth = lru_cache(_CACHED_BUNDLES)(self._worth)
        self.nodes = 0
        """This counts the nodes of all the searches that have ended."""

    def _bundle(self, mask: int) -> Bundle:
        """Return the items of the bit mask."""
        return tuple(j for j in range(mask.bit_length()) if mask >> j & 1)

    def _worth(self, mask: int) -> list[int]:
        """Return each agent's whole value for the items of the bit mask."""
        return [sum(map(row.__getitem__, self.bundle(mask))) for row in self.search.values]

    def price(
        self, lagrangian: Lagrangian, run: Run, hint: Hint | None = None, most: int | None = None
    ) -> Priced:
        dealer = Dealer(self.search.values, self.demands, self.search.packing, run.budget)
        pricing, most = _Pricing(self, lagrangian, dealer), most or self._batch
        best: dict[Hashable, tuple[int, tuple[int, ...]]] = {}
        is_partial = False
        for count, (gain, masks) in enumerate(pricing.violations()):
            key = self._most_envious(masks) if pricing.has_envy_rows else masks
            best[key] = max(best.get(key, (0, ())), (gain, masks))
            if len(best) >= 2 * most - 1:
                best = {key: best[key] for key in sorted(best, key=best.__getitem__)[-most:]}
                dealer.bar = min(best.values())[0]
            if is_partial := most > 1 and count >= _ENOUGH_VIOLATIONS:
                break
        self.nodes += dealer.nodes
        found = sorted(best.values(), reverse=True)[:most]
        columns = [Column(tuple(map(self.bundle, masks))) for _, masks in found]
        excess = Fraction(found[0][0], pricing.scale) if found else 0
        return Priced(columns, excess, nodes=dealer.nodes, is_partial=is_partial, is_named=True)

    def _most_envious(self, masks: tuple[int, ...]) -> Hashable:
        """Return the agent with the most envy and their bundle, or all bundles if nobody envies."""
        views = enumerate(zip(*map(self.worth, masks)))
        envy, agent = max((max(view) - view[agent], agent) for agent, view in views)
        return (agent, masks[agent], "envious") if envy else masks


class _Named(NamedTuple):
    """An agent's named bundle, with the terms that it adds to the Lagrangian."""

    multipliers: dict[int, int]
    """By other agent, this is the loss for each whole unit of value in that agent's bundle."""
    gain: int
    """This counts the bundle's items, and each margin as if the other agent held nothing."""


class _Pricing:
    """One search, in whole numbers that are `scale` times the Lagrangian less its threshold."""

    def __init__(self, pricer: NamedPricer, lagrangian: Lagrangian, dealer: Dealer) -> None:
        self._pricer, self._lagrangian, self._dealer = pricer, lagrangian, dealer
        values, unit, formulation = pricer.search.values, pricer.search.unit, lagrangian.formulation
        self._envy = envy = formulation.envy or EnvyRows(values)
        self.has_envy_rows = formulation.envy is not None and formulation.only is None
        terms = [lagrangian.threshold, *lagrangian.edges.values(), *lagrangian.envy.values()]
        self.scale = scale = common_denominator(terms) * unit * Fraction(envy.epsilon).denominator
        per_value = scale // unit if lagrangian.welfare else 0
        self._gains = [
            [
                per_value * v + scaled(lagrangian.edges.get((i, j), 0), scale)
                for j, v in enumerate(row)
            ]
            for i, row in enumerate(values)
        ]
        rows: dict[tuple[int, Bundle], dict[int, int]] = {}
        for (agent, bundle, other), y in lagrangian.envy.items():
            rows.setdefault((agent, bundle), {})[other] = scaled(y, scale // unit)
        self._named: list[dict[int, _Named]] = [{} for _ in values]
        for (i, bundle), multipliers in rows.items():
            margin = envy.worth[i][bundle] + envy.epsilon + envy.most_allowance(i, bundle)
            gain = (
                sum(self._gains[i][j] for j in bundle) + sum(multipliers.values()) * margin * unit
            )
            self._named[i][sum(1 << j for j in bundle)] = _Named(multipliers, int(gain))

    def violations(self) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Yield the gain and the bit masks of each partition that gains more than the bar."""
        pricer, named = self._pricer, self._named
        for held, rest in self._choices():
            free = [k for k, mask in enumerate(held) if mask is None]
            if rest and not free:
                continue
            for dealt, gain in self._deals(held, free, rest):
                # A partition in which a free agent gets a named bundle belongs to another choice.
                if any(mask in named[k] for k, mask in zip(free, dealt)):
                    continue
                new = iter(dealt)
                masks = tuple(next(new) if mask is None else mask for mask in held)
                allocation = tuple(map(pricer.bundle, masks))
                gain -= self._overstatement(held, allocation)
                if gain > self._dealer.bar and (not pricer.admits or pricer.admits(allocation)):
                    yield gain, masks

    def _choices(self) -> Iterator[tuple[Held, int]]:
        """Yield each choice of disjoint named bundles for some agents, and the items left over."""
        pricer, values = self._pricer, self._pricer.search.values
        n, demands, has_chores = len(values), pricer.demands, min(map(min, values)) < 0
        Choice = tuple[Held, int, list[list[int]]]

        def children(held: Held, rest: int, options: list[list[int]]) -> Iterator[Choice]:
            """Yield the choices for one more agent that leave enough for those without a bundle."""
            yield (*held, None), rest, options[1:]
            others = [k for k in range(n) if k > len(held) or (k < len(held) and held[k] is None)]
            for mask in options[0]:
                self._dealer.count_node()
                left = pricer.worth(rest - mask)
                if has_chores or all(left[k] >= demands[k] for k in others):
                    disjoint = [[each for each in row if not each & mask] for row in options[1:]]
                    yield (*held, mask), rest - mask, disjoint

        root: Choice = (), (1 << len(values[0])) - 1, list(map(list, self._named))
        stack = [iter([root])]
        while stack:
            if (choice := next(stack[-1], None)) is None:
                stack.pop()
            elif len(choice[0]) < n:
                stack.append(children(*choice))
            else:
                yield choice[:2]

    def _deals(self, held: Held, free: list[int], rest: int) -> Iterator[tuple[list[int], int]]:
        """Yield the ways to deal the `rest` to the free agents that may gain more than the bar."""
        pricer, search = self._pricer, self._pricer.search
        items = [j for j in search.order if rest >> j & 1]
        by_agent = {k: [self._gains[k][j] for j in items] for k in free}
        base = -scaled(self._lagrangian.threshold, self.scale)
        room: list[int] | None = search.packing.capacities
        for i, mask in enumerate(held):
            if mask is None:
                continue
            multipliers, gain = self._named[i][mask]
            base, row = base + gain, search.values[i]
            for k, y in multipliers.items():
                if (theirs := held[k]) is None:
                    by_agent[k] = [weight - y * row[j] for weight, j in zip(by_agent[k], items)]
                else:
                    base -= y * pricer.worth(theirs)[i]
            for j in pricer.bundle(mask) if room else ():
                room = room and search.packing.room_after(room, (i, j))
        if room is not None and min(room, default=0) >= 0:
            yield from self._dealer.deals(free, items, list(zip(*by_agent.values())), base, room)

    def _overstatement(self, held: Held, allocation: Allocation) -> int:
        """Return how much was gained by taking each allowance to be as large as it can be."""
        envy, total = self._envy, Fraction(0)
        if type(envy) is EnvyRows:
            return 0
        for i, (mask, own) in enumerate(zip(held, allocation)):
            if mask is not None:
                worth, margins = envy.worth[i], envy.margins(i, own, allocation)
                most = worth[own] + envy.epsilon + envy.most_allowance(i, own)
                for k, y in self._named[i][mask].multipliers.items():
                    total += y * (most - worth[allocation[k]] - margins[k])
        return int(total * self._pricer.search.unit)
