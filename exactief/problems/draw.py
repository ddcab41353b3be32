"""Drawing one outcome with exactly its probability. `docs/reference/sharing.md` states the rule."""

from __future__ import annotations

from bisect import bisect_right
from hashlib import shake_256
from itertools import accumulate
from secrets import randbelow

from ..exact.rational import common_denominator, scaled
from ..model.instance import Instance
from ..model.lottery import Lottery, Outcome


def draw_outcome(instance: Instance, lottery: Lottery, seed: str | None) -> Outcome:
    """Return one outcome of the lottery, drawn with exactly its probability.

    Each outcome holds its share of the tickets. The ticket comes from `seed`, or from the system's
    randomness if `seed` is None.
    """
    tickets = common_denominator(outcome.probability for outcome in lottery)
    ticket = randbelow(tickets) if seed is None else _seeded_ticket(seed, tickets)
    return ticket_holder(instance, lottery, ticket, tickets)


def ticket_holder(instance: Instance, lottery: Lottery, ticket: int, tickets: int) -> Outcome:
    """Return the outcome that holds `ticket`, when `tickets` are dealt out by probability.

    Outcomes are ranked by the names of agents and items, so the order of a file's outcomes or
    columns plays no part.
    """
    agents = sorted(range(len(instance.agents)), key=instance.agents.__getitem__)

    def names(outcome: Outcome) -> list[list[str]]:
        return [sorted(instance.items[item] for item in outcome.allocation[i]) for i in agents]

    ranked = sorted(lottery, key=names)
    ends = list(accumulate(scaled(outcome.probability, tickets) for outcome in ranked))
    return ranked[bisect_right(ends, ticket)]


def _seeded_ticket(seed: str, tickets: int) -> int:
    """Return a uniformly distributed ticket below `tickets`, determined by hashing the seed.

    Numbers that are too large are rejected, since a remainder would favour the low tickets.
    """
    bits = (tickets - 1).bit_length()
    size_in_bytes = (bits + 7) // 8
    attempt = 0
    while True:
        digest = shake_256(f"exactief-draw-1:{attempt}:{seed}".encode()).digest(size_in_bytes)
        number = int.from_bytes(digest, "big") % (1 << bits)
        if number < tickets:
            return number
        attempt += 1
