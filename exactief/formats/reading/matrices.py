"""This module reads marginals and objectives, in the order of an instance's agents and items."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ...errors import BadInput
from ...model.answers import Matrix
from ...model.instance import Instance
from ...text.wording import counted, describe, listed
from .grid import Grid, first_filled, loosely
from .instances import load_grid, read_grid
from .names import Names
from .options import DEFAULTS, ReadOptions
from .phrases import mentions
from .source import source_name
from .table import MATRIX, NumberTable
from .words import MARGINS, TELLING

_TOP_ROWS = 5  # Headings are looked for in this many rows.


class _Target(NamedTuple):
    """The instance that a matrix must fit, and how messages speak of the matrix."""

    instance: Instance
    name: str
    """Messages call the source by this name."""
    contents: str
    """Messages call the numbers by this word, such as "chances"."""
    transpose: bool
    """The items are in rows, unless the names show otherwise."""


def read_marginals(
    source: object, instance: Instance, options: ReadOptions = DEFAULTS
) -> tuple[Matrix, list[str]]:
    """Return each agent's chance of each item, and notes on the reading. No sum is tested.

    `options` may be the instance's options, since the options on layout are ignored. An empty cell,
    or an item left out of a matrix with names, means 0.
    """
    notes: list[str] = []
    plain = _for_any_file(options)
    grid = load_grid(source, plain._replace(sheet=options.sheet), MATRIX, notes)
    if not grid.declared:
        shown = {cell.lower() for row in grid.rows[:_TOP_ROWS] for cell in row.cells}
        plain = plain._replace(keep=tuple(n for n in options.keep if n.lower() in shown))
    plain = plain._replace(empty=Fraction(0), snap=options.snap)
    target = _Target(instance, source_name(source), "chances", options.transpose)
    return _read_matrix(grid, plain, target, notes), notes


def read_objective(
    source: object, instance: Instance, options: ReadOptions = DEFAULTS
) -> tuple[Matrix, list[str]]:
    """Return the objective's entry, of any sign, for each agent and item, and notes on the reading.

    `options` may be the instance's options. Only `decimal` and `encoding` apply, and `transpose`
    where no names show which side has the agents. An empty cell, or an item left out, means 0.
    """
    from .second_files import without_layout_advice

    notes: list[str] = []
    empty = Fraction(0)  # The empty cells are told from the other zeros by this very object.
    plain = _for_any_file(options)
    target = _Target(instance, source_name(source), "entries", options.transpose)
    with without_layout_advice(notes):
        grid = load_grid(source, plain, MATRIX, notes)
        plain = plain._replace(empty=empty, signed=True, keep=_headings_to_keep(grid, instance))
        matrix = _read_matrix(grid, plain, target, notes)
    gaps = [(i, j) for i, row in enumerate(matrix) for j, x in enumerate(row) if x is empty]
    if gaps:
        agent, item = describe(instance.agents[gaps[0][0]]), describe(instance.items[gaps[0][1]])
        notes.append(
            f"treated {counted(len(gaps), 'empty cell')} as 0, starting with {agent} and {item}"
        )
    return matrix, notes


def _for_any_file(options: ReadOptions) -> ReadOptions:
    """Return the options without those that describe the layout of the instance's own table."""
    return ReadOptions(decimal=options.decimal, encoding=options.encoding, ranks=False)


def _headings_to_keep(grid: Grid, instance: Instance) -> tuple[str, ...]:
    """Return the instance's names in the grid that might be skipped, as "Total" or "Budget" are."""
    if grid.as_given:
        return ()
    known = set(map(loosely, instance.agents + instance.items))
    cells = [cell for row in grid.rows[:_TOP_ROWS] for cell in row.cells]
    cells += map(first_filled, grid.rows)
    telling = (cell for cell in dict.fromkeys(cells) if loosely(cell) in known)
    return tuple(cell for cell in telling if mentions(cell, TELLING, MARGINS))


def _read_matrix(grid: Grid, options: ReadOptions, target: _Target, notes: list[str]) -> Matrix:
    """Return the grid's numbers in the order of the instance."""

    def read(header: bool | None, labels: bool | None) -> Matrix:
        """Return the numbers, given whether there are a header and labels."""
        more = list(notes)
        _, table = read_grid(grid, options._replace(header=header, labels=labels), MATRIX, more)
        matrix = _aligned(table, target, more)
        notes[:] = more
        return matrix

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


def _aligned(table: NumberTable, target: _Target, notes: list[str]) -> Matrix:
    """Return the table's numbers with a row per agent and a column per item, in instance order.

    The table's names show whether it must be transposed, and the target breaks a tie.
    """
    instance, name, contents, transpose = target
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    down, across, values = table.row_names, table.column_names, table.values
    upright = _count_known(down, agents) + _count_known(across, items)
    sideways = _count_known(down, items) + _count_known(across, agents)
    if sideways > upright or (transpose and sideways == upright):
        notes.append("treated the rows as items and the columns as agents")
        down, across, values = across, down, list(map(list, zip(*values)))
    rows = _positions(down, len(values), agents, target)
    columns = _positions(across, len(values[0]), items, target)
    if absent := [agent for i, agent in enumerate(instance.agents) if i not in rows]:
        raise BadInput(f"{name} has no {contents} for the agent {describe(absent[0])}")
    if absent := [item for j, item in enumerate(instance.items) if j not in columns]:
        notes.append(f"treated the {contents} of {listed(absent)} as 0, as they are not given")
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


def _positions(
    labels: list[str] | None, count: int, names: Names, target: _Target
) -> dict[int, int]:
    """Return a dict from each agent's or item's index in the instance to its index in the matrix.

    Match by the `labels`, or in order if the `count` rows or columns have no names of their own.
    """
    if labels is not None and not _is_default(labels, names):
        return {index: k for k, index in enumerate(names.find_distinct(labels, target.name))}
    if count != len(names.names):
        raise BadInput(
            f"{target.name} has {target.contents} for {counted(count, names.noun)}, "
            f"but the instance has {len(names.names):,}"
        )
    return {k: k for k in range(count)}
