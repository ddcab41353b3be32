"""A rule is a condition on lotteries besides fairness. This module says what a rule must state.

A lottery meets a rule if all its outcomes pass `allows_edge` and `allows_outcome`, it satisfies
every row of `rows`, and it passes `check_lottery`. The checker tests a claim's lottery against all
four. A bound or a refutation may use the first three, and stays sound if it ignores any, because a
rule only removes lotteries.

A rule that is not `solve_only` also binds lotteries in proofs, and the outcomes that compete in a
Pareto property or an envy-free split. There it cannot be ignored. Those checks provide for the
allocation rules and the stated rules, and for no others.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import ClassVar, NamedTuple, final

from .instance import Allocation, Edge, Lottery
from .reader import Field
from .spaces import Space
from .text import show

RowName = tuple[int | str, ...]


class RuleRow(NamedTuple):
    """Σ coefficient × (the chance of the edge) is at least `bound`, or equals it if `equality`."""

    coefficients: Mapping[Edge, Fraction]
    bound: Fraction
    equality: bool = False


class Rule:
    """A rule limits the lotteries of a claim. The defaults of its methods ask nothing."""

    keys: ClassVar[tuple[str, ...]]  # The rule's keys in the claim.
    version: ClassVar[int]  # The certificate version that introduces the keys.
    proof_key: ClassVar[str] = ""  # The key beside `envy` that has the multipliers of the rows.
    own_proof_keys: ClassVar[tuple[str, ...]] = ()  # The optional keys that it adds to `proof`.
    solve_only: ClassVar[bool] = True  # Whether only the bounds of `solve` provide for the rule.
    row_noun: ClassVar[str] = "row"  # What a rejection calls a row.
    refusal_with_payments: ClassVar[str] = "is not allowed with payments"  # Empty if it is allowed.

    def __init__(self, claim: Field, space: Space) -> None:
        """Read the rule from a claim in which it is in force, and reject it if it is malformed."""
        self.instance = space.instance

    @classmethod
    def claim_keys(cls, claim: Field) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the rule's keys that this claim must have, and the keys that it may have."""
        return (), cls.keys

    @classmethod
    def in_force(cls, claim: Field) -> bool:
        """Return whether the claim asks for this rule."""
        return any(key in claim for key in cls.keys)

    def words(self) -> str:
        """Return the phrase that names the rule in a verdict, such as "the given marginals"."""
        raise NotImplementedError

    def allows_edge(self, agent: int, item: int) -> bool:
        """Return whether an outcome may give the item to the agent."""
        return True

    def allows_outcome(self, allocation: Allocation) -> bool:
        """Return whether an allocation may be an outcome, provided that its edges are allowed."""
        return True

    def rows(self) -> Mapping[RowName, RuleRow]:
        """Return the linear conditions on the chances of edges, by their names in a proof."""
        return {}

    def check_lottery(self, lottery: Lottery) -> None:
        """Reject a lottery that fails a condition which the edges, outcomes and rows leave out."""

    def find_row(self, entry: Field, rows: Mapping[RowName, RuleRow]) -> tuple[RowName, RuleRow]:
        """Return the name and the row that a proof's `[*name, weight]` picks from `self.rows()`."""
        name = tuple(
            part.string() if isinstance(part.value, str) else part.integer()
            for part in entry.entries()[:-1]
        )
        if not entry.entries() or name not in rows:
            entry.reject(f"names no {self.row_noun} of {self.words()}")
        return name, rows[name]

    def broken_row(self, name: RowName, row: RuleRow, found: Fraction) -> str:
        """Return the reason to reject a lottery under which the row's sum is `found`."""
        relation = "not" if row.equality else "below"
        return (
            f"breaks the {self.row_noun} {list(name)} of {self.words()}:"
            f" its sum is {show(found)}, {relation} {show(row.bound)}"
        )

    def forbidden_edge(self, agent: int, item: int) -> str:
        """Return the reason to reject an allocation with an edge that the rule does not allow."""
        words = self.instance.words
        return f"a rule forbids giving {words.agent(agent)} {words.item(item)}"

    def forbidden_outcome(self, allocation: Allocation) -> str:
        """Return the reason to reject an allocation that the rule does not allow as an outcome."""
        return f"breaks {self.words()}"


class AllocationRule(Rule):
    """An allocation rule only forbids edges, and so narrows what counts as an allocation.

    It binds every allocation of a certificate: the best one without fairness too, and those of
    the Pareto properties. So a `verify` claim may have it. Its words are a whole clause.
    """

    solve_only = False

    def require_edge(self, field: Field, agent: int, item: int) -> None:
        """Reject the field if the rule forbids giving the item to the agent."""
        if not self.allows_edge(agent, item):
            field.reject(self.forbidden_edge(agent, item))

    @final
    def allows_outcome(self, allocation: Allocation) -> bool:
        """Return True, since the edges are all that an allocation rule limits."""
        return True

    @final
    def rows(self) -> Mapping[RowName, RuleRow]:
        """Return no rows, since the edges are all that an allocation rule limits."""
        return {}

    @final
    def check_lottery(self, lottery: Lottery) -> None:
        """Accept the lottery, since the edges are all that an allocation rule limits."""
