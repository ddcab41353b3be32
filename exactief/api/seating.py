"""The options that give each agent one item: `one_each`, `capacity` and `wanted_only`."""

from __future__ import annotations

from collections.abc import Mapping

from ..errors import BadInput
from ..formats.reading import read_number
from ..formats.reading.capacity import read_capacity
from ..formats.reading.names import Names
from ..model.instance import Instance
from ..text.wording import counted, describe
from .arguments import require_flags

Capacity = int | Mapping[str, int] | None
"""A capacity gives the seats of every item, or of named items; other items keep their seats."""


def seated(
    instance: Instance,
    one_each: bool = False,
    capacity: object = None,
    wanted_only: bool = False,
    bundles: bool = False,
) -> Instance:
    """Return the instance with seats, if the options or the table ask for one item each.

    Otherwise return the instance unchanged. Raise `BadInput` if the seats are too few, or `bundles`
    is set too.
    """
    require_flags(one_each=one_each, wanted_only=wanted_only, bundles=bundles)
    if not (
        one_each or wanted_only or capacity is not None or instance.capacity or instance.minimum
    ):
        return instance
    if bundles:
        raise BadInput(
            "--bundles lets an agent get several items, so it does not go with --one-each, "
            "--capacity, --wanted-only or a table that has capacities or a min"
        )
    seats = seats_of(instance, capacity)
    if sum(seats) < len(instance.agents):
        raise BadInput(
            f"there are too few seats for one item each: {counted(sum(seats), 'seat')} for "
            f"{counted(len(instance.agents), 'agent')}; --capacity lets agents share an item, "
            "and --items lists all the items with their seats"
        )
    return instance.with_seats(seats, wanted_only or instance.wanted_only)


def seats_of(instance: Instance, capacity: object) -> list[int]:
    """Return each item's number of seats: as `capacity` says, or else as the instance says."""
    seats = list(instance.seats)
    if isinstance(capacity, Mapping):
        items = Names("item", instance.items).find_distinct(list(capacity), "--capacity")
        for item, count in zip(items, capacity.values()):
            seats[item] = _read_seat_count(
                count, f"--capacity, item {describe(instance.items[item])}"
            )
    elif capacity is not None:
        seats = [_read_seat_count(capacity, "--capacity")] * len(seats)
    return seats


def _read_seat_count(given: object, where: str) -> int:
    return read_capacity(describe(read_number(given, where)), where)
