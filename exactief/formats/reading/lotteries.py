"""This module reads a lottery from any source, and checks the lottery against its instance."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from math import lcm

from ...errors import BadInput
from ...exact.rational import MAX_DIGITS, add_up
from ...model.instance import Allocation, Instance, Over
from ...model.lottery import Lottery, Outcome
from ...text.wording import counted, describe, listed
from .documents import load
from .grid import Grid, Sought
from .numbers import DigitCount
from .options import DEFAULTS, ReadOptions
from .source import log_notes, source_name
from .table import NOISE

# The sum of rounded probabilities may differ from 1 by this much.
SLACK = Fraction(1, 10)


def read_lottery(
    source: object,
    instance: Instance,
    options: ReadOptions = DEFAULTS,
    *,
    bundles: bool = False,
    exact: bool = True,
    tell: Callable[[object, list[str]], None] = log_notes,
) -> Lottery:
    """Return the lottery in the source, and refuse outcomes that the instance does not allow.

    With `bundles`, an agent may get any number of items. Without `exact`, the probabilities are
    kept as written and need only add up to about 1. `tell` is called with the source and a note on
    each thing that was skipped or assumed.
    """
    from .decompositions import holds_decomposition, outcomes_in_decomposition
    from .outcomes import HEADING, outcomes_in_data, outcomes_in_grid

    name = source_name(source)
    notes: list[str] = []
    data = load(source, notes, options, Sought(HEADING))
    if isinstance(data, Grid):
        found = outcomes_in_grid(data, instance, options, notes)
    elif holds_decomposition(data):
        found = outcomes_in_decomposition(data, name, instance, notes)
    else:
        found = outcomes_in_data(data, name, instance)
    lottery = _merge(name, found, instance, instance.over(bundles), exact, notes)
    _check_total(name, lottery, exact)
    tell(source, notes)
    return lottery


def _merge(
    name: str,
    found: Iterable[tuple[str, Outcome]],
    instance: Instance,
    over: Over,
    exact: bool,
    notes: list[str],
) -> Lottery:
    """Return the outcomes as a lottery, adding up the probabilities of a repeated allocation.

    Each outcome in `found` comes with its place in the source. Drop outcomes of probability 0, and
    refuse invalid outcomes. Without `exact`, drop slightly negative probabilities too.
    """
    merged: dict[Allocation, tuple[str, Outcome]] = {}
    first: tuple[str, Outcome] | None = None
    digits, denominator = DigitCount(), 1
    noise = repeats = 0
    for place, outcome in found:
        where = f"{name}, {place}"
        probability, allocation, payments = outcome
        if probability < (0 if exact else -NOISE):
            hint = "; --snap drops such rounding noise" if probability >= -NOISE else ""
            raise BadInput(f"{where}: the probability {describe(probability)} is negative{hint}")
        if probability <= 0:
            if probability < 0:
                noise += 1
            continue
        try:
            for number in (probability, *(payments or ())):
                digits.add(number)
            if over == "assignments":
                _check_assignment(instance, allocation)
            else:
                _check_allocation(instance, allocation, over == "matchings")
        except BadInput as error:
            raise BadInput(f"{where}: {error}") from None
        denominator = lcm(denominator, probability.denominator)
        # Ten bits make about three decimal digits.
        if 3 * denominator.bit_length() > 10 * MAX_DIGITS:
            raise BadInput(
                f"{where}: the probabilities' common denominator is past the limit of "
                f"{MAX_DIGITS:,} digits"
            )
        first = first or (place, outcome)
        if (payments is None) != (first[1].payments is None):
            raise BadInput(f"{where}: only one of this and {first[0]} has payments")
        if allocation in merged:
            place, earlier = merged[allocation]
            if earlier.payments != payments:
                raise BadInput(
                    f"{where}: this is the same allocation as {place}, with other payments"
                )
            repeats += 1
            outcome = outcome._replace(probability=earlier.probability + probability)
        merged[allocation] = (place, outcome)
    if noise:
        notes.append(f"dropped {counted(noise, 'outcome')} of slightly negative probability")
    if repeats:
        notes.append(f"merged {counted(repeats, 'repeated outcome')}")
    return tuple(outcome for _, outcome in merged.values())


def _check_assignment(instance: Instance, allocation: Allocation) -> None:
    """Refuse the allocation unless each agent gets one permitted item, within the capacities."""
    holders: dict[int, list[str]] = {}
    for agent, values, bundle in zip(instance.agents, instance.values, allocation):
        if len(bundle) != 1:
            raise BadInput(
                f"agent {describe(agent)} gets {counted(len(bundle), 'item')}, "
                "but each agent must get exactly one"
            )
        if instance.wanted_only and not values[bundle[0]]:
            raise BadInput(
                f"agent {describe(agent)} gets {describe(instance.items[bundle[0]])}, "
                "which they value at 0, and --wanted-only rules that out"
            )
        holders.setdefault(bundle[0], []).append(agent)
    for item, agents in holders.items():
        if len(agents) > instance.seats[item]:
            raise BadInput(
                f"item {describe(instance.items[item])} is given to {len(agents):,} agents "
                f"({listed(agents)}), but its capacity is {instance.seats[item]:,}"
            )


def _check_allocation(instance: Instance, allocation: Allocation, matchings: bool) -> None:
    """Refuse the allocation unless each item goes to exactly one agent.

    With `matchings`, each agent must also get exactly one item.
    """
    owners: dict[int, str] = {}
    one_each = all(len(bundle) == 1 for bundle in allocation)
    for agent, bundle in zip(instance.agents, allocation):
        for item in bundle:
            if item in owners:
                hint = "; --capacity lets agents share an item" if one_each else ""
                raise BadInput(
                    f"item {describe(instance.items[item])} is given twice, "
                    f"to {describe(owners[item])} and to {describe(agent)}{hint}"
                )
            owners[item] = agent
    for item, label in enumerate(instance.items):
        if item not in owners:
            hint = "; --one-each lets items be left over" if one_each else ""
            raise BadInput(f"item {describe(label)} is given to nobody{hint}")
    for agent, bundle in zip(instance.agents, allocation):
        if matchings and len(bundle) != 1:
            raise BadInput(
                f"agent {describe(agent)} gets {counted(len(bundle), 'item')}, so this is not "
                "a matching; use --bundles to allow that"
            )


def _check_total(name: str, lottery: Lottery, exact: bool) -> None:
    """Refuse probabilities that do not add up to 1, or without `exact` to within `SLACK` of 1."""
    if not lottery:
        raise BadInput(f"{name}: no outcome has a positive probability")
    total = add_up(outcome.probability for outcome in lottery)
    close = abs(total - 1) <= SLACK
    if total == 1 or (close and not exact):
        return
    if total < 1:
        fault = f"fall {describe(1 - total)} short of 1"
    else:
        fault = f"exceed 1 by {describe(total - 1)}"
    if close:
        fault += "; if they are rounded, --snap finds the nearest exactly iEF lottery"
    elif abs(total / 100 - 1) <= SLACK:
        fault += "; if they are percentages, write them with %"
    elif not exact:
        fault += ", which is too much to be rounding"
    raise BadInput(f"{name}: the probabilities add up to {describe(total)}, so they {fault}")
