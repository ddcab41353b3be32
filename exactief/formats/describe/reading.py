"""What a table was read as, so that its owner sees a misreading at once."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...model.instance import Instance, agent_names, item_names
from ...text.wording import counted, describe
from ..reading import Loaded
from ..reading.layout import Role
from ..reading.options import ItemList

_LISTED_IN_FULL = 20  # Up to this many agents, or items, are all named.
_MOST_TIES_NAMED = 3  # If more items tie for the lowest value, none of them is singled out.
_FIRST_LISTED, _LAST_LISTED = 4, 2  # A longer list shows this many names at each end.


def describe_contents(instance: Instance) -> str:
    """Return the numbers of agents and items, with their names if the table gave any."""
    agents, items = instance.agents, instance.items
    sizes = f"{counted(len(agents), 'agent')}, {counted(len(items), 'item')}"
    sizes += _with_minimum(instance.minimum)
    if agents == agent_names(len(agents)) and items == item_names(len(items)):
        return sizes
    return f"{sizes} (agents {_both_ends(agents)}; items {_both_ends(items)})"


def describe_item_list(items: ItemList) -> str:
    """Return the number of items on the list, of their seats, and of those with a minimum."""
    seats = f" with {counted(sum(items.seats), 'seat')}" if items.seats else ""
    return counted(len(items.names), "item") + seats + _with_minimum(items.minimum)


def _with_minimum(minimum: Sequence[int] | None) -> str:
    """Return a clause on how many items need some holders, or nothing if no item does."""
    needing = sum(holders > 0 for holders in minimum or ())
    return f", a minimum for {counted(needing, 'item')}" if needing else ""


def _both_ends(names: Sequence[str]) -> str:
    """Return the names joined by commas; of a long list, only the first few and the last few.

    A stray row or column would show at either end.
    """
    shown = list(map(describe, names[:_LISTED_IN_FULL]))
    if len(names) > _LISTED_IN_FULL:
        shown = [*shown[:_FIRST_LISTED], "...", *map(describe, names[-_LAST_LISTED:])]
    return ", ".join(shown)


def describe_taste(instance: Instance) -> str:
    """Return a phrase on the best and worst item of the first agent who is not indifferent."""
    for agent, row in zip(instance.agents, instance.values):
        most, least = max(row), min(row)
        if most != least:
            best, worst = (_with_value(instance, row, value) for value in (most, least))
            lowest = f"the worst is {worst}"
            if (ties := row.count(least)) > _MOST_TIES_NAMED:
                lowest = f"{ties:,} items tie for worst (value {describe(least)})"
            return f"as an example: for {describe(agent)}, the best item is {best} and {lowest}"
    return "no agent prefers any item to another"


def _with_value(instance: Instance, row: Sequence[Fraction], value: Fraction) -> str:
    """Return the first item that has this value in the row, with the value and a count of ties."""
    item, others = instance.items[row.index(value)], row.count(value) - 1
    ties = f", tied with {counted(others, 'other')}" if others else ""
    return f"{describe(item)} (value {describe(value)}{ties})"


def describe_layout(loaded: Loaded) -> list[str]:
    """Return a line on the table's shape, and a line on the role of each of its columns."""
    lines = [f"The table holds {loaded.shape.value}."]
    for place, heading, role in loaded.columns:
        holds = "the agents' names" if role is Role.NAME else role.value
        lines.append(
            f"  {place}, {describe(heading)}: {holds}" if heading else f"  {place}: {holds}"
        )
    return lines
