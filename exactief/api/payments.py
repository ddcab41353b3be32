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
    """Return the iEF lottery, with one item each, that needs the least money from outside.

    Args:
        instance: The values, with a row for each agent and a column for each item. This is a path,
            an `Instance`, or a list, dict, array or frame. To state a file's layout, pass it
            through `read_instance` first. The values are in money.
        payments: What a payment may depend on: the agent ("A"), the item ("B"), or the agent and
            the outcome ("C").
        epsilon: How much interim envy to tolerate, in money.
        gap: How close to come to an optimum that cannot be reached exactly. The default is a
            thousandth of the largest value.
        guide: Whether floating point may suggest where to look. It saves time, and never decides a
            result. Without it, the same input always gives the same bytes.
        time_limit: The most seconds to spend, or None for no limit. At the limit, or on Ctrl-C, the
            result holds what is proved so far.
        progress: A function that is called from time to time with the lower bound, the upper bound
            and the seconds spent. A bound that is not known yet is None.
        one_each: Whether each agent gets exactly one item, so that items may be left over.
        capacity: How many agents may share an item, as one number for all items or a dict by item.
            It implies `one_each`.
        rules: Limits on who gets what, as a `Rule`, the path of a table of rules, or a list of
            these.

    Returns:
        A `SubsidyResult` that the checker has accepted, whose `value` is the expected subsidy. Its
        `status` is "optimal", "bounded" if less money may do, or "unattained" if lotteries only
        come arbitrarily close to `value`. Under rules it can also be "infeasible" or "undecided".

    Raises:
        BadInput: A file or an argument cannot be used. The message names the place and the cause.
        LimitReached: There are more than 40 agents, or a limit came before any checked answer.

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
    """Return the iEF lottery of rooms and bills that is best for the worst-off tenant.

    A tenant's utility is their value for their room, less their bill. An amount of money may be a
    number, or text such as "€1,200.00".

    Args:
        instance: What each room is worth to each tenant, in money. This is a path, an `Instance`,
            or a list, dict, array or frame. A table may have a column of budgets.
        rent: The total rent.
        payments: What a payment may depend on: the agent ("A"), the item ("B"), or the agent and
            the outcome ("C").
        balanced: Whether the bills must add up to the rent in every outcome, and not just on
            average.
        allow_negative: Whether a tenant may be paid to take a room.
        epsilon: How much interim envy to tolerate, in money.
        gap: How close to come to an optimum that cannot be reached exactly. The default is a
            thousandth of the largest value.
        guide: Whether floating point may suggest where to look. It saves time, and never decides a
            result. Without it, the same input always gives the same bytes.
        time_limit: The most seconds to spend, or None for no limit. At the limit, or on Ctrl-C, the
            result holds what is proved so far.
        progress: A function that is called from time to time with the lower bound, the upper bound
            and the seconds spent. A bound that is not known yet is None.
        one_each: Whether each agent gets exactly one item, so that items may be left over.
        capacity: How many agents may share an item, as one number for all items or a dict by item.
            It implies `one_each`.
        affordable: Whether nobody may ever pay more than their room is worth to them. It implies
            `balanced`.
        budget: The most that each tenant ever pays, as a dict by tenant or as the heading of a
            column. A dict outranks the table's column of budgets, and None in it lifts a limit. A
            budget implies `balanced`.
        min_gain: The result is the best envy-free split, unless a lottery gives the worst-off
            tenant over this much more.
        rules: Limits on who gets what, as a `Rule`, the path of a table of rules, or a list of
            these.

    Returns:
        A `RentResult` that the checker has accepted, whose `value` is the worst-off tenant's
        expected utility. Its `payments` are negative, since money received is positive. Its
        `status` is "optimal", "bounded", "unattained", "infeasible" or "undecided", as for
        `subsidy`.

    Raises:
        BadInput: A file or an argument cannot be used. The message names the place and the cause.
        LimitReached: There are more than 40 tenants, or a limit came before any checked answer.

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
