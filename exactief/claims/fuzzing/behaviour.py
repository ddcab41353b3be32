"""Rough pictures of a case, by which a search tells a new kind of case from a familiar one."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from math import ceil

from ...api.result import Result, claim_of, lottery_of
from ...exact.rational import add_up
from ...model.instance import Instance
from .finding import size_of

_RESULTS_OUTLINED = 4
_OUTCOMES_TOLD_APART = 6
_ENVY_STEPS = 4
_STEPS = 16
"""Two ratios are told apart if they differ by about one part in this many."""


def behaviours(case: object, results: Sequence[Result], climbing: bool) -> list[Hashable]:
    """Return the kinds that a case belongs to: by what exactief answered, and by its tables.

    A climb keeps each combination of the two, or it would stay on one hill. Without a score to
    choose by, so many combinations would drown the rare answers.
    """
    answers = size_of(case), *map(_outline, results[:_RESULTS_OUTLINED])
    tables = _outline_tables(case)
    return [(answers, tables)] if climbing else [(answers, None), (None, tables)]


def _outline_tables(part: object) -> Hashable:
    """Return for each table in a case how many items reach each agent's proportional share.

    Those are the items that an agent can hold in an iEF lottery over matchings.
    """
    if isinstance(part, Instance):
        n, totals = len(part.agents), map(sum, part.values)
        rows = zip(part.values, totals)
        return tuple(sorted(sum(n * value >= total for value in row) for row, total in rows))
    return tuple(map(_outline_tables, part)) if isinstance(part, tuple) else None


def _outline(result: Result) -> Hashable:
    """Return a result's status and properties, its lottery's shape, and what fairness costs."""
    claim = claim_of(result)
    outcomes = [outcome["allocation"] for outcome in claim.get("lottery") or ()]
    shares = [len({tuple(each[agent]) for each in outcomes}) for agent in next(iter(outcomes), ())]
    return (
        claim["status"],
        min(len(outcomes), _OUTCOMES_TOLD_APART),
        tuple(sorted(shares)) if claim["problem"] != "verify" else (),
        _steps_apart(claim.get("value"), claim.get("unconstrained") or claim.get("envy_free")),
        tuple((claim.get("properties") or {}).values()),
        _envy_ex_post(result) if claim["problem"] == "solve" and len(outcomes) > 1 else 0,
    )


def _envy_ex_post(result: Result) -> int:
    """Return the most envy in any outcome, in steps of the envious agent's greatest value."""
    instance, lottery = lottery_of(result) or (None, ())
    most = 0
    for agent, row in enumerate(instance.values if instance else ()):
        unit = max(map(abs, row)) / _ENVY_STEPS or 1
        for outcome in lottery:
            worths = [add_up(row[item] for item in bundle) for bundle in outcome.allocation]
            most = max(most, ceil((max(worths) - worths[agent]) / unit))
    return most


def _steps_apart(first: str | None, second: str | None) -> int | None:
    """Return how far apart two figures of a claim are, in steps of the larger one's size.

    The result is 0 just if they are equal, and None if either is missing or irrational.
    """
    if first is None or second is None:
        return None
    if first == second:
        return 0
    try:
        a, b = Fraction(first), Fraction(second)
    except ValueError:
        return None
    return ceil(_STEPS * abs(a - b) / max(abs(a), abs(b)))
