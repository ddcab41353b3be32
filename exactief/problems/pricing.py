"""Pricing matchings: envy multipliers as an instance of 2EBM."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from ..exact.rational import Rational, common_denominator
from ..matching.weights import Edge, Weights
from ..model.envy import EnvyRow
from ..model.instance import Instance


def envy_weights(
    instance: Instance,
    linear: Mapping[Edge, Rational],
    multipliers: Mapping[EnvyRow, Fraction],
    epsilon: Rational,
) -> Weights:
    """Weights on the edges of `linear`, with total Σ linear + Y, for Y without payments."""
    n = len(instance.agents)
    unit = common_denominator([epsilon, *(value for row in instance.values for value in row)])
    values = [[int(value * unit) for value in row] for row in instance.values]
    slack = int(epsilon * unit)
    scale = lcm(common_denominator(multipliers.values()), common_denominator(linear.values()))
    items = [[l for l in range(n) if (k, l) in linear] for k in range(n)]
    pair: dict[Edge, dict[Edge, int]] = {}
    for (i, (j,), k), y in multipliers.items():
        if (i, j) in linear:
            factor, own = y.numerator * (scale // y.denominator), values[i][j] + slack
            row = pair.setdefault((i, j), {})
            row.update({(k, l): factor * (own - values[i][l]) for l in items[k] if l != j})
    whole = {e: w.numerator * (scale // w.denominator) * unit for e, w in linear.items()}
    return Weights(n, scale * unit, whole, pair)
