"""Two conjectures, one false and one true. Run them with `exactief fuzz` or with pytest."""

import exactief
from exactief import conjecture, premise, strategies


@conjecture(strategies.instances_with_lottery(agents=3))
def fairness_is_free(instance):
    """Where an iEF lottery exists, one of them has the greatest utilitarian welfare."""
    return exactief.solve(instance).price == 1


@conjecture(strategies.lotteries(strategies.instances(agents=2)))
def test_two_agents_never_envy(case):
    """With two agents, an iEF lottery is envy-free in every outcome."""
    properties = exactief.verify(case.instance, case.lottery).properties
    premise(properties.ief)
    return properties.ex_post_ef
