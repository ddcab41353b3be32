"""The paper's universal statements, our reduction, and four plausible statements that are false."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import filterfalse, permutations, product
from typing import Any, TypeVar

from hypothesis import strategies as st

from ...api.decomposing import decompose
from ...api.pairing import pairs
from ...api.payments import rent, subsidy
from ...api.result import Result, VerifyResult, answer_of
from ...api.solving import solve
from ...api.verifying import verify
from ...errors import InternalFault, LimitReached
from ...exact.rational import Rational
from ...exact.reals import Real
from ...formats.dimacs import Formula
from ...formats.reading import read_lottery
from ...model.answers import Solved
from ...model.envy import EnvyRows, interim_envy
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery, Outcome
from ...model.rows import EnvyRow
from ...model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN, WelfareName
from ..reduction import agent_count, instance_of, padded, satisfying_assignments
from .conjecture import Conjecture, Predicate, premise
from .definition import allocations, extreme_lottery, extreme_pair_matrix
from .lotteries import Case, lotteries, named
from .tables import centrosymmetric_matrices, instances, instances_with_lottery, pair_weights

OF_THE_PAPER: dict[str, Conjecture] = {}
OURS: dict[str, Conjecture] = {}
FALSE: dict[str, Conjecture] = {}

Kind = TypeVar("Kind", bound=Result)


def _claim(
    group: dict[str, Conjecture], name: str, *strategies: st.SearchStrategy[Any]
) -> Callable[[Predicate], Predicate]:
    def register(holds: Predicate) -> Predicate:
        group[name] = Conjecture(name, holds, strategies)
        return holds

    return register


def _mixed(normalised: bool = False) -> st.SearchStrategy[Instance]:
    """Instances that need a real lottery, other matching instances, and ones with bundles."""
    return st.one_of(
        instances_with_lottery(agents=3, largest=9, normalised=normalised),
        instances_with_lottery(largest=6, normalised=normalised),
        instances(normalised=normalised),
        instances(agents=(2, 3), items=(2, 4), normalised=normalised),
    )


_MARKETS = instances(agents=(2, 3))
_EPSILONS = st.sampled_from([Fraction(1, 10**k) for k in (0, 1, 3, 6)])


def _worst(
    instance: Instance, harm: Callable[[Allocation], Rational], guide: bool
) -> tuple[Lottery, VerifyResult]:
    """The iEF lottery that does the most harm, so that one case covers all of an instance's."""
    lottery = extreme_lottery(instance, harm)
    premise(lottery)
    assert lottery is not None
    result = verify(*named(instance, lottery), guide=guide)
    if result.status != "ief":
        raise InternalFault("a solution of LP (1) is not iEF")
    return lottery, result


def _envy_above(instance: Instance, bound: Rational) -> Callable[[Allocation], bool]:
    envy, _ = EnvyRows(instance.values, bound).whole
    return lambda allocation: min(envy.column(allocation).values()) < 0


def _proportional(instance: Instance, allocation: Allocation) -> bool:
    utilities = instance.utilities(allocation)
    return all(len(utilities) * u >= sum(row) for u, row in zip(utilities, instance.values))


def _exact(result: Kind) -> Kind:
    """Bounds would prove nothing here."""
    if result.status in ("bounded", "undecided"):
        raise LimitReached(result.reason or "the optimum was not reached")
    return result


def _known(figure: Fraction | None) -> Fraction:
    if figure is None:
        raise LimitReached("the result lacks a figure that the claim needs")
    return figure


def _costs_at_most(result: Result, bound: Fraction) -> bool:
    """Raising all payments alike then makes the subsidy equal to the bound."""
    return bool(result.value < bound or (result.value == bound and result.status == "optimal"))


@_claim(OF_THE_PAPER, "lemma-3.1", _mixed())
def _ex_ante_envy_free(instance: Instance, guide: bool = False) -> bool:
    """Every iEF lottery is ex-ante envy-free."""

    # The strategies treat all agents alike, so the first two stand for any two.
    def envy(allocation: Allocation) -> Fraction:
        return instance.worth(0, allocation[1]) - instance.worth(0, allocation[0])

    return bool(_worst(instance, envy, guide)[1].properties.ex_ante_ef)


@_claim(
    OF_THE_PAPER,
    "lemma-3.2",
    instances(largest=2) | instances(agents=(2, 3), items=(2, 4)),
    st.lists(st.integers(1, 5), min_size=6, max_size=6),
)
def _ex_post_is_interim(instance: Instance, weights: list[int], guide: bool = False) -> bool:
    """Every ex-post envy-free lottery is iEF."""
    support = list(zip(weights, filterfalse(_envy_above(instance, 0), allocations(instance))))
    premise(support)
    total = sum(weight for weight, _ in support)
    lottery = tuple(Outcome(Fraction(weight, total), a) for weight, a in support)
    return verify(*named(instance, lottery), guide=guide).status == "ief"


@_claim(OF_THE_PAPER, "lemma-3.4", _mixed())
def _support_is_proportional(instance: Instance, guide: bool = False) -> bool:
    """Every allocation in the support of an iEF lottery is proportional."""
    _, result = _worst(instance, lambda a: int(not _proportional(instance, a)), guide)
    return bool(result.properties.proportional)


@_claim(OF_THE_PAPER, "lemma-3.6", _mixed(normalised=True))
def _envy_is_bounded(instance: Instance, guide: bool = False) -> bool:
    """With normalised values, no outcome of an iEF lottery has envy above 1 - 2/n."""
    return envy_stays_within(instance, 1 - Fraction(2, len(instance.agents)), guide)


def envy_stays_within(instance: Instance, bound: Fraction, guide: bool = False) -> bool:
    above = _envy_above(instance, bound)
    lottery, _ = _worst(instance, lambda a: int(above(a)), guide)
    return not any(above(outcome.allocation) for outcome in lottery)


@_claim(OF_THE_PAPER, "theorem-4.2", _mixed(normalised=True))
def _price_is_bounded(instance: Instance, guide: bool = False) -> bool:
    """With normalised values, the utilitarian, egalitarian and average Nash price is at most n."""
    return all(
        price_stays_within(instance, welfare, len(instance.agents), guide)
        for welfare in (UTILITARIAN, EGALITARIAN, AVERAGE_NASH)
    )


def price_stays_within(
    instance: Instance, welfare: WelfareName, bound: Rational, guide: bool = False
) -> bool:
    result = _exact(solve(instance, welfare=welfare, guide=guide))
    premise(result.status == "optimal")
    answer = answer_of(result)
    if not (isinstance(answer, Solved) and answer.value and answer.unconstrained):
        raise LimitReached("the best allocation without fairness was not found")
    fair, best = answer.value, answer.unconstrained
    degree = max(fair.degree, best.degree)
    return Real.combination(degree, [(bound, fair), (-1, best)]).sign() >= 0


@_claim(
    OF_THE_PAPER,
    "theorem-5.3",
    st.one_of([centrosymmetric_matrices(size=size) for size in (2, 4, 6, 8, 10)]),
)
def _cruse(matrix: list[list[Fraction]]) -> bool:
    """A centro-symmetric doubly stochastic matrix of even size is a mix of centro-symmetric
    permutation matrices."""
    return decompose(matrix, centrosymmetric=True).status == "decomposed"


@_claim(OF_THE_PAPER, "lemma-5.4", pair_weights())
def _vertices_are_integral(weights: dict[str, Any], guide: bool = False) -> bool:
    """Every extreme solution of the relaxation of program (5) is integral."""
    psi = {tuple(entry[:4]): Fraction(entry[4]) for entry in weights["weights"]}
    value, entries = extreme_pair_matrix(weights["n"], psi)
    if pairs(weights, guide=guide).relaxation != value:
        raise InternalFault("two solutions of program (5) differ in value")
    return all(entry == 1 for entry in entries)


@_claim(OF_THE_PAPER, "theorem-6.5", lotteries(_mixed()))
def _ief_able(case: Case, guide: bool = False) -> bool:
    """A-payments can make a lottery iEF just when no permutation of bundles gains in expectation,
    and just when its interim envy graph has no positive cycle."""
    agents = range(len(case.instance.agents))
    envy = interim_envy(case.instance, read_lottery(case.lottery, case.instance))
    held = [{bundle for agent, bundle, _ in envy if agent == i} for i in agents]
    no_gain = all(
        sum(envy[EnvyRow(i, bundles[i], sigma[i])] for i in agents if sigma[i] != i) <= 0
        for bundles, sigma in product(product(*held), permutations(agents))
    )
    weight = {
        (i, k): max(envy[EnvyRow(i, s, k)] for s in held[i]) for i, k in permutations(agents, 2)
    }
    no_cycle = all(
        sum(weight[edge] for edge in zip(cycle, cycle[1:] + cycle[:1])) <= 0
        for length in range(2, len(agents) + 1)
        for cycle in permutations(agents, length)
    )
    repairable = verify(*case, payments="A", guide=guide).status == "optimal"
    return repairable == no_gain == no_cycle


@_claim(OF_THE_PAPER, "theorem-6.9", _MARKETS, _EPSILONS)
def _subsidy_within_epsilon(instance: Instance, epsilon: Fraction, guide: bool = False) -> bool:
    """For ε > 0, some ε-iEF pair costs just the infimum of the exactly iEF subsidies. (That the
    paper's algorithm finds it is not tested.)"""
    least = _known(_exact(subsidy(instance, guide=guide)).value)
    premise(least > 0)
    return _costs_at_most(_exact(subsidy(instance, epsilon=epsilon, guide=guide)), least)


@_claim(OF_THE_PAPER, "lemma-6.11", _MARKETS, _EPSILONS)
def _relaxation_within_epsilon(instance: Instance, epsilon: Fraction, guide: bool = False) -> bool:
    """For ε > 0, some ε-iEF pair costs just the value of LP (14). (The running time is not
    tested.)"""
    bound = _known(_exact(subsidy(instance, guide=guide)).relaxation)
    premise(bound > 0)
    return _costs_at_most(_exact(subsidy(instance, epsilon=epsilon, guide=guide)), bound)


@_claim(OF_THE_PAPER, "theorem-6.12", _MARKETS, st.integers(1, 12), _EPSILONS)
def _rent_within_epsilon(
    instance: Instance, total: int, epsilon: Fraction, guide: bool = False
) -> bool:
    """For ε > 0, some ε-iEF pair leaves every tenant within ε of the best exactly iEF rent
    division. (That follows from the definition of a supremum, so this tests only our solver.)"""
    best = _exact(rent(instance, total, guide=guide))
    premise(best.status != "infeasible")
    near = _exact(rent(instance, total, epsilon=epsilon, gap=epsilon, guide=guide))
    return near.status != "infeasible" and _known(near.achieved) >= _known(best.value) - epsilon


@st.composite
def _formulas(draw: st.DrawFn) -> Formula:
    """Those whose instance has at most 10 agents."""
    variables = draw(st.integers(1, 3))
    literal = st.sampled_from([sign * v for v in range(1, variables + 1) for sign in (1, -1)])
    clause = st.tuples(literal) | st.tuples(literal, literal) | st.lists(literal, max_size=3)
    formula = padded(
        Formula(variables, tuple(map(tuple, draw(st.lists(clause, min_size=2, max_size=4)))))
    )
    while agent_count(formula) > 10:
        formula = padded(Formula(variables, formula.clauses[:-1]))
    return formula


@_claim(OURS, "result-reduction", _formulas(), st.booleans())
def _reduction(formula: Formula, tolerant: bool, guide: bool = False) -> bool:
    """A formula is satisfiable just when its instance has an ε-iEF lottery, for ε = 0 and 1/n."""
    epsilon = Fraction(tolerant, agent_count(formula))
    result = _exact(solve(instance_of(formula), epsilon=epsilon, guide=guide))
    return (result.status == "optimal") == any(satisfying_assignments(formula))


@_claim(FALSE, "proportional-implies-ief", instances())
def _proportional_implies_ief(instance: Instance, guide: bool = False) -> bool:
    """An instance with a proportional matching has an iEF lottery over matchings."""
    fair = [a for a in allocations(instance) if _proportional(instance, a)]
    premise(fair)
    exists = _exact(solve(instance, guide=guide)).status == "optimal"
    shown = verify(*named(instance, (Outcome(Fraction(1), fair[0]),)), guide=guide)
    return exists or not shown.properties.proportional


@_claim(FALSE, "relaxation-solves-2ebm", pair_weights())
def _relaxation_solves_2ebm(weights: dict[str, Any], guide: bool = False) -> bool:
    """Program (5) has the value of the best matching."""
    result = _exact(pairs(weights, guide=guide))
    return _known(result.relaxation) == result.value


@_claim(FALSE, "subsidy-is-attained", _MARKETS)
def _subsidy_is_attained(instance: Instance, guide: bool = False) -> bool:
    """Some exactly iEF pair with C-payments reaches the infimum of the subsidies."""
    return _exact(subsidy(instance, guide=guide)).status == "optimal"


@_claim(FALSE, "subsidy-lp-is-exact", _MARKETS)
def _subsidy_lp_is_exact(instance: Instance, guide: bool = False) -> bool:
    """LP (14) equals the infimum of the subsidies of exactly iEF pairs with C-payments."""
    result = _exact(subsidy(instance, guide=guide))
    return _known(result.relaxation) == result.value


BUILT_IN = OF_THE_PAPER | OURS | FALSE
