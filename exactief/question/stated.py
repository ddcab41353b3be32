"""The rules of `--rules`, which the user states."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from ..engine.formulation import Row
from ..exact.rational import Rational, plain
from ..matching.knapsacks import AGENTS_CHOOSE, ITEMS_CHOOSE, Knapsack
from ..model.instance import Edge, Instance
from ..model.lottery import Lottery
from ..model.names import quote
from ..model.rows import RowName, RuleRow
from ..model.stated import StatedRule, When
from ..spaces.space import Space
from ..text.view import Block, show_number
from ..text.wording import counted
from .rule import QuestionRule

_MIN, _MAX = 0, 1
"""The last number in a row's position says which bound of its rule the row states."""


class StatedRules(QuestionRule):
    """The user's own `rules`. If `in_force` is given, only the rules at those positions hold.

    A rule that holds on average gives rows of the linear program. A rule that holds always gives
    knapsacks, and with one item each it also removes the edges that overfill a knapsack alone.
    """

    key = "rules"
    needs_one_each = False
    allows_money = True
    plain_breach = "that breaks a rule"

    def __init__(
        self, space: Space, rules: Sequence[StatedRule], in_force: Collection[int] | None = None
    ) -> None:
        super().__init__(space.instance)
        self.space, self.rules = space, tuple(rules)
        self.in_force = tuple(range(len(self.rules)) if in_force is None else sorted(in_force))
        self.term = counted(len(self.in_force), "stated rule")
        which = "stated rule" if len(self.in_force) == 1 else self.term
        self.plain_words = f"The lottery must keep to the {which}, as listed below."
        if self.holding("always"):
            self.edge_words = "only what the rules allow them"

    def holding(self, when: When) -> list[int]:
        """Return the positions of the rules in force that hold `when`."""
        return [position for position in self.in_force if self.rules[position].when == when]

    def only(self, positions: Collection[int]) -> StatedRules:
        """Return these rules with only those at the given positions in force."""
        return StatedRules(self.space, self.rules, positions)

    def in_every_outcome(self) -> StatedRules:
        """Return these rules with each made to hold always, as it must for a single allocation."""
        rules = [rule._replace(when="always") for rule in self.rules]
        return StatedRules(self.space, rules, self.in_force)

    @property
    def row_words(self) -> str:
        return "the averages that the rules ask for"

    def allows(self, agent: int, item: int) -> bool:
        return item not in self._barred.get(agent, ())

    def rows(self) -> Mapping[tuple[int, ...], Row]:
        return self._average_rows

    def knapsacks(self) -> Sequence[Knapsack]:
        return self._knapsacks

    def breach(self, lottery: Lottery, averages: bool = True) -> str | None:
        outcomes = [
            {(i, j) for i, bundle in enumerate(outcome.allocation) for j in bundle}
            for outcome in lottery
        ]
        for position, row in self._rows("always").items():
            for number, edges in enumerate(outcomes, 1):
                if (total := _add_over(row.edges, edges)) < row.rhs:
                    return f"outcome {number} breaks {self._broken(position, total)}"
        for position, row in self._average_rows.items() if averages else ():
            totals = (_add_over(row.edges, edges) for edges in outcomes)
            mean = sum(outcome.probability * total for outcome, total in zip(lottery, totals))
            if mean < row.rhs:
                return f"on average, it breaks {self._broken(position, mean)}"
        return None

    # The modules of words load only when they are used, which keeps a run without rules short.
    def details(self) -> Iterator[Block]:
        from .stated_words import rules_table

        return rules_table("Rules", self.instance, self.rules, self.in_force)

    def details_beyond(self, positions: Collection[int], title: str) -> Iterator[Block]:
        """Yield a table of the rules at these positions, unless `details` shows them all."""
        from .stated_words import MOST_RULES, rules_table

        if not set(positions) <= set(self.in_force[:MOST_RULES]):
            yield from rules_table(title, self.instance, self.rules, sorted(positions))

    def name(self, positions: Iterable[int]) -> str:
        """Return a phrase such as "rule 1 ('apart')" that names the rules at these positions."""
        from .stated_words import name_rules

        return name_rules(self.rules, sorted(set(positions)))

    def owners(self, rows: Iterable[RowName]) -> set[int]:
        """Return the positions of the rules that have any of these rows."""
        return {row.position[0] for row in rows if isinstance(row, RuleRow) and row.key == self.key}

    def plain_terms(self, agent: int) -> Iterator[str]:
        from .stated_plain import plain_rules

        rules = [self.rules[position] for position in self.in_force]
        return plain_rules(self.instance, rules, agent, self.space.one_each)

    def legend(self) -> Iterator[str]:
        from .stated_words import legend_line

        yield from (legend_line(position, self.rules[position]) for position in self.in_force)
        if self.holding("always"):
            yield (
                "A rule that holds always has no row. It is kept by leaving out the columns of the "
                "allocations that break it, and this file does not prove which those are."
            )

    @cached_property
    def _average_rows(self) -> dict[tuple[int, ...], Row]:
        return self._rows("on average")

    @cached_property
    def _knapsacks(self) -> list[Knapsack]:
        side, choices = ITEMS_CHOOSE, len(self.instance.agents)
        if self.space.one_each:
            side, choices = AGENTS_CHOOSE, len(self.instance.items)
        rows = self._rows("always").items()
        return [Knapsack.of_row(name, row.edges, row.rhs, side, choices) for name, row in rows]

    @cached_property
    def _barred(self) -> dict[int, set[int]]:
        """Return for each agent the items that overfill a knapsack alone, with one item each."""
        agents, items = range(len(self.instance.agents)), range(len(self.instance.items))
        barred: dict[int, set[int]] = {}
        for knapsack in self._knapsacks if self.space.one_each else ():
            if knapsack.capacity < 0:
                return {agent: set(items) for agent in agents}
            suspects = list(knapsack.sizes)
            for agent, size in knapsack.other_sizes.items():
                if size > knapsack.capacity:
                    suspects += [(agent, item) for item in items]
            for agent, item in suspects:
                if knapsack.size((agent, item)) > knapsack.capacity:
                    barred.setdefault(agent, set()).add(item)
        return barred

    def _rows(self, when: When) -> dict[tuple[int, ...], Row]:
        """Return the rows of the rules in force that hold `when`, by rule, copy and bound."""
        rows: dict[tuple[int, ...], Row] = {}
        for number in self.in_force:
            rule = self.rules[number]
            for copy, terms in rule.sums(self.instance).items() if rule.when == when else ():
                for side, sign, bound in ((_MIN, 1, rule.min), (_MAX, -1, rule.max)):
                    if bound is not None:
                        edges = {edge: plain(sign * a) for edge, a in terms.items() if a}
                        meaning = _row_meaning(rule, number, copy, side)
                        rows[number, copy, side] = Row(meaning, plain(sign * bound), edges)
        return rows

    def _broken(self, position: tuple[int, ...], total: Rational) -> str:
        """Return the name of the rule with this row, and how the row's `total` misses its bound."""
        number, copy, side = position
        rule, whose = self.rules[number], ""
        if rule.each:
            names = self.instance.agents if rule.each == "agent" else self.instance.items
            whose = f" for {rule.each} {quote(names[copy])}"
        if side == _MIN:
            found, limit, bound = Fraction(total), "least", rule.min
        else:
            found, limit, bound = Fraction(-total), "most", rule.max
        return (
            f"the rule {quote(rule.name)}{whose}, with {show_number(found)} where the rule asks "
            f"for at {limit} {show_number(bound or Fraction(0))}"
        )


def least_holders(instance: Instance) -> list[StatedRule]:
    """Return a rule for each item that the instance gives a least number of holders."""
    return [
        StatedRule(f"min of {instance.items[item]}", min=Fraction(holders), items=(item,))
        for item, holders in enumerate(instance.minimum or ())
        if holders
    ]


def _row_meaning(rule: StatedRule, number: int, copy: int, side: int) -> str:
    """Return what a row of the rule at the position `number` asks, counting from 1."""
    whose = f" for {rule.each} {copy + 1}" if rule.each else ""
    if side == _MIN:
        return f"the min of rule {number + 1}{whose}"
    return f"the max of rule {number + 1}{whose}, with both sides negated"


def _add_over(coefficients: Mapping[Edge, Rational], edges: set[Edge]) -> Rational:
    """Return the sum of the coefficients of these edges."""
    if len(edges) < len(coefficients):
        return sum(coefficients.get(edge, 0) for edge in edges)
    return sum(a for edge, a in coefficients.items() if edge in edges)
