"""The long-run behaviour of a finite Markov chain, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


def recurrent_class(moves: Mapping[State, Mapping[State, Fraction]]) -> dict[State, Fraction]:
    """Return the states of one recurrent class, each with its stationary probability.

    `moves[s][t]` is the positive chance that state t follows state s. States are taken out one by
    one, and the chain skips them from then on, until a state can only return to itself. Putting
    them back in reverse gives their weights (Grassmann, Taksar and Heyman, 1985).
    """
    left = {state: dict(chances) for state, chances in moves.items()}
    skipped: list[tuple[State, dict[State, Fraction]]] = []
    for state in moves:
        onward = left.pop(state)
        leaving = 1 - onward.pop(state, Fraction(0))
        if not leaving:
            break
        visits = {source: row.pop(state) / leaving for source, row in left.items() if state in row}
        for source, often in visits.items():
            for target, chance in onward.items():
                left[source][target] = left[source].get(target, 0) + often * chance
        skipped.append((state, visits))
    weights = {state: Fraction(1)}
    for earlier, visits in reversed(skipped):
        if weight := sum(weights.get(source, 0) * often for source, often in visits.items()):
            weights[earlier] = weight
    total = sum(weights.values())
    return {member: weight / total for member, weight in weights.items()}
