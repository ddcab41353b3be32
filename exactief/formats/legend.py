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
from ..question.question import Question
from ..spaces.assignments import show_seats

_PAPER = '"On Interim Envy-Free Allocation Lotteries"'
_WIDTH = 98


class Labelled(NamedTuple):
    """Rows and columns get short names. People's names go only into the legend, which is ASCII."""

    listing: Listing
    rows: dict[RowName, str]
    columns: dict[Hashable, str]
    legend: list[str]

    def comments(self, mark: str) -> Iterator[str]:
        """In short lines: a reader with a fixed buffer takes a long one's tail for data."""
        for line in self.legend:
            for part in [line] if len(line) <= _WIDTH else wrap(line, _WIDTH):
                yield f"{mark} {part}"


def label(question: Question, listing: Listing, whole: bool) -> Labelled:
    rows = {key: f"r{number}" for number, key in enumerate(listing.rows, 1)}
    columns = {key: f"x{number}" for number, key in enumerate(listing.columns, 1)}
    instance = question.instance
    seats = [f", with {show_seats(c)}" * bool(instance.capacity) for c in instance.seats]
    legend = [
        *_notes(question, whole),
        f"{'Maximise' if listing.sign > 0 else 'Minimise'}, with all variables >= 0. "
        + _expectation(listing),
        "An allocation lists each agent's items in turn, by number, between bars.",
        *(f"agent {i + 1}: {json.dumps(name)}" for i, name in enumerate(instance.agents)),
        *(f"item {j + 1}: {json.dumps(name)}{seats[j]}" for j, name in enumerate(instance.items)),
        *(f"{rows[key]}: {row.meaning or _row(key)}" for key, row in listing.rows.items()),
        *(f"{name}: {_column(key)}" for key, name in columns.items()),
    ]
    return Labelled(listing, rows, columns, legend)


def _notes(question: Question, whole: bool) -> Iterator[str]:
    """Yield the sentences that say which LP this is, and whether all its columns are listed."""
    payments, scope = question.payments, question.scope()
    if question.command == "solve":
        yield f"LP (1) of {_PAPER}, {scope}, for {question.objective.welfare} welfare."
    elif question.command == "verify":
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
        yield from _payments(question)
        if payments.capped:
            yield from _limits(question)
    if question.over == "assignments" and question.command != "solve":
        yield f"Lotteries are {scope}."
    for rule in question.rules:
        if rule.edge_words:
            yield f"Every allocation gives each agent {rule.edge_words}."
    yield (
        "This is the whole LP."
        if whole
        else f"This is NOT the whole LP. It lists only the allocations that {_sieve(question)} "
        "leave. That no iEF lottery on these terms uses any other is verified by "
        "`exactief check`, and not by this file."
    )
    if question.epsilon:
        yield f"Envy up to epsilon = {format_rational(question.epsilon)} is tolerated."


def _sieve(question: Question) -> str:
    """Return the phrase for the arguments by which an LP that is not whole lost its columns."""
    if question.payments.capped:
        return "the limits and the certificate's rounds"
    if question.payments.kind:
        return "the certificate's rounds"
    if question.over == "assignments":
        return "Lemma 3.4, adapted to seats, and the certificate's presolve"
    return "proportionality (Lemma 3.4) and the certificate's presolve"


def _payments(question: Question) -> Iterator[str]:
    """Yield the sentences on which payments the LP allows. `_limits` has those for caps."""
    yield "Payments may differ between outcomes. Money received is positive."
    if question.payments.kind != "C":
        yield f"The certificate is about {question.payments.kind}-payments, which this LP relaxes."
    if question.payments.capped:
        return
    if question.payments.rent is not None:
        when = "in every outcome" if question.payments.fixed_total else "on average"
        paid = "An agent may be paid." if question.payments.allow_negative else "No agent is paid."
        yield f"The payments add up to the rent {when}. {paid}"
    if question.payments.allow_negative or not question.payments.fixed_total:
        yield (
            "The LP can pay in an outcome of probability 0, so by itself it does not show that "
            "its value is attained."
        )


def _limits(question: Question) -> Iterator[str]:
    paid = "An agent may be paid." if question.payments.allow_negative else "No agent is paid."
    yield (
        "In every outcome the payments add up to the rent, within the limits that follow. An "
        f"allocation that cannot raise the rent within them has no column. {paid}"
    )
    if question.payments.affordable:
        yield "Limit: no agent pays more than their item is worth to them."
    for agent, most in enumerate(question.payments.budgets, 1):
        if most is not None:
            yield f"Limit: agent {agent} pays at most {format_rational(most)}."


def _expectation(listing: Listing) -> str:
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


def _row(name: RowName) -> str:
    assert isinstance(name, EnvyRow), "every other row has a meaning of its own"
    return (
        f"agent {name.agent + 1} with {_bundle(name.bundle)} does not envy agent {name.other + 1}"
    )


def _column(key: Hashable) -> str:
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
    return "+".join(str(item + 1) for item in bundle) or "nothing"


def _allocation(allocation: Allocation) -> str:
    return " | ".join(map(_bundle, allocation))
