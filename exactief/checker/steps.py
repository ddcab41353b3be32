"""The far bound of a subsidy or rent problem: `dual`, `rounds` and `boxes` proofs.

A step defines L(b,p), whose expectation is ≥ 0 for a pair that reaches z, and > 0 for one that
beats z if the step is weighted. With z = None the proof is that there is no pair.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import lcm
from operator import add, getitem, mul

from .arithmetic import add_up, common
from .assignments import list_assignments
from .envy import by_share, read_multipliers
from .errors import Undecided
from .instance import Instance, allocation_of
from .limits import length
from .market import Market
from .payments import most_gained, weigh
from .reader import Field
from .search import read_hints, search
from .text import show

MAX_LISTED = 8  # Agents, for the proofs that list all matchings.
MAX_ASSIGNMENTS = 40_320
Box = tuple[list[Fraction], list[Fraction]]  # Its lower and its upper corner.


class Step:
    """L(b,p) = constant + Σ_i (τ_i·v_i(b_i) + reward_i·p_i) + Y(b,p).

    Multipliers are numerators over `per`. L is a numerator over `per` times the instance's unit.
    """

    def __init__(self, field: Field, market: Market, z: Fraction | None) -> None:
        self.field, self.instance, self.noun = field, market.instance, market.noun
        instance = market.instance
        n, m, unit, budget = instance.n, instance.m, instance.unit, instance.budget
        field.keys("envy objective", "hints" if market.subsidy else "hints total")
        y = read_multipliers(field["envy"], self.instance, Field.nonnegative)
        if market.subsidy:
            weight = field["objective"].nonnegative()
            tau, reward, constant = [Fraction(0)] * n, [-weight] * n, weight * (z or 0)
        else:
            tau = [entry.nonnegative() for entry in field["objective"].entries(n)]
            weight, mu = add_up(budget, tau, field), field.get("total", "0").rational()
            reward, constant = [t + mu for t in tau], mu * market.rent - weight * (z or 0)
        self.weighted = weight > 0
        if self.weighted and z is None:
            field["objective"].reject("must be zero in a proof that there is no pair")
        flat, self.per = common(budget, [constant, *tau, *reward, *y.values()], field)
        self.length = length(max(map(abs, flat)))
        budget.table(n * m * self.length, "the edge weights")
        self.constant, self.tau, self.reward = flat[0] * unit, flat[1 : n + 1], flat[n + 1 :][:n]
        self.shares = by_share(dict(zip(y, flat[2 * n + 1 :], strict=True)))
        self.y = [[self.shares.get((i, 1 << j), {}) for j in range(m)] for i in range(n)]

    def affine(self, b: Sequence[int]) -> tuple[int, list[int]]:
        """L(b,0), and the slope of L in each p_i, which is a numerator over `per` alone."""
        y, slopes = weigh(self.instance, self.shares, allocation_of(b), self.length)
        gain = sum(map(mul, self.tau, map(getitem, self.instance.values, b)))
        return self.constant + gain + y, list(map(add, slopes, self.reward))

    def slope(self, i: int, j: int, direction: Sequence[int]) -> int:
        """The part of L's slope along `direction` that is due to the edge (i,j)."""
        envy = sum(y * (direction[i] - direction[k]) for k, y in self.y[i][j].items())
        return self.reward[i] * direction[i] + envy

    def pair(self, per: int, p: Sequence[int], i: int, j: int, k: int, l: int) -> int:
        """The part of Y due to two edges, times `per`, for payments p over `per`."""
        values, epsilon = self.instance.values, self.instance.epsilon
        gap = (p[i] - p[k]) * self.instance.unit
        mine = (values[i][j] - values[i][l] + epsilon) * per + gap
        theirs = (values[k][l] - values[k][j] + epsilon) * per - gap
        return self.y[i][j].get(k, 0) * mine + self.y[k][l].get(i, 0) * theirs

    def require_finite(self, b: Sequence[int], growth: int) -> None:
        if growth > 0:
            self.reject(b, f"L grows along a ray, at the rate {show(Fraction(growth, self.per))}")

    def is_tight(self, b: Sequence[int], value: int, per: int) -> bool:
        """Whether M(b) = 0, given M(b) as a numerator over `per` times L's denominator."""
        if value > 0:
            self.reject(b, f"M is {show(Fraction(value, self.per * self.instance.unit * per))} > 0")
        return value == 0

    def reject(self, b: Sequence[int], reason: str) -> None:
        matching = self.instance.words.allocation(allocation_of(b))
        self.field.reject(f"at the {self.noun} {matching}, {reason}")


def check_dual(field: Field, market: Market, z: Fraction | None) -> None:
    step, instance = Step(field, market, z), market.instance
    if z is not None and not step.weighted:
        field["objective"].reject("must not be all zero")
    n, m, unit = instance.n, instance.m, instance.unit
    seats, budget = instance.seats, instance.budget
    most, hints = -1 if z is None else 0, read_hints(field, seats)
    edges = [(i, j) for i in range(n) for j in range(m)]
    listed = sum(len(step.y[i][j]) for i, j in edges)
    for vertex in market.vertices():
        p, per = common(budget, vertex, "the rent")
        whole = step.per * unit * per
        size = instance.length + length(per * unit * max(1, *map(abs, p))) - 1  # of a margin
        budget.table(n * m * (step.length + size), "the edge weights")
        budget.work((n + listed) * m * step.length * size)
        linear = {
            (i, j): step.tau[i] * instance.values[i][j] * per + step.reward[i] * p[i] * unit
            for i, j in edges
        }
        pair = partial(step.pair, per, p) if listed else None
        for b in search(
            seats, linear, pair, most * whole - step.constant * per, whole, next(hints), budget
        ):
            constant, slopes = step.affine(b)
            if (value := constant * per + sum(map(mul, slopes, p)) * unit) > most * whole:
                step.reject(b, f"M exceeds {most} by {show(Fraction(value, whole) - most)}")
    for ray in market.rays():
        budget.work((n * m + listed) * step.length)
        linear = {(i, j): step.slope(i, j, ray) for i, j in edges}
        for b in search(seats, linear, None, 0, step.per, next(hints), budget):
            step.require_finite(b, sum(linear[edge] for edge in enumerate(b)))


def _all_assignments(field: Field, instance: Instance) -> list[tuple[int, ...]]:
    if instance.over == "matchings":
        if instance.n > MAX_LISTED:
            raise Undecided(f"{field}: there are {instance.n} agents; the limit is {MAX_LISTED}")
        return list(permutations(range(instance.n)))
    if (listed := list_assignments(instance.seats, MAX_ASSIGNMENTS, instance.budget)) is None:
        raise Undecided(f"{field}: there are over {MAX_ASSIGNMENTS:,} assignments, the limit")
    return listed


def check_rounds(field: Field, market: Market, z: Fraction | None, *, unreached: bool) -> None:
    """Show that no pair beats z, or with `unreached` that none reaches it."""
    instance = market.instance
    left, weighted = _all_assignments(field, instance), False
    if market.caps:
        instance.budget.work(len(left) * instance.n * market.length)
        left = [b for b in left if sum(market.charges(b)) >= market.due]
    rent, per = market.due, market.per
    for entry in field.entries():
        step = Step(entry, market, z)
        weighted |= step.weighted
        tight = []
        for b in left:
            constant, slopes = step.affine(b)
            # The steepest of P's rays, and the best of its vertices.
            low, high = min(slopes), max(slopes)
            if market.caps:
                instance.budget.work(instance.n * step.length * market.length)
                growth, value = 0, constant * per + market.most_gained(b, slopes)
            elif market.balanced:
                growth, value = 0 if market.sign else high - low, constant * per - rent * low
            else:
                growth, value = {1: high, -1: -low, 0: max(high, -low)}[market.sign], constant * per
            step.require_finite(b, growth)
            if step.is_tight(b, value, per):
                tight.append(b)
        left = tight
    if left and (unreached or not weighted):
        matching = instance.words.allocation(allocation_of(left[0]))
        field.reject(
            f"the {market.noun} {matching} is left" + ", and no step is weighted" * (not unreached)
        )


def _root_box(market: Market, z: Fraction | None, size: int) -> Box:
    instance, n = market.instance, market.instance.n
    if market.subsidy:
        low, high = Fraction(0), z or Fraction(0)
    elif market.sign:
        low, high = -market.rent, Fraction(0)
    else:
        # With V the largest value plus ε, the envy rows keep each payment at most V below the
        # mean, and so at most (n−1)·V above it.
        reach = Fraction(n * (max(map(max, instance.values)) + instance.epsilon), instance.unit)
        low, high = Fraction(-market.rent, n) - reach, Fraction(-market.rent, n) + reach
    return [low] * size, [high] * size


def _leaves(field: Field, root: Box) -> Iterator[tuple[Field, Box]]:
    """The leaves of the tree, whose boxes cover the root."""
    waiting = [root]
    for entry in field.entries():
        if not waiting:
            entry.reject("comes after the end of the tree")
        low, high = waiting.pop()
        if entry.null or "split" not in entry:
            yield entry, (low, high)
            continue
        entry.keys("split at")
        s, at = entry["split"].index(len(low)), entry["at"].rational()
        if not low[s] <= at <= high[s]:
            entry["at"].reject(f"{show(at)} is not between {show(low[s])} and {show(high[s])}")
        waiting.append(([*low[:s], at, *low[s + 1 :]], high))
        waiting.append((low, [*high[:s], at, *high[s + 1 :]]))
    if waiting:
        field.reject("ends before the tree does")


def check_boxes(field: Field, market: Market, z: Fraction | None) -> None:
    if market.kind == "C":
        field.reject("applies only to A- and B-payments")
    instance, n = market.instance, market.instance.n
    # Entry s of q is paid counts[s] times. Work with those totals, and slopes times `multiple`.
    counts = instance.seats.capacity if market.kind == "B" else [1] * n
    size, multiple = len(counts), lcm(*counts)
    assignments, root = _all_assignments(field, instance), _root_box(market, z, size)
    total = root[1][0] if market.subsidy else -market.rent
    for entry, box in _leaves(field, root):
        flat, per = common(instance.budget, [*box[0], *box[1], total], "a box")
        low, high = list(map(mul, flat[:size], counts)), list(map(mul, flat[size:-1], counts))
        spare = flat[-1] - sum(low)  # What may, or for rent must, be added to the lower corner.
        if spare < 0 or (not market.subsidy and sum(high) < flat[-1]):
            continue  # P is empty.
        if entry.null:
            if not (market.subsidy and min(low) > 0):
                entry.reject("is null, but its box may hold a pair")
            continue
        step = Step(entry, market, z)
        for b in assignments:
            instance.budget.work(n * step.length * length(per))
            constant, slopes = step.affine(b)
            if market.kind == "B":
                slopes, by_agent = [0] * size, slopes
                for j, slope in zip(b, by_agent, strict=True):
                    slopes[j] += slope * (multiple // counts[j])
            # A subsidy need not use up what is spare, so only payments that add to L rise.
            top = high
            if market.subsidy:
                top = [h if slope > 0 else l for slope, l, h in zip(slopes, low, high, strict=True)]
            gain = most_gained(slopes, low, top, spare)
            value = constant * per * multiple + gain * instance.unit
            if step.is_tight(b, value, per * multiple) and not step.weighted:
                step.reject(b, "M is 0, and the step is not weighted")
