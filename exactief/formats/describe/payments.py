"""A subsidy or a rent division, as a household reads it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ...model.lottery import Lottery, Outcome, PaymentKind, expected_utilities
from ...question.answers import Paid
from ...question.question import Question
from ...text.view import Amount, Block, Suggestion, Table, show_items, show_name, show_number
from ..money import ROUNDED, Bills, average_bills, bills_of, by_bill, show_cents, show_sum

Cell = str | Fraction

_KINDS: dict[PaymentKind | None, str] = {
    "A": "A-payments (one for each agent)",
    "B": "B-payments (one for each item)",
    "C": "C-payments (they may differ between outcomes)",
}


def describe_paid(answer: Paid, cents: bool) -> list[Block]:
    question, lottery, split = answer.question, answer.lottery, answer.envy_free_split
    blocks: list[Block] = [_verdict(answer), show_terms(question)]
    if answer.reason:
        label = "Stopped early" if answer.status in ("bounded", "undecided") else "Note"
        if answer.status == "bounded" and question.payments.rent is not None and lottery == split:
            label = "The answer is the split"
        blocks.append(f"{label}: {answer.reason}.")
    if lottery is not None:
        if answer.status == "unattained" and answer.achieved is not None:
            achieved = show_number(answer.achieved)
            blocks.append(f"The lottery below is {question.fairness.name}, and reaches {achieved}.")
        bills = bills_of(answer) if cents else None
        tables = [_outcomes(question, bills, lottery), _agents(question, bills, lottery, split)]
        if question.payments.rent is not None:
            tables.insert(1, _range(question, bills, lottery))
        blocks += [_comparison(answer), tables[0]]
        cells = (cell for table in tables for row in table.rows for cell in row)
        if bills and any(isinstance(cell, Amount) and "≈" in cell for cell in cells):
            blocks.append(_rounding(question, bills, lottery + (split or ())))
        blocks += tables[1:]
        if min(expected_utilities(question.instance, lottery)) < 0:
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
        blocks.append(f"The paper's LP (14) gives only {show_number(relaxation)}.")
    return blocks


def _verdict(answer: Paid) -> str:
    """It holds only on the terms, so it names them or points to them."""
    question, status = answer.question, answer.status
    subsidy = question.payments.rent is None
    plain = subsidy and not question.epsilon
    money = f"with {question.payments.kind}-payments" if plain else "on the terms below"
    lotteries = f"{question.fairness.name} lotteries {question.scope()} {money}"
    measure = question.objective.measure
    lower, upper = (None if x is None else show_number(x) for x in (answer.lower, answer.upper))
    if status == "optimal":
        return f"among {lotteries}, the {'least' if subsidy else 'best'} {measure} is {lower}."
    if status == "unattained":
        return (
            f"the {lotteries} come arbitrarily close to an {measure} of {lower}; none reaches it."
        )
    if status == "infeasible":
        return f"there is no {question.fairness.name} lottery {question.scope()} {money}."
    near, far, side = (upper, lower, "below") if subsidy else (lower, upper, "above")
    if status == "bounded":
        return (
            f"among {lotteries}, this one has an {measure} of {near}, and none goes {side} {far}."
        )
    bound = f"; none has an {measure} {side} {far}" if far else ""
    return f"this result holds none of the {lotteries}, if there are any{bound}."


def show_limits(question: Question, tenants: Iterable[int] | None = None) -> list[str]:
    """With the budgets of those `tenants` alone, if any are named."""
    budgets, names = question.payments.budgets, question.instance.agents
    limits = ["nobody pays more than their room is worth to them"] * question.payments.affordable
    for i in range(len(budgets)) if tenants is None else tenants:
        if budgets and (most := budgets[i]) is not None:
            limits.append(f"{show_name(names[i])} pays at most {show_sum(most)}")
    return limits


def show_terms(question: Question) -> str:
    parts = [_KINDS[question.payments.kind]]
    if question.payments.rent is not None:
        parts += [
            f"a rent of {show_sum(question.payments.rent)} "
            + ("in every outcome" if question.payments.fixed_total else "on average"),
            "tenants may be paid" if question.payments.allow_negative else "no tenant is paid",
        ]
    parts += show_limits(question)
    if max(question.instance.seats) > 1:
        parts.append("each amount is for one seat")
    if question.epsilon:
        parts.append(f"ε = {show_number(question.epsilon)}")
    return f"Terms: {'; '.join(parts)}."


def _comparison(answer: Paid) -> str:
    # Whatever the terms tolerate, a split is held to ε = 0.
    split = "exactly " * bool(answer.question.epsilon) + "envy-free split"
    within = " within these limits" * answer.question.payments.capped
    if answer.envy_free is None:
        return f"There is no {split} on these terms."
    if answer.lottery is not None and answer.lottery == answer.envy_free_split:
        if answer.status == "optimal":
            return f"No lottery is needed: this {split} is as good as any on these terms."
        return f"Its one outcome is the best {split}{within}."
    value = show_number(answer.envy_free)
    if answer.question.payments.rent is None:
        return f"The best {split} needs a subsidy of {value}."
    return f"The best {split}{within} gives the worst-off tenant {value}."


def _verb(question: Question) -> str:
    return "receives" if question.payments.rent is None else "pays"


def _amount(question: Question, bills: Bills | None, outcome: Outcome, agent: int) -> Cell:
    """With the sign that makes the usual amount positive."""
    if bills:
        return bills.show(outcome, agent)
    return outcome.payment(agent) * (1 if question.payments.rent is None else -1)


def _outcomes(question: Question, bills: Bills | None, lottery: Lottery) -> Table:
    instance, verb = question.instance, _verb(question)
    rows = []
    for outcome in lottery:
        row: list[Cell] = [outcome.probability]
        for agent, bundle in enumerate(outcome.allocation):
            row += [show_items(instance, bundle), _amount(question, bills, outcome, agent)]
        rows.append(row)
    header = [text for agent in instance.agents for text in (f"{show_name(agent)} gets", verb)]
    return Table("Lottery", ["probability", *header], rows)


def _agents(
    question: Question, bills: Bills | None, lottery: Lottery, split: Lottery | None
) -> Table:
    """Each agent's expectations, with the envy-free split beside them if that is another."""

    def figure(utility: Fraction) -> Cell:
        return show_cents(utility) if bills else utility

    instance, verb, sign = (
        question.instance,
        _verb(question),
        -1 if question.payments.rent is None else 1,
    )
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


def _range(question: Question, bills: Bills | None, lottery: Lottery) -> Table:
    rows: list[list[Cell]] = []
    for i, name in enumerate(question.instance.agents):
        ranked = by_bill(lottery, i, bills)
        ends = (_amount(question, bills, outcome, i) for outcome in (ranked[0], ranked[-1]))
        rows.append([show_name(name), *ends])
    return Table("Bills", ["tenant", "lowest bill", "highest bill"], rows)


def _rounding(question: Question, bills: Bills, outcomes: Lottery) -> str:
    if not any(
        bills.moved(outcome, i)
        for outcome in outcomes
        for i in range(len(question.instance.agents))
    ):
        return f"{ROUNDED} The bills themselves are exact."
    total = (
        "the rent" if question.payments.fixed_total else "that outcome's total, to the nearest cent"
    )
    return (
        f"{ROUNDED} The bills of each outcome add up to {total}. What is proved holds for the "
        "exact amounts in the certificate; rounding may add 2 cents of envy at most."
    )
