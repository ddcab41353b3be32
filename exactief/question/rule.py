"""A rule of a question: what must hold besides fairness, in every outcome or on average."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..engine.formulation import Row
from ..matching.knapsacks import Knapsack
from ..model.instance import Instance
from ..model.lottery import Lottery, marginals
from ..model.part import QuestionPart
from ..model.proofs import Dual
from ..model.rows import RowName, RuleRow
from ..model.welfare import GoalName
from ..text.view import Block


class QuestionRule(QuestionPart):
    """A rule removes edges by `allows`, adds linear `rows`, or limits outcomes by `knapsacks`.

    A rule only removes lotteries, so presolve and every bound that ignores the rule stay sound.
    A subclass must set `key`, `term` and `plain_words`; all else has a default.
    """

    key: str
    """The rule has this key in the claim, and its multipliers have it in the proof."""
    term: str
    """A reason names the rule by this phrase, as in "over matchings (wanted items only)"."""
    plain_words: str
    """An answer's terms, and a personal page, state the rule by this sentence."""
    needs_one_each = True
    """The rule has a meaning only where each agent gets one item."""
    edge_words: str | None = None
    """If the rule removes edges, this phrase completes "each agent must get ..."."""
    no_lottery_advice: str | None = None
    """This sentence suggests what to change if the rule leaves no fair lottery."""
    allows_money = False
    """The commands `subsidy` and `rent` take the rule too."""
    plain_breach = "with other chances"
    """If the rule has rows, this phrase completes "Nothing is claimed of a draw ..."."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    @property
    def row_words(self) -> str:
        """Return the phrase for what the rule's rows ask, which completes "no lottery has ..."."""
        return f"the property '{self.term}'"

    def allows(self, agent: int, item: int) -> bool:
        """Return whether an outcome may give the item to the agent."""
        return True

    def allowed(self, agent: int, items: Iterable[int]) -> list[int]:
        """Return those of the items that an outcome may give to the agent."""
        return [item for item in items if self.allows(agent, item)]

    def rows(self) -> Mapping[tuple[int, ...], Row]:
        """Return the linear conditions on the chances of edges, each under an index of its own."""
        return {}

    def knapsacks(self) -> Sequence[Knapsack]:
        """Return the linear conditions that every outcome must meet."""
        return ()

    def named_rows(self) -> dict[RowName, Row]:
        """Return `rows` under names that no other rule's rows have."""
        return {RuleRow(self.key, index): row for index, row in self.rows().items()}

    def breach(self, lottery: Lottery, averages: bool = True) -> str | None:
        """Return a sentence on how the lottery breaks the rule's rows or knapsacks, or else None.

        Without `averages`, the probabilities do not matter.
        """
        if averages and (rows := self.rows().values()):
            chances = marginals(self.instance, lottery)
            for row in rows:
                total = sum(entry * chances[i][j] for (i, j), entry in row.edges.items())
                if total < row.rhs or (row.equation and total != row.rhs):
                    return f"it does not have {self.row_words}"
        return None

    def bound(self, welfare: GoalName) -> Dual | None:
        """Return a bound on the welfare that follows from the rows alone, if one is known."""
        return None

    def details(self) -> Iterator[Block]:
        """Yield the paragraphs and tables that state the rule's own data."""
        yield from ()

    def plain_terms(self, agent: int) -> Iterator[str]:
        """Yield the sentences on the rule for this agent's page, without other agents' values."""
        yield self.plain_words

    def legend(self) -> Iterator[str]:
        """Yield the sentences, in ASCII, that state the rule in an exported LP."""
        if self.edge_words:
            yield f"Every allocation gives each agent {self.edge_words}."
