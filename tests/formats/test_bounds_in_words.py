"""A long bound is shown as a decimal that is still a bound."""

import re
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactief
from exactief.checker import text
from exactief.text import view

LONG = st.builds(
    lambda top, bottom, power: F(top, bottom) * F(10) ** power,
    st.integers(-(10**30), 10**30),
    st.integers(1, 10**30) | st.just(10**30 + 1),
    st.integers(-30, 30),
)


@given(LONG | st.sampled_from([1 - F(1, 10**30), F(1, 10**30) - 10**20]))
def test_a_rounded_bound_is_on_the_safe_side_and_near(bound):
    for lower, upper in [
        (view.show_bound(bound, "lower"), view.show_bound(bound, "upper")),
        (text.show_bound(bound, is_upper=False), text.show_bound(bound, is_upper=True)),
    ]:
        low, high = (F(shown.split()[0]) for shown in (lower, upper))
        assert low <= bound <= high and high - low <= abs(bound) / 10**4
        assert low == bound or lower.endswith("(rounded down)")
        assert high == bound or upper.endswith("(rounded up)")


def weakened(result, **claim):
    certificate = result.certificate
    certificate["claim"] |= {"status": "bounded", **claim}
    return exactief.check(certificate)


@pytest.mark.parametrize("view_of", [str, exactief.report, lambda result: " ".join(result.proved)])
def test_no_view_rounds_a_bound_to_the_nearest_or_shows_thirty_digits(view_of):
    tiny = F(1, 3**63)
    best = weakened(exactief.solve([[2, 1], [1, 2]]), upper=str(4 + tiny), price=None)
    assert re.search(r" 4\.0+1 \(rounded up\)", view_of(best))
    least = exactief.solve([[3, 1], [3, 1]], epsilon="least")
    envy = weakened(least, upper=str(2 + tiny), value=str(2 + tiny))
    assert re.search(r"ε = 2\.0+1 \(rounded up\)", view_of(envy))
    assert not re.search(r"\d{20}", view_of(best) + view_of(envy))
