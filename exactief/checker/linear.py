"""The stated objective and maximin welfare are linear in the edges of a `dual` proof."""

from collections.abc import Sequence
from fractions import Fraction

from .arithmetic import add_up, ratio
from .instance import Instance, Lottery, check_total
from .reader import Field
from .welfare import DualWelfare, Real, Welfare, zero_welfare


class StatedObjective(Welfare):
    """The stated objective is utilitarian welfare with the table t in place of the values.

    So its `instance` holds t, and the values that its methods take are sums of t.
    """

    has_total_bound = False

    def __init__(self, table: Field, instance: Instance, proof: Field) -> None:
        """Read the table t, which has a row for each agent of the instance."""
        scores = Instance(
            instance.agents, instance.items, table, Fraction(0), instance.budget, any_sign=True
        )
        super().__init__("utilitarian", scores, proof)
        self.measure = "expected total of the stated objective"

    def in_dual(self, proof: Field) -> DualWelfare:
        """Return the objective as a weight for each edge."""
        scores, budget = self.instance, self.instance.budget
        budget.work(20 * scores.n * scores.m)
        on_edges = {
            (i, j): ratio(budget, score, scores.unit)
            for i, row in enumerate(scores.values)
            for j, score in enumerate(row)
            if score
        }
        return DualWelfare(zero_welfare(scores), [], on_edges)


class Maximin(Welfare):
    """A lottery's maximin welfare is the least of the agents' expected values.

    It is no expectation over the outcomes, but any weighted mean of the values bounds it.
    """

    dual_keys = "weights"
    is_expectation = False

    def __init__(self, instance: Instance, proof: Field) -> None:
        super().__init__("maximin", instance, proof)
        self.measure = "maximin welfare"

    def of(self, values: Sequence[int | Fraction]) -> Real:
        """Return the mean of the values, whose expectation is at least the maximin welfare."""
        instance, total = self.instance, Fraction(sum(values))
        whole = total.denominator * instance.n * instance.unit
        return {1: ratio(instance.budget, total.numerator, whole)}

    def expected(self, lottery: Lottery) -> Real:
        """Return the least of the agents' expected values, without payments."""
        instance = self.instance
        terms: list[list[Fraction]] = [[] for _ in instance.agents]
        for x, allocation, _ in lottery.outcomes:
            for own, value in zip(terms, instance.own_values(allocation), strict=True):
                own.append(ratio(instance.budget, x.numerator * value, x.denominator))
        least = min(add_up(instance.budget, own, "the welfare") for own in terms)
        return {1: ratio(instance.budget, least.numerator, least.denominator * instance.unit)}

    def in_dual(self, proof: Field) -> DualWelfare:
        """Return the mean of the values under the proof's weights τ, which add up to 1."""
        weights = [entry.nonnegative() for entry in proof["weights"].entries(self.instance.n)]
        check_total(proof["weights"], weights, self.instance.budget)
        return DualWelfare(zero_welfare(self.instance), weights, {})
