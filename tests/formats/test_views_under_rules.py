"""Every view and export on seeded mixes of rules, objectives and signs."""

import random
from fractions import Fraction as F
from functools import cache

import pytest

import exactief
from exactief import BadInput, export, report
from exactief.api.drawing import draw_in_full
from exactief.api.result import VerifyResult
from exactief.formats import programs
from exactief.formats.describe.drawn import describe_drawn
from tests.support import payments, qsopt, vipr
from tests.support.rules import Case, random_case
from tests.support.shared import missing

GOALS = ("utilitarian", "egalitarian", "maximin", "objective", "least")
QUESTIONS = (*GOALS, "snap", "repair", "subsidy", "rent")
SEEDS = range(12)


@cache
def answered(question, seed):
    """A seeded case with its result, which is None if the rules leave no lottery to verify."""
    rng, paid = random.Random(f"{question}-{seed}"), question in ("subsidy", "rent")
    case = random_case(rng.getrandbits(32), sizes=(2, 3, 3, 3 if paid else 4), bundles=not paid)
    instance, options = case.instance(), case.options() | {"guide": False}
    options["epsilon"] = rng.choice([0, 0, F(1, 2), 3])
    if paid:
        del options["bundles"]
        if question == "rent":
            options |= rng.choice(payments.CONES) | {"rent": rng.randint(0, 20)}
        return case, payments.ask(instance, **options)
    if question == "objective":
        options["objective"] = [[F(rng.randint(-9, 9), 2) for _ in row] for row in case.values]
    elif question == "least":
        options |= {"epsilon": "least", "gap": "1/4"}
    elif question in GOALS:
        options["welfare"] = question
    if question in GOALS:
        return case, exactief.solve(instance, **options)
    if question == "repair":
        given = exactief.solve(instance, **options | {"epsilon": 1000}).lottery
        return case, given and exactief.verify(instance, given, payments="C", **options)
    drawn = rng.sample(case.allowed(), min(4, len(case.allowed())))
    given = [
        (F(1, len(drawn)), {f"a{i}": [f"i{j}" for j in held] for i, held in enumerate(allocation)})
        for allocation in drawn
    ]
    return case, exactief.verify(instance, given, snap=True, **options) if given else None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_every_view_shows_the_rules(question, seed):
    case, result = answered(question, seed)
    if result is None:
        return
    stored = exactief.check(result.certificate)
    views = [str(result), str(stored), stored._repr_html_(), report(result)]
    for view in [*views, export(result, "latex")]:
        assert all(rule.name in view for rule in result.rules)
        assert ("Proved conflict" in view) == bool(result.conflict)
    if result.lottery or question != "snap":
        assert ("covered by" in report(result, agent="a0")) == bool(case.rules)
    if result.lottery:
        assert export(result, "csv").startswith("probability")
        _, answer, outcome = draw_in_full(result, "seed", None, None)
        assert all(describe_drawn(answer, outcome, "seed", agent) for agent in (None, "a0"))
    if question in ("maximin", "snap"):
        with pytest.raises(BadInput, match="Coq covers"):
            export(result, "coq")


def confirm(case, result, folder):
    """Our VIPR reader and QSopt_ex both reach the certificate's value, or its infeasibility."""
    if not qsopt.have_qsopt():
        missing("QSopt_ex (Debian's qsopt-ex) is not installed")
    least = result["epsilon"] == "least"
    if not case.allowed() or (least and not result.lower):
        with pytest.raises(BadInput, match=r"the rules allow no allocation|rests on no LP"):
            export(result, "mps")
        return
    ends = (result.lower, result.upper)
    if isinstance(result, VerifyResult) and result["snap"]:
        ends = (result.distance, result.distance)
    refuted = least or result.status == "infeasible"
    proof = export(result, "vipr")
    assert vipr.verify(proof) == ("infeasible" if refuted else ends)
    assert export(result, "mps", folder / "lp.mps").isascii() and proof.isascii()
    optimum = qsopt.minimise_file(folder / "lp.mps")  # The file's OBJSENSE overrides.
    assert {optimum} == ({"infeasible"} if refuted else set(ends))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_other_software_confirms_the_exported_lp(question, seed, tmp_path):
    case, result = answered(question, seed)
    if result is not None:
        confirm(case, result, tmp_path)


def test_a_refutation_by_a_rule_carries_over_where_no_candidate_is_left(tmp_path):
    rules = [{"agents": [0], "items": [0], "max": 0}, {"max": 1, "when": "on average"}]
    case = Case([[9, 1], [1, 9]], [1, 1], rules)
    confirm(case, exactief.solve(case.instance(), **case.options()), tmp_path)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("question", GOALS)
def test_other_software_confirms_an_lp_of_candidates_only(question, seed, tmp_path, monkeypatch):
    monkeypatch.setattr(programs, "WHOLE_ENTRIES", 0)
    case, result = answered(question, seed)
    try:
        export(result, "mps")
    except exactief.LimitReached as limit:
        assert "none of them" in str(limit) and (result.status == "infeasible" or result.lower)
    except BadInput as refusal:
        assert "rests on no LP" in str(refusal)
    else:
        confirm(case, result, tmp_path)
