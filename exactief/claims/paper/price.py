"""Judging our result that the average Nash price of iEF is Θ(n)."""

from __future__ import annotations

from itertools import product

import sympy

from ...api.solving import solve
from ...model.instance import Instance, Matching
from ...model.welfare import AVERAGE_NASH
from . import families
from .bands import evaluate
from .ceilings import prove_ceiling
from .evidence import Evidence, join_with_and, uniform_lottery
from .families import K
from .lotteries import prove_ief, prove_normalised, prove_profile
from .samples import certify_lottery
from .verdict import SYMBOLIC, Ruling, require

_LARGER_KS = (4, 6)  # At these k the lottery is certified as iEF, but not as optimal.
_UTILITARIAN_K = 3  # At this k the utilitarian price is certified too.


def linear_nash_price(evidence: Evidence) -> Ruling:
    """Prove that on our family the average Nash price of iEF is at least about n/2 for large n."""
    family = families.NASH_PRICE
    prove_normalised(family)
    fair, unfair = prove_profile(family, family.chances), prove_profile(family, family.unfair)
    envy = prove_ief(family, fair)
    prove_ceiling(family, fair)
    # The n-th power of the price is at least the product of all agents' gains.
    gains = {agents: sympy.cancel(unfair[agents] / fair[agents]) for agents in family.agents}
    power = sympy.Mul(*(gain**agents.size for agents, gain in gains.items()))
    require(power == K**K * (K + 1) ** K, "the agents' gains multiply to (k(k + 1))^k")
    price = (K * (K + 1)) ** (K / family.n)
    require(sympy.limit(price / family.n, K, sympy.oo) == sympy.S.Half, "the price nears n/2")

    solved = [point[K] for point in family.samples]
    for k in (*solved, *_LARGER_KS):
        point = {K: k}
        n, instance = family.n_at(point), Instance.unnamed(family.table(family.values, point))
        drawn = uniform_lottery(_rotations(k))
        certify_lottery(evidence, "result-nash-price", family, point, fair, envy, drawn)
        if k in solved:
            name = f"result-nash-price-n{n}-optimum"
            best = evidence.ask(name, solve, instance, welfare=AVERAGE_NASH)
            require(
                best.price is not None and best.price**n == power.subs(point),
                f"the certified price matches its formula for k = {k}",
            )
    point = {K: _UTILITARIAN_K}
    name = f"result-nash-price-n{family.n_at(point)}-utilitarian"
    best = evidence.ask(name, solve, family.table(family.values, point))
    total = sum(agents.size * value for agents, value in fair.items())
    require(best.value == evaluate(total, point), "the utilitarian welfare matches its formula")
    return Ruling(
        SYMBOLIC,
        "On our instances, for n = 2k + 2 with k ≥ 1, the price is at least (k(k + 1))^(k/n), "
        "whose ratio to n tends to 1/2. Certificates give just that price for "
        f"k = {join_with_and(solved)}, and show that the lottery is iEF for k = "
        f"{join_with_and(_LARGER_KS)} too. For k = {_UTILITARIAN_K} the utilitarian price is "
        f"{best.price}. Odd n is left to the argument in docs/explanation/results.md.",
    )


def _rotations(k: int) -> list[Matching]:
    """Return the equally likely matchings of the iEF lottery for the Nash-price family at size k.

    The a's rotate over the α's and, independently, the b's rotate over the β's and z.
    """
    return [
        (
            *((i + first) % k for i in range(k)),
            *(k + (i + second) % (k + 1) for i in range(k + 1)),
            2 * k + 1,
        )
        for first, second in product(range(k), range(k + 1))
    ]
