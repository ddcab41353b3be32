"""The objective of a question: what makes one fair lottery better than another."""

from __future__ import annotations

from fractions import Fraction

from ..model.part import QuestionPart
from ..model.welfare import LOG_NASH, UTILITARIAN, WelfareName
from ..text.view import show_number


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
    """This phrase completes "The aim was ..." for a lay reader."""
    welfare: WelfareName = UTILITARIAN
    """The programs behind `solve` maximise this welfare."""
    seeks_epsilon = False
    """This is true if the ε of the question is what is sought, and not a term that the user set."""

    @property
    def positive(self) -> bool:
        """Return whether the objective is defined only where every agent gets some value."""
        return False

    @property
    def has_price(self) -> bool:
        """Return whether the optimum without fairness, divided by the fair optimum, has a meaning.

        That ratio is the price of fairness. It needs an objective that is never negative.
        """
        return False

    def own_verdict(self, scope: str, lower: Fraction | None, upper: Fraction | None) -> str | None:
        """Return a verdict of `solve` that states all the figures, or None for the usual verdict.

        `scope` says which lotteries count, and `lower` and `upper` enclose the optimum.
        """
        return None

    def own_plain_choice(self, what: str, lower: str | None) -> str | None:
        """Return sentences for a lay reader on why the lottery was chosen, or None for the usual.

        `what` is the reader's word for the lottery. `lower` is the lower bound on the optimum as
        text, or None if that bound is 0 or missing.
        """
        return None


class MostWelfare(Objective):
    """Maximise the expected welfare."""

    command = "solve"
    noun = "welfare"

    def __init__(self, welfare: WelfareName = UTILITARIAN) -> None:
        self.welfare = welfare
        self.name = f"{welfare} welfare"
        self.measure = f"expected {self.name}"
        self.aim = f"the best result for the group, on average, by a score called {self.name}"

    @property
    def positive(self) -> bool:
        return self.welfare == LOG_NASH

    @property
    def has_price(self) -> bool:
        return self.welfare != LOG_NASH  # A ratio of logarithms changes with the unit of value.


class LeastEnvy(Objective):
    """Minimise the ε for which the lottery is ε-iEF."""

    command = "solve"
    aim = "to keep envy small"
    seeks_epsilon = True

    def own_verdict(self, scope: str, lower: Fraction | None, upper: Fraction | None) -> str:
        assert lower is not None and upper is not None, "the least ε always has both bounds"
        opening = f"the least ε with an ε-iEF lottery {scope} is"
        least, most = show_number(lower), show_number(upper)
        if lower == upper:
            return f"{opening} {most}."
        return f"{opening} between {least} and {most}. The lottery below has ε = {most}."

    def own_plain_choice(self, what: str, lower: str | None) -> str:
        chosen = f"This {what} is fair, and was chosen {self.aim}."
        if lower is None:
            return chosen
        return f"{chosen} It is proved that no draw on these terms keeps envy below {lower}."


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
