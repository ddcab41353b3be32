"""The one pipeline from any source to an instance: a grid of cells, its layout, and its numbers."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ...errors import BadInput
from ...exact.rational import format_decimal
from ...model.instance import Instance, agent_names, item_names
from ...text.wording import counted
from .assembly import assemble
from .documents import load
from .doubts import MAY_BE_PLACES, RULES_LEFT_BEHIND
from .foresight import PressingNote, Unsettled, with_what_follows
from .grid import Grid
from .inference.finding import find_layout
from .layout import Layout, Role, Shape
from .options import DEFAULTS, ReadOptions
from .places import UNLISTED, Places, Ranking, find_places, score
from .signs import advice_on_spelling, check_signs_of_rankings
from .source import log_notes, source_name
from .table import AGENTS, MATRIX, NOISE, Nouns, NumberTable, Style


class ColumnRead(NamedTuple):
    """What one column of the source was taken for. With items in rows, it is a row."""

    place: str
    heading: str
    role: Role


class Loaded(NamedTuple):
    instance: Instance
    notes: list[str]
    """There is a line on each thing that was skipped or assumed."""
    scores: tuple[Fraction, ...] | None = None
    """The places are worth this much, the first one first, if the values came from rankings."""
    places: Places | None = None
    budgets: tuple[Fraction | None, ...] = ()
    """These are the agents' budgets, if the options asked for them and the table has them."""
    style: Style = Style()
    warnings: tuple[str, ...] = ()
    """These doubts are so grave that every answer about the instance repeats them."""
    shape: Shape = Shape.VALUES
    columns: tuple[ColumnRead, ...] = ()

    @property
    def ranking(self) -> Ranking | None:
        return Ranking(self.places, self.scores) if self.places and self.scores else None


def read_instance(source: object, options: ReadOptions = DEFAULTS) -> Instance:
    """Return the instance, and log its notes and warnings, since no answer will carry them."""
    loaded = read_table(source, options)
    log_notes(source, list(loaded.warnings))
    return loaded.instance


def read_table(source: object, options: ReadOptions = DEFAULTS) -> Loaded:
    """Return what was read, and log its notes. What a command has loaded already stays as it is."""
    if isinstance(source, Loaded):
        return source
    loaded = read_with_notes(source, options)
    log_notes(source, loaded.notes)
    return loaded


def read_matrix(source: object, options: ReadOptions = DEFAULTS) -> Instance:
    """Return a square table, with its rows as the agents and its columns as the items."""
    loaded = read_with_notes(source, options, matrix=True)
    log_notes(source, loaded.notes)
    return loaded.instance


def read_with_notes(
    source: object, options: ReadOptions = DEFAULTS, *, matrix: bool = False
) -> Loaded:
    """Return the instance with all that is known of its reading. A `matrix` must be square."""
    name, options = source_name(source), _consistent(options, matrix)
    # A signed instance that is given for a matrix is read cell by cell, and so is refused.
    if isinstance(source, Instance) and not (
        _changes_an_instance(options) or (matrix and source.signed)
    ):
        loaded = Loaded(source, [])
    else:
        notes: list[str] = []
        grid = load_grid(source, options, MATRIX if matrix else AGENTS, notes)
        if grid.declared and grid.declared.signed and not matrix:
            options = options._replace(signed=True)
        if grid.declared and options.ranks is None:
            options = _consistent(options._replace(ranks=grid.declared.ranks), matrix)
        try:
            loaded = _from_grid(grid, options, notes, matrix)
        except BadInput as refusal:
            if matrix:
                raise
            raise _with_more_advice(refusal, grid, options) from None
    instance = loaded.instance
    if matrix and not instance.square:
        raise BadInput(
            f"{name}: the matrix has {counted(len(instance.agents), 'row')} and "
            f"{counted(len(instance.items), 'column')}, so it is not square"
        )
    return loaded


def _from_grid(grid: Grid, options: ReadOptions, notes: list[str], matrix: bool) -> Loaded:
    """Return the instance that the grid holds, with all that is known of its reading."""
    layout, table = read_grid(grid, options, MATRIX if matrix else AGENTS, notes, square=matrix)
    try:
        return _loaded(layout, table, options, notes, matrix)
    except BadInput as error:
        raise BadInput(f"{grid.name}: {error}") from None


def _with_more_advice(refusal: BadInput, grid: Grid, options: ReadOptions) -> BadInput:
    """Return the refusal of an instance's table, with whatever else that table needs."""
    if isinstance(refusal, Unsettled):
        refusal = with_what_follows(refusal, grid, options, partial(_doubts, grid))
    return BadInput(f"{refusal}{advice_on_spelling(grid, options)}")


def _doubts(grid: Grid, options: ReadOptions) -> list[str]:
    """Return the pressing notes and the warnings that reading the grid with these options gives."""
    loaded = _from_grid(grid, _consistent(options, matrix=False), [], matrix=False)
    return [*(note for note in loaded.notes if isinstance(note, PressingNote)), *loaded.warnings]


def load_grid(source: object, options: ReadOptions, nouns: Nouns, notes: list[str]) -> Grid:
    """Return the cells of a file or of a Python object."""
    data = load(source, notes, options)
    if isinstance(data, Grid):
        return data

    from .libraries import object_grid
    from .objects import ObjectReader

    if options.transpose and nouns != MATRIX:
        nouns = Nouns(nouns.column, nouns.row)
    return object_grid(data, ObjectReader(source_name(source), nouns, options, notes))


def read_grid(
    grid: Grid, options: ReadOptions, nouns: Nouns, notes: list[str], square: bool = False
) -> tuple[Layout, NumberTable]:
    """Return the grid's layout, and its values or, with `options.ranks`, its places."""
    layout = find_layout(grid, options, notes, matrix=nouns == MATRIX, square=square)
    table = assemble(layout, options, nouns, notes)
    noise = [x for row in table.values for x in row if x < 0] if options.snap else []
    if noise:
        notes.append(
            f"treated {counted(len(noise), 'negative chance')}, down to "
            f"{format_decimal(min(noise))}, as 0; --snap does so down to {format_decimal(-NOISE)}"
        )
        table = table._replace(values=[[max(x, Fraction(0)) for x in row] for row in table.values])
    return layout, table


def _changes_an_instance(options: ReadOptions) -> bool:
    selecting = options.skip or options.keep or options.only or options.items
    recoding = options.ranks or options.scale or options.blank or options.costs
    naming = options.agent_column or options.long or options.budget_column
    return bool(options.transpose or selecting or recoding or naming)


def _consistent(options: ReadOptions, matrix: bool) -> ReadOptions:
    """Return the options with what they imply, and refuse those that contradict each other."""
    if options.long and (options.agent_column or options.only):
        raise BadInput(
            "--long names the columns of the agents and the values, so no other option can"
        )
    if options.agent_column and options.labels is False and not options.transpose:
        raise BadInput("--agent-column names the agents, so it does not go with --labels no")
    if options.scores and options.ranks is False:
        raise BadInput("--scores is for rankings, so it does not go with --ranks no")
    if not (options.scores or options.ranks):
        return options
    if matrix:
        raise BadInput("a matrix holds chances, so rankings cannot stand for it")
    check_signs_of_rankings(options)
    if options.scale:
        raise BadInput(
            "--scale gives values, the highest the best, so leave out --ranks or --scores"
        )
    if options.empty:
        raise BadInput("--empty does not apply to rankings: an unlisted item scores 0")
    if options.budget_column:
        raise BadInput("rankings are not amounts of money, so they have no column of budgets")
    return options._replace(ranks=True, budgets=False)


def _loaded(
    layout: Layout, table: NumberTable, options: ReadOptions, notes: list[str], matrix: bool
) -> Loaded:
    rows, grid = table.values, layout.table
    instance = Instance(
        table.row_names or agent_names(len(rows)),
        table.column_names or item_names(len(rows[0])),
        rows,
        table.capacity,
        table.wanted_only,
        signed=options.allows_negative_cells,
        minimum=table.minimum,
    )
    columns = tuple(
        ColumnRead(grid.column_name(j), heading, role)
        for j, (heading, role) in enumerate(zip(layout.columns.labels, layout.columns.roles))
        if heading or role is not Role.EMPTY
    )
    loaded = Loaded(instance, notes, shape=layout.shape, columns=columns)
    if not options.ranks:
        warnings = [MAY_BE_PLACES] if table.may_be_places else []
        if grid.declared and grid.declared.has_rules:
            warnings.append(RULES_LEFT_BEHIND)
        return loaded._replace(
            budgets=tuple(table.budgets or ()),
            style=table.style._replace(decimal=options.decimal or table.style.decimal),
            warnings=() if matrix else tuple(warnings),
        )
    categories = grid.declared.categories if grid.declared else 0
    if categories:  # A category keeps its place when those before it are empty.
        places = tuple(tuple(None if x is UNLISTED else int(x) for x in row) for row in rows)
    else:
        width = max(len(layout.columns.roles), len(instance.items) + table.skipped_items)
        places = find_places(instance, width, notes)
    instance, scores = score(instance, places, categories, options.scores, notes)
    return loaded._replace(instance=instance, scores=scores, places=places)
