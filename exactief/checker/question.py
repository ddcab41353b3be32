"""The question that a claim answers has five parts: space, fairness, rules, payments, objective."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Generic, TypeVar

from .arithmetic import add_up
from .fairness import Fairness
from .instance import (
    Allocation,
    Edge,
    Instance,
    Lottery,
    Outcome,
    bundle_of,
    check_total,
    edges_of,
)
from .limits import Budget, length
from .objectives import Objective
from .payments import Payments
from .reader import Field
from .rule import AllocationRule, Rule
from .rules import read_rules, rule_keys, rules_in_force
from .spaces import Space, read_space
from .stated import StatedRules

if TYPE_CHECKING:
    from .knapsacks import Knapsacks

FIRST_SIGNED_VERSION = 3
Draw = tuple[Field, Fraction, Allocation]  # An outcome's place, probability and allocation.

Goal = TypeVar("Goal", bound=Objective | None)
Goal_co = TypeVar("Goal_co", bound=Objective | None, covariant=True)


class Question(Generic[Goal_co]):
    """A question says which lotteries count, and which is best. Its objective may be None."""

    # This is no dataclass, since importing that module takes a tenth of a small check's time.
    def __init__(
        self,
        *,
        space: Space,
        fairness: Fairness,
        rules: tuple[Rule, ...],
        payments: Payments,
        objective: Goal_co,
    ) -> None:
        self.space, self.fairness, self.rules = space, fairness, rules
        self.payments, self.objective = payments, objective
        self.stated = next((rule for rule in rules if isinstance(rule, StatedRules)), None)

    def within(self, space: Space) -> "Question[Goal_co]":
        """Return this question over a narrower space of the same instance."""
        return Question(
            space=space,
            fairness=self.fairness,
            rules=self.rules,
            payments=self.payments,
            objective=self.objective,
        )

    @property
    def instance(self) -> Instance:
        """Return the agents, items and values that the question is about."""
        return self.space.instance

    @property
    def allocation_rules(self) -> list[AllocationRule]:
        """Return the rules that narrow what counts as an allocation."""
        return [rule for rule in self.rules if isinstance(rule, AllocationRule)]

    @property
    def lottery_rules(self) -> list[Rule]:
        """Return the rules that limit only the lotteries, and not what counts as an allocation."""
        return [rule for rule in self.rules if not isinstance(rule, AllocationRule)]

    @property
    def knapsacks(self) -> "Knapsacks | None":
        """Return the knapsacks that every outcome fits, or None if the claim states no rules."""
        return None if self.stated is None else self.stated.always

    @property
    def multiplier_keys(self) -> str:
        """Return the keys beside `envy` under which a proof may weigh the rows of the rules."""
        return " ".join(rule.proof_key for rule in self.rules)

    def domain(self) -> str:
        """Return the words that say, after "over", what counts as an allocation."""
        clauses = (f" ({rule.words()})" for rule in self.allocation_rules)
        return self.space.words() + "".join(clauses)

    def allowed_items(self) -> list[set[int]]:
        """Return, for each agent, the items that the allocation rules let them get."""
        n, items, rules = self.instance.n, range(self.instance.m), self.allocation_rules
        if not rules:
            return [set(items)] * n
        return [
            {j for j in items if all(rule.allows_edge(i, j) for rule in rules)} for i in range(n)
        ]

    def allows_outcome(self, allocation: Allocation) -> bool:
        """Return whether every rule lets this allocation be an outcome of a lottery."""
        return all(
            all(rule.allows_edge(i, j) for i, j in edges_of(allocation))
            and rule.allows_outcome(allocation)
            for rule in self.rules
        )

    def check_rules(self, lottery: Lottery) -> None:
        """Reject unless the lottery meets every rule. Reading it checked the allocation rules."""
        placed = zip(lottery.field.entries(), lottery.outcomes, strict=True)
        self.check_draws(lottery.field, [(at, x, allocation) for at, (x, allocation, _) in placed])
        for rule in self.lottery_rules:
            rule.check_lottery(lottery)

    def check_draws(self, field: Field, draws: Sequence[Draw]) -> None:
        """Reject unless every row holds under the draws, and each is allowed, even at chance 0."""
        for rule in self.lottery_rules:
            self._check_rows(rule, field, draws)
        for entry, _, allocation in draws:
            self.require_allowed(entry, allocation)

    def require_allowed(self, field: Field, allocation: Allocation) -> None:
        """Reject the field unless every rule on lotteries lets the allocation be an outcome."""
        for rule in self.lottery_rules:
            if not rule.allows_outcome(allocation):
                field.reject(rule.forbidden_outcome(allocation))
            for i, j in edges_of(allocation):
                if not rule.allows_edge(i, j):
                    field.reject(rule.forbidden_edge(i, j))

    def _check_rows(self, rule: Rule, field: Field, draws: Sequence[Draw]) -> None:
        """Reject unless the chances of edges under the draws satisfy every row of the rule."""
        budget = self.instance.budget
        by_edge: dict[Edge, list[Fraction]] = {}
        for _, probability, allocation in draws:
            for edge in edges_of(allocation):
                by_edge.setdefault(edge, []).append(probability)
        chances = {edge: add_up(budget, each, field) for edge, each in by_edge.items()}
        for name, row in rule.rows().items():
            budget.work(20 + len(row.coefficients))
            terms = []
            for edge, coefficient in row.coefficients.items():
                if edge in chances:
                    budget.work(length(coefficient.numerator) * length(chances[edge].denominator))
                    terms.append(coefficient * chances[edge])
            found = add_up(budget, terms, field)
            if found < row.bound or (row.equality and found != row.bound):
                field.reject(rule.broken_row(name, row, found))

    def _allocation(self, field: Field, bundles: list[list[int]]) -> Allocation:
        """Return these lists of distinct items as an allocation, or reject if they are not one."""
        self.space.check_bundles(field, bundles)
        for rule in self.allocation_rules:
            for i, items in enumerate(bundles):
                for j in items:
                    rule.require_edge(field, i, j)
        return tuple(map(bundle_of, bundles))

    def read_allocation(self, field: Field) -> Allocation:
        """Return an allocation that a proof writes as a list of item indices for each agent."""
        n, m = self.instance.n, self.instance.m
        return self._allocation(field, [entry.indices(m) for entry in field.entries(n)])

    def read_assignment(self, field: Field) -> list[int]:
        """Return an assignment that a proof writes as one item index for each agent."""
        n, m = self.instance.n, self.instance.m
        if self.space.over == "matchings":
            items = field.permutation(n)
        else:
            items = [entry.index(m) for entry in field.entries(n)]
        self._allocation(field, [[j] for j in items])
        return items

    def read_draws(self, field: Field, read_probability: Callable[[Field], Fraction]) -> Lottery:
        """Return a proof's lottery `[[probability, allocation], ...]`, if it meets the rules."""
        unpaid, outcomes = (Fraction(0),) * self.instance.n, []
        for entry in field.entries():
            self.instance.budget.work(10 * self.instance.n)
            x, bundles = entry.entries(2)
            outcomes.append(Outcome(read_probability(x), self.read_allocation(bundles), unpaid))
        check_total(field, [each.probability for each in outcomes], self.instance.budget)
        lottery = Lottery(field, outcomes, has_payments=False)
        self.check_rules(lottery)
        return lottery

    def read_outcomes(self, field: Field, *, may_pay: bool) -> Lottery:
        """Return a lottery of the claim, without asking that its probabilities add up to 1."""
        instance = self.instance
        if not (entries := field.entries()):
            field.reject("must not be empty")
        paid = may_pay and "payments" in entries[0]
        outcomes: dict[Allocation, Outcome] = {}
        for entry in entries:
            instance.budget.work(10 * (instance.n + instance.m))
            entry.keys("probability allocation payments" if paid else "probability allocation")
            bundles = list(map(instance.read_items, entry["allocation"].named(instance.agents)))
            if (allocation := self._allocation(entry["allocation"], bundles)) in outcomes:
                entry.reject("repeats an earlier allocation")
            money = (Fraction(0),) * instance.n
            if paid:
                money = tuple(each.rational() for each in entry["payments"].named(instance.agents))
            outcomes[allocation] = Outcome(entry["probability"].positive(), allocation, money)
        return Lottery(field, list(outcomes.values()), paid)

    def read_lottery(self, field: Field, *, may_pay: bool = False) -> Lottery:
        """Return a lottery of the claim. Its outcomes can carry payments only if `may_pay`."""
        lottery = self.read_outcomes(field, may_pay=may_pay)
        check_total(field, [each.probability for each in lottery.outcomes], self.instance.budget)
        return lottery


AnyQuestion = Question[Objective | None]


def check_claim_keys(claim: Field, required: str, optional: str = "") -> None:
    """Reject unless the claim has just these keys, and the keys of its space and its rules."""
    of_space = ["over", "capacity"] if claim["over"].value == "assignments" else ["over"]
    must, may = rule_keys(claim)
    claim.claim_keys(" ".join([*of_space, *must, required]), " ".join([*may, optional]))


def check_proof_keys(claim: Field, proof: Field, required: str, optional: str) -> None:
    """Reject unless the proof has just these keys, and perhaps those that the claim's rules add."""
    added = [key for rule in rules_in_force(claim) for key in rule.own_proof_keys]
    proof.proof_keys(required, " ".join([optional, *added]))


def read_over(claim: Field) -> str:
    """Return the name of the claim's space. Subsidies and rent need one item each."""
    if claim["problem"].value in ("subsidy", "rent"):
        return claim["over"].choice("matchings", "assignments")
    return claim["over"].choice("matchings", "partitions", "assignments")


def read_question(
    data: Field, claim: Field, epsilon: Fraction, objective: Goal, budget: Budget
) -> Question[Goal]:
    """Return the question of a claim whose keys `check_claim_keys` has passed."""
    any_sign = claim.version() >= FIRST_SIGNED_VERSION
    space = read_space(data, claim, read_over(claim), epsilon, budget, any_sign=any_sign)
    rules = read_rules(claim, space)
    if claim["problem"].value in ("subsidy", "rent"):
        for rule in rules:
            if rule.refusal_with_payments:
                claim[rule.keys[0]].reject(rule.refusal_with_payments)
    return Question(
        space=space,
        fairness=Fairness(claim, space, space.instance.in_units(epsilon)),
        rules=rules,
        payments=Payments(claim, space),
        objective=objective,
    )


def with_epsilon(
    question: Question[Goal], data: Field, claim: Field, epsilon: Fraction
) -> Question[Goal]:
    """Return the same question for another ε, with an instance in a unit that suits that ε."""
    instance, over = question.instance, question.space.over
    space = read_space(data, claim, over, epsilon, instance.budget, any_sign=instance.signed)
    fairness = Fairness(claim, space, space.instance.in_units(epsilon))
    return Question(
        space=space,
        fairness=fairness,
        rules=question.rules,
        payments=Payments(claim, space),
        objective=question.objective,
    )


def over_matchings(data: Field, budget: Budget, *, any_sign: bool = False) -> Question[None]:
    """Return the question of exact iEF over matchings, without rules, payments or objective.

    A negative value is rejected, unless `any_sign` is true.
    """
    no_claim = Field({})
    space = read_space(data, no_claim, "matchings", Fraction(0), budget, any_sign=any_sign)
    return Question(
        space=space,
        fairness=Fairness(no_claim, space, 0),
        rules=(),
        payments=Payments(no_claim, space),
        objective=None,
    )
