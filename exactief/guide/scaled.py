"""A formulation over assignments in floating point, scaled so that every number is near 1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import log
from typing import NamedTuple

import numpy as np

from ..engine.formulation import Column, Formulation, Row
from ..engine.payments import Polyhedron
from ..exact.rational import Rational
from ..matching.assignment import Conflicts, Graph
from ..matching.knapsacks import NO_PACKING, Packing
from ..matching.weights import SHORT_BITS
from ..model.envy import EnvyRows
from ..model.lottery import Money
from ..model.rows import EnvyRow, RowName
from ..model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN
from .settings import MOST_ENTRIES_AT_ONCE, NOISE, GaveUp
from .smoothing import Array, FloatPacking, SmoothedRelaxation, clashes

_LOG_OF_ZERO = -1e3
"""This number stands for the logarithm of a value of zero."""
_LEAST_LINEAR_LOG = -5
"""The sum that resembles average Nash welfare counts no scaled logarithm as less than this."""


def value_ranges(envy: EnvyRows) -> list[Fraction]:
    """Return each agent's greatest value minus their least value plus ε, or 1 if that is zero."""
    return [Fraction(max(row) - min(row) + envy.epsilon or 1) for row in envy.values]


def scaled_margins(envy: EnvyRows, ranges: Sequence[Fraction], agent: Array, item: Array) -> Array:
    """Return, for each two edges e and f, by how much e's agent prefers e's item to f's item.

    A margin includes ε, and is divided by the agent's entry in `ranges`. Edge e gives `item[e]` to
    `agent[e]`.
    """
    # The values are scaled while they are still exact, so that no float overflows.
    rows = [(row, min(row), size) for row, size in zip(envy.values, ranges)]
    worth = np.array([[float((v - least) / size) for v in row] for row, least, size in rows])
    own = worth + np.array([[float(envy.epsilon / size)] for size in ranges])
    return np.asarray(own[agent, item, None] - worth[agent][:, item])


class PricingWeights(NamedTuple):
    """A column's Lagrangian as a sum over its pairs and its edges, plus a constant.

    `pair` is by edge and edge, and counts for a vertex but not for a ray. `linear` is by generator
    and edge, and `constants` is by generator.
    """

    pair: Array
    linear: Array
    constants: Array


class ScaledModel:
    """The rows, costs and columns of a formulation, as arrays of floats.

    A *generator* is a vertex (of weight 1) or a ray (of weight 0) of the set of payments. With E
    edges, an *assignment* is an array of each agent's edge number, and a *column* is an assignment
    followed by E plus a generator's number. The envy rows come first, by edge and other agent. All
    other rows are *side rows*. Every row is written as `≥ 0`.

    The true objective is `unit` times the scaled objective, plus a constant. The scaled objective
    is never below `floor`.
    """

    def __init__(
        self,
        formulation: Formulation,
        graph: Graph,
        conflicts: Conflicts,
        packing: Packing = NO_PACKING,
    ) -> None:
        self.graph, self.n = graph, len(graph.edges)
        self.edges = graph.all_edges()
        self._packing, self.packing = packing, FloatPacking.of(packing, self.edges)
        self.agent, self.item = np.array(self.edges).T
        self.generators = self._generators(formulation)
        first_payments, _ = self.generators[0]
        self.has_payments = bool(first_payments)
        self.welfare = None if formulation.welfare is None else formulation.welfare.name
        assert formulation.envy is not None, "the guide is asked only where there are envy rows"
        self._ranges = value_ranges(formulation.envy)
        if self.has_payments:
            self._ranges = [max(self._ranges)] * self.n
        self.unit = self._ranges[0]
        if formulation.least and not self.has_payments:
            terms = (row.edges.get(e, 0) for row in formulation.least.values() for e in self.edges)
            self.unit = max(abs(Fraction(term)) for term in terms) or Fraction(1)
        self.clash = clashes(graph, conflicts, packing)
        margins = scaled_margins(formulation.envy, self._ranges, self.agent, self.item)
        self.margins = margins * ~self.clash
        # An extra generator stands for the floor variable of a `Least`, with any assignment.
        self.generator_weights = np.array([weight for _, weight in self.generators] + [0.0])
        self._money = np.zeros((len(self.generator_weights), self.n))
        if self.has_payments:
            for money, (payments, weight) in zip(self._money, self.generators):
                money[:] = [float(p / self.unit if weight else p) for p in payments]
        self.floor = 0.0
        self.ceiling = 0.0
        """Egalitarian welfare is this ceiling, less the largest `shortfall` among the edges."""
        self.shortfall: Array | None = None
        self._linear = np.zeros(len(self.edges) + len(self.generator_weights))
        """If the objective is a sum, these are its terms, by edge and then by generator."""
        self._scale_side_rows(formulation)
        if self.welfare is not None:
            values = formulation.envy.values
            self.linear_welfare = self._scale_welfare(
                [[row[j] for j in sorted(items)] for row, items in zip(values, graph.edges)]
            )
            """The sum of these weights over an assignment's edges is, or resembles, its welfare."""
        elif not self.has_payments:
            terms_by_edge = self._linear + self.first_side_multipliers @ self._side_rows
            self.linear_welfare = terms_by_edge[: len(self.edges)]
            if self._objective_row is not None:
                self.floor = float(self._by_agent(np.minimum, self.linear_welfare).sum())
        self.hint_scale = 1 << max((2**SHORT_BITS // self.unit).bit_length() - 1, 0)

    def relaxation(self) -> SmoothedRelaxation:
        """Return a new pair relaxation of the model's assignments, with no multipliers yet."""
        return SmoothedRelaxation(self.graph, self.clash, self._packing)

    @property
    def has_floor_variable(self) -> bool:
        """Return whether the objective is a variable that several side rows bound from above."""
        return bool(self._linear[-1])

    @property
    def is_indifferent(self) -> bool:
        """Return whether the objective is a sum whose terms are all zero."""
        return self.welfare is None and not self._linear.any()

    def _generators(self, formulation: Formulation) -> list[tuple[Money, int]]:
        """Return the payments' vertices with the weight 1, and their rays with the weight 0."""
        if not isinstance(formulation.payments, Polyhedron):
            raise GaveUp("the payments have no list of vertices")
        return formulation.payments.generators

    def _scale_side_rows(self, formulation: Formulation) -> None:
        """Store the side rows in floats, with their names, scales and first multipliers.

        An equation becomes two rows. The only row of a `Least` becomes the objective instead.
        """
        self._side_names: list[tuple[RowName, Fraction]] = []
        self._objective_row = formulation.costed
        side_rows, first_multipliers = [], []
        for name, row in formulation.rows.items():
            if row.payments or name in formulation.least:
                size = self.unit
            else:
                size = max((abs(Fraction(a)) for a in row.edges.values() if a), default=Fraction(1))
            entries = self._scaled_row(row, size)
            if name == self._objective_row:
                self._linear, self.floor = entries, -(self.n**2)
                continue
            first_multiplier = 0.0
            if name in formulation.least:
                # The row is lifted, so that the floor variable need never be negative.
                with_money = (other for other in formulation.rows.values() if other.payments)
                largest_rhs = max((abs(Fraction(other.rhs)) for other in with_money), default=0)
                lift = 1 + float(largest_rhs / self.unit) + np.abs(self._money).max()
                lift += max(-float(min(map(min, formulation.valuations.values)) / self.unit), 0)
                entries[len(self.edges) :] += self.generator_weights * lift
                entries[-1], self._linear[-1] = -1, 1
                first_multiplier = 1 / self.n
            for sign in (1, -1) if row.equation else (1,):
                side_rows.append(sign * entries)
                self._side_names.append((name, sign * size))
                first_multipliers.append(first_multiplier)
        self._side_rows = np.array(side_rows).reshape(-1, len(self._linear))
        self.first_side_multipliers = np.array(first_multipliers)

    def _scaled_row(self, row: Row, size: Fraction) -> Array:
        """Return the row's entries divided by `size`, by edge and then by generator.

        The right-hand side is subtracted from the entry of each vertex.
        """
        entries = [row.edges.get(edge, 0) for edge in self.edges]
        for payments, weight in self.generators:
            paid = sum(a * payments[i] for i, a in row.payments.items())
            entries.append(paid - row.rhs if weight else paid * self.unit)
        entries.append(0)  # This entry is for the floor variable.
        return np.array([float(entry / size) if entry else 0.0 for entry in entries])

    def _scale_welfare(self, values: list[list[Rational]]) -> Array:
        """Set up the welfare as the objective, and return edge weights whose sum resembles it.

        `values` holds each agent's values for the items on that agent's edges.
        """
        if self.welfare in (UTILITARIAN, EGALITARIAN):
            self._worth = self._scale_values(values)
        else:
            self._worth = self._scale_logarithms(values)
        if self.welfare == EGALITARIAN:
            self.ceiling = float(self._by_agent(np.maximum, self._worth).min())
            self.shortfall = np.maximum(self.ceiling - self._worth, 0).astype(np.float32)
            return -self.shortfall / 2
        if self.welfare == AVERAGE_NASH:
            return np.asarray(np.maximum(self._worth, _LEAST_LINEAR_LOG))
        self._linear[: len(self.edges)] = self._worth
        self.floor = float(self._by_agent(np.minimum, self._worth).sum())
        return self._worth

    def _scale_values(self, values: list[list[Rational]]) -> Array:
        """Return the edges' values, shifted and scaled to lie between 0 and 1, and set `unit`."""
        least = [min(row) for row in values]
        if self.welfare == EGALITARIAN:
            # Beyond the least of the agents' best values, no value matters.
            cap = min(max(row) for row in values)
            values = [[min(value, cap) for value in row] for row in values]
            least = [min(least)] * self.n
        gains = [value - low for row, low in zip(values, least) for value in row]
        self.unit = Fraction(max(gains) or 1)
        return np.array([float(gain / self.unit) for gain in gains])

    def _scale_logarithms(self, values: list[list[Rational]]) -> Array:
        """Return the logarithm of each edge's value over its agent's best value, and set `unit`."""
        logs = np.array(
            [
                log(value.numerator) - log(value.denominator) if value else _LOG_OF_ZERO
                for row in values
                for value in row
            ]
        )
        best_logs = self._by_agent(np.maximum, logs)
        self.unit = Fraction(1)
        if self.welfare == AVERAGE_NASH:
            mean_bits = float(best_logs.mean()) / log(2)
            self.unit = Fraction(2) ** round(mean_bits) / self.n
            self._best_average_nash = self.n * 2 ** (mean_bits - round(mean_bits))
        return np.asarray(logs - best_logs[self.agent])

    def split_rows(self, by_row: Array) -> tuple[Array, Array]:
        """Return two views of `by_row`: the envy rows by edge and other agent, and the rest."""
        envy_count = len(self.edges) * self.n
        return by_row[:envy_count].reshape(-1, self.n), by_row[envy_count:]

    def generator_numbers(self, columns: Array) -> Array:
        """Return the number of each column's vertex or ray."""
        return np.asarray(columns[:, -1] - len(self.edges))

    def column_weights(self, columns: Array) -> Array:
        """Return each column's entry in the row of total probability: 1 for a vertex, else 0."""
        weights: Array = self.generator_weights[self.generator_numbers(columns)]
        return weights

    def costs(self, columns: Array) -> Array:
        """Return each column's coefficient in the scaled objective."""
        if self.welfare == AVERAGE_NASH:
            mean_logs = self._worth[columns[:, :-1]].mean(axis=1)
            return np.asarray(self._best_average_nash * np.exp(mean_logs))
        if self.welfare == EGALITARIAN:
            return np.asarray(self._worth[columns[:, :-1]].min(axis=1))
        return self._sum_over_columns(self._linear, columns)

    def dense_matrix(self, columns: Array, rows: Array) -> tuple[Array, Array]:
        """Return the entries of the rows in the mask `rows`, by column, and each row's edge number.

        A side row has the number of edges in place of an edge number.
        """
        envy_mask, side_mask = self.split_rows(rows)
        row_edges = np.append(np.nonzero(envy_mask)[0], np.full(side_mask.sum(), len(self.edges)))
        # The entries of all other rows go to a last place, which is then cut off.
        place = np.where(rows, rows.cumsum() - 1, len(row_edges))
        matrix = np.zeros((len(columns), len(row_edges) + 1))
        for part in self._parts(columns):
            envy_rows, envy_entries = self._envy_entries(columns[part])
            matrix[part][np.arange(envy_rows.shape[1])[:, None], place[envy_rows.T]] = (
                envy_entries.T
            )
        matrix[:, envy_mask.sum() : -1] = self._side_entries(columns)[side_mask].T
        return matrix[:, :-1], row_edges

    def sparse_matrix(self, columns: Array) -> tuple[Array, Array, Array]:
        """Return the column, the row and the value of each nonzero entry, in order of column.

        Only the rows that have a negative entry are kept, and they are numbered afresh.
        """
        is_kept = np.zeros(len(self.edges) * self.n + len(self._side_rows), bool)
        for part in self._parts(columns):
            rows, entries = self._entries(columns[part])
            is_kept[rows[entries < 0]] = True
        numbers, found = is_kept.cumsum() - 1, []
        for part in self._parts(columns):
            rows, entries = self._entries(columns[part])
            kept = is_kept[rows] & (entries != 0)
            found.append((part.start + np.nonzero(kept)[0], numbers[rows[kept]], entries[kept]))
        positions, renumbered_rows, values = map(np.concatenate, zip(*found))
        return positions, renumbered_rows, values

    def activity(self, columns: Array, x: Array) -> Array:
        """Return the value of every row when the columns have the chances `x`."""
        envy = np.zeros(len(self.edges) * self.n)
        for part in self._parts(columns):
            rows, entries = self._envy_entries(columns[part])
            envy += np.bincount(rows.ravel(), (x[part] * entries).ravel(), len(envy))
        return np.append(envy, self._side_entries(columns) @ x)

    def _parts(self, columns: Array) -> list[slice]:
        """Return slices of the columns, each with so few entries that they take little memory."""
        size = MOST_ENTRIES_AT_ONCE // self.n**2 + 1
        return [slice(start, start + size) for start in range(0, len(columns), size)]

    def _entries(self, columns: Array) -> tuple[Array, Array]:
        """Return by column the numbers of all the rows that it touches, and its entries there."""
        envy_rows, envy_entries = self._envy_entries(columns)
        side_entries = self._side_entries(columns)
        side_rows = np.indices(side_entries.shape)[0] + len(self.edges) * self.n
        return np.vstack([envy_rows, side_rows]).T, np.vstack([envy_entries, side_entries]).T

    def _envy_entries(self, columns: Array) -> tuple[Array, Array]:
        """Return the numbers of the n² envy rows that each column touches, and its entries there.

        The first axis of both arrays is the agent and the other agent, and the second the column.
        """
        edges = columns.T[:-1]
        own_edges, others = edges[:, None].astype(np.intp), np.arange(self.n)[:, None]
        entries = self.margins[own_edges, edges]
        if self.has_payments:
            money, positions = self._payments(columns), np.arange(len(columns))
            entries = (
                self.column_weights(columns) * entries
                + money[positions, self.agent[own_edges]]
                - money[positions, others]
            )
        elif self.has_floor_variable:
            entries = self.column_weights(columns) * entries
        shape = self.n**2, -1
        return (own_edges * self.n + others).reshape(shape), entries.reshape(shape)

    def _side_entries(self, columns: Array) -> Array:
        """Return the columns' entries in the rows that are not envy rows, by row and column."""
        return self._sum_over_columns(self._side_rows, columns)

    def _payments(self, columns: Array) -> Array:
        """Return the scaled payment to each agent, by column and agent."""
        return np.asarray(self._money[self.generator_numbers(columns)])

    def pricing_weights(self, y: Array) -> PricingWeights:
        """Return the weights on pairs and edges that price a column at the multipliers `y`.

        The weights include the objective only if the objective is a sum over the column.
        """
        envy, side = self.split_rows(y)
        edge_count = len(self.edges)
        linear = self._linear + side @ self._side_rows
        paid = self._money[:, self.agent] * envy.sum(axis=1) - self._money @ envy.T
        by_edge = self.generator_weights[:, None] * linear[:edge_count] + paid
        return PricingWeights(
            pair=envy[:, self.agent] * self.margins,
            linear=by_edge[:-1],
            constants=linear[edge_count:-1],
        )

    def totals(self, assignments: Array, y: Array) -> Array:
        """Return the cost plus the multipliers `y` times the rows, by generator and assignment."""
        pair, by_edge, constants = self.pricing_weights(y)
        both_orders = (pair + pair.T).ravel()
        totals = np.zeros(len(assignments))
        by_agent = assignments.T.astype(np.intp, order="C")
        for next_agent, offsets in enumerate(by_agent * len(self.edges), 1):
            totals += both_orders.take(offsets + by_agent[next_agent:]).sum(axis=0)
        if self.welfare in (EGALITARIAN, AVERAGE_NASH):
            totals += self.costs(self.columns(assignments, 0))
        linear = sum(by_edge.take(edges, axis=1) for edges in by_agent)
        return np.asarray(self.generator_weights[:-1, None] * totals + linear + constants[:, None])

    def gains(self, columns: Array, y: Array, z: float) -> Array:
        """Return each column's reduced cost at the row multipliers `y` and the value `z`."""
        generators = self.generator_numbers(columns)
        totals = self.totals(columns[:, :-1], y)[generators, np.arange(len(columns))]
        return np.asarray(totals - z * self.generator_weights[generators])

    def columns(self, assignments: Array, generators: Array | int) -> Array:
        """Return the columns that join each assignment with its generator, given by number."""
        last = np.broadcast_to(np.add(generators, len(self.edges)), len(assignments))
        return np.column_stack([assignments, last]).astype(np.int16)

    def priced_columns(self, assignments: Array, generators: Array, y: Array) -> Array:
        """Return the columns that `totals` prices at `y` for these assignments and generators."""
        return self.columns(assignments, generators)

    def edge_numbers(self, items: Array) -> Array:
        """Return assignments as each agent's edge number, given them as each agent's item."""
        number = np.zeros((self.n, self.item.max() + 1), np.int16)
        number[self.agent, self.item] = np.arange(len(self.edges))
        edges: Array = number[np.arange(self.n), items]
        return edges

    def without_conflicts(self, columns: Array) -> Array:
        """Return the columns in which no two edges clash."""
        first, second = np.triu_indices(self.n, 1)
        kept: Array = columns[~self.clash[columns[:, first], columns[:, second]].any(axis=1)]
        return kept

    def float_columns(self, columns: Sequence[Column]) -> Array:
        """Return the engine's exact columns as the model's array of edge and generator numbers."""
        items = np.array([column.allocation for column in columns], int).reshape(-1, self.n)
        generators = [
            self.generators.index((column.payments, int(column.weight))) for column in columns
        ]
        return self.columns(self.edge_numbers(items), np.array(generators))

    def exact_columns(self, columns: Array) -> list[Column]:
        """Return the model's columns as the engine's exact columns, without the floor variable."""
        generators = self.generator_numbers(columns).tolist()
        return [
            Column(tuple((item,) for item in items), *self.generators[generator])
            for items, generator in zip(self.item[columns[:, :-1]].tolist(), generators)
            if generator < len(self.generators)
        ]

    def exact_multipliers(self, y: Array) -> dict[RowName, Fraction]:
        """Return the multipliers `y` by row name, in true units and as short binary fractions.

        A multiplier that is no larger than a rounding error is left out.
        """
        envy_names = [
            (EnvyRow(i, (j,), k), self._ranges[i]) for i, j in self.edges for k in range(self.n)
        ]
        exact: dict[RowName, Fraction] = {}
        if self._objective_row is not None:
            exact[self._objective_row] = Fraction(1)
        for (name, size), multiplier in zip([*envy_names, *self._side_names], y.tolist()):
            if multiplier > NOISE:
                factor = self.unit / size
                factor_bits = factor.numerator.bit_length() - factor.denominator.bit_length()
                step = Fraction(2) ** (factor_bits - SHORT_BITS)
                rounded = round(Fraction(multiplier) * factor / step) * step
                exact[name] = exact.get(name, 0) + rounded
        return exact

    def _sum_over_columns(self, terms: Array, columns: Array) -> Array:
        """Return, for each column, its weight times its edges' terms, plus its generator's term.

        The last axis of `terms` runs over the edges and then over the generators.
        """
        by_edge = sum(terms[..., edges] for edges in columns.T[:-1])
        by_generator = terms[..., len(self.edges) + self.generator_numbers(columns)]
        return np.asarray(self.column_weights(columns) * by_edge + by_generator)

    def _by_agent(self, reduction: np.ufunc, by_edge: Array) -> Array:
        """Return, for each agent, `reduction` (such as the maximum) over that agent's edges."""
        first_edges = np.searchsorted(self.agent, np.arange(self.n))
        reduced: Array = reduction.reduceat(by_edge, first_edges)
        return reduced
