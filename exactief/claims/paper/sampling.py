"""Judging universal statements on some cases, which can refute but never prove a statement."""

from __future__ import annotations

from collections.abc import Callable

from .evidence import Evidence
from .verdict import REFUTED, SURVIVED, Ruling, Unconfirmed

EXAMPLES = 150
SEED = 0


def sampled(claim: str, caveat: str = "", most: int = EXAMPLES) -> Callable[[Evidence], Ruling]:
    """Return a judge that fuzzes the built-in conjecture `claim` on at most `most` random cases.

    A conjecture that has a small range is then tried on every case of that range.
    If the conjecture survives, `caveat` is added to the verdict. No certificate is kept, because
    the cases drawn change with the version of Hypothesis.
    """

    def judge(_: Evidence) -> Ruling:
        from ..fuzzing.builtin import BUILT_IN
        from ..fuzzing.running import fuzz

        examples = min(EXAMPLES, most)
        found = fuzz(claim, examples=examples, seed=SEED, guide=False)
        if found.status == "refuted":
            command = f"exactief fuzz {claim} --examples {examples} --seed {SEED}"
            return Ruling(REFUTED, f"`{command}` shows a counterexample.")
        if found.status != "survived":
            raise Unconfirmed(found.reason)
        sentences = [
            f"No counterexample in {found.cases} small cases, of which {found.premise_met} met the "
            "premise."
        ]
        if BUILT_IN[claim].small:
            whole = fuzz(claim, exhaustive=True, guide=False)
            if whole.status == "refuted":
                command = f"exactief fuzz {claim} --exhaustive"
                return Ruling(REFUTED, f"`{command}` shows a counterexample.")
            if whole.status != "holds":
                raise Unconfirmed(whole.reason)
            sentences.append(
                f"It holds for {whole.range}: {whole.cases:,} cases, of which "
                f"{whole.premise_met:,} meet the premise."
            )
        return Ruling(SURVIVED, " ".join([*sentences, caveat]).rstrip())

    return judge
