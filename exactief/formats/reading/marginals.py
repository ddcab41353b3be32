"""This module reads a matrix of chances, in the order of an instance's agents and items."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import product

from ...errors import BadInput
from ...model.answers import Matrix
from ...model.instance import Instance
from ...text.wording import counted, describe, listed
from .instances import load_grid, read_grid
from .names import Names
from .options import DEFAULTS, ReadOptions
from .source import source_name
from .table import MATRIX, NumberTable


def read_marginals(
    source: object, instance: Instance, options: ReadOptions = DEFAULTS
) -> tuple[Matrix, list[str]]:
    """Return each agent's chance of each item, and notes on the reading. No sum is tested.

    `options` may be the instance's options, since the options on layout are ignored. An empty cell,
    or an item left out of a matrix with names, means 0.
    """
    name, notes = source_name(source), list[str]()
    plain = ReadOptions(decimal=options.decimal, encoding=options.encoding, ranks=False)
    grid = load_grid(source, plain._replace(sheet=options.sheet), MATRIX, notes)
    if not grid.declared:
        shown = {cell.lower() for row in grid.rows[:5] for cell in row.cells}
        plain = plain._replace(keep=tuple(n for n in options.keep if n.lower() in shown))
    plain = plain._replace(empty=Fraction(0), snap=options.snap)

    def read(header: bool | None, labels: bool | None) -> tuple[Matrix, list[str]]:
        """Return the chances and the notes, given whether there are a header and labels."""
        more = list(notes)
        _, table = read_grid(grid, plain._replace(header=header, labels=labels), MATRIX, more)
        return _aligned(table, instance, options.transpose, name, more), more

    try:
        return read(None, None)
    except BadInput:
        # The instance's names and size settle what the cells alone leave open.
        if grid.declared:
            raise
        for header, labels in product((True, False), repeat=2):
            with suppress(BadInput):
                return read(header, labels)
        raise


def _aligned(
    table: NumberTable, instance: Instance, transpose: bool, name: str, notes: list[str]
) -> Matrix:
    """Return the table's chances with a row per agent and a column per item, in instance order.

    The table's names show whether it must be transposed, and `transpose` breaks a tie.
    """
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    down, across, values = table.row_names, table.column_names, table.values
    upright = _count_known(down, agents) + _count_known(across, items)
    sideways = _count_known(down, items) + _count_known(across, agents)
    if sideways > upright or (transpose and sideways == upright):
        notes.append("took the rows for items and the columns for agents")
        down, across, values = across, down, list(map(list, zip(*values)))
    rows = _positions(down, len(values), agents, name)
    columns = _positions(across, len(values[0]), items, name)
    if absent := [agent for i, agent in enumerate(instance.agents) if i not in rows]:
        raise BadInput(f"{name} has no chances for the agent {describe(absent[0])}")
    if absent := [item for j, item in enumerate(instance.items) if j not in columns]:
        notes.append(f"took the chances of {listed(absent)} for 0, as they are not given")
    zero, order = Fraction(0), [columns.get(j) for j in range(len(instance.items))]
    return tuple(
        tuple(zero if k is None else values[rows[i]][k] for k in order) for i in range(len(rows))
    )


def _count_known(labels: list[str] | None, names: Names) -> int:
    """Return how many of the labels are among the `names`, or 0 for absent or default labels."""
    if labels is None or _is_default(labels, names):
        return 0
    return sum(names.get(label) is not None for label in labels)


def _is_default(labels: list[str], names: Names) -> bool:
    """Return whether the labels are pandas' default 0, 1, ..., and not all among the `names`."""
    return labels == list(map(str, range(len(labels)))) and not set(labels) <= set(names.names)


def _positions(labels: list[str] | None, count: int, names: Names, name: str) -> dict[int, int]:
    """Return a dict from each agent's or item's index in the instance to its index in the matrix.

    Match by the `labels`, or in order if the `count` rows or columns have no names of their own.
    """
    if labels is not None and not _is_default(labels, names):
        return {index: k for k, index in enumerate(names.find_distinct(labels, name))}
    if count != len(names.names):
        raise BadInput(
            f"{name} has chances for {counted(count, names.noun)}, "
            f"but the instance has {len(names.names):,}"
        )
    return {k: k for k in range(count)}
