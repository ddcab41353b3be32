"""`subsidy` and `rent`: iEF lotteries with one item each, and payments."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import cast

from ..budget import Progress
from ..engine.run import Run
from ..errors import BadInput
from ..formats.reading import Loaded, ReadOptions, read_table
from ..formats.reading.names import Names
from ..model.instance import Instance
from ..model.lottery import PAYMENT_KINDS, PaymentKind
from ..problems.payments.answer import solve_payments
from ..problems.payments.warnings import warn_of_tiny_gain
from ..question.objectives import BestForWorstOff, LeastSubsidy
from ..question.payments import Payments
from ..question.question import Question
from ..text.wording import counted, describe, listed
from .arguments import (
    InstanceLike,
    gap_or_default,
    money,
    non_negative,
    one_of,
    require_flags,
    start_run,
)
from .result import RentResult, Result, SubsidyResult, certified
from .ruling import RulesLike, stated_rules
from .seating import Capacity, seated

_MAX_ITEMS_LISTED = 30


def subsidy(
    instance: InstanceLike,
    *,
    payments: PaymentKind = "C",
    epsilon: object = 0,
    gap: object = None,
    guide: bool = True,
    time_limit: object = None,
    progress: Progress | None = None,
    one_each: bool = False,
    capacity: Capacity = None,
    rules: RulesLike = None,
) -> SubsidyResult:
    """Return the least expected subsidy with which some lottery over matchings is ε-iEF.

    Payments depend on the agent (`"A"`), on the item (`"B"`) or on the agent and the outcome
    (`"C"`). `gap` is how far from the optimum the result may be where that cannot be reached
    exactly; by default a thousandth of the largest value. With `one_each` or a `capacity`, the
    lottery is over assignments. It meets the `rules`, which are as for `solve`; under rules, the
    status can be "infeasible".

    >>> result = subsidy([[2, 1, 0], [4, 0, 1], [3, 3, 2]])
    >>> result.status, result.value, result.relaxation
    ('optimal', Fraction(3, 1), Fraction(2, 1))
    """
    run = start_run(time_limit, guide, progress)
    loaded = read_table(instance)
    table = seated(loaded.instance, one_each, capacity)
    question = _subsidy_question(table, payments, epsilon, rules)
    return cast(SubsidyResult, _solve(question, gap, run, loaded))


def rent(
    instance: InstanceLike,
    rent: object,
    *,
    payments: PaymentKind = "C",
    balanced: bool = False,
    allow_negative: bool = False,
    epsilon: object = 0,
    gap: object = None,
    guide: bool = True,
    time_limit: object = None,
    progress: Progress | None = None,
    one_each: bool = False,
    capacity: Capacity = None,
    affordable: bool = False,
    budget: Mapping[str, object] | str | None = None,
    min_gain: object = None,
    rules: RulesLike = None,
) -> RentResult:
    """Return the ε-iEF lottery, with shares of the rent, that is best for the worst-off tenant.

    The shares add up to the rent on average, or with `balanced` in every outcome. With
    `allow_negative` a tenant may be paid. In no outcome does a tenant pay more than their `budget`
    or, with `affordable`, than the room is worth to them; both imply `balanced`. A table's column
    of budgets counts for those whom `budget` does not name, and None there is no limit. A string
    as `budget` is the heading of that column. If no lottery beats the best envy-free split by
    more than `min_gain`, the result is that split. Amounts may be text such as "€1,200.00". The
    other options are those of `subsidy`.

    >>> rent([[2, 3, 0], [0, 3, 0], [4, 0, 0]], 4).status
    'infeasible'
    >>> rent([[2, 3, 0], [0, 3, 0], [4, 0, 0]], 4, balanced=True, allow_negative=True).value
    Fraction(1, 1)
    """
    run = start_run(time_limit, guide, progress)
    require_flags(balanced=balanced, allow_negative=allow_negative, affordable=affordable)
    column = budget if isinstance(budget, str) else None
    loaded = read_table(instance, ReadOptions(budgets=True, budget_column=column))
    table = seated(loaded.instance, one_each, capacity)
    question = _subsidy_question(table, payments, epsilon, rules, ("tenant", "room"))
    if affordable and table.signed:
        raise BadInput("--affordable has no meaning with negative values; give a --budget instead")
    shares = question.payments._replace(
        rent=money(rent, "the rent", loaded.style),
        balanced=balanced,
        allow_negative=allow_negative,
        affordable=affordable,
        budgets=_budgets(loaded, None if column else budget),
    )
    question = _balanced_if_capped(question.with_payments(shares).with_objective(BestForWorstOff()))
    least_gain = None if min_gain is None else money(min_gain, "--min-gain", loaded.style)
    return cast(RentResult, _solve(question, gap, run, loaded, least_gain))


def _budgets(loaded: Loaded, budget: object) -> tuple[Fraction | None, ...]:
    """Return each tenant's budget or None, or an empty tuple if no tenant has a budget.

    The amounts in the mapping `budget` outrank the table's column of budgets.
    """
    if not isinstance(budget, Mapping | None):
        raise BadInput(
            f"budget must map tenants to amounts or name a column, not be {describe(budget)}"
        )
    names, given = loaded.instance.agents, budget or {}
    budgets = list(loaded.budgets or [None] * len(names))
    tenants = Names("tenant", names).find_distinct(list(given), "--budget")
    for i, amount in zip(tenants, given.values()):
        what = f"the budget of {describe(names[i])}"
        budgets[i] = None if amount is None else money(amount, what, loaded.style)
    return tuple(budgets) if set(budgets) != {None} else ()


def _balanced_if_capped(question: Question) -> Question:
    """Return the question, with balanced rent if it has caps.

    Raise `BadInput` if the caps do not go with the question's other terms.
    """
    payments = question.payments
    if not payments.capped:
        return question
    if payments.kind != "C":
        other_way = ", or --skip a column of budgets" if payments.budgets else ""
        raise BadInput(
            f"--affordable and budgets do not go with {payments.kind}-payments; "
            f"use C-payments{other_way}"
        )
    unlimited = [
        name for i, name in enumerate(question.instance.agents) if question.cap(i, 0) is None
    ]
    if payments.allow_negative and unlimited:
        raise BadInput(
            "with --allow-negative, either every tenant has a limit or none has, but "
            f"{describe(unlimited[0])} has no budget; give them one, or add --affordable"
        )
    return question.with_payments(payments._replace(balanced=True))


def _subsidy_question(
    instance: Instance,
    payments: str,
    epsilon: object,
    rules: RulesLike,
    nouns: tuple[str, str] = ("agent", "item"),
) -> Question:
    """Return the question of the least subsidy, or raise `BadInput` if payments cannot apply.

    `nouns` are the words for an agent and an item in error messages.
    """
    if instance.over() == "partitions":
        raise _unequal_numbers(instance, *nouns)
    if instance.wanted_only:
        raise BadInput(
            "--wanted-only does not go with payments, which can make up for an unwanted item"
        )
    kind = one_of(payments, PAYMENT_KINDS, "payments")
    spare = sum(instance.seats) - len(instance.agents)
    if kind == "B" and spare:
        raise BadInput(
            f"B-payments need every seat taken, but {counted(spare, 'seat')} would stay empty; "
            "use A- or C-payments"
        )
    question = Question.about(instance, stated=stated_rules(rules, instance))
    question = question.tolerating(non_negative(epsilon, "epsilon"))
    return question.with_payments(Payments(kind)).with_objective(LeastSubsidy())


def _unequal_numbers(instance: Instance, agent: str, item: str) -> BadInput:
    """Return the error for an instance whose numbers of agents and items differ, with remedies.

    A column too many is more often a misreading than a spare item, so that remedy comes first.
    """
    remedies = [f"--one-each lets {item}s be left over", f"--capacity lets {agent}s share one"]
    if len(instance.items) > len(instance.agents):
        budgets = (
            [f"--budget COLUMN takes one for the {agent}s' budgets"] if agent == "tenant" else []
        )
        remedies = [f"--skip leaves out a column that is no {item}", *budgets, *remedies]
    return BadInput(
        "payments need as many items as agents, one each, but the instance has "
        f"{counted(len(instance.agents), agent)} and {counted(len(instance.items), item)} "
        f"({listed(instance.items, _MAX_ITEMS_LISTED)}); "
        f"{', '.join(remedies[:-1])}, and {remedies[-1]}"
    )


def _solve(
    question: Question, gap: object, run: Run, loaded: Loaded, min_gain: Fraction | None = None
) -> Result:
    """Solve a question about payments, and return the result that the checker has accepted."""
    answer = solve_payments(question, gap_or_default(gap, question.instance), run, min_gain)
    if min_gain is None:
        answer = warn_of_tiny_gain(answer)
    return certified(answer, loaded, run.budget)
