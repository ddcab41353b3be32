"""The table of rules. A new rule is one module with a subclass of `Rule`, and one entry here."""

from .marginals import GivenMarginals
from .reader import Field
from .rule import Rule
from .spaces import Space
from .stated import StatedRules
from .wanted import WantedOnly

RULES: tuple[type[Rule], ...] = (
    WantedOnly,
    GivenMarginals,
    StatedRules,
)


def newest_version() -> int:
    """Return the newest certificate version that introduces a rule of the table."""
    return max(rule.version for rule in RULES)


def key_versions(claim: Field) -> dict[str, int]:
    """Return the certificate version that introduces each optional key of a rule."""
    return {key: rule.version for rule in RULES for key in rule.claim_keys(claim)[1]}


def _rules_open_to(claim: Field) -> list[type[Rule]]:
    """Return the rules that this kind of claim may ask for. The keys of the others are unknown."""
    if claim["problem"].value == "solve":
        return list(RULES)
    return [rule for rule in RULES if not rule.solve_only]


def rule_keys(claim: Field) -> tuple[list[str], list[str]]:
    """Return the keys of rules that this claim must have, and the keys that it may have."""
    required: list[str] = []
    optional: list[str] = []
    for rule in _rules_open_to(claim):
        must, may = rule.claim_keys(claim)
        required += must
        optional += may
    return required, optional


def rules_in_force(claim: Field) -> list[type[Rule]]:
    """Return the kinds of rule that the claim asks for, in the order of the table."""
    return [rule for rule in _rules_open_to(claim) if rule.in_force(claim)]


def read_rules(claim: Field, space: Space) -> tuple[Rule, ...]:
    """Return the rules that the claim asks for, in the order of the table."""
    return tuple(rule(claim, space) for rule in rules_in_force(claim))
