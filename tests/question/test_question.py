"""A question survives its certificate, and a new rule needs nothing of the solver."""

import random
from fractions import Fraction as F

import pytest

import exactief
from exactief.api.result import answer_of
from exactief.budget import Budget
from exactief.engine.formulation import Row
from exactief.engine.run import Run
from exactief.formats.certificate.parts import RULES
from exactief.formats.describe import describe
from exactief.guide.floating import FloatingGuide
from exactief.model.instance import Instance
from exactief.problems.solve.optimum import solve_optimum
from exactief.question.fairness import Fairness
from exactief.question.marginals import GivenMarginals
from exactief.question.objectives import BestForWorstOff, LeastSubsidy, MostWelfare, Nearest
from exactief.question.payments import Payments
from exactief.question.question import Question
from exactief.question.rule import QuestionRule
from exactief.question.wanted import WantedOnly
from exactief.spaces import assignments
from exactief.spaces.assignments import Assignments
from exactief.spaces.partitions import Partitions
from tests.support import oracle, qsopt

VALUES = [[3, 1], [2, 2]]
PLAIN = Instance.unnamed(VALUES)
WANTING = Instance(PLAIN.agents, PLAIN.items, VALUES, [1, 1], wanted_only=True)
HALVES = ((F(1, 2),) * 2,) * 2


def asked(result):
    return answer_of(result).question


def test_each_command_gives_back_the_question_that_it_was_asked():
    assert asked(exactief.solve(PLAIN, bundles=True, welfare="egalitarian", epsilon=1)) == Question(
        Partitions(PLAIN), Fairness(F(1)), objective=MostWelfare("egalitarian")
    )
    assert asked(exactief.solve(WANTING, marginals=HALVES)) == Question(
        Assignments(WANTING), rules=(WantedOnly(WANTING), GivenMarginals(WANTING, HALVES))
    )
    assert asked(exactief.subsidy(PLAIN, payments="B")) == Question(
        Assignments(PLAIN), payments=Payments("B"), objective=LeastSubsidy()
    )
    shares = Payments("C", F(2), balanced=True, affordable=True)
    assert asked(exactief.rent(PLAIN, 2, affordable=True)) == Question(
        Assignments(PLAIN), payments=shares, objective=BestForWorstOff()
    )


def test_the_repairs_of_verify_are_questions_on_the_given_outcomes():
    lottery = {"1": ["a"], "2": ["b"]}
    snapped = asked(exactief.verify(PLAIN, lottery, snap=True))
    paid = asked(exactief.verify(PLAIN, lottery, payments="A"))
    assert (snapped.objective, snapped.payments.kind) == (Nearest(), None)
    assert (paid.objective, paid.payments.kind) == (LeastSubsidy(), "A")
    for question in (snapped, paid):
        assert [outcome.allocation for outcome in question.given.lottery] == [((0,), (1,))]
    assert (paid.command, paid.space.whole) == ("verify", Assignments(PLAIN))


def test_parts_that_differ_in_type_or_in_a_field_are_not_equal():
    assert Assignments(PLAIN) != Partitions(PLAIN)
    assert MostWelfare() != MostWelfare("egalitarian")
    assert len({Nearest(), Nearest(), LeastSubsidy()}) == 2


def test_every_rule_of_the_product_has_its_keys():
    ours = {
        kind for kind in QuestionRule.__subclasses__() if kind.__module__.startswith("exactief.")
    }
    assert ours == set(RULES)


class Quota(QuestionRule):
    key, term, plain_words = "quota", "a quota", "There is a quota."
    edge_words = "an item that is not barred"

    def allows(self, agent, item):
        return (agent, item) != (1, 0)

    def rows(self):
        return {(): Row("agent 1 often gets a or b", F(1, 2), edges={(0, 0): 1, (0, 1): 1})}


@pytest.mark.parametrize("seed", range(30))
def test_a_new_rule_is_kept_by_every_shortcut_and_named_in_the_verdict(seed, monkeypatch):
    monkeypatch.setattr(assignments, "FEW", 0)
    draw = random.Random(seed)
    values = [[draw.randint(0, 2) for _ in range(4)] for _ in range(4)]
    instance, epsilon = Instance.unnamed(values), F(seed % 3, 2)
    columns = [
        (
            sum(oracle.utilities(values, a)),
            {"total": 1, "quota": int(a[0][0] < 2), **oracle.envy_column(values, a, epsilon)},
        )
        for a in oracle.allocations(4, 4, matchings=True)
        if a[1] != (0,)
    ]
    expected = qsopt.maximise({"total": ("=", 1), "quota": (">=", F(1, 2))}, columns)
    question = Question.about(instance).with_rules([Quota(instance)]).tolerating(epsilon)
    run = Run(Budget(), FloatingGuide() if seed % 2 else None)
    answer = solve_optimum(question, run).answer()
    assert (answer.lower if answer.status == "optimal" else answer.status) == expected
    verdict, blocks = describe(answer, ours=True)
    assert "the terms below" in verdict and any("There is a quota." in block for block in blocks)
