"""Which lotteries an answer speaks of: its seats, wanted items and marginals."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...model.answers import LeastEpsilon, Marginals, Paid, Solved, Source, Verified
from ...model.instance import MAX_CAPACITY, Instance, Over
from ...text.view import Block, Suggestion, Table, show_alone, show_number
from ...text.wording import counted

Allocating = Solved | LeastEpsilon | Paid | Verified

_MAX_CELLS = 10_000


def marginals_of(answer: Allocating) -> Marginals | None:
    return answer.marginals if isinstance(answer, Solved | LeastEpsilon) else None


def scope(answer: Allocating, *more: str) -> str:
    """Such as "over assignments (2 seats per item; wanted items only)"."""
    instance, terms = answer.instance, []
    if instance.capacity is not None:
        alike = len(set(instance.capacity)) == 1
        terms.append(f"{show_seats(instance.capacity[0])} per item" if alike else "seats as below")
    terms += ["wanted items only"] * instance.wanted_only
    terms += ["marginals as given"] * (marginals_of(answer) is not None)
    listed = "; ".join([*terms, *more])
    return f"over {answer.over}" + f" ({listed})" * bool(listed)


def show_seats(count: int) -> str:
    """A certificate may have more than an instance holds."""
    return "at least " * (count == MAX_CAPACITY) + counted(count, "seat")


def describe_scope(answer: Allocating) -> Iterator[Block]:
    """All that `scope` points to."""
    instance, marginals = answer.instance, marginals_of(answer)
    if instance.wanted_only:
        yield "An item is wanted by the agents who value it above 0."
    if len(set(instance.seats)) > 1:
        rows = [[show_alone(j), show_seats(c)] for j, c in zip(instance.items, instance.seats)]
        yield Table("Seats", ["item", "has"], rows)
    if marginals is not None:
        yield _marginals(instance, marginals)
        if marginals.source:
            yield describe_source(marginals.source, "This")
    if advice := one_each_advice(instance, answer.over):
        yield advice


def _marginals(instance: Instance, marginals: Marginals) -> Block:
    if len(instance.agents) * len(instance.items) > _MAX_CELLS:
        return "The matrix of the given marginals is in the certificate, and too large to show."
    chances: list[list[str | Fraction]] = [
        [show_alone(agent), *row] for agent, row in zip(instance.agents, marginals.matrix)
    ]
    return Table("Given marginals", ["marginals", *map(show_alone, instance.items)], chances)


def one_each_advice(instance: Instance, over: Over) -> Suggestion | None:
    if over != "partitions" or instance.square:
        return None
    shared = ", and --capacity to let them share" * (len(instance.items) < len(instance.agents))
    return Suggestion(
        "The table is not square, so all items are handed out, in bundles. "
        f"Use --one-each to give every agent exactly one{shared}."
    )


def describe_source(source: Source, subject: str) -> str:
    divided = f", divided by {show_number(source.line_sum)}" * (source.line_sum != 1)
    if not source.distance:
        return f"{subject} is the matrix that was read{divided}."
    return (
        f"{subject} is not the matrix that was read{divided}: it keeps the zeros, and moves an "
        f"entry by up to {show_number(source.distance)}."
    )
