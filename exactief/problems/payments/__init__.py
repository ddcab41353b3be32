"""Subsidies and rent division on matching instances (section 6 of the paper).

Both problems maximise a *score*: the least expected utility for rent, and minus the expected total
for a subsidy. Only `record` turns a score back into the user's objective.
"""
