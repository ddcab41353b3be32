"""Heuristic pricing: the columns that break the guide's duals, or come near."""

from __future__ import annotations

from itertools import cycle, islice

import numpy as np

from ..budget import Budget
from ..engine.run import Scope
from ..model.welfare import AVERAGE_NASH
from . import settings as s
from .beam import search_beam
from .scaled import ScaledModel
from .smoothing import Array, SmoothedRelaxation
from .tabu import search_tabu


def hashes(columns: Array) -> Array:
    return np.asarray(columns @ np.cumprod(np.full(columns.shape[1], s.HASH, np.int64)))


class FloatPricer:
    def __init__(self, model: ScaledModel, scope: Scope, budget: Budget) -> None:
        self._model, self._budget, self._random = model, budget, np.random.default_rng(0)
        self.relaxations = [SmoothedRelaxation(model.graph, model.clash) for _ in model.generators]
        self._turns = cycle(range(len(model.generators)))
        # A sum over pairs is found faster by one search than in a list.
        use_list = scope.listed and (model.paying or model.welfare == AVERAGE_NASH)
        self._listed = model.numbered(np.array(scope.listed)[:, :, 0]) if use_list else None
        self.width = self._first_width = int(np.clip(len(model.edges) ** 2 // 2, *s.BEAM))
        self._tabu = False
        steps = int(np.clip(len(model.edges) ** 2 // 100, *s.HINT_STEPS))
        self._heats = np.geomspace(*s.HINT_HEATS, steps)

    def widen(self) -> None:
        """The beam has overlooked a column. From now on, tabu search joins it too."""
        self.width = min(self.width * 3 // 2, s.WIDER * self._first_width, s.WIDEST_BEAM)
        self._tabu = self._model.shortfall is None  # it needs a plain sum

    def price(
        self, y: Array, z: float, near: float, width: int, known: Array, whole: bool = True
    ) -> tuple[Array, Array]:
        """Columns that fall short of z by less than `near`, best first, and what they gain.

        Unless it is to be `whole`, only a few generators are searched.
        """
        model, found = self._model, self._listed
        if found is None:
            found = self._search(y, z, near + s.NARROW, width, known[:, :-1], whole)
        gains = (model.totals(found, y) - z * model.weights[:-1, None]).ravel()
        order = np.flatnonzero(gains >= -near)
        if len(order) > (most := min(2 * width, s.BEAM[1])):
            order = order[np.argpartition(-gains[order], most)[:most]]
        order = order[np.argsort(-gains[order])]
        generators, places = np.divmod(order, len(found))
        return model.best(found[places], generators, y), gains[order]

    def _search(
        self, y: Array, z: float, near: float, width: int, known: Array, whole: bool
    ) -> Array:
        model = self._model
        pairs, by_edge, constants = model.weigh(y)
        count = len(constants) if whole else min(len(constants), s.SEARCHES)
        parts = [known] if model.paying else []
        for g in islice(self._turns, count):
            relaxation, weight = self.relaxations[g], model.weights[g]
            weights = by_edge[g], weight * pairs
            relaxation.anneal(*weights, self._heats, self._budget)
            bound, *losses = relaxation.losses(*weights)
            least = weight * z - constants[g] - model.ceiling - near
            beam = search_beam(relaxation, losses, bound - least, width // count, model.shortfall)
            parts.append(beam)
            if self._tabu and len(pool := np.vstack([known, beam])):
                starts = self._random.choice(pool, s.TABU_STARTS[whole] // count)
                parts.append(search_tabu(model, *weights, starts, least, self._budget))
        found = np.vstack(parts)
        distinct: Array = found[np.unique(hashes(found), return_index=True)[1]]
        return distinct
