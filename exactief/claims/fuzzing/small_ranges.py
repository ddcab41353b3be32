"""The small ranges on which an exhaustive run tries the built-in statements, by their ids.

Each takes a few seconds at most, and no claim there depends on the order of agents or items.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import product
from typing import Any

from hypothesis import strategies as st

from .lotteries import lotteries, rearranged_lotteries
from .ranges import CaseRange, with_range
from .tables import instances, pair_weights

_SIZE, _PARTS = 4, 4


def _quartered_matrices() -> st.SearchStrategy[list[list[Fraction]]]:
    """Return a strategy for the 4 × 4 centro-symmetric doubly stochastic matrices in quarters."""
    rows = [row for row in product(range(_PARTS + 1), repeat=_SIZE) if sum(row) == _PARTS]
    whole = ([first, second, second[::-1], first[::-1]] for first, second in product(rows, rows))
    matrices = [
        [[Fraction(entry, _PARTS) for entry in row] for row in matrix]
        for matrix in whole
        if all(sum(column) == _PARTS for column in zip(*matrix))
    ]
    words = "the 4 × 4 centro-symmetric doubly stochastic matrices in multiples of 1/4"
    return with_range(st.sampled_from(matrices), lambda _: CaseRange.of(words, matrices))


_TABLES = instances(agents=3, largest=2)
_BINARY = instances(agents=3, largest=1)
_NORMALISED = instances(agents=3, largest=2, normalised=True)
_PAID = instances(agents=(2, 3), largest=1)
_EPSILON = st.just(Fraction(1, 1000))

SMALL_RANGES: dict[str, tuple[st.SearchStrategy[Any], ...]] = {
    "lemma-3.1": (_TABLES,),
    "lemma-3.2": (_TABLES, st.just([1] * 6)),
    "lemma-3.4": (_TABLES,),
    "lemma-3.6": (_NORMALISED,),
    "theorem-4.2": (_NORMALISED,),
    "theorem-5.3": (_quartered_matrices(),),
    "lemma-5.4": (pair_weights(agents=2, largest=3),),
    "theorem-6.5": (lotteries(instances(agents=2, largest=2), outcomes=(1, 2)),),
    "theorem-6.9": (_PAID, _EPSILON),
    "lemma-6.11": (_PAID, _EPSILON),
    "theorem-6.12": (_PAID, st.integers(1, 2), _EPSILON),
    "result-b-payments": (rearranged_lotteries(_BINARY, (1, 1, 0, 0, 0, 0), (1, 1, 1, 1, 1, 0)),),
    "result-c-payments": (rearranged_lotteries(_BINARY, (1, 1, 1, 1, 1, 0), (3, 3, 1, 1, 1, 1)),),
    "result-three-agents": (instances(agents=3, largest=3, normalised=True),),
    "ex-ante-and-iefx": (instances(agents=3, items=4, largest=1),),
}
