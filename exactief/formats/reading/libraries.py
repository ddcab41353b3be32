"""Tables from pandas frames and fairpyx instances."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...errors import BadInput
from ..wording import describe
from .budgets import only_budgets, read_budget
from .capacity import may_name_capacity
from .columns import arrange, check_choices, check_repeats, item_names, row_names, without_totals
from .grid import Grid, Row
from .numbers import as_name, read_number
from .objects import ObjectReader, as_text
from .places import in_digits
from .rankings import refuse_rankings
from .roles import Column
from .table import Table
from .wishes import read_wishes


def from_frame(frame: Any, reader: ObjectReader) -> Table:
    reader.check_size(*frame.shape)
    options, name, notes = reader.options, reader.name, reader.notes
    # Column by column, since a row would bring whole numbers and floats to one type.
    cells = [list(frame.iloc[:, j].array) for j in range(frame.shape[1])]
    down, across = list(frame.index), list(frame.columns)
    named = frame.index.dtype.kind not in "iu" or frame.index.name is not None
    if options.ranks:
        lines = [["name", *down]] * named + [[top, *rest] for top, rest in zip(across, cells)]
        texts = [Row(k, list(map(as_text, row))) for k, row in enumerate(zip(*lines), 1)]
        grid = Grid(name, [row for row in texts if any(row.cells)], None)
        if wishes := read_wishes(grid, options._replace(header=True), notes):
            return wishes.flipped() if options.transpose else wishes
    budgets = None
    if frame.size:
        shown = (lambda cell: in_digits(as_text(cell))) if options.ranks else as_text
        columns = [Column(j, str(across[j]), list(map(shown, c))) for j, c in enumerate(cells)]
        side = [] if named else columns[0].cells
        labels = [*map(str, down), *(x for x in side if options.transpose or may_name_capacity(x))]
        rows = [Column(i, label, ()) for i, label in enumerate(labels)]
        check_choices(columns + rows, options, name)
        reader.arranged = True
        refuse_rankings(columns, "", options, name, notes)
        found = arrange(
            columns, options, lambda j: f"column {j + 1}", notes, named and not options.labels
        )
        check_repeats(found, name, lambda i: f"row {i + 1}", notes)
        if found.names:
            down = row_names(found) if found.names[1:] else cells[found.names[0].position]
        if limits := only_budgets(found.budgets, name):
            places = [f"{name}, row {i + 1}, {describe(limits.heading)}" for i in range(len(frame))]
            budgets = [
                read_budget(text, where, partial(read_number, cell, where))
                for text, cell, where in zip(limits.cells, cells[limits.position], places)
            ]
        across = list(item_names(found.items, found.form, notes))
        cells = [cells[column.position] for column in found.items]
    table = reader.build([list(row) for row in zip(*cells)], down, across)
    if budgets and table.row_names and len(table.values) < len(budgets):  # without the capacities
        agents = {as_name(agent, name): budget for agent, budget in zip(down, budgets)}
        budgets = [agents[agent] for agent in table.row_names]
    return without_totals(table._replace(budgets=budgets), options, notes)


def from_fairpyx(instance: Any, reader: ObjectReader) -> Table:
    """Refuses every constraint that would rule out, or allow, other allocations than ours."""
    agents, items = list(instance.agents), list(instance.items)
    reader.check_size(len(agents), len(items))

    def refuse(noun: str, who: object, cause: str) -> BadInput:
        return BadInput(
            f"the fairpyx instance, {noun} {describe(who)}: exactief cannot honour {cause}"
        )

    if getattr(instance, "categories_capacities", None):
        raise BadInput("the fairpyx instance: exactief cannot honour the capacities of categories")
    load = sum(map(getattr(instance, "item_weight", lambda _: 1), items))
    one_each = len(agents) == len(items) and all(instance.agent_capacity(a) == 1 for a in agents)
    for agent in agents:
        if not one_each and instance.agent_capacity(agent) < len(items):
            raise refuse("agent", agent, f"a capacity of {instance.agent_capacity(agent)}")
        if instance.agent_conflicts(agent):
            raise refuse("agent", agent, "conflicts")
        if instance.agent_entitlement(agent) != instance.agent_entitlement(agents[0]):
            raise refuse("agent", agent, "unequal entitlements")
        if load > getattr(instance, "agent_target_weight", lambda _: load)(agent):
            raise refuse("agent", agent, "a target weight")
    for item in items:
        if instance.item_capacity(item) != 1:
            raise refuse("item", item, f"a capacity of {instance.item_capacity(item)}")
        if instance.item_conflicts(item):
            raise refuse("item", item, "conflicts")
    rows = [[instance.agent_item_value(agent, item) for item in items] for agent in agents]
    return reader.build(rows, agents, items)
