"""How exactly each floating-point master is solved, and how firmly its multipliers are held."""

from __future__ import annotations

from . import settings as s


class Schedule:
    """`gap` is the next master's duality gap, `reached` the last one's, and `final` the aim."""

    def __init__(self, pace: int) -> None:
        self.gap, self.final, self.proximal = s.FIRST_GAP * s.SHRINK, s.CONVERGED, s.PROXIMAL
        self.reached, self._pace = s.FIRST_GAP, pace

    def advance(self, gap: float, excess: float, moved: float, broken: float) -> None:
        """From a round's gap, its best new column, its change of value and its worst row."""
        if excess > max(moved, gap):
            # The multipliers went further than the columns so far could guide them.
            self.proximal, shrink = min(self.proximal * s.FIRMER, s.MOST_PROXIMAL), s.SHRINK
        elif max(moved - self.reached, broken) > s.HELD * gap:
            # Only the proximal term holds them back, and they have far to go.
            least = s.LEAST_PROXIMAL if moved > s.NARROW / 10 else s.PROXIMAL / 10
            shrink = s.CREEP if self.proximal > least else s.LEAP
            self.proximal = max(self.proximal / s.LOOSER, least)
        else:
            shrink = s.STILL if moved < gap else s.LEAP
        self.reached, self.gap = gap, max(gap * max(shrink**self._pace, s.STILL), self.final)

    def deepen(self) -> bool:
        """Go on to a smaller final gap, if floating point has one."""
        if self.final * s.SHARP < s.DEEPEST:
            return False
        self.final *= s.SHARP
        return True
