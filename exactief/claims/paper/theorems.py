"""The Coq theorems that prove or refute each claim, or the parts of it that are not about time.

`Paper` is certificates/coq/Paper.v, and `Reduction` is exactief/formats/coq/Reduction.v. Nothing
here runs Coq. A test compiles both files, and finds each name in them.
"""

from __future__ import annotations


def _paper(*names: str) -> tuple[str, ...]:
    """Return the full names of these theorems of the module `Paper`."""
    return tuple(f"Paper.{name}" for name in names)


_REDUCTION = ("Reduction.reduction", "Reduction.reduction_with_gap")
_ORACLE = _paper("program_5_is_not_2EBM")
_THEOREM_B = _paper("theorem_B_even", "theorem_B_limit", "theorem_B_odd")

THEOREMS: dict[str, tuple[str, ...]] = {
    "lemma-3.1": _paper("lemma_3_1"),
    "lemma-3.2": _paper("lemma_3_2"),
    "lemma-3.3": _paper("lemma_3_3"),
    "lemma-3.4": _paper("lemma_3_4"),
    "lemma-3.5": _paper("lemma_3_5"),
    "lemma-3.6": _paper("lemma_3_6", "lemma_3_6_is_tight"),
    "theorem-4.1": _paper("theorem_4_1"),
    "theorem-4.2": _paper("theorem_4_2"),
    "theorem-4.3": _paper("theorem_4_3", "theorem_4_3_figures"),
    "theorem-4.4": _paper("theorem_4_4"),
    "theorem-4.5": _paper("theorem_4_5"),
    "theorem-5.1": (
        *_paper("only_matchings_matter", "lp_1_is_iEF", "theorem_5_1_algorithm_fails"),
        *_REDUCTION,
    ),
    "theorem-5.3": _paper("theorem_5_3"),
    "lemma-5.4": _paper("lemma_5_4"),
    "theorem-5.5": _ORACLE,
    "theorem-6.5": _paper("theorem_6_5"),
    "example-6.6": _paper(
        "example_6_6_subsidy", "example_6_6_rent", "example_6_6_misses_two_matchings"
    ),
    "theorem-6.7": _paper("theorem_6_7", "payments_are_C_payments"),
    "theorem-6.8": _paper("theorem_6_8", "payments_are_C_payments"),
    "theorem-6.9": (*_paper("theorem_6_9"), *_ORACLE),
    "lemma-6.10": _ORACLE,
    "lemma-6.11": _paper("lemma_6_11"),
    "theorem-6.12": (*_paper("theorem_6_12", "theorem_6_12_from_supremum"), *_ORACLE),
    "remark-envy-freeable": _paper("example_6_6_misses_two_matchings"),
    "result-np-complete": _REDUCTION,
    "result-reduction": _REDUCTION,
    "result-nash-price": _THEOREM_B,
    "open-nash-gap": _THEOREM_B,
}
