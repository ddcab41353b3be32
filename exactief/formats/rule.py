"""The public class `Rule`: a rule that a user states, with agents and items by name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import islice
from types import MappingProxyType
from typing import Any, get_args

from ..errors import BadInput
from ..exact.rational import format_rational
from ..model.instance import MAX_AGENTS, MAX_ITEMS
from ..model.stated import MAX_COEFFICIENTS, Each, Measure, When
from ..text.wording import describe
from .reading.numbers import DigitCount, as_name, read_number

KEYWORDS = ("name", "agents", "items", "terms", "min", "max", "when", "each", "measure")


class Rule:
    """A limit on who gets what, which holds in every outcome or on average. It cannot be changed.

    A rule counts how many times one of its agents gets one of its items, and keeps that sum between
    `min` and `max`. Rules limit the lotteries, and never change who envies whom. Every argument is
    a keyword, and is kept as an attribute of the same name.

    Args:
        name: What answers call the rule. A rule without a name is called by its position in the
            list of rules, as in "rule 3".
        agents: A list of names, or one name, which is never split. A number is a name too, and not
            a position. No list, or an empty list, stands for every agent.
        items: The names of items, given in the same way.
        min: The lower bound, as an int, a `Fraction`, a float or text such as "1/3". It is taken
            exactly as it is written.
        max: The upper bound. At least one of the two bounds must be given.
        when: "always" if every outcome must meet the bounds, or "on average" if only the expected
            sum must.
        each: "agent" or "item" to repeat the rule for each of its agents or items alone.
        measure: "count", the default, or "utility" to add up the agents' values of the items.
        terms: A dict from pairs (agent, item) to their coefficients in the sum, for any linear
            condition. It takes the place of `agents`, `items`, `each` and `measure`.

    Raises:
        BadInput: The rule is wrong whatever the instance. Its names are looked up only when it is
            used.

    >>> Rule(name="apart", agents=["Ann", "Ben"], items="Attic", max=1)
    Rule(name='apart', agents=['Ann', 'Ben'], items=['Attic'], max=1)
    >>> Rule(each="agent", measure="utility", min=0.1, when="on average").min
    Fraction(1, 10)
    >>> Rule(terms={("Ann", "Attic"): 1, ("Ben", "Attic"): -0.5}, min=0)
    Rule(terms={('Ann', 'Attic'): 1, ('Ben', 'Attic'): '-1/2'}, min=0)
    >>> Rule(items="Attic", min=2, max=1)
    Traceback (most recent call last):
    exactief.errors.BadInput: min is 2, which is above max, 1
    """

    __slots__ = KEYWORDS
    name: str | None
    agents: tuple[str, ...]
    items: tuple[str, ...]
    terms: Mapping[tuple[str, str], Fraction] | None
    min: Fraction | None
    max: Fraction | None
    when: When
    each: Each | None
    measure: Measure | None
    """The measure is None just if there are `terms`."""

    def __init__(
        self,
        *,
        name: str | None = None,
        agents: str | int | Iterable[object] | None = None,
        items: str | int | Iterable[object] | None = None,
        min: object = None,
        max: object = None,
        when: When = "always",
        each: Each | None = None,
        measure: Measure | None = None,
        terms: Mapping[Any, object] | None = None,
    ) -> None:
        keep = partial(object.__setattr__, self)
        keep("name", None if name is None else _rule_name(name))
        keep("agents", _distinct_names(agents, "agent", MAX_AGENTS))
        keep("items", _distinct_names(items, "item", MAX_ITEMS))
        keep("min", None if min is None else read_number(min, "min"))
        keep("max", None if max is None else read_number(max, "max"))
        keep("when", _one_of(when, get_args(When), "when"))
        keep("each", None if each is None else _one_of(each, get_args(Each), "each"))
        if terms is None:
            keep("terms", None)
            measure = "count" if measure is None else measure
            keep("measure", _one_of(measure, get_args(Measure), "measure"))
        elif self.agents or self.items or each is not None or measure is not None:
            raise BadInput("a rule with terms cannot have agents, items, each or measure")
        else:
            keep("terms", MappingProxyType(_coefficients(terms)))
            keep("measure", None)
        if self.min is None and self.max is None:
            raise BadInput("the rule has no bound; give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise BadInput(f"min is {describe(self.min)}, which is above max, {describe(self.max)}")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Rule cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Rule cannot be changed")

    def __reduce__(self) -> tuple[partial[Rule], tuple[()]]:
        return partial(Rule, **self._arguments()), ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rule) and self._arguments() == other._arguments()

    def __hash__(self) -> int:
        pairs = frozenset(self.terms or ())
        return hash((self.name, self.agents, self.items, pairs, self.min, self.max, self.when))

    def __repr__(self) -> str:
        arguments = (f"{key}={_literal(value)}" for key, value in self._arguments().items())
        return f"Rule({', '.join(arguments)})"

    def _arguments(self) -> dict[str, Any]:
        """Return the arguments that build this rule again, without those that are the default."""
        arguments = {key: getattr(self, key) for key in KEYWORDS}
        arguments["agents"] = list(self.agents) or None
        arguments["items"] = list(self.items) or None
        arguments["terms"] = dict(self.terms or {}) or None
        defaults = {"when": "always", "measure": "count"}
        return {
            key: value
            for key, value in arguments.items()
            if value is not None and value != defaults.get(key)
        }


def _literal(argument: object) -> str:
    """Return Python source for an argument of `Rule`, with a fraction as text such as '1/3'."""
    if isinstance(argument, Fraction):
        text = format_rational(argument)
        return text if argument.denominator == 1 else repr(text)
    if isinstance(argument, dict):
        return "{" + ", ".join(f"{pair!r}: {_literal(x)}" for pair, x in argument.items()) + "}"
    return repr(argument)


def _one_of(word: object, choices: tuple[str, ...], keyword: str) -> str:
    """Return the word, or refuse it if it is not among the choices for this keyword."""
    if not isinstance(word, str) or word not in choices:
        either = " or ".join(map(repr, choices))
        raise BadInput(f"{keyword} must be {either}, not {describe(word)}")
    return str(word)


def _rule_name(given: object) -> str | None:
    """Return the rule's name as text, or None if the name is blank."""
    if isinstance(given, str) and not given.strip():
        return None
    name = _name(given, "name")
    if any("\ud800" <= letter <= "\udfff" for letter in name):
        raise BadInput(f"name: {describe(name)} is not valid Unicode")
    return name


def _name(given: object, keyword: str) -> str:
    """Return the text of one name, and refuse a blank name or a collection."""
    is_blank = isinstance(given, str) and not given.strip()
    if is_blank or (not isinstance(given, str) and isinstance(given, Iterable)):
        raise BadInput(f"{keyword}: {describe(given)} is not a name")
    return as_name(given, keyword)


def _distinct_names(given: object, noun: str, limit: int) -> tuple[str, ...]:
    """Return the names in a collection, or a single name, as a tuple of at most `limit` names."""
    keyword = f"{noun}s"
    if given is None:
        return ()
    if isinstance(given, (Mapping, bytes)):
        raise BadInput(f"{keyword} must be a name or a list of names, not {describe(given)}")
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (_name(given, keyword),)
    names: dict[str, None] = {}
    for entry in islice(given, limit + 1):
        name = _name(entry, keyword)
        if name in names:
            raise BadInput(f"the {noun} {describe(name)} is listed twice")
        names[name] = None
    if len(names) > limit:
        raise BadInput(f"the rule lists more than the limit of {limit:,} {keyword}")
    # A set has another order in each run, and a certificate should not.
    return tuple(sorted(names) if isinstance(given, (set, frozenset)) else names)


def _coefficients(terms: object) -> dict[tuple[str, str], Fraction]:
    """Return the exact coefficient of each pair of names in the mapping `terms`."""
    if not isinstance(terms, Mapping):
        raise BadInput(f"terms must map pairs (agent, item) to numbers, but is {describe(terms)}")
    if not 0 < len(terms) <= MAX_COEFFICIENTS:
        raise BadInput(f"terms must have from 1 to {MAX_COEFFICIENTS:,} coefficients")
    coefficients: dict[tuple[str, str], Fraction] = {}
    digits = DigitCount()
    for key, number in terms.items():
        if not isinstance(key, tuple) or len(key) != 2:
            raise BadInput(f"terms: a key must be a pair (agent, item), but one is {describe(key)}")
        pair = _name(key[0], "terms"), _name(key[1], "terms")
        try:
            if pair in coefficients:
                raise BadInput("the pair is listed twice")
            coefficients[pair] = digits.add(read_number(number, "the coefficient"))
        except BadInput as error:
            raise BadInput(f"terms, {describe(pair[0])} and {describe(pair[1])}: {error}") from None
    return coefficients
