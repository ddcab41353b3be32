"""The objective of a question says which of the fair lotteries is best."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from .arithmetic import add_up
from .instance import Edge
from .payments import Payments
from .reader import Field
from .welfare import Real


class ObjectiveTerms(NamedTuple):
    """The objective adds constant + Σ_i (values[i]·v_i(A_i) + payments[i]·p_i) to a Lagrangian.

    It also adds the weight in `edges` of each edge of A.
    """

    constant: Real
    values: list[Fraction]
    payments: list[Fraction]
    edges: Mapping[Edge, Fraction] = {}


class MostWelfare(NamedTuple):
    """The best lottery has the greatest welfare of the named kind."""

    welfare: str

    @property
    def needs_positive_values(self) -> bool:
        """Return whether the welfare is defined only where every agent's value is positive."""
        return self.welfare == "log-nash"


class LeastEnvy:
    """The best lottery is ε-iEF for the least ε."""


class Nearest:
    """The best lottery has the least largest change from the given probabilities."""


class LeastSubsidy:
    """The best lottery has the least expected total of payments."""

    measure = "expected subsidy"
    step_keys = ""  # The optional keys that the objective adds to a step.
    near_bound = "upper"  # The claim's key for the bound that a lottery reaches.
    far_bound = "lower"  # The claim's key for the bound that multipliers prove.

    def read_terms(
        self, step: Field, payments: Payments, z: Fraction
    ) -> tuple[ObjectiveTerms, Fraction]:
        """Return the terms τ·(z − Σ p_i) of a proof step, and their weight τ ≥ 0."""
        n, weight = payments.instance.n, step["objective"].nonnegative()
        return ObjectiveTerms({1: weight * z}, [Fraction(0)] * n, [-weight] * n), weight


class BestForWorstOff:
    """The best lottery has the greatest least expected utility, and pays the rent."""

    measure = "least expected utility"
    step_keys = "total"  # The optional keys that the objective adds to a step.
    near_bound = "lower"  # The claim's key for the bound that a lottery reaches.
    far_bound = "upper"  # The claim's key for the bound that multipliers prove.

    def read_terms(
        self, step: Field, payments: Payments, z: Fraction
    ) -> tuple[ObjectiveTerms, Fraction]:
        """Return a step's terms Σ τ_i·(v_i + p_i − z) + μ·(R + Σ p_i), and the weight Σ τ_i."""
        instance = payments.instance
        tau = [entry.nonnegative() for entry in step["objective"].entries(instance.n)]
        weight, mu = add_up(instance.budget, tau, step), step.get("total", "0").rational()
        constant = mu * payments.rent - weight * z
        return ObjectiveTerms({1: constant}, tau, [each + mu for each in tau]), weight


MoneyObjective = LeastSubsidy | BestForWorstOff
Objective = MostWelfare | LeastEnvy | Nearest | MoneyObjective
