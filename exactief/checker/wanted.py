"""The rule that each agent gets only an item that they value above 0."""

from .reader import Field
from .rule import AllocationRule
from .spaces import Space


class WantedOnly(AllocationRule):
    """An agent may get only an item that they value above 0."""

    keys = ("wanted_only",)
    version = 2
    refusal_with_payments = "must be false with payments"

    def __init__(self, claim: Field, space: Space) -> None:
        """Reject the rule if the instance is signed."""
        super().__init__(claim, space)
        if self.instance.signed:
            claim["wanted_only"].reject("must be false, since a value is negative")

    @classmethod
    def claim_keys(cls, claim: Field) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the key as required over assignments, and allow it in no other claim."""
        required = cls.keys if claim.get("over").value == "assignments" else ()
        return required, ()

    @classmethod
    def in_force(cls, claim: Field) -> bool:
        """Return whether the claim is over assignments and has `wanted_only` true."""
        return claim["over"].value == "assignments" and claim["wanted_only"].boolean()

    def words(self) -> str:
        """Return the clause that states the rule among a claim's terms."""
        return "nobody gets an item that they value at 0"

    def allows_edge(self, agent: int, item: int) -> bool:
        """Return whether the agent's value for the item is positive."""
        return self.instance.values[agent][item] > 0

    def forbidden_edge(self, agent: int, item: int) -> str:
        """Return the sentence that the agent does not want the item."""
        return f"{self.instance.words.agent(agent)} does not want {self.instance.words.item(item)}"
