"""Interim envy, from the definition, and multipliers for the envy rows."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

from .instance import Allocation, Bundle, Instance, Lottery, bundle_of
from .limits import length
from .reader import Field
from .text import show

Row = tuple[int, Bundle, int]  # An agent, what they hold, and another agent.
Mass = tuple[Allocation, Fraction, Sequence[Fraction]]  # A, its probability x, and x·p.
Number = TypeVar("Number")
Shares = dict[tuple[int, Bundle], dict[int, Number]]  # The multipliers of each (i, S), by k.


def masses_of(lottery: Lottery) -> list[Mass]:
    return [(bundles, x, [p and x * p for p in money]) for x, bundles, money in lottery.outcomes]


class Envy:
    """The envy rows and the expected utilities of a lottery, or of a point."""

    def __init__(self, instance: Instance, field: Field, masses: list[Mass]) -> None:
        self.instance, self.field = instance, field
        n, unit, budget = instance.n, instance.unit, instance.budget
        flat, self.denominator = budget.common(
            (number for _, x, money in masses for number in (x, *money)), str(field)
        )
        size, value_size = length(max(map(abs, flat))), max(instance.length, length(unit))
        self.paid = Fraction(sum(flat) - sum(flat[:: n + 1]), self.denominator)  # E[Σ p_i]
        shares = {share for allocation, _, _ in masses for share in enumerate(allocation)}
        budget.table(len(shares) * n * (size + value_size - 1), "the envy rows")
        # Over the outcomes with A_i = S: Σ x, and for each k, unit · Σ x·(v_i(A_k) + p_k).
        self.chance = dict.fromkeys(sorted(shares), 0)
        self.seen = {share: [0] * n for share in self.chance}
        for t, (allocation, _, _) in enumerate(masses):
            budget.work(n * n * size * value_size)
            x, *money = flat[t * (n + 1) : (t + 1) * (n + 1)]
            money = [unit * each for each in money]
            for share, view in zip(enumerate(allocation), instance.views(allocation), strict=True):
                self.chance[share] += x
                terms = zip(self.seen[share], view, money, strict=True)
                self.seen[share] = [before + x * value + paid for before, value, paid in terms]

    def amount(self, row: Row) -> Fraction:
        """E[v_i(A_k) + p_k − v_i(A_i) − p_i given A_i = S], where S has a positive chance."""
        i, bundle, k = row
        seen = self.seen[i, bundle]
        whole = self.chance[i, bundle] * self.instance.unit
        return self.instance.budget.fraction(seen[k] - seen[i], whole)

    def read_row(self, field: Field) -> Row:
        """A row that a claim names, together with its amount."""
        field.keys("agent bundle other amount")
        i, k = self.instance.read_agent(field["agent"]), self.instance.read_agent(field["other"])
        bundle = self.instance.read_named_bundle(field["bundle"])
        if i == k:
            field.reject("compares an agent with themselves")
        if (i, bundle) not in self.chance:
            field.reject(f"{self.instance.show_agent(i)} never gets that bundle")
        field["amount"].equals(self.amount((i, bundle, k)), "that envy")
        return i, bundle, k

    def worst(self) -> Fraction:
        """The largest amount in any row. There must be two agents."""
        return max(
            self.amount((i, bundle, max((each, k) for k, each in enumerate(seen) if k != i)[1]))
            for (i, bundle), seen in self.seen.items()
        )

    def violated(self) -> Row | None:
        for (i, bundle), seen in self.seen.items():
            if max(seen) > seen[i] + self.chance[i, bundle] * self.instance.epsilon:
                return i, bundle, seen.index(max(seen))
        return None

    def describe(self, row: Row) -> str:
        (i, bundle, k), instance = row, self.instance
        if self.chance[i, bundle]:
            amount = f"by {show(self.amount(row))}"
        else:
            amount = "through payments at probability 0"
        return (
            f"{instance.show_agent(i)} with {instance.show_bundle(bundle)}"
            f" envies {instance.show_agent(k)} {amount}"
        )

    def require_ief(self) -> None:
        if (row := self.violated()) is not None:
            self.field.reject(f"is not iEF {self.instance.scope}: {self.describe(row)}")

    def expected_views(self) -> list[list[int]]:
        """Row i holds a fixed multiple of E[v_i(A_k) + p_k] for every k."""
        views = [[0] * self.instance.n for _ in self.instance.agents]
        for (i, _), seen in self.seen.items():
            views[i] = [a + b for a, b in zip(views[i], seen, strict=True)]
        return views

    def utilities(self) -> list[Fraction]:
        unit, fraction = self.denominator * self.instance.unit, self.instance.budget.fraction
        return [fraction(view[i], unit) for i, view in enumerate(self.expected_views())]

    def check_utilities(self, field: Field) -> None:
        for entry, utility in zip(field.named(self.instance.agents), self.utilities(), strict=True):
            entry.equals(utility, "the expected utility")


def payment_kinds(lottery: Lottery) -> list[str]:
    """Those of Definitions 6.1 to 6.3 that the payments meet."""
    by_agent = {outcome.payments for outcome in lottery.outcomes}
    by_bundle = {
        pair
        for _, allocation, payments in lottery.outcomes
        for pair in zip(allocation, payments, strict=True)
    }
    bundles = {bundle for bundle, _ in by_bundle}
    return ["A"] * (len(by_agent) == 1) + ["B"] * (len(by_bundle) == len(bundles)) + ["C"]


def read_multipliers(
    field: Field, instance: Instance, read_nonnegative: Callable[[Field], Number]
) -> dict[Row, Number]:
    multipliers: dict[Row, Number] = {}
    for entry in field.entries():
        instance.budget.work(50)
        agent, bundle, other, y = entry.entries(4)
        i, k = agent.index(instance.n), other.index(instance.n)
        row = i, bundle_of(bundle.indices(instance.m)), k
        if i == k:
            entry.reject("compares an agent with themselves")
        if row in multipliers:
            entry.reject("repeats an earlier row")
        multipliers[row] = read_nonnegative(y)
    return multipliers


def by_share(multipliers: dict[Row, Number]) -> Shares[Number]:
    shares: Shares[Number] = {}
    for (i, bundle, k), y in multipliers.items():
        shares.setdefault((i, bundle), {})[k] = y
    return shares


def weigh(
    instance: Instance, shares: Shares[int], allocation: Allocation, size: int
) -> tuple[int, list[int]]:
    """Y(A, 0) in the instance's unit, and Y's slope in each p_i, for y of length `size`."""
    instance.budget.work(instance.n**2 * size * instance.length)
    total, slopes, worth = 0, [0] * instance.n, list(map(instance.worth, allocation))
    for i, bundle in enumerate(allocation):
        for k, y in shares.get((i, bundle), {}).items():
            total += y * (worth[i][i] - worth[k][i] + instance.epsilon)
            slopes[i] += y
            slopes[k] -= y
    return total, slopes
