"""A question is one value of five parts: space, fairness, rules, payments and objective.

Each part knows its own rows and its own words. `docs/explanation/architecture.md` says how to add a
part.
"""
