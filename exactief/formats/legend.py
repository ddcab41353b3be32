"""What an exported linear program is, and what each of its rows and columns stands for."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator
from textwrap import wrap
from typing import NamedTuple

from ..engine.formulation import Column
from ..engine.listing import Listing
from ..exact.rational import format_rational
from ..model.instance import Allocation, Bundle
from ..model.rows import EnvyRow, RowName
from ..question.payments import Payments
from ..question.question import Question
from ..spaces.assignments import show_seats
from ..spaces.given import GivenOutcomes

_PAPER = '"On Interim Envy-Free Allocation Lotteries"'
_COMMENT_WIDTH = 98


class Labelled(NamedTuple):
    """A listed LP with short names for its rows and columns, and a legend that explains them.

    The names of agents and items appear only in the legend, which is ASCII.
    """

    listing: Listing
    rows: dict[RowName, str]
    columns: dict[Hashable, str]
    legend: list[str]

    def comments(self, mark: str) -> Iterator[str]:
        """Yield the legend as short comment lines, each of which starts with `mark`.

        A reader with a fixed buffer would take the tail of a long line for data.
        """
        for line in self.legend:
            for part in [line] if len(line) <= _COMMENT_WIDTH else wrap(line, _COMMENT_WIDTH):
                yield f"{mark} {part}"


def label(question: Question, listing: Listing, whole: bool) -> Labelled:
    """Return the LP with its rows named r1, r2, ..., its columns x1, x2, ..., and a legend.

    `whole` says whether every allocation has a column in the listing.
    """
    rows = {key: f"r{number}" for number, key in enumerate(listing.rows, 1)}
    columns = {key: f"x{number}" for number, key in enumerate(listing.columns, 1)}
    instance = question.instance
    seats = [f", with {show_seats(count)}" if instance.capacity else "" for count in instance.seats]
    legend = [
        *_notes(question, whole),
        f"{'Maximise' if listing.sign > 0 else 'Minimise'}, with all variables >= 0. "
        + _claimed_optimum(listing),
        "An allocation lists each agent's items in turn, by number, between bars.",
        *(f"agent {i + 1}: {json.dumps(name)}" for i, name in enumerate(instance.agents)),
        *(f"item {j + 1}: {json.dumps(name)}{seats[j]}" for j, name in enumerate(instance.items)),
        *(f"{rows[key]}: {row.meaning or _describe_row(key)}" for key, row in listing.rows.items()),
        *(f"{name}: {_describe_column(key)}" for key, name in columns.items()),
    ]
    return Labelled(listing, rows, columns, legend)


def _notes(question: Question, whole: bool) -> Iterator[str]:
    """Yield the sentences that say which LP this is, and whether all its columns are listed."""
    payments, scope = question.payments, question.scope()
    given = isinstance(question.space, GivenOutcomes)
    is_lp_1 = not given and payments.kind is None
    if is_lp_1:
        yield f"LP (1) of {_PAPER}, {scope}, for {question.objective.name}."
        yield from question.objective.legend()
        yield from _fairness(question)
    elif given:
        yield (
            f"The {payments.kind}-payments that make the given lottery iEF: the least "
            "expected subsidy."
            if payments.kind
            else "The nearest iEF lottery on the given outcomes: the least distance, which is "
            "minus the floor."
        )
    else:
        yield (
            f"LP (14) of {_PAPER}: the least expected subsidy."
            if payments.rent is None
            else f"LP (14) of {_PAPER}, adapted to a rent of {format_rational(payments.rent)}: "
            "the greatest floor under every agent's expected utility."
        )
        yield from _payments(payments)
        if payments.capped:
            yield from _limits(payments)
    if (question.over == "assignments" or question.stated) and not is_lp_1:
        yield f"Lotteries are {scope}."
    for rule in question.rules:
        yield from rule.legend()
    if given and payments.kind and question.rows():
        yield "The probabilities are fixed and meet the rules on average, so those have no rows."
    # The given outcomes are all allowed, so no rule leaves out a column of theirs.
    ruled = not given and question.stated and question.stated.holding("always")
    fair = "iEF" if question.fairness.is_plain else "fair"
    allowed = " over the allocations that the rules allow" if ruled else ""
    yield (
        f"This is the whole LP{allowed}."
        if whole
        else f"This is NOT the whole LP{allowed}. It lists only the allocations that "
        f"{_pruning_words(question)} leave. That no {fair} lottery on these terms uses any other "
        "is verified by `exactief check`, and not by this file."
    )
    if question.epsilon:
        yield f"Envy up to epsilon = {format_rational(question.epsilon)} is tolerated."


def _fairness(question: Question) -> Iterator[str]:
    """Yield the sentences on how other notions than iEF alone change LP (1)."""
    fairness = question.fairness
    if fairness.is_plain:
        return
    yield f"It is adapted to the best {fairness.kind}."
    if fairness.interim is None:
        yield "There are no rows for interim envy."
    elif fairness.interim.forgives:
        yield f"Each row for interim envy forgives one item, as {fairness.interim.name} does."
    if fairness.ex_post:
        yield (
            "An ex-post notion has no row. It is kept by leaving out the columns of the "
            "allocations that fail it, and this file does not prove which those are."
        )


def _pruning_words(question: Question) -> str:
    """Return the phrase for the arguments by which an LP that is not whole lost its columns."""
    if question.payments.capped:
        return "the limits and the certificate's rounds"
    if question.payments.kind:
        return "the certificate's rounds"
    if not question.fairness.is_plain:
        return "the least values that those notions imply and the certificate's presolve"
    if question.over == "assignments":
        return "Lemma 3.4, adapted to seats, and the certificate's presolve"
    return "proportionality (Lemma 3.4) and the certificate's presolve"


def _payments(payments: Payments) -> Iterator[str]:
    """Yield the sentences on which payments the LP allows."""
    yield "Payments may differ between outcomes. Money received is positive."
    if payments.kind != "C":
        yield f"The certificate is about {payments.kind}-payments, which this LP relaxes."
    if payments.capped:
        return
    if payments.rent is not None:
        when = "in every outcome" if payments.fixed_total else "on average"
        yield f"The payments add up to the rent {when}. {_who_is_paid(payments)}"
    if payments.allow_negative or not payments.fixed_total:
        yield (
            "The LP can pay in an outcome of probability 0, so by itself it does not show that "
            "its value is attained."
        )


def _limits(payments: Payments) -> Iterator[str]:
    """Yield the sentences that state the limits on what tenants pay."""
    yield (
        "In every outcome the payments add up to the rent, within the limits that follow. An "
        f"allocation that cannot raise the rent within them has no column. {_who_is_paid(payments)}"
    )
    if payments.affordable:
        yield "Limit: no agent pays more than their item is worth to them."
    for agent, most in enumerate(payments.budgets, 1):
        if most is not None:
            yield f"Limit: agent {agent} pays at most {format_rational(most)}."


def _who_is_paid(payments: Payments) -> str:
    """Return the sentence on whether a tenant may receive money."""
    return "An agent may be paid." if payments.allow_negative else "No agent is paid."


def _claimed_optimum(listing: Listing) -> str:
    """Return a sentence on what the certificate claims of the LP: its optimum, or infeasibility."""
    if listing.infeasible:
        return "The certificate says that it is infeasible."
    if listing.lower is not None and listing.lower == listing.upper:
        return f"The certificate says that the optimum is {format_rational(listing.lower)}."
    bounds = [
        f"{side} {format_rational(bound)}"
        for side, bound in (("at least", listing.lower), ("at most", listing.upper))
        if bound is not None
    ]
    return f"The certificate says that an optimum is {' and '.join(bounds) or 'not known'}."


def _describe_row(name: RowName) -> str:
    """Return what an envy row requires, in words, with agents and items numbered from 1."""
    assert isinstance(name, EnvyRow), "every other row has a meaning of its own"
    return (
        f"agent {name.agent + 1} with {_bundle(name.bundle)} does not envy agent {name.other + 1}"
    )


def _describe_column(key: Hashable) -> str:
    """Return what the LP's variable with this key stands for, in words."""
    if isinstance(key, Column):
        if not key.payments:
            return f"probability of {_allocation(key.allocation)}"
        return (
            f"{'probability' if key.weight else 'expected multiple'} of the payments "
            f"({', '.join(map(format_rational, key.payments))}) in {_allocation(key.allocation)}"
        )
    if not isinstance(key, tuple):
        return f"the floor's {'positive' if key == 1 else 'negative'} part"
    if key[0].weight:
        return "the given lottery, without payments"
    cases = (
        f"agent {agent} in {_allocation(part.allocation)}"
        for part in key
        for agent, amount in enumerate(part.payments, 1)
        if amount
    )
    return f"expected cost of one payment, made to {' and to '.join(cases)}"


def _bundle(bundle: Bundle) -> str:
    """Return the bundle's items, numbered from 1 and joined by "+", or "nothing"."""
    return "+".join(str(item + 1) for item in bundle) or "nothing"


def _allocation(allocation: Allocation) -> str:
    """Return each agent's bundle in turn, by item numbers, separated by bars."""
    return " | ".join(map(_bundle, allocation))
