"""One linear program over lotteries, and one loop that solves it by column generation.

A question supplies a `Formulation` (rows, an objective, a set of payments) and a `Pricer` of
its allocations. `docs/explanation/architecture.md` follows an instance through.
"""
