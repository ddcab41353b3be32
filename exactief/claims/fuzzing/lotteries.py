"""Strategies for lotteries, each with its instance.

A lottery has the form of `Result.lottery`. It is over assignments if the instance has seats, else
over matchings if it is square, and else over partitions, so `verify(*case)` takes any case.
`one_each`, `capacity` and `wanted_only` give seats to the instances, as in `instances`.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from hypothesis import reject
from hypothesis import strategies as st

from ...api.result import with_names
from ...errors import BadInput
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome
from .definition import extreme_lottery, open_to_next, partition
from .tables import Size, instances, instances_with_lottery, seat_sizes, sizes, with_seats

Tables = Instance | st.SearchStrategy[Instance]


class Case(NamedTuple):
    instance: Instance
    lottery: list[tuple[Fraction, dict[str, list[str]]]]


def named_case(instance: Instance, lottery: Lottery) -> Case:
    return Case(instance, [(o.probability, with_names(instance, o.allocation)) for o in lottery])


def lotteries(
    over: Tables | None = None,
    *,
    outcomes: Size = (1, 4),
    one_each: bool = False,
    capacity: Size | None = None,
    wanted_only: bool = False,
) -> st.SearchStrategy[Case]:
    """Pairs (instance, lottery), fair or not. Outcomes that come out equal are merged."""
    seats = seat_sizes(one_each, capacity, wanted_only)
    tables = with_seats(_tables(over, instances()), seats, wanted_only)
    counts = sizes(outcomes, "outcomes")

    @st.composite
    def build(draw: st.DrawFn) -> Case:
        instance = draw(tables)
        n, m = len(instance.agents), len(instance.items)
        weights: dict[Allocation, int] = {}
        for _ in range(draw(st.sampled_from(counts))):
            if instance.capacity is not None:
                taken: list[int] = []
                for _ in range(n):
                    taken.append(draw(st.sampled_from(open_to_next(instance, taken) or reject())))
                allocation = as_allocation(taken)
            elif instance.square:
                allocation = as_allocation(draw(st.permutations(range(n))))
            else:
                allocation = partition(n, draw(st.tuples(*[st.integers(0, n - 1)] * m)))
            weights[allocation] = weights.get(allocation, 0) + draw(st.integers(1, 4))
        total = sum(weights.values())
        return named_case(
            instance, tuple(Outcome(Fraction(w, total), a) for a, w in weights.items())
        )

    return build()


def ief_lotteries(
    over: Tables | None = None,
    *,
    one_each: bool = False,
    capacity: Size | None = None,
    wanted_only: bool = False,
) -> st.SearchStrategy[Case]:
    """Pairs (instance, iEF lottery): vertices of LP (1), in random directions.

    By default the instance has no envy-free matching. Instances without a lottery are skipped.
    """
    seats = seat_sizes(one_each, capacity, wanted_only)
    tables = with_seats(_tables(over, instances_with_lottery()), seats, wanted_only)

    @st.composite
    def build(draw: st.DrawFn) -> Case:
        instance = draw(tables)
        row = st.tuples(*[st.integers(0, 3)] * len(instance.items))
        taste = [draw(row) for _ in instance.agents]
        lottery = extreme_lottery(
            instance,
            lambda allocation: sum(t[j] for t, held in zip(taste, allocation) for j in held),
        )
        if lottery is None:
            reject()
        return named_case(instance, lottery)

    return build()


def _tables(over: object, default: st.SearchStrategy[Instance]) -> st.SearchStrategy[Instance]:
    if over is None:
        return default
    if isinstance(over, Instance):
        return st.just(over)
    if not isinstance(over, st.SearchStrategy):
        raise BadInput("over must be an Instance, or a strategy for them such as instances()")
    return over
