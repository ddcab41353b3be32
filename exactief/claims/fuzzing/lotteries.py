"""Strategies for lotteries, each with its instance.

A lottery has the form of `Result.lottery`. It is over assignments if the instance has seats, else
over matchings if it is square, and else over partitions, so `verify(*case)` takes any case.
`one_each`, `capacity` and `wanted_only` give seats to the instances, as in `instances`.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from hypothesis import reject
from hypothesis import strategies as st

from ...api.judging import Notions, read_notions
from ...api.result import with_names
from ...errors import BadInput
from ...model.instance import Allocation, Instance, as_allocation
from ...model.lottery import Lottery, Outcome
from ...question.fairness import Fairness
from .counting import count_allocations
from .definition import extreme_lottery, open_to_next, partition
from .mixes import count_mixes, list_supports, list_weights
from .needing import instances_with_lottery
from .polytope import listed_allocations, vertex_lotteries
from .ranges import CaseRange, range_of, with_range
from .table_ranges import instance_range_of, single_range, with_instance_range
from .tables import Size, instances, seat_sizes, sizes, with_seats

InstanceSource = Instance | st.SearchStrategy[Instance]

_MAX_OUTCOME_WEIGHT = 4
_MAX_EDGE_SCORE = 3
_ITEMS_AND_OVER = "items is for the default instances, so it does not go with over"


class Case(NamedTuple):
    """An instance and a lottery for it, with agents and items given by name, as `verify` takes
    them.
    """

    instance: Instance
    lottery: list[tuple[Fraction, dict[str, list[str]]]]


def named_case(instance: Instance, lottery: Lottery) -> Case:
    """Return the instance and the lottery as a case, with names in place of
    the lottery's indices.
    """
    return Case(instance, [(o.probability, with_names(instance, o.allocation)) for o in lottery])


def lotteries(
    over: InstanceSource | None = None,
    *,
    outcomes: Size = (1, 4),
    one_each: bool = False,
    capacity: Size | None = None,
    wanted_only: bool = False,
    items: Size | None = None,
) -> st.SearchStrategy[Case]:
    """Return a strategy for an instance together with a lottery, which may or may not be fair.

    Args:
        over: An `Instance`, or a strategy for instances. The default is `instances()`.
        outcomes: How many allocations are drawn, or a pair (least, most). Allocations that come out
            equal are merged.
        one_each: Whether the instances ask for one item each, with items left over.
        capacity: Each item's number of seats, or a pair (least, most). It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.
        items: The number of items of the default instances, or a pair (least, most). It does not go
            with `over`.

    Returns:
        A Hypothesis strategy that gives a pair with the fields `instance` and `lottery`, so that
        `verify(*case)` takes it.

    Raises:
        BadInput: A size is malformed, or the arguments do not go together.

    >>> from hypothesis import find
    >>> case = find(lotteries(), lambda case: len(case.lottery) == 2)
    >>> sum(probability for probability, allocation in case.lottery)
    Fraction(1, 1)
    """
    if over is None:
        over = instances(items=items)
    elif items is not None:
        raise BadInput(_ITEMS_AND_OVER)
    seats = seat_sizes(one_each, capacity, wanted_only)
    tables = with_seats(_instance_strategy(over), seats, wanted_only)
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
            weights[allocation] = weights.get(allocation, 0) + draw(
                st.integers(1, _MAX_OUTCOME_WEIGHT)
            )
        return _weighted_case(instance, weights)

    return with_range(build(), lambda symmetric: _lottery_range(tables, counts[-1], symmetric))


def _weighted_case(instance: Instance, weights: dict[Allocation, int]) -> Case:
    """Return the case whose lottery has these proportions, with its allocations sorted."""
    total = sum(weights.values())
    return named_case(
        instance, tuple(Outcome(Fraction(weights[a], total), a) for a in sorted(weights))
    )


def _lottery_range(
    tables: st.SearchStrategy[Instance], draws: int, symmetric: bool
) -> CaseRange | None:
    """Return the range of the lotteries that at most `draws` weighted allocations can give.

    A least number of draws rules out no lottery. If coprime weights add up to less than that
    number, then their first multiple that reaches it can be split into just that many draws.
    """
    found = instance_range_of(tables, symmetric)
    if found is None:
        return None
    over, census = found

    def expand(stem: object) -> Iterator[Case]:
        for instance in over.expand(stem):
            listed = listed_allocations(instance)
            for size in range(1, min(draws, len(listed)) + 1):
                for support in list_supports(listed, size):
                    for weights in list_weights(size, draws, _MAX_OUTCOME_WEIGHT):
                        yield _weighted_case(instance, dict(zip(support, weights)))

    cases = None
    if census is not None:
        mixes = [count_mixes(count_allocations(s), draws, _MAX_OUTCOME_WEIGHT) for s in census]
        if None not in mixes:
            cases = sum(count * (each or 0) for count, each in zip(census.values(), mixes))
    words = (
        f"the lotteries that mix at most {draws:,} allocations, which may repeat, with weights "
        f"1 to {_MAX_OUTCOME_WEIGHT}, for {over.words}"
    )
    if draws == 1:
        words = f"the lotteries with a single outcome for {over.words}"
    return over._replace(words=words, cases=cases, expand=expand)


def rearranged_lotteries(
    tables: st.SearchStrategy[Instance], *patterns: tuple[int, ...]
) -> st.SearchStrategy[Case]:
    """Return a strategy for cases whose weights on all the allocations are a pattern, in any order.

    Each pattern has a weight for each allocation of the tables.
    """
    orders = sorted({order for pattern in patterns for order in permutations(pattern)})

    def case(instance: Instance, weights: tuple[int, ...]) -> Case:
        pairs = zip(listed_allocations(instance), weights, strict=True)
        return _weighted_case(instance, {allocation: w for allocation, w in pairs if w})

    def whole_range(symmetric: bool) -> CaseRange | None:
        if (over := range_of(tables, symmetric)) is None:
            return None
        shown = " or ".join(":".join(map(str, pattern)) for pattern in patterns)
        return over._replace(
            words=f"the lotteries with weights {shown}, in any order, for {over.words}",
            cases=None if over.cases is None else over.cases * len(orders),
            expand=lambda stem: (case(table, w) for table in over.expand(stem) for w in orders),
        )

    return with_range(st.builds(case, tables, st.sampled_from(orders)), whole_range)


def ief_lotteries(
    over: InstanceSource | None = None,
    *,
    one_each: bool = False,
    capacity: Size | None = None,
    wanted_only: bool = False,
    items: Size | None = None,
    fairness: Notions = None,
    ex_post: Notions = None,
) -> st.SearchStrategy[Case]:
    """Return a strategy for an instance together with a lottery that is iEF.

    Each lottery is a vertex of the paper's LP (1) in a random direction. An instance without such a
    lottery is skipped.

    Args:
        over: An `Instance`, or a strategy for instances. The default is `instances_with_lottery()`.
        one_each: Whether the instances ask for one item each, with items left over.
        capacity: Each item's number of seats, or a pair (least, most). It implies `one_each`.
        wanted_only: Whether nobody may get an item that they value at 0. It implies `one_each`.
        items: The number of items of the default instances, or a pair (least, most). It does not go
            with `over`.
        fairness: What the lottery must meet: one or more of "ief", "iefx", "ief1" and "ex-ante", or
            else "none". The default is "ief".
        ex_post: What every outcome must meet: any of "ef", "efx", "ef1", "prop" and "mms".

    Returns:
        A Hypothesis strategy that gives a pair with the fields `instance` and `lottery`, so that
        `verify(*case)` takes it.

    Raises:
        BadInput: A size is malformed, or the arguments do not go together.

    >>> from hypothesis import find
    >>> from exactief import verify
    >>> verify(*find(ief_lotteries(), lambda case: True)).status
    'ief'
    """
    asked = read_notions(fairness, ex_post)
    if over is None:
        over = instances_with_lottery(items=items, fairness=asked.notions, ex_post=asked.ex_post)
    elif items is not None:
        raise BadInput(_ITEMS_AND_OVER)
    seats = seat_sizes(one_each, capacity, wanted_only)
    tables = with_seats(_instance_strategy(over), seats, wanted_only)

    @st.composite
    def build(draw: st.DrawFn) -> Case:
        instance = draw(tables)
        row = st.tuples(*[st.integers(0, _MAX_EDGE_SCORE)] * len(instance.items))
        scores = [draw(row) for _ in instance.agents]

        def score(allocation: Allocation) -> int:
            return sum(
                scores[agent][item] for agent, held in enumerate(allocation) for item in held
            )

        lottery = extreme_lottery(instance, score, fairness=asked)
        if lottery is None:
            reject()
        return named_case(instance, lottery)

    return with_range(build(), lambda symmetric: _vertex_range(tables, asked, symmetric))


def _vertex_range(
    tables: st.SearchStrategy[Instance], fairness: Fairness, symmetric: bool
) -> CaseRange | None:
    """Return the range of the vertices of LP (1), for each instance in the range of `tables`."""
    over = range_of(tables, symmetric)
    if over is None:
        return None

    def expand(stem: object) -> Iterator[Case]:
        for instance in over.expand(stem):
            for lottery in vertex_lotteries(instance, fairness):
                yield named_case(instance, lottery)

    words = f"{over.words}, each with every extreme {fairness.kind}"
    return over._replace(words=words, cases=None, expand=expand)


def _instance_strategy(over: object) -> st.SearchStrategy[Instance]:
    """Return `over`, which is an instance or a strategy, as a strategy."""
    if isinstance(over, Instance):
        return with_instance_range(st.just(over), lambda _: single_range(over))
    if not isinstance(over, st.SearchStrategy):
        raise BadInput("over must be an Instance, or a strategy for them such as instances()")
    return over
