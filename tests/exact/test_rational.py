from decimal import Context, Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactief.errors import BadInput
from exactief.exact.rational import (
    add_up,
    common_denominator,
    format_decimal,
    format_integer,
    format_rational,
    parse_integer,
    parse_rational,
)


@given(
    st.from_regex(
        r"[+-]?([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9})([eE][+-]?[0-9]{1,3})?", fullmatch=True
    )
)
def test_decimals_agree_with_the_standard_library(text):
    assert parse_rational(text) == F(Decimal(text))


@given(st.lists(st.fractions() | st.integers()))
def test_adding_over_one_denominator_agrees_with_sum(numbers):
    assert add_up(iter(numbers)) == sum(numbers)


@given(st.fractions())
def test_fractions_go_there_and_back(number):
    assert format_rational(number) == str(number)
    assert parse_rational(str(number)) == number


@pytest.mark.parametrize("digits", [571, 572, 600, 601, 4301, 20_000])
def test_past_pythons_digit_limit(digits):
    for number in (10**digits, 10**digits - 1, 10**digits + 7, 3 ** (2 * digits)):
        text = str(Decimal(number))
        assert format_integer(-number) == "-" + text
        assert parse_integer(text) == number


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "-",
        "e5",
        "1e",
        "1/0",
        "1/-2",
        "1.5/2",
        "1_000",
        "0x10",
        "nan",
        "٣",
        "1 2",
        "1e10001",
    ],
)
def test_what_is_not_a_number(text):
    with pytest.raises(BadInput):
        parse_rational(text)


@pytest.mark.parametrize(
    "text", ["9" * 100_001, "1/" + "9" * 100_001, "9" * 150_000 + "x"], ids=len
)
def test_long_text_is_refused(text):
    with pytest.raises(BadInput):
        parse_rational(text)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0, "0"),
        (F(-4, 3), "-1.33333"),
        (100, "100"),
        (123456789, "123456789"),
        (F(9999999, 10**7), "1"),
        (F(2, 3 * 10**40), "6.66667e-41"),
        (10**400, "1e400"),
        (10**400 - 1, "1e400"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_format_decimal(number, text):
    assert format_decimal(number) == text


@given(st.fractions(-99_999, 99_999), st.integers(0, 30))
def test_rounding_agrees_with_the_standard_library(number, power):
    number /= 10**power
    expected = Context(prec=6).divide(number.numerator, number.denominator)
    assert Decimal(format_decimal(number)) == expected


def test_common_denominator():
    assert common_denominator([F(1, 4), F(5, 6), 2]) == 12
    assert common_denominator([]) == 1
