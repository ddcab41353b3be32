"""Stated rules in words: as a table, by name in a sentence, and in the legend of an exported LP."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

from ..exact.rational import format_rational
from ..model.instance import Instance
from ..model.names import quote
from ..model.stated import StatedRule
from ..text.view import Block, Table, show_alone, show_name
from ..text.wording import counted, describe, joined

MOST_RULES = 40
"""A table shows at most this many rules."""
_MOST_NAMES = 6
_MOST_TERMS = 3
_MOST_RULES_NAMED = 12
_ALL = "all"


def rules_table(
    title: str, instance: Instance, rules: Sequence[StatedRule], positions: Sequence[int]
) -> Iterator[Block]:
    """Yield a table of the rules at these positions, and notes on anything that is cut."""
    shown = {position: rules[position] for position in positions[:MOST_RULES]}
    header = ["no.", "rule", "agents", "items", "quantity", "must be", "when"]
    rows = [[str(position + 1), *_cells(instance, rule)] for position, rule in shown.items()]
    yield Table(title, header, rows)
    notes = []
    if left_out := len(positions) - len(shown):
        notes.append(f"The table leaves out {counted(left_out, 'more rule')}.")
    if left_out or any(map(_is_cut, shown.values())):
        notes.append("The certificate states every rule in full.")
    if notes:
        yield " ".join(notes)


def _cells(instance: Instance, rule: StatedRule) -> list[str]:
    """Return the rule's name, agents, items, what it counts, its bounds, and when it holds."""
    agents, items = rule.agents, rule.items
    # With seats, an agent gets one item, and several agents may get the same.
    counted_thing = "items" if instance.capacity is None else "agents"
    quantity = f"number of {counted_thing}" if rule.measure == "count" else "total value"
    counts = quantity + (f", for each {rule.each}" if rule.each else "")
    if rule.terms:
        agents = tuple(sorted({agent for (agent, _), _ in rule.terms}))
        items = tuple(sorted({item for (_, item), _ in rule.terms}))
        terms = [
            f"{describe(a)} if {show_name(instance.agents[i])} gets {show_name(instance.items[j])}"
            for (i, j), a in rule.terms[:_MOST_TERMS]
        ]
        if len(rule.terms) > _MOST_TERMS:
            terms.append(counted(len(rule.terms) - _MOST_TERMS, "more term"))
        counts = ", plus ".join(terms)
    who, what = _names(instance.agents, agents), _names(instance.items, items)
    return [show_alone(rule.name), who, what, counts, show_bounds(rule), rule.when]


def _is_cut(rule: StatedRule) -> bool:
    """Return whether the table leaves out some of the rule's agents, items or terms."""
    return len(rule.terms) > _MOST_TERMS or max(len(rule.agents), len(rule.items)) > _MOST_NAMES


def _names(names: Sequence[str], chosen: Sequence[int]) -> str:
    """Return the first of the chosen names, and a count of the rest. An empty choice is "all"."""
    first = (names[index] for index in chosen[:_MOST_NAMES])
    text = ", ".join(f'"{name}"' if name.lower() == _ALL else show_name(name) for name in first)
    if len(chosen) > _MOST_NAMES:
        text += f" and {len(chosen) - _MOST_NAMES:,} more"
    return text or _ALL


def show_bounds(rule: StatedRule, show: Callable[[Fraction], str] = describe) -> str:
    """Return the rule's bounds as a phrase, such as "at most 2", with numbers written by `show`."""
    if rule.min is not None and rule.min == rule.max:
        return f"exactly {show(rule.min)}"
    sides = (("at least", rule.min), ("at most", rule.max))
    return " and ".join(f"{side} {show(bound)}" for side, bound in sides if bound is not None)


def name_rules(rules: Sequence[StatedRule], positions: Sequence[int]) -> str:
    """Return a phrase such as "rule 1 ('apart') and rule 3" for the rules at these positions.

    The number tells apart rules of the same name. A name that only repeats the number is left out.
    """
    phrases = []
    for position in positions[:_MOST_RULES_NAMED]:
        number, name = f"rule {position + 1}", rules[position].name
        phrases.append(number if name == number else f"{number} ({quote(name)})")
    if len(positions) > _MOST_RULES_NAMED:
        phrases.append(counted(len(positions) - _MOST_RULES_NAMED, "more rule"))
    return joined(phrases)


def legend_line(position: int, rule: StatedRule) -> str:
    """Return the whole rule as one sentence in ASCII, with agents and items numbered from 1."""

    def group(noun: str, chosen: Sequence[int]) -> str:
        """Return the phrase for the rule's agents or for its items."""
        numbers = ", ".join(str(index + 1) for index in chosen)
        if len(chosen) == 1:
            return f"{noun} {numbers}"
        if rule.each == noun:
            return f"each of {noun}s {numbers} alone" if chosen else f"each {noun} alone"
        return f"{noun}s {numbers}" if chosen else f"all {noun}s"

    if rule.terms:
        terms = (
            f"{format_rational(a)} if agent {i + 1} gets item {j + 1}" for (i, j), a in rule.terms
        )
        total = f"the sum of ({'; '.join(terms)})"
    else:
        measure = "number" if rule.measure == "count" else "total value"
        among = f"{group('agent', rule.agents)} and {group('item', rule.items)}"
        total = f"the {measure} of the pairs (agent, item held) among {among}"
    bounds = show_bounds(rule, format_rational)
    return f"rule {position + 1}, {json.dumps(rule.name)}: {total} is {bounds}, {rule.when}."
