"""A source is the matrix that given marginals, or a matrix to decompose, came from."""

from .arithmetic import common, ratio
from .limits import Budget, length
from .reader import Field


def check_source(
    field: Field, name: str, matrix: list[list[int]], unit: int, budget: Budget
) -> None:
    """Reject unless `matrix`, over `unit`, has the source's zeros and its stated distance."""
    field.keys("matrix line_sum distance")
    line_sum, m = field["line_sum"].positive(), len(matrix[0])
    numbers, entries = [], field["matrix"].entries(len(matrix))
    for u, (entry, row) in enumerate(zip(entries, matrix, strict=True)):
        budget.work(10 * m)
        for v, (cell, x) in enumerate(zip(entry.entries(m), row, strict=True)):
            numbers.append(cell.nonnegative())
            if x and not numbers[-1]:
                cell.reject(f"is 0, but row {u}, column {v} of the {name} is not")
    (*given, whole), _ = common(budget, [*numbers, line_sum], field)
    budget.work(len(given) * length(max(whole, *given)) * length(unit))
    flat = (x for row in matrix for x in row)
    gap = max(abs(x * whole - g * unit) for x, g in zip(flat, given, strict=True))
    field["distance"].equals(ratio(budget, gap, unit * whole), "the largest difference")
