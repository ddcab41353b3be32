"""The objective of a question: what makes one fair lottery better than another."""

from __future__ import annotations

from ..model.part import QuestionPart
from ..model.welfare import LOG_NASH, UTILITARIAN, WelfareName


class Objective(QuestionPart):
    """What is optimised. This base class optimises nothing, as in a plain `verify`."""

    command = "verify"
    """This command asks for the objective, unless the outcomes are given."""
    measure = ""
    """A verdict calls the optimised number by this phrase."""
    aim = ""
    """This phrase completes "The aim was ..." for a lay reader."""
    welfare: WelfareName = UTILITARIAN
    """The programs behind `solve` maximise this welfare."""

    @property
    def positive(self) -> bool:
        """Return whether the objective is defined only where every agent gets some value."""
        return False


class MostWelfare(Objective):
    """Maximise the expected welfare."""

    command = "solve"

    def __init__(self, welfare: WelfareName = UTILITARIAN) -> None:
        self.welfare, self.measure = welfare, f"expected {welfare} welfare"
        self.aim = f"the best result for the group, on average, by a score called {welfare} welfare"

    @property
    def positive(self) -> bool:
        return self.welfare == LOG_NASH


class LeastEnvy(Objective):
    """Minimise the ε for which the lottery is ε-iEF."""

    command = "solve"
    measure = "ε"
    aim = "to keep envy small"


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


class Nearest(Objective):
    """Minimise the largest change in a probability of the given lottery."""

    measure = "distance"
    aim = "to change the given chances as little as possible"
