"""Each agent's chances, and who gets a first, second or third choice."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...exact.rational import common_denominator, scaled
from ...model.instance import Bundle, Instance
from ...model.lottery import Lottery
from ...text.view import Amount, Block, Caption, Entries, Table, show_name, show_percent
from ...text.wording import counted, ordinal
from ..reading.places import Places, Ranking, show_scores

_CHOICES = ("first choice", "second", "third")
_COUNTED_APART = 5  # This many of the best places each have a row in the count of choices.


def describe_choices(
    instance: Instance, lottery: Lottery | None, ranking: Ranking | None
) -> Iterator[Block]:
    """Yield a table of each agent's chance of a first, second or third choice, with notes.

    The table is given only for a lottery with a `ranking` or with capacities. Without a ranking,
    the places are read off the values.
    """
    if lottery is not None and (ranking or instance.capacity):
        yield _choices_table(instance, lottery, _places(instance, ranking))
        yield from _notes_on_places(instance, lottery, ranking)
    yield from _note_on_scores(ranking)


def describe_crowd(
    instance: Instance, lottery: Lottery, ranking: Ranking | None
) -> Iterator[Block]:
    """Yield the blocks that sum up a lottery for too many agents to set side by side.

    They count who gets which choice, and then give each agent a row with their chances by item.
    """
    places = _places(instance, ranking)
    yield Caption(
        f"The lottery has {counted(len(lottery), 'outcome')}. The table shows how many agents get "
        "their 1st choice, their 2nd, and so on."
    )
    yield _counts_table(lottery, places)
    yield from _notes_on_places(instance, lottery, ranking)
    yield from _note_on_scores(ranking)
    yield Caption("Each row lists what one agent may get, which choice that is, and its chance.")
    yield _chances_table(instance, lottery, places)


def _notes_on_places(
    instance: Instance, lottery: Lottery, ranking: Ranking | None
) -> Iterator[str]:
    """Yield the sentences on how the choices were counted."""
    if any(len(bundle) > 1 for outcome in lottery for bundle in outcome.allocation):
        yield "A bundle counts as its best item."
    if ranking:
        return
    values = instance.whole[0]
    ranked = (row if instance.signed else list(filter(None, row)) for row in values)
    if any(len(set(row)) < len(row) for row in ranked):
        yield "Items that an agent values equally count as the same choice."
    held = (row[j] for _, bundles, _ in lottery for row, own in zip(values, bundles) for j in own)
    if not instance.signed and not all(held):
        yield "An item worth 0 counts as unranked."


def _note_on_scores(ranking: Ranking | None) -> Iterator[str]:
    """Yield the sentences on what the places were worth, if the values came from a ranking."""
    if ranking:
        yield (
            f"From first to last, the choices are worth {show_scores(ranking.scores)} points. An "
            "unlisted item is worth 0. The answer depends on this scoring."
        )


def _places(instance: Instance, ranking: Ranking | None) -> Places:
    """Return each item's place for each agent, by the ranking or else by value."""
    if ranking:
        return ranking.places
    return tuple(places_by_value(instance, agent) for agent in range(len(instance.agents)))


def places_by_value(instance: Instance, agent: int) -> tuple[int | None, ...]:
    """Return each item's place by the agent's values, where 1 is best.

    An item worth 0 has None, unless some value is negative: beside chores, 0 may be the best.
    """
    row = instance.whole[0][agent]
    place_of = {value: place for place, value in enumerate(sorted(set(row), reverse=True), 1)}
    if not instance.signed:
        place_of.pop(0, None)
    return tuple(map(place_of.get, row))


def _best_place(places: Sequence[int | None], bundle: Bundle) -> int | None:
    """Return the best of one agent's places for the bundle's items, or None if none has a place."""
    if len(bundle) == 1:
        return places[bundle[0]]
    return min(filter(None, (places[item] for item in bundle)), default=None)


def _show_place(place: int | None) -> str:
    """Return the place as an ordinal number, such as "2nd", or "unranked" for None."""
    return "unranked" if place is None else ordinal(place)


def _tickets(lottery: Lottery) -> tuple[list[int], int]:
    """Return a whole weight for each outcome, which is quick to add, and the sum of the weights."""
    total = common_denominator(outcome.probability for outcome in lottery)
    return [scaled(outcome.probability, total) for outcome in lottery], total


def _choices_table(instance: Instance, lottery: Lottery, places: Places) -> Table:
    """Return the table of each agent's chances that their best item has each of the places."""
    other = len(_CHOICES) + 1
    rows: list[list[str | Fraction]] = []
    for i, agent in enumerate(instance.agents):
        chances = [Fraction(0)] * other
        for probability, allocation, _ in lottery:
            place = _best_place(places[i], allocation[i]) or other
            chances[min(place, other) - 1] += probability
        rows.append([show_name(agent), *chances])
    return Table("Chance of each choice", ["agent", *_CHOICES, "other"], rows)


def _counts_table(lottery: Lottery, places: Places) -> Table:
    """Return the table of how many agents get each choice: on average, at least and at most."""
    lower, unranked = _COUNTED_APART + 1, _COUNTED_APART + 2
    labels = {lower: f"{_show_place(lower)} or lower", unranked: _show_place(None)}
    counts = [
        Counter(min(p, lower) if p else unranked for p in map(_best_place, places, allocation))
        for _, allocation, _ in lottery
    ]
    weights, total = _tickets(lottery)
    rows: list[list[str | Fraction]] = []
    for place in sorted(set().union(*counts)):
        numbers = [count[place] for count in counts]
        mean = Fraction(sum(weight * number for weight, number in zip(weights, numbers)), total)
        label = labels.get(place) or _show_place(place)
        rows.append([label, _tenths(mean), Fraction(min(numbers)), Fraction(max(numbers))])
    return Table("Who gets which choice", ["choice", "average", "fewest", "most"], rows)


def _tenths(mean: Fraction) -> Amount:
    """Return the mean with one decimal, marked `≈` if that is not exact."""
    whole, tenths = divmod(round(10 * mean), 10)
    return Amount(f"{'' if (10 * mean).denominator == 1 else '≈ '}{whole}.{tenths}")


def _chances_table(instance: Instance, lottery: Lottery, places: Places) -> Table:
    """Return the table with a row for each agent, which lists their possible items, best first."""
    weights, total = _tickets(lottery)
    items = list(map(show_name, instance.items))
    rows = []
    for i, agent in enumerate(instance.agents):
        tickets: Counter[int] = Counter()
        for weight, outcome in zip(weights, lottery):
            for item in outcome.allocation[i]:
                tickets[item] += weight
        best_first = sorted((places[i][item] or len(items) + 1, item) for item in tickets)
        entries = [
            f"{items[j]} ({_show_place(places[i][j])}) {show_percent(Fraction(tickets[j], total))}"
            for _, j in best_first
        ]
        rows.append([show_name(agent), Entries(entries or ["nothing"])])
    return Table("Each agent's chances", ["agent", "may get"], rows)
