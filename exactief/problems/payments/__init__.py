"""Subsidies and rent division (section 6 of the paper).

Both problems maximise a *score*: the least expected utility for rent, and minus the expected total
for a subsidy. A *paid lottery* is an iEF lottery with its payments. A *point* is a solution of a
linear program: it gives each outcome a probability, and payments multiplied by that probability.
A point is a paid lottery unless it pays in an outcome of probability zero.
"""
