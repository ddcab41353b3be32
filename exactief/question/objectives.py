"""The objective of a question: what makes one fair lottery better than another."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ..engine.formulation import Least, Row
from ..exact.rational import format_rational, plain
from ..model.answers import Matrix
from ..model.instance import Instance
from ..model.part import QuestionPart
from ..model.rows import FloorRow, RowName
from ..model.welfare import LOG_NASH, UTILITARIAN, GoalName, WelfareName
from ..text.view import Block, matrix_table

_AIMS = {
    UTILITARIAN: "the highest total value on average (utilitarian welfare)",
    "egalitarian": "the best result for an outcome's worst-off person, on average (egalitarian "
    "welfare)",
}


class Objective(QuestionPart):
    """What is optimised. This base class optimises nothing, as in a plain `verify`.

    An objective that `solve` maximises must set `command`, `name`, `noun`, `measure` and `aim`.
    """

    command = "verify"
    """This is the name of the command, such as "solve", that optimises the objective.

    A question about a given lottery belongs to `verify`, whatever its objective.
    """
    name = ""
    """This phrase completes "the best lottery for ...", as "utilitarian welfare" does."""
    noun = ""
    """This word, such as "welfare", stands for the objective's `name` once that has been said."""
    measure = ""
    """This phrase names the number that is optimised, such as "expected utilitarian welfare"."""
    aim = ""
    """This phrase completes "The aim is ..." for a lay reader."""
    welfare: GoalName = UTILITARIAN
    """A claim of `solve` names the objective by this word."""
    ceiling_welfare: WelfareName = UTILITARIAN
    """The objective is at most `ceiling_share` of the greatest such welfare of the `entries`."""
    seeks_epsilon = False
    """This is true if the ε of the question is what is sought, and not a term that the user set."""

    @property
    def positive(self) -> bool:
        """Return whether the objective is defined only where every agent gets some value."""
        return False

    def has_price(self, instance: Instance) -> bool:
        """Return whether the optimum without fairness, divided by the fair optimum, has a meaning.

        That ratio is the price of fairness. It needs an objective that is never negative.
        """
        return False

    def least(self, instance: Instance) -> Least | None:
        """Return the rows whose least expectation is maximised, or None for an expected welfare."""
        return None

    def entries(self, instance: Instance) -> Matrix:
        """Return what each edge counts for in the objective, by agent and item."""
        return instance.values

    def ceiling_share(self, instance: Instance) -> Fraction:
        """Return the share of the greatest `ceiling_welfare` that bounds the objective."""
        return Fraction(1)

    def details(self, instance: Instance) -> Iterator[Block]:
        """Yield the paragraphs and tables that state the objective's own data."""
        yield from ()

    def legend(self) -> Iterator[str]:
        """Yield the sentences, in ASCII, that an exported LP needs besides the objective's name."""
        yield from ()


class MostWelfare(Objective):
    """Maximise the expected welfare."""

    command = "solve"
    noun = "welfare"

    def __init__(self, welfare: WelfareName = UTILITARIAN) -> None:
        self.welfare = self.ceiling_welfare = welfare
        self.name = f"{welfare} welfare"
        self.measure = f"expected {self.name}"
        self.aim = _AIMS.get(welfare, f"the highest {self.name}, on average")

    @property
    def positive(self) -> bool:
        return self.welfare == LOG_NASH

    def has_price(self, instance: Instance) -> bool:
        # A ratio of logarithms changes with the unit of value.
        return self.welfare != LOG_NASH and not instance.signed


class Maximin(Objective):
    """Maximise the least of the agents' expected values."""

    command = "solve"
    welfare = "maximin"
    name = "maximin welfare"
    noun = "maximin welfare"
    measure = "least expected value"
    aim = "the best average result for the person whose average is lowest (maximin welfare)"

    def has_price(self, instance: Instance) -> bool:
        return not instance.signed

    def least(self, instance: Instance) -> Least:
        return least_utility(instance, paid=False)

    def ceiling_share(self, instance: Instance) -> Fraction:
        return Fraction(1, len(instance.agents))  # The least value is at most the mean.

    def legend(self) -> Iterator[str]:
        yield "The objective is the greatest floor under every agent's expected value."


class TableObjective(Objective):
    """Maximise the expected sum of `table[agent][item]` over who gets what."""

    command = "solve"
    welfare = "objective"
    name = "the given objective"
    noun = "objective"
    measure = "expected objective"
    aim = "the highest total, on average, in a separate table of scores for who gets what"

    def __init__(self, table: Matrix) -> None:
        self.table = table

    def least(self, instance: Instance) -> Least:
        edges = {(i, j): plain(a) for i, row in enumerate(self.table) for j, a in enumerate(row)}
        return Least({FloorRow(0): Row("the objective", edges=edges)})

    def entries(self, instance: Instance) -> Matrix:
        return self.table

    def details(self, instance: Instance) -> Iterator[Block]:
        yield matrix_table(instance, self.table, "Given objective", "objective")

    def legend(self) -> Iterator[str]:
        yield "A column's cost adds up the objective's entries for who gets what, listed by item."
        for agent, row in enumerate(self.table, 1):
            yield f"objective for agent {agent}: {', '.join(map(format_rational, row))}"


class Indifferent(TableObjective):
    """Any fair lottery will do. The guide finds one far sooner than it finds the best."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(((Fraction(0),) * len(instance.items),) * len(instance.agents))


class LeastEnvy(Objective):
    """Minimise the ε for which the lottery is ε-iEF."""

    command = "solve"
    aim = "to keep envy small"
    seeks_epsilon = True


class LeastSubsidy(Objective):
    """Minimise the expected total of the payments."""

    command = "subsidy"
    measure = "expected subsidy"
    aim = "to need as little money as possible, on average"


class BestForWorstOff(Objective):
    """Maximise the least expected utility, payments included."""

    command = "rent"
    measure = "expected utility for the worst-off tenant"
    aim = "the best average deal for whoever is worst off"


class Judge(Objective):
    """Optimise nothing, and say which of the notions of fairness the given lottery meets."""


class Nearest(Objective):
    """Minimise the largest change in a probability of the given lottery."""


def least_utility(instance: Instance, paid: bool) -> Least:
    """Return the objective that is the least of the agents' expected utilities.

    If the agents are `paid`, each one's payment counts in their utility.
    """
    rows: dict[RowName, Row] = {}
    for i, values in enumerate(instance.values):
        edges = {(i, j): plain(value) for j, value in enumerate(values)}
        payments = {i: 1} if paid else {}
        rows[FloorRow(i)] = Row(f"agent {i + 1} expects at least the floor", 0, edges, payments)
    return Least(rows)
