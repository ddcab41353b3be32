"""Each agent's chance of a first, second or third choice."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...model.instance import Instance
from ...model.lottery import Lottery
from ...text.view import Block, Table, show_name
from ..reading.places import Places, Ranking, show_scores

_CHOICES = ("first choice", "second", "third")


def describe_choices(
    instance: Instance, lottery: Lottery | None, ranking: Ranking | None
) -> Iterator[Block]:
    """Yield a table of each agent's chance of a first, second or third choice, with notes.

    The table is given only for a lottery with a `ranking` or with capacities. Without a ranking,
    the places are read off the values.
    """
    if lottery is not None and (ranking or instance.capacity):
        yield _table(instance, lottery, ranking.places if ranking else _places_by_value(instance))
        if any(len(bundle) > 1 for outcome in lottery for bundle in outcome.allocation):
            yield "A bundle counts as its best item."
        if not ranking and instance.signed:
            yield "Choices go by value, the highest first: equal items share a place."
        elif not ranking:
            yield "Choices go by value: equal items share a place, and one worth 0 has none."
    if ranking:
        yield (
            f"The places in the rankings scored {show_scores(ranking.scores)}, and an unlisted "
            "item 0. Other scores may give another answer."
        )


def _places_by_value(instance: Instance) -> Places:
    """Return each item's place for each agent, where 1 is best.

    An item worth 0 has None, unless some value is negative: beside chores, 0 may be the best.
    """
    places = []
    for row in instance.whole[0]:
        descending = sorted(set(row), reverse=True)
        place_of = {value: place for place, value in enumerate(descending, 1)}
        if not instance.signed:
            place_of.pop(0, None)
        places.append(tuple(map(place_of.get, row)))
    return tuple(places)


def _table(instance: Instance, lottery: Lottery, places: Places) -> Table:
    """Return the table of each agent's chances that their best item has each of the places."""
    other = len(_CHOICES) + 1
    rows: list[list[str | Fraction]] = []
    for i, agent in enumerate(instance.agents):
        chances = [Fraction(0)] * other
        for probability, allocation, _ in lottery:
            best = min([other, *(places[i][item] or other for item in allocation[i])])
            chances[best - 1] += probability
        rows.append([show_name(agent), *chances])
    return Table("Chance of each choice", ["agent", *_CHOICES, "other"], rows)
