"""The stated rules bound sums over the edges of an allocation, always or on average.

The module for knapsacks is loaded only for a claim that states rules.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from .arithmetic import add_up, ratio
from .errors import Undecided
from .instance import Allocation, Edge, Instance, Names, edges_of
from .limits import MAX_COEFFICIENTS, MAX_RULES, length
from .reader import Field
from .rule import RowName, Rule, RuleRow
from .spaces import Space
from .text import quote, show

if TYPE_CHECKING:
    from .knapsacks import Knapsacks

OF_MIN, OF_MAX = 0, 1  # The last part of a row's name says which bound the row comes from.
Copy = tuple[int, dict[Edge, Fraction]]  # The index of its agent or item, and its coefficients.


class Statement(NamedTuple):
    """A statement is one entry of `claim.rules`, read except for its coefficients."""

    field: Field
    least: Fraction | None
    most: Fraction | None
    always: bool
    agents: Sequence[int]  # The agents and the items are empty for a rule that has `terms`.
    items: Sequence[int]
    size: int  # How many coefficients its copies have in all.


class StatedRules(Rule):
    """The claim states rules. A row is named by its rule, its copy and its bound."""

    keys = ("rules", "conflict")
    version = 3
    proof_key = "rules"
    own_proof_keys = ("conflict",)
    solve_only = False
    refusal_with_payments = ""

    def __init__(self, claim: Field, space: Space, only: Collection[int] | None = None) -> None:
        """Read the rules. If `only` is given, just the rules with those indices are in force."""
        super().__init__(claim, space)
        if "rules" not in claim:
            claim["conflict"].reject("needs claim.rules")
        self.space, field = space, claim["rules"]
        if not (entries := field.entries(limit=MAX_RULES)):
            field.reject("must not be empty")
        self.statements = {
            r: _read_statement(entry, self.instance)
            for r, entry in enumerate(entries)
            if only is None or r in only
        }
        if (size := sum(each.size for each in self.statements.values())) > MAX_COEFFICIENTS:
            raise Undecided(
                f"{field}: there are {size:,} coefficients; the limit is {MAX_COEFFICIENTS:,}"
            )
        self.all_always = all(each.always for each in self.statements.values())
        self._rows: dict[RowName, RuleRow] = {}
        always_rows: dict[RowName, RuleRow] = {}
        for r, statement in self.statements.items():
            rows = dict(_read_rows(r, statement, self.instance))
            self._rows |= rows
            if statement.always:
                always_rows |= rows
        self.always = self._knapsacks(always_rows)  # An allowed allocation fits these knapsacks.

    @cached_property
    def alone(self) -> "Knapsacks":
        """Return the knapsacks that an allocation fits just if it meets all rules by itself."""
        return self.always if self.all_always else self._knapsacks(self._rows)

    def _knapsacks(self, rows: Mapping[RowName, RuleRow]) -> "Knapsacks":
        """Return the knapsacks that an allocation fits just if it satisfies these rows."""
        from .knapsacks import Knapsacks

        return Knapsacks(self.space, rows)

    def words(self) -> str:
        """Return the phrase that names the rules in a verdict, with their number."""
        number = len(self.statements)
        return "the stated rule" if number == 1 else f"the {number:,} stated rules"

    def allows_edge(self, agent: int, item: int) -> bool:
        """Return whether no `always` rule bars the edge."""
        return self.always.allows_edge((agent, item))

    def allows_outcome(self, allocation: Allocation) -> bool:
        """Return whether the allocation satisfies every row of every `always` rule."""
        return self.always.overfilled(edges_of(allocation)) is None

    def rows(self) -> Mapping[RowName, RuleRow]:
        """Return the rows of all rules, since a row that always holds also holds on average."""
        return self._rows

    def broken_row(self, name: RowName, row: RuleRow, found: Fraction) -> str:
        """Return the reason to reject a lottery under which the row's expected sum is `found`."""
        return self._broken(name, "expected sum", found)

    def forbidden_outcome(self, allocation: Allocation) -> str:
        """Return the reason to reject an allocation that is not allowed, with its first bad sum."""
        edges = edges_of(allocation)
        name = self.always.overfilled(edges) or ()
        coefficients = self._rows[name].coefficients
        terms = (coefficients[edge] for edge in edges if edge in coefficients)
        return self._broken(name, "sum", add_up(self.instance.budget, terms, "the rules"))

    def _broken(self, name: RowName, what: str, found: Fraction) -> str:
        """Return the reason that the named row fails, where its left side is `found`."""
        r, c, s = map(int, name)
        field, bound, words = self.statements[r].field, self._rows[name].bound, self.instance.words
        if field.get("each").value == "agent":
            what += f" for {words.agent(c)}"
        elif field.get("each").value == "item":
            what += f" for {words.item(c)}"
        how = f"{show(found)}, below {show(bound)}"
        if s == OF_MAX:
            how = f"{show(-found)}, above {show(-bound)}"
        return f"breaks the rule {quote(field['name'].string())} ({field}): the {what} is {how}"


def _read_statement(field: Field, instance: Instance) -> Statement:
    """Return one entry of `claim.rules`, or reject if it is malformed."""
    instance.budget.work(200)
    field.keys(f"name min max when {'terms' if 'terms' in field else 'agents items measure each'}")
    if not field["name"].string():
        field["name"].reject("must not be empty")
    least, most = (None if field[key].null else field[key].rational() for key in ("min", "max"))
    if least is None and most is None:
        field.reject("must have a 'min' or a 'max' that is not null")
    if least is not None and most is not None and least > most:
        field["min"].reject(f"is above the rule's 'max' by {show(least - most)}")
    always = field["when"].choice("always", "on average") == "always"
    if "terms" in field:
        if not (size := len(field["terms"].entries())):
            field["terms"].reject("must not be empty")
        instance.budget.work(size)
        return Statement(field, least, most, always, agents=(), items=(), size=size)
    agents = _read_group(field["agents"], instance.agents, instance)
    items = _read_group(field["items"], instance.items, instance)
    return Statement(field, least, most, always, agents, items, size=len(agents) * len(items))


def _read_group(field: Field, names: Names, instance: Instance) -> Sequence[int]:
    """Return the indices of the listed agents or items in order, or of all of them for null."""
    if field.null:
        return range(len(names))
    entries = field.entries()
    instance.budget.work(10 * len(entries))
    group = sorted(map(names.read, entries))
    if not group or len(set(group)) < len(group):
        field.reject(f"must name at least one {names.kind}, and none twice")
    return group


def _read_rows(
    r: int, statement: Statement, instance: Instance
) -> Iterator[tuple[RowName, RuleRow]]:
    """Yield the name and the row for each bound of each copy of the rule with the index r."""
    instance.budget.work(20 * statement.size)
    for c, coefficients in _read_copies(statement, instance):
        instance.budget.work(100)
        if statement.least is not None:
            yield (r, c, OF_MIN), RuleRow(coefficients, statement.least)
        if statement.most is not None:
            negated = {edge: -coefficient for edge, coefficient in coefficients.items()}
            yield (r, c, OF_MAX), RuleRow(negated, -statement.most)


def _read_copies(statement: Statement, instance: Instance) -> Iterator[Copy]:
    """Yield the rule's coefficients: once, or once for each agent or item if it says `each`."""
    field, agents, items = statement.field, statement.agents, statement.items
    if "terms" in field:
        yield 0, _read_terms(field["terms"], instance)
        return
    counts, one = field["measure"].choice("count", "utility") == "count", Fraction(1)
    if not counts:
        size = statement.size * (instance.length + length(instance.unit) - 1)
        instance.budget.table(size, field)

    def between(of_agents: Sequence[int], of_items: Sequence[int]) -> dict[Edge, Fraction]:
        """Return the coefficients of the edges between these agents and these items."""
        return {
            (i, j): one if counts else ratio(instance.budget, instance.values[i][j], instance.unit)
            for i in of_agents
            for j in of_items
        }

    if field["each"].null:
        yield 0, between(agents, items)
    elif field["each"].choice("agent", "item") == "agent":
        yield from ((i, between([i], items)) for i in agents)
    else:
        yield from ((j, between(agents, [j])) for j in items)


def _read_terms(field: Field, instance: Instance) -> dict[Edge, Fraction]:
    """Return the coefficient of each edge that a rule's `terms` list."""
    coefficients: dict[Edge, Fraction] = {}
    for entry in field.entries():
        instance.budget.work(20)
        agent, item, coefficient = entry.entries(3)
        if (edge := (instance.agents.read(agent), instance.items.read(item))) in coefficients:
            entry.reject("repeats an earlier edge")
        coefficients[edge] = coefficient.rational()
    return coefficients
