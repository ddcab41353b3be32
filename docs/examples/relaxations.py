"""Is there always a lottery over bundles that is both ex-ante envy-free and iEFX?

docs/relaxations.md has the commands for these claims, and what they found.
"""

from itertools import product

from exactief import conjecture, measure, premise, solve, strategies

BOTH = {"bundles": True, "fairness": ["ex-ante", "iefx"], "method": "generate"}


def has_envy_free_allocation(instance):
    """Return whether some partition of a table of whole values is envy-free."""
    n, m = len(instance.agents), len(instance.items)
    rows = [list(map(int, row)) for row in instance.values]

    def is_content(agent, owners):
        worth = [0] * n
        for owner, value in zip(owners, rows[agent]):
            worth[owner] += value
        return worth[agent] == max(worth)

    partitions = product(range(n), repeat=m)
    return any(all(is_content(i, owners) for i in range(n)) for owners in partitions)


def has_both(instance, guide=False):
    """Return whether such a lottery exists. An envy-free allocation is one, and so is skipped."""
    premise(not has_envy_free_allocation(instance))
    return solve(instance, guide=guide, **BOTH).status != "infeasible"


@conjecture(strategies.instances(agents=3, items=4, largest=3), symmetric=True)
def four_goods(instance):
    """Some lottery is ex-ante envy-free and iEFX."""
    return has_both(instance)


@conjecture(strategies.instances(agents=3, items=5, largest=2), symmetric=True)
def five_goods(instance):
    """Some lottery is ex-ante envy-free and iEFX."""
    return has_both(instance)


@conjecture(strategies.instances(agents=(2, 4), items=(2, 7), largest=30))
def up_to_seven_goods(instance):
    """Some lottery is ex-ante envy-free and iEFX."""
    return has_both(instance, guide=True)


@measure(strategies.instances(agents=3, items=(3, 4), largest=100, normalised=True))
def price(instance):
    """The utilitarian price of asking for both notions."""
    result = solve(instance, guide=False, **BOTH)
    premise(result.price is not None)
    return result.price
