"""A subsidy or a rent division, as a household reads it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ...model.lottery import Lottery, Outcome, PaymentKind, expected_utilities
from ...question.answers import Answer
from ...question.question import Question
from ...text.view import (
    ABOUT_OUTCOMES,
    Amount,
    Block,
    Suggestion,
    Table,
    folded_outcomes,
    is_crowd,
    is_rounded,
    show_bound,
    show_items,
    show_name,
    show_number,
)
from ..money import ROUNDED, Bills, average_bills, bills_of, by_bill, show_cents, show_sum

Cell = str | Fraction

_KINDS: dict[PaymentKind | None, str] = {
    "A": "each agent has one payment (A-payments)",
    "B": "each item has one payment (B-payments)",
    "C": "payments may differ between outcomes (C-payments)",
}


def describe_paid(answer: Answer, cents: bool) -> list[Block]:
    """Return the verdict on a subsidy or a rent division, and then its terms and its tables.

    If `cents` is set, the bills of a rent are rounded to cents.
    """
    question, lottery, split = answer.question, answer.lottery, answer.envy_free_split
    blocks: list[Block] = [_verdict(answer), show_terms(question)]
    if answer.reason:
        label = "Stopped early" if answer.status in ("bounded", "undecided") else "Note"
        if answer.status == "bounded" and question.payments.rent is not None and lottery == split:
            label = "Why there is no draw"
        blocks.append(f"{label}: {answer.reason.removesuffix('.')}.")
    if lottery is not None:
        if answer.status == "unattained" and answer.achieved is not None:
            achieved = show_number(answer.achieved)
            blocks.append(f"The lottery below is {question.fairness.name}, and reaches {achieved}.")
        bills = bills_of(answer) if cents else None
        tables = [
            _outcomes_table(question, bills, lottery),
            _agents_table(question, bills, lottery, split),
        ]
        if question.payments.rent is not None and len(lottery) > 1:
            tables.insert(1, _bill_ranges_table(question, bills, lottery))
        blocks += [_comparison(answer), *tables]
        cells = (cell for table in tables for row in table.rows for cell in row)
        marked = any(isinstance(cell, Amount) and is_rounded(cell) for cell in cells)
        if bills and (marked or _any_bill_moved(question, bills, lottery)):
            blocks.append(_rounding_note(question, bills, lottery + (split or ())))
        # With chores, a negative utility is no sign of overpaying, nor of values in other units.
        if not question.instance.signed and min(expected_utilities(question.instance, lottery)) < 0:
            blocks.append(
                Suggestion(
                    "Note: a tenant with a negative expected utility pays more, on average, than "
                    "they say their room is worth. Values must be in the same money as the rent, "
                    "not in points or ranks."
                )
            )
    elif split is not None:
        blocks.append(_comparison(answer))
    relaxation, lower = answer.relaxation, answer.lower
    if relaxation is not None and lower is not None and relaxation < lower:
        ruled = ", under the rules," if question.stated else ""
        blocks.append(f"The paper's LP (14){ruled} gives only {show_number(relaxation)}.")
    return blocks


def _verdict(answer: Answer) -> str:
    """Return the sentence on what is proved, which names the terms or points to them."""
    question, status = answer.question, answer.status
    subsidy = question.payments.rent is None
    plain = subsidy and not question.epsilon
    money = f"with {question.payments.kind}-payments" if plain else "on the terms below"
    lotteries = f"{question.fairness.name} lotteries {question.scope()} {money}"
    kind = f"{question.fairness.name} lottery {question.scope()} {money}"
    measure = question.objective.measure
    lower, upper = (None if x is None else show_number(x) for x in (answer.lower, answer.upper))
    is_split = answer.lottery == answer.envy_free_split
    if status == "optimal" and is_split:
        verdict = f"no draw is needed. This split is as good as any {kind}."
        return f"{verdict} The split's {measure.removeprefix('expected ')} is {lower}."
    if status == "optimal":
        best = f"the {'cheapest' if subsidy else 'best'} {kind}"
        return f"this is {best}. Its {measure} is {lower}."
    if status == "unattained":
        return (
            f"the {lotteries} come arbitrarily close to an {measure} of {lower}; none reaches it."
        )
    if status == "infeasible":
        return f"there is no {kind}."
    reached, far, side = (
        (upper, answer.lower, "below") if subsidy else (lower, answer.upper, "above")
    )
    bound = None if far is None else show_bound(far, "lower" if subsidy else "upper")
    if status == "bounded":
        found = "an envy-free split, with no draw" if is_split else f"an {kind}"
        rival = kind if is_split else "such lottery"
        return f"this is {found}. Its {measure} is {reached}, and no {rival} goes {side} {bound}."
    proved = f"; none has an {measure} {side} {bound}" if bound else ""
    return f"this result holds none of the {lotteries}, if there are any{proved}."


def show_limits(question: Question, tenants: Iterable[int] | None = None) -> list[str]:
    """Return a phrase for each limit on what tenants pay.

    If `tenants` are given, the budgets of all other tenants are left out.
    """
    budgets, names = question.payments.budgets, question.instance.agents
    limits = []
    if question.payments.affordable:
        limits.append("nobody pays more than their room is worth to them")
    for i in range(len(budgets)) if tenants is None else tenants:
        if budgets and (most := budgets[i]) is not None:
            limits.append(f"{show_name(names[i])} pays at most {show_sum(most)}")
    return limits


def show_terms(question: Question) -> str:
    """Return the sentence that lists the kind of payments, and any rent, limits, rules and ε."""
    payments = question.payments
    parts = [_KINDS[payments.kind]]
    if payments.rent is not None:
        parts += [
            f"a rent of {show_sum(payments.rent)} "
            + ("in every outcome" if payments.fixed_total else "on average"),
            "a bill may be negative" if payments.allow_negative else "no bill is negative",
        ]
    parts += show_limits(question)
    if max(question.instance.seats) > 1:
        parts.append("each amount is for one seat")
    if question.stated:
        parts.append(question.stated.term)
    if question.epsilon:
        parts.append(f"ε = {show_number(question.epsilon)}")
    return f"Terms: {'; '.join(parts)}."


def _comparison(answer: Answer) -> str:
    """Return a sentence on the best envy-free split, which needs no lottery, or on its absence."""
    question = answer.question
    # Whatever the terms tolerate, a split is held to ε = 0.
    split = "exactly envy-free split" if question.epsilon else "envy-free split"
    within = " within these limits" if question.payments.capped else ""
    # A split is a single outcome, so it must meet even a rule on average by itself.
    ruled = " that meets the rules by itself" if question.stated else ""
    if answer.envy_free is None:
        return f"Without a draw, there is no {split} on these terms{ruled}."
    if answer.lottery is not None and answer.lottery == answer.envy_free_split:
        if answer.status == "optimal":
            return "In this split, nobody envies anyone."
        return f"Its one outcome is the best {split}{within}{ruled}."
    value = show_number(answer.envy_free)
    if question.payments.rent is None:
        return f"The best {split}{ruled} needs a subsidy of {value}."
    return f"The best {split}{within}{ruled} gives the worst-off tenant a utility of {value}."


def _verb(question: Question) -> str:
    """Return "receives" for a subsidy, and "pays" for a rent."""
    return "receives" if question.payments.rent is None else "pays"


def _amount(question: Question, bills: Bills | None, outcome: Outcome, agent: int) -> Cell:
    """Return the cell for what the agent receives of a subsidy, or pays of a rent."""
    if bills:
        return bills.show(outcome, agent)
    received = outcome.payment(agent)
    return received if question.payments.rent is None else -received


def _outcomes_table(question: Question, bills: Bills | None, lottery: Lottery) -> Table:
    """Return the table of each outcome's probability, and of every agent's items and money."""
    instance, verb = question.instance, _verb(question)

    def money(outcome: Outcome, agent: int) -> str:
        """Return the agent's money in the outcome as a phrase, such as "pays 5"."""
        amount = _amount(question, bills, outcome, agent)
        return f"{verb} {amount if isinstance(amount, str) else show_number(amount)}"

    if is_crowd(instance):
        return folded_outcomes(instance, lottery, "Lottery", money)
    rows = []
    for outcome in lottery:
        row: list[Cell] = [outcome.probability]
        for agent, bundle in enumerate(outcome.allocation):
            row += [show_items(instance, bundle), _amount(question, bills, outcome, agent)]
        rows.append(row)
    header = [text for agent in instance.agents for text in (f"{show_name(agent)} gets", verb)]
    return Table("Lottery", ["probability", *header], rows, ABOUT_OUTCOMES)


def _agents_table(
    question: Question, bills: Bills | None, lottery: Lottery, split: Lottery | None
) -> Table:
    """Return the table of each agent's expected payment and expected utility.

    If the envy-free `split` differs from the lottery, further columns show the split.
    """

    def figure(utility: Fraction) -> Cell:
        """Return the cell for a utility: in cents if the bills are, and otherwise exact."""
        return show_cents(utility) if bills else utility

    instance, verb = question.instance, _verb(question)
    sign = -1 if question.payments.rent is None else 1
    averages = bills.averages(lottery) if bills else [sign * x for x in average_bills(lottery)]
    header = ["agent", f"{verb} on average", "expected utility"]
    rows: list[list[Cell]] = [
        [show_name(instance.agents[i]), averages[i], figure(utility)]
        for i, utility in enumerate(expected_utilities(instance, lottery))
    ]
    if split and split != lottery:
        header += ["envy-free split: gets", verb, "utility in the split"]
        (outcome,) = split
        for i, (row, bundle) in enumerate(zip(rows, outcome.allocation)):
            row += [show_items(instance, bundle), _amount(question, bills, outcome, i)]
            row.append(figure(instance.worth(i, bundle) + outcome.payment(i)))
    return Table("Agents", header, rows)


def _bill_ranges_table(question: Question, bills: Bills | None, lottery: Lottery) -> Table:
    """Return the table of each tenant's lowest and highest bill in the lottery."""
    rows: list[list[Cell]] = []
    for i, name in enumerate(question.instance.agents):
        ranked = by_bill(lottery, i, bills)
        ends = (_amount(question, bills, outcome, i) for outcome in (ranked[0], ranked[-1]))
        rows.append([show_name(name), *ends])
    return Table("Bills", ["tenant", "lowest bill", "highest bill"], rows)


def _any_bill_moved(question: Question, bills: Bills, outcomes: Lottery) -> bool:
    """Return whether rounding to cents changed some tenant's bill in one of the outcomes."""
    return any(bills.moved(outcome, i) for outcome in outcomes for i in range(question.n))


def _rounding_note(question: Question, bills: Bills, outcomes: Lottery) -> str:
    """Return the note on how amounts were rounded to cents, and on what rounding can change."""
    if not _any_bill_moved(question, bills, outcomes):
        return "Averages marked ≈ are rounded to cents. The bills themselves are exact."
    total = (
        "the rent" if question.payments.fixed_total else "that outcome's total, to the nearest cent"
    )
    return (
        f"{ROUNDED} The bills of each outcome add up to {total}. The proof uses the exact "
        "amounts. Rounding can make another's deal look better by 2 cents at most."
    )
