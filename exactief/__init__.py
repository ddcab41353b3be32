"""Interim envy-free lotteries in exact arithmetic, with checkable certificates."""

__version__ = "1.0.0"
