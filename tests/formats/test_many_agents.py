"""Answers for more agents than fit side by side: a row for each, and the outcomes on request."""

import re
from collections import Counter
from fractions import Fraction as F

import pytest
from rich.cells import cell_len

import exactief
from exactief.formats.report import page
from tests.support.browser import evaluate
from tests.support.command import exactief as command


def a_class(n, name="Student number {}", item="A project on topic {}"):
    """Return wishes for projects i, i + 1 and i + 2, and a lottery that shifts everyone alike."""
    agents, items = [name.format(i) for i in range(n)], [item.format(j) for j in range(n + 2)]
    values = [[{0: 3, 1: 2, 2: 1}.get(j - i, 0) for j in range(n + 2)] for i in range(n)]
    lottery = [
        (chance, {agent: [items[i + shift]] for i, agent in enumerate(agents)})
        for shift, chance in enumerate([F(1, 2), F(1, 3), F(1, 6)])
    ]
    return exactief.Instance(agents, items, values, wanted_only=True), lottery


@pytest.fixture(scope="module")
def verified():
    return exactief.verify(*a_class(31))


def widest(text):
    return max(map(cell_len, text.splitlines()))


def test_each_agent_has_a_row_with_their_chances_best_first(verified):
    row = re.search(r"^Student number 7 +(A.*)", str(verified), re.M)[1]
    assert row == (
        "A project on topic 7 (1st) 50%, A project on topic 8 (2nd) ≈33%, "
        "A project on topic 9 (3rd) ≈17%"
    )


def test_the_count_of_choices_agrees_with_the_outcomes():
    values = [[(3 * i + 5 * j) % 11 for j in range(11)] for i in range(11)]
    names = exactief.read_instance(values, ranks=False)
    shifts = {0: F(1, 2), 1: F(1, 4), 3: F(1, 4)}
    lottery = [(p, [names.items[(i + s) % 11] for i in range(11)]) for s, p in shifts.items()]
    lottery[0] = (F(1, 2), [names.items[(4 * i + 1) % 11] for i in range(11)])
    labels = {10: "1st", 9: "2nd", 8: "3rd", 7: "4th", 6: "5th", 0: "unranked"}
    counts = [
        Counter(
            labels.get(values[i][names.items.index(item)], "6th or lower")
            for i, item in enumerate(items)
        )
        for _, items in lottery
    ]
    table = str(exactief.verify(names, lottery)).split("fewest  most\n")[1].split("\n\n")[0]
    rows = {row[0]: row[1:] for row in (re.split("  +", line) for line in table.splitlines())}
    assert set(rows) == set().union(*counts)
    for label, (mean, least, most) in rows.items():
        numbers = [count[label] for count in counts]
        exact = sum(p * k for (p, _), k in zip(lottery, numbers))
        assert F(mean.removeprefix("≈ ")) == round(exact, 1)
        assert mean.startswith("≈") == (exact != round(exact, 1))
        assert (int(least), int(most)) == (min(numbers), max(numbers))


def test_eight_agents_still_stand_side_by_side():
    assert re.search("^probability +Student number 0 ", str(exactief.verify(*a_class(8))), re.M)
    assert "may get" in str(exactief.verify(*a_class(9)))


def test_the_outcomes_are_listed_on_request(verified, tmp_path):
    verified.save(path := tmp_path / "class.json")
    arguments = ["verify", path, path, "--wanted-only", "--quiet"]
    brief, whole = command(*arguments).out, command(*arguments, "--outcomes").out
    assert "gets A project" not in brief and "--outcomes lists them" in brief
    shares = re.findall(r"(Student number \d+) gets (A project on topic \d+)", whole)
    drawn = [(a, item) for _, outcome in verified.lottery for a, (item,) in outcome.items()]
    assert shares[: len(drawn)] == drawn
    assert max(widest(brief), widest(whole)) <= 120


@pytest.mark.parametrize("name", ["李" * 70 + "{}", "W" * 300 + "{}", "a b " * 60 + "{}"])
def test_long_names_wide_matrices_and_rules_fit_a_terminal(name):
    instance, lottery = a_class(9, name, name)
    chances = exactief.verify(instance, lottery).marginals
    rule = exactief.Rule(name=name, agents=instance.agents, items=instance.items, max=9)
    result = exactief.solve(instance, marginals=chances, rules=[rule], epsilon=3)
    assert result.status == "optimal"
    assert widest(str(result)) <= 120


def test_three_hundred_agents_fit_a_terminal():
    instance, _ = a_class(300)
    text = str(exactief.solve(instance))
    assert widest(text) <= 120
    assert all(f"\n{agent} " in text for agent in instance.agents)


def test_many_tenants_get_their_rooms_and_bills():
    values = [[1000 * (i == j) + 100 for j in range(9)] for i in range(9)]
    text = str(result := exactief.rent(values, "1000.00", balanced=True))
    assert re.search(r"^9 +i \(1st\) 100%$", text, re.M) and "pays on average" in text
    assert "envy of 2 cents at most" in " ".join(text.split())
    assert "9 gets i and pays ≈ 111.1" in exactief.report(result)


def test_the_report_leads_with_people_and_folds_the_outcomes(verified):
    html = exactief.report(verified)
    opened = re.findall(r"<section[^>]*><h2>(.*?)</h2>", html)
    folded = re.findall(r'<details class="more"><summary><h2>(.*?)</h2>', html)
    assert opened.index("Who gets which choice") + 1 == opened.index("Each agent&#39;s chances")
    assert folded[0] == "Lottery, outcome by outcome" and "Interim envy" in folded
    assert html.index("Each agent&#39;s chances") < html.index(folded[0])


def test_a_draw_for_a_class_lists_who_gets_each_item(tmp_path):
    values = {f"Student number {i}": [3, 2 * (i % 2), 0] for i in range(40)}
    exactief.solve(values, capacity={"a": 25, "b": 20}, epsilon=3).save(path := tmp_path / "p.json")
    drawn, text = exactief.draw(path, seed=1).allocation, command("draw", path, "--seed", 1).out
    listed = " ".join(text.partition("taken")[2].split())
    for item, seats in (("a", 25), ("b", 20)):
        holders = [name for name, bundle in drawn.items() if bundle == [item]]
        assert f"{item} {len(holders)} of {seats} seats {', '.join(holders)} " in listed
    assert " c 0 of 1 seat" in listed and widest(text) <= 120


def test_a_report_names_the_outcomes_that_it_has_no_room_for(verified, monkeypatch):
    monkeypatch.setattr(page, "MAX_SHARES", 92)
    html = exactief.report(verified)
    assert " gets A project" not in html and "exactief export --format csv" in html


@pytest.mark.parametrize("width", [360, 1280])
def test_a_class_needs_no_sideways_scrolling(verified, width):
    overflow = """d => [d.documentElement, ...d.querySelectorAll("section .scroll:has(.lists)")]
        .map(e => e.scrollWidth - e.clientWidth)"""
    assert evaluate([exactief.report(verified)], width, overflow) == [[0, 0]]
