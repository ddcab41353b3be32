"""Finding the columns that a step does not cover: in a list of matchings, or by search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from heapq import nlargest
from operator import itemgetter, mul
from typing import NamedTuple

from ...budget import Budget
from ...exact.rational import Rational
from ...guide.advice import suggest_hint
from ...matching.search import Search
from ...matching.weights import Hint
from ...model.instance import Matching
from ..pricing import envy_weights
from .market import Market, Money, Share
from .master import Work
from .step import Lagrangian, Step

Options = Callable[[Matching, list[int]], Iterable[tuple[int, Money]]]
"""The vertices and rays that may be best for a matching, given L's slopes there."""

_BATCH = 40  # columns of each weight, from a list
_EARLY = 5  # columns from a search before it looks only for better ones


class Priced(NamedTuple):
    """The most that L exceeds the level by at a vertex, and grows by along a ray; at least 0."""

    shares: list[Share]
    excess: Fraction
    growth: Fraction
    hints: Sequence[Hint] = ()
    nodes: int = 0


def price_listed(
    market: Market,
    matchings: Iterable[Matching],
    step: Step,
    level: Rational,
    budget: Budget,
    options: Options | None = None,
) -> Priced:
    lagrangian = Lagrangian(market, step, level)
    found: tuple[list[tuple[Rational, Share]], ...] = ([], [])
    for count, matching in enumerate(matchings):
        if not count % 256:
            budget.check()
        base, slopes = lagrangian.at(matching)
        for weight, money in options(matching, slopes) if options else market.generators:
            if (gain := weight * base + sum(map(mul, slopes, money))) > 0:
                found[weight].append((gain, (matching, weight, money)))
    best = [nlargest(_BATCH, gains, key=itemgetter(0)) for gains in found]
    growth, excess = (Fraction(gains[0][0] if gains else 0, lagrangian.scale) for gains in best)
    return Priced([share for gains in best for _, share in gains], excess, growth)


def price_all(market: Market, step: Step, level: Rational, work: Work) -> Priced:
    """One search for each vertex, which is 2EBM, and for each ray, which is an assignment."""
    shares: list[Share] = []
    most = [Fraction(0), Fraction(0)]
    hints, nodes = [], 0
    for weight, money in market.generators:
        work.budget.check()
        search, constant = new_search(market, step, weight, money, work)
        threshold = weight * level - constant
        for count, (matching, total) in enumerate(search.above(threshold), 1):
            shares.append((matching, weight, money))
            most[weight] = max(most[weight], total - threshold)
            if count >= _EARLY:
                search.raise_threshold(threshold + most[weight])
        hints.append(_paired(search.hint, step, money) if weight else search.hint)
        nodes += search.nodes
    return Priced(shares, most[1], most[0], hints, nodes)


def new_search(
    market: Market, step: Step, weight: int, money: Money, work: Work
) -> tuple[Search, Fraction]:
    """L at one vertex, or its growth along one ray, as a search's total plus a constant."""
    n, rent = market.n, market.rent
    linear = {
        (i, j): 0 if rent is None else weight * step.objective[i] * market.values[i][j]
        for i in range(n)
        for j in range(n)
    }
    for (i, (j,), k), y in step.envy.items():
        linear[i, j] += y * (money[i] - money[k])
    weights = envy_weights(market.instance, linear, step.envy if weight else {}, market.epsilon)
    constant = weight * step.total * (rent or 0) + sum(map(mul, step.slopes(market), money))
    return Search(weights, work.budget, suggest_hint if work.guide else None), constant


def _paired(hint: Hint, step: Step, money: Money) -> Hint:
    """The format counts a vertex's payments among the pair weights, so shift them out again."""
    n = len(money)
    shifts = {edge: (list(by_agent), by_item) for edge, (by_agent, by_item) in hint.shifts.items()}
    for (i, (j,), k), y in step.envy.items():
        if money[i] != money[k]:
            by_agent, _ = shifts.setdefault((i, j), ([0] * n, [0] * n))
            by_agent[k] += round(hint.scale * y * (money[i] - money[k]))
    return hint._replace(shifts=shifts)
