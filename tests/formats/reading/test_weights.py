import io
from fractions import Fraction

import pytest

from exactief import BadInput, LimitReached
from exactief.formats.reading.weights import read_weights

MATRICES = "1 2\n3 0\n\n0 5\n7 11\n"
PRODUCTS = {
    (0, 1, 0, 1): 11,
    (0, 0, 1, 1): 10,
    (0, 1, 1, 0): 14,
    (1, 0, 0, 1): 15,
    (1, 1, 0, 0): 21,
}


def read(text):
    return read_weights(io.BytesIO(text if isinstance(text, bytes) else text.encode()))


@pytest.mark.parametrize(
    "text",
    [
        "2\n" + MATRICES,
        "\n  2 99\n\n" + MATRICES,
        "2 " + MATRICES.replace("\n", " "),
        ("2 99\n" + MATRICES).replace("\n", "\r"),
        ("2\n" + MATRICES).replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_qaplib_is_multiplied_out_and_minimised(text):
    assert read(text) == (2, PRODUCTS, "min")


def test_json_numbers_mean_what_is_written_and_zeros_are_dropped():
    text = '{"n": 2, "weights": [[0, 0, 1, 1, 0.1], [1, 1, 1, 1, "-4/3"], [0, 0, 0, 1, 0]]}'
    assert read(text) == (2, {(0, 0, 1, 1): Fraction(1, 10), (1, 1, 1, 1): Fraction(-4, 3)}, "max")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "is empty"),
        ("a,b\n1,2\n", "line 1: 'a,b' is not a number; expected a QAPLIB file"),
        ("0\n", "positive whole number"),
        ("2\n1 2\n3 x\n", "line 3: 'x' is not a number"),
        ("2\n" + MATRICES[:-3], "ends after 7 numbers"),
        ("2 99\n" + MATRICES[:-3], "ends after 7 numbers"),
        ("2\n" + MATRICES + "4", "line 7: there are more numbers"),
        ("[[0, 0, 1, 1, 1]]", "expected an object"),
        ('{"n": 2}', "'weights' is missing"),
        ('{"n": 2, "weights": [], "sens": "min"}', "the key 'sens'"),
        ('{"n": 2, "weights": [], "sense": "least"}', "neither 'max' nor 'min'"),
        ('{"n": true, "weights": []}', "key 'n'"),
        ('{"n": 2, "weights": {}}', "expected a list"),
        ('{"n": 2, "weights": [[0, 0, 1, 1]]}', "entry 1 of 'weights': expected a list of four"),
        ('{"n": 2, "weights": [[1, 1, 2, 2, 1]]}', "index 2 is not a whole number from 0 to 1"),
        ('{"n": 2, "weights": [[0, 0, 1, 0.5, 1]]}', "index 1/2"),
        ('{"n": 2, "weights": [[0, 0, 1, 1, null]]}', "None is not a number"),
        ('{"n": 2, "weights": [[0, 0, 1, 0, 1]]}', "no matching has both"),
        ('{"n": 1, "weights": [[0, 0, 0, 0, 1], [0, 0, 0, 0, 2]]}', "repeated from entry 1"),
        ('{"format": "exactief-certificate"}', "is a certificate"),
    ],
)
def test_bad_weights_are_refused_with_the_place(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


@pytest.mark.parametrize(
    "text", ["256\n", '{"n": 1e9, "weights": []}', '{"n": 1, "weights": [[0, 0, 0, 0, 1e-9999]]}']
)
def test_sizes_past_the_limit_are_refused_at_once(text):
    with pytest.raises(LimitReached, match="limit"):
        read(text)
