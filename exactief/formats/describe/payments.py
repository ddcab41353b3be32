"""A subsidy or a rent division, as a household reads it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...model.lottery import Lottery, Outcome, expected_utilities
from ...question.answers import Answer
from ...question.cents import CENT
from ...question.question import Question
from ...text.view import (
    ABOUT_OUTCOMES,
    Amount,
    Block,
    Caption,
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
from ..money import ROUNDED, Bills, average_bills, bills_of, by_bill, show_cents
from .terms import person_for, show_found, show_kind, show_scope

Cell = str | Fraction


def describe_paid(answer: Answer, cents: bool) -> list[Block]:
    """Return the verdict on a subsidy or a rent division, and then its figures and its tables.

    If `cents` is set, the bills of a rent are rounded to cents.
    """
    question, lottery, split = answer.question, answer.lottery, answer.envy_free_split
    bills = bills_of(answer) if cents else None
    blocks: list[Block] = [_verdict(answer)]
    if figures := " ".join(_value_and_bound(answer, bills)):
        blocks.append(figures)
    if lottery is not None or split is not None:
        blocks.append(_comparison(answer, bills))
    if answer.reason:
        label = "Stopped early" if answer.status in ("bounded", "undecided") else "Note"
        if answer.status == "bounded" and question.payments.rent is not None and lottery == split:
            label = "Why there is no draw"
        blocks.append(f"{label}: {answer.reason.removesuffix('.')}.")
    if lottery is not None:
        tables = _lottery_tables(question, bills, lottery)
        blocks += tables
        if split and split != lottery:
            tables.append(_split_table(question, bills, split, "Envy-free split"))
            blocks += [
                Caption("For comparison, this is the best envy-free split without a draw:"),
                tables[-1],
            ]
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
    relaxation, lower = answer.relaxation, answer.lower
    if relaxation is not None and lower is not None and relaxation < lower:
        ruled = ", under the rules," if question.stated else ""
        blocks.append(f"The paper's LP (14){ruled} gives only {show_number(relaxation)}.")
    return blocks


def _figure(amount: Fraction, bills: Bills | None) -> str:
    """Return an amount for a sentence: in cents if the bills are, and otherwise exact."""
    return show_cents(amount) if bills else show_number(amount)


def _verdict(answer: Answer) -> str:
    """Return the sentence on what is proved about a subsidy or a rent division."""
    question = answer.question
    kind = f"{show_kind(question)} {show_scope(question)}"
    is_split = answer.lottery == answer.envy_free_split
    best, better = ("cheapest", "cheaper") if question.payments.rent is None else ("best", "better")
    match answer.status:
        case "infeasible":
            return f"there is no {kind}."
        case "optimal" if is_split:
            return f"no draw is needed. A fixed split is as good as any {kind}."
        case "optimal":
            return f"this is the {best} {kind}."
        case "unattained":
            return f"there is no {best} {kind}, since each is beaten by another."
        case "bounded" if is_split:
            return f"this split is envy-free on the terms below, although a draw might be {better}."
        case "bounded":
            return f"{show_found(question)}, but a {better} one may exist."
        case _:
            return f"this result holds no {kind}, but one may exist."


def _value_and_bound(answer: Answer, bills: Bills | None) -> Iterator[str]:
    """Yield the sentences on the value that the lottery reaches, and on any bound beyond that."""
    question, status = answer.question, answer.status
    if answer.lottery is not None and answer.achieved is not None:
        what, reached = _measured(question), _figure(answer.achieved, bills)
        if len(answer.lottery) == 1:
            yield f"The {what} is {reached}."
        else:
            yield f"With this lottery, the {what} is {reached} on average."
    subsidy = question.payments.rent is None
    bound = answer.lower if subsidy else answer.upper
    if bound is None or status in ("optimal", "infeasible"):
        return
    if status == "unattained":
        approached = f"an {question.objective.measure} of {show_number(bound)}"
        yield f"Others come arbitrarily close to {approached}, but none reaches it."
        return
    if subsidy:
        beats = f"needs less than {show_bound(bound, 'lower')}"
    else:
        most = show_cents(bound) if bills and not bound % CENT else show_bound(bound, "upper")
        beats = f"gives the worst-off tenant more than {most}"
    yield f"It is proved that no {show_kind(question)} on these terms {beats} on average."


def _comparison(answer: Answer, bills: Bills | None) -> str:
    """Return a sentence on the best envy-free split, which needs no lottery, or on its absence."""
    question = answer.question
    # Whatever the terms tolerate, a split is held to ε = 0.
    split = "exactly envy-free split" if question.epsilon else "envy-free split"
    # A split is a single outcome, so it must meet even a rule on average by itself.
    ruled = " that meets the rules by itself" if question.stated else ""
    if answer.envy_free is None:
        return f"The terms allow no {split}{ruled}."
    if answer.lottery is not None and answer.lottery == answer.envy_free_split:
        if answer.status == "optimal":
            return "In this split, nobody envies anyone."
        return f"This is the best {split} on these terms{ruled}."
    value = _figure(answer.envy_free, bills)
    what = _measured(question)
    return f"With the best {split} on the same terms{ruled}, the {what} is {value}."


def _measured(question: Question) -> str:
    """Return the noun for the figure that the question optimises, in one outcome."""
    return "subsidy" if question.payments.rent is None else "worst-off tenant's utility"


def _verb(question: Question) -> str:
    """Return "receives" for a subsidy, and "pays" for a rent."""
    return "receives" if question.payments.rent is None else "pays"


def _amount(question: Question, bills: Bills | None, outcome: Outcome, agent: int) -> Cell:
    """Return the cell for what the agent receives of a subsidy, or pays of a rent."""
    if bills:
        return bills.show(outcome, agent)
    received = outcome.payment(agent)
    return received if question.payments.rent is None else -received


def _lottery_tables(question: Question, bills: Bills | None, lottery: Lottery) -> list[Table]:
    """Return the tables of the outcomes and of the averages, or one table for a plain split."""
    is_rent = question.payments.rent is not None
    if is_rent and len(lottery) == 1 and not is_crowd(question.instance):
        return [_split_table(question, bills, lottery, "Split")]
    return [_outcomes_table(question, bills, lottery), _agents_table(question, bills, lottery)]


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


def _utility(utility: Fraction, bills: Bills | None) -> Cell:
    """Return the cell for a utility: in cents if the bills are, and otherwise exact."""
    return show_cents(utility) if bills else utility


def _agents_table(question: Question, bills: Bills | None, lottery: Lottery) -> Table:
    """Return the table of each agent's expected payment and expected utility.

    If a rent is split by a draw, further columns show each tenant's lowest and highest bill.
    """
    instance, has_range = question.instance, question.payments.rent is not None and len(lottery) > 1
    sign = -1 if question.payments.rent is None else 1
    averages = bills.averages(lottery) if bills else [sign * x for x in average_bills(lottery)]
    header = [person_for(question), f"{_verb(question)} on average", "expected utility"]
    if has_range:
        header += ["lowest bill", "highest bill"]
    rows = []
    for i, utility in enumerate(expected_utilities(instance, lottery)):
        row: list[Cell] = [show_name(instance.agents[i]), averages[i], _utility(utility, bills)]
        if has_range:
            ranked = by_bill(lottery, i, bills)
            row += [_amount(question, bills, outcome, i) for outcome in (ranked[0], ranked[-1])]
        rows.append(row)
    return Table("Agents", header, rows)


def _split_table(question: Question, bills: Bills | None, split: Lottery, title: str) -> Table:
    """Return the table of each agent's items, money and utility in a lottery of one outcome."""
    instance, (outcome,) = question.instance, split
    rows: list[list[Cell]] = [
        [
            show_name(instance.agents[i]),
            show_items(instance, outcome.allocation[i]),
            _amount(question, bills, outcome, i),
            _utility(utility, bills),
        ]
        for i, utility in enumerate(expected_utilities(instance, split))
    ]
    return Table(title, [person_for(question), "gets", _verb(question), "utility"], rows)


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
        "amounts. Rounding can cause envy of 2 cents at most."
    )
