"""What every question returns: `Result`, and a subclass for each function."""

from __future__ import annotations

from collections.abc import Iterable
from contextvars import ContextVar
from copy import deepcopy
from fractions import Fraction
from os import PathLike
from typing import Any, Literal, NamedTuple, Protocol, cast

from .. import checker
from ..budget import Budget, never
from ..errors import InternalFault, LimitReached
from ..exact.expression import to_number
from ..exact.reals import Real
from ..formats.certificate import Json
from ..formats.certificate.decode import decode
from ..formats.certificate.encode import encode
from ..formats.describe import describe, free_text
from ..formats.reading import Loaded
from ..formats.reading.places import Ranking
from ..formats.terminal import render_text
from ..formats.writing import dump_json, write_file
from ..model.answers import (
    Decomposed,
    Paired,
    PaperAlgorithm,
    PaymentStatus,
    Properties,
    RowEnvy,
    SolveStatus,
    Source,
    Term,
    VerifyStatus,
)
from ..model.instance import Allocation, Instance, Over
from ..model.lottery import Lottery, PaymentKind, expected_utilities, marginals
from ..model.welfare import WelfareName
from ..question.answers import (
    Allocating,
    Answer,
    LeastEpsilon,
    Paid,
    Repair,
    Snap,
    Solved,
    Verified,
)
from ..question.marginals import GivenMarginals
from ..text.view import Block

Status = Literal[SolveStatus, PaymentStatus, VerifyStatus, "decomposed", "impossible"]


class Watcher(Protocol):
    def on_certified(self, result: Result) -> None: ...

    def on_truth_test(self, result: Result) -> None: ...


WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
"""Set by `fuzz`, to learn what a claim does with results."""


class Envy(NamedTuple):
    """How much better the agent, on getting the bundle, expects the other's share to be."""

    agent: str
    bundle: list[str]
    other: str
    amount: Fraction


class Split(NamedTuple):
    """One allocation with its payments. Money received is positive."""

    allocation: dict[str, list[str]]
    payments: dict[str, Fraction]


class Result:
    """An answer whose certificate the checker has accepted.

    `result[key]` is any key of the JSON result, as JSON, and the properties give Python values.
    Each list or dict is the caller's own copy.
    """

    __slots__ = ("_certificate", "_decoded", "_ours", "_proved", "_ranking")
    _decoded: Answer

    def __init__(
        self,
        certificate: Json,
        proved: list[str],
        ours: bool = False,
        ranking: Ranking | None = None,
    ) -> None:
        self._ours, self._ranking = ours, ranking
        self._certificate = certificate
        self._proved = tuple(proved)

    @property
    def certificate(self) -> Json:
        return deepcopy(self._certificate)

    @property
    def proved(self) -> tuple[str, ...]:
        """The checker's own words for what it verified."""
        return self._proved

    @property
    def status(self) -> Status:
        return cast(Status, self["status"])

    @property
    def value(self) -> Any:
        """A `Fraction`, a sympy expression if it is irrational, or None."""
        match self._answer:
            case Solved(value=Real() as value):
                return to_number(value)
            case Paid() | Paired() | PaperAlgorithm() as answer:
                return answer.value
            case LeastEpsilon() | Verified():
                return self.upper
        return None

    @property
    def lower(self) -> Fraction | None:
        return self._bounds()[0]

    @property
    def upper(self) -> Fraction | None:
        return self._bounds()[1]

    @property
    def reason(self) -> str | None:
        """Why there is no lottery, or why the run stopped. It is not itself proved."""
        return self._answer.reason

    @property
    def warnings(self) -> tuple[str, ...]:
        """Like `reason`, they are not proved."""
        return self._answer.warnings

    @property
    def lottery(self) -> list[tuple[Fraction, dict[str, list[str]]]] | None:
        """Each outcome's probability, and its allocation as fairpyx writes one."""
        held = lottery_of(self)
        return held and [(o.probability, with_names(held[0], o.allocation)) for o in held[1]]

    @property
    def payments(self) -> list[dict[str, Fraction]] | None:
        """What each agent receives in each outcome of `lottery`, or None without payments."""
        if (held := lottery_of(self)) is None:
            return None
        instance, lottery = held
        return [dict(zip(instance.agents, o.payments)) for o in lottery if o.payments] or None

    @property
    def utilities(self) -> dict[str, Fraction] | None:
        """Each agent's expected value plus expected payment."""
        held = lottery_of(self)
        return held and dict(zip(held[0].agents, expected_utilities(*held)))

    @property
    def marginals(self) -> dict[str, dict[str, Fraction]] | None:
        """The probability that each agent gets each item."""
        held = lottery_of(self)
        return held and _by_name(held[0], marginals(*held))

    def to_json(self) -> str:
        """What `--json` prints."""
        return dump_json(self._certificate["claim"])

    def save(self, path: str | PathLike[str]) -> None:
        """Write the certificate, whole or not at all."""
        write_file(path, dump_json(self._certificate))

    def __getitem__(self, key: str) -> Any:
        return deepcopy(self._certificate["claim"][key])

    def __contains__(self, key: object) -> bool:
        return key in self._certificate["claim"]

    def __bool__(self) -> bool:
        if watcher := WATCHER.get():
            watcher.on_truth_test(self)
        return True

    def __reduce__(self) -> tuple[type[Result], tuple[object, ...]]:
        ranking = getattr(self, "_ranking", None)
        return type(self), (self._certificate, self._proved, self._ours, ranking)

    def __str__(self) -> str:
        return render_text(self._view())

    def __repr__(self) -> str:
        return f"<Result of {self['problem']}: {self.status}>"

    def _repr_html_(self) -> str:
        from ..formats.html import render_html

        return render_html(self._view())

    def _view(self) -> list[Block]:
        """Free text from a stored certificate could say anything, so it is marked."""
        marked = [] if self._ours else [f"Not checked: {text}" for text in free_text(self._answer)]
        ranking = getattr(self, "_ranking", None)  # A pickle of the first release has none.
        verdict, blocks = describe(self._answer, ours=self._ours, ranking=ranking)
        return [verdict, *blocks, *marked]

    @property
    def _answer(self) -> Answer:
        """Read from the certificate, so that nothing is shown that the checker did not see."""
        if not hasattr(self, "_decoded"):
            self._decoded = decode(self._certificate)
        return self._decoded

    def _bounds(self) -> tuple[Fraction | None, Fraction | None]:
        match self._answer:
            case Solved() | LeastEpsilon() | Paid() as answer:
                return answer.lower, answer.upper
            case Verified(change=Repair(cost=cost)):
                return cost, cost
        return None, None


class _AllocationResult(Result):
    """An answer about the lotteries of one instance."""

    __slots__ = ()
    _answer: Allocating

    @property
    def instance(self) -> Instance:
        return self._answer.instance

    @property
    def over(self) -> Over:
        return self._answer.question.over

    @property
    def capacity(self) -> dict[str, int] | None:
        """Each item's seats, over assignments."""
        # From the claim, which may have more seats than an instance holds.
        return dict(self["capacity"]) if "capacity" in self else None

    @property
    def wanted_only(self) -> bool:
        return self.instance.wanted_only


class SolveResult(_AllocationResult):
    """From `solve`."""

    __slots__ = ()
    _answer: Solved | LeastEpsilon

    @property
    def status(self) -> SolveStatus:
        return cast(SolveStatus, self["status"])

    @property
    def welfare(self) -> WelfareName | None:
        """None if the least ε was asked for."""
        return self._answer.question.objective.welfare if isinstance(self._answer, Solved) else None

    @property
    def epsilon(self) -> Fraction | Literal["least"]:
        return self._answer.question.epsilon if isinstance(self._answer, Solved) else "least"

    @property
    def given_marginals(self) -> dict[str, dict[str, Fraction]] | None:
        """The chances that a lottery had to have, after any snapping."""
        given = self._answer.question.rule(GivenMarginals)
        return None if given is None else _by_name(self.instance, given.matrix)

    @property
    def source(self) -> Source | None:
        """The marginals as they were read, if they were divided or snapped."""
        given = self._answer.question.rule(GivenMarginals)
        return None if given is None else given.source

    @property
    def unconstrained(self) -> Fraction | Any | None:
        """The best welfare without fairness: a sympy expression if it is irrational."""
        free = self._answer.unconstrained if isinstance(self._answer, Solved) else None
        return free and to_number(free)

    @property
    def price(self) -> Fraction | Any | None:
        """`unconstrained` over a positive optimum: a sympy expression if it is irrational.

        Log-Nash welfare has none, as a ratio of logarithms changes with the unit of value.
        """
        if self.status != "optimal" or self.welfare == "log-nash":
            return None
        free, fair = self.unconstrained, self.value
        if free is None or not fair:
            return None
        ratio = free / fair
        return Fraction(ratio.p, ratio.q) if getattr(ratio, "is_Rational", False) else ratio


class PaymentResult(_AllocationResult):
    """What `subsidy` and `rent` share. Figures are expected subsidies, or least utilities."""

    __slots__ = ()
    _answer: Paid

    @property
    def status(self) -> PaymentStatus:
        return cast(PaymentStatus, self["status"])

    @property
    def value(self) -> Fraction | None:
        return self._answer.value

    @property
    def payment_kind(self) -> PaymentKind:
        return cast(PaymentKind, self._answer.question.payments.kind)

    @property
    def epsilon(self) -> Fraction:
        return self._answer.question.epsilon

    @property
    def achieved(self) -> Fraction | None:
        """What `lottery` reaches. It is `value`, unless that is unattained."""
        return self._answer.achieved

    @property
    def envy_free(self) -> Fraction | None:
        """What the best envy-free split reaches."""
        return self._answer.envy_free

    @property
    def envy_free_split(self) -> Split | None:
        if self._answer.envy_free_split is None:
            return None
        (outcome,) = self._answer.envy_free_split
        payments = {agent: outcome.payment(i) for i, agent in enumerate(self.instance.agents)}
        return Split(with_names(self.instance, outcome.allocation), payments)


class SubsidyResult(PaymentResult):
    """From `subsidy`."""

    __slots__ = ()

    @property
    def relaxation(self) -> Fraction | None:
        """The value of the paper's LP (14)."""
        return self._answer.relaxation


class RentResult(PaymentResult):
    """From `rent`."""

    __slots__ = ()

    @property
    def rent(self) -> Fraction:
        return cast(Fraction, self._answer.question.payments.rent)

    @property
    def balanced(self) -> bool:
        return self._answer.question.payments.balanced

    @property
    def allow_negative(self) -> bool:
        return self._answer.question.payments.allow_negative

    @property
    def affordable(self) -> bool:
        return self._answer.question.payments.affordable

    @property
    def budget(self) -> dict[str, Fraction]:
        """Of the tenants who have one."""
        budgets = zip(self.instance.agents, self._answer.question.payments.budgets)
        return {tenant: most for tenant, most in budgets if most is not None}


class VerifyResult(_AllocationResult):
    """From `verify`. Where snapping leaves no lottery, whatever describes one is None."""

    __slots__ = ()
    _answer: Verified

    @property
    def status(self) -> VerifyStatus:
        return cast(VerifyStatus, self["status"])

    @property
    def value(self) -> Fraction | None:
        """The least expected subsidy, if payments were asked for and some will do."""
        return self.upper

    @property
    def epsilon(self) -> Fraction:
        return self._answer.question.epsilon

    @property
    def properties(self) -> Properties | Any:
        """`Any` stands for None, so that a caller who does not snap need not test for it."""
        assessment = self._answer.assessment
        return assessment and assessment.properties

    @property
    def worst_envy(self) -> Envy | None:
        worst = self._answer.assessment and self._answer.assessment.worst_envy
        return worst and self._envy(worst)

    @property
    def welfare(self) -> dict[WelfareName, Fraction | Any | None] | None:
        """Each expected welfare, payments aside: a sympy expression if it is irrational."""
        assessment = self._answer.assessment
        return assessment and {name: x and to_number(x) for name, x in assessment.welfare.items()}

    @property
    def payment_kinds(self) -> tuple[PaymentKind, ...] | None:
        assessment = self._answer.assessment
        return assessment and assessment.payment_kinds

    @property
    def distance(self) -> Fraction | None:
        """How far snapping moved a probability."""
        change = self._answer.change
        return change.distance if isinstance(change, Snap) else None

    @property
    def cycle(self) -> list[Envy] | None:
        """Envy that no A-payments remove."""
        change = self._answer.change
        cycle = change.cycle if isinstance(change, Repair) else None
        return None if cycle is None else list(map(self._envy, cycle))

    def _envy(self, envy: RowEnvy) -> Envy:
        agents, items, row = self.instance.agents, self.instance.items, envy.row
        bundle = [items[item] for item in row.bundle]
        return Envy(agents[row.agent], bundle, agents[row.other], envy.amount)


class DecomposeResult(Result):
    """From `decompose`."""

    __slots__ = ()
    _answer: Decomposed

    @property
    def status(self) -> Literal["decomposed", "impossible"]:
        return cast(Literal["decomposed", "impossible"], self["status"])

    @property
    def instance(self) -> Instance:
        """The matrix, or the instance of the lottery whose pair matrix it is."""
        return self._answer.instance

    @property
    def centrosymmetric(self) -> bool:
        return self._answer.centrosymmetric

    @property
    def terms(self) -> tuple[Term, ...] | None:
        return self._answer.terms

    @property
    def source(self) -> Source | None:
        """The matrix as it was read, if it was divided or snapped."""
        return self._answer.source


class PairsResult(Result):
    """From `pairs`."""

    __slots__ = ()
    _answer: Paired

    @property
    def status(self) -> Literal["optimal", "undecided"]:
        return cast(Literal["optimal", "undecided"], self["status"])

    @property
    def value(self) -> Fraction:
        return self._answer.value

    @property
    def sense(self) -> Literal["max", "min"]:
        return self._answer.problem.sense

    @property
    def matching(self) -> tuple[int, ...]:
        """Each agent's item."""
        return self._answer.matching

    @property
    def relaxation(self) -> Fraction | None:
        """The value of the paper's program (5) without integrality."""
        relaxation = self._answer.relaxation
        return relaxation and relaxation.value

    @property
    def relaxation_terms(self) -> tuple[Term, ...] | None:
        relaxation = self._answer.relaxation
        return relaxation and relaxation.terms


_CLASSES: dict[str, type[Result]] = {
    "solve": SolveResult,
    "subsidy": SubsidyResult,
    "rent": RentResult,
    "verify": VerifyResult,
    "decompose": DecomposeResult,
    "pairs": PairsResult,
}


def accepted(
    certificate: Json, proved: list[str], ours: bool = False, ranking: Ranking | None = None
) -> Result:
    """The result for a certificate that the checker has accepted, and that nobody else holds."""
    return _CLASSES.get(certificate["claim"]["problem"], Result)(certificate, proved, ours, ranking)


def certified(answer: Answer, loaded: Loaded | None = None, budget: Budget | None = None) -> Result:
    """Return our own answer as a result, once the checker has accepted its certificate.

    The result repeats the warnings of the table that was `loaded`, and knows its ranking.
    """
    if loaded and loaded.warnings:
        answer = answer._replace(warnings=(*answer.warnings, *loaded.warnings))
    interrupt = budget.for_checking() if budget else never
    certificate = encode(answer, interrupt)
    try:
        proved = checker.check_certificate(certificate, interrupt)
    except checker.Undecided as limit:
        raise LimitReached(f"the checker could not confirm the answer: {limit}") from limit
    except checker.CheckerError as fault:
        raise InternalFault(f"the checker rejected our own certificate: {fault}") from fault
    result = accepted(certificate, proved, True, loaded.ranking if loaded else None)
    if watcher := WATCHER.get():
        watcher.on_certified(result)
    return result


def answer_of(result: Result) -> Answer:
    """For views and claims, which work with indices. It is no copy, so it is not public."""
    return result._answer


def lottery_of(result: Result) -> tuple[Instance, Lottery] | None:
    answer = answer_of(result)
    if isinstance(answer, Paired | PaperAlgorithm) or answer.lottery is None:
        return None
    return answer.instance, answer.lottery


def _by_name(
    instance: Instance, rows: Iterable[Iterable[Fraction]]
) -> dict[str, dict[str, Fraction]]:
    return {agent: dict(zip(instance.items, row)) for agent, row in zip(instance.agents, rows)}


def with_names(instance: Instance, allocation: Allocation) -> dict[str, list[str]]:
    """As fairpyx writes an allocation."""
    bundles = ([instance.items[item] for item in bundle] for bundle in allocation)
    return dict(zip(instance.agents, bundles))
