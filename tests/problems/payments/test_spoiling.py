"""A spoiled certificate is rejected, unless what it now claims happens to be true."""

import copy
import random
from fractions import Fraction as F

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactief
from tests.checker.spoilers import places
from tests.support.payments import ask, questions, scores

STATUSES = ["optimal", "bounded", "unattained", "undecided", "infeasible"]
CHAIN = {"values": [[5, 7, 0], [0, 5, 7], [0, 5, 7]]}


def spoil(certificate, draw):
    """Change one entry, of the question, the answer or the proof."""
    part = certificate[draw.choice(["instance", "claim", "claim", "proof"])]
    holder, key = draw.choice([(part, key) for key in part] * 3 + [at[:2] for at in places(part)])
    entry = holder[key]
    if isinstance(entry, bool):
        holder[key] = not entry
    elif isinstance(entry, int):
        holder[key] = draw.randrange(3)
    elif key == "status":
        holder[key] = draw.choice(STATUSES)
    elif entry in ("A", "B", "C"):
        holder[key] = draw.choice("ABC")
    elif isinstance(entry, str) and entry[-1].isdigit():
        holder[key] = str(F(entry) + draw.choice([1, -1]) * F(1, 10 ** draw.choice([0, 1, 40])))
    elif isinstance(entry, list) and entry:
        del entry[draw.randrange(len(entry))]
    else:
        holder[key] = None


def accepted(certificate):
    try:
        return exactief.check(certificate)
    except (exactief.Rejected, exactief.BadInput):
        return None


def question_of(certificate):
    claim = certificate["claim"]
    keys = ["payments", "epsilon", "rent", "balanced", "allow_negative"]
    return {"values": certificate["instance"]["values"]} | {k: claim[k] for k in keys if k in claim}


@settings(max_examples=25)
@given(questions(sizes=[3]), st.sampled_from("CAB"), st.integers(0, 10**6))
@example({"values": [[0, 1, 0], [1, 1, 1], [1, 2, 0]]}, "C", 0)
@example({"values": [[1, 3, 0], [2, 3, 0], [3, 1, 0]], "rent": 4}, "C", 0)
@example(CHAIN, "A", 0)
def test_no_false_claim_is_accepted(question, kind, seed):
    original, draw = ask(**question, payments=kind), random.Random(seed)
    rejected = 0
    for _ in range(40):
        certificate = copy.deepcopy(original.certificate)
        spoil(certificate, draw)
        claimed = accepted(certificate)
        if claimed is None:
            rejected += 1
            continue
        asked = question_of(certificate)
        fresh = original if asked == question_of(original.certificate) else ask(**asked)
        assert claimed["envy_free"] == fresh["envy_free"]
        if certificate["claim"].get("relaxation") and asked["payments"] == "C":
            assert claimed["relaxation"] == fresh["relaxation"]
        for status in ("infeasible", "unattained"):
            if claimed.status == status or (fresh.status, claimed.status) == (status, "optimal"):
                assert (claimed.status, claimed.value) == (fresh.status, fresh.value)
        for (near, _), (_, far) in [map(scores, (claimed, fresh)), map(scores, (fresh, claimed))]:
            assert near is None or far is None or near <= far
    assert rejected >= 10


@pytest.mark.parametrize("kind", "BC")
@pytest.mark.parametrize("rent", [None, 12])
def test_the_envy_free_split_cannot_be_passed_off_as_optimal(kind, rent):
    """With the true proof, and with the proof that makes it optimal among A-payments."""
    best, with_a = (ask(**CHAIN, rent=rent, payments=k).certificate for k in (kind, "A"))
    assert with_a["claim"]["lottery"] == with_a["claim"]["envy_free_split"]
    for proof in (best["proof"], with_a["proof"]):
        with pytest.raises(exactief.Rejected):
            exactief.check(with_a | {"claim": with_a["claim"] | {"payments": kind}, "proof": proof})
