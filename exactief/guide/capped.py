"""The scaled model of capped rent, whose vertices differ from one assignment to the next."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np

from ..engine.formulation import Column, Formulation
from ..engine.payments import Capped
from ..matching.assignment import Conflicts, Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..model.lottery import Money
from .scaled import ScaledModel
from .settings import GaveUp
from .smoothing import Array

_FLOOR_VARIABLE = 1
"""A column with this number in place of a vertex's number is the floor variable."""
_FIRST_VERTEX = 2
"""The numbers of the vertices start here."""


class CappedModel(ScaledModel):
    """A scaled model in which no tenant may pay more than their cap for their room.

    At a vertex the *spared* tenants pay nothing, the *balancing* tenant pays what is left of the
    rent, and all other tenants pay their caps. A column names its vertex by the number
    `_FIRST_VERTEX` + n × (the spared tenants, as bits) + the balancing tenant. The base class sees
    a single generator that charges nothing, and this class adds each vertex's payments.
    """

    def __init__(
        self,
        formulation: Formulation,
        graph: Graph,
        conflicts: Conflicts,
        packing: Packing = NO_PACKING,
    ) -> None:
        self._capped = cast(Capped, formulation.payments)
        super().__init__(formulation, graph, conflicts, packing)
        if len(self.edges) + _FIRST_VERTEX + self.n * 2**self.n > np.iinfo(np.int16).max:
            raise GaveUp("there are too many vertices to number")
        self._caps = np.array([float(self._capped.caps[i][j] / self.unit) for i, j in self.edges])
        self._rent = float(self._capped.rent / self.unit)
        self._tenant_bits = 1 << np.arange(self.n)
        # The last side rows are the tenants' floors, which must stay positive at any rent.
        self._side_rows[-self.n :, len(self.edges)] += self._caps.max()

    def _generators(self, formulation: Formulation) -> list[tuple[Money, int]]:
        """Return a single vertex, at which no tenant pays anything."""
        return [((0,) * self.n, 1)]

    def generator_numbers(self, columns: Array) -> Array:
        """Return 0 for each column that is a vertex, and 1 for the floor variable."""
        is_floor = super().generator_numbers(columns) == _FLOOR_VARIABLE
        return np.where(is_floor, _FLOOR_VARIABLE, 0)

    def _vertices(self, columns: Array) -> tuple[Array, Array]:
        """Return, by column, a mask of the tenants who pay nothing and the balancing tenant."""
        spared, balancing = np.divmod(super().generator_numbers(columns) - _FIRST_VERTEX, self.n)
        return (spared[:, None] & self._tenant_bits) > 0, balancing

    def _payments(self, columns: Array) -> Array:
        """Return the scaled payment to each tenant, by column and tenant. Rent is negative."""
        is_spared, balancing = self._vertices(columns)
        money = -self._caps[columns[:, :-1]] * ~is_spared
        money[np.arange(len(columns)), balancing] -= self._rent + money.sum(axis=1)
        return np.asarray(money * self.column_weights(columns)[:, None])

    def _side_entries(self, columns: Array) -> Array:
        """Return the columns' entries, in the side rows, with payments in the tenants' floors."""
        entries = super()._side_entries(columns)
        entries[-self.n :] += self._payments(columns).T
        return entries

    def _slopes(self, assignments: Array, y: Array) -> Array:
        """Return, by assignment and tenant, the reduced cost gained per unit paid to the tenant."""
        envy, side = self.split_rows(y)
        floors = side[-self.n :]
        own = envy.sum(axis=1)[assignments]
        return np.asarray(floors + own - sum(envy[edges] for edges in assignments.T))

    def priced_columns(self, assignments: Array, generators: Array | int, y: Array) -> Array:
        """Return, for each assignment, the column whose payments are best at the multipliers `y`.

        `generators` is ignored. The tenants with the steepest slopes are spared first.
        """
        order, positions = np.argsort(-self._slopes(assignments, y)), np.arange(len(assignments))
        caps = self._caps[assignments][positions[:, None], order]
        is_spared = caps.cumsum(axis=1) < caps.sum(axis=1, keepdims=True) - self._rent
        if self._capped.paying:
            # The steepest tenant may be paid, and so takes the whole excess of the caps.
            is_spared[:] = False
        else:
            is_spared[:, -1] = False
        spared = (self._tenant_bits[order] * is_spared).sum(axis=1)
        balancing = order[positions, is_spared.sum(axis=1)]
        return self.columns(assignments, _FIRST_VERTEX + self.n * spared + balancing)

    def totals(self, assignments: Array, y: Array) -> Array:
        """Return, as a single row, each assignment's Lagrangian at `y` with its best payments."""
        return self.gains(self.priced_columns(assignments, 0, y), y, 0)[None]

    def gains(self, columns: Array, y: Array, z: float) -> Array:
        """Return each column's reduced cost at the row multipliers `y` and the value `z`."""
        assignments = columns[:, :-1]
        paid = np.einsum("ij,ij->i", self._slopes(assignments, y), self._payments(columns))
        return np.asarray(super().totals(assignments, y)[0] + paid - z)

    def float_columns(self, columns: Sequence[Column]) -> Array:
        """Return the exact columns whose payments are a vertex, as the model's array of numbers."""
        allocations, vertices = [], []
        for allocation, payments, _ in columns:
            caps = [row[room] for row, (room,) in zip(self._capped.caps, allocation)]
            balancing = [i for i, paid in enumerate(payments) if paid not in (0, -caps[i])]
            if len(balancing) <= 1:
                spared = sum(1 << i for i, paid in enumerate(payments) if paid == 0)
                allocations.append(allocation)
                vertices.append(_FIRST_VERTEX + self.n * spared + max(balancing, default=0))
        items = np.array(allocations, int).reshape(-1, self.n)
        return self.columns(self.edge_numbers(items), np.array(vertices))

    def exact_columns(self, columns: Array) -> list[Column]:
        """Return the model's columns as the engine's exact columns, without the floor variable."""
        columns = columns[self.column_weights(columns) > 0]
        is_spared, balancing = self._vertices(columns)
        # The excess of the caps goes back to the spared tenants, and then to the balancing tenant.
        turns = np.where(is_spared, 0, 2)
        turns[np.arange(len(columns)), balancing] = 1
        allocations = [tuple((j,) for j in items) for items in self.item[columns[:, :-1]].tolist()]
        return [
            Column(allocation, self._capped.vertex(allocation, order))
            for allocation, order in zip(allocations, np.argsort(turns).tolist())
        ]
