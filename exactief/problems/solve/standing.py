"""What has been proved so far. It can be written as a certificate at any time."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ...exact.rational import format_integer
from ...exact.reals import Real
from ...model.lottery import Lottery
from ...model.welfare import Welfare
from ..certificate import (
    Json,
    allowance,
    certificate,
    encode_lottery,
    encode_number,
    encode_utilities,
)
from .candidates import Priced
from .duals import Duals
from .question import Question
from .unconstrained import Best

_BITS = 110  # enclosures narrower than 10^-30


class Standing:
    """Each field that a step changes is set in one assignment, so Ctrl-C cannot tear it."""

    def __init__(self, question: Question, budget: Budget) -> None:
        self.question = question
        self.welfare = Welfare(question.welfare, question.n)
        self.presolve: list[Json] = []
        self.unconstrained: Best | None = None
        self.best: tuple[Real, Lottery] | None = None
        self.upper: tuple[Real, Json, int] | None = None
        self.refuted: tuple[Duals, Priced] | None = None
        self.reason: str | None = None
        self.stopped = False
        self.nodes = 0
        """Of the searches that every certificate has the checker repeat."""
        self._budget = budget

    @property
    def optimal(self) -> bool:
        return bool(self.best and self.upper and not (self.upper[0] - self.best[0]).terms)

    @property
    def settled(self) -> bool:
        """Whether the question is answered, to within its gap."""
        if self.refuted or self.optimal:
            return True
        lower, upper = self.bounds()
        gap = self.question.gap
        return lower is not None and (gap is None or (upper is not None and upper - lower <= gap))

    def aside(self) -> Standing:
        """An empty standing for the same question, whose bounds nobody hears of."""
        other = Standing(self.question, self._budget.silent())
        other.welfare = self.welfare
        return other

    def bounds(self) -> tuple[Fraction | None, Fraction | None]:
        return (
            self.best[0].enclose(_BITS)[0] if self.best else None,
            self.upper[0].enclose(_BITS)[1] if self.upper else None,
        )

    def offer_lottery(self, lottery: Lottery) -> None:
        """It must be iEF."""
        value = self.welfare.expected(self.question.instance, lottery)
        if self.best is None or (value - self.best[0]).sign() > 0:
            self.best = value, lottery
        self.report()

    def offer_bound(self, bound: Real, proof: Json, nodes: int = 0) -> None:
        if self.upper is None or (bound - self.upper[0]).sign() < 0:
            self.upper = bound, proof, nodes
        self.report()

    def offer_duals(self, duals: Duals, priced: Priced) -> None:
        """Their statement must be true."""
        if duals.welfare is None:
            if duals.bound.sign() < 0:
                self.refuted = duals, priced
        elif self.upper is None or (duals.bound - self.upper[0]).sign() < 0:
            self.offer_bound(duals.bound, duals.encode(priced.hints), priced.nodes)

    def report(self) -> None:
        self._budget.report(*self.bounds())

    def proof(self) -> Json:
        proof: Json = {}
        nodes = self.nodes
        if self.welfare.nash:
            proof["base"] = [format_integer(g) for g in self.welfare.base]
        if self.presolve:
            proof["presolve"] = self.presolve
        if self.refuted:
            duals, priced = self.refuted
            proof["upper"], nodes = duals.encode(priced.hints), nodes + priced.nodes
        elif self.upper:
            proof["upper"], nodes = self.upper[1], nodes + self.upper[2]
        if self.unconstrained:
            proof["unconstrained"] = self.unconstrained.encode()
        if nodes > 10_000:
            proof["steps"] = allowance(nodes)
        return proof

    def certificate(self) -> Json:
        question, instance = self.question, self.question.instance
        value, lottery = self.best or (None, None)
        lower, upper = (None, None) if self.refuted else self.bounds()
        status = "bounded" if lottery else "infeasible" if self.refuted else "undecided"
        free = price = None
        if self.unconstrained:
            free = self.welfare.of(instance.utilities(self.unconstrained.allocation))
        if self.optimal:
            status = "optimal"
            if free and lower and not self.welfare.nash:
                price = free.enclose(0)[0] / lower
        claim = {
            "problem": "solve",
            "status": status,
            "over": question.over,
            "welfare": question.welfare,
            "epsilon": encode_number(question.epsilon),
            "value": value and value.expression(),
            "lower": encode_number(lower),
            "upper": encode_number(upper),
            "unconstrained": free and free.expression(),
            "price": encode_number(price),
            "lottery": encode_lottery(instance, lottery),
            "utilities": encode_utilities(instance, lottery),
            "reason": None if status == "optimal" else self.reason,
        }
        return certificate(instance, claim, self.proof())
