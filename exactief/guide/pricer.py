"""Heuristic pricing, which finds columns that break the guide's duals or nearly break them."""

from __future__ import annotations

from itertools import cycle, islice

import numpy as np

from ..budget import Budget
from ..engine.run import Scope
from ..model.sizes import BRISK_AGENTS
from ..model.welfare import AVERAGE_NASH, EGALITARIAN
from . import settings as s
from .beam import search_beam
from .scaled import ScaledModel
from .smoothing import Array
from .tabu import search_tabu

_PAIRS_PER_BEAM_NODE = 2
"""The beam starts with a node for every this many ordered pairs of edges."""


def hashes(columns: Array) -> Array:
    """Return a 64-bit hash of each column, by which duplicate columns are recognised."""
    powers = np.cumprod(np.full(columns.shape[1], s.HASH_BASE, np.int64))
    return np.asarray(columns @ powers)


class FloatPricer:
    """A heuristic search for good columns, with a pair relaxation for each vertex or ray."""

    def __init__(self, model: ScaledModel, scope: Scope, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._random = np.random.default_rng(0)
        self.relaxations = [model.relaxation() for _ in model.generators]
        self._generator_turns = cycle(range(len(model.generators)))
        # For a plain sum over pairs, a single search is faster than a scan of the list.
        self._listed: Array | None = None
        if scope.listed and (model.has_payments or model.welfare == AVERAGE_NASH):
            self._listed = model.edge_numbers(np.array(scope.listed)[:, :, 0])
        pairs = len(model.edges) ** 2
        self._first_width = int(np.clip(pairs // _PAIRS_PER_BEAM_NODE, *s.FIRST_BEAM_WIDTHS))
        self.width = self._first_width
        self._uses_tabu = False
        is_plain = not (model.has_payments or scope.packing or model.has_floor_variable)
        is_easy = model.n <= BRISK_AGENTS and max(model.graph.seats) == 1
        is_sum = model.welfare not in (EGALITARIAN, AVERAGE_NASH)
        self.effort = s.BRISK if is_plain and is_easy and is_sum else s.CAREFUL

    def widen(self) -> None:
        """Widen the beam and turn on tabu search, because the beam has overlooked a column."""
        self.width = min(self.width * 3 // 2, s.MOST_WIDENING * self._first_width, s.WIDEST_BEAM)
        self.effort = s.CAREFUL
        # Tabu search needs a plain sum, which egalitarian welfare is not.
        self._uses_tabu = self._model.shortfall is None

    def price(
        self, y: Array, z: float, slack: float, width: int, known: Array, thorough: bool = True
    ) -> tuple[Array, Array]:
        """Return columns with a reduced cost of at least −`slack`, best first, and those costs.

        `y` and `z` are the duals, `width` is the width of the beam, and the `known` columns serve
        as starting points. Unless `thorough`, only a few vertices and rays are searched.
        """
        model = self._model
        assignments = self._listed
        if assignments is None:
            assignments = self._search(y, z, slack + s.NARROW_GAP, width, known[:, :-1], thorough)
        gains = (model.totals(assignments, y) - z * model.generator_weights[:-1, None]).ravel()
        chosen = np.flatnonzero(gains >= -slack)
        most = min(2 * width, s.MOST_PRICED_COLUMNS)
        if len(chosen) > most:
            chosen = chosen[np.argpartition(-gains[chosen], most)[:most]]
        chosen = chosen[np.argsort(-gains[chosen])]
        generators, positions = np.divmod(chosen, len(assignments))
        return model.priced_columns(assignments[positions], generators, y), gains[chosen]

    def _temperatures(self) -> Array:
        """Return the temperatures at which the pair relaxation is annealed before a beam search."""
        edge_count = len(self._model.edges)
        if self._uses_tabu and max(self._model.graph.seats) > 1 and edge_count <= s.FEW_EDGES:
            return np.geomspace(*s.ANNEALING_WITH_SEATS)
        steps = np.clip(edge_count**2 // self.effort.pairs_per_step, *s.PRICING_STEPS)
        return np.geomspace(*s.PRICING_TEMPERATURES, steps)

    def _search(
        self, y: Array, z: float, slack: float, width: int, known: Array, thorough: bool
    ) -> Array:
        """Return distinct assignments, from a search for reduced costs of at least −`slack`."""
        model = self._model
        weights = model.pricing_weights(y)
        searches, tabu_starts = len(model.generators), s.TABU_STARTS_WHEN_THOROUGH
        if not thorough:
            searches, tabu_starts = min(searches, s.GENERATORS_PER_ROUND), s.TABU_STARTS_IN_ROUND
        temperatures = self._temperatures()
        # With other payments, a known assignment can make a new column.
        parts = [known] if model.has_payments else []
        for generator in islice(self._generator_turns, searches):
            relaxation, weight = self.relaxations[generator], model.generator_weights[generator]
            linear, pair = weights.linear[generator], weight * weights.pair
            relaxation.anneal(linear, pair, temperatures, self._budget)
            losses = relaxation.losses(linear, pair)
            least = weight * z - weights.constants[generator] - model.ceiling - slack
            room = losses.bound - least
            beam = search_beam(relaxation, losses, room, width // searches, model.shortfall)
            parts.append(beam)
            if self._uses_tabu and len(pool := np.vstack([known, beam])):
                starts = self._random.choice(pool, tabu_starts // searches)
                parts.append(search_tabu(model, linear, pair, starts, least, self._budget))
        found = np.vstack(parts)
        if model.packing.sizes.size:
            found = found[model.packing.fit(found)]
        _, first_positions = np.unique(hashes(found), return_index=True)
        distinct: Array = found[first_positions]
        return distinct
