"""The best paid lottery and the best bound so far, and the answer that they make."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ...budget import Budget
from ...engine.bounds import Bounds
from ...engine.points import as_lottery
from ...engine.run import Run
from ...exact.rational import Rational, scaled
from ...exact.reals import Real
from ...model.answers import PaymentStatus
from ...model.lottery import Point
from ...model.proofs import Boxes, Dual, Hint, PaymentProof, Reduction
from ...model.rows import FloorRow, RentRow, RowName
from ...model.welfare import UTILITARIAN
from ...question.answers import Answer
from ...spaces.best import best_assignment
from ..rules.unfair import meet_rules
from .envy_free import efficient_by_seats, envy_free_splits
from .market import Market
from .warnings import warnings


class PaymentBounds(Bounds[Reduction | Boxes]):
    """The best paid lottery found so far, and the best proved upper bound on the score.

    The two start as the envy-free split and a bound that takes no search.
    """

    def __init__(self, market: Market, budget: Budget) -> None:
        super().__init__(market.formulation, budget)
        self.market = market
        best = best_assignment(market.question.instance.values, UTILITARIAN, market.graph)
        self.efficient = best.allocation
        self._by_seats = tuple(efficient_by_seats(market, self.efficient, budget))
        splits = envy_free_splits(market, self._by_seats, budget)
        self.envy_free = max(filter(None, splits), key=market.score, default=None)
        self.relaxation: tuple[Point, Dual] | None = None
        self.unattained: tuple[Reduction, Point, Point] | None = None
        """This is the proof, a point at the bound, and a paid lottery that covers the point."""
        self.offer_point(self.envy_free)
        if market.rent is None:
            self.offer_dual(Dual.of({FloorRow(0): 1}, 0, farkas=False))
        else:
            self._offer_equal_surplus(market.rent, best.prices or ())

    def _offer_equal_surplus(self, rent: Rational, item_prices: Iterable[Rational]) -> None:
        """Offer the bound that the worst-off tenant gets at most an equal part of the surplus.

        Payments cancel out of the surplus, so the prices of the efficient assignment serve every
        vertex, and the rays need no prices.
        """
        market, n = self.market, self.market.n
        surplus = sum(market.question.instance.utilities(self.efficient)) - rent
        y: dict[RowName, Rational] = dict.fromkeys(market.objective.rows, Fraction(1, n))
        unit = market.envy.whole[1]
        prices = tuple(scaled(price, unit) for price in item_prices)
        hints = [Hint(n * unit, prices=prices)]
        if market.payments.rays:
            hints.append(Hint(n * unit))
        dual = Dual.of(y | {RentRow(): Fraction(-1, n)}, Fraction(surplus, n), farkas=False)
        self.offer_bound(dual.bound, dual._replace(hints=tuple(hints)))

    def refute_by_rules(self, run: Run) -> None:
        """Record a refutation if no lottery at all meets the rules.

        Such a proof has no multiplier on any payment. So its search serves every vertex, and
        nothing grows along a ray.
        """
        point, dual, _ = meet_rules(self.market.question, run)
        if not point:
            vertices = len(self.market.payments.vertices)
            hints = (*dual.hints, *[None] * (vertices - 1), Hint(1))
            self.refutation = dual._replace(hints=hints, nodes=dual.nodes * vertices)

    @property
    def status(self) -> PaymentStatus:
        if self.refutation is not None:
            return "infeasible"
        if self.incumbent is None:
            return "undecided"
        if self.unattained:
            return "unattained"
        return "optimal" if self.optimal else "bounded"

    def keep(self, paid_lottery: Point) -> None:
        """Make this paid lottery the incumbent, even if its score is lower than the incumbent's."""
        self.incumbent = self.formulation.value(paid_lottery), paid_lottery

    def offer_dual(self, dual: Dual, growth: Rational = 0) -> None:
        """Record the upper bound or the refutation that a dual solution proves, if any.

        `growth` is the most that the Lagrangian gains along a ray of payments. Where payments have
        one sign, a higher price on money stops that growth, and gives a weaker bound.
        """
        rent, bound, y = self.market.rent, dual.bound.rational, dual.rational()
        if self.market.capped:
            # The dual holds only within the caps, which the certificate states as a reduction.
            if not dual.farkas:
                self.offer_bound(dual.bound, Reduction((dual,)))
            elif bound < 0:
                self.refutation = Reduction((dual,))
            return
        if dual.farkas and not growth and bound < 0:
            # The certificate format asks for a Farkas vector whose bound is at most -1.
            self.refutation = dual if bound <= -1 else None
        if dual.farkas or (growth and self.market.question.payments.allow_negative):
            return
        if rent is None:
            y[FloorRow(0)], bound = Fraction(1 + growth), bound / (1 + growth)
        elif growth:
            y[RentRow()], bound = y.get(RentRow(), Fraction(0)) + growth, bound + growth * rent
        multipliers = Dual.of(y, bound, farkas=False).multipliers
        self.offer_bound(Real.of(bound), dual._replace(multipliers=multipliers))

    def report(self, upper: Fraction | None) -> None:
        """Report progress: the interval from the incumbent's score to the bound `upper`."""
        self.budget.report(*self._interval(self.lower, upper))

    def answer(self, reason: str | None) -> Answer:
        """Return the answer made of the lottery, bounds and proof so far, with this reason."""
        market, status = self.market, self.status
        reached, proved = self.lower, None if self.refutation else self.upper
        bound_proof = self.bound[1] if self.bound else None
        proof = PaymentProof(self._by_seats, self.refutation or bound_proof or None)
        if self.unattained is not None:
            reached, proof = proved, PaymentProof(self._by_seats, *self.unattained)
        lottery = as_lottery(self.point) if self.point else None
        split = as_lottery(self.envy_free) if self.envy_free else None
        relaxed = (
            self.relaxation
            if market.rent is None and market.question.payments.kind == "C"
            else None
        )
        lower, upper = self._interval(reached, proved)
        value = self._as_figure(reached)
        return Answer(
            question=market.question,
            status=status,
            proof=proof._replace(relaxation=relaxed),
            value=None if value is None else Real.of(value),
            lower=lower,
            upper=upper,
            achieved=self._as_figure(self.lower),
            lottery=lottery,
            envy_free=self._as_figure(market.score(self.envy_free)) if self.envy_free else None,
            envy_free_split=split,
            relaxation=self._as_figure(market.score(relaxed[0])) if relaxed else None,
            reason=reason,
            warnings=tuple(warnings(market, lottery, status)),
        )

    def _as_figure(self, score: Fraction | None) -> Fraction | None:
        """Return a score as the user sees it: negated for a subsidy, and unchanged for rent."""
        return -score if score is not None and self.market.rent is None else score

    def _interval(
        self, reached: Fraction | None, proved: Fraction | None
    ) -> tuple[Fraction | None, Fraction | None]:
        """Return the user's lower and upper figure for a reached score and a proved bound."""
        reached, proved = self._as_figure(reached), self._as_figure(proved)
        return (proved, reached) if self.market.rent is None else (reached, proved)
