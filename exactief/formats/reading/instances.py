"""Instances and square matrices, from any source."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ...errors import BadInput
from ...exact.rational import format_decimal
from ...model.instance import Instance, agent_names, item_names
from ..wording import counted
from .documents import is_certificate, load
from .grid import Grid
from .layout import read_grid
from .options import DEFAULTS, ReadOptions
from .places import UNLISTED, Places, Ranking, find_places, score
from .preflib import Profile
from .source import log_notes, source_name
from .table import MATRIX, NOISE, Nouns, Style, Table


class Loaded(NamedTuple):
    instance: Instance
    notes: list[str]
    """A line on each thing that was skipped or assumed."""
    scores: tuple[Fraction, ...] | None = None
    """What each place is worth, the first one first, if the values came from rankings."""
    places: Places | None = None
    budgets: tuple[Fraction | None, ...] = ()
    """Each agent's, if the options asked for them and the table has them."""
    style: Style = Style()

    @property
    def ranking(self) -> Ranking | None:
        return Ranking(self.places, self.scores) if self.places and self.scores else None


def read_instance(source: object, options: ReadOptions = DEFAULTS) -> Instance:
    return read_table(source, options).instance


def read_table(source: object, options: ReadOptions = DEFAULTS) -> Loaded:
    """What is loaded already, as by a command that has shown its notes, stays as it is."""
    if isinstance(source, Loaded):
        return source
    loaded = read_with_notes(source, options)
    log_notes(source, loaded.notes)
    return loaded


def read_matrix(source: object, options: ReadOptions = DEFAULTS) -> Instance:
    """A square table, with its rows as the agents and its columns as the items."""
    loaded = read_with_notes(source, options, matrix=True)
    log_notes(source, loaded.notes)
    return loaded.instance


def read_with_notes(
    source: object, options: ReadOptions = DEFAULTS, *, matrix: bool = False
) -> Loaded:
    name, options = source_name(source), _settled(options, matrix)
    changed = options.transpose or options.skip or options.keep or options.ranks
    if isinstance(source, Instance) and not changed:
        loaded = Loaded(source, [])
    else:
        notes: list[str] = []
        data = load(source, notes, options)
        categories = 0
        if isinstance(data, Profile):
            options, categories = _settled(options._replace(ranks=True), matrix), data.categories
        nouns = Nouns("item", "agent") if options.transpose else Nouns("agent", "item")
        table = as_table(data, name, MATRIX if matrix else nouns, options, notes, matrix)
        try:
            loaded = _from_table(table, categories, options, notes)
        except BadInput as error:
            raise BadInput(f"{name}: {error}") from None
    instance = loaded.instance
    if matrix and not instance.square:
        raise BadInput(
            f"{name}: the matrix has {counted(len(instance.agents), 'row')} and "
            f"{counted(len(instance.items), 'column')}, so it is not square"
        )
    return loaded


def _settled(options: ReadOptions, matrix: bool) -> ReadOptions:
    if options.scores and options.ranks is False:
        raise BadInput("--scores is for rankings, so it does not go with --ranks no")
    if not (options.scores or options.ranks):
        return options
    if matrix:
        raise BadInput("a matrix holds chances, so rankings cannot stand for it")
    if options.empty:
        raise BadInput("--empty does not apply to rankings: an unlisted item scores 0")
    return options._replace(ranks=True, budgets=False)


def _from_table(table: Table, categories: int, options: ReadOptions, notes: list[str]) -> Loaded:
    upright = table.flipped() if options.transpose else table
    agents, items, rows, capacity, wanted_only, budgets, style = upright
    instance = Instance(
        agents or agent_names(len(rows)),
        items or item_names(len(rows[0])),
        rows,
        capacity,
        wanted_only,
    )
    if not options.ranks:
        style = style._replace(decimal=options.decimal or style.decimal)
        return Loaded(instance, notes, budgets=tuple(budgets or ()), style=style)
    if categories:  # A category keeps its place when those before it are empty.
        places = tuple(tuple(None if x is UNLISTED else int(x) for x in row) for row in rows)
    else:
        places = find_places(instance, options, notes)
    instance, scores = score(instance, places, categories, options.scores, notes)
    return Loaded(instance, notes, scores, places)


def as_table(
    data: Any, name: str, nouns: Nouns, options: ReadOptions, notes: list[str], square: bool = False
) -> Table:
    """What `load` gave, as a table of values; or of places, with `options.ranks`."""
    table = _any_table(data, name, nouns, options, notes, square)
    noise = [x for row in table.values for x in row if x < 0] if options.snap else []
    if not noise:
        return table
    notes.append(
        f"took {counted(len(noise), 'negative chance')}, down to {format_decimal(min(noise))}, "
        f"for 0; --snap does so down to {format_decimal(-NOISE)}"
    )
    return table._replace(values=[[max(x, Fraction(0)) for x in row] for row in table.values])


def _any_table(
    data: Any, name: str, nouns: Nouns, options: ReadOptions, notes: list[str], square: bool
) -> Table:
    if isinstance(data, Grid):
        return read_grid(data, nouns, options, notes, square)

    from .libraries import from_fairpyx, from_frame
    from .objects import ObjectReader

    reader = ObjectReader(name, nouns, options, notes)
    if isinstance(data, Profile):
        return reader.build(data.places, None, data.items)
    if isinstance(data, Instance):
        if data.capacity and options.transpose:
            raise BadInput(f"{name} has capacities, so --transpose does not apply")
        reader.capacity = data.capacity
        table = reader.build(list(map(list, data.values)), list(data.agents), list(data.items))
        return table._replace(wanted_only=data.wanted_only)
    if is_certificate(data):
        if options.ranks:
            raise BadInput(f"{name} is a certificate, which holds values and not rankings")
        reader.options = options._replace(budgets=False)  # Its items are settled.
        claim, data = data.get("claim"), data.get("instance")
        if not isinstance(data, Mapping) or "values" not in data:
            raise BadInput(f"{name}, key 'instance': this certificate holds no table of values")
        if isinstance(claim, Mapping) and "capacity" in claim:
            reader.capacity = claim["capacity"]
            return reader.read(data)._replace(wanted_only=claim.get("wanted_only") is True)
    elif hasattr(data, "iloc") and hasattr(data, "columns"):
        return from_frame(data, reader)
    elif hasattr(data, "agent_item_value"):
        return from_fairpyx(data, reader)
    return reader.read(data)
