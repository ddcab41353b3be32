"""A formulation over assignments in floating point, scaled so that every number is near 1."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import log

import numpy as np

from ..engine.formulation import Column, Formulation, Row
from ..engine.payments import Polyhedron
from ..exact.rational import Rational
from ..matching.assignment import Conflicts, Graph
from ..model.envy import EnvyRows
from ..model.lottery import Money
from ..model.rows import EnvyRow, RowName
from ..model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN
from .settings import GaveUp
from .smoothing import Array, clashes


def widths(envy: EnvyRows) -> list[Fraction]:
    return [Fraction(max(row) - min(row) + envy.epsilon or 1) for row in envy.values]


def scaled_margins(envy: EnvyRows, widths: Sequence[Fraction], agent: Array, item: Array) -> Array:
    """Of each edge over each other. Scaling happens while they are exact, so none overflows."""
    rows = [(row, min(row), width) for row, width in zip(envy.values, widths)]
    worth = np.array([[float((v - least) / width) for v in row] for row, least, width in rows])
    own = worth + np.array([[float(envy.epsilon / width)] for width in widths])
    return np.asarray(own[agent, item, None] - worth[agent][:, item])


class ScaledModel:
    """A column is each agent's edge by number, and then E plus the number of its vertex or ray.

    Rows are the envy rows, by edge and other agent, and then the others, all as `≥ 0`. The true
    objective is `unit` times ours, plus a constant, and ours is never below `floor`. It is `linear`
    summed over a column, except where it is not a sum: then `start` is a sum that resembles it.
    """

    def __init__(self, formulation: Formulation, graph: Graph, conflicts: Conflicts) -> None:
        self.graph, edges = graph, graph.edges
        self.n = n = len(edges)
        self.edges = graph.all_edges()
        self.agent, self.item = np.array(self.edges).T
        self.generators = self._generators(formulation)
        self.paying = bool(self.generators[0][0])
        self.welfare = formulation.welfare and formulation.welfare.name
        rows, self._widths = formulation.envy.values, widths(formulation.envy)
        if self.paying:
            self._widths = [max(self._widths)] * n
        self.clash = clashes(graph, conflicts)
        margins = scaled_margins(formulation.envy, self._widths, self.agent, self.item)
        self.margins = margins * ~self.clash
        # The last generator stands for the floor of a `Least`, whatever edges come with it.
        self.weights = np.array([weight for _, weight in self.generators] + [0.0])
        self._money = np.zeros((len(self.weights), n))
        for money, (payments, weight) in zip(self._money, self.generators if self.paying else ()):
            money[:] = [float(p / self._widths[0] if weight else p) for p in payments]
        self.shortfall: Array | None = None
        self.ceiling = self.floor = 0.0
        self.unit, self.linear = self._widths[0], np.zeros(len(self.edges) + len(self.weights))
        self._scale_rows(formulation)
        if self.welfare is not None:
            self._scale_welfare(
                [[row[j] for j in sorted(items)] for row, items in zip(rows, edges)]
            )
        self.scale = 1 << max((2**44 // self.unit).bit_length() - 1, 0)

    def _generators(self, formulation: Formulation) -> list[tuple[Money, int]]:
        if not isinstance(formulation.payments, Polyhedron):
            raise GaveUp("the payments have no list of vertices")
        return formulation.payments.generators

    def _scale_rows(self, formulation: Formulation) -> None:
        def scaled(row: Row, size: Fraction) -> Array:
            by_edge = [row.edges.get(edge, 0) for edge in self.edges]
            by_generator = [
                sum(a * payments[i] for i, a in row.payments.items()) * (1 if weight else self.unit)
                - weight * row.rhs
                for payments, weight in self.generators
            ]
            return np.array([float(x / size) if x else 0.0 for x in (*by_edge, *by_generator, 0)])

        self._names: list[tuple[RowName, Fraction]] = []
        side = []
        self.first = np.zeros(0)
        for name, row in formulation.rows.items():
            size = max((abs(Fraction(a)) for a in row.edges.values() if a), default=Fraction(1))
            entries = scaled(row, size := self.unit if row.payments else size)
            if name == formulation.costed:
                self.linear, self.floor = entries, -(self.n**2)
                continue
            if name in formulation.least:
                # Lifted, so that the floor need never be negative.
                owed = float(
                    max(abs(Fraction(r.rhs)) for r in formulation.rows.values()) / self.unit
                )
                entries[len(self.edges) :] += self.weights * (1 + owed + np.abs(self._money).max())
                entries[-1], self.linear[-1] = -1, 1
            for sign in (1, -1) if row.equation else (1,):
                side.append(sign * entries)
                self._names.append((name, sign * size))
                self.first = np.append(self.first, (name in formulation.least) / self.n)
        self._side = np.array(side).reshape(-1, len(self.linear))
        self._costed = formulation.costed

    def _scale_welfare(self, rows: list[list[Rational]]) -> None:
        if self.welfare in (UTILITARIAN, EGALITARIAN):
            least = list(map(min, rows))
            if self.welfare == EGALITARIAN:
                # Beyond the least of the agents' best values, no value matters.
                cap = min(map(max, rows))
                least, rows = [min(least)] * self.n, [[min(v, cap) for v in row] for row in rows]
            gains = [value - low for row, low in zip(rows, least) for value in row]
            self.unit = Fraction(max(gains) or 1)
            self._worth = np.array([float(gain / self.unit) for gain in gains])
        else:
            values = [value for row in rows for value in row]
            logs = np.array([log(v.numerator) - log(v.denominator) if v else -1e3 for v in values])
            self._worth = logs - self._by_agent(np.maximum, logs)[self.agent]
            self.unit = Fraction(1)
            if self.welfare == AVERAGE_NASH:
                mean = float(self._by_agent(np.maximum, logs).mean()) / log(2)
                self.unit = Fraction(2) ** round(mean) / self.n
                self._top = self.n * 2 ** (mean - round(mean))
        if self.welfare == EGALITARIAN:
            self.ceiling = float(self._by_agent(np.maximum, self._worth).min())
            self.shortfall = np.maximum(self.ceiling - self._worth, 0).astype(np.float32)
            self.start = -self.shortfall / 2
        elif self.welfare == AVERAGE_NASH:
            self.start = np.maximum(self._worth, -5)
        else:
            self.linear[: len(self.edges)] = self.start = self._worth
            self.floor = float(self._by_agent(np.minimum, self._worth).sum())

    def split(self, y: Array) -> tuple[Array, Array]:
        """The envy multipliers by edge and other agent, and the rest."""
        return y[: len(self.edges) * self.n].reshape(-1, self.n), y[len(self.edges) * self.n :]

    def generator(self, columns: Array) -> Array:
        return np.asarray(columns[:, -1] - len(self.edges))

    def weight(self, columns: Array) -> Array:
        weights: Array = self.weights[self.generator(columns)]
        return weights

    def costs(self, columns: Array) -> Array:
        if self.welfare == AVERAGE_NASH:
            return np.asarray(self._top * np.exp(self._worth[columns[:, :-1]].mean(axis=1)))
        if self.welfare == EGALITARIAN:
            return np.asarray(self._worth[columns[:, :-1]].min(axis=1))
        return self._sum(self.linear, columns)

    def matrix(self, columns: Array, rows: Array) -> tuple[Array, Array]:
        """The chosen rows, by column; and each row's edge, or E if it is not about envy."""
        (envy, side), (numbers, entries) = self.split(rows), self._envy(columns)
        edges = np.append(np.nonzero(envy)[0], np.full(side.sum(), len(self.edges)))
        place = np.where(rows, rows.cumsum() - 1, len(edges))
        matrix = np.zeros((len(columns), len(edges) + 1))
        matrix[np.arange(len(columns))[:, None], place[numbers.T]] = entries.T
        matrix[:, envy.sum() : -1] = self._sides(columns)[side].T
        return matrix[:, :-1], edges

    def sparse(self, columns: Array) -> tuple[Array, Array, Array]:
        """The rows that have a negative entry: each entry's column, row and value, by column."""
        (envy_rows, envy), sides = self._envy(columns), self._sides(columns)
        side_rows = np.indices(sides.shape)[0] + len(self.edges) * self.n
        rows, entries = np.vstack([envy_rows, side_rows]).T, np.vstack([envy, sides]).T
        kept = np.isin(rows, rows[entries < 0]) & (entries != 0)
        return np.nonzero(kept)[0], np.unique(rows[kept], return_inverse=True)[1], entries[kept]

    def activity(self, columns: Array, x: Array) -> Array:
        """The value of every row at a point."""
        rows, entries = self._envy(columns)
        envy = np.bincount(rows.ravel(), (x * entries).ravel(), len(self.edges) * self.n)
        return np.append(envy, self._sides(columns) @ x)

    def _envy(self, columns: Array) -> tuple[Array, Array]:
        """By ordered pair of agents and by column, the envy row's number and its entry."""
        edges, others = columns.T[:-1, None].astype(np.intp), np.arange(self.n)[:, None]
        entries, shape = self._entries(columns, edges, others, columns.T[:-1]), (self.n**2, -1)
        return (edges * self.n + others).reshape(shape), entries.reshape(shape)

    def _sides(self, columns: Array) -> Array:
        """The rows that are not about envy."""
        return self._sum(self._side, columns)

    def _paid(self, columns: Array) -> Array:
        return np.asarray(self._money[self.generator(columns)])

    def _entries(self, columns: Array, edge: Array, other: Array, theirs: Array) -> Array:
        """The envy rows (edge, other), by column, for columns that have that edge."""
        entries: Array = self.margins[edge, theirs]
        if self.paying:
            money, each = self._paid(columns), np.arange(len(columns))
            entries = (
                self.weight(columns) * entries + money[each, self.agent[edge]] - money[each, other]
            )
        return entries

    def weigh(self, y: Array) -> tuple[Array, Array, Array]:
        """Pair weights for a vertex; and by generator, the edges' weights and a constant."""
        (envy, side), count = self.split(y), len(self.edges)
        linear = self.linear + side @ self._side
        paid = self._money[:, self.agent] * envy.sum(axis=1) - self._money @ envy.T
        by_edge = self.weights[:, None] * linear[:count] + paid
        return envy[:, self.agent] * self.margins, by_edge[:-1], linear[count:-1]

    def totals(self, assignments: Array, y: Array) -> Array:
        """Cost plus multipliers times rows, by generator and assignment."""
        pairs, by_edge, constants = self.weigh(y)
        both, totals = (pairs + pairs.T).ravel(), np.zeros(len(assignments))
        by_agent = assignments.T.astype(np.intp, order="C")
        for agent, rows in enumerate(by_agent * len(self.edges), 1):
            totals += both.take(rows + by_agent[agent:]).sum(axis=0)
        if self.welfare in (EGALITARIAN, AVERAGE_NASH):
            totals += self.costs(self.columns(assignments, 0))
        linear = sum(by_edge.take(edges, axis=1) for edges in by_agent)
        return np.asarray(self.weights[:-1, None] * totals + linear + constants[:, None])

    def columns(self, assignments: Array, generators: Array | int) -> Array:
        last = np.broadcast_to(np.add(generators, len(self.edges)), len(assignments))
        return np.column_stack([assignments, last]).astype(np.int16)

    def best(self, assignments: Array, generators: Array, y: Array) -> Array:
        """The columns that `totals` stands for."""
        return self.columns(assignments, generators)

    def numbered(self, items: Array) -> Array:
        """From each agent's item to each agent's edge."""
        number = np.zeros((self.n, self.item.max() + 1), np.int16)
        number[self.agent, self.item] = np.arange(len(self.edges))
        edges: Array = number[np.arange(self.n), items]
        return edges

    def allowed(self, columns: Array) -> Array:
        """Those that have no conflict."""
        first, second = np.triu_indices(self.n, 1)
        kept: Array = columns[~self.clash[columns[:, first], columns[:, second]].any(axis=1)]
        return kept

    def gains(self, columns: Array, y: Array, z: float) -> Array:
        generators = self.generator(columns)
        totals = self.totals(columns[:, :-1], y)[generators, np.arange(len(columns))]
        return np.asarray(totals - z * self.weights[generators])

    def float_columns(self, columns: Sequence[Column]) -> Array:
        items = np.array([column.allocation for column in columns], int).reshape(-1, self.n)
        generators = [self.generators.index((p, int(weight))) for _, p, weight in columns]
        return self.columns(self.numbered(items), np.array(generators))

    def exact_columns(self, columns: Array) -> list[Column]:
        generators = self.generator(columns).tolist()
        return [
            Column(tuple((item,) for item in items), *self.generators[generator])
            for items, generator in zip(self.item[columns[:, :-1]].tolist(), generators)
            if generator < len(self.generators)
        ]

    def exact_multipliers(self, y: Array) -> dict[RowName, Fraction]:
        """In true units, as short binary fractions."""
        names = [
            (EnvyRow(i, (j,), k), self._widths[i]) for i, j in self.edges for k in range(self.n)
        ]
        exact: dict[RowName, Fraction] = {} if self._costed is None else {self._costed: Fraction(1)}
        for (name, size), multiplier in zip([*names, *self._names], y.tolist()):
            if multiplier > 1e-11:
                factor = self.unit / size
                step = Fraction(2) ** (
                    factor.numerator.bit_length() - factor.denominator.bit_length() - 44
                )
                exact[name] = (
                    exact.get(name, 0) + round(Fraction(multiplier) * factor / step) * step
                )
        return exact

    def _sum(self, table: Array, columns: Array) -> Array:
        by_edge = sum(table[..., edges] for edges in columns.T[:-1])
        return np.asarray(
            self.weight(columns) * by_edge + table[..., len(self.edges) + self.generator(columns)]
        )

    def _by_agent(self, reduction: np.ufunc, numbers: Array) -> Array:
        reduced: Array = reduction.reduceat(numbers, np.searchsorted(self.agent, np.arange(self.n)))
        return reduced
