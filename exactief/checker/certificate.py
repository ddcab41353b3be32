"""This module checks a certificate's envelope, and passes its claim to the module for its kind."""

from collections.abc import Callable
from importlib import import_module

from .errors import Undecided
from .limits import DEFAULT_STEPS, Budget
from .reader import Field
from .rules import key_versions, newest_version
from .sentences import sentences
from .text import show

MODULES = {
    "solve": ".solve",
    "verify": ".verify",
    "subsidy": ".money",
    "rent": ".money",
    "decompose": ".decompose",
    "pairs": ".pairs",
    "paper-algorithm": ".paper_algorithm",
}


def check_certificate(document: object, interrupt: Callable[[], None] | None = None) -> list[str]:
    """Return sentences that say what is proved, or raise `Rejected` or `Undecided`.

    `interrupt` is called often during a long check, and may raise to stop it.
    """
    try:
        return _check(Field(document), interrupt)
    except MemoryError:
        pass  # Leaving this block lets go of all that the check held.
    raise Undecided("there is not enough memory to finish the check")


def _check(root: Field, interrupt: Callable[[], None] | None) -> list[str]:
    """Check the envelope and the claim, and return the sentences that say what is proved."""
    root["format"].choice("exactief-certificate")
    version, newest = root["version"].integer(), newest_version()
    if not 1 <= version <= newest:
        known = f"{', '.join(map(str, range(1, newest)))} and {newest}"
        root["version"].reject(f"is {show(version)}, but this checker knows only versions {known}")
    root.keys("format version instance claim proof")
    claim, proof = root["claim"], root["proof"]
    problem = claim["problem"].choice(*MODULES)
    # A negative value and a new welfare check the version where they are read. All else that a
    # version adds, such as `wanted_only`, is allowed only with one of these keys.
    introduced = {"capacity": 2, **key_versions(claim), "source": 2, "affordable": 2, "budget": 2}
    introduced["fairness"] = 3
    for key, needed in introduced.items():
        if key in claim:
            claim[key].needs_version(needed)
    if not claim.get("reason").null:
        claim["reason"].string()
    for warning in claim.get("warnings", []).entries():
        warning.string()
    steps = proof.get("steps", DEFAULT_STEPS).integer()
    if steps < 0:
        proof["steps"].reject(f"must not be negative, but is {show(steps)}")
    budget = Budget(steps, interrupt)
    module = import_module(MODULES[problem], __package__)
    question = module.check(root["instance"], claim, proof, budget)
    if not claim.get("conflict").null:  # The key is unknown to a claim without stated rules.
        from .plain import check_conflict

        check_conflict(claim, proof, question)
    return sentences(root, question, budget)
