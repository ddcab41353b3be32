"""`draw`: exact probabilities, the published rule, and what one agent is shown."""

import copy
import hashlib
import itertools
import math
import random
import tracemalloc
from collections import Counter
from fractions import Fraction

import pytest

from exactief import BadInput, Rejected, check, draw, solve, verify
from exactief.model.envy import interim_envy, worst_envy
from exactief.model.instance import Instance
from exactief.model.lottery import Outcome
from exactief.problems import draw as drawing
from tests.checker.samples import SAMPLES
from tests.support.command import exactief
from tests.support.names import AGENTS, HOSTILE

EQUAL = {"agents": ["Zed", "ann", "Bob"], "items": ["b", "é", "a"], "values": [[1] * 3] * 3}
ORDERS = [list(order) for order in itertools.permutations(EQUAL["items"])]


def lottery(weights, instance=EQUAL):
    outcomes = [
        (Fraction(weight, sum(weights)), dict(zip(EQUAL["agents"], order)))
        for weight, order in zip(weights, ORDERS)
    ]
    return verify(instance, outcomes)


def by_the_manual(outcomes, seed):
    """The rule of docs/reference/sharing.md, step by step, on the certificate's JSON."""
    ranked = sorted(
        outcomes,
        key=lambda o: [sorted(o["allocation"][agent]) for agent in sorted(o["allocation"])],
    )
    tickets = math.lcm(*(Fraction(o["probability"]).denominator for o in ranked))
    k = next(k for k in itertools.count() if 2**k >= tickets)
    for t in itertools.count():
        digest = hashlib.shake_256(f"exactief-draw-1:{t}:{seed}".encode()).digest(math.ceil(k / 8))
        ticket = int("0" + digest.hex(), 16) % 2**k
        if ticket < tickets:
            break
    for outcome in ranked:
        ticket -= Fraction(outcome["probability"]) * tickets
        if ticket < 0:
            return outcome["allocation"]


@pytest.mark.parametrize(
    "weights", [[1], [1, 1], [1, 2, 2], [100, 155, 1], [99, 60, 98], [7**400, 3**709, 5**484]]
)
def test_a_seed_follows_the_published_rule(weights):
    result = lottery(weights)
    for seed in [*map(str, range(25)), "Zürich, 3 May"]:
        assert draw(result, seed=seed).allocation == by_the_manual(result["lottery"], seed)


def test_each_outcome_holds_exactly_its_share_of_the_tickets(monkeypatch):
    weights, asked = [1, 2, 3, 4, 5, 15], []
    monkeypatch.setattr(drawing, "randbelow", lambda size: asked.append(size) or len(asked) - 1)
    result = lottery(weights)
    seen = Counter(draw(result).probability for _ in range(30))
    assert asked == [30] * 30
    assert seen == {Fraction(weight, 30): weight for weight in weights}


def test_seeded_tickets_are_uniform():
    """Taking a remainder would give ticket 0 half of these draws."""
    seen = Counter(drawing._seeded_ticket(str(seed), 3) for seed in range(6000))
    assert sorted(seen) == [0, 1, 2] and all(abs(count - 2000) < 150 for count in seen.values())


def test_the_layout_of_a_certificate_does_not_change_the_draw():
    weights = [1, 2, 3, 4, 5, 6]
    turned = {key: value[::-1] for key, value in EQUAL.items()}
    other = copy.deepcopy(lottery(weights, turned).certificate)
    other["claim"]["lottery"].reverse()
    for outcome in other["claim"]["lottery"]:
        outcome["probability"] = outcome["probability"].replace("/", "0/") + "0"
    result = lottery(weights)
    assert all(draw(result, seed=seed) == draw(other, seed=str(seed)) for seed in range(20))


def test_one_agent_sees_their_own_share_and_nothing_else(tmp_path):
    outcomes = [("1/3", ORDERS[0], [-7, 11, 13]), ("2/3", ORDERS[1], [-7, 17, 19])]
    verify(EQUAL, outcomes, epsilon=99).save(proof := tmp_path / "proof.json")
    for options in ([], ["--json"]):
        runs = {exactief("draw", proof, "--seed", s, "--for", "zed", *options) for s in range(12)}
        (run,) = runs  # Zed's share is the same in both outcomes, and so is all that is printed.
        assert run.code == 0 and "whoever knows the seed" in run.err
        assert "ann" not in run.out and "Bob" not in run.out
    assert (run.json["allocation"], run.json["payments"]) == ({"Zed": ["b"]}, {"Zed": "-7"})
    assert exactief("draw", proof, "--for", "Zed").out == "Drawn: agent Zed gets b and pays 7.\n"
    assert "each run is a new draw" in exactief("draw", proof, "--for", "Zed", "-q").err
    whole = [exactief("draw", proof, "--seed", seed, "--json").json for seed in range(12)]
    assert {drawn["probability"] for drawn in whole} == {"1/3", "2/3"}
    for seed, drawn in enumerate(whole):
        assert draw(proof, seed=seed, agent="ann").allocation["ann"] == drawn["allocation"]["ann"]


def test_a_lottery_with_envy_comes_with_a_warning():
    values, outcomes = [[2, 1], [3, 0]], [(1, ["b", "a"])]
    assert draw(verify(values, outcomes)).warnings == (
        "this lottery is not iEF: its interim envy reaches 1",
    )
    assert "not exactly iEF" in draw(verify(values, outcomes, epsilon=1)).warnings[0]
    assert draw(SAMPLES["utilitarian"]).warnings == ()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("farkas", {}, "holds no lottery"),
        ("pairs", {}, "holds no lottery"),
        ("birkhoff", {}, "holds no lottery"),
        ("utilitarian", {"seed": ""}, "seed is empty"),
        ("utilitarian", {"seed": 0.5}, "not float"),
        ("utilitarian", {"seed": "\udcff"}, "UTF-8"),
        ("utilitarian", {"agent": "Dee"}, "unknown agent 'Dee'"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(BadInput, match=message):
        draw(SAMPLES[name], **options)


def test_the_certificate_is_checked_first():
    spoiled = solve(HOSTILE).certificate
    first, second = spoiled["claim"]["lottery"]
    first["probability"], second["probability"] = "9/10", "1/10"
    with pytest.raises(Rejected):
        draw(spoiled)


def test_names_and_seeds_stay_text_in_a_terminal(tmp_path):
    solve(HOSTILE).save(proof := tmp_path / "proof.json")
    for options in (["--seed", "\x1b[2J"], ["--for", AGENTS[2]]):
        run = exactief("draw", proof, *options)
        assert run.code == 0 and run.out.replace("\n", "").isprintable()


@pytest.mark.parametrize("seed", range(40))
def test_the_worst_envy_is_the_most_of_all_rows(seed):
    rng = random.Random(seed)
    n, m = rng.randint(1, 4), rng.randint(1, 4)

    def amounts(count, least):
        return tuple(Fraction(rng.randint(least, 2), rng.randint(1, 3)) for _ in range(count))

    def outcome(probability):
        owners = [rng.randrange(n) for _ in range(m)]
        bundles = tuple(tuple(j for j in range(m) if owners[j] == i) for i in range(n))
        return Outcome(probability, bundles, amounts(n, -1) if seed % 2 else None)

    table = Instance.unnamed([amounts(m, 0) for _ in range(n)])
    outcomes = tuple(outcome(Fraction(weight, 21)) for weight in range(1, 7))
    for seeing_payment in (False, True):
        rows = interim_envy(table, outcomes, seeing_payment)
        assert worst_envy(table, outcomes, seeing_payment) == max([0, *rows.values()])


def test_a_draw_needs_about_the_memory_of_a_check():
    n = 60
    shifts = [tuple(((i + shift) % n,) for i in range(n)) for shift in range(8)]
    outcomes = [Outcome(Fraction(1, 8), allocation) for allocation in shifts]
    certificate = verify([[1] * n] * n, outcomes).certificate

    def peak(function):
        tracemalloc.start()
        try:
            function(certificate)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(draw) < 2 * peak(check)


@pytest.mark.parametrize(("item", "is_told"), [("a", False), ("b", True)])
def test_a_draw_says_so_if_a_better_seat_stays_empty(item, is_told, tmp_path):
    verify([[2, 1]], {"1": [item]}, one_each=True).save(tmp_path / "one.json")
    assert ("empty seat" in exactief("draw", tmp_path / "one.json").out) == is_told
