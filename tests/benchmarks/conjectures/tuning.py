"""The false conjectures that the search was tuned on."""

from fractions import Fraction

from exactief import premise, rent, solve, subsidy, verify
from tests.benchmarks.conjectures.cases import Lotteries, Tables, false


def best(instance, **options):
    result = solve(instance, guide=False, **options)
    premise(result.status == "optimal")
    return result


@false(
    "payments",
    Lotteries(Tables(agents=3, largest=4), outcomes=(2, 4)),
    ([[2, 3, 0], [3, 1, 2], [0, 3, 4]], [(1, [0, 1, 2]), (3, [0, 2, 1]), (2, [1, 0, 2])]),
)
def c_payments_add_nothing(case):
    """With three agents, what C-payments can make iEF, so can A- or B-payments."""

    def repairable(kind):
        return verify(*case, payments=kind).status == "optimal"

    premise(repairable("C"))
    return repairable("A") or repairable("B")


@false(
    "bundles",
    Tables(agents=3, items=(4, 5), largest=6),
    [[3, 2, 2, 2, 0], [0, 1, 1, 1, 3], [0, 1, 1, 1, 3]],
)
def best_lottery_is_ef1(instance):
    """Every outcome of the best iEF lottery is EF1."""
    result = solve(instance)
    premise(result.status == "optimal")
    for _, allocation in result.lottery:
        for agent, row in zip(instance.agents, instance.values):
            value = dict(zip(instance.items, row))
            own = sum(value[item] for item in allocation[agent])
            for bundle in allocation.values():
                seen = [value[item] for item in bundle]
                if own < sum(seen) - max(seen, default=0):
                    return False
    return True


@false(
    "existence",
    Tables(agents=4, largest=20),
    [[17, 18, 1, 16], [18, 0, 16, 19], [4, 18, 20, 17], [18, 20, 16, 0]],
)
def a_lottery_needs_a_tie(instance):
    """If no agent values two items alike, an iEF lottery exists only with an envy-free matching."""
    premise(all(len(set(row)) == len(row) for row in instance.values))
    best(instance)
    return len({row.index(max(row)) for row in instance.values}) == len(instance.agents)


@false(
    "existence",
    Tables(agents=4, largest=6),
    [[2, 0, 2, 3], [2, 5, 3, 0], [2, 3, 0, 2], [2, 2, 2, 2]],
)
def five_outcomes_suffice(instance):
    """With four agents, the best iEF lottery that `solve` finds has at most five outcomes."""
    return len(best(instance).lottery) <= 5


@false(
    "prices", Tables(agents=3, largest=30, normalised=True), [[2, 2, 1], [20, 20, 19], [0, 2, 1]]
)
def price_is_at_most_five_quarters(instance):
    """With three agents and normalised values, the utilitarian price is at most 5/4."""
    return best(instance).price <= Fraction(5, 4)


@false(
    "efficiency",
    Tables(agents=4, largest=9),
    [[9, 9, 7, 3], [9, 9, 7, 9], [0, 6, 3, 9], [9, 9, 7, 9]],
)
def best_lottery_is_ex_post_efficient(instance):
    """With four agents, every outcome of the best iEF lottery is Pareto-efficient."""
    return verify(instance, best(instance).lottery, guide=False).properties.ex_post_pareto


@false(
    "efficiency",
    Tables(agents=4, largest=9),
    [[3, 2, 1, 1], [8, 0, 4, 6], [9, 1, 9, 1], [9, 9, 9, 9]],
)
def one_lottery_is_best_for_both(instance):
    """With four agents, the utilitarian iEF lottery also has the greatest egalitarian welfare."""
    welfare = verify(instance, best(instance).lottery, guide=False).welfare["egalitarian"]
    return welfare == best(instance, welfare="egalitarian").value


@false("payments", Tables(agents=3, largest=4), [[0, 1, 4], [3, 1, 1], [3, 1, 4]])
def subsidy_lp_is_exact(instance):
    """LP (14) equals the infimum of the subsidies of exactly iEF pairs."""
    result = subsidy(instance, guide=False)
    return result.relaxation == result.value


@false("payments", Tables(agents=3, largest=12), [[6, 2, 6], [0, 4, 0], [0, 10, 6]])
def rent_lottery_gains_little(instance):
    """With three tenants and a rent of 12, a lottery gains the worst-off at most 2 over a split."""
    result = rent(instance, 12, guide=False)
    premise(result.value is not None and result.envy_free is not None)
    return result.value - result.envy_free <= 2


@false("bundles", Tables(agents=3, items=4, largest=9), [[9, 2, 7, 6], [2, 3, 2, 1], [9, 4, 2, 1]])
def egalitarian_price_is_at_most_three_halves(instance):
    """With three agents and four items, the egalitarian price is at most 3/2."""
    price = best(instance, welfare="egalitarian").price
    return price is None or price <= Fraction(3, 2)
