"""Interim envy: what an agent expects of the others, on seeing their own bundle."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import lcm

from ..budget import Interrupt, never
from ..exact.rational import Rational, common_denominator, plain, scaled, whole_table
from .instance import Allocation, Bundle, Instance
from .lottery import Lottery, Money
from .rows import EnvyRow

_SHORT = 2**64

History = tuple[int, ...]
"""An agent's history holds the number of their share in each outcome of a lottery."""


class _Worth(dict[Bundle, Rational]):
    """One agent's value for each bundle, added up when it is first asked for."""

    def __init__(self, row: Sequence[Rational]) -> None:
        self._row = row

    def __missing__(self, bundle: Bundle) -> Rational:
        worth = self[bundle] = plain(sum(map(self._row.__getitem__, bundle)))
        return worth


class Valuations:
    """What each agent thinks each bundle is worth: `worth[agent][bundle]`."""

    def __init__(self, values: Sequence[Sequence[Rational]]) -> None:
        self.values = values
        self.worth = [_Worth(row) for row in values]

    @cached_property
    def whole(self) -> tuple[Valuations, int]:
        """Return these valuations scaled to whole numbers, and the factor that scales them."""
        values, unit = whole_table(self.values)
        return Valuations(values), unit

    def margins(self, agent: int, own: Bundle, others: Iterable[Bundle]) -> list[Rational]:
        """Return by how much the agent prefers their own bundle to each of the other bundles."""
        worth = self.worth[agent]
        return [worth[own] - worth[theirs] for theirs in others]


class EnvyRows(Valuations):
    """Valuations with the envy rows of LP (1), which tolerate envy up to `epsilon`."""

    def __init__(self, values: Sequence[Sequence[Rational]], epsilon: Rational = 0) -> None:
        super().__init__(values)
        self.epsilon = plain(epsilon)
        self._names: dict[tuple[int, Bundle], list[EnvyRow]] = {}

    @cached_property
    def _unit(self) -> int:
        return common_denominator([self.epsilon, *(value for row in self.values for value in row)])

    @cached_property
    def whole(self) -> tuple[EnvyRows, int]:
        """Return these rows scaled to whole numbers, and the factor that scales them."""
        unit = self._unit
        values = [[scaled(v, unit) for v in row] for row in self.values]
        return EnvyRows(values, self.epsilon * unit), unit

    def margins(self, agent: int, own: Bundle, others: Iterable[Bundle]) -> list[Rational]:
        """Return by how much the agent prefers their own bundle to each other bundle, plus ε."""
        worth = self.worth[agent]
        mine = worth[own] + self.epsilon
        return [mine - worth[theirs] for theirs in others]

    def most_allowance(self, agent: int, own: Bundle) -> Rational:
        """Return the most that a margin can gain by forgiving an item, which here is 0."""
        return 0

    def column(
        self, allocation: Allocation, payments: Money = (), weight: Rational = 1
    ) -> dict[EnvyRow, Rational]:
        """Return an outcome's entry in each of its envy rows.

        The entry is `weight` times the margin, plus the agent's payment less the other's.
        """
        envy, scale, factor, paid = self, 1, plain(weight), payments
        # Fractions are slow to add, so short ones go over one denominator first.
        if self._unit < _SHORT and all(p.denominator < _SHORT for p in payments):
            envy, unit = self.whole
            scale = lcm(unit, common_denominator(payments))
            factor = plain(weight * (scale // unit))
            paid = tuple(scaled(p, scale) for p in payments)
        column: dict[EnvyRow, Rational] = {}
        for agent, bundle in enumerate(allocation):
            entries = envy.margins(agent, bundle, allocation)
            if factor != 1:
                entries = [factor * margin for margin in entries]
            if paid:
                entries = [entry + paid[agent] - p for entry, p in zip(entries, paid)]
            if scale > 1:
                entries = [Fraction(entry, scale) for entry in entries]
            column.update(zip(names := self.names(agent, bundle), entries))
            del column[names[agent]]
        return column

    def names(self, agent: int, bundle: Bundle) -> list[EnvyRow]:
        """Return the names of the envy rows of the agent with this bundle, one for each agent."""
        if (agent, bundle) not in self._names:
            self._names[agent, bundle] = [
                EnvyRow(agent, bundle, k) for k in range(len(self.values))
            ]
        return self._names[agent, bundle]


def interim_envy(
    instance: Instance, lottery: Lottery, seeing_payment: bool = False, interrupt: Interrupt = never
) -> dict[EnvyRow, Fraction]:
    """Return for each envy row how much better the agent expects the other's share to be.

    There is a row for each bundle that the lottery can give an agent, and each other agent. With
    `seeing_payment`, the envy is the most over the payments that can come with the bundle.
    """
    # The common denominator cancels, and whole weights keep long probabilities cheap to add.
    scale = common_denominator(outcome.probability for outcome in lottery)
    envy = EnvyRows(instance.values)
    total: dict[tuple[EnvyRow, Rational], Rational] = {}
    chance: Counter[tuple[int, Bundle, Rational]] = Counter()
    for probability, allocation, payments in lottery:
        interrupt()
        weight = scaled(probability, scale)
        seen = payments if payments and seeing_payment else [0] * len(allocation)
        chance.update(dict.fromkeys(zip(range(len(seen)), allocation, seen), weight))
        for row, margin in envy.column(allocation, payments or ()).items():
            key = row, seen[row.agent]
            total[key] = total.get(key, 0) - weight * margin
    worst: dict[EnvyRow, Fraction] = {}
    for (row, paid), amount in total.items():
        expected = Fraction(amount, chance[row.agent, row.bundle, paid])
        worst[row] = max(worst[row], expected) if row in worst else expected
    return worst


def worst_envy(instance: Instance, lottery: Lottery, seeing_payment: bool = False) -> Fraction:
    """Return the least ε ≥ 0 for which the lottery is ε-iEF.

    With `seeing_payment`, agents see their own payment as well as their bundle. Unlike
    `interim_envy`, this compares an agent only with those who ever hold something better.
    """
    # The probabilities' common denominator cancels. Values and payments are counted in one unit.
    scale = common_denominator(outcome.probability for outcome in lottery)
    weights = [scaled(outcome.probability, scale) for outcome in lottery]
    table, value_unit = instance.whole
    unit = lcm(value_unit, common_denominator(chain(*(o.payments or () for o in lottery))))
    shares, histories = _histories(lottery, unit)
    holders: list[set[History]] = [set() for _ in shares]
    for history in set(histories):
        for share in set(history):
            holders[share].add(history)
    # Unpaid single items need no sums, which matters with a thousand agents and items.
    is_plain = all(len(bundle) == 1 and not paid for bundle, paid in shares)
    singles = [bundle[0] for bundle, _ in shares] if is_plain else None
    worst = Fraction(0)
    # Agents with the same values and the same history have the same envy.
    for values, history in set(zip(map(tuple, table), histories)):
        if singles is not None:
            worths = list(map(values.__getitem__, singles))
        else:
            worths = [
                sum(map(values.__getitem__, bundle)) * (unit // value_unit) + paid
                for bundle, paid in shares
            ]
        ranked = sorted(range(len(shares)), key=worths.__getitem__, reverse=True)
        outcomes_seen: dict[object, list[int]] = {}
        for outcome, share in enumerate(history):
            seen = share if seeing_payment else shares[share][0]
            outcomes_seen.setdefault(seen, []).append(outcome)
        for outcomes in outcomes_seen.values():
            least = min(worths[history[t]] for t in outcomes)
            rivals: set[History] = set()
            for share in ranked:
                if worths[share] <= least:
                    break
                rivals |= holders[share]
            own = sum([weights[t] * worths[history[t]] for t in outcomes])
            totals = (sum([weights[t] * worths[rival[t]] for t in outcomes]) for rival in rivals)
            if (envy := max(totals, default=own) - own) > 0:
                worst = max(worst, Fraction(envy, sum(weights[t] for t in outcomes) * unit))
    return worst


def _histories(lottery: Lottery, unit: int) -> tuple[list[tuple[Bundle, int]], list[History]]:
    """Return the lottery's shares, each a bundle and `unit` times a payment, and the histories."""
    numbers: dict[tuple[Bundle, int], int] = {}
    by_outcome = []
    for _, allocation, payments in lottery:
        paid = [scaled(p, unit) for p in payments] if payments else [0] * len(allocation)
        by_outcome.append([numbers.setdefault(s, len(numbers)) for s in zip(allocation, paid)])
    return list(numbers), list(zip(*by_outcome))


def least_handed_out(instance: Instance, agent: int) -> Fraction:
    """Return the least that all the agents' shares together can be worth to this agent.

    Where seats may stay empty, only the n seats that the agent likes least are sure to count.
    """
    table, unit = instance.whole
    row, n = table[agent], len(table)
    if instance.capacity is None:
        return Fraction(sum(row), unit)
    if max(instance.capacity) == 1:
        return Fraction(sum(sorted(row)[:n]), unit)
    total, left = 0, n
    for item in sorted(range(len(row)), key=row.__getitem__):
        taken = min(instance.capacity[item], left)
        total, left = total + taken * row[item], left - taken
        if not left:
            break
    return Fraction(total, unit)


def least_acceptable(instance: Instance, agent: int, epsilon: Rational = 0) -> Fraction:
    """Return the least value that the agent can get in an ε-iEF lottery without payments.

    This is Lemma 3.4, with ε.
    """
    n = len(instance.agents)
    return (least_handed_out(instance, agent) - (n - 1) * epsilon) / n
