"""The fairness of a question: which envy rows a lottery must meet."""

from __future__ import annotations

from fractions import Fraction

from ..model.envy import EnvyRows, least_acceptable
from ..model.instance import Instance
from ..model.part import QuestionPart


class InterimEnvyFree(QuestionPart):
    """Nobody, on seeing their own share, expects another's to be better by more than `epsilon`."""

    def __init__(self, epsilon: Fraction = Fraction(0)) -> None:
        self.epsilon = epsilon

    @property
    def name(self) -> str:
        """Return the adjective for a lottery that is fair in this sense."""
        return "ε-iEF" if self.epsilon else "iEF"

    def rows(self, instance: Instance) -> EnvyRows:
        """Return the envy rows that a fair lottery of the instance meets."""
        return EnvyRows(instance.values, self.epsilon)

    def demands(self, instance: Instance) -> list[Fraction]:
        """Return the least value that each agent gets in any outcome of a fair, unpaid lottery."""
        agents = range(len(instance.agents))
        return [least_acceptable(instance, agent, self.epsilon) for agent in agents]
