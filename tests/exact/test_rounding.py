from fractions import Fraction as F

from hypothesis import given
from hypothesis import strategies as st

from exactief.exact.rounding import round_sizes, roundest_between, simplest_between


@given(st.fractions(-50, 50, max_denominator=60), st.fractions(0, 3, max_denominator=500))
def test_round_numbers(low, width):
    high = low + width
    assert low <= roundest_between(low, high) <= high
    simplest = simplest_between(low, high)
    assert low <= simplest <= high
    assert all(-(-low * d // 1) > high * d for d in range(1, simplest.denominator))


def test_round_sizes():
    assert round_sizes(7, 120) == [10, 20, 50, 100, 200]
    assert round_sizes(F(1, 5), F(1, 100)) == [F(1, 5)]
