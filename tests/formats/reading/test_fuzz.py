"""Whatever goes in, only `BadInput` comes out; and a table written out is read back."""

import csv
import io
import json
from contextlib import suppress
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from exactief.errors import BadInput
from exactief.formats.reading import (
    ReadOptions,
    holds_certificate,
    read_instance,
    read_json,
    read_lottery,
    read_marginals,
    read_matrix,
)
from exactief.formats.reading.item_lists import read_items
from exactief.formats.reading.options import ItemList
from exactief.model.instance import Instance
from exactief.model.names import printable

INSTANCE = Instance.unnamed([[1, 2], [2, 1]])
WORDS = [
    *("", " ", "0", "1", "2", "3", "101", "102", "1/2", "1/0", "-1", "1,200", "1.200", "$5", "5%"),
    *("a", "b", "a+b", "agent", "item", "Total", "NA", "²", '"', "# x", "---", "sep=;", "Note"),
    *("probability", "payment 1", "payment 2", "values", "agents", "items", "lottery", "claim"),
    *("allocation", "payments", "format", "exactief-certificate", "instance", "status"),
    *("Capacity", "capacity", "1st", "Wish 2", "a = b", "{1,2}", "# DATA TYPE: toi", "1: 2"),
    *("5-", "(5)", "\u22122", "min", "seats", "Budget", "Minimum agents"),
]
words = st.sampled_from(WORDS)
tables = st.builds(
    lambda rows, delimiter: "\n".join(map(delimiter.join, rows)),
    st.integers(0, 4).flatmap(
        lambda width: st.lists(st.lists(words, min_size=width, max_size=width + 1), max_size=5)
    ),
    st.sampled_from(",;\t |"),
)
documents = st.recursive(
    words | st.none() | st.booleans() | st.integers(-1, 3) | st.floats(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3),
    max_leaves=10,
)
answers = st.sampled_from([None, True, False])
options = st.builds(
    ReadOptions,
    transpose=st.booleans(),
    decimal=st.sampled_from([None, "point", "comma"]),
    encoding=st.sampled_from([None, None, "utf-16", "idna"]),
    empty=st.sampled_from([None, Fraction(0), Fraction(-1)]),
    header=answers,
    labels=answers,
    sheet=st.none(),
    ranks=answers,
    skip=st.lists(words | st.sampled_from(["line 1", "column 1"]), max_size=1).map(tuple),
    keep=st.just(()) | st.tuples(words),
    agent_column=st.none() | words,
    only=st.sampled_from([(), (), ("*",), ("a",), ("Wish ?",)]),
    items=st.sampled_from([None, None, ItemList(["a", "b"]), ItemList(["1", "2"], [1, 2])]),
    scale=st.sampled_from([None, None, None, {"a": Fraction(1)}]),
    blank=st.sampled_from([(), ("0",), ("a",)]),
    ties=answers,
    long=st.sampled_from([None, None, None, ("1", "2", "3"), ("agent", "item", "a")]),
    signed=st.booleans(),
    costs=st.sampled_from([False, False, True]),
)


def read_every_way(source, options):
    for read in (
        lambda: read_instance(source),
        lambda: read_instance(source, options),
        lambda: read_matrix(source, options),
        lambda: read_lottery(source, INSTANCE, options),
        lambda: read_marginals(source, INSTANCE, options),
        lambda: read_items(source, options, []),
        lambda: read_json(source),
        lambda: holds_certificate(source),
    ):
        try:
            read()
        except BadInput as error:
            assert printable(str(error)) == str(error)


@settings(max_examples=400)
@given(st.binary() | (tables | st.text() | documents.map(json.dumps)).map(str.encode), options)
def test_any_file(data, options):
    read_every_way(io.BytesIO(data), options)


@settings(max_examples=200)
@given(documents.filter(lambda document: not isinstance(document, str)), options)
def test_any_object(document, options):
    read_every_way(document, options)


numbers = st.fractions(0, 5000, max_denominator=4) | st.integers(0, 3).map(Fraction)
matrices = st.integers(1, 5).flatmap(
    lambda width: st.lists(
        st.lists(numbers, min_size=width, max_size=width), min_size=1, max_size=5
    )
)


@settings(max_examples=300)
@given(matrices, st.booleans(), st.booleans(), st.sampled_from(",;\t"))
def test_a_table_is_read_back(values, header, labels, delimiter):
    rows = [["agent", *(f"room {j}" for j in range(len(values[0])))]] * header
    rows += [[f'Li, "{i}"', *row] for i, row in enumerate(values)]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows(row[not labels :] for row in rows)
    file.seek(0)
    expected = tuple(map(tuple, values))
    assert read_instance(file, ReadOptions(header=header, labels=labels)).values == expected
    # Only numbers that count 0, 1, 2 along an edge may need those options.
    counting = [0, 1, 2] in (values[0][:3], [row[0] for row in values[:3]])
    with suppress(*[BadInput] * counting):
        assert read_instance(file).values == expected
