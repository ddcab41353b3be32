"""False conjectures that a model wrote without seeing the search, after the search was tuned."""

from fractions import Fraction
from itertools import permutations, product

from exactief import premise, solve, subsidy
from tests.benchmarks.conjectures.cases import Tables, false


def _best(instance, **options):
    """Return the best iEF lottery's result, and skip the case if there is none."""
    result = solve(instance, guide=False, **options)
    premise(result.status == "optimal")
    return result


def _cheapest(instance):
    """Return the result of the least subsidy, and skip the case if that is not attained."""
    result = subsidy(instance, guide=False)
    premise(result.status == "optimal")
    return result


def _allocations(instance):
    """Return all matchings of a square table, or else all partitions, as each item's owner."""
    n, m = len(instance.agents), len(instance.items)
    return permutations(range(n)) if n == m else product(range(n), repeat=m)


def _owners(instance, allocation):
    """Return each item's owner in an outcome of a lottery."""
    owner = {item: i for i, agent in enumerate(instance.agents) for item in allocation[agent]}
    return [owner[item] for item in instance.items]


def _utilities(instance, owners):
    """Return each agent's value for their own share."""
    utilities = [0] * len(instance.agents)
    for item, owner in enumerate(owners):
        utilities[owner] += instance.values[owner][item]
    return utilities


def _welfare(instance, allocation):
    """Return the utilitarian welfare of an outcome of a lottery."""
    return sum(_utilities(instance, _owners(instance, allocation)))


def _envy_free(instance):
    """Return the agents' utilities in each envy-free allocation."""
    rows = [[int(value) for value in row] for row in instance.values]

    def content(agent, owners):
        shares = [0] * len(rows)
        for value, owner in zip(rows[agent], owners):
            shares[owner] += value
        return shares[agent] == max(shares)

    return [
        _utilities(instance, owners)
        for owners in _allocations(instance)
        if all(content(agent, owners) for agent in range(len(rows)))
    ]


@false("existence", Tables(agents=3, largest=9), [[2, 1, 2], [2, 1, 2], [4, 5, 6]])
def twins_make_lotteries_needless(instance):
    """If two of three agents have equal values, an iEF lottery implies an envy-free matching."""
    premise(len({tuple(row) for row in instance.values}) < 3)
    _best(instance)
    return bool(_envy_free(instance))


@false("existence", Tables(agents=3, largest=9), [[6, 7, 5], [2, 7, 5], [8, 8, 8]])
def liking_favourites_more_keeps_a_lottery(instance):
    """An iEF lottery still exists after the first agent's favourite items gain 1 in their eyes."""
    _best(instance)
    first, *others = (list(row) for row in instance.values)
    keener = [value + 1 if value == max(first) else value for value in first]
    return solve([keener, *others], guide=False).status == "optimal"


@false("prices", Tables(agents=3, largest=9, items=4), [[6, 0, 3, 0], [4, 9, 5, 5], [1, 9, 7, 8]])
def egalitarian_price_is_at_most_two(instance):
    """For three agents who divide items into bundles, the egalitarian price of iEF is at most 2."""
    result = _best(instance, welfare="egalitarian")
    premise(result.price is not None)
    return result.price <= 2


@false(
    "prices",
    Tables(agents=3, largest=9, items=5),
    [[3, 5, 8, 1, 6], [6, 9, 1, 9, 3], [7, 7, 3, 2, 0]],
)
def envy_freeness_costs_at_most_a_third_more(instance):
    """The best iEF lottery has at most 4/3 of the welfare of the best envy-free allocation."""
    envy_free = _envy_free(instance)
    premise(bool(envy_free))
    return _best(instance).value <= Fraction(4, 3) * max(map(sum, envy_free))


@false("payments", Tables(agents=3, largest=9), [[4, 2, 1], [1, 0, 4], [3, 0, 5]])
def attained_subsidies_are_moderate(instance):
    """Where the least subsidy is attained, no payment exceeds n - 1 times the largest value."""
    payments = _cheapest(instance).payments
    bound = (len(instance.agents) - 1) * max(map(max, instance.values))
    return all(amount <= bound for outcome in payments for amount in outcome.values())


@false("payments", Tables(agents=3, largest=9), [[0, 5, 0], [0, 4, 7], [0, 2, 6]])
def cheapest_subsidy_is_nearly_efficient(instance):
    """The lottery that attains the least subsidy keeps 4/5 of the best matching's welfare."""
    lottery = _cheapest(instance).lottery
    welfare = sum(chance * _welfare(instance, outcome) for chance, outcome in lottery)
    most = max(sum(_utilities(instance, owners)) for owners in _allocations(instance))
    return welfare >= Fraction(4, 5) * most


@false(
    "bundles",
    Tables(agents=3, largest=9, items=5),
    [[2, 5, 3, 0, 6], [2, 8, 1, 8, 1], [1, 1, 7, 9, 8]],
)
def some_item_is_not_raffled(instance):
    """With more items than agents, the best iEF lottery gives some item to one agent for sure."""
    outcomes = [_owners(instance, outcome) for _, outcome in _best(instance).lottery]
    return any(len(set(owners)) == 1 for owners in zip(*outcomes))


@false("bundles", Tables(agents=3, largest=9, items=4), [[9, 2, 0, 6], [2, 1, 5, 5], [4, 5, 0, 6]])
def someone_does_as_well_without_a_lottery(instance):
    """If envy-free allocations exist, someone likes one of them as much as the best iEF lottery."""
    envy_free = _envy_free(instance)
    premise(bool(envy_free))
    expected = _best(instance).utilities
    return any(
        utility >= expected[agent]
        for utilities in envy_free
        for agent, utility in zip(instance.agents, utilities)
    )


@false(
    "efficiency",
    Tables(agents=4, largest=9),
    [[6, 9, 8, 9], [0, 0, 6, 9], [7, 8, 5, 8], [8, 0, 7, 9]],
)
def best_proportional_matching_is_drawn(instance):
    """The best iEF lottery sometimes draws a proportional matching of the greatest welfare."""
    lottery = _best(instance).lottery
    shares = [Fraction(sum(row), len(instance.agents)) for row in instance.values]
    profiles = (_utilities(instance, owners) for owners in _allocations(instance))
    most = max(sum(p) for p in profiles if all(u >= share for u, share in zip(p, shares)))
    return any(_welfare(instance, outcome) == most for _, outcome in lottery)


@false(
    "efficiency",
    Tables(agents=4, largest=9),
    [[5, 1, 8, 5], [5, 1, 3, 7], [0, 5, 5, 9], [1, 5, 6, 4]],
)
def someone_always_gets_a_favourite(instance):
    """In every outcome of the best iEF lottery over matchings, someone gets a favourite item."""
    tops = [max(row) for row in instance.values]
    return all(
        any(u == top for u, top in zip(_utilities(instance, _owners(instance, outcome)), tops))
        for _, outcome in _best(instance).lottery
    )
