"""`dual`, `rounds` and `boxes` proofs show the far bound of a subsidy or rent problem.

A step defines L(b,p), whose expectation is ≥ 0 for a pair that reaches z, and > 0 for one that
beats z if the step is weighted. With z = None the proof is that there is no pair.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from math import lcm
from operator import mul

from .arithmetic import common
from .errors import Undecided
from .instance import allocation_of
from .lagrangian import Lagrangian
from .limits import length
from .market import Market
from .payments import Payments, most_gained
from .reader import Field
from .search import read_hints, search
from .seats import list_assignments
from .spaces import Space
from .text import show

MAX_LISTED = 8  # Agents, for the proofs that list all matchings.
MAX_ASSIGNMENTS = 40_320
Box = tuple[list[Fraction], list[Fraction]]  # Its lower and its upper corner.


class Step:
    """A step of a proof is a Lagrangian L, and M(b) is the largest L(b,p) over the payments p.

    Slopes are numerators over `per`, and L is a numerator over `per` times the instance's unit.
    """

    def __init__(self, field: Field, market: Market, z: Fraction | None) -> None:
        """Read a step that bounds the objective by z, or with z None shows that no pair exists."""
        question, instance = market.question, market.instance
        self.field, self.instance, self.noun = field, instance, market.noun
        optional = f"hints {question.objective.step_keys} {question.multiplier_keys}"
        field.keys("envy objective", optional)
        bound = Fraction(0) if z is None else z
        terms, weight = question.objective.read_terms(field, question.payments, bound)
        self.weighted = weight > 0
        if self.weighted and z is None:
            field["objective"].reject("must be zero in a proof that there is no pair")
        self.lagrangian = Lagrangian(question, field, terms, name=field)
        self.per, self.length = self.lagrangian.precision, self.lagrangian.length
        instance.budget.table(instance.n * instance.m * self.length, "the edge weights")

    def affine(self, b: Sequence[int]) -> tuple[int, list[int]]:
        """Return L(b,0), and the slope of L in each p_i."""
        return self.lagrangian.affine(allocation_of(b))

    def require_finite(self, b: Sequence[int], growth: int) -> None:
        """Reject if L grows along a ray of payments at b, since M(b) is then infinite."""
        if growth > 0:
            self.reject(b, f"L grows along a ray, at the rate {show(Fraction(growth, self.per))}")

    def is_tight(self, b: Sequence[int], value: int, per: int) -> bool:
        """Return whether M(b) = 0, or reject if M(b) > 0.

        `value` is M(b) as a numerator over `per` times L's denominator.
        """
        if value > 0:
            self.reject(b, f"M is {show(Fraction(value, self.per * self.instance.unit * per))} > 0")
        return value == 0

    def reject(self, b: Sequence[int], reason: str) -> None:
        """Reject the step, for a reason that holds at the assignment b."""
        matching = self.instance.words.allocation(allocation_of(b))
        self.field.reject(f"at the {self.noun} {matching}, {reason}")


def check_dual(field: Field, market: Market, z: Fraction | None) -> None:
    """Reject unless the one step shows that no pair beats z, or with z None that none exists."""
    step, instance = Step(field, market, z), market.instance
    if z is not None and not step.weighted:
        field["objective"].reject("must not be all zero")
    n, m, unit = instance.n, instance.m, instance.unit
    seats, budget, lagrangian = market.space.seats, instance.budget, step.lagrangian
    most = -1 if z is None else 0  # The largest M that the proof allows.
    knapsacks = market.question.knapsacks
    hints = read_hints(field, seats, knapsacks)
    edges = [(i, j) for i in range(n) for j in range(m)]
    listed = sum(len(lagrangian.envy_on_edge(i, j)) for i, j in edges)
    for vertex in market.payments.vertices():
        p, per = common(budget, vertex, "the rent")
        whole = step.per * unit * per
        size = instance.length + length(per * unit * max(1, *map(abs, p))) - 1  # of a margin
        budget.table(n * m * (step.length + size), "the edge weights")
        budget.work((n + listed) * m * step.length * size)
        linear = {
            (i, j): lagrangian.edge_weight(i, j) * per + lagrangian.payment_weight(i) * p[i] * unit
            for i, j in edges
        }
        pair, bound = (
            lagrangian.pair_weights(edges, p, per),
            most * whole - lagrangian.constant * per,
        )
        for b in search(seats, linear, pair, bound, whole, next(hints), budget, knapsacks):
            constant, slopes = step.affine(b)
            if (value := constant * per + sum(map(mul, slopes, p)) * unit) > most * whole:
                step.reject(b, f"M exceeds {most} by {show(Fraction(value, whole) - most)}")
    for ray in market.payments.rays():
        budget.work((n * m + listed) * step.length)
        linear = {(i, j): lagrangian.slope(i, j, ray) for i, j in edges}
        for b in search(seats, linear, None, 0, step.per, next(hints), budget, knapsacks):
            step.require_finite(b, sum(linear[edge] for edge in enumerate(b)))


def _allowed_assignments(field: Field, market: Market) -> list[tuple[int, ...]]:
    """Return every assignment that the rules allow as an outcome."""
    listed, knapsacks = _all_assignments(field, market.space), market.question.knapsacks
    if knapsacks is None:
        return listed
    return [b for b in listed if knapsacks.overfilled(enumerate(b)) is None]


def _all_assignments(field: Field, space: Space) -> list[tuple[int, ...]]:
    """Return every assignment of the space, or raise `Undecided` if there are too many."""
    instance = space.instance
    if space.over == "matchings":
        if instance.n > MAX_LISTED:
            raise Undecided(f"{field}: there are {instance.n} agents; the limit is {MAX_LISTED}")
        return list(permutations(range(instance.n)))
    if (listed := list_assignments(space.seats, MAX_ASSIGNMENTS, instance.budget)) is None:
        raise Undecided(f"{field}: there are over {MAX_ASSIGNMENTS:,} assignments, the limit")
    return listed


def _steepest_and_largest(payments: Payments, step: Step, b: Sequence[int]) -> tuple[int, int]:
    """Return L's steepest slope along a ray of P(b), and its largest value at a vertex of P(b).

    The value is a numerator over `payments.per` times L's denominator.
    """
    constant, slopes = step.affine(b)
    unpaid, low, high = constant * payments.per, min(slopes), max(slopes)
    if payments.caps:
        step.instance.budget.work(step.instance.n * step.length * payments.length)
        return 0, unpaid + payments.most_gained(b, slopes)
    if payments.balanced:
        growth = high - low if payments.sign == 0 else 0
        return growth, unpaid - payments.due * low
    growth_by_sign = {1: high, -1: -low, 0: max(high, -low)}
    return growth_by_sign[payments.sign], unpaid


def check_rounds(field: Field, market: Market, z: Fraction | None, *, unreached: bool) -> None:
    """Reject unless the steps show that no pair beats z, or with `unreached` none reaches it.

    An assignment with M < 0 has probability 0 in a pair that reaches z, so later steps skip it.
    """
    instance = market.instance
    left, weighted = _allowed_assignments(field, market), False
    if market.payments.caps:
        instance.budget.work(len(left) * instance.n * market.payments.length)
        left = [b for b in left if sum(market.payments.charges(b)) >= market.payments.due]
    for entry in field.entries():
        step = Step(entry, market, z)
        weighted = weighted or step.weighted
        tight = []
        for b in left:
            growth, value = _steepest_and_largest(market.payments, step, b)
            step.require_finite(b, growth)
            if step.is_tight(b, value, market.payments.per):
                tight.append(b)
        left = tight
    if left and (unreached or not weighted):
        matching = instance.words.allocation(allocation_of(left[0]))
        reason = f"the {market.noun} {matching} is left"
        field.reject(reason if unreached else f"{reason}, and no step is weighted")


def _root_box(market: Market, z: Fraction | None, size: int) -> Box:
    """Return a box of `size` payments that holds those of every pair that reaches z.

    For a subsidy with z None, it holds the payments of every pair in which the least payment is 0.
    Lowering all payments alike turns any pair into such a pair.
    """
    instance, n = market.instance, market.instance.n
    # With V a bound on any difference of values, plus ε, the envy rows keep each payment at most V
    # below the mean. So none is over (n−1)·V above it, and with a 0 they add up to at most n·V.
    spread = max(0, *map(max, instance.values)) - min(0, *map(min, instance.values))
    reach = Fraction(n * (spread + market.question.fairness.epsilon), instance.unit)
    if market.subsidy:
        low, high = Fraction(0), reach if z is None else z
    elif market.payments.sign:
        low, high = -market.payments.rent, Fraction(0)
    else:
        low, high = (
            Fraction(-market.payments.rent, n) - reach,
            Fraction(-market.payments.rent, n) + reach,
        )
    return [low] * size, [high] * size


def _leaves(field: Field, root: Box) -> Iterator[tuple[Field, Box]]:
    """Yield each leaf of the tree with its box. Together the boxes cover the root."""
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
    """Reject unless each leaf of the tree shows that no pair with payments in its box beats z."""
    if market.payments.kind == "C":
        field.reject("applies only to A- and B-payments")
    instance, n = market.instance, market.instance.n
    # Entry s of q is paid counts[s] times. Work with those totals, and slopes times `multiple`.
    counts = market.space.seats.capacity if market.payments.kind == "B" else [1] * n
    size, multiple = len(counts), lcm(*counts)
    assignments, root = _allowed_assignments(field, market), _root_box(market, z, size)
    total = root[1][0] if market.subsidy else -market.payments.rent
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
            if market.payments.kind == "B":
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
