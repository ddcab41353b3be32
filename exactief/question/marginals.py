"""The rule of `--marginals`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from ..engine.formulation import Row
from ..model.answers import Matrix, Source
from ..model.instance import Instance
from ..model.proofs import Dual
from ..model.welfare import UTILITARIAN, GoalName
from ..text.view import Block, matrix_table, show_number
from .rule import QuestionRule


class GivenMarginals(QuestionRule):
    """Agent i gets item j with probability `matrix[i][j]`.

    The `source` is the matrix as it was read, if that was divided or snapped.
    """

    key = "marginals"
    term = "marginals as given"
    plain_words = "Everyone's chance of each item was fixed beforehand (the marginals)."
    edge_words = "an item that the marginals give them a chance of"

    def __init__(self, instance: Instance, matrix: Matrix, source: Source | None = None) -> None:
        super().__init__(instance)
        self.matrix, self.source = matrix, source

    @property
    def row_words(self) -> str:
        return "the given chances"

    def allows(self, agent: int, item: int) -> bool:
        return self.matrix[agent][item] > 0

    def rows(self) -> Mapping[tuple[int, ...], Row]:
        """Return one equation for each edge that has a positive chance."""
        return {
            (i, j): Row(
                f"agent {i + 1} gets item {j + 1} with the given chance",
                chance,
                edges={(i, j): 1},
                equation=True,
            )
            for i, chances in enumerate(self.matrix)
            for j, chance in enumerate(chances)
            if chance
        }

    def bound(self, welfare: GoalName) -> Dual | None:
        """Return the utilitarian welfare that the marginals fix, and None for another welfare.

        Each edge's multiplier cancels the edge's value, so every outcome has the same Lagrangian.
        """
        if welfare != UTILITARIAN:
            return None
        rows = self.named_rows().items()
        y = {name: -self.instance.values[i][j] for name, row in rows for i, j in row.edges}
        return Dual.of(y, -sum(y[name] * row.rhs for name, row in rows), farkas=False)

    def details(self) -> Iterator[Block]:
        yield matrix_table(self.instance, self.matrix, "Given marginals", "marginals")
        if self.source:
            yield describe_source(self.source, "This")


def describe_source(source: Source, subject: str) -> str:
    """Return a sentence on how the matrix that `subject` names differs from the matrix as read."""
    divided = "" if source.line_sum == 1 else f", divided by {show_number(source.line_sum)}"
    if not source.distance:
        return f"{subject} is the matrix that was read{divided}."
    return (
        f"{subject} is not the matrix that was read{divided}: it keeps the zeros, and moves an "
        f"entry by up to {show_number(source.distance)}."
    )
