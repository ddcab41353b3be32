"""Judging universal statements on random cases, which can refute but never prove a statement."""

from __future__ import annotations

from collections.abc import Callable

from .evidence import Evidence
from .verdict import REFUTED, SURVIVED, Ruling, Unconfirmed

EXAMPLES = 150
SEED = 0


def sampled(claim: str, caveat: str = "", most: int = EXAMPLES) -> Callable[[Evidence], Ruling]:
    """Return a judge that fuzzes the built-in conjecture `claim` on at most `most` random cases.

    If the conjecture survives, `caveat` is added to the verdict. No certificate is kept, because
    the cases drawn change with the version of Hypothesis.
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
