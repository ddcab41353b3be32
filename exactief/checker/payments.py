"""The payments of a question say what money may move."""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from .arithmetic import common
from .instance import Lottery
from .limits import length
from .reader import Field
from .spaces import Space


class Payments:
    """An outcome's payments lie in P: the p with sign·p ≥ 0 and, if `balanced`, Σ p = −rent.

    `kind` is "A", "B" or "C", or None if the question chooses no payments. With `caps`, P(b) also
    has −p_i ≤ caps[i][b_i]. The caps, and `due`, which is the rent, are numerators over `per` times
    the instance's unit.
    """

    def __init__(self, claim: Field, space: Space) -> None:
        """Read the payments that the claim allows. Only a `rent` claim allows a negative one."""
        instance, problem = space.instance, claim.get("problem").value
        self.instance = instance
        self.kind: str | None = None
        self.rent, self.sign, self.balanced = Fraction(0), 1, False
        self.due, self.per, self.length = 0, 1, instance.length
        self.has_budgets = False
        self.caps: list[list[int]] = []
        if problem in ("subsidy", "rent"):
            self.kind = claim["payments"].choice("A", "B", "C")
            if self.kind == "B" and space.seats.spare:
                claim["payments"].reject("must not be 'B' when a seat is spare")
        elif not claim.get("payments").null:
            self.kind = claim["payments"].choice("A", "B", "C")
        if problem == "rent":
            self._read_rent(claim)

    def _read_rent(self, claim: Field) -> None:
        """Read the rent, who may be paid, and any caps."""
        instance = self.instance
        self.rent = claim["rent"].nonnegative()
        self.sign = 0 if claim["allow_negative"].boolean() else -1
        # A- and B-payments have the same total in every assignment.
        self.balanced = claim["balanced"].boolean() or self.kind != "C"
        budgets = {}
        if "budget" in claim:
            claim["payments"].choice("C")
            claim["balanced"].states(True)
            claim["budget"].named([], instance.agents)
            budgets = {name: most.nonnegative() for name, most in claim["budget"].members().items()}
        flat, self.per = common(instance.budget, [self.rent, *budgets.values()], "the rent")
        self.due, *most = (each * instance.unit for each in flat)
        self.length = max(instance.length + length(self.per) - 1, *map(length, [self.due, *most]))
        self.has_budgets = bool(budgets)
        if "budget" in claim:
            self.caps = self._read_caps(claim, dict(zip(budgets, most, strict=True)))

    def _read_caps(self, claim: Field, budgets: dict[str, int]) -> list[list[int]]:
        """Return the most that each tenant may pay for each room."""
        instance, affordable, caps = self.instance, claim["affordable"].boolean(), []
        if affordable and instance.signed:
            claim["affordable"].reject("must be false, since a value is negative")
        instance.budget.table(instance.n * instance.m * self.length, "the caps")
        for i, (name, row) in enumerate(zip(instance.agents, instance.values, strict=True)):
            limits = [budgets[name]] if name in budgets else []
            if self.sign != 0:  # If nobody is paid, nobody pays more than the rent.
                limits.append(self.due)
            if affordable:
                caps.append([min([value * self.per, *limits]) for value in row])
            elif limits:
                caps.append([min(limits)] * instance.m)
            else:
                agent = instance.words.agent(i)
                claim["budget"].reject(f"{agent} needs a cap, since tenants may be paid")
        return caps

    def require_kind(self, lottery: Lottery) -> None:
        """Reject unless the lottery's payments are of the kind that the question names."""
        if self.kind not in payment_kinds(lottery):
            lottery.field.reject(f"its payments are not of kind {self.kind}")

    def charges(self, b: Sequence[int]) -> list[int]:
        """Return the most that each tenant may pay in the assignment b. There must be caps."""
        return [caps[j] for caps, j in zip(self.caps, b, strict=True)]

    def most_gained(self, b: Sequence[int], slopes: list[int]) -> int:
        """Return the largest Σ slopes[i]·p_i on P(b), which must have caps and not be empty."""
        low = [-charge for charge in self.charges(b)]
        excess = -sum(low) - self.due
        high = [p + excess for p in low] if self.sign == 0 else [0] * len(low)
        return most_gained(slopes, low, high, excess)

    def vertices(self) -> list[list[Fraction]]:
        """Return the points that, with `rays`, generate P. Caps play no part."""
        n = self.instance.n
        if not self.balanced:
            return [[Fraction(0)] * n]
        payers = range(1) if self.sign == 0 else range(n)
        return [[-self.rent if i == payer else Fraction(0) for i in range(n)] for payer in payers]

    def rays(self) -> list[list[int]]:
        """Return the directions in which P without caps is unbounded, in the format's order."""
        n, rays = self.instance.n, []
        if not self.balanced:
            for k in range(n):
                for sign in (1, -1) if self.sign == 0 else (self.sign,):
                    rays.append([sign if i == k else 0 for i in range(n)])
        elif self.sign == 0:
            for k in range(1, n):
                for sign in (1, -1):
                    ray = [0] * n
                    ray[0], ray[k] = -sign, sign
                    rays.append(ray)
        return rays


def payment_kinds(lottery: Lottery) -> list[str]:
    """Return each kind of Definitions 6.1 to 6.3 that the lottery's payments are of."""
    by_agent = {outcome.payments for outcome in lottery.outcomes}
    by_bundle = {
        pair
        for _, allocation, payments in lottery.outcomes
        for pair in zip(allocation, payments, strict=True)
    }
    kinds = []
    if len(by_agent) == 1:
        kinds.append("A")
    if len(by_bundle) == len({bundle for bundle, _ in by_bundle}):
        kinds.append("B")
    return [*kinds, "C"]


def most_gained(slopes: list[int], low: list[int], high: list[int], spare: int) -> int:
    """Return Σ slopes[s]·q_s once q has risen from `low` to `high` by `spare`, steepest first."""
    gain = sum(map(mul, slopes, low))
    for s in sorted(range(len(slopes)), key=slopes.__getitem__, reverse=True):
        rise = min(spare, high[s] - low[s])
        gain += slopes[s] * rise
        spare -= rise
    return gain
