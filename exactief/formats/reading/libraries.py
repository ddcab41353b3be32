"""This module makes grids of frames, instances, certificates, profiles and plain objects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...errors import BadInput
from ...model.instance import Instance
from ...text.wording import describe
from .documents import is_certificate
from .grid import Declared, Grid, Unusable
from .numbers import as_name, is_missing
from .objects import ObjectReader, ObjectTable, as_written_cell
from .preflib import Profile

_SETTLED = Declared(settled=True, ranks=False)
_SIGNED_VERSION = 3  # From this version on, a certificate may hold negative values.


def object_grid(data: Any, reader: ObjectReader) -> Grid:
    """Return the grid of a profile, an instance, a certificate, a frame, or plain Python data."""
    if isinstance(data, Profile):
        declared = Declared(settled=True, ranks=True, categories=data.categories)
        return reader.grid(ObjectTable(data.places, None, data.items), declared)
    if isinstance(data, Instance):
        return _from_instance(data, reader)
    if is_certificate(data):
        return _from_certificate(data, reader)
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return _from_frame(data, reader)
    if hasattr(data, "agent_item_value"):
        return _from_fairpyx(data, reader)
    return reader.read(data, Declared())


def _from_instance(instance: Instance, reader: ObjectReader) -> Grid:
    """Return the grid of an instance's values, with all else that it says declared."""
    if instance.capacity and reader.options.transpose:
        raise BadInput(f"{reader.name} has capacities, so --transpose does not apply")
    seats = instance.capacity and list(map(str, instance.capacity))
    matrix = ObjectTable(list(map(list, instance.values)), instance.agents, instance.items)
    declared = _SETTLED._replace(
        capacity=seats or None,
        minimum=dict(zip(instance.items, instance.minimum or ())),
        wanted_only=instance.wanted_only,
        signed=instance.signed,
    )
    return reader.grid(matrix, declared)


def _from_certificate(certificate: Mapping[str, Any], reader: ObjectReader) -> Grid:
    """Return the grid of the values in a certificate, with its claim's capacities declared."""
    if reader.options.ranks:
        raise BadInput(f"{reader.name} is a certificate, which holds values and not rankings")
    claim, table, version = map(certificate.get, ("claim", "instance", "version"))
    declared = _SETTLED._replace(signed=isinstance(version, int) and version >= _SIGNED_VERSION)
    if not isinstance(table, Mapping) or "values" not in table:
        raise BadInput(f"{reader.name}, key 'instance': this certificate holds no table of values")
    if isinstance(claim, Mapping) and claim.get("rules"):
        declared = declared._replace(has_rules=True)
    if isinstance(claim, Mapping) and "capacity" in claim:
        declared = declared._replace(
            capacity=reader.beside(claim["capacity"], "capacity"),
            wanted_only=claim.get("wanted_only") is True,
        )
    return reader.read(table, declared)


def _from_frame(frame: Any, reader: ObjectReader) -> Grid:
    """Return the grid of a pandas frame, whose columns are then judged as a file's columns are.

    An index that only numbers the rows names the agents unless some column does.
    """
    reader.check_size(*frame.shape)
    # Read column by column, since a row would bring whole numbers and floats to one type.
    columns = [list(map(_frame_cell, frame.iloc[:, j].array)) for j in range(frame.shape[1])]
    if not frame.size:
        raise BadInput(f"{reader.name} holds no values")
    options = reader.options
    is_named = frame.index.dtype.kind not in "iu" or frame.index.name is not None
    index, headings = (list(map(_label, labels)) for labels in (frame.index, frame.columns))
    rows = list(map(list, zip(*columns)))
    declared = Declared(as_given=False)
    if is_named and not (options.labels and not options.transpose):
        return reader.framed(rows, index, headings, declared)
    return reader.framed(rows, None, headings, declared._replace(row_names=index))


def _label(value: object) -> str:
    """Return a frame's row or column label as text, which is empty for a missing label."""
    return "" if is_missing(value) else as_name(value, "the frame's labels")


def _frame_cell(value: object) -> str:
    """Return a frame's entry as a cell, with a time or a truth value as ordinary text."""
    cell = as_written_cell(value)
    is_other = isinstance(cell, Unusable) and not hasattr(type(value), "denominator")
    return str(value) if is_other or type(value) is bool else cell


def _from_fairpyx(instance: Any, reader: ObjectReader) -> Grid:
    """Return the grid of a fairpyx instance, and refuse constraints that exactief cannot honour."""
    agents, items = list(instance.agents), list(instance.items)
    reader.check_size(len(agents), len(items))

    def refuse(noun: str, who: object, cause: str) -> BadInput:
        """Return the error for an agent's or an item's unsupported constraint."""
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
    return reader.grid(ObjectTable(rows, agents, items), Declared())
