import bz2
import gzip
import io
import lzma

import pytest

from exactief import BadInput
from exactief.formats.dimacs import MAX_BYTES, read_dimacs

PLAIN = "p cnf 3 2\n1 -2 0\n3 0\n"


def read(data):
    return read_dimacs(io.BytesIO(data.encode() if isinstance(data, str) else data))


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        "c made by mcnf\nc\np cnf 3  2 \n 1 -2 0\n3 0\n%\n0\n\n",
        "p cnf 3 2\n1\nc inside 5 0\n-2\n0 3\n0",
        "p\tcnf\t3\t2\n\n1\t-2\t0\t3\t0\n",
        PLAIN.replace("\n", "\r\n") + "\x1a",
        PLAIN.replace("\n", "\r"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        f"c формула\n{PLAIN}".encode("cp1251"),
        f"c one line\u2028-1 0\x0c-1 0\n{PLAIN}",
    ],
)
def test_one_formula_as_benchmarks_write_it(data, caplog):
    assert read(data) == (3, ((1, -2), (3,)))
    assert not caplog.text


def test_nothing_is_simplified():
    assert read("p cnf 2 3\n1 1 -1 0\n0\n0\n") == (2, ((1, 1, -1), (), ()))
    assert read("p cnf 0 0\n") == (0, ())


def test_a_last_clause_without_its_zero_is_read_with_a_warning(caplog):
    assert read("p cnf 3 2\n1 -2 0\n3") == (3, ((1, -2), (3,)))
    assert "cut short" in caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "has no line `p cnf"),
        ("1 2 0\n", "line 1: expected `p cnf"),
        ("c\np wcnf 2 1\n5 1 0\n", "line 2: expected `p cnf"),
        ("p cnf -1 1\n", "line 1: expected `p cnf"),
        (PLAIN + PLAIN, "line 4: 'p' is not a literal"),
        ("p cnf 2 1\ne 1 2 0\n1 0\n", "line 2: 'e' is not a literal"),
        *(
            (f"p cnf 20 1\n{w} 0\n", "is not a literal")
            for w in ("1_0", "1.0", "-0", "٣", "9" * 9000)
        ),
        ("p cnf 2 1\n1 -3 0\n", "line 2: .* 2 variables, and here is variable 3"),
        (PLAIN + "0\n", "line 4: .* 2 clauses, and here is another"),
        ("p cnf 3 2\n1 -2\n3\n", "announces 2 clauses, but the file has 1"),
        ("p cnf 3 3\n1 -2 0\n3 0\n%\n0\n", "announces 3 clauses, but the file has 2"),
        (PLAIN + "%\n1 0\n", "line 5: there is more after"),
        *((pack.compress(PLAIN.encode()), "unpack it first") for pack in (bz2, gzip, lzma)),
        ("c" * MAX_BYTES + "\n", "larger than the limit"),
    ],
    # No further than the signature: gzip puts the time after it, and ids must not change.
    ids=lambda value: ascii(value[: 20 if isinstance(value, str) else 3]),
)
def test_what_could_be_misread_is_refused(data, message):
    with pytest.raises(BadInput, match=message):
        read(data)
