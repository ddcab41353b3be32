"""What `solve` is asked, and what it has proved so far."""

from __future__ import annotations

from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.formulation import Formulation
from ...engine.points import as_lottery
from ...matching.assignment import Graph
from ...model.answers import Marginals, Solved, SolveStatus
from ...model.envy import EnvyRows, least_acceptable
from ...model.instance import Instance, Over
from ...model.proofs import Best, PresolveStep, SolveProof
from ...model.welfare import LOG_NASH, UTILITARIAN, Welfare, WelfareName
from .marginals import marginal_rows

Method = Literal["auto", "enumerate", "generate"]
METHODS: tuple[Method, ...] = get_args(Method)


class Question(NamedTuple):
    """A `gap` of None is met by any lottery."""

    instance: Instance
    over: Over
    welfare: WelfareName = UTILITARIAN
    epsilon: Fraction = Fraction(0)
    method: Method = "auto"
    gap: Fraction | None = Fraction(0)
    marginals: Marginals | None = None

    @property
    def n(self) -> int:
        return len(self.instance.agents)

    @property
    def positive(self) -> bool:
        """Whether every agent must get something of value, to have a logarithm."""
        return self.welfare == LOG_NASH

    def graph(self) -> Graph:
        """The assignments that the question is about."""
        graph, given = Graph(self.instance.allowed(), self.instance.seats), self.marginals
        return graph.where(lambda i, j: given.matrix[i][j]) if given else graph

    def demands(self) -> list[Fraction]:
        return [least_acceptable(self.instance, agent, self.epsilon) for agent in range(self.n)]


class SolveBounds(Bounds[Best | Literal["total"]]):
    def __init__(self, question: Question, budget: Budget) -> None:
        self.question, self.envy = question, EnvyRows(question.instance.values, question.epsilon)
        self.welfare = Welfare(question.welfare, question.n)
        self.rows = marginal_rows(question.marginals)
        super().__init__(Formulation(self.envy, self.welfare, self.rows), budget, question.gap)
        self.presolve: tuple[PresolveStep, ...] = ()
        self.unconstrained: Best | None = None
        self.reason: str | None = None
        self.stopped = False

    def measure(self, values: set[Fraction]) -> None:
        """Nash welfare must know every value that it will meet. Bounds have to be offered anew."""
        name, n = self.question.welfare, self.question.n
        self.bound, self.welfare = None, Welfare(name, n, values, self.budget.check_overtime)
        self.formulation = Formulation(self.envy, self.welfare, self.rows)

    def proof(self) -> SolveProof:
        base = self.welfare.base if self.welfare.nash else None
        upper = self.refutation or (self.bound[1] if self.bound else None)
        return SolveProof(base, self.presolve, upper, self.unconstrained)

    def answer(self) -> Solved:
        instance, over, name, epsilon, *_ = self.question
        value, point = self.incumbent or (None, None)
        lower, upper = (None, None) if self.refutation else (self.lower, self.upper)
        status: SolveStatus = (
            "bounded" if point else "infeasible" if self.refutation else "undecided"
        )
        free = price = None
        if self.unconstrained:
            free = self.welfare.of(instance.utilities(self.unconstrained.allocation))
        if self.optimal:
            status = "optimal"
            price = free.rational / lower if free and lower and not self.welfare.nash else None
        figures = value, lower, upper, free, price
        lottery = as_lottery(point) if point else None
        answer = Solved(instance, over, name, epsilon, status, *figures, lottery, self.proof())
        reason = None if self.optimal else self.reason
        return answer._replace(reason=reason, marginals=self.question.marginals)
