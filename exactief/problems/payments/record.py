"""What a run has proved so far. At any moment it can be written as a certificate."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ..certificate import (
    Json,
    allowance,
    certificate,
    encode_lottery,
    encode_number,
    encode_utilities,
)
from .envy_free import efficient_matching, solve_envy_free
from .market import Market
from .points import Point, as_lottery, encode_point, score
from .step import Step
from .warnings import warnings


class Record:
    """Values that belong together change in one assignment, so Ctrl-C cannot part them."""

    def __init__(self, market: Market, budget: Budget) -> None:
        self.market, self._budget = market, budget
        self.efficient = efficient_matching(market)
        self.envy_free = solve_envy_free(market, self.efficient)
        self.pair = self.envy_free
        self.relaxation: tuple[Point, Step] | None = None
        self.reason: str | None = None
        self.nodes = 0
        self._far: tuple[Fraction | None, Json] = None, {}
        self._refutation: Json | None = None
        self._unattained: Json | None = None

    @property
    def achieved(self) -> Fraction | None:
        return None if self.pair is None else score(self.market, self.pair)

    @property
    def bound(self) -> Fraction | None:
        """No pair has a higher score."""
        return self._far[0]

    @property
    def status(self) -> str:
        if self._refutation is not None:
            return "infeasible"
        if self.pair is None or self.bound is None:
            return "undecided"
        if self._unattained is not None:
            return "unattained"
        return "optimal" if self.achieved == self.bound else "bounded"

    @property
    def settled(self) -> bool:
        return self.status not in ("bounded", "undecided")

    def within(self, gap: Fraction) -> bool:
        achieved = self.achieved
        return achieved is not None and self.bound is not None and self.bound - achieved <= gap

    def offer_pair(self, pair: Point) -> bool:
        """Keeps it if it is better, or as good and shorter."""
        market, held = self.market, self.pair
        if held and (score(market, pair), -len(pair)) <= (score(market, held), -len(held)):
            return False
        self.pair = pair
        self.report(self.bound)
        return True

    def offer_bound(self, bound: Fraction, proof: Json) -> None:
        if self.bound is None or bound < self.bound:
            self._far = bound, proof
        self.report(self.bound)

    def refute(self, proof: Json) -> None:
        self._refutation = proof

    def leave_unattained(self, limit: Point, cover: Point, proof: Json) -> None:
        """`limit` has the score `bound`, and the pair `cover` draws all of its matchings."""
        self._unattained = {**proof, "limit": encode_point(limit), "cover": encode_point(cover)}

    def adopt_bound(self, relaxed: Record) -> None:
        """From a problem that allows more pairs, and has the same set of payments."""
        self.nodes = relaxed.nodes
        self._refutation = relaxed._refutation
        if relaxed.bound is not None:
            self.offer_bound(relaxed.bound, relaxed._far[1])

    def report(self, bound: Fraction | None) -> None:
        self._budget.report(*self._interval(self.achieved, bound))

    def certificate(self) -> Json:
        market, instance, status = self.market, self.market.instance, self.status
        near, (far, argument) = self.achieved, self._far
        if self._refutation is not None:
            far, argument = None, self._refutation
        elif self._unattained is not None:
            near, argument = far, self._unattained
        lottery = as_lottery(self.pair) if self.pair and status != "undecided" else None
        near = near if lottery else None
        lower, upper = self._interval(near, far)
        split = self.envy_free
        claim: Json = {
            "problem": "subsidy" if market.rent is None else "rent",
            "over": "matchings",
            "payments": market.kind,
            "epsilon": encode_number(market.epsilon),
        }
        if market.rent is not None:
            claim["rent"] = encode_number(market.rent)
            claim |= {"balanced": market.balanced, "allow_negative": market.allow_negative}
        claim |= {
            "status": status,
            "value": self._encode(near),
            "lower": encode_number(lower),
            "upper": encode_number(upper),
            "achieved": self._encode(self.achieved if lottery else None),
            "lottery": encode_lottery(instance, lottery),
            "utilities": encode_utilities(instance, lottery),
            "envy_free": self._encode(score(market, split) if split else None),
            "envy_free_split": encode_lottery(instance, as_lottery(split) if split else None),
        }
        proof: Json = {"efficient": list(self.efficient), **argument}
        if market.rent is None and market.kind == "C":
            claim["relaxation"] = None
            if self.relaxation is not None:
                point, step = self.relaxation
                claim["relaxation"] = self._encode(score(market, point))
                proof["relaxation"] = {"point": encode_point(point), "dual": step.encode(market)}
        claim |= {"reason": self.reason, "warnings": warnings(market, lottery, status)}
        if self.nodes:
            proof["steps"] = allowance(2 * self.nodes)
        return certificate(instance, claim, proof)

    def _objective(self, points: Fraction | None) -> Fraction | None:
        return -points if points is not None and self.market.rent is None else points

    def _encode(self, points: Fraction | None) -> str | None:
        return encode_number(self._objective(points))

    def _interval(
        self, near: Fraction | None, far: Fraction | None
    ) -> tuple[Fraction | None, Fraction | None]:
        near, far = self._objective(near), self._objective(far)
        return (far, near) if self.market.rent is None else (near, far)
