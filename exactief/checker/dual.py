"""`dual` and `farkas` proofs: W(A) + Y(A) ≤ z for every candidate A.

Y has expectation ≥ 0 under every ε-iEF lottery, so the expectation of W is at most z. A `farkas`
proof has W = 0 and z < 0.
"""

from collections.abc import Iterator
from functools import cache
from math import prod

from .candidates import Candidates
from .envy import by_share, read_multipliers
from .instance import Allocation, allocation_of
from .limits import length
from .reader import Field
from .reals import Real, combine
from .search import read_hints, search
from .text import show
from .welfare import Welfare


def check_dual(proof: Field, candidates: Candidates, welfare: Welfare) -> Real:
    """Return the bound that is proved."""
    dual = _Dual(proof, candidates, welfare, welfare.name)
    dual.check()
    return dual.z


def check_farkas(proof: Field, candidates: Candidates) -> None:
    proof["by"].choice("farkas")
    if (z := proof["bound"].rational()) >= 0:
        proof["bound"].reject(f"must be negative, but is {show(z)}")
    rationals = Welfare("utilitarian", candidates.instance, Field({}))
    _Dual(proof, candidates, rationals, "zero").check()


class _Dual:
    """Finds suspects with integers that can only overstate W + Y − z, and evaluates them exactly.

    Those integers are the true numbers times `precision` times the instance's unit.
    """

    def __init__(self, proof: Field, candidates: Candidates, welfare: Welfare, kind: str) -> None:
        proof.keys("by envy bound", "hints")
        self.proof, self.candidates, self.welfare, self.kind = proof, candidates, welfare, kind
        self.instance = instance = candidates.instance
        self.z = welfare.read(proof["bound"])
        y = read_multipliers(proof["envy"], instance, welfare.read_nonnegative)
        coefficients = (c for real in [*y.values(), self.z] for c in real.values())
        flat, self.denominator = instance.budget.common(coefficients, "the multipliers")
        numerators = iter(flat)
        exact = {row: {g: next(numerators) for g in real} for row, real in y.items()}
        if welfare.nash:
            largest = max(map(max, instance.values)) // instance.unit
            self.bits = 192 + largest.bit_length() // 64 * 64
            self.precision = 1 << self.bits
            enclosed = {row: welfare.reals.enclose(real, self.bits) for row, real in y.items()}
            self.bound = welfare.reals.enclose(self.z, self.bits)[0] * instance.unit
        else:
            self.precision = self.denominator
            enclosed = {row: (real[1], real[1]) for row, real in exact.items()}
            self.bound = next(numerators) * instance.unit
        self.exact, self.enclosed = by_share(exact), by_share(enclosed)
        self.size = length(max(map(abs, flat), default=0)) * instance.length  # of one y·m
        self.terms = len(y)
        self.gain = cache(self._gain)

    def check(self) -> None:
        pairwise = self.instance.matchings and self.kind != "average-nash"
        for allocation in self._searched() if pairwise else self._listed():
            self._check_exactly(allocation)

    def _gain(self, value: int) -> int:
        """At least what one agent with this value adds to a welfare that is a sum."""
        if self.kind == "log-nash":
            logarithm = self.welfare.of([value])
            return self.welfare.reals.enclose(logarithm, self.bits)[1] * self.instance.unit
        return value * self.precision if self.kind == "utilitarian" else 0

    def _searched(self) -> Iterator[Allocation]:
        instance, edges = self.instance, self.candidates.edges()
        n, values, epsilon = instance.n, instance.values, instance.epsilon
        size = length(self.precision) + instance.length - 1
        instance.budget.table(len(edges) * size, "the edge weights")
        y = {(i, j): self.enclosed.get((i, 1 << j), {}) for i, j in edges}

        def half(i: int, j: int, k: int, l: int) -> int:
            if k not in y[i, j]:
                return 0
            margin = values[i][j] - values[i][l] + epsilon
            return y[i, j][k][margin > 0] * margin

        def pair(i: int, j: int, k: int, l: int) -> int:
            return half(i, j, k, l) + half(k, l, i, j)

        # A matching whose least value is e lies within the edges of value ≥ e.
        floors = sorted({values[i][j] for i, j in edges}) if self.kind == "egalitarian" else [0]
        pairs, unit = pair if any(y.values()) else None, self.precision * instance.unit
        for floor, hint in zip(floors, read_hints(self.proof, n), strict=False):
            if floor > min(map(max, values)):
                break  # Some agent has no edge left.
            if self.welfare.nash and hint.scale is None:
                hint = hint._replace(scale=2**64)
            linear = {(i, j): self.gain(values[i][j]) for i, j in edges if values[i][j] >= floor}
            bound = self.bound - floor * self.precision
            instance.budget.work(n * n + self.terms * n * self.size)
            yield from map(
                allocation_of, search(n, linear, pairs, bound, unit, hint, instance.budget)
            )

    def _listed(self) -> Iterator[Allocation]:
        instance, kind, precision = self.instance, self.kind, self.precision
        n, worth, epsilon, enclosed = instance.n, instance.worth, instance.epsilon, self.enclosed
        size = n * (1 + max(map(len, enclosed.values()), default=0)) * self.size
        for allocation, values in self.candidates:
            instance.budget.work(size)
            room = self.bound
            for share in filter(enclosed.__contains__, enumerate(allocation)):
                i = share[0]
                for k, ends in enclosed[share].items():
                    margin = values[i] - worth(allocation[k])[i] + epsilon
                    room -= ends[margin > 0] * margin
            if kind == "average-nash":
                instance.budget.long_work(n * max(room, max(values) * precision).bit_length())
                fits = room >= 0 and prod(values) << self.bits * n <= room**n
            elif kind == "log-nash":
                fits = sum(map(self.gain, values)) <= room
            elif kind == "zero":
                fits = room >= 0
            else:
                fits = (sum if kind == "utilitarian" else min)(values) * precision <= room
            if not fits:
                yield allocation

    def _check_exactly(self, allocation: Allocation) -> None:
        instance, reals = self.instance, self.welfare.reals
        values = instance.own_values(allocation)
        sums: dict[int, int] = {}
        for i, bundle in enumerate(allocation):
            for k, y in self.exact.get((i, bundle), {}).items():
                instance.budget.work(len(y) * self.size)
                margin = values[i] - instance.worth(allocation[k])[i] + instance.epsilon
                for g, c in y.items():
                    sums[g] = sums.get(g, 0) + c * margin
        whole = self.denominator * instance.unit
        total = {g: instance.budget.fraction(c, whole) for g, c in sums.items()}
        if self.kind != "zero":
            total = combine([(1, total), (1, self.welfare.of(values))])
        if excess := reals.excess(total, self.z):
            self.proof.reject(
                f"the allocation {instance.show_allocation(allocation)} exceeds the bound"
                f" by {reals.show(excess)}"
            )
