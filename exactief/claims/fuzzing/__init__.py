"""This package searches for counterexamples to conjectures, with Hypothesis."""
