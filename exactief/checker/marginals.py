"""The rule that each agent gets each item with a given probability."""

from collections.abc import Mapping
from fractions import Fraction

from .arithmetic import add_up, common
from .instance import Edge, check_total
from .reader import Field
from .rule import RowName, Rule, RuleRow
from .source import check_source
from .spaces import Space
from .text import show
from .wanted import WantedOnly


class GivenMarginals(Rule):
    """Each edge has a given chance. `chances` holds the positive ones, and all others are 0."""

    keys = ("marginals", "source")
    version = 2
    proof_key = "marginals"
    row_noun = "edge"

    def __init__(self, claim: Field, space: Space) -> None:
        """Read the marginals, which must add up to 1 for each agent and fit each item's seats."""
        super().__init__(claim, space)
        if "marginals" not in claim:
            claim["source"].reject("needs claim.marginals")
        field, instance = claim["marginals"], self.instance
        if not space.one_each:
            field.reject("applies only over matchings or assignments")
        wanted = WantedOnly(claim, space) if WantedOnly.in_force(claim) else None
        self.chances: dict[Edge, Fraction] = {}
        by_item: dict[int, list[Fraction]] = {}
        for i, row in enumerate(field.named(instance.agents)):
            of_agent = []
            for name, entry in row.members().items():
                instance.budget.work(20)
                j = instance.items.read(Field(name, row, name))
                if wanted is not None:
                    wanted.require_edge(entry, i, j)
                chance = entry.positive()
                self.chances[i, j] = chance
                of_agent.append(chance)
                by_item.setdefault(j, []).append(chance)
            check_total(row, of_agent, instance.budget)
        for j, column in by_item.items():
            if (excess := add_up(instance.budget, column, field) - space.seats.capacity[j]) > 0:
                field.reject(f"overfills {instance.words.item(j)} by {show(excess)}")
        if "source" in claim:
            self._check_source(claim["source"])

    def _check_source(self, field: Field) -> None:
        """Reject unless the marginals are at the stated distance from their source."""
        instance = self.instance
        numerators, unit = common(instance.budget, self.chances.values(), "the marginals")
        matrix = [[0] * instance.m for _ in instance.agents]
        for (i, j), numerator in zip(self.chances, numerators, strict=True):
            matrix[i][j] = numerator
        check_source(field, "matrix of marginals", matrix, unit, instance.budget)

    def words(self) -> str:
        """Return the phrase that names the marginals in a verdict."""
        return "the given marginals"

    def allows_edge(self, agent: int, item: int) -> bool:
        """Return whether the edge has a positive given chance."""
        return (agent, item) in self.chances

    def rows(self) -> Mapping[RowName, RuleRow]:
        """Return an equality for each edge of positive chance, named by its agent and item."""
        return {edge: self._row(edge) for edge in self.chances}

    def _row(self, edge: Edge) -> RuleRow:
        """Return the equality that gives the edge its chance, which may be 0."""
        return RuleRow({edge: Fraction(1)}, self.chances.get(edge, Fraction(0)), equality=True)

    def find_row(self, entry: Field, rows: Mapping[RowName, RuleRow]) -> tuple[RowName, RuleRow]:
        """Return the edge of `[i, j, weight]` and its row. An edge of chance 0 has a row too."""
        agent, item, _ = entry.entries(3)
        edge = agent.index(self.instance.n), item.index(self.instance.m)
        return edge, self._row(edge)

    def broken_row(self, name: RowName, row: RuleRow, found: Fraction) -> str:
        """Return the reason to reject a lottery that gives the row's edge the chance `found`."""
        ((agent, item),) = row.coefficients
        return self.instance.words.wrong_marginal(agent, item, found, row.bound)
