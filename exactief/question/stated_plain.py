"""The stated rules that concern one person, in plain words.

Other people are only counted, as they are for budgets. No figure is given that could tell the
reader about another person's values.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..model.instance import Instance
from ..model.names import quote
from ..model.stated import StatedRule
from ..text.view import show_name
from ..text.wording import counted, describe, joined
from .stated_words import show_bounds

_MOST_RULES = 12
_MOST_ITEMS = 12
_WHEN = {"always": "in every outcome", "on average": "on average"}


def plain_rules(
    instance: Instance, rules: Sequence[StatedRule], agent: int, one_each: bool
) -> Iterator[str]:
    """Yield a count of the rules, and then a sentence for each rule that concerns the agent.

    Rules for few people come first, and then rules on the items that the agent likes best.
    """

    def closeness(rule: StatedRule) -> tuple[int, Fraction]:
        """Return the key by which the rules that matter most to the agent sort first."""
        values = instance.values[agent]
        best = max(values[item] for item in rule.items or range(len(values)))
        return len(_sharers(instance, rule, agent)), -best

    own = sorted((rule for rule in rules if _sharers(instance, rule, agent)), key=closeness)
    yield _tally(len(own), len(rules) - len(own))
    for rule in own[:_MOST_RULES]:
        yield _sentence(instance, rule, agent, one_each)
    if len(own) > _MOST_RULES:
        more = counted(len(own) - _MOST_RULES, "more rule")
        yield f"This page leaves out {more} affecting you. Ask for the full list."
    if any(rule.when == "on average" for rule in own):
        yield "A rule on average is about the draw as a whole. The outcome drawn may miss it."


def _sharers(instance: Instance, rule: StatedRule, agent: int) -> Sequence[int]:
    """Return the agents of the rule's sum that counts this agent, or () if no sum does."""
    agents = rule.agents or range(len(instance.agents))
    if rule.terms:
        agents = tuple({i for (i, _), _ in rule.terms})
    if agent not in agents:
        return ()
    return (agent,) if rule.each == "agent" else agents


def _tally(own: int, others: int) -> str:
    """Return the sentence on how many rules are about the reader, and how many are not."""
    if not own:
        return f"No rule is about you. Other people are covered by {counted(others, 'rule')}."
    rest = f" Other people have {counted(others, 'further rule')}." if others else ""
    return f"You are covered by {counted(own, 'rule')}.{rest}"


def _sentence(instance: Instance, rule: StatedRule, agent: int, one_each: bool) -> str:
    """Return the sentence that tells the agent of one rule that concerns them."""
    others = len(_sharers(instance, rule, agent)) - 1
    group = "you and one other person" if others == 1 else f"you and {others:,} other people"
    if others and (rule.terms or rule.measure == "utility"):
        # The name is withheld too, since it may repeat a figure.
        return (
            f"A rule limits a total over what {group} get, {_WHEN[rule.when]}. Its figures are "
            "left out, as they could tell of other people's values."
        )
    if not others:
        demand = _demand_of_one(instance, rule, one_each)
    else:
        everyone = others + 1 == len(instance.agents)
        demand = _demand_of_group(instance, rule, None if everyone else group, one_each)
    return f"Rule {quote(rule.name)}: {demand}."


def _demand_of_one(instance: Instance, rule: StatedRule, one_each: bool) -> str:
    """Return the clause on what a rule asks of the reader alone."""
    bounds, when = show_bounds(rule), _WHEN[rule.when]
    if rule.terms:
        scores = [f"{describe(a)} for {show_name(instance.items[j])}" for (_, j), a in rule.terms]
        return f"counting {_some(scores, 'and')}, what you get must add up to {bounds}, {when}"
    items = _item_names(instance, rule)
    if rule.each == "item" and len(items) != 1:
        each = f"for each of {_some(items, 'and')}" if items else "for each item"
        if rule.measure == "utility":
            return f"{each}, what you get of it must be worth {bounds} to you, {when}"
        return f"{each}, the number of times that you get it must be {bounds}, {when}"
    if rule.measure == "utility":
        part = f" of {_some(items, 'and')}" if items else ""
        return f"what you get{part} must be worth {bounds} to you, {when}"
    if items and rule.max == 0 and not rule.min:
        return f"you must not get {_some(items, 'or')}"
    if items and (one_each or len(items) == 1):  # The count is 0 or 1.
        if rule.min == 1:
            return f"you must get {_some(items, 'or')}"
        if rule.when == "on average":
            return f"your chance of getting {_some(items, 'or')} must be {bounds}"
    part = f", out of {_some(items, 'and')}," if items else ""
    return f"the number of items that you get{part} must be {bounds}, {when}"


def _demand_of_group(
    instance: Instance, rule: StatedRule, group: str | None, one_each: bool
) -> str:
    """Return the clause on what a counting rule asks of a `group`, which is None for everyone."""
    items, must = _item_names(instance, rule), f"must be {show_bounds(rule)}, {_WHEN[rule.when]}"
    among = f"among {group}, " if group else ""
    if rule.each == "item" and len(items) != 1:
        each = f"for each of {_some(items, 'and')}" if items else "for each item"
        return f"{among}{each}, the number of people who get it {must}"
    if one_each or len(items) == 1:
        return f"{among}the number of people who get {_some(items, 'or') or 'an item'} {must}"
    part = f", out of {_some(items, 'and')}," if items else ""
    return f"the number of items that {group or 'all of you'} get together{part} {must}"


def _item_names(instance: Instance, rule: StatedRule) -> list[str]:
    """Return the names of the items that the rule lists, which are none if it covers all."""
    return [show_name(instance.items[item]) for item in rule.items]


def _some(phrases: Sequence[str], word: str) -> str:
    """Return the first of the phrases as a list that `word` ends, with a count of the rest."""
    if len(phrases) > _MOST_ITEMS:
        phrases = [*phrases[:_MOST_ITEMS], f"{len(phrases) - _MOST_ITEMS:,} more"]
    return joined(phrases, word) if phrases else ""
