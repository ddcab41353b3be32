"""Envy conditions that cannot hold together, in the user's names."""

from __future__ import annotations

from collections.abc import Iterable

from .instance import Instance
from .rows import EnvyRow

_NAMED = 4


def name_conflict(instance: Instance, rows: Iterable[EnvyRow]) -> str:
    """Return a clause, in the user's names, that says that at least one of the envy rows fails."""
    cases = [
        f"agent {instance.agents[agent]} with "
        f"{' + '.join(instance.items[item] for item in bundle) or 'nothing'} "
        f"envies agent {instance.agents[other]}"
        for agent, bundle, other in sorted(rows)
    ]
    if len(cases) > _NAMED + 1:
        cases[_NAMED:] = [f"one of {len(cases) - _NAMED:,} other envy conditions fails"]
    return ", or ".join(cases)
