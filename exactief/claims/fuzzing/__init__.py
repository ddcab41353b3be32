"""This package searches for counterexamples to conjectures, and for the records of measures."""
