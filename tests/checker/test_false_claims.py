"""False claims at the edges of the format, each with the proof that would be likeliest to pass."""

from fractions import Fraction as F

import pytest

from exactief.checker import Rejected, Undecided, check_certificate
from tests.checker.build import bound_only, edited, table

TINY = F(1, 10**60)
OVER = ["matchings", "partitions"]


def none_exists(values, over, welfare, presolve=(), epsilon=0):
    """The claim that no allocation is even a candidate."""
    proof = {"presolve": list(presolve), "upper": {"by": "farkas", "envy": [], "bound": "-1"}}
    document = bound_only(table(values), over, welfare, None, proof, epsilon)
    return edited(document, {"claim.status": "infeasible"})


@pytest.mark.parametrize("over", OVER)
@pytest.mark.parametrize("values", ["0", "1 0, 0 0"])
def test_zero_values_rule_out_only_log_nash_lotteries(over, values):
    [_, said] = check_certificate(none_exists(values, over, "log-nash"))
    assert said.endswith("on these terms that always gives everyone a positive value.")
    for welfare in ("utilitarian", "egalitarian", "average-nash"):
        with pytest.raises(Rejected, match="exceeds the bound"):
            check_certificate(none_exists(values, over, welfare))


@pytest.mark.parametrize("over", OVER)
def test_envy_of_just_epsilon_leaves_a_candidate(over):
    check_certificate(none_exists("1 0, 1 0", over, "utilitarian", epsilon=1 - TINY))
    with pytest.raises(Rejected, match="exceeds the bound"):
        check_certificate(none_exists("1 0, 1 0", over, "utilitarian", epsilon=1))


def test_hall_removes_nothing_from_the_agents_it_names():
    steps = [{"rule": "hall", "agents": agents} for agents in ([0], [1], [0, 1])]
    with pytest.raises(Rejected, match="exceeds the bound"):
        check_certificate(none_exists("1 0, 0 1", "matchings", "utilitarian", steps))


@pytest.mark.parametrize("over", OVER)
@pytest.mark.parametrize("base", ["2 3", "6 2 3", "4 2 3", "2 2 3 3", "36 12 6 3 2"])
@pytest.mark.parametrize(
    ("welfare", "bound"),
    [
        ("log-nash", {"36": "1"}),
        ("log-nash", {"72": "1", "2": "-1", "1": "1000"}),  # ln 1 adds nothing.
        ("average-nash", {"1": "6"}),
        ("average-nash", {"8": "1", "2": "-2", "9": "2"}),
    ],
)
def test_no_base_or_key_hides_a_sign(over, base, welfare, bound):
    """The best product is 36, and each bound is its welfare until it is nudged."""

    def nudged(by):
        upper = {"by": "dual", "envy": [], "bound": bound | {"5": by}}
        proof = {"base": base.split(), "upper": upper}
        return bound_only(table("12 0, 0 3"), over, welfare, "10", proof)

    check_certificate(nudged(TINY))
    with pytest.raises(Rejected, match="exceeds the bound"):
        check_certificate(nudged(-TINY))


def test_a_tie_that_the_keys_hide_is_undecided():
    proof = {"base": ["2", "3"], "upper": {"by": "dual", "envy": [], "bound": {"6": "1"}}}
    with pytest.raises(Undecided, match="still open"):
        check_certificate(bound_only(table("6"), "matchings", "log-nash", "10", proof))


@pytest.mark.parametrize("welfare", ["utilitarian", "egalitarian", "average-nash"])
def test_one_agent_can_have_the_total(welfare):
    def claimed(upper):
        return bound_only(table("2 4"), "partitions", welfare, upper, {"upper": {"by": "total"}})

    check_certificate(claimed(F(6)))
    with pytest.raises(Rejected, match=r"above claim\.upper"):
        check_certificate(claimed(6 - TINY))
