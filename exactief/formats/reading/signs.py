"""This module lets values be negative where the user says so, and turns costs into values."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice

from ...errors import BadInput
from ...text.wording import describe, listed
from .cells import is_text, with_leading_minus
from .grid import Grid
from .options import ReadOptions
from .table import NegativeNumber, NumberTable, non_negative

_SAMPLE_CELLS = 100_000  # A refusal looks for an accountant's minus in this many cells.


def advice_on_negatives(options: ReadOptions) -> str:
    """Return a clause with the options that give a meaning to a negative cell of an instance."""
    if options.ranks:
        return (
            "; a place cannot be negative, so correct it, or use --blank if it marks an unlisted "
            "item"
        )
    return (
        "; use --signed if a negative value marks a chore, or --costs if the cells are costs, "
        "so that lower is better"
    )


def advice_on_spelling(grid: Grid, options: ReadOptions) -> str:
    """Return a clause that names --signed if it would make a number of a cell such as `5-`."""
    if options.signed or options.ranks or options.scale:
        return ""
    cells = (cell for row in grid.rows[1:] or grid.rows for cell in row.cells)
    for cell in dict.fromkeys(islice(cells, _SAMPLE_CELLS)):
        if with_leading_minus(cell) != cell and is_text(cell):
            return f"; if {describe(cell)} is a negative number, use --signed"
    return ""


def refuse_negative_default(table: NumberTable, options: ReadOptions) -> None:
    """Refuse a negative value of --empty that stands for a missing row or a missing column."""
    empty = options.empty
    if empty is None or empty >= 0 or options.allows_negative_cells:
        return
    if any(empty in row for row in table.values):
        try:
            non_negative(empty, options.snap)
        except NegativeNumber as fault:
            raise NegativeNumber(f"--empty: {fault}") from None


def has_chores(rows: Sequence[Sequence[Fraction]], options: ReadOptions) -> bool:
    """Return whether one of the numbers, as the cells give them, stands for a negative value."""
    if not options.allows_negative_cells:
        return False
    sign = -1 if options.costs else 1
    return any(sign * x.numerator < 0 for row in rows for x in row)


def note_on_zeros(items: Sequence[str]) -> str:
    """Return the note on listed items that get the value 0 beside chores, for lack of any cell."""
    return (
        f"the table has no values for {listed(items)}, so they are 0, which is better than any "
        "chore; --empty changes that"
    )


def from_costs(
    table: NumberTable, grid: Grid, options: ReadOptions, notes: list[str]
) -> NumberTable:
    """Return the table with minus each cost as its value. Note if the costs look like values."""
    if grid.declared and grid.declared.signed and any(min(row) < 0 for row in table.values):
        notes.append("the table holds signed values already, and --costs reverses their signs")
    elif not has_chores(table.values, options) and any(map(any, table.values)):
        notes.append(
            "no cost is positive, so no item is a chore; if a negative cell marks a chore, use "
            "--signed and not --costs"
        )
    return table._replace(values=[[-cost for cost in row] for row in table.values])


def check_signs_of_rankings(options: ReadOptions) -> None:
    """Refuse options for rankings that have --costs, or a negative score without --signed."""
    if options.costs:
        option = "--scores" if options.scores else "--ranks yes"
        raise BadInput(
            f"--costs has no meaning for rankings, so it does not go with {option}; for chores, "
            "give the places negative scores, as with --signed --scores=-1,-2,-3"
        )
    if options.scores and options.scores[-1] < 0 and not options.signed:
        raise BadInput(
            f"--scores: the score {describe(options.scores[-1])} is negative; use --signed if a "
            "negative score marks a chore"
        )
