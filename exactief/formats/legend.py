"""What an exported linear program is, and what each of its rows and columns stands for."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterator
from textwrap import wrap
from typing import NamedTuple

from ..engine.formulation import Column
from ..engine.listing import Listing
from ..exact.rational import format_rational
from ..model.answers import LeastEpsilon, Paid, Repair, Solved, Terms, Verified
from ..model.instance import Allocation, Bundle
from ..model.rows import EnvyRow, RowName
from .describe.seats import marginals_of, scope, show_seats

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


def label(
    answer: Solved | LeastEpsilon | Paid | Verified, listing: Listing, whole: bool
) -> Labelled:
    rows = {key: f"r{number}" for number, key in enumerate(listing.rows, 1)}
    columns = {key: f"x{number}" for number, key in enumerate(listing.columns, 1)}
    instance = answer.instance
    seats = [f", with {show_seats(c)}" * bool(instance.capacity) for c in instance.seats]
    legend = [
        *_notes(answer, whole),
        f"{'Maximise' if listing.sign > 0 else 'Minimise'}, with all variables >= 0. "
        + _expectation(listing),
        "An allocation lists each agent's items in turn, by number, between bars.",
        *(f"agent {i + 1}: {json.dumps(name)}" for i, name in enumerate(instance.agents)),
        *(f"item {j + 1}: {json.dumps(name)}{seats[j]}" for j, name in enumerate(instance.items)),
        *(f"{rows[key]}: {row.meaning or _row(key)}" for key, row in listing.rows.items()),
        *(f"{name}: {_column(key)}" for key, name in columns.items()),
    ]
    return Labelled(listing, rows, columns, legend)


def _notes(answer: Solved | LeastEpsilon | Paid | Verified, whole: bool) -> Iterator[str]:
    assignments, marginals = answer.over == "assignments", marginals_of(answer)
    left = "Lemma 3.4, adapted to seats," if assignments else "proportionality (Lemma 3.4)"
    left += " and the zero marginals" * bool(marginals) + " and the certificate's presolve"
    if isinstance(answer, Paid):
        epsilon, rent, left = answer.terms.epsilon, answer.terms.rent, "the certificate's rounds"
        yield (
            f"LP (14) of {_PAPER}: the least expected subsidy."
            if rent is None
            else f"LP (14) of {_PAPER}, adapted to a rent of {format_rational(rent)}: the greatest "
            "floor under every agent's expected utility."
        )
        yield from _payments(answer.terms)
        if answer.terms.capped:
            left = "the limits and the certificate's rounds"
            yield from _limits(answer.terms)
    elif isinstance(answer, Verified):
        epsilon = answer.epsilon
        yield (
            f"The {answer.change.kind}-payments that make the given lottery iEF: the least "
            "expected subsidy."
            if isinstance(answer.change, Repair)
            else "The nearest iEF lottery on the given outcomes: the least distance, which is "
            "minus the floor."
        )
    else:
        epsilon = answer.epsilon if isinstance(answer, Solved) else answer.lower
        welfare = answer.welfare if isinstance(answer, Solved) else "utilitarian"
        yield f"LP (1) of {_PAPER}, {scope(answer)}, for {welfare} welfare."
    if assignments and not isinstance(answer, Solved | LeastEpsilon):
        yield f"Lotteries are {scope(answer)}."
    if answer.instance.wanted_only:
        yield "No allocation gives an agent an item that they value at 0."
    yield (
        "This is the whole LP."
        if whole
        else f"This is NOT the whole LP. It lists only the allocations that {left} leave. That no "
        "iEF lottery on these terms uses any other is verified by `exactief check`, and not by "
        "this file."
    )
    if epsilon:
        yield f"Envy up to epsilon = {format_rational(epsilon)} is tolerated."


def _payments(terms: Terms) -> Iterator[str]:
    """Yield the sentences on which payments the LP allows. `_limits` has those for caps."""
    yield "Payments may differ between outcomes. Money received is positive."
    if terms.kind != "C":
        yield f"The certificate is about {terms.kind}-payments, which this LP relaxes."
    if terms.capped:
        return
    if terms.rent is not None:
        when = "in every outcome" if terms.fixed_total else "on average"
        paid = "An agent may be paid." if terms.allow_negative else "No agent is paid."
        yield f"The payments add up to the rent {when}. {paid}"
    if terms.allow_negative or not terms.fixed_total:
        yield (
            "The LP can pay in an outcome of probability 0, so by itself it does not show that "
            "its value is attained."
        )


def _limits(terms: Terms) -> Iterator[str]:
    paid = "An agent may be paid." if terms.allow_negative else "No agent is paid."
    yield (
        "In every outcome the payments add up to the rent, within the limits that follow. An "
        f"allocation that cannot raise the rent within them has no column. {paid}"
    )
    if terms.affordable:
        yield "Limit: no agent pays more than their item is worth to them."
    for agent, most in enumerate(terms.budgets, 1):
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
