"""The incumbent and the bound: what a run has proved so far. It can be written down at any time."""

from __future__ import annotations

from fractions import Fraction
from typing import Generic, TypeVar

from ..budget import Budget
from ..exact.rational import Rational
from ..exact.reals import Real
from ..model.lottery import Point
from ..model.proofs import Dual
from .formulation import Formulation
from .points import undrawn

Proof = TypeVar("Proof")
"""Besides a dual solution, a question may prove a bound with a proof of this type."""

_BITS = 110  # This makes the enclosure of an irrational number narrower than 10^-30.


class Bounds(Generic[Proof]):
    """The best lottery and the best bound that a run has proved so far, or its refutation.

    Values that belong together change in one assignment, so Ctrl-C cannot part them.
    """

    def __init__(
        self, formulation: Formulation, budget: Budget, gap: Fraction | None = Fraction(0)
    ) -> None:
        """Start with nothing proved. The run may stop within `gap`; None is met by any lottery."""
        self.formulation, self.budget, self.gap = formulation, budget, gap
        self.incumbent: tuple[Real, Point] | None = None
        self.bound: tuple[Real, Dual | Proof] | None = None
        self.refutation: Dual | Proof | None = None

    @property
    def point(self) -> Point | None:
        return self.incumbent[1] if self.incumbent else None

    @property
    def lower(self) -> Fraction | None:
        return self.incumbent[0].enclose(_BITS)[0] if self.incumbent else None

    @property
    def upper(self) -> Fraction | None:
        return self.bound[0].enclose(_BITS)[1] if self.bound else None

    @property
    def optimal(self) -> bool:
        return bool(self.incumbent and self.bound and not (self.bound[0] - self.incumbent[0]).terms)

    def within(self, gap: Fraction | None) -> bool:
        """Return whether there is a refutation, or a lottery within `gap` of the bound."""
        if self.refutation is not None or self.optimal:
            return True
        lower, upper = self.lower, self.upper
        return lower is not None and (gap is None or (upper is not None and upper - lower <= gap))

    @property
    def settled(self) -> bool:
        """Return whether the run may stop, since the question is answered within its gap."""
        return self.within(self.gap)

    def offer_point(self, point: Point | None) -> bool:
        """Keep a feasible point as the incumbent if it is better, and return whether it was kept.

        A point that is as good and has fewer outcomes counts as better. A point that pays in an
        outcome of probability 0 is no lottery, and is dropped.
        """
        if not point or undrawn(point):
            return False
        value, held = self.formulation.value(point), self.incumbent
        if held and ((value - held[0]).sign(), -len(point)) <= (0, -len(held[1])):
            return False
        self.incumbent = value, point
        self.report(self.upper)
        return True

    def offer_bound(self, bound: Real, proof: Dual | Proof) -> None:
        """Keep the upper bound and its proof if the bound is lower than the best so far."""
        if self.bound is None or (bound - self.bound[0]).sign() < 0:
            self.bound = bound, proof
        self.report(self.upper)

    def offer_dual(self, dual: Dual, growth: Rational = 0) -> None:
        """Keep a dual solution as a bound or as a refutation, unless it has `growth`.

        The dual solution must hold at every vertex. It proves nothing if it grows along a ray.
        """
        if not growth and not dual.farkas:
            self.offer_bound(dual.bound, dual)
        elif not growth and dual.bound.sign() < 0:
            self.refutation = dual

    def report(self, upper: Fraction | None) -> None:
        """Tell the run's progress callback of the incumbent's value and of this upper bound."""
        self.budget.report(self.lower, upper)
