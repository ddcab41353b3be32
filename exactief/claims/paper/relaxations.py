"""Judging the paper's first open problem, with our own definitions of iEF1 and iEFX."""

from __future__ import annotations

from itertools import permutations

from ...api.solving import solve
from ...question.notions import EX_POST_NOTIONS, NOTIONS
from . import instances
from .evidence import Evidence
from .instances import ValueTable, show_table
from .sampling import sampled
from .verdict import ARGUMENT, CERTIFICATE, OPEN, SURVIVED, Ruling, require

IMPLIED = {
    "ef": ("efx", "ief"),
    "efx": ("ef1", "iefx"),
    "ef1": ("ief1",),
    "ief": ("iefx", "ex-ante", "prop"),
    "iefx": ("ief1",),
    "prop": ("mms",),
}
"""A lottery that meets a notion also meets these, as `docs/explanation/results.md` proves."""


def _separating() -> dict[str, tuple[ValueTable, list[str]]]:
    """Return by notion a table, and the outcomes of a uniform lottery that meets the notion.

    Each lottery fails many of the notions that its own notion does not imply.
    """
    return {
        "ief": (instances.NO_EF1, ["a-b+c+d-e", "a-e-b+c+d"]),
        "prop": (instances.NO_EF1, ["a-b+c+d-e"]),
        "efx": (instances.UNEVEN_EFX, ["a+c-b+d+e"]),
        "ef1": (instances.ONE_LARGE_GOOD, ["b-a+c"]),
        "ex-ante": (instances.TWO_GOODS, ["a+b-", "-a+b"]),
        "mms": (instances.ONE_GOOD, ["a-"]),
    }


def implies(stronger: str, weaker: str) -> bool:
    """Return whether a chain of the proved implications leads from one notion to the other."""
    return stronger == weaker or any(implies(each, weaker) for each in IMPLIED.get(stronger, ()))


def implications(_: Evidence) -> Ruling:
    """Refer to the written proof of the implications between the notions."""
    return Ruling(
        ARGUMENT,
        "The paper defines no such notion, so the definitions are ours. They are in "
        "docs/reference/fairness.md, and the proof is in docs/explanation/results.md.",
    )


def no_other_implication(evidence: Evidence) -> Ruling:
    """Wherever one notion is not proved to imply another, certify a lottery that shows why."""
    of_lottery = [notion for notion in NOTIONS if notion not in EX_POST_NOTIONS]
    lotteries, separated = _separating(), set()
    for name, (table, outcomes) in lotteries.items():
        judgement = evidence.verify(
            f"open-relaxations-{name}",
            table,
            *outcomes,
            bundles=True,
            fairness=of_lottery,
            ex_post=EX_POST_NOTIONS,
        ).judgement
        failed = {notion for notion, failure in (judgement or {}).items() if failure}
        separated |= {(met, other) for met in NOTIONS.keys() - failed for other in failed}
    pairs = {pair for pair in permutations(NOTIONS, 2) if not implies(*pair)}
    require(separated == pairs, "just the pairs without an implication are separated")
    table, name = instances.NO_EF1, "open-relaxations-no-ef1"
    none = evidence.ask(name, solve, table, ex_post="ef1")
    require(none.status == "infeasible", "no iEF lottery has only EF1 outcomes")
    tables = "; ".join(dict.fromkeys(show_table(each) for each, _ in lotteries.values()))
    return Ruling(
        CERTIFICATE,
        f"Our {len(lotteries)} lotteries separate all {len(pairs)} other ordered pairs of the "
        f"{len(NOTIONS)} notions, on these tables: {tables}. The first has an iEF lottery, but "
        "none whose outcomes are all EF1.",
    )


def always_both(evidence: Evidence) -> Ruling:
    """Try whether some lottery is always both ex-ante envy-free and iEFX, on a few cases."""
    ruling = sampled(
        "ex-ante-and-iefx",
        "docs/explanation/results.md reports a longer search. We have no proof.",
        most=40,
    )(evidence)
    return ruling._replace(strength=OPEN) if ruling.strength == SURVIVED else ruling
