"""The HTML report and the Jupyter display, as text and in Chromium."""

import copy
import html
import random
import re
from fractions import Fraction

import pytest

from exactief import Rejected, check, decompose, report, solve, subsidy, verify
from exactief.formats.report.parts import short
from exactief.formats.terminal import printable
from exactief.text.view import show_alone, show_name, show_percent
from tests.support.browser import evaluate
from tests.support.command import exactief
from tests.support.names import AGENTS, HOSTILE, ITEMS
from tests.support.samples import SAMPLES

DESKS = [[2, 4, 0], [0, 3, 3], [0, 3, 3]]
UNEVEN = [("3/5", list("abc")), ("2/5", list("acb"))]


def text_of(fragment):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", fragment)).split())


def section(page, title):
    return re.search(rf"<h2>{title}</h2>(.*?)</section>", page, re.DOTALL)[1]


def rows(fragment):
    return [text_of(row) for row in re.findall("<tr>(.*?)</tr>", fragment)]


@pytest.fixture(scope="module")
def large():
    """14 agents, 200 outcomes with payments, and fractions of 300 digits."""
    source, n = random.Random(0), 14
    values = [[source.randint(0, 100) for _ in range(n)] for _ in range(n)]
    weights = [source.getrandbits(1000) for _ in range(200)]
    lottery = [
        (
            Fraction(weight, sum(weights)),
            source.sample("abcdefghijklmn", n),
            [source.randint(-500, 500) for _ in range(n)],
        )
        for weight in weights
    ]
    return verify(values, lottery)


@pytest.fixture(scope="module")
def large_page(large):
    return report(large)


def hostile_results():
    refused = HOSTILE | {"values": [[4, 8, 0], [0, 8, 4], [3, 6, 3]]}
    noisy = copy.deepcopy(solve(HOSTILE).certificate)
    noisy["claim"] |= {"reason": AGENTS[0], "warnings": AGENTS}
    return [
        check(noisy),
        solve(refused),
        solve(HOSTILE, bundles=True),
        subsidy(refused),
        verify(HOSTILE, [(1, ITEMS[::-1])], payments="A"),
        decompose(HOSTILE | {"values": [["1/3"] * 3] * 3}),
    ]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_kind_of_certificate_gets_the_checkers_words_and_needs_nothing_else(name):
    page = report(SAMPLES[name])
    proved = re.findall("<li>(.*?)</li>", section(page, "What the checker proved"))
    assert tuple(map(html.unescape, proved)) == check(SAMPLES[name]).proved
    assert not re.search(r"<script|<link|<img|src=|href=|url\(|@import|https?:", page)


def test_the_numbers_are_those_of_the_definition():
    page = report(verify(DESKS, UNEVEN))
    assert rows(section(page, "What the items are worth"))[1:] == ["1 2 4 0", "2 0 3 3", "3 0 3 3"]
    assert rows(section(page, "Who may get what"))[1:] == ["1 1 0 0", "2 0 3/5 2/5", "3 0 2/5 3/5"]
    graph = section(page, "Interim envy graph")
    assert rows(graph)[1:] == ["1 ▲ 2/5 −2/5", "2 −3 0", "3 −3 0"]
    assert graph.partition("<figcaption>")[0].count('<g class="envy">') == 1
    outlook = section(page, "What each agent expects")
    assert rows(outlook)[:4] == [
        "on getting a chance 100%",
        "own item 2",
        "2 12/5 ▲ envy b 60% c 40%",
        "3 8/5 c 60% b 40%",
    ]
    assert re.findall("(▲|no) interim envy", outlook) == ["▲", "no", "no"]


def test_payments_count_in_what_an_agent_expects():
    lottery = [("1/4", ["a", "b"], [4, 0]), ("3/4", ["b", "a"], [-1, 2])]
    outlook = section(report(verify([[5, 1], [2, 2]], lottery)), "What each agent expects")
    assert rows(outlook)[1:3] == ["own item 9 receives 4 0 pays 1", "2 1 b 7 ▲ envy a"]


@pytest.mark.parametrize("name", ["farkas", "subsidy", "verify"])
def test_free_text_appears_only_as_unchecked(name):
    certificate = copy.deepcopy(SAMPLES[name])
    certificate["claim"] |= {"reason": "Forged reason", "warnings": ["Forged warning"]}
    page = report(certificate)
    assert (
        page.count("Forged")
        == section(page, "Remarks that are not part of the proof").count("Forged")
        == 2
    )


def test_a_no_is_explained_from_its_proof():
    why = section(report(SAMPLES["presolved"]), "Why there is no lottery")
    assert re.findall('class="struck">(.*?)<', why) == ["0", "0", "1/4", "1/4"]
    assert "Agent 1 cannot get a: whatever agent 3 could then hold, agent 1 likes better" in why
    assert rows(section(report(SAMPLES["farkas"]), "Why there is no lottery"))[-1] == "1 a 3 3"


def test_a_no_over_assignments_counts_seats():
    why = section(report(SAMPLES["seats hall"]), "Why there is no lottery")
    assert rows(why)[1] == "1 2/3 1 0" and "have 2 seats left to accept, which is too few" in why
    why = section(report(SAMPLES["seats envy"]), "Why there is no lottery")
    assert rows(why)[1:] == ["1 1/2 2 1 0", "2 0 1 0 0"]
    assert re.findall('class="struck">(.*?)<', why) == ["0", "0", "0"]
    shared = {"rule": "hall", "agents": [0, 1]}
    certificate = solve(
        [[1, 0, 0], [1, 0, 0], [2, 1, 0], [2, 1, 0]], capacity={"a": 2}, wanted_only=True
    ).certificate
    certificate["proof"]["presolve"] = [shared, {"rule": "hall", "agents": [2, 3]}]
    assert "have 2 seats left to accept, so nobody else can get a." in report(certificate)


def test_a_no_for_marginals_gives_their_weights():
    why = section(report(SAMPLES["no marginals"]), "Why there is no lottery")
    assert rows(why)[-1] == "1 a −2" and "the sum is -1 on average" in why
    assert "No allocation meets" not in why
    # Every share is acceptable, but with these marginals agent 1 envies agent 2.
    uneven = [[1, 0, 0], [0, "3/5", "2/5"], [0, "2/5", "3/5"]]
    certificate = solve(DESKS, marginals=uneven).certificate
    certificate["proof"] = {
        "upper": {"by": "farkas", "envy": [[0, [0], 1, "1"]], "bound": "-2/5"}
        | {"marginals": [[1, 1, "4"]]}
    }
    why = section(report(certificate), "Why there is no lottery")
    assert "12/5 = 2.4 on average" in why and "the two sums together" in why
    assert "the sum is negative" not in why


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        ("-1/3", "−1/3"),
        ("2501/2", "1250.5"),
        ("-2000/3", "≈−666.7"),
        ("1e-40", "≈1e-40"),
        ("1.000000001", "≈1"),
        ("123456789012", "123456789012"),
    ],
)
def test_rounding_is_marked(number, shown):
    assert short(Fraction(number)) == shown


def test_a_percentage_never_rounds_to_certainty():
    chances = [0, Fraction(1, 10**9), Fraction(1, 3), 1 - Fraction(1, 10**9), 1]
    assert list(map(show_percent, chances)) == ["0%", "<1%", "≈33%", ">99%", "100%"]


def test_long_probabilities_are_given_in_full(large, large_page):
    assert all(f"<li>{o['probability']}</li>" in large_page for o in large["lottery"])


def test_what_is_too_large_is_said_to_be_left_out():
    page = report(solve([[int(i == j) for j in range(101)] for i in range(101)]))
    assert "What the items are worth" in section(page, "Left out")
    assert "<svg" not in page


def test_on_a_phone_nothing_overflows_and_names_stay_text(large_page):
    hostile = hostile_results()
    pages = [*map(report, hostile), *(result._repr_html_() for result in hostile)]
    pages += [large_page, *map(report, SAMPLES.values())]
    seen = evaluate(
        pages,
        320,
        """page => ({
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
          strays: page.querySelectorAll("script, img, [onerror], th b, td b").length,
          headings: [...page.querySelectorAll("th")].map(cell => cell.textContent),
          font: Math.min(...[...page.querySelectorAll("td, th, p, li")].map(
            node => parseFloat(page.defaultView.getComputedStyle(node).fontSize))),
        })""",
    )
    assert [page["strays"] for page in seen] == [0] * len(pages)
    for page in seen[: len(hostile)]:
        assert {printable(show_alone(name)) for name in AGENTS + ITEMS} <= set(page["headings"])
    assert {printable(show_name(name)) for name in AGENTS} <= set(seen[len(hostile)]["headings"])
    reports = seen[: len(hostile)] + seen[2 * len(hostile) :]
    assert [page["overflow"] for page in reports] == [0] * len(reports)
    assert min(page["font"] for page in reports) >= 12


def test_on_paper_no_table_is_cut_off(large_page):
    """The print rules, in a window as wide as the text of an A4 page."""
    pages = [large_page, *map(report, hostile_results())]
    pages = [page.replace("@media print", "@media all") for page in pages]
    cut = """page => Math.max(...[...page.querySelectorAll("table")].map(
      table => table.getBoundingClientRect().right - page.documentElement.clientWidth))"""
    assert max(evaluate(pages, 680, cut)) <= 1


def test_the_command_checks_first_and_spares_its_input(tmp_path):
    proof, page = tmp_path / "proof.json", tmp_path / "page.html"
    solve(DESKS).save(proof)
    assert exactief("report", proof, "-o", page) == (0, "", "")
    assert page.read_text(encoding="utf-8") == report(proof)
    assert exactief("report", proof, "-o", proof).code == 2
    page.unlink()
    proof.write_text(proof.read_text().replace('"value": "8"', '"value": "9"'))
    assert exactief("report", proof, "-o", page).code == 1
    assert not page.exists()
    with pytest.raises(Rejected):
        report(proof)
