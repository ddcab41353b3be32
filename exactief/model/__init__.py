"""Instances, allocations, lotteries, welfare and envy. Definitions only."""
