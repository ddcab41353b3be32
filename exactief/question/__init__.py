"""A question is one value of five parts: space, fairness, rules, payments and objective.

Each part knows its own rows and its own words. `docs/architecture.md` says how to add one.
"""
