"""This module writes the table that `exactief read` prints, and `clean` reads again."""

from __future__ import annotations

import io
from collections.abc import Sequence
from fractions import Fraction

from ...errors import BadInput
from ...model.instance import Instance
from ..spreadsheet import _exact_cell, _loose_names, _with_byte_order_mark
from . import clean
from .instances import read_with_notes


def clean_csv(instance: Instance) -> str:
    """Return the instance as CSV text whose first line declares the layout of the table.

    Raise `BadInput` if the text would read back as a different instance.
    """
    rows: list[Sequence[str | Fraction]] = [
        [agent, *values] for agent, values in zip(instance.agents, instance.values)
    ]
    mark = clean.declaration(
        len(instance.agents),
        len(instance.items),
        has_capacities=bool(instance.capacity),
        has_minima=bool(instance.minimum),
        signed=instance.signed,
    )
    if instance.capacity:
        rows.append([clean.CAPACITY_LABEL, *map(Fraction, instance.capacity)])
    if instance.minimum:
        rows.append([clean.MINIMUM_LABEL, *map(Fraction, instance.minimum)])
    lines = [",".join(map(_exact_cell, row)) for row in [[clean.CORNER, *instance.items], *rows]]
    text = "\n".join([mark, *lines, ""])
    try:
        again = read_with_notes(io.BytesIO(text.encode(errors="backslashreplace"))).instance
        same_bounds = (again.capacity, again.minimum) == (instance.capacity, instance.minimum)
        same_numbers = same_bounds and again.values == instance.values
        if same_numbers and _loose_names(again) == _loose_names(instance):
            return _with_byte_order_mark(text)
    except BadInput:
        pass
    raise BadInput(
        "as CSV this table would not read back as it is, because of its names or its size; "
        "the other commands read the file itself"
    )
