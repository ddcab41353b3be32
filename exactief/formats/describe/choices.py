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
    """A certificate holds no rankings, so without them the places are read off the values."""
    if lottery is not None and (ranking or instance.capacity):
        yield _table(instance, lottery, ranking.places if ranking else _places(instance))
        if any(len(bundle) > 1 for outcome in lottery for bundle in outcome.allocation):
            yield "A bundle counts as its best item."
        if not ranking:
            yield "Choices go by value: equal items share a place, and one worth 0 has none."
    if ranking:
        yield (
            f"The places in the rankings scored {show_scores(ranking.scores)}, and an unlisted "
            "item 0. Other scores may give another answer."
        )


def _places(instance: Instance) -> Places:
    def places(row: tuple[Fraction, ...]) -> tuple[int | None, ...]:
        place = {x: k for k, x in enumerate(sorted(set(row), reverse=True), 1) if x}
        return tuple(map(place.get, row))

    return tuple(map(places, instance.values))


def _table(instance: Instance, lottery: Lottery, places: Places) -> Table:
    other = len(_CHOICES) + 1
    rows: list[list[str | Fraction]] = []
    for i, agent in enumerate(instance.agents):
        chances = [Fraction(0)] * other
        for probability, allocation, _ in lottery:
            best = min([other, *(places[i][item] or other for item in allocation[i])])
            chances[best - 1] += probability
        rows.append([show_name(agent), *chances])
    return Table("Chance of each choice", ["agent", *_CHOICES, "other"], rows)
