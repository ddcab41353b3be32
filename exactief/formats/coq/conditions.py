"""A question's rules and marginals, as `Rules.v` states them and `Ruled.v` numbers their rows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from ...exact.rational import Rational, format_rational
from ...model.answers import Matrix
from ...model.instance import Edge
from ...model.rows import RuleRow
from ...model.stated import StatedRule, When
from ...question.marginals import GivenMarginals
from ...question.objectives import TableObjective
from ...question.question import Question
from ...question.stated import StatedRules
from ...question.wanted import WantedOnly
from .terms import argument, lines, listed, quoted, table_term

KNOWN_RULES = (WantedOnly, GivenMarginals, StatedRules)
"""Coq's definitions can state these kinds of rule."""


def objective_table(question: Question) -> Matrix | None:
    """Return the table whose sum the question maximises, or None if it has no such table."""
    return question.objective.table if isinstance(question.objective, TableObjective) else None


class Conditions:
    """What a question asks of a lottery besides fairness, seats and wanted items."""

    def __init__(self, question: Question) -> None:
        self._instance, self._stated = question.instance, question.stated
        self._marginals = question.rule(GivenMarginals)
        self.has_any = bool(self._stated or self._marginals)

    def definition(self) -> str:
        """Return the Coq definition of `asked`. A rule with `each` is listed once for each sum."""
        rules = (_rule_term(rule, terms) for _, rule, terms in self._sums())
        marginals = f"Some {table_term(self._marginals.matrix, 2)}" if self._marginals else "None"
        return f"""Definition asked : conditions := {{|
  rules := {lines(rules, 2)};
  marginals := {marginals} |}}."""

    def averages(self, multipliers: Mapping[RuleRow, int]) -> list[int]:
        """Return the multipliers in the order of Coq's `averages`, none of them negative.

        In Coq a given chance is two inequalities, and the sign of its multiplier picks one.
        """
        ordered = [
            multipliers.get(RuleRow(StatedRules.key, row), 0) for row in self.rows("on average")
        ]
        for i, chances in enumerate(self._marginals.matrix if self._marginals else ()):
            for j in range(len(chances)):
                weight = multipliers.get(RuleRow(GivenMarginals.key, (i, j)), 0)
                ordered += [max(weight, 0), max(-weight, 0)]
        return ordered

    def factors(self) -> list[Fraction]:
        """Return the factors that turn Coq's `constraints` into the knapsacks of our own search.

        The last constraint bars the edges that given marginals leave no chance.
        """
        knapsacks = self._stated.knapsacks() if self._stated else ()
        factors = {knapsack.name: knapsack.factor for knapsack in knapsacks}
        barring = [Fraction(1)] if self._marginals else []
        return [factors[row] for row in self.rows("always")] + barring

    def rows(self, when: When) -> list[tuple[int, ...]]:
        """Return the positions of the rows of the stated rules that hold `when`, in Coq's order."""
        return [
            (*position, side)
            for position, rule, _ in self._sums()
            for side, bound in enumerate((rule.min, rule.max))
            if rule.when == when and bound is not None
        ]

    def _sums(self) -> Iterator[tuple[tuple[int, int], StatedRule, Mapping[Edge, Rational]]]:
        """Yield each sum that a stated rule bounds, after the numbers of the rule and the copy."""
        for number, rule in enumerate(self._stated.rules if self._stated else ()):
            for copy, terms in rule.sums(self._instance).items():
                yield (number, copy), rule, terms


def _rule_term(rule: StatedRule, terms: Mapping[Edge, Rational]) -> str:
    """Return one sum of a rule, with the rule's bounds, as a Coq record after the rule's name."""
    entries = (f"({i}%nat, {j}%nat, {format_rational(c)})" for (i, j), c in terms.items() if c)
    low, high = ("None" if x is None else f"Some {argument(x)}" for x in (rule.min, rule.max))
    always = "true" if rule.when == "always" else "false"
    return (
        f"(* {quoted(rule.name)} *) {{| terms := {listed(entries)};\n"
        f"      lowest := {low}; highest := {high}; always := {always} |}}"
    )
