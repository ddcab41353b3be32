"""What every question returns: `Result`, and a subclass for each function."""

from __future__ import annotations

from collections.abc import Iterable
from contextvars import ContextVar
from copy import deepcopy
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, cast

from .. import checker
from ..budget import Budget, never
from ..errors import InternalFault, LimitReached
from ..exact.expression import parse_fraction, to_number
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
from ..model.welfare import GoalName, WelfareName
from ..question.answers import Answer, AnyAnswer
from ..question.marginals import GivenMarginals
from ..question.objectives import TableObjective
from ..text.view import Block, is_crowd

if TYPE_CHECKING:
    from ..formats.rule import Rule

Status = Literal[SolveStatus, PaymentStatus, VerifyStatus, "decomposed", "impossible"]


class Watcher(Protocol):
    """An observer that is told when a result is certified, and when a result is used as a bool."""

    def on_certified(self, result: Result) -> None: ...

    def on_truth_test(self, result: Result) -> None: ...


WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
"""`fuzz` sets this watcher to learn what a claim does with results."""


class Envy(NamedTuple):
    """The amount by which `agent`, on getting `bundle`, expects `other`'s share to be better."""

    agent: str
    bundle: list[str]
    other: str
    amount: Fraction


class Failure(NamedTuple):
    """Where a lottery fails a notion: `agent`, on getting `bundle`, lacks the `amount`.

    They compare with `other`, in the `outcome` at this index of the lottery. A part that the notion
    does not have is None.
    """

    agent: str
    bundle: list[str] | None
    other: str | None
    outcome: int | None
    amount: Fraction


class Split(NamedTuple):
    """One allocation with its payments. Money received is positive."""

    allocation: dict[str, list[str]]
    payments: dict[str, Fraction]


class Result:
    """An answer whose certificate the checker has accepted.

    The properties give Python values, with a `Fraction` for each rational. `result[key]` gives any
    key of the JSON result, with text for each rational. A property means what the key of its name
    does, unless its own help says otherwise. Each list or dict is the caller's own copy.

    >>> from exactief import solve
    >>> result = solve([[2, 1], [1, 2]])
    >>> result.value, result["value"]
    (Fraction(4, 1), '4')
    """

    __slots__ = ("_certificate", "_decoded", "_ours", "_proved", "_ranking")
    _decoded: AnyAnswer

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
        """Return a copy of the certificate, as JSON data."""
        return deepcopy(self._certificate)

    @property
    def proved(self) -> tuple[str, ...]:
        """Return the checker's own sentences for what it verified."""
        return self._proved

    @property
    def status(self) -> Status:
        """Return the word that says what is proved, such as "optimal" or "infeasible"."""
        return cast(Status, self["status"])

    @property
    def value(self) -> Any:
        """Return the objective's value: a `Fraction`, a sympy expression if irrational, or None."""
        match self._answer:
            case Answer(value=Real() as value):
                return to_number(value)
            case Paired() | PaperAlgorithm() as answer:
                return answer.value
        return None

    @property
    def lower(self) -> Fraction | None:
        """Return the proved lower bound on the optimum, or None if there is no such bound."""
        return self._answer.lower if isinstance(self._answer, Answer) else None

    @property
    def upper(self) -> Fraction | None:
        """Return the proved upper bound on the optimum, or None if there is no such bound."""
        return self._answer.upper if isinstance(self._answer, Answer) else None

    @property
    def reason(self) -> str | None:
        """Return why there is no lottery or why the run stopped, or None. This is not proved."""
        return self._answer.reason

    @property
    def warnings(self) -> tuple[str, ...]:
        """Return the warnings about the input or the answer, which are not proved."""
        return self._answer.warnings

    @property
    def lottery(self) -> list[tuple[Fraction, dict[str, list[str]]]] | None:
        """Return each outcome's probability and allocation, or None if there is no lottery.

        An allocation maps each agent's name to a list of items, as in fairpyx. In JSON an outcome
        is an object, which also holds its payments.
        """
        if (held := lottery_of(self)) is None:
            return None
        instance, lottery = held
        return [(o.probability, with_names(instance, o.allocation)) for o in lottery]

    @property
    def payments(self) -> list[dict[str, Fraction]] | None:
        """Return what each agent receives in each outcome of `lottery`, or None without payments.

        The JSON key `payments` is something else: the kind of payments, which is `payment_kind`
        here. In JSON the amounts stand in the outcomes of `lottery`.
        """
        if (held := lottery_of(self)) is None:
            return None
        instance, lottery = held
        return [dict(zip(instance.agents, o.payments)) for o in lottery if o.payments] or None

    @property
    def utilities(self) -> dict[str, Fraction] | None:
        """Return each agent's expected value plus payment, or None without a lottery."""
        if (held := lottery_of(self)) is None:
            return None
        instance, lottery = held
        return dict(zip(instance.agents, expected_utilities(instance, lottery)))

    @property
    def marginals(self) -> dict[str, dict[str, Fraction]] | None:
        """Return the probability that each agent gets each item, or None without a lottery.

        The JSON key `marginals` is something else: it is there only if `solve` was given chances to
        keep to, which are `given_marginals` here.
        """
        if (held := lottery_of(self)) is None:
            return None
        instance, lottery = held
        return _by_name(instance, marginals(instance, lottery))

    def to_json(self) -> str:
        """Return the result without its proof, as the JSON text that `--json` prints."""
        return dump_json(self._certificate["claim"])

    def save(self, path: str | PathLike[str]) -> None:
        """Write the certificate to the path as JSON, whole or not at all.

        `BadInput` is raised if the path cannot be written.
        """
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
        return text_of(self)

    def __repr__(self) -> str:
        return f"<Result of {self['problem']}: {self.status}>"

    def _repr_html_(self) -> str:
        from ..formats.html import render_html

        return render_html(self._view())

    def _view(self, outcomes: bool = False) -> list[Block]:
        """Return the blocks of text and tables that show this result.

        Free text from a stored certificate could say anything, so it is marked as not checked.
        The outcomes for many agents are listed only with `outcomes`.
        """
        marked = [] if self._ours else [f"Not checked: {text}" for text in free_text(self._answer)]
        ranking = getattr(self, "_ranking", None)  # A pickle of the first release has none.
        verdict, blocks = describe(
            self._answer, ours=self._ours, ranking=ranking, outcomes=outcomes
        )
        return [verdict, *blocks, *marked]

    @property
    def _answer(self) -> AnyAnswer:
        """Return the answer decoded from the certificate, so that only checked data is shown."""
        if not hasattr(self, "_decoded"):
            self._decoded = decode(self._certificate)
        return self._decoded


class _AllocationResult(Result):
    """An answer about the lotteries of one instance."""

    __slots__ = ()
    _answer: Answer

    @property
    def instance(self) -> Instance:
        """Return the agents, the items and the values that the answer is about."""
        return self._answer.instance

    @property
    def over(self) -> Over:
        """Return which allocations count: "matchings", "assignments" or "partitions"."""
        return self._answer.question.over

    @property
    def capacity(self) -> dict[str, int] | None:
        """Return each item's number of seats, or None unless the lottery is over assignments."""
        # The seats are read from the claim, which may have more seats than an instance holds.
        return dict(self["capacity"]) if "capacity" in self else None

    @property
    def wanted_only(self) -> bool:
        """Return whether nobody may get an item that they value at 0."""
        return self.instance.wanted_only

    @property
    def fairness(self) -> tuple[str, ...]:
        """Return the notions that were asked of the lottery, which by default are just "ief".

        The JSON has no key `fairness` in that default case.
        """
        return self._answer.question.fairness.notions

    @property
    def ex_post(self) -> tuple[str, ...]:
        """Return the notions that were asked of every outcome."""
        return self._answer.question.fairness.ex_post

    @property
    def maximin_shares(self) -> dict[str, Fraction] | None:
        """Return each agent's maximin share, or None unless "mms" was asked for."""
        return dict(zip(self.instance.agents, self._answer.question.fairness.shares)) or None

    @property
    def rules(self) -> list[Rule]:
        """Return the stated rules, with one more for each item's least number of holders."""
        from ..formats.reading.rules import public_rule

        stated = self._answer.question.stated
        return [public_rule(rule, self.instance) for rule in stated.rules] if stated else []

    @property
    def conflict(self) -> list[Rule] | None:
        """Return some of the `rules` that are proved not to hold together, or None.

        The JSON key `conflict` lists the positions of those rules, counted from 0.
        """
        conflict, rules = self._answer.conflict, self.rules
        return None if conflict is None else [rules[position] for position in conflict.rules]


class SolveResult(_AllocationResult):
    """The result of `solve`: the best iEF lottery, the least ε, or a proof of infeasibility."""

    __slots__ = ()

    @property
    def status(self) -> SolveStatus:
        """Return "optimal", "bounded", "infeasible" or "undecided"."""
        return cast(SolveStatus, self["status"])

    @property
    def welfare(self) -> GoalName | None:
        """Return the name of the maximised welfare, or None if the least ε was sought.

        The name is "objective" if a table was maximised.
        """
        objective = self._answer.question.objective
        return None if objective.seeks_epsilon else objective.welfare

    @property
    def epsilon(self) -> Fraction | Literal["least"]:
        """Return the interim envy that was tolerated, or "least" if the least envy was sought."""
        question = self._answer.question
        return "least" if question.objective.seeks_epsilon else question.epsilon

    @property
    def objective(self) -> dict[str, dict[str, Fraction]] | None:
        """Return the table that was maximised, by agent and item, or None for a welfare."""
        objective = self._answer.question.objective
        is_table = isinstance(objective, TableObjective)
        return _by_name(self.instance, objective.entries(self.instance)) if is_table else None

    @property
    def given_marginals(self) -> dict[str, dict[str, Fraction]] | None:
        """Return the chances that the lottery had to have, after any snapping, or None.

        In JSON these are under the key `marginals`.
        """
        given = self._answer.question.rule(GivenMarginals)
        return None if given is None else _by_name(self.instance, given.matrix)

    @property
    def source(self) -> Source | None:
        """Return the marginals as they were read if they were divided or snapped, or else None."""
        given = self._answer.question.rule(GivenMarginals)
        return None if given is None else given.source

    @property
    def unconstrained(self) -> Fraction | Any | None:
        """Return the best welfare without fairness, as a sympy expression if it is irrational."""
        free = self._answer.unconstrained
        return free and to_number(free)

    @property
    def price(self) -> Fraction | Any | None:
        """Return the price of fairness, which is `unconstrained` divided by the optimum.

        The price is None without a positive optimum, and for log-Nash welfare, since a ratio of
        logarithms changes with the unit of value. Negative values and a table as the objective have
        no price either.

        The JSON key `price` differs for average Nash welfare. There it is null, since JSON holds
        only rational prices, while this property gives a `Fraction` or a sympy expression.
        """
        objective = self._answer.question.objective
        if self.status != "optimal" or not objective.has_price(self.instance):
            return None
        free, fair = self.unconstrained, self.value
        if free is None or not fair:
            return None
        ratio = free / fair
        return Fraction(ratio.p, ratio.q) if getattr(ratio, "is_Rational", False) else ratio


class PaymentResult(_AllocationResult):
    """The result of `subsidy` or `rent`.

    Its figures are expected subsidies for `subsidy`, and least expected utilities for `rent`.
    """

    __slots__ = ()

    @property
    def status(self) -> PaymentStatus:
        """Return "optimal", "unattained", "bounded", "infeasible" or "undecided"."""
        return cast(PaymentStatus, self["status"])

    @property
    def value(self) -> Fraction | None:
        """Return the lottery's figure, or the optimum that is unattained, or None."""
        value = self._answer.value
        return None if value is None else value.rational

    @property
    def payment_kind(self) -> PaymentKind:
        """Return the kind of payments, "A", "B" or "C". In JSON it is under the key `payments`."""
        return cast(PaymentKind, self._answer.question.payments.kind)

    @property
    def epsilon(self) -> Fraction:
        """Return the interim envy that was tolerated."""
        return self._answer.question.epsilon

    @property
    def achieved(self) -> Fraction | None:
        """Return the figure that `lottery` reaches, which is `value` unless that is unattained."""
        return self._answer.achieved

    @property
    def envy_free(self) -> Fraction | None:
        """Return the figure that the best envy-free split reaches, or None without such a split."""
        return self._answer.envy_free

    @property
    def envy_free_split(self) -> Split | None:
        """Return the best single allocation with payments in which nobody envies, or None."""
        if self._answer.envy_free_split is None:
            return None
        (outcome,) = self._answer.envy_free_split
        payments = {agent: outcome.payment(i) for i, agent in enumerate(self.instance.agents)}
        return Split(with_names(self.instance, outcome.allocation), payments)


class SubsidyResult(PaymentResult):
    """The result of `subsidy`: the least expected subsidy that allows an iEF lottery."""

    __slots__ = ()

    @property
    def relaxation(self) -> Fraction | None:
        """Return the value of the paper's LP (14), or None if that program was not solved."""
        return self._answer.relaxation


class RentResult(PaymentResult):
    """The result of `rent`: the iEF lottery and shares that are best for the worst-off tenant."""

    __slots__ = ()

    @property
    def rent(self) -> Fraction:
        """Return the total rent."""
        return cast(Fraction, self._answer.question.payments.rent)

    @property
    def balanced(self) -> bool:
        """Return whether the bills were required to add up to the rent in every outcome."""
        return self._answer.question.payments.balanced

    @property
    def allow_negative(self) -> bool:
        """Return whether a tenant may be paid."""
        return self._answer.question.payments.allow_negative

    @property
    def affordable(self) -> bool:
        """Return whether nobody may pay more than their room is worth to them."""
        return self._answer.question.payments.affordable

    @property
    def budget(self) -> dict[str, Fraction]:
        """Return the budget of each tenant who has a budget, by the tenant's name."""
        budgets = zip(self.instance.agents, self._answer.question.payments.budgets)
        return {tenant: most for tenant, most in budgets if most is not None}


class VerifyResult(_AllocationResult):
    """The result of `verify`: the properties of a given lottery, after any snapping or payments.

    If snapping leaves no lottery, every attribute that describes the lottery is None.
    """

    __slots__ = ()

    @property
    def status(self) -> VerifyStatus:
        """Return "ief", "not-ief", "fair", "not-fair", "optimal" or "infeasible"."""
        return cast(VerifyStatus, self["status"])

    @property
    def value(self) -> Fraction | None:
        """Return the least expected subsidy, or None unless payments were sought and found."""
        return self.upper

    @property
    def epsilon(self) -> Fraction:
        """Return the interim envy that was tolerated."""
        return self._answer.question.epsilon

    @property
    def properties(self) -> Properties | Any:
        """Return which properties the lottery has, or None if snapping left no lottery.

        The type `Any` stands for None, so that a caller who does not snap need not test for None.
        """
        assessment = self._answer.assessment
        return None if assessment is None else assessment.properties

    @property
    def judgement(self) -> dict[str, Failure | None] | None:
        """Return for each notion that was asked for a `Failure`, or None if the notion holds.

        The result is None if `verify` was given neither `fairness` nor `ex_post`. In JSON each
        notion has an object with the keys `holds` and `witness`.
        """
        if "judgement" not in self:
            return None
        witnesses = {notion: each["witness"] for notion, each in self["judgement"].items()}
        return {
            notion: witness and Failure(**witness | {"amount": parse_fraction(witness["amount"])})
            for notion, witness in witnesses.items()
        }

    @property
    def worst_envy(self) -> Envy | None:
        """Return the greatest interim envy, which may be negative, or None for a single agent."""
        assessment = self._answer.assessment
        if assessment is None or assessment.worst_envy is None:
            return None
        return self._envy(assessment.worst_envy)

    @property
    def welfare(self) -> dict[WelfareName, Fraction | Any | None] | None:
        """Return the lottery's expected welfare of each kind, by name, ignoring payments.

        An irrational welfare is a sympy expression.
        """
        assessment = self._answer.assessment
        if assessment is None:
            return None
        return {name: x and to_number(x) for name, x in assessment.welfare.items()}

    @property
    def payment_kinds(self) -> tuple[PaymentKind, ...] | None:
        """Return the kinds that the lottery's payments are of, or None without payments."""
        assessment = self._answer.assessment
        return None if assessment is None else assessment.payment_kinds

    @property
    def distance(self) -> Fraction | None:
        """Return the most that snapping moved any probability, or None if nothing was snapped."""
        snap = self._answer.snap
        return None if snap is None else snap.distance

    @property
    def cycle(self) -> list[Envy] | None:
        """Return a cycle of envy that no A-payments can remove, or None if none was found."""
        repair = self._answer.repair
        cycle = None if repair is None else repair.cycle
        return None if cycle is None else list(map(self._envy, cycle))

    def _envy(self, envy: RowEnvy) -> Envy:
        agents, items, row = self.instance.agents, self.instance.items, envy.row
        bundle = [items[item] for item in row.bundle]
        return Envy(agents[row.agent], bundle, agents[row.other], envy.amount)


class DecomposeResult(Result):
    """The result of `decompose`: a matrix as a mix of permutations, or why that is impossible."""

    __slots__ = ()
    _answer: Decomposed

    @property
    def status(self) -> Literal["decomposed", "impossible"]:
        """Return "decomposed", or "impossible" if no centro-symmetric mix exists."""
        return cast(Literal["decomposed", "impossible"], self["status"])

    @property
    def instance(self) -> Instance:
        """Return the matrix as an instance, or for a pair matrix the lottery's instance."""
        return self._answer.instance

    @property
    def centrosymmetric(self) -> bool:
        """Return whether only centro-symmetric permutations were allowed."""
        return self._answer.centrosymmetric

    @property
    def terms(self) -> tuple[Term, ...] | None:
        """Return the permutations with their weights, or None if there is no such mix."""
        return self._answer.terms

    @property
    def source(self) -> Source | None:
        """Return the matrix as it was read if it was divided or snapped, or else None."""
        return self._answer.source


class PairsResult(Result):
    """The result of `pairs`: the best matching under weights on pairs of edges."""

    __slots__ = ()
    _answer: Paired

    @property
    def status(self) -> Literal["optimal", "undecided"]:
        """Return "optimal", or "undecided" if the search was cut short."""
        return cast(Literal["optimal", "undecided"], self["status"])

    @property
    def value(self) -> Fraction:
        """Return the total weight of `matching`."""
        return self._answer.value

    @property
    def sense(self) -> Literal["max", "min"]:
        """Return "max" if the total was maximised, and "min" if it was minimised."""
        return self._answer.problem.sense

    @property
    def matching(self) -> tuple[int, ...]:
        """Return the index of each agent's item in the best matching that was found."""
        return self._answer.matching

    @property
    def relaxation(self) -> Fraction | None:
        """Return the value of the paper's program (5) without integrality, or None if unsolved."""
        relaxation = self._answer.relaxation
        return None if relaxation is None else relaxation.value

    @property
    def relaxation_terms(self) -> tuple[Term, ...] | None:
        """Return the solution of program (5) as permutations of pairs, or None if unsolved."""
        relaxation = self._answer.relaxation
        return None if relaxation is None else relaxation.terms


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
    """Wrap a certificate that the checker has accepted in the `Result` class for its problem.

    The certificate is not copied, so nobody else may hold it. `ours` says that this run wrote it.
    """
    result_class = _CLASSES.get(certificate["claim"]["problem"], Result)
    return result_class(certificate, proved, ours, ranking)


def certified(
    answer: AnyAnswer, loaded: Loaded | None = None, budget: Budget | None = None
) -> Result:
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
    result = accepted(certificate, proved, ours=True, ranking=loaded.ranking if loaded else None)
    if watcher := WATCHER.get():
        watcher.on_certified(result)
    return result


def answer_of(result: Result) -> AnyAnswer:
    """Return the result's decoded answer, for views and claims, which work with indices.

    The answer is not a copy, so this function is not public.
    """
    return result._answer


def text_of(result: Result, outcomes: bool = False) -> str:
    """Return the result as the command prints it. The text for many agents is fitted to a terminal.

    The outcomes for many agents are listed only with `outcomes`.
    """
    answer = answer_of(result)
    fitted = isinstance(answer, Answer) and is_crowd(answer.instance)
    return render_text(result._view(outcomes), fitted=fitted)


def certificate_of(result: Result) -> Json:
    """Return the result's certificate, which is no copy, and so is not public."""
    return result._certificate


def claim_of(result: Result) -> Json:
    """Return the claim of the result's certificate, which is no copy, and so is not public."""
    return cast(Json, result._certificate["claim"])


def lottery_of(result: Result) -> tuple[Instance, Lottery] | None:
    """Return the result's instance and lottery, or None if the result holds no lottery."""
    answer = answer_of(result)
    if isinstance(answer, Paired | PaperAlgorithm) or answer.lottery is None:
        return None
    return answer.instance, answer.lottery


def _by_name(
    instance: Instance, rows: Iterable[Iterable[Fraction]]
) -> dict[str, dict[str, Fraction]]:
    return {agent: dict(zip(instance.items, row)) for agent, row in zip(instance.agents, rows)}


def with_names(instance: Instance, allocation: Allocation) -> dict[str, list[str]]:
    """Return the allocation as a dict from each agent's name to the names of their items."""
    bundles = ([instance.items[item] for item in bundle] for bundle in allocation)
    return dict(zip(instance.agents, bundles))
