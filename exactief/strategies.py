"""Hypothesis strategies, for `conjecture` or for `hypothesis.given`."""

from .claims.fuzzing.lotteries import ief_lotteries, lotteries
from .claims.fuzzing.tables import (
    centrosymmetric_matrices,
    instances,
    instances_with_lottery,
    pair_weights,
)

__all__ = [
    "centrosymmetric_matrices",
    "ief_lotteries",
    "instances",
    "instances_with_lottery",
    "lotteries",
    "pair_weights",
]
