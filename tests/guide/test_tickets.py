"""The search for tickets, against the definitions of envy, seats and the penalty."""

import random
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pytest

import exactief
from exactief.api.ruling import stated_rules
from exactief.budget import Budget
from exactief.engine.run import Terms
from exactief.guide.floating import FloatingGuide
from exactief.guide.tickets import chains, urn, weighing
from exactief.guide.tickets.groups import Choices
from exactief.guide.tickets.rows import SparseRows
from exactief.matching.assignment import find_matching
from exactief.model.envy import interim_envy, worst_envy
from exactief.model.instance import as_allocation
from exactief.model.lottery import Outcome
from exactief.question.question import Question
from exactief.spaces.single import least_envious
from tests.benchmarks.families import students, workshops


def terms_of(values, seats, rules=()):
    instance = exactief.Instance.unnamed(values).with_seats([seats] * len(values[0]), True)
    question = Question.about(instance, stated=stated_rules(rules, instance))
    return Terms(instance, question.graph(), question.restriction().knapsacks, [])


def shaken(terms, depth, merge):
    values, start = np.array(terms.instance.values, float), [find_matching(terms.graph)]
    groups = Choices(values, terms).groups(depth, merge, start)
    rows = SparseRows(values, groups, terms, Budget())
    found = urn.Urn(rows, np.tile(rows.as_tickets(start), (6, 1)), Budget())
    found.shake()
    return found


def as_lottery(matchings):
    counts = Counter(matchings).items()
    return [Outcome(F(count, len(matchings)), as_allocation(m)) for m, count in counts]


KINDS = {
    "wishes": (students(14, 1), 1, 5, False),
    "seats": (workshops(15, 1), 3, 4, False),
    "no spare seat": (workshops(12, 2), 2, 6, False),
    "merged": (workshops(80, 1), 16, 2, True),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_urn_knows_its_envy_and_keeps_to_the_seats(kind):
    values, seats, depth, merge = KINDS[kind]
    terms = terms_of(values, seats)
    found = shaken(terms, depth, merge)
    assert (found.rows.n < len(values)) == merge
    for _ in range(5):
        found.sweep(enough=-1)
        matchings = found.rows.as_matchings(found.tickets)
        assert len(set(matchings)) > 1
        assert all(max(Counter(each).values()) <= seats for each in matchings)
        true = max(0, *interim_envy(terms.instance, as_lottery(matchings)).values())
        # A group sees each item as its most envious member does.
        assert found.envy() >= true - 1e-6 if merge else found.envy() == pytest.approx(true)


@pytest.mark.parametrize("kind", KINDS)
def test_a_chain_changes_the_penalty_by_what_is_predicted(kind):
    values, seats, depth, merge = KINDS[kind]
    found, rng = shaken(terms_of(values, seats), depth, merge), np.random.default_rng(1)
    rows, tickets = found.rows, found.tickets
    shifts, weights = rng.random(rows.count + 1), rng.random(rows.count + 1)
    shifts[-1] = -1e9

    def penalty(tickets):
        return np.maximum(rows.sums(tickets)[0] + shifts, 0) ** 2 @ weights

    predicted = urn._Penalty(rows, tickets, rows.envy, rows.sums(tickets)[0] + shifts, weights)
    lengths = set()
    for proposed in chains.propose(rows, tickets, 60, 4, rng):
        for ticket, entering, change in zip(*proposed[:2], predicted.changes(proposed)):
            moved = tickets.copy()
            moved[ticket, rows.group[entering]] = rows.slot[entering]
            assert penalty(moved) - penalty(tickets) == pytest.approx(change, abs=1e-6)
            lengths.add(len(entering))
    assert lengths >= {2, 3}


def test_tickets_come_to_fit_the_knapsacks():
    values = workshops(30, 1)
    terms = terms_of(values, 8, [exactief.Rule(items=["a", "b"], max=9)])
    start = find_matching(terms.graph)
    assert sum(item < 2 for item in start) > 9
    found = list(FloatingGuide().less_envy(terms, [start], F(2), False, Budget()))
    assert found and all(sum(item < 2 for item in each) <= 9 for t in found for each in t)


def test_six_hundred_people_in_workshops_are_merged_and_envy_little():
    terms = terms_of(workshops(600, 1), 120)
    start = least_envious(terms.instance.whole[0], terms.graph, Budget())
    *_, last = FloatingGuide().less_envy(terms, [start], F(1, 2), False, Budget())
    assert worst_envy(terms.instance, as_lottery(last)) <= F(1, 2)


@pytest.mark.parametrize("factor", [10**400, F(1, 10**400)])
def test_no_value_is_too_long(factor):
    terms = terms_of([[value * factor for value in row] for row in students(20, 1)], 1)
    start = [find_matching(terms.graph)]
    *_, last = FloatingGuide().less_envy(terms, start, F(factor), False, Budget())
    assert worst_envy(terms.instance, as_lottery(last)) <= factor * F(1001, 1000)


@pytest.mark.parametrize("seed", range(30))
def test_the_worst_envy_is_the_largest_of_all_rows(seed):
    rng = random.Random(seed)
    values = [[F(rng.randint(-2, 4), 2) for _ in range(3)] for _ in range(2)] * 2
    instance = exactief.Instance("1234", "abc", values, signed=True)
    owners = {tuple(rng.choices(range(4), k=3)) for _ in range(5)}
    lottery = [
        Outcome(
            F(rng.randint(1, 5), 7),
            tuple(tuple(j for j in range(3) if each[j] == i) for i in range(4)),
            tuple(F(rng.randint(0, 2), 3) for _ in range(4)) if seed % 2 else None,
        )
        for each in sorted(owners)
    ]
    for seeing in (False, True):
        rows = interim_envy(instance, lottery, seeing).values()
        assert worst_envy(instance, lottery, seeing) == max(0, *rows)


@pytest.mark.parametrize("kind", ["seats", "merged"])
def test_weighing_knows_its_envy_and_lowers_it(kind):
    values, seats, depth, merge = KINDS[kind]
    terms = terms_of(values, seats)
    found = shaken(terms, depth, merge)
    for _ in range(6):
        found.double()
    found.shake()
    matchings = found.rows.as_matchings(found.tickets)
    *_, (envy, copies) = weighing.weigh(found.rows, found.tickets, Budget())
    weighed = [matching for matching, count in zip(matchings, copies) for _ in range(count)]
    exact = worst_envy(terms.instance, as_lottery(weighed))
    assert exact == pytest.approx(envy, rel=1e-4)
    assert exact < worst_envy(terms.instance, as_lottery(matchings))
