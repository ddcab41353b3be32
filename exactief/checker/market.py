"""A market checks the lotteries and points of a `subsidy` or `rent` question."""

from fractions import Fraction

from .arithmetic import add_up, ratio
from .envy import Envy, Mass, masses_of
from .instance import Allocation, Lottery, allocation_of, check_total, matching_of
from .objectives import LeastSubsidy, MoneyObjective
from .question import Question
from .reader import Field
from .text import differs, show


class Market:
    """A pair is a fair lottery that meets the rules, with payments that the question allows.

    A point meets the same conditions multiplied through by x, so it may pay at x = 0.
    """

    def __init__(self, question: Question[MoneyObjective]) -> None:
        self.question, self.instance = question, question.instance
        self.space, self.payments = question.space, question.payments
        self.subsidy = isinstance(question.objective, LeastSubsidy)
        self.noun = self.space.over.removesuffix("s")
        self.one = "a matching" if self.space.over == "matchings" else "an assignment"

    def objective(self, field: Field, masses: list[Mass]) -> tuple[Fraction, Envy]:
        """Return the objective of a pair or a point, and its envy rows.

        Reject unless it meets the conditions on a pair, multiplied through by the probabilities.
        """
        placed = list(zip(field.entries(), masses, strict=True))
        self.question.check_draws(field, [(at, x, allocation) for at, (allocation, x, _) in placed])
        for entry, (_, x, money) in placed:
            for i, each in enumerate(money):
                if self.payments.sign * each < 0:
                    entry.reject(
                        f"the payment to {self.instance.words.agent(i)} has the wrong sign:"
                        f" it adds {show(each)} to their expectation"
                    )
            if self.payments.balanced:
                off = add_up(self.instance.budget, money, entry) + x * self.payments.rent
                if off != 0:
                    entry.reject(f"its payments miss the rent, by {show(off)} in expectation")
        envy = Envy(self.question, field, masses)
        if not self.subsidy and envy.paid != -self.payments.rent:
            field.reject(
                f"the expected payments miss the rent by {show(envy.paid + self.payments.rent)}"
            )
        envy.require_ief()
        return envy.paid if self.subsidy else min(envy.utilities()), envy

    def check_pair(self, lottery: Lottery) -> tuple[Fraction, Envy]:
        """Return the lottery's objective and its envy rows, or reject unless it is a pair."""
        self.payments.require_kind(lottery)
        if self.payments.caps:
            self._check_caps(lottery)
        return self.objective(lottery.field, masses_of(lottery))

    def _check_caps(self, lottery: Lottery) -> None:
        """Reject if a tenant pays more than their cap in some outcome."""
        instance = self.instance
        for entry, outcome in zip(lottery.field.entries(), lottery.outcomes, strict=True):
            for i, charge in enumerate(self.payments.charges(matching_of(outcome.allocation))):
                cap = ratio(instance.budget, charge, self.payments.per * instance.unit)
                if (paid := -outcome.payments[i]) > cap:
                    agent = instance.words.agent(i)
                    entry.reject(f"{agent} pays {show(paid)}, over the cap {show(cap)}")

    def check_point(self, field: Field, value: Fraction | None) -> set[Allocation]:
        """Return the allocations of a point, or reject unless its objective is `value`.

        With `value` None the point must be a pair, and may have any objective.
        """
        n, read = self.instance.n, Field.positive if value is None else Field.nonnegative
        masses: list[Mass] = [
            (
                allocation_of(self.question.read_assignment(b)),
                read(x),
                [p.rational() for p in t.entries(n)],
            )
            for b, x, t in (entry.entries(3) for entry in field.entries())
        ]
        matchings = {allocation for allocation, _, _ in masses}
        if len(matchings) < len(masses):
            field.reject(f"has {self.one} twice")
        check_total(field, [x for _, x, _ in masses], self.instance.budget)
        objective, _ = self.objective(field, masses)
        if value is not None and objective != value:
            field.reject(f"its objective is {differs(objective, value)}")
        return matchings
