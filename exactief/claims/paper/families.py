"""The families of instances. The family of Theorem 4.3 is the authors', and the others are ours."""

from __future__ import annotations

import sympy

from .bands import AGENT, EPSILON, Family, band, span

N, K = sympy.symbols("n k")
_ONE = sympy.S.One

LEMMA_3_6 = Family(
    size=N,
    least=2,
    n=N,
    agents=[span(1), span((2, N))],
    items=[span(1), span((2, N))],
    values=[band(1, 1, 1 / N), band(1, 2, (N - 1) / N), band((2, N), (2, N), 1 / (N - 1))],
    chances=[band(1, 1), band((2, N), (2, N), 1 / (N - 1))],
    samples=[{N: n} for n in (3, 4, 6)],
)

# For n = 3 the last band is empty, and certificates alone make the proof.
THEOREM_4_1 = Family(
    size=N,
    least=4,
    n=N,
    agents=[span(1), span(2), span(3), span((4, N))],
    items=[span((1, 3)), span((4, N))],
    values=[
        band(1, (1, 3), _ONE / 3),
        band(2, 2, _ONE / 3),
        band(2, 3, 2 * _ONE / 3),
        band(3, 1, _ONE / 3),
        band(3, 2, _ONE / 6),
        band(3, 3, _ONE / 2),
        band((4, N), AGENT),
    ],
    samples=[{N: n} for n in (4, 5, 6)],
)

_FIRST_K, _SECOND_K = (1, K), (K + 1, 2 * K)

THEOREM_4_3 = Family(
    size=K,
    least=2,
    n=2 * K,
    epsilon=1 / (4 * K),
    agents=[span(_FIRST_K), span(_SECOND_K)],
    items=[span(_FIRST_K), span(_SECOND_K)],
    values=[
        band(_FIRST_K, AGENT, K / (K + 1)),
        band(_FIRST_K, AGENT + K, 1 / (K + 1)),
        band(_SECOND_K, _FIRST_K, 1 / (2 * K) + EPSILON),
        band(_SECOND_K, _SECOND_K, 1 / (2 * K) - EPSILON),
    ],
    chances=[band(_FIRST_K, AGENT + K), band(_SECOND_K, _FIRST_K, 1 / K)],
    unfair=[band((1, 2 * K), AGENT)],
    samples=[{K: k, EPSILON: _ONE / inverse} for k, inverse in ((2, 100), (3, 1000), (4, 16))],
)

# One of agents 4 to n, chosen uniformly, gets item 2. Each earlier agent i ≥ 4 gets item i + 1.
THEOREM_4_4 = Family(
    size=N,
    least=6,
    n=N,
    agents=[span(1), span(2), span(3), span((4, N - 1)), span(N)],
    items=[span(1), span(2), span(3), span(4), span((5, N - 1)), span(N)],
    values=[
        band(1, 1, 1 / (N - 2)),
        band(1, 2, (N - 3) / (N - 2)),
        band(2, 1, _ONE / 3),
        band(2, 3, 2 * _ONE / 3),
        band(3, (3, 4), _ONE / 2),
        band((4, N - 1), 2, _ONE / 3),
        band((4, N - 1), (AGENT, AGENT + 1), _ONE / 3),
        band(N, 2, _ONE / 2),
        band(N, N, _ONE / 2),
    ],
    chances=[
        band(1, 1),
        band(2, 3),
        band(3, 4),
        band((4, N), 2, 1 / (N - 3)),
        band((4, N), AGENT, (AGENT - 4) / (N - 3)),
        band((4, N - 1), AGENT + 1, (N - AGENT) / (N - 3)),
    ],
    unfair=[band(1, 2), band(2, 1), band((3, N), AGENT)],
    samples=[{N: n} for n in (6, 7, 9)],
)

# The agents are a₁..a_k, b₁..b_k, b₀ and the watcher; the items α₁..α_k, β₁..β_k, z and w.
_B_ZERO = 2 * K + 1  # This is the position of agent b₀ and of item z.
_LAST = 2 * K + 2  # This is the position of the watcher and of item w.
_SHARED = (K + 1, 2 * K + 1)  # All the b's, b₀ included, share the β's and z.
_UNIT = 1 / (2 * K + 1)

NASH_PRICE = Family(
    size=K,
    least=1,
    n=_LAST,
    agents=[span(_FIRST_K), span(_SECOND_K), span(_B_ZERO), span(_LAST)],
    items=[span(_FIRST_K), span(_SECOND_K), span(_B_ZERO), span(_LAST)],
    values=[
        band(_FIRST_K, _FIRST_K, _UNIT),
        band(_FIRST_K, AGENT + K, (K + 1) * _UNIT),
        band(_SECOND_K, _SHARED, _UNIT),
        band(_SECOND_K, AGENT - K, K * _UNIT),
        band(_B_ZERO, _SHARED, 1 / (K + 1)),
        band(_LAST, _FIRST_K, 1 / _LAST),
        band(_LAST, _SECOND_K, (K + 1) / (K * _LAST)),
        band(_LAST, _LAST, 1 / _LAST),
    ],
    chances=[
        band(_FIRST_K, _FIRST_K, 1 / K),
        band(_SHARED, _SHARED, 1 / (K + 1)),
        band(_LAST, _LAST),
    ],
    unfair=[band(_FIRST_K, AGENT + K), band(_SECOND_K, AGENT - K), band((_B_ZERO, _LAST), AGENT)],
    samples=[{K: k} for k in (1, 2, 3)],
)
