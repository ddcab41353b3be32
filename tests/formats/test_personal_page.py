"""`report --for`: each figure against the definition, and each status in its own words."""

import re
from fractions import Fraction as F

import pytest

import exactief
from exactief import report
from exactief.formats.report.plain import show_chance
from tests.formats.test_report import DESKS, UNEVEN, hostile_results, rows, section, text_of
from tests.formats.test_sentences import changed, paid_by_outcome
from tests.support.browser import evaluate
from tests.support.command import exactief as run
from tests.support.names import AGENTS
from tests.support.samples import SAMPLES
from tests.support.shared import ROOT

FLAT, INPUTS = ROOT / "docs/examples/flat.csv", ROOT / "tests/data/inputs"
TOLD = "If you are told only your own item"
CONTENT, ENVIOUS = "nobody else's item looks better", "Someone else's item may look better"
ALLOCATING = [
    n for n, s in SAMPLES.items() if s["claim"]["problem"] in ("solve", "rent", "subsidy")
]


def words(certificate, agent):
    return text_of(report(certificate, agent=agent).partition("<body>")[2])


def bills():
    """Ann has a in two outcomes, and pays more than its worth in one."""
    values = {"Ann": [500, 300, 100], "Ben": [1, 2, 3], "Cai": [4, 5, 6]}
    lottery = [
        ("1/2", list("abc"), [-400, -300, -200]),
        ("1/4", list("acb"), [-700, -100, -100]),
        ("1/4", list("bac"), [-200, -600, -100]),
    ]
    return exactief.verify(values, lottery)


def test_the_figures_are_those_of_the_definition():
    page = report(bills(), agent="Ann")
    assert text_of(section(page, "What you may get")) == (
        "a chance 3 in 4 Worth 500.00 to you. If you get it: You pay 400.00 chance 2 in 3 "
        "You pay 700.00 chance 1 in 3 ▲ 200.00 more than it is worth to you "
        "b chance 1 in 4 Worth 300.00 to you You pay 200.00"
    )
    assert rows(section(page, TOLD))[1:7] == [
        "Your item 500.00 −500.00 0.00",
        "your average payment with this item",
        "Ben's item ≈233.33 ≈−233.33 0.00",
        "could be b (2 in 3) , c (1 in 3)",
        "Cai's item ≈166.67 ≈−166.67 0.00",
        "could be c (2 in 3) , b (1 in 3)",
    ]
    assert "then envy someone. The chance of that is 1 in 4." in words(bills(), "Ann")
    assert "You may then envy one of them. If you see what everyone got" in words(bills(), "Ann")
    assert "worth up to 400.00 more to you than your own." in words(bills(), "Ann")
    assert "You pay between 200.00 and 700.00." in words(bills(), "Ann")


def test_a_line_that_is_a_cent_off_is_explained():
    page = section(report(exactief.rent([[50] * 3] * 3, 100), agent="1"), "How your deal compares")
    assert "Your room 50.00 ≈33.34 ≈16.67" in rows(page) and "may not add up" in page
    assert "may not add up" not in words(exactief.rent([[50] * 3] * 3, 90), "1")


def test_envy_is_owned_up_to():
    result = exactief.verify(DESKS, UNEVEN)
    assert "In your eyes, 2 is 0.4 points better off than you, on average." in text_of(
        section(report(result, agent="1"), TOLD)
    )
    assert ENVIOUS in words(result, "1")
    assert CONTENT in words(result, "2") and "This draw is not fair." in words(result, "2")
    tolerant = words(exactief.solve(FLAT, epsilon=300), "Ben")
    assert "better off than you." in tolerant and "by no more than 300 points." in tolerant
    assert "This draw is fair" not in tolerant
    assert "no more than 334 points" in words(exactief.solve(FLAT, epsilon="1000/3"), "Ben")


def test_a_page_says_if_more_than_one_person_is_envied():
    values, lottery = [[1, 3, 2], [0, 1, 0], [0, 0, 1]], [(1, list("abc"))]
    said = words(exactief.verify(values, lottery), "1")
    assert "2 is 2 points better off than you. Others are ahead of you too" in said
    values[0][2] = 1
    assert "Others are ahead" not in words(exactief.verify(values, lottery), "1")


def test_a_telling_payment_has_its_own_amount_if_that_is_smaller():
    """Unpaid, agent 1 knows that agent 2 or 3 has the prize b, but not which of them has it."""
    lottery = [
        ("1/2", list("abcd"), [0, 0, 0, 0]),
        ("1/4", list("acbd"), [0, 0, 0, 0]),
        ("1/4", list("adcb"), [18, 0, 0, 0]),
    ]
    said = words(exactief.verify([[0, 6, 0, 0]] + [[1] * 4] * 3, lottery), "1")
    assert "That envy is at most 4." in said and "worth up to 6 more to you" in said


def test_what_a_payment_or_the_whole_outcome_gives_away():
    telling = words(paid_by_outcome("0", "2"), "1")
    assert (
        "envy someone. The chance of that is 1 in 2. Their deal may be worth up to 1 more to you "
        "than your own."
    ) in telling
    assert "payment can reveal what the others got" in telling
    assert "Nobody's deal beats yours" in words(paid_by_outcome("1", "2"), "1")
    assert "Even then, nobody else's deal" in words(exactief.subsidy(DESKS, payments="A"), "1")
    desks = exactief.solve(DESKS)
    assert "You will then envy someone, whichever outcome is drawn." in words(desks, "1")
    assert "what everyone got Nobody's item beats yours" in words(desks, "2")


def test_a_tenant_learns_their_terms_and_not_the_others():
    result = exactief.rent(FLAT, 2400, affordable=True, budget={"Ann": 987, "Cai": 1234})
    said = words(changed(result, reason="Forged", warnings=["Forged"]), "Ann")
    assert "your budget of 987." in said and "more than their room is worth" in said
    assert "One other person has a budget" in said
    assert "1234" not in said and "Forged" not in said
    assert "may come to more or less" in words(exactief.rent(FLAT, 2400), "Ann")


def test_a_tenant_learns_if_the_split_suits_them_better():
    result = exactief.rent(FLAT, 2400, balanced=True)
    assert "worth ≈33.33 on average, which is more." in words(result, "Ann")
    assert re.search("worth 50.00 to you. With the draw, .* which is less", words(result, "Ben"))
    assert "You pay ≈33.34." in words(exactief.rent([[50] * 3] * 3, 100), "1")


def test_no_log_nash_lottery_is_not_no_lottery():
    result = exactief.check(INPUTS / "log-nash-none.json")
    said = words(result, result.instance.agents[0])
    assert "no fair draw on these terms" in said and "something that they value above 0" in said


@pytest.mark.parametrize("name", ALLOCATING)
def test_each_status_and_each_term_has_its_words(name):
    result = exactief.check(SAMPLES[name])
    said, least = words(result, result.instance.agents[0]), result.epsilon == "least"
    assert ("There is no fair draw" in said) == (result.status == "infeasible")
    assert ("There is no answer yet" in said) == (result.status == "undecided")
    rival = "draw" if result.epsilon else "fair draw"
    assert (f"no {rival} on these terms does better" in said) == (
        result.status == "optimal" and not least
    )
    assert bool(re.search("by more than|by no more than", said)) == bool(
        result.upper if least else result.epsilon
    )
    assert ("fixed beforehand" in said) == ("marginals" in result)
    assert ("value at 0" in said) == result.wanted_only
    assert ("seats" in said) == (max(result.instance.seats) > 1)
    assert not re.search("iEF|ε|matching|utility", said)


def test_a_page_can_call_the_items_by_their_name(tmp_path):
    result = exactief.solve([[3, 2, 1], [3, 1, 2]], capacity={"a": 2}, wanted_only=True)
    result.save(path := tmp_path / "proof.json")
    assert run("report", path, "--for-each", tmp_path, "--noun", "project").code == 0
    page = (tmp_path / "1.html").read_text("utf-8")
    assert page == report(result, agent="1", noun="project")
    said = text_of(page.partition("<body>")[2])
    assert "Everyone gets one project. Some projects" in said and "item" not in said
    assert "<b>x" not in report(result, agent="1", noun="<b>x")
    assert "add --for" in run("report", path, "-o", "-", "--noun", "project").err


@pytest.mark.parametrize("noun", ["", " ", "a\nb", "x" * 41, 3])
def test_a_noun_is_a_short_word(noun, tmp_path):
    with pytest.raises(exactief.BadInput, match="at most 40 characters"):
        exactief.report_each(exactief.solve(DESKS), tmp_path / "pages", noun=noun)
    assert not (tmp_path / "pages").exists()


def test_the_chances_of_a_page_have_one_form():
    lottery = [("1/3", list("abc")), ("2/21", list("bac")), ("4/7", list("cab"))]
    page = report(exactief.verify(DESKS, lottery), agent="1")
    chances = re.findall(r"chance (\S+)", text_of(section(page, "What you may get")))
    assert chances == ["≈57%", "≈33%", "≈10%"]


def test_a_small_chance_is_never_none():
    chances = [1, F(2, 3), F(37, 100), F(3, 1000), F(1, 10**9), 1 - F(1, 10**9)]
    assert list(map(show_chance, map(F, chances))) == [
        *("certain", "2 in 3", "37%", "≈ 1 in 333", "under 1 in a million", "over 99%")
    ]


def crowded():
    """Agent 1 gets a in nine outcomes, each time with another payment."""
    names = "abcdefghij"
    lottery = [
        (F(1, 9), ["a", *names[1 + k :], *names[1 : 1 + k]], [-k, *[0] * 9]) for k in range(9)
    ]
    return exactief.verify([[5] * 10] * 10, lottery)


def test_long_lists_are_cut_without_hiding_the_worst():
    said = words(crowded(), "1")
    assert "Something in between chance 7 in 9 ▲ up to 2 more" in said
    assert "You pay 8 chance 1 in 9 ▲ 3 more" in said and said.count("'s item 5") == 7
    assert "Anyone else's item at most 5 " in said


def test_on_a_phone_nothing_overflows_and_names_stay_text():
    pages = [report(result, agent=name) for result in hostile_results()[:5] for name in AGENTS]
    pages += [report(crowded(), agent="1"), report(bills(), agent="Ann")]
    pages.append(report(exactief.rent(INPUTS / "near-ties.csv", 1200, balanced=True), agent="Una"))
    seen = evaluate(
        pages,
        320,
        """page => [
          page.documentElement.scrollWidth - page.documentElement.clientWidth,
          page.querySelectorAll("script, img, [onerror], th b, td b, h1 b, h3 b").length,
        ]""",
    )
    assert seen == [[0, 0]] * len(pages)


def test_the_command(tmp_path):
    proof, page = tmp_path / "proof.json", tmp_path / "page.html"
    exactief.rent(FLAT, 2400, affordable=True).save(proof)
    assert run("report", proof, "--for", "ann", "-o", page) == (0, "", "")
    assert page.read_text("utf-8") == report(proof, agent="Ann")
    assert "unknown agent 'Zoe'" in run("report", proof, "--for", "Zoe", "-o", page).err
    for other in (exactief.decompose([[1]]), INPUTS / "snap-payments.json"):
        with pytest.raises(exactief.BadInput, match="a page for one agent"):
            report(other, agent="1")
