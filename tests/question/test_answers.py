"""Every question has the same type of answer, and the objective supplies the words for it."""

from fractions import Fraction as F

import exactief
from exactief.api.result import answer_of
from exactief.budget import Budget
from exactief.engine.run import Run
from exactief.formats.describe import describe
from exactief.formats.report.plain import plain_choice
from exactief.problems.solve.least.closed import with_refuted_bound
from exactief.question.answers import Answer
from exactief.question.objectives import MostWelfare, Objective

FAIR, CONTESTED = [[3, 1], [1, 2]], [[2, 1], [2, 1]]
GIVEN = {"1": ["a"], "2": ["b"]}


def test_every_command_has_the_same_type_of_answer_with_the_same_type_of_value():
    results = [
        exactief.solve(FAIR),
        exactief.solve(CONTESTED, epsilon="least"),
        exactief.subsidy(CONTESTED),
        exactief.rent(CONTESTED, 3),
        exactief.verify(CONTESTED, GIVEN, payments="A"),
    ]
    answers = list(map(answer_of, results))
    assert {type(answer) for answer in answers} == {Answer}
    assert [answer.value.rational for answer in answers] == [5, 1, 1, 0, 1]


def test_the_refuted_question_is_the_one_that_has_no_lottery():
    assert answer_of(exactief.solve(FAIR)).refuted is None
    assert answer_of(exactief.solve(FAIR, epsilon="least")).refuted is None
    infeasible = answer_of(exactief.solve(CONTESTED))
    assert infeasible.refuted == infeasible.question
    least = answer_of(exactief.solve(CONTESTED, epsilon="least"))
    assert least.status == "optimal" and least.refuted is None
    least = with_refuted_bound(least, Run(Budget()))
    assert F(0) < least.refuted.epsilon == least.lower < least.upper
    assert least.refuted.objective == MostWelfare()


class Points(Objective):
    command, name, noun = "solve", "the table of points", "total"
    measure, aim = "expected total of points", "to score well"


def test_a_new_objective_is_described_in_its_own_words():
    answer = answer_of(exactief.solve(FAIR))
    answer = answer._replace(question=answer.question.with_objective(Points()))
    verdict, blocks = describe(answer)
    assert verdict.endswith("over matchings for the table of points.")
    assert [block for block in blocks if isinstance(block, str)] == [
        "Expected total of points: 5",
        "Best total without fairness: 5",
    ]
    assert "The aim is to score well." in plain_choice(answer)
