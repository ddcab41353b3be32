"""Column generation for subsidies and rent, in floating point."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, permutations
from typing import Any

import highspy
import numpy as np

from ..budget import Budget
from ..exact.rational import Rational
from .highs import new_solver
from .payments import Key, Suggestion

_LISTED_UP_TO = 8  # agents; with more, columns come from local search
_BATCH = 120
_CLIMBERS = 150
_RETRIES = 12  # of a local search that finds nothing; a miss costs an exact round
_ROUNDS = 400
_PENALTY = 1e3  # the price of a unit of envy, which keeps the master feasible
_OWN = 3  # columns before the shares: envy at that price, and the score in both signs
_PERTURBATION = 1e-4
_DUAL, _PRIMAL = 1, 4  # HiGHS's names for its simplex methods
_GRAIN = 2**32
_TOLERANCE = 1e-9
_PULLS = (0.9, 0.7, 0.0)


class FloatMaster:
    """Its rows are numbered as `Suggestion` says."""

    def __init__(
        self,
        values: Sequence[Sequence[Rational]],
        epsilon: Rational,
        rent: Rational | None,
        generators: Sequence[tuple[int, Sequence[Rational]]],
    ) -> None:
        self._n = n = len(values)
        unit = max(map(max, values)) or 1
        self._values = np.array([[float(v / unit) for v in row] for row in values])
        self._epsilon = float(epsilon / unit)
        self._rent = None if rent is None else float(rent / unit)
        self._weights = np.array([weight for weight, _ in generators], float)
        self._money = np.array([[float(p / unit if w else p) for p in ps] for w, ps in generators])
        self._rows = n**3 + n + 2
        self._keys: list[Key] = []
        # The first centre is the dual of equal shares.
        self._bound, self._centre = np.inf, np.zeros(self._rows)
        self._centre[n**3 : -2] = 1 / n
        self._centre[-2] = 0 if rent is None else -1 / n
        self._random = np.random.default_rng(0)
        self._listed = np.array(list(permutations(range(n)))) if n <= _LISTED_UP_TO else None

    def generate(self, start: Sequence[Key], budget: Budget) -> Suggestion | None:
        """The master is so degenerate that it stalls, so first allow a little envy at random."""
        solver = self._new_master(budget)
        self._add(solver, start)
        self._price(self._centre, self._centre, start)
        self._allow_envy(solver, _PERTURBATION)
        self._run(solver, budget.share(Fraction(3, 4)))
        self._allow_envy(solver, 0)
        return self._run(solver, budget.share(Fraction(1, 2)))

    def _allow_envy(self, solver: Any, size: float) -> None:
        for row, slack in enumerate(size * (1 + self._random.random(self._n**3))):
            solver.changeRowBounds(row, -slack, np.inf)
        solver.setOptionValue("simplex_strategy", _DUAL)

    def _run(self, solver: Any, budget: Budget) -> Suggestion | None:
        suggestion = None
        for _ in range(_ROUNDS):
            solver.run()
            solver.setOptionValue("simplex_strategy", _PRIMAL)
            if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            solution, basis = solver.getSolution(), solver.getBasis()
            order = np.argsort(np.array(solution.col_dual)[_OWN:], kind="stable")
            basic, loose = _basic(basis.col_status)[_OWN:], _basic(basis.row_status)
            wanted = 2 * int(basic.sum()) + _BATCH
            suggestion = Suggestion(
                [self._keys[c] for c in np.flatnonzero(basic)],
                [self._keys[c] for c in order[:wanted]],
                np.flatnonzero(~loose).tolist(),
                [Fraction(round(y * _GRAIN), _GRAIN) for y in self._centre.tolist()],
            )
            if budget.left() == 0:
                break
            found = self._improving(np.array(solution.row_dual), suggestion.good)
            if not found:
                return suggestion._replace(dual=[])
            if len(order) > 2 * wanted:
                spent = [c for c in order[3 * wanted // 2 :] if not basic[c]]
                self._remove(solver, np.sort(spent))
            self._add(solver, found)
        return suggestion

    def _new_master(self, budget: Budget) -> Any:
        cube, rows = self._n**3, self._rows
        solver = new_solver(
            budget,
            presolve="off",
            primal_feasibility_tolerance=_TOLERANCE,
            dual_feasibility_tolerance=_TOLERANCE,
        )
        lower, upper = np.zeros(rows), np.full(rows, np.inf)
        lower[-1], upper[-2:] = 1, (0, 1)
        solver.addRows(rows, lower, upper, 0, np.zeros(rows, np.int32), [], [])
        columns = np.zeros((_OWN, rows))
        columns[0, :cube] = 1
        columns[1, cube:-2], columns[2, cube:-2] = -1, 1
        _add_dense(solver, np.array([_PENALTY, -1, 1]), columns)
        return solver

    def _columns(self, keys: Sequence[Key]) -> Any:
        n, count = self._n, len(keys)
        agents = np.arange(n)
        matchings = np.array([matching for matching, _ in keys])
        chosen = [generator for _, generator in keys]
        weights, money = self._weights[chosen], self._money[chosen]
        seen = weights[:, None, None] * self._values[agents[:, None], matchings[:, None, :]]
        seen += money[:, None, :]
        own = seen[:, agents, agents]
        margins = (own + weights[:, None] * self._epsilon)[:, :, None] - seen
        envy = np.zeros((count, n, n, n))
        envy[np.arange(count)[:, None], agents, matchings] = margins * (1 - np.eye(n))
        paid = money.sum(axis=1)
        if self._rent is None:
            gains, total = np.repeat(-paid[:, None], n, axis=1), np.zeros(count)
        else:
            gains, total = own, weights * self._rent + paid
            total[np.abs(total) < _TOLERANCE] = 0
        return np.column_stack([envy.reshape(count, -1), gains, total, weights])

    def _add(self, solver: Any, keys: Sequence[Key]) -> None:
        _add_dense(solver, np.zeros(len(keys)), self._columns(keys))
        self._keys += keys

    def _remove(self, solver: Any, positions: Any) -> None:
        solver.deleteCols(len(positions), (positions + _OWN).astype(np.int32))
        gone = set(positions.tolist())
        self._keys = [key for position, key in enumerate(self._keys) if position not in gone]

    def _improving(self, dual: Any, good: Sequence[Key]) -> list[Key]:
        """Duals jump about, so price between this one and the best so far (Wentges)."""
        found: dict[Key, None] = {}
        for pull in _PULLS:
            found |= dict.fromkeys(self._price(pull * self._centre + (1 - pull) * dual, dual, good))
            if len(found) >= _BATCH // 2:
                break
        for _ in range(_RETRIES if self._listed is None else 0):
            found = found or dict.fromkeys(self._price(dual, dual, good))
        return list(found)

    def _price(self, trial: Any, dual: Any, good: Sequence[Key]) -> list[Key]:
        """The best new columns at `trial`, among those that improve at `dual`."""
        pair, linear = self._weigh(trial)
        if self._listed is None:
            matchings, chosen, gains = self._climb(pair, linear, good)
        else:
            listed = self._listed
            table = self._weights[:, None] * _pair_totals(pair, listed)
            for agent in range(self._n):
                table += linear[:, agent, listed[:, agent]]
            most = _BATCH // len(table) + 10
            places = np.argpartition(-table, most, axis=1)[:, :most].ravel()
            chosen = np.repeat(np.arange(len(table)), most)
            matchings, gains = listed[places], table[chosen, places]
        drawn = self._weights[chosen] > 0
        bound = gains[drawn].max() - trial[-1] + self._n * gains[~drawn].max(initial=0)
        if bound < self._bound:
            self._bound, self._centre = bound, trial
        known = set(self._keys)
        ranked = [(tuple(matchings[c].tolist()), int(chosen[c])) for c in np.argsort(-gains)]
        keys = [key for key in dict.fromkeys(ranked) if key not in known][: 3 * _BATCH]
        if not keys:
            return []
        improving = self._columns(keys) @ dual > _TOLERANCE
        return [key for key, improves in zip(keys, improving) if improves][:_BATCH]

    def _weigh(self, dual: Any) -> tuple[Any, Any]:
        """A column's gain: its weight times Σ pair[i, j, k, l], plus Σ linear[generator, i, j]."""
        n, values, weights, money = self._n, self._values, self._weights, self._money
        envy, floors = dual[: n**3].reshape(n, n, n) * (1 - np.eye(n))[:, None], dual[n**3 : -2]
        pair = envy[..., None] * (values[:, :, None] - values[:, None] + self._epsilon)[:, :, None]
        linear = np.einsum("ijk,gik->gij", envy, money[:, :, None] - money[:, None])
        paid = money.sum(axis=1)
        if self._rent is None:
            constant = -paid * floors.sum()
        else:
            linear += weights[:, None, None] * floors[:, None] * values
            constant = money @ floors + dual[-2] * (weights * self._rent + paid)
        return pair, linear + ((constant + weights * dual[-1]) / n)[:, None, None]

    def _climb(self, pair: Any, linear: Any, good: Sequence[Key]) -> tuple[Any, Any, Any]:
        """Steepest ascent by swaps, from good columns and from random ones."""
        n, agents = self._n, np.arange(self._n)
        picks = self._random.integers(len(good), size=_CLIMBERS)
        at = np.array([good[c][0] for c in picks])
        at[::2] = self._random.permuted(at[::2], axis=1)
        chosen = np.array([good[c][1] for c in picks])
        chosen[::4] = self._random.integers(len(linear), size=len(chosen[::4]))
        swaps = np.tile(agents, (n * (n - 1) // 2, 1))
        for swap, (i, k) in zip(swaps, combinations(range(n), 2)):
            swap[[i, k]] = k, i
        height = np.full(len(at), -np.inf)
        visited = []
        while len(at):
            near = at[:, swaps]
            gains = linear[chosen[:, None, None], agents, near].sum(axis=2)
            drawn = self._weights[chosen] > 0
            gains[drawn] += _pair_totals(pair, near[drawn])
            climbers, step = np.arange(len(at)), gains.argmax(axis=1)
            at, reached = near[climbers, step], gains[climbers, step]
            visited.append((at, chosen, reached))
            rising = reached > height + _TOLERANCE
            at, chosen, height = at[rising], chosen[rising], reached[rising]
        matchings, generators, heights = map(np.concatenate, zip(*visited))
        return matchings, generators, heights


def _basic(statuses: Any) -> Any:
    return np.array([status == highspy.HighsBasisStatus.kBasic for status in statuses])


def _pair_totals(pair: Any, matchings: Any) -> Any:
    both = pair + pair.transpose(2, 3, 0, 1)
    pairs = combinations(range(len(pair)), 2)
    return sum(both[i, matchings[..., i], k, matchings[..., k]] for i, k in pairs)


def _add_dense(solver: Any, costs: Any, columns: Any) -> None:
    count = len(columns)
    which, rows = np.nonzero(columns)
    starts = np.searchsorted(which, np.arange(count)).astype(np.int32)
    bounds = np.zeros(count), np.full(count, np.inf)
    solver.addCols(
        count, costs, *bounds, len(rows), starts, rows.astype(np.int32), columns[which, rows]
    )
