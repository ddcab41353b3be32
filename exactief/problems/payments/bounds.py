"""What a question about payments has proved so far, and that as an answer."""

from __future__ import annotations

from fractions import Fraction

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.points import as_lottery
from ...exact.rational import Rational, scaled
from ...exact.reals import Real
from ...model.answers import PaymentStatus
from ...model.lottery import Point
from ...model.proofs import Boxes, Dual, Hint, PaymentProof, Reduction
from ...model.rows import FloorRow, RentRow, RowName
from ...model.welfare import UTILITARIAN
from ...question.answers import Paid
from ...spaces.best import best_assignment
from .envy_free import efficient_by_seats, envy_free_splits
from .market import Market
from .warnings import warnings


class PaymentBounds(Bounds[Reduction | Boxes]):
    """It starts from the envy-free split, and from a bound that takes no search."""

    def __init__(self, market: Market, budget: Budget) -> None:
        super().__init__(market.formulation, budget)
        self.market, n, values = market, market.n, market.question.instance.values
        best = best_assignment(values, UTILITARIAN, market.graph)
        self.efficient = best.allocation
        self._by_seats = tuple(efficient_by_seats(market, self.efficient, budget))
        splits = envy_free_splits(market, self._by_seats, budget)
        self.envy_free = max(filter(None, splits), key=market.score, default=None)
        self.relaxation: tuple[Point, Dual] | None = None
        self.unattained: tuple[Reduction, Point, Point] | None = None
        """The proof, a point at the bound, and a pair that draws all of that point's outcomes."""
        self.offer_point(self.envy_free)
        if market.rent is None:
            self.offer_dual(Dual.of({FloorRow(0): 1}, 0, False))
            return
        # Not every tenant gets more than an equal part of the surplus. Payments cancel out of that,
        # so the assignment's prices serve every vertex, and the rays need no hint.
        surplus = sum(market.question.instance.utilities(self.efficient)) - market.rent
        y: dict[RowName, Rational] = dict.fromkeys(market.objective.rows, Fraction(1, n))
        unit = market.envy.whole[1]
        prices = tuple(scaled(price, unit) for price in best.prices or ())
        hints = Hint(n * unit, prices=prices), *[Hint(n * unit)][: len(market.payments.rays)]
        dual = Dual.of(y | {RentRow(): Fraction(-1, n)}, Fraction(surplus, n), False)
        self.offer_bound(dual.bound, dual._replace(hints=hints))

    @property
    def status(self) -> PaymentStatus:
        if self.refutation is not None:
            return "infeasible"
        if self.incumbent is None:
            return "undecided"
        return "unattained" if self.unattained else "optimal" if self.optimal else "bounded"

    def keep(self, pair: Point) -> None:
        """Take a plainer pair, though its score may be lower."""
        self.incumbent = self.formulation.value(pair), pair

    def offer_dual(self, dual: Dual, growth: Rational = 0) -> None:
        """Where payments have one sign, a higher price on money stops the growth along rays."""
        rent, bound, y = self.market.rent, dual.bound.rational, dual.rational()
        if self.market.capped:
            # It holds only within the caps, and for that the format has rounds.
            if not dual.farkas:
                self.offer_bound(dual.bound, Reduction((dual,)))
            elif bound < 0:
                self.refutation = Reduction((dual,))
            return
        if dual.farkas and not growth and bound < 0:
            self.refutation = dual if bound <= -1 else None  # as the certificate format asks
        if dual.farkas or (growth and self.market.question.payments.allow_negative):
            return
        if rent is None:
            y[FloorRow(0)], bound = Fraction(1 + growth), bound / (1 + growth)
        elif growth:
            y[RentRow()], bound = y.get(RentRow(), Fraction(0)) + growth, bound + growth * rent
        multipliers = Dual.of(y, bound, False).multipliers
        self.offer_bound(Real.of(bound), dual._replace(multipliers=multipliers))

    def report(self, upper: Fraction | None) -> None:
        self.budget.report(*self._interval(self.lower, upper))

    def answer(self, reason: str | None) -> Paid:
        market, status = self.market, self.status
        near, far = self.lower, None if self.refutation else self.upper
        proof = PaymentProof(
            self._by_seats, self.refutation or (self.bound and self.bound[1]) or None
        )
        if self.unattained is not None:
            near, proof = far, PaymentProof(self._by_seats, *self.unattained)
        lottery, split = (
            as_lottery(pair) if pair else None for pair in (self.point, self.envy_free)
        )
        relaxed = (
            self.relaxation
            if market.rent is None and market.question.payments.kind == "C"
            else None
        )
        lower, upper = self._interval(near, far)
        return Paid(
            question=market.question,
            status=status,
            proof=proof._replace(relaxation=relaxed),
            value=self._signed(near),
            lower=lower,
            upper=upper,
            achieved=self._signed(self.lower),
            lottery=lottery,
            envy_free=self._signed(market.score(self.envy_free)) if self.envy_free else None,
            envy_free_split=split,
            relaxation=self._signed(market.score(relaxed[0])) if relaxed else None,
            reason=reason,
            warnings=tuple(warnings(market, lottery, status)),
        )

    def _signed(self, score: Fraction | None) -> Fraction | None:
        return -score if score is not None and self.market.rent is None else score

    def _interval(
        self, near: Fraction | None, far: Fraction | None
    ) -> tuple[Fraction | None, Fraction | None]:
        near, far = self._signed(near), self._signed(far)
        return (far, near) if self.market.rent is None else (near, far)
