"""The guide's front door. Nothing here loads numpy or HiGHS until it is called."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from ..budget import Budget
from ..lp.program import Basis, Program
from ..matching.assignment import Edges
from ..matching.weights import Hint, Weights
from ..model.instance import Allocation, Instance, Matching
from ..model.welfare import AVERAGE_NASH
from . import optional

Stage = Literal["relaxed", "roaming", "searching", "converged", "refuted"]


class Scouted(NamedTuple):
    """Where the guide's own column generation stands. The details are worked out when asked for.

    While "roaming" its columns seldom hold a lottery yet.
    `spread` is how far it thinks its bounds are apart, or how clearly there is no lottery.
    """

    stage: Stage
    spread: Fraction
    multipliers: Callable[[], dict[tuple[int, int, int], Fraction]]
    hint: Callable[[], Hint | None]
    support: Callable[[], list[Matching] | None]


@optional
def suggest_basis(program: Program, budget: Budget) -> Basis | None:
    """A basis for `Simplex.start_from` that is probably optimal, or proves infeasibility."""
    from .highs import find_basis

    return find_basis(program, budget)


@optional
def suggest_hint(weights: Weights, budget: Budget | None = None) -> Hint | None:
    """An `Adviser` for `Search`."""
    from .smoothing import find_hint

    return find_hint(weights, budget or Budget())


def suggest_rounds(
    instance: Instance,
    edges: Edges,
    epsilon: Fraction,
    welfare: str,
    listed: Sequence[Allocation] | None,
    budget: Budget,
) -> Iterator[Scouted]:
    """Ever better guesses at LP (1) over the matchings within `edges`. They may stop early."""

    def start() -> Iterator[Scouted]:
        import numpy

        from .landscape import Landscape
        from .scout import Scout

        land = Landscape(instance, edges, epsilon, welfare)
        # Any other welfare is found faster by searching, even when there is a list.
        use_list = listed is not None and welfare == AVERAGE_NASH
        pool = land.numbered(numpy.array(listed)[:, :, 0]) if use_list else None
        return Scout(land, pool, budget).rounds()

    rounds = optional(start)()
    while rounds is not None and (scouted := optional(rounds.__next__)()) is not None:
        yield scouted
