"""The option `rules`, which `solve`, `verify`, `subsidy` and `rent` share."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING, NamedTuple, Union

from ..formats.reading.source import log_notes
from ..model.instance import Instance
from ..model.stated import StatedRule
from .arguments import Frame, OpenFile

if TYPE_CHECKING:
    from ..formats.rule import Rule

RulesLike = Union["Rule", str, PathLike[str], OpenFile, Frame, Iterable[object], None]
"""Rules are given as a `Rule`, a table of rules, or a list of these."""


class LoadedRules(NamedTuple):
    """Rules that a command has read, with agents and items by index."""

    rules: tuple[StatedRule, ...]


def stated_rules(source: object, instance: Instance) -> tuple[StatedRule, ...]:
    """Return the rules in the source, with the instance's agents and items by index."""
    if source is None:
        return ()
    if isinstance(source, LoadedRules):
        return source.rules
    from ..formats.reading.rules import read_rules

    rules, notes = read_rules(source, instance)
    log_notes(source, notes)
    return rules
