"""The reader, the limits, and that no input crashes the checker."""

import json
import random
from fractions import Fraction
from itertools import count

import pytest

from exactief.checker import (
    CheckerError,
    Rejected,
    Undecided,
    Unreadable,
    check_certificate,
    limits,
    load,
)
from tests.checker import hostile, version2, version3
from tests.checker.build import GONE, bound_only, edited, instance
from tests.checker.samples import SAMPLES

LONG = "9" * 5000


@pytest.mark.parametrize(
    ("data", "error", "reason"),
    [
        (b"", Unreadable, "line 1, column 1"),
        (b'{"a": 1,\n}', Unreadable, "not JSON: line"),
        (b"0.5,0.5\n0.5,0.5\n", Unreadable, "not JSON"),
        (b'["\xff"]', Unreadable, "not UTF-8"),
        ("[]".encode("utf-16"), Unreadable, "not UTF-8"),
        (b'[{"a": 1, "\\u0061": 1}]', Rejected, "'a' occurs twice"),
        *[(data, Rejected, "not an integer") for data in (b"1.0", b"1e3", b"NaN", b"-Infinity")],
        (b"[" * 33 + b"]" * 33, Undecided, "nested more than 32"),
        (b'{"a":' * 33 + b"0" + b"}" * 33, Undecided, "nested more than 32"),
        (b"[" * 10**6, Undecided, "nested more than 32"),
        (b"1" * 200_001, Undecided, "200,001 digits"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_load_refuses(data, error, reason):
    with pytest.raises(error, match=reason):
        load(data)


def test_load_accepts_a_mark_long_integers_and_deep_enough_nesting():
    assert load(b'\xef\xbb\xbf{"a": [-%s]}' % LONG.encode()) == {"a": [1 - 10**5000]}
    assert json.dumps(load(b"[" * 32 + b"]" * 32)) == "[" * 32 + "]" * 32


@pytest.mark.parametrize(("limit", "reason"), [("MAX_BYTES", "larger"), ("MAX_TABLE", "entries")])
def test_load_refuses_large_files(monkeypatch, limit, reason):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(Undecided, match=reason):
        load(json.dumps([0] * 11).encode())


def even(n, m, over, envy=()):
    """All values are equal, so every balanced allocation is a candidate."""
    proof = {"upper": {"by": "dual", "envy": list(envy), "bound": str(m)}}
    return bound_only([[1] * m] * n, over, "utilitarian", str(m), proof)


NINE = {"instance": instance([[1] * 9] * 9), "claim.status": "undecided", "claim.lottery": None}
NINE |= dict.fromkeys(["claim.utilities", "claim.achieved", "claim.value", "claim.upper"])


@pytest.mark.parametrize(
    ("document", "edits", "reason"),
    [
        (SAMPLES["farkas"], {"proof.steps": 10**9 + 1}, "the limit is 1,000,000,000"),
        (SAMPLES["farkas"], {"proof.steps": 10**200_010}, "over 200,000 digits"),
        (SAMPLES["farkas"], {"claim.epsilon": "1/" + "1" * 200_001}, "200,001 digits"),
        (SAMPLES["farkas"], {"instance.agents": ["x"] * 1001}, "the limit is 1,000"),
        (SAMPLES["farkas"], {"instance.items": ["x"] * 10_001}, "the limit is 10,000"),
        (
            SAMPLES["farkas"],
            {"instance.values.0": [f"1/1{'0' * 70_000}{d}" for d in (1, 2, 3)]},
            "common denominator of the values",
        ),
        (SAMPLES["rounds"], NINE, "there are 9 agents; the limit is 8"),
        (SAMPLES["log-nash"], {"proof.base": ["2"] * 100_001}, "the limit is 100,000"),
        (SAMPLES["pairs"], {"instance.n": 1001}, "the limit is 1,000"),
        (SAMPLES["paper"], {"instance": instance([[1] * 70] * 70)}, "the pair matrix would hold"),
        (even(70, 70, "matchings", [[0, [0], 1, "1"]]), {}, "the pair weights would hold"),
        (even(3, 30, "partitions"), {"proof.steps": 500}, "more than the 500 nodes"),
        (SAMPLES["average-nash"], {"proof.steps": 1}, "more than the 1 nodes"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_limit_means_undecided(document, edits, reason):
    with pytest.raises(Undecided, match=reason):
        check_certificate(edited(document, edits))


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (hostile.long_fractions, "too many long numbers"),
        (hostile.long_epsilon, "the values would hold"),
        (hostile.long_products, "operations"),
        (hostile.long_lottery, "operations"),
    ],
)
def test_long_numbers_are_paid_for_before_they_are_used(make, reason):
    with pytest.raises(Undecided, match=reason):
        check_certificate(load(json.dumps(make()).encode()))


@pytest.mark.parametrize(
    "make",
    [
        hostile.unrelated_denominators,
        hostile.long_base,
        hostile.many_logarithms,
        hostile.many_roots,
        hostile.no_hints,
    ],
)
def test_hostile_work_is_counted(monkeypatch, make):
    monkeypatch.setattr("exactief.checker.limits.WORK_PER_STEP", 4)
    with pytest.raises(Undecided, match="more than the 4,000,000 operations"):
        check_certificate(make())


def stopping_at(call):
    calls = count(1)

    def interrupt():
        if next(calls) == call:
            raise TimeoutError

    return interrupt


def test_interrupt_comes_while_a_long_real_is_read():
    with pytest.raises(TimeoutError) as caught:
        check_certificate(hostile.colliding_keys(5000), stopping_at(3))
    assert "read" in [entry.name for entry in caught.traceback]


def test_interrupt_comes_between_multipliers():
    with pytest.raises(TimeoutError) as caught:
        check_certificate(SAMPLES["farkas"], stopping_at(2))
    assert "read_multipliers" in [entry.name for entry in caught.traceback]


def test_escapes_do_not_hide_long_numbers():
    number = b'"' + (b"7" * 994 + rb"\u0037") * 200 + b'"'
    with pytest.raises(Undecided, match="too many long numbers"):
        load(b"[" + b",".join([number] * 101) + b"]")


def test_a_long_list_is_refused_before_it_is_read():
    document = edited(SAMPLES["farkas"], {})
    document["claim"]["warnings"] = [""] * 2_000_001
    with pytest.raises(Undecided, match="the limit is 2,000,000"):
        check_certificate(document)


def test_work_outside_the_search_is_limited_too(monkeypatch):
    monkeypatch.setattr("exactief.checker.limits.DEFAULT_STEPS", 1)
    with pytest.raises(Undecided, match="operations"):
        check_certificate(edited(SAMPLES["unattained"], {"proof.steps": 2}))


def test_running_out_of_memory_means_undecided():
    def exhausted():
        raise MemoryError

    with pytest.raises(Undecided, match="not enough memory"):
        check_certificate(SAMPLES["farkas"], exhausted)


def test_interrupt_stops_a_long_search():
    with pytest.raises(TimeoutError):
        check_certificate(edited(even(3, 30, "partitions"), {"proof.steps": 5000}), stopping_at(10))


def test_values_of_any_size_are_checked_and_shown_briefly():
    values = [[Fraction(10**400), 0], [0, Fraction(1, 10**400)]]
    proof = {"upper": {"by": "dual", "envy": [], "bound": {}}}
    document = edited(
        bound_only(values, "matchings", "log-nash", "0", proof), {"claim.upper": LONG}
    )
    assert check_certificate(document)[1].endswith("at most 1e5000 (rounded up).")


def paths(value, before=""):
    if isinstance(value, (dict, list)):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield f"{before}{key}", inner
            yield from paths(inner, f"{before}{key}.")


ODD = [GONE, None, True, False, 0, 1, -1, 2, 10**5000, 0.5, [], {}, [[]], [None], {"1": "1"}]
ODD += ["", "0", "1", "-1", "1/3", LONG, f"-{LONG}", f"1/{LONG}", "\x1b\ud800", "least"]
TRUE = SAMPLES | version2.SAMPLES | version3.SAMPLES
PARTS = [value for sample in TRUE.values() for _, value in paths(sample)]
WORDS = sorted({value for value in PARTS if isinstance(value, str)})


@pytest.mark.parametrize("name", TRUE)
def test_no_mutation_crashes_the_checker(name):
    rng, refused = random.Random(name), 0
    for _ in range(200):
        document = TRUE[name]
        for _ in range(rng.choice([1, 1, 2])):
            path, _ = rng.choice(list(paths(document)))
            if "\x1b" not in path:
                document = edited(document, {path: rng.choice(rng.choice([ODD, PARTS, WORDS]))})
        try:
            said = check_certificate(document)
        except (Rejected, Undecided) as error:
            said, refused = [str(error)], refused + 1
        assert all(line.isprintable() and len(line) < 600 for line in said)
    assert refused > 100


def test_no_damaged_file_crashes_the_reader():
    rng, outcomes = random.Random(0), set()
    files = [json.dumps(sample).encode() for sample in SAMPLES.values()]
    for _ in range(2000):
        data = rng.choice(files)
        at = rng.randrange(len(data))
        noise = bytes(rng.choices(b'[]{}",:\\.e-0129u \x00\xff', k=rng.randint(0, 2)))
        try:
            check_certificate(load(data[:at] + noise + data[at + rng.randint(0, 2) :]))
        except CheckerError as error:
            outcomes.add(type(error))
    assert outcomes == {Rejected, Unreadable}
