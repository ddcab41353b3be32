"""The conjectures that `fuzz` has built in.

They are the paper's universal statements, some of our own results, our question on iEFX, and
four plausible statements that are false. Each docstring is printed as the statement.
"""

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
from ...model.envy import EnvyRows, interim_envy
from ...model.instance import Allocation, Instance
from ...model.lottery import Lottery, Outcome
from ...model.rows import EnvyRow
from ...model.welfare import AVERAGE_NASH, EGALITARIAN, UTILITARIAN, WelfareName
from ...question.answers import Answer
from ..reduction import agent_count, instance_of, padded, satisfying_assignments
from .conjecture import Conjecture, Origin, Predicate, premise
from .criteria import has_gaining_class, passes_graph_tests, spans_all_matchings
from .definition import allocations, extreme_lottery, extreme_pair_matrix
from .lotteries import Case, lotteries, named_case
from .needing import instances_with_lottery
from .small_ranges import SMALL_RANGES
from .tables import centrosymmetric_matrices, instances, pair_weights

OF_THE_PAPER: dict[str, Conjecture] = {}
OURS: dict[str, Conjecture] = {}
FALSE: dict[str, Conjecture] = {}

ExactResult = TypeVar("ExactResult", bound=Result)

_MAX_REDUCTION_AGENTS = 10


def _claim(
    group: dict[str, Conjecture], name: str, *strategies: st.SearchStrategy[Any]
) -> Callable[[Predicate], Predicate]:
    """Return a decorator that registers a predicate in `group` as the conjecture `name`.

    The predicate takes one argument from each of the `strategies`.
    """

    def register(holds: Predicate) -> Predicate:
        small = SMALL_RANGES.get(name, ())
        group[name] = Conjecture(
            name, holds, strategies, symmetric=bool(small), small=small, origin=Origin(name)
        )
        return holds

    return register


def _mixed_instances(normalised: bool = False) -> st.SearchStrategy[Instance]:
    """Return a strategy that mixes three kinds of small instance.

    The kinds are instances with an iEF lottery but no envy-free matching, arbitrary matching
    instances, and instances whose agents may get bundles.
    """
    return st.one_of(
        instances_with_lottery(agents=3, largest=9, normalised=normalised),
        instances_with_lottery(largest=6, normalised=normalised),
        instances(normalised=normalised),
        instances(agents=(2, 3), items=(2, 4), normalised=normalised),
    )


_PAYMENT_INSTANCES = instances(agents=(2, 3))
_EPSILONS = st.sampled_from([Fraction(1, 10**k) for k in (0, 1, 3, 6)])


def _worst_ief_lottery(
    instance: Instance, harm: Callable[[Allocation], Rational], guide: bool
) -> tuple[Lottery, VerifyResult]:
    """Return the iEF lottery with the greatest expected `harm`, and the result of verifying it.

    Testing the worst lottery covers every iEF lottery of the instance. If the instance has no iEF
    lottery, the conjecture's premise is unmet.
    """
    lottery = extreme_lottery(instance, harm)
    premise(lottery)
    assert lottery is not None
    result = verify(*named_case(instance, lottery), guide=guide)
    if result.status != "ief":
        raise InternalFault("a solution of LP (1) is not iEF")
    return lottery, result


def _envy_above(instance: Instance, bound: Rational) -> Callable[[Allocation], bool]:
    """Return a test of whether some agent envies another by more than `bound` in an allocation."""
    envy, _ = EnvyRows(instance.values, bound).whole
    return lambda allocation: min(envy.column(allocation).values()) < 0


def _is_proportional(instance: Instance, allocation: Allocation) -> bool:
    """Return whether every agent gets at least 1/n of their value for all the items."""
    utilities = instance.utilities(allocation)
    return all(len(utilities) * u >= sum(row) for u, row in zip(utilities, instance.values))


def _require_exact(result: ExactResult) -> ExactResult:
    """Return the result unchanged, or raise `LimitReached` if it is only bounded or undecided."""
    if result.status in ("bounded", "undecided"):
        raise LimitReached(result.reason or "the optimum was not reached")
    return result


def _require_figure(figure: Fraction | None) -> Fraction:
    """Return the figure unchanged, or raise `LimitReached` if it is None."""
    if figure is None:
        raise LimitReached("the result lacks a figure that the claim needs")
    return figure


def _costs_at_most(result: Result, bound: Fraction) -> bool:
    """Return whether the subsidy result shows that some payments cost at most `bound`.

    An infimum equal to the bound counts only if it is attained. Raising all payments alike makes a
    smaller subsidy equal to the bound.
    """
    return bool(result.value < bound or (result.value == bound and result.status == "optimal"))


@_claim(OF_THE_PAPER, "lemma-3.1", _mixed_instances())
def _ex_ante_envy_free(instance: Instance, guide: bool = False) -> bool:
    """Every iEF lottery is ex-ante envy-free."""

    def never_envies(agent: int, other: int) -> bool:
        def envy(bundles: Allocation) -> Fraction:
            return instance.worth(agent, bundles[other]) - instance.worth(agent, bundles[agent])

        _, result = _worst_ief_lottery(instance, envy, guide)
        return bool(result.properties.ex_ante_ef)

    return all(never_envies(*two) for two in permutations(range(len(instance.agents)), 2))


@_claim(
    OF_THE_PAPER,
    "lemma-3.2",
    instances(largest=2) | instances(agents=(2, 3), items=(2, 4)),
    st.lists(st.integers(1, 5), min_size=6, max_size=6),
)
def _ex_post_is_interim(instance: Instance, weights: list[int], guide: bool = False) -> bool:
    """Every ex-post envy-free lottery is iEF."""
    envy_free = filterfalse(_envy_above(instance, 0), allocations(instance))
    support = list(zip(weights, envy_free))
    premise(support)
    total = sum(weight for weight, _ in support)
    lottery = tuple(Outcome(Fraction(weight, total), a) for weight, a in support)
    return verify(*named_case(instance, lottery), guide=guide).status == "ief"


@_claim(OF_THE_PAPER, "lemma-3.4", _mixed_instances())
def _support_is_proportional(instance: Instance, guide: bool = False) -> bool:
    """Every allocation in the support of an iEF lottery is proportional."""

    def harm(allocation: Allocation) -> int:
        return 0 if _is_proportional(instance, allocation) else 1

    _, result = _worst_ief_lottery(instance, harm, guide)
    return bool(result.properties.proportional)


@_claim(OF_THE_PAPER, "lemma-3.6", _mixed_instances(normalised=True))
def _envy_is_bounded(instance: Instance, guide: bool = False) -> bool:
    """With normalised values, no outcome of an iEF lottery has envy above 1 - 2/n."""
    return envy_stays_within(instance, 1 - Fraction(2, len(instance.agents)), guide)


def envy_stays_within(instance: Instance, bound: Fraction, guide: bool = False) -> bool:
    """Return whether envy is at most `bound` in every outcome of every iEF lottery.

    If the instance has no iEF lottery, the conjecture's premise is unmet.
    """
    above = _envy_above(instance, bound)
    lottery, _ = _worst_ief_lottery(
        instance, lambda allocation: 1 if above(allocation) else 0, guide
    )
    return not any(above(outcome.allocation) for outcome in lottery)


@_claim(OF_THE_PAPER, "theorem-4.2", _mixed_instances(normalised=True))
def _price_is_bounded(instance: Instance, guide: bool = False) -> bool:
    """With normalised values, the utilitarian, egalitarian and average Nash price is at most n."""
    return all(
        price_stays_within(instance, welfare, len(instance.agents), guide)
        for welfare in (UTILITARIAN, EGALITARIAN, AVERAGE_NASH)
    )


def price_stays_within(
    instance: Instance, welfare: WelfareName, bound: Rational, guide: bool = False
) -> bool:
    """Return whether the instance's price of iEF, for this welfare, is at most `bound`.

    If the instance has no iEF lottery, the conjecture's premise is unmet.
    """
    result = _require_exact(solve(instance, welfare=welfare, guide=guide))
    premise(result.status == "optimal")
    answer = answer_of(result)
    if not (isinstance(answer, Answer) and answer.value and answer.unconstrained):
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


@_claim(OF_THE_PAPER, "theorem-6.5", lotteries(_mixed_instances()))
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


@_claim(OF_THE_PAPER, "theorem-6.9", _PAYMENT_INSTANCES, _EPSILONS)
def _subsidy_within_epsilon(instance: Instance, epsilon: Fraction, guide: bool = False) -> bool:
    """For ε > 0, some ε-iEF pair costs just the infimum of the exactly iEF subsidies. (That the
    paper's algorithm finds it is not tested.)"""
    least = _require_figure(_require_exact(subsidy(instance, guide=guide)).value)
    premise(least > 0)
    return _costs_at_most(_require_exact(subsidy(instance, epsilon=epsilon, guide=guide)), least)


@_claim(OF_THE_PAPER, "lemma-6.11", _PAYMENT_INSTANCES, _EPSILONS)
def _relaxation_within_epsilon(instance: Instance, epsilon: Fraction, guide: bool = False) -> bool:
    """For ε > 0, some ε-iEF pair costs just the value of LP (14). (The running time is not
    tested.)"""
    bound = _require_figure(_require_exact(subsidy(instance, guide=guide)).relaxation)
    premise(bound > 0)
    return _costs_at_most(_require_exact(subsidy(instance, epsilon=epsilon, guide=guide)), bound)


@_claim(OF_THE_PAPER, "theorem-6.12", _PAYMENT_INSTANCES, st.integers(1, 12), _EPSILONS)
def _rent_within_epsilon(
    instance: Instance, total: int, epsilon: Fraction, guide: bool = False
) -> bool:
    """For ε > 0, some ε-iEF pair leaves every tenant within ε of the best exactly iEF rent
    division. (That follows from the definition of a supremum, so this tests only our solver.)"""
    best = _require_exact(rent(instance, total, guide=guide))
    premise(best.status != "infeasible")
    near = _require_exact(rent(instance, total, epsilon=epsilon, gap=epsilon, guide=guide))
    return (
        near.status != "infeasible"
        and _require_figure(near.achieved) >= _require_figure(best.value) - epsilon
    )


@st.composite
def _formulas(draw: st.DrawFn) -> Formula:
    """Draw a padded formula whose instance has at most `_MAX_REDUCTION_AGENTS` agents."""
    variables = draw(st.integers(1, 3))
    literal = st.sampled_from([sign * v for v in range(1, variables + 1) for sign in (1, -1)])
    clause = st.tuples(literal) | st.tuples(literal, literal) | st.lists(literal, max_size=3)
    clauses = draw(st.lists(clause, min_size=2, max_size=4))
    formula = padded(Formula(variables, tuple(map(tuple, clauses))))
    while agent_count(formula) > _MAX_REDUCTION_AGENTS:
        formula = padded(Formula(variables, formula.clauses[:-1]))
    return formula


@_claim(OURS, "result-reduction", _formulas(), st.booleans())
def _reduction(formula: Formula, tolerant: bool, guide: bool = False) -> bool:
    """A formula is satisfiable just when its instance has an ε-iEF lottery, for ε = 0 and 1/n."""
    epsilon = Fraction(1, agent_count(formula)) if tolerant else Fraction(0)
    result = _require_exact(solve(instance_of(formula), epsilon=epsilon, guide=guide))
    return (result.status == "optimal") == any(satisfying_assignments(formula))


@_claim(
    OURS,
    "result-b-payments",
    lotteries(instances(agents=(3, 4))) | lotteries(instances(agents=(2, 3), items=(2, 4))),
)
def _theorem_d(case: Case, guide: bool = False) -> bool:
    """B-payments can make a lottery iEF just when no chain on bundles has positive mean envy."""
    repairable = verify(*case, payments="B", guide=guide).status == "optimal"
    return repairable != has_gaining_class(case.instance, read_lottery(case.lottery, case.instance))


@_claim(
    OURS,
    "result-c-payments",
    lotteries(instances(agents=3), outcomes=(1, 12)) | lotteries(instances(agents=4), outcomes=18),
)
def _theorem_e(case: Case, guide: bool = False) -> bool:
    """C-payments can make a lottery over matchings iEF only if it has no positive cycle or matching
    of envy. If its outcomes span all matchings, that is enough."""
    lottery = read_lottery(case.lottery, case.instance)
    passes = passes_graph_tests(case.instance, lottery)
    if verify(*case, payments="C", guide=guide).status == "optimal":
        return passes
    return not (passes and spans_all_matchings(lottery))


@_claim(OURS, "result-three-agents", instances_with_lottery(agents=3, largest=30, normalised=True))
def _theorem_h(instance: Instance, guide: bool = False) -> bool:
    """For a 3 × 3 table of normalised values, the utilitarian price is at most 4/3."""
    return price_stays_within(instance, UTILITARIAN, Fraction(4, 3), guide)


@_claim(OURS, "ex-ante-and-iefx", instances(agents=(2, 4), items=(2, 5), largest=9))
def _ex_ante_and_iefx(instance: Instance, guide: bool = False) -> bool:
    """Some lottery over bundles is both ex-ante envy-free and iEFX."""
    both = ("ex-ante", "iefx")
    result = solve(instance, bundles=True, fairness=both, method="generate", guide=guide)
    return _require_exact(result).status == "optimal"


@_claim(FALSE, "proportional-implies-ief", instances())
def _proportional_implies_ief(instance: Instance, guide: bool = False) -> bool:
    """An instance with a proportional matching has an iEF lottery over matchings."""
    fair = [a for a in allocations(instance) if _is_proportional(instance, a)]
    premise(fair)
    exists = _require_exact(solve(instance, guide=guide)).status == "optimal"
    shown = verify(*named_case(instance, (Outcome(Fraction(1), fair[0]),)), guide=guide)
    return exists or not shown.properties.proportional


@_claim(FALSE, "relaxation-solves-2ebm", pair_weights())
def _relaxation_solves_2ebm(weights: dict[str, Any], guide: bool = False) -> bool:
    """Program (5) has the value of the best matching."""
    result = _require_exact(pairs(weights, guide=guide))
    return _require_figure(result.relaxation) == result.value


@_claim(FALSE, "subsidy-is-attained", _PAYMENT_INSTANCES)
def _subsidy_is_attained(instance: Instance, guide: bool = False) -> bool:
    """Some exactly iEF pair with C-payments reaches the infimum of the subsidies."""
    return _require_exact(subsidy(instance, guide=guide)).status == "optimal"


@_claim(FALSE, "subsidy-lp-is-exact", _PAYMENT_INSTANCES)
def _subsidy_lp_is_exact(instance: Instance, guide: bool = False) -> bool:
    """LP (14) equals the infimum of the subsidies of exactly iEF pairs with C-payments."""
    result = _require_exact(subsidy(instance, guide=guide))
    return _require_figure(result.relaxation) == result.value


BUILT_IN = OF_THE_PAPER | OURS | FALSE
