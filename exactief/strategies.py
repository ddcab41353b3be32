"""Hypothesis strategies, for `conjecture` or for `hypothesis.given`."""

from .claims.fuzzing.lotteries import ief_lotteries, lotteries
from .claims.fuzzing.needing import instances_with_lottery
from .claims.fuzzing.tables import centrosymmetric_matrices, instances, pair_weights

__all__ = [
    "centrosymmetric_matrices",
    "ief_lotteries",
    "instances",
    "instances_with_lottery",
    "lotteries",
    "pair_weights",
]
