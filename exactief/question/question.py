"""What is asked about an instance."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from ..engine.formulation import Formulation, Least, Row
from ..matching.assignment import Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..model.instance import Instance, Over
from ..model.lottery import Lottery
from ..model.rows import EnvyRow, RowName
from ..model.stated import StatedRule
from ..model.welfare import Welfare
from ..spaces.assignments import Assignments
from ..spaces.given import GivenOutcomes
from ..spaces.partitions import Partitions
from ..spaces.space import Restriction, Space
from .fairness import Fairness
from .objectives import Indifferent, MostWelfare, Objective
from .payments import NO_MONEY, Payments
from .rule import QuestionRule
from .stated import StatedRules, least_holders
from .wanted import WantedOnly

SomeRule = TypeVar("SomeRule", bound=QuestionRule)


class Question(NamedTuple):
    """Which lottery over the space is fair, keeps the rules and is best, with these payments?"""

    space: Space
    fairness: Fairness = Fairness()
    rules: tuple[QuestionRule, ...] = ()
    payments: Payments = NO_MONEY
    objective: Objective = MostWelfare()

    @classmethod
    def about(
        cls, instance: Instance, bundles: bool = False, stated: Sequence[StatedRule] = ()
    ) -> Question:
        """Return the question of the best iEF lottery, with the space and rules of the instance.

        With `bundles`, a square instance is divided by partitions instead of matchings. The
        `stated` rules hold besides the instance's own.
        """
        partitions = instance.over(bundles) == "partitions"
        space = Partitions(instance) if partitions else Assignments(instance)
        question = cls(space, rules=(WantedOnly(instance),) if instance.wanted_only else ())
        stated = [*stated, *least_holders(instance)]
        return question.with_stated(StatedRules(space, stated) if stated else None)

    def tolerating(self, epsilon: Fraction) -> Question:
        """Return this question with envy up to `epsilon` tolerated."""
        return self.with_fairness(self.fairness.tolerating(epsilon))

    def with_fairness(self, fairness: Fairness) -> Question:
        """Return this question with another fairness."""
        return self._replace(fairness=fairness)

    def with_rules(self, rules: Iterable[QuestionRule]) -> Question:
        """Return this question with these rules added to its own."""
        return self._replace(rules=(*self.rules, *rules)).with_stated(self.stated)

    def with_stated(self, stated: StatedRules | None) -> Question:
        """Return this question with other stated rules, which come last, or with none."""
        others = [rule for rule in self.rules if not isinstance(rule, StatedRules)]
        return self._replace(rules=(*others, stated) if stated else tuple(others))

    def with_payments(self, payments: Payments) -> Question:
        """Return this question with other payments."""
        return self._replace(payments=payments)

    def with_objective(self, objective: Objective) -> Question:
        """Return this question with another objective."""
        return self._replace(objective=objective)

    def any_lottery(self) -> Question:
        """Return the question of whether there is a lottery at all on these terms."""
        return self.with_objective(Indifferent(self.instance))

    def on_outcomes_of(self, lottery: Lottery) -> Question:
        """Return this question with its space narrowed to the outcomes of the lottery."""
        return self._replace(space=GivenOutcomes(lottery, self.space.whole))

    @property
    def instance(self) -> Instance:
        return self.space.instance

    @property
    def over(self) -> Over:
        return self.space.over

    @property
    def n(self) -> int:
        """Return the number of agents."""
        return len(self.instance.agents)

    @property
    def epsilon(self) -> Fraction:
        """Return the envy that the question tolerates."""
        return self.fairness.epsilon

    @property
    def given(self) -> GivenOutcomes:
        """Return the space of a question about a lottery that the user gave."""
        assert isinstance(self.space, GivenOutcomes), "only verify has a given lottery"
        return self.space

    @property
    def command(self) -> str:
        """Return the name of the command that asks this question."""
        return "verify" if isinstance(self.space, GivenOutcomes) else self.objective.command

    def rule(self, kind: type[SomeRule]) -> SomeRule | None:
        """Return the question's rule of this class, or None if it has none."""
        return next((rule for rule in self.rules if isinstance(rule, kind)), None)

    def rows(self) -> dict[RowName, Row]:
        """Return the linear rows of all the rules, by name."""
        return {name: row for rule in self.rules for name, row in rule.named_rows().items()}

    def formulate(
        self, goal: Welfare | Least, only: Collection[EnvyRow] | None = None
    ) -> Formulation:
        """Return the linear program for the goal, with `only` these envy rows if that is given."""
        fairness, instance = self.fairness, self.instance
        rows = self.rows() | fairness.linear_rows(instance)
        only = only if fairness.interim else ()
        return Formulation(fairness.rows(instance), goal, rows, only=only)

    def row_words(self) -> str | None:
        """Return the phrase for what the rules ask on average, or None if they have no rows."""
        phrases = dict.fromkeys(rule.row_words for rule in self.rules if rule.rows())
        return " and ".join(phrases) or None

    def restriction(self) -> Restriction:
        """Return what the rules ask of every outcome."""
        knapsacks = [knapsack for rule in self.rules for knapsack in rule.knapsacks()]
        return Restriction(lambda i, j: all(rule.allows(i, j) for rule in self.rules), knapsacks)

    def graph(self) -> Graph:
        """Return the edges that all the rules allow, with the seats, for one item each."""
        edges, seats = Graph.complete(self.n, self.instance.seats)
        for rule in self.rules:
            edges = [rule.allowed(agent, items) for agent, items in enumerate(edges)]
        return Graph(edges, seats)

    def packing(self, graph: Graph) -> Packing:
        """Return the rules' knapsacks that an assignment within the graph could overfill."""
        knapsacks = self.restriction().knapsacks
        return Packing(knapsacks, graph.all_edges()) if knapsacks else NO_PACKING

    @property
    def stated(self) -> StatedRules | None:
        """Return the rules that the user has stated, or None if there are none."""
        return self.rule(StatedRules)

    def breach(self, lottery: Lottery, averages: bool = True) -> str | None:
        """Return a sentence on a rule that the lottery breaks, or None if it breaks none.

        Without `averages`, only the rules that hold always are tested. The outcomes must lie
        within the edges that the rules allow.
        """
        return next(filter(None, (rule.breach(lottery, averages) for rule in self.rules)), None)

    def demands(self) -> list[Fraction]:
        """Return the least value that each agent gets in any outcome of a fair, unpaid lottery."""
        return self.fairness.demands(self.space)

    def cap(self, tenant: int, room: int) -> Fraction | None:
        """Return the most that the tenant may pay for the room, or None if there is no limit."""
        payments = self.payments
        worth = self.instance.values[tenant][room] if payments.affordable else None
        budget = payments.budgets[tenant] if payments.budgets else None
        return min((limit for limit in (worth, budget) if limit is not None), default=None)

    def scope(self, *more: str) -> str:
        """Return the phrase for which lotteries count, with `more` terms added in its brackets.

        An example is "over assignments (2 seats per item; wanted items only)".
        """
        terms = [*self.space.terms(), *(rule.term for rule in self.rules), *more]
        return f"over {self.over} ({'; '.join(terms)})" if terms else f"over {self.over}"
