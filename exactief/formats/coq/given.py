"""The theorem for `verify`, where the lottery has bundles or payments, or is not iEF."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from ...exact.rational import format_rational
from ...model.lottery import Lottery
from ...model.rows import EnvyRow
from ...question.answers import Answer
from .effort import lottery_microseconds
from .evidence import seats_in_use
from .terms import argument, lines, listed, name_comments, table_term, weighted_list
from .theorem import BUNDLES, Conjunct, Theorem, fairness_words

_IS_LOTTERY = "Checker.is_lottery table L _"


def given_lottery_theorem(answer: Answer) -> Theorem:
    """Return the theorem on whether the lottery is fair, or on which payments make it fair."""
    assert answer.assessment is not None, "only a snap can leave verify without a lottery"
    question, lottery = answer.question, answer.assessment.lottery
    is_paid = lottery[0].payments is not None
    conjuncts = [Conjunct("L below is a lottery.", "lottery table L", _IS_LOTTERY)]
    multipliers = answer.repair.envy if answer.repair else {}
    if answer.status == "infeasible":
        conjuncts.append(_no_payments(answer))
    elif answer.status == "not-ief":
        assert answer.assessment.worst_envy is not None, "a lottery that is not iEF has envy"
        multipliers = {answer.assessment.worst_envy.row: Fraction(1)}
        conjuncts.append(_fairness(question.epsilon, is_paid, holds=False))
    else:
        conjuncts.append(_fairness(question.epsilon, is_paid, holds=True))
    if answer.repair and answer.repair.cost is not None:
        conjuncts += _least_subsidy(answer, answer.repair.cost)
    elif answer.assessment.payment_kinds:
        conjuncts += [_kind(kind) for kind in answer.assessment.payment_kinds if kind != "C"]
    return Theorem(
        theory=BUNDLES,
        data=_data(answer, lottery),
        conjuncts=conjuncts,
        scope="The theorem says nothing of rules or of wanted items." if question.rules else "",
        evidence=_multipliers(multipliers) if answer.status not in ("ief", "fair") else "",
        microseconds=lottery_microseconds(question.instance, lottery, len(multipliers)),
    )


def _fairness(epsilon: Fraction, is_paid: bool, holds: bool) -> Conjunct:
    """Return the statement that the lottery, with any payments that it has, is ε-iEF or is not."""
    subject = "With the payments below, it" if is_paid else "It"
    payments, tolerated = "paid" if is_paid else "unpaid", argument(epsilon)
    if holds:
        return Conjunct(
            f"{subject} is {fairness_words(epsilon)}.",
            f"iEF table {tolerated} L {payments}",
            f"Checker.fair table L {tolerated} {payments} _",
        )
    return Conjunct(
        f"{subject} is not {fairness_words(epsilon)}.",
        f"~ iEF table {tolerated} L {payments}",
        f"Checker.envious table L {tolerated} Evidence.rows {payments} ({_IS_LOTTERY}) _",
    )


def _kind(kind: str) -> Conjunct:
    """Return the statement that the lottery's payments are of this kind."""
    return Conjunct(
        f"They are {kind}-payments.",
        f"of_kind {kind}_payments table L paid",
        f"Checker.has_kind table L {kind}_payments paid _",
    )


def _no_payments(answer: Answer) -> Conjunct:
    """Return the statement that no payments of the question's kind make the lottery ε-iEF."""
    kind, epsilon = answer.question.payments.kind, answer.question.epsilon
    return Conjunct(
        f"No {kind}-payments, of any sign, make it {fairness_words(epsilon)}.",
        f"~ exists p, of_kind {kind}_payments table L p /\\ iEF table {argument(epsilon)} L p",
        f"Checker.no_payments table L _ Evidence.rows {kind}_payments ({_IS_LOTTERY}) _",
    )


def _least_subsidy(answer: Answer, cost: Fraction) -> list[Conjunct]:
    """Return the statements that the payments are subsidies of this cost, and none cost less."""
    kind, epsilon = answer.question.payments.kind, argument(answer.question.epsilon)
    assert kind is not None, "a repair has a kind of payments"
    return [
        _kind(kind),
        Conjunct(
            "None is negative.", "subsidies table L paid", "Checker.are_subsidies table L paid _"
        ),
        Conjunct(
            f"They cost {format_rational(cost)} in expectation.",
            f"cost table L paid == {format_rational(cost)}",
            "Checker.costs table L paid _ _",
        ),
        Conjunct(
            "No such payments that cost less would do.",
            f"forall p, of_kind {kind}_payments table L p -> subsidies table L p -> "
            f"iEF table {epsilon} L p ->\n    {format_rational(cost)} <= cost table L p",
            f"Checker.no_cheaper table L _ Evidence.rows {kind}_payments _ ({_IS_LOTTERY}) _",
        ),
    ]


def _data(answer: Answer, lottery: Lottery) -> list[str]:
    """Return the Coq definitions of the table, the lottery and its payments."""
    instance = answer.instance
    one_each = answer.question.space.one_each
    seats = f"Some {listed(seats_in_use(instance))}%nat" if one_each else "None"
    outcomes = ((p, listed(map(listed, allocation))) for p, allocation, _ in lottery)
    data = [
        f"{name_comments(instance)}Definition table : instance := {{|\n"
        f"  values := {table_term(instance.values, 2)};\n  seats := {seats} |}}.",
        weighted_list("L : outcomes", "tickets", outcomes),
    ]
    if payments := [outcome.payments for outcome in lottery if outcome.payments]:
        data.append(f"Definition paid : payments := listed L {table_term(payments)}.")
    return data


def _multipliers(multipliers: Mapping[EnvyRow, Fraction]) -> str:
    """Return the Coq definition of the envy rows that the proof weighs."""
    rows = (
        f"Row {i} {listed(bundle)}%nat {k} {argument(y)}"
        for (i, bundle, k), y in multipliers.items()
    )
    return f"Definition rows : list multiplier := {lines(rows)}."
