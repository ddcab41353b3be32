"""This module reads the rules that a user states, and finds their names in an instance."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby, islice

from ...errors import BadInput
from ...model.instance import Edge, Instance
from ...model.stated import MAX_COEFFICIENTS, MAX_RULES, StatedRule
from ...text.wording import describe
from ..rule import KEYWORDS, Rule
from .documents import is_certificate
from .grid import Grid
from .names import Names
from .options import DEFAULTS, ReadOptions
from .rule_rows import NameLists, RuleRows, WrittenRule
from .rule_tables import (
    RuleTable,
    check_count,
    file_table,
    frame_table,
    load_rules,
    record_table,
)
from .source import is_file, source_name


def read_rules(
    source: object, instance: Instance, options: ReadOptions = DEFAULTS
) -> tuple[tuple[StatedRule, ...], list[str]]:
    """Return the rules in the source, and notes on the reading.

    The source is a path, an open file, a frame, a `Rule`, a dict with the arguments of a `Rule`, or
    an iterable of these. Of the `options`, only `decimal` and `encoding` apply.
    """
    agents, items = Names("agent", instance.agents), Names("item", instance.items)
    notes: list[str] = []
    written, coefficients = [], 0
    # The limits are enforced on the lengths of the lists, before any name is looked up.
    for rule in _RuleSources(agents, items, options).read(source, notes):
        written.append(rule)
        check_count(len(written), rule.where)
        coefficients += _size(rule, instance)
        if coefficients > MAX_COEFFICIENTS:
            raise BadInput(
                f"{rule.where}: the rules so far cover more than the limit of "
                f"{MAX_COEFFICIENTS:,} pairs of an agent and an item"
            )
    rules = (_stated(rule, k, agents, items) for k, rule in enumerate(written, 1))
    return tuple(rules), list(dict.fromkeys(notes))


def public_rule(rule: StatedRule, instance: Instance) -> Rule:
    """Return the rule with the instance's names for its agents and items."""
    agents, items = instance.agents, instance.items
    if rule.terms:
        terms = {(agents[i], items[j]): coefficient for (i, j), coefficient in rule.terms}
        return Rule(name=rule.name, min=rule.min, max=rule.max, when=rule.when, terms=terms)
    return Rule(
        name=rule.name,
        agents=[agents[i] for i in rule.agents],
        items=[items[j] for j in rule.items],
        min=rule.min,
        max=rule.max,
        when=rule.when,
        each=rule.each,
        measure=rule.measure,
    )


class _RuleSources:
    """This class finds the rules in each kind of source."""

    def __init__(self, agents: Names, items: Names, options: ReadOptions) -> None:
        self._lists = {"agents": NameLists(agents), "items": NameLists(items)}
        self._options = options

    def read(self, source: object, notes: list[str]) -> Iterator[WrittenRule]:
        """Yield the rules in any source."""
        name = source_name(source)
        if _is_frame(source):
            yield from self._rows(frame_table(source, name, notes), notes)
        elif not is_file(source):
            yield from self._entries(source, name, notes, from_python=True)
        elif isinstance(data := load_rules(source, self._options, notes), Grid):
            yield from self._rows(file_table(data, notes), notes)
        else:
            yield from self._entries(data, name, notes, from_python=False)

    def _rows(self, table: RuleTable, notes: list[str]) -> Iterator[WrittenRule]:
        """Yield the rules in a table."""
        return RuleRows(table, self._lists, self._options.decimal, notes).read()

    def _entries(
        self, data: object, name: str, notes: list[str], from_python: bool
    ) -> Iterator[WrittenRule]:
        """Yield the rules in a list, or a single rule. A list in a JSON file cannot name files."""
        if is_certificate(data):
            raise BadInput(f"{name} is a certificate, not a list of rules")
        if isinstance(data, Mapping) and list(data) == ["rules"]:
            data = data["rules"]
        if isinstance(data, (Rule, Mapping)):
            data = [data]
        if isinstance(data, (str, bytes)) or not isinstance(data, Iterable):
            raise BadInput(f"{name}: expected a file or a list of rules, not {describe(data)}")
        entries = list(enumerate(islice(data, MAX_RULES + 1), 1))
        check_count(len(entries), name)
        for are_records, run in groupby(entries, lambda entry: isinstance(entry[1], Mapping)):
            if are_records:
                yield from self._rows(record_table(list(run), name, notes), notes)
                continue
            for position, entry in run:
                where = f"{name}, rule {position}"
                if isinstance(entry, Rule):
                    yield WrittenRule(where, {key: getattr(entry, key) for key in KEYWORDS})
                elif from_python and (is_file(entry) or _is_frame(entry)):
                    own: list[str] = []
                    yield from self.read(entry, own)
                    notes += [f"{source_name(entry)}: {note}" for note in own]
                else:
                    kinds = "a Rule, a dict or a path" if from_python else "an object with keys"
                    raise BadInput(f"{where}: expected {kinds}, not {describe(entry)}")


def _is_frame(source: object) -> bool:
    """Return whether the source is a table such as a pandas frame."""
    return hasattr(source, "iloc") and hasattr(source, "columns")


def _size(rule: WrittenRule, instance: Instance) -> int:
    """Return the number of edges that the rule covers."""
    agents = rule.arguments["agents"] or instance.agents
    items = rule.arguments["items"] or instance.items
    return len(rule.arguments.get("terms") or ()) or len(agents) * len(items)


def _stated(written: WrittenRule, position: int, agents: Names, items: Names) -> StatedRule:
    """Return the rule with indices for its names. `position` counts all the rules, from 1."""
    where = written.where
    try:
        rule = Rule(**written.arguments)
    except BadInput as error:
        raise BadInput(f"{where}: {error}") from None
    terms: dict[Edge, Fraction] = {}
    for (agent, item), coefficient in (rule.terms or {}).items():
        edge = _index(agent, agents, where), _index(item, items, where)
        if edge in terms:
            both = f"{describe(agent)} and {describe(item)}"
            raise BadInput(f"{where}: the pair of {both} is listed twice")
        terms[edge] = coefficient
    return StatedRule(
        name=rule.name or f"rule {position}",
        min=rule.min,
        max=rule.max,
        when=rule.when,
        agents=_indices(rule.agents, agents, where),
        items=_indices(rule.items, items, where),
        measure=rule.measure or "count",
        each=rule.each,
        terms=tuple(terms.items()),
    )


def _indices(texts: Sequence[str], names: Names, where: str) -> tuple[int, ...]:
    """Return the index of each name, and refuse two spellings of one name."""
    indices: dict[int, None] = {}
    for text in texts:
        index = _index(text, names, where)
        if index in indices:
            twice = describe(names.names[index])
            raise BadInput(f"{where}: the {names.noun} {twice} is listed twice")
        indices[index] = None
    return tuple(indices)


def _index(text: str, names: Names, where: str) -> int:
    """Return the index of the name, or refuse an unknown name with advice on lists."""
    try:
        return names.find(text, where)
    except BadInput as error:
        first = re.split(r"[,;+|&\n]| and ", text, maxsplit=1)[0].strip()
        if names.get(first) is None and names.get(text.partition(" ")[0]) is None:
            raise
        advice = "several names are joined by ';' in a table, and make a list in Python"
        raise BadInput(f"{error}; {advice}") from None
