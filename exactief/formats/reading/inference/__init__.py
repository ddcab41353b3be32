"""From a grid of cells to a layout. `finding.find_layout` runs the steps in their order.

What the user or the source states is never guessed. The rest is inferred from the structure of
the cells, and the lists in `words` break the ties. Every guess leaves a note.
"""
