"""Tables from pandas frames and fairpyx instances."""

from __future__ import annotations

from typing import Any

from ...errors import BadInput
from .cells import is_word
from .headings import names_people
from .numbers import describe
from .objects import ObjectReader
from .table import Table
from .totals import without_totals


def from_frame(frame: Any, reader: ObjectReader) -> Table:
    reader.check_size(*frame.shape)
    # Column by column, since a row would bring whole numbers and floats to one type.
    columns = [list(frame.iloc[:, j].array) for j in range(frame.shape[1])]
    row_names, column_names = list(frame.index), list(frame.columns)
    labels = reader.options.labels
    if labels is None and len(columns) > 1 and frame.index.dtype.kind in "iu":
        labels = names_people(str(column_names[0])) or all(map(_is_word, columns[0]))
        labels = labels and frame.index.name is None
    if labels and columns:
        row_names = columns.pop(0)
        del column_names[0]
    rows = [list(row) for row in zip(*columns)]
    return without_totals(reader.build(rows, row_names, column_names))


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and is_word(cell)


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
