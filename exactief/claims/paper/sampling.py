"""Universal statements, which random cases can refute but never prove."""

from __future__ import annotations

from collections.abc import Callable

from .evidence import Evidence
from .verdict import REFUTED, SURVIVED, Ruling, Unconfirmed

EXAMPLES = 150
SEED = 0


def sampled(claim: str, caveat: str = "", most: int = EXAMPLES) -> Callable[[Evidence], Ruling]:
    """Run one of the claims that `fuzz` has built in.

    No certificate is kept: the cases drawn change with the version of Hypothesis.
    """

    def judge(_: Evidence) -> Ruling:
        from ..fuzzing.running import fuzz

        examples = min(EXAMPLES, most)
        found = fuzz(claim, examples=examples, seed=SEED, guide=False)
        if found.status == "refuted":
            command = f"exactief fuzz {claim} --examples {examples} --seed {SEED}"
            return Ruling(REFUTED, f"`{command}` shows a counterexample.")
        if found.status != "survived":
            raise Unconfirmed(found.reason)
        return Ruling(
            SURVIVED,
            f"No counterexample in {found.cases} small cases, of which {found.premise_met} met the "
            f"premise. {caveat}".rstrip(),
        )

    return judge
