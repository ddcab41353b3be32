"""LP (1) over matchings in floating point, scaled so that every number is near 1."""

from __future__ import annotations

from fractions import Fraction
from math import log

import numpy as np

from ..matching.assignment import Edges
from ..model.instance import Instance
from ..model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN
from .smoothing import Array


class Landscape:
    """A matching is a row of edge numbers, by agent; multipliers are by edge and other agent.

    True welfare is `unit` times ours, plus a constant. Ours is `linear` summed over the edges,
    except where it is not a sum: then `start` is a sum that resembles it.
    """

    def __init__(self, instance: Instance, edges: Edges, epsilon: Fraction, welfare: str) -> None:
        self.n, self._name = len(edges), welfare
        self.edges = [(i, j) for i, items in enumerate(edges) for j in sorted(items)]
        self.agent, self.item = np.array(self.edges).T
        rows = instance.values
        # Scaling happens while the numbers are exact, so that none overflows.
        self._widths = [max(row) - min(row) + epsilon or Fraction(1) for row in rows]
        worth = np.array([[float((v - min(r)) / w) for v in r] for r, w in zip(rows, self._widths)])
        slack = np.array([float(epsilon / width) for width in self._widths])
        own = worth[self.agent, self.item] + slack[self.agent]
        apart = (self.agent[:, None] != self.agent) & (self.item[:, None] != self.item)
        self.margins = (own[:, None] - worth[self.agent][:, self.item]) * apart

        values = [rows[i][j] for i, j in self.edges]
        self.shortfall: Array | None = None
        self.ceiling = 0.0
        if welfare in (UTILITARIAN, EGALITARIAN):
            least = [min(rows[i][j] for j in items) for i, items in enumerate(edges)]
            if welfare == EGALITARIAN:
                # Beyond the least of the agents' best values, no value matters.
                cap = min(max(rows[i][j] for j in items) for i, items in enumerate(edges))
                least, values = [min(least)] * self.n, [min(value, cap) for value in values]
            gains = [value - least[i] for value, (i, _) in zip(values, self.edges)]
            self.unit = max(gains) or Fraction(1)
            self._worth = np.array([float(gain / self.unit) for gain in gains])
        else:
            logs = np.array([log(v.numerator) - log(v.denominator) if v else -1e3 for v in values])
            self._worth = logs - self._by_agent(np.maximum, logs)[self.agent]
            self.unit = Fraction(1)
            if welfare == AVERAGE_NASH:
                mean = float(self._by_agent(np.maximum, logs).mean())
                self.unit = Fraction(2) ** round(mean / log(2)) / self.n
                self._top = self.n * 2 ** (mean / log(2) - round(mean / log(2)))
        self.linear = self.start = self._worth
        self.floor = float(self._by_agent(np.minimum, self._worth).sum())
        if welfare == EGALITARIAN:
            self.ceiling = float(self._by_agent(np.maximum, self._worth).min())
            self.shortfall = np.maximum(self.ceiling - self._worth, 0).astype(np.float32)
            self.linear, self.start, self.floor = 0 * self._worth, -self.shortfall / 2, 0.0
        elif welfare == AVERAGE_NASH:
            self.start, self.floor = np.maximum(self._worth, -5), 0.0
        self.scale = 1 << max((2**44 // self.unit).bit_length() - 1, 0)

    def welfare(self, matchings: Array) -> Array:
        worth = self._worth[matchings]
        if self._name == AVERAGE_NASH:
            return np.asarray(self._top * np.exp(worth.mean(axis=1)))
        return np.asarray(worth.min(axis=1) if self._name == EGALITARIAN else worth.sum(axis=1))

    def pairs(self, y: Array) -> Array:
        weights: Array = y[:, self.agent] * self.margins
        return weights

    def totals(self, matchings: Array, pairs: Array) -> Array:
        both = pairs + pairs.T
        totals: Array = self.welfare(matchings)
        for agent in range(self.n - 1):
            totals = totals + both[matchings[:, agent, None], matchings[:, agent + 1 :]].sum(axis=1)
        return totals

    def matrix(self, matchings: Array, rows: Array) -> Array:
        """The chosen envy rows, by matching."""
        edge, other = np.nonzero(rows)
        held = matchings.T[self.agent[edge]] == edge[:, None]
        return np.where(held, self.margins[edge[:, None], matchings.T[other]], 0)

    def activity(self, matchings: Array, x: Array) -> Array:
        """The value of every envy row under a lottery."""
        rows = matchings[:, :, None].astype(np.intp) * self.n + np.arange(self.n)
        parts = x[:, None, None] * self.margins[matchings[:, :, None], matchings[:, None, :]]
        size = len(self.edges) * self.n
        return np.bincount(rows.ravel(), parts.ravel(), size).reshape(-1, self.n)

    def numbered(self, matchings: Array) -> Array:
        """From each agent's item to each agent's edge."""
        number = np.zeros((self.n, self.n), np.int16)
        number[self.agent, self.item] = np.arange(len(self.edges))
        edges: Array = number[np.arange(self.n), matchings]
        return edges

    def multipliers(self, y: Array) -> dict[tuple[int, int, int], Fraction]:
        """In true units, as short binary fractions."""
        factors = [self.unit / width for width in self._widths]
        steps = [Fraction(2) ** (_magnitude(factor) - 44) for factor in factors]
        multipliers = {}
        for e, other in np.argwhere(y > 1e-11).tolist():
            i, j = self.edges[e]
            multipliers[i, j, other] = (
                round(Fraction(y[e, other]) * factors[i] / steps[i]) * steps[i]
            )
        return multipliers

    def _by_agent(self, reduction: np.ufunc, numbers: Array) -> Array:
        reduced: Array = reduction.reduceat(numbers, np.searchsorted(self.agent, np.arange(self.n)))
        return reduced


def _magnitude(number: Fraction) -> int:
    return number.numerator.bit_length() - number.denominator.bit_length()
