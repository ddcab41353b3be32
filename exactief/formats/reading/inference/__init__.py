"""This package infers the layout of a grid. `finding.find_layout` runs the steps in order.

What the user or the source states is never guessed. The rest is inferred from the structure of
the cells, and the lists in `words` break the ties. Every guess leaves a note.
"""
