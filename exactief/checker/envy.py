"""This module works out a lottery's interim envy from the definition."""

from collections.abc import Sequence
from fractions import Fraction

from .arithmetic import common, ratio
from .instance import Allocation, Bundle, Lottery
from .limits import length
from .question import AnyQuestion
from .reader import Field

Row = tuple[int, Bundle, int]  # An agent, what they hold, and another agent.
Mass = tuple[Allocation, Fraction, Sequence[Fraction]]  # A, its probability x, and x·p.


def masses_of(lottery: Lottery) -> list[Mass]:
    """Return each outcome's allocation, its probability x, and its payments times x."""
    return [
        (bundles, x, [x * p if p else p for p in money]) for x, bundles, money in lottery.outcomes
    ]


class Envy:
    """This class holds the envy rows and the expected utilities of a lottery, or of a point."""

    def __init__(self, question: AnyQuestion, field: Field, masses: list[Mass]) -> None:
        """Add up what each agent sees with each bundle. A rejection names `field`."""
        instance = question.instance
        self.question, self.instance, self.field = question, instance, field
        n, unit, budget = instance.n, instance.unit, instance.budget
        flat, self.denominator = common(
            budget, (number for _, x, money in masses for number in (x, *money)), field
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
        """Return E[v_i(A_k) + p_k − v_i(A_i) − p_i given A_i = S]. S needs a positive chance."""
        i, bundle, k = row
        seen = self.seen[i, bundle]
        whole = self.chance[i, bundle] * self.instance.unit
        return ratio(self.instance.budget, seen[k] - seen[i], whole)

    def violated(self) -> Row | None:
        """Return an envy row whose envy exceeds ε, or None if the lottery is ε-iEF."""
        for (i, bundle), seen in self.seen.items():
            if max(seen) > seen[i] + self.chance[i, bundle] * self.question.fairness.epsilon:
                return i, bundle, seen.index(max(seen))
        return None

    def require_ief(self) -> None:
        """Reject unless the lottery is ε-iEF."""
        if (row := self.violated()) is not None:
            amount = self.amount(row) if self.chance[row[:2]] else None
            domain, epsilon = self.question.domain(), self.question.fairness.epsilon
            self.field.reject(self.instance.words.not_ief(domain, epsilon, *row, amount))

    def expected_views(self) -> list[list[int]]:
        """Return a table whose row i holds a fixed multiple of E[v_i(A_k) + p_k] for every k."""
        views = [[0] * self.instance.n for _ in self.instance.agents]
        for (i, _), seen in self.seen.items():
            views[i] = [a + b for a, b in zip(views[i], seen, strict=True)]
        return views

    def utilities(self) -> list[Fraction]:
        """Return each agent's expected value for their bundle plus their expected payment."""
        unit, budget = self.denominator * self.instance.unit, self.instance.budget
        return [ratio(budget, view[i], unit) for i, view in enumerate(self.expected_views())]

    def check_utilities(self, field: Field) -> None:
        """Reject unless the field maps each agent to their expected utility."""
        for entry, utility in zip(field.named(self.instance.agents), self.utilities(), strict=True):
            entry.equals(utility, "the expected utility")
