"""Searching for counterexamples, with Hypothesis."""
