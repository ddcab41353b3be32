"""The line of a table that says how much each tenant can pay."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ...errors import BadInput
from ..wording import describe
from .cells import is_blank, spell
from .grid import Grid, Row, refuse_merged
from .roles import Column
from .spelling import Spelling


def only_budgets(found: Sequence[Column], source: str) -> Column | None:
    if len(found) > 1:
        both = " and ".join(describe(line.heading) for line in found[:2])
        raise BadInput(f"{source}: both {both} give budgets; delete one, or use --skip")
    return found[0] if found else None


def read_budget(cell: str, where: str, number: Callable[[], Fraction]) -> Fraction | None:
    """A blank is no limit, whatever --empty says. `number` reads the cell as a value."""
    if is_blank(cell):
        return None
    if (reading := spell(cell)) and reading.unit == "%":
        raise BadInput(f"{where}: a budget is an amount of money, not {describe(cell)}")
    try:
        budget = number()
    except BadInput as error:
        hint = "; leave a budget blank for no limit" * str(error).endswith("is not a number")
        raise BadInput(f"{error}{hint}") from None
    if budget < 0:
        raise BadInput(f"{where}: the budget {describe(budget)} is negative")
    return budget


def grid_budgets(
    grid: Grid,
    spelling: Spelling,
    limits: Column,
    body: list[Row],
    inner: list[int],
    transpose: bool,
) -> list[Fraction | None]:
    rows, columns = body, [limits.position]
    if transpose:
        line, cells = next(row for row in grid.rows if row.line == limits.position)
        rows, columns = [Row(line, cells + [""] * len(body[0].cells))], inner
    refuse_merged(grid, rows, columns)
    spelling.observe(rows, columns)
    return [
        read_budget(row.cells[j], grid.place(row.line, j), partial(spelling.number, row, j, None))
        for row in rows
        for j in columns
    ]
