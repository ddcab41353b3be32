"""Tables in the shapes that people publish: each gives the right instance, or names the way on."""

import io
import re
import shlex

import pytest

from exactief import BadInput, read_instance, rent, solve, subsidy, verify
from exactief.formats.reading import ReadOptions, read_with_notes
from tests.support.command import exactief
from tests.support.shared import shared
from tests.support.tables import FORMATS, stored, summary

ROOMS = "Attic,Garden,Box"
FORM_PLACES = f"Ann,Ben,Cai | {ROOMS} | 3 2 1 / 2 3 1 / 1 3 2"
WORKSHOPS = "Oda,Pim,Rua | Kites,Looms,Moths | "
STAMPS = [f"5/12/2025 10:0{minute}:00" for minute in range(9)]


def run(command, name, options=""):
    return exactief(command, shared(f"inputs/{name}"), *shlex.split(options))


def read(name, options=""):
    done = run("read", name, options)
    assert done.code == 0, done.err
    return summary(read_instance(io.StringIO(done.out))), done.err


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("full-grid.csv", "--ranks yes", "Oda,Pim,Rua,Sel,Tov | Lighthouse,Orchard,Quarry,Foundry,"
         "Harbour | 5 4 3 2 1 / 4 5 1 3 2 / 2 1 5 4 3 / 1 3 2 5 4 / 3 2 4 1 5"),
        ("top3-grid.csv", "--ranks yes", "Oda,Pim,Rua,Sel,Tov | Kites,Looms,Moths,Nets,Oars | "
         "3 0 2 0 1 / 0 3 1 2 0 / 1 2 3 0 0 / 0 1 0 3 2 / 2 0 0 1 3"),
        ("form-favourites.csv", "--ranks yes", FORM_PLACES),
        ("numbered-choices.csv", "--ranks yes",
         "Ines,Joss,Kamil | 105,212,340 | 2 1 0 / 0 2 1 / 1 0 2"),
        ("grid-beside-essays.csv", "--ranks yes",
         "Ines,Joss,Kamil | Vance,Wold,Yates | 2 1 0 / 0 2 1 / 1 0 2"),
        ("form-diet.csv", "--ranks yes", FORM_PLACES),
        ("form-time-slots.csv", "--ranks yes",
         "Ann,Ben,Cai | Mon 9:00,Tue 9:00,Wed 9:00 | 3 2 1 / 2 3 1 / 1 3 2"),
        ("form-two-rankings.csv", "--ranks yes --only 'Rank the rooms'", FORM_PLACES),
        ("form-two-rankings.csv", "--ranks yes --only *chores",
         "Ann,Ben,Cai | Bins,Dishes,Floor | 3 2 1 / 2 3 1 / 1 3 2"),
        ("form-greater-sign.csv", "--ranks yes", FORM_PLACES.replace("Attic", "Attic (>20 m2)")),
        ("form-brackets.csv", "--ranks yes", FORM_PLACES),
        ("form-quiz.csv", "", f"Ann,Ben,Cai | {ROOMS} | 500 300 200 / 400 400 200 / 350 450 200"),
        ("titles.csv", "--ranks yes", "Una,Vik,Wen | Graphs; theory and practice,Birds,Tides,"
         "P = NP | 3 2 1 0 / 3 1 2 0 / 0 1 2 3"),
        ("no-preference.csv", "--ranks yes",
         "Una,Vik,Wen,Xia | Maps,Birds,Tides | 3 2 1 / 3 1 2 / 1 3 2 / 3 0 0"),
        ("name-last.csv", "--ranks yes", "Una,Vik,Wen | Maps,Birds,Tides | 3 2 1 / 1 3 2 / 2 1 3"),
        ("seats-row.csv", "",
         "Una,Vik,Wen,Xia | Pottery,Chess,Yoga | 9 5 1 / 4 8 2 / 7 1 3 / 2 3 6 | seats 2 1 2"),
        ("seats-row.csv", "--skip 'Max participants' --skip xia",
         "Una,Vik,Wen | Pottery,Chess,Yoga | 9 5 1 / 4 8 2 / 7 1 3"),
        ("load-column.csv", "--skip slots",
         "Oda,Pim,Rua,Sel | Mon early,Mon late,Tue early | 2 1 0 / 0 2 1 / 1 0 2 / 1 1 0"),
        ("no-ranks-hint.csv", "--ranks yes", WORKSHOPS + "2 1 0 / 0 2 1 / 1 0 2"),
        ("comment-columns.csv", "--ranks yes", WORKSHOPS + "2 1 0 / 0 2 1 / 1 0 2"),
        ("comment-columns.csv", "--ranks yes --only *choice*", WORKSHOPS + "2 1 0 / 0 2 1 / 1 0 2"),
        ("listed-twice.csv", "--ranks yes", WORKSHOPS + "3 2 0 / 1 3 2 / 0 0 3"),
        ("word-grid.csv", "--scale Ideal=2,possible=1,Cannot=0",
         "Oda,Pim,Rua | Mon,Tue,Wed | 2 1 0 / 0 2 0 / 1 1 2"),
        ("long-table.csv", "--long Person,Item,Bid", "Oda,Pim | Kites,Looms | 3 1 / 2 4"),
        ("from-zero.soc", "", "1,2,3 | a,b,c | 3 2 1 / 3 2 1 / 1 2 3"),
        ("strict.xlsx", "", "Ann,Ben | a,b | 1 2 / 3 4"),
    ],
)  # fmt: skip
def test_the_right_instance(name, options, expected):
    assert read(name, options)[0] == expected


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("top3-grid.csv", "", "line 2, column 3: .*--ranks yes"),
        ("form-favourites.csv", "", "places in a ranking, not values; use --ranks yes"),
        ("numbered-choices.csv", "--capacity 2", "'pref1' are lists of wishes.*--ranks yes"),
        ("no-ranks-hint.csv", "", "--ranks yes"),
        ("unnamed-item.csv", "", "--ranks yes.*--items"),
        ("form-diet.csv", "", "under 'Rank the rooms' .*--ranks yes"),
        ("form-time-slots.csv", "", "under 'Rank the time slots' .*--ranks yes"),
        ("grid-beside-essays.csv", "", r"under 'Pick a tutor \[Vance\]' .*--ranks yes"),
        (
            "form-two-rankings.csv",
            "",
            "--ranks yes.*'Rank the rooms', 'Rank the chores' with --only",
        ),
        ("form-two-rankings.csv", "--ranks yes", "'Rank the rooms', 'Rank the chores' .*--only"),
        ("word-grid.csv", "", "'Ideal', 'Possible', 'Cannot'; .*--scale"),
        ("word-grid.csv", "--ranks yes", "'Ideal', 'Possible', 'Cannot'; .*--scale"),
        ("word-grid.csv", "--scale Ideal=2", "no value for 'Possible', 'Cannot'"),
        ("word-grid.csv", "--scale Ideal=2 --ranks yes", "leave out --ranks"),
        ("long-table.csv", "", "use --long 'Person,Item,Bid'; swap"),
    ],
)
def test_a_refusal_names_the_way_on(name, options, message):
    done = run("solve", name, options)
    assert (done.code, done.out) == (2, "") and re.search(message, done.err)


@pytest.mark.parametrize(
    ("name", "options", "value"),
    [
        ("numbered-choices.csv", "--ranks yes --capacity 2", "6"),
        ("comment-columns.csv", "--ranks yes", "6"),
        ("full-grid.csv", "--ranks yes", "25"),
        ("seats-row.csv", "--capacity 2", "30"),
    ],
)
def test_the_best_welfare(name, options, value):
    assert run("solve", name, f"{options} --json").json["value"] == value


@pytest.mark.parametrize(
    ("name", "options", "note"),
    [
        ("full-grid.csv", "", r"'Oda', the best item is 'Harbour' \(value 5\).* worst is 'Lighth"),
        ("full-grid.csv", "--ranks yes", "'Oda', the best item is 'Lighthouse'"),
        ("load-column.csv", "", "items 'slots', 'Mon early', 'Mon late', 'Tue early'"),
        ("seats-row.csv", "--keep 'Max participants'", "'Xia', 'Max participants'; items"),
        (
            "budget-words.csv",
            "",
            "such as budgets, use --skip 'Most I can pay'",
        ),
        ("no-preference.csv", "--ranks yes", "treated 'No preference' as no choice.*--blank"),
        ("listed-twice.csv", "--ranks yes", "twice by 'Oda', 'Rua'; the first mention counts"),
        ("titles.csv", "--ranks yes", "treated 'P = NP' as one item.*--ties yes"),
        ("unnamed-item.csv", "--ranks yes", "to add items or to give seats, use --items FILE"),
        ("form-diet.csv", "--ranks yes", "column 8, 'Rank the rooms': preferences"),
        ("form-quiz.csv", "", "column 5, 'Name': the agents' names"),
    ],
)
def test_a_guess_is_shown(name, options, note):
    assert re.search(note, read(name, options)[1])


@pytest.mark.parametrize(
    ("name", "options"), [("full-grid.csv", ""), ("top3-grid.csv", "--empty 0")]
)
@pytest.mark.parametrize("command", ["solve", "subsidy", "rent --rent 3"])
def test_an_answer_warns_that_values_may_be_places(name, options, command, tmp_path):
    verb, _, more = command.partition(" ")
    options += f" {more} --quiet"
    assert re.search("^Warning: .*--ranks yes", run(verb, name, options).out, re.M)
    proof = tmp_path / "proof.json"
    assert "--ranks" in run(verb, name, f"{options} --json -o {proof}").json["warnings"][-1]
    assert exactief("check", proof).code == 0
    for silent in (run(verb, name, f"{options} --ranks no"), exactief(verb, proof, *more.split())):
        assert silent.code == 0 and "--ranks" not in silent.out + silent.err


def test_the_warning_in_python(caplog):
    orders = [[1, 2, 3], [2, 1, 3], [3, 1, 2]]
    results = [solve(orders), subsidy(orders), rent(orders, 1), solve(orders, epsilon="least")]
    for result in [*results, verify(orders, {1: "c", 2: "a", 3: "b"})]:
        assert "--ranks" in result.warnings[-1] and "--ranks" in str(result)
    assert not caplog.text
    assert not solve(read_instance(orders, ranks=False)).warnings and not caplog.text
    assert not solve(read_instance(orders)).warnings and "--ranks" in caplog.text


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        ([[1, 0, 2], [0, 2, 1]], True),
        ([[1.0, 2.0], [2.0, 1.0]], True),
        ([[1, 2, 3]] * 4 + [[1, 1, 3]], True),
        ([[1, 2, 3]] * 3 + [[1, 1, 3]], False),
        ([[1, 0], [0, 1]], False),
        ([[2, 3, 4], [4, 3, 2]], False),
    ],
)
def test_which_rows_may_be_places(rows, warned):
    assert bool(read_with_notes(rows).warnings) == warned


def test_a_column_too_many_for_a_rent():
    refusal = run("rent", "budget-words.csv", "--rent 2300 --quiet")
    assert refusal.code == 2
    assert re.search("'Street room', 'Most I can pay'.*--skip.*--budget.*--one-each", refusal.err)
    limits = {"Ann": "900", "Ben": "950", "Cai": "1100"}
    answer = run("rent", "budget-words.csv", "--rent 2300 --budget 'most i can pay' --json").json
    assert (answer["budget"], answer["value"]) == (limits, "50")
    assert (
        rent(shared("inputs/budget-words.csv"), 2300, budget="Most I can pay")["budget"] == limits
    )


@pytest.fixture(params=FORMATS)
def load(request, tmp_path):
    """Read a table with `/` between its rows and `|` between its cells, in every format."""

    def load(table, form=False, **options):
        rows = [line.split("|") for line in table.split(" / ")]
        if form:
            rows = [[stamp, *row] for stamp, row in zip(["Timestamp", *STAMPS], rows)]
        rows = [[int(cell) if cell.isdigit() else cell or None for cell in row] for row in rows]
        loaded = read_with_notes(
            stored(rows, request.param, tmp_path / "t"), ReadOptions(**options)
        )
        return summary(loaded.instance), "\n".join(loaded.notes)

    return load


LISTS = "Una,Vik,Wen | Maps,Birds,Tides | 3 2 1 / 1 3 2 / 2 1 3"
TOP_TWO = "Una,Vik,Wen | Maps,Birds,Tides | 2 1 0 / 0 2 1 / 1 0 2"


@pytest.mark.parametrize("form", [False, True])
@pytest.mark.parametrize(
    ("table", "expected"),
    [
        # The cells decide, whatever the headings say.
        ("Name|Essen|Kurse / Una|Vegan|Maps;Birds;Tides / Vik|Vegan|Birds;Tides;Maps / "
         "Wen|Halal|Tides;Maps;Birds", LISTS),
        ("Name|Food preferences|Your dates|Age / Una|Nuts;Eggs|Maps, Birds, Tides|9 / "
         "Vik|Nuts;Fish|Birds, Tides, Maps|8 / Wen|Nuts;Eggs|Tides, Maps, Birds|9", LISTS),
        ("Temas|Quién / Maps;Birds;Tides;|Una / Birds;Tides;Maps;|Vik / Tides;Maps;Birds;|Wen",
         LISTS),
        ("Name|A|B|C|Team / Una|Maps|Birds|Tides|Red / Vik|Birds|Tides|Maps|Red / "
         "Wen|Tides|Maps|Birds|Blue", LISTS),
        ("Name|Reason for choice 1|Choice 1|Choice 2|Reason for choice 2 / Una|Fun|Maps|Birds|Near "
         "/ Vik||Birds|Tides|Why not / Wen|Fun|Tides|Maps|", TOP_TWO),
        ("Name|Maps|Birds|Tides|Say why your first choice|Say why your second choice / "
         "Una|1|2||I sail|I fly / Vik||1|2|Eggs|Salt / Wen|2||1|Moon|Ink", TOP_TWO),
        ("Name|wahl1|wahl2 / Una|Maps|Birds / Vik|Birds|Tides / Wen|Tides|Maps", TOP_TWO),
        *(
            (f"Name|Wish 1|Wish 2|Wish 3 / Una|Maps|Birds|{word} / Vik|Birds|{word}|Tides / "
             f"Wen|Tides|Maps|{word}", TOP_TWO)
            for word in ("Any", "x", "Select...", "no preference", "--", "(none)")
        ),
        ("Name|Rank them / Una|A > 5;B;C / Vik|B;C;A > 5 / Wen|C;A > 5;B",
         "Una,Vik,Wen | A > 5,B,C | 3 2 1 / 1 3 2 / 2 1 3"),
        ("Name|Rank them / Una|Tea; hot;Milk; / Vik|Milk;Tea; hot;",
         "Una,Vik | Tea; hot,Milk | 2 1 / 1 2"),
        ("Name|Wishes / Una|Den (small, dark), Loft / Vik|Loft, Den (small, dark)",
         "Una,Vik | Den (small, dark),Loft | 2 1 / 1 2"),
        ("Name|First choice / Una|Graphs; theory / Vik|Birds",
         "Una,Vik | Graphs; theory,Birds | 1 0 / 0 1"),
        ("Name|Rank all [of] them [Den [top]]|Rank all [of] them [Loft] / Una|2|1 / Vik|1|2",
         "Una,Vik | Den [top],Loft | 1 2 / 2 1"),
        ("Name|Topic1|Topic2 / Una|7|5 / Vik|5|9 / Wen|9|7",
         "Una,Vik,Wen | 5,7,9 | 1 2 0 / 2 0 1 / 0 1 2"),
    ],
)  # fmt: skip
def test_rankings_of_the_same_kinds(load, table, expected, form):
    assert load(table, form, ranks=True)[0] == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Name|Total score|Den|Den [Score]|Den [Feedback]|Loft|Loft [Score]|Loft [Feedback] / "
         "Una|0|5|0||3|1| / Vik|0|2|0||6|0|", "Una,Vik | Den,Loft | 5 3 / 2 6"),
        ("Name|Den|Punten - Den|Loft|Punten - Loft / Una|5|0|3|0 / Vik|2|0|6|0",
         "Una,Vik | Den,Loft | 5 3 / 2 6"),
        ("Name|Den|Large - Den|Loft|Large - Loft / Una|5|6|3|4 / Vik|2|3|6|8",
         "Una,Vik | Den,Large - Den,Loft,Large - Loft | 5 6 3 4 / 2 3 6 8"),
    ],
)  # fmt: skip
def test_the_marks_of_a_quiz(load, table, expected):
    assert load(table, form=True)[0] == expected


def test_ids_of_any_kind_of_people(load):
    table = "Reviewer ID|x|y / 2|5|1 / 4|0|3 / 9|2|2"
    assert load(table)[0] == "2,4,9 | x,y | 5 1 / 0 3 / 2 2"
    rising = "Gutachter|x|y|z / " + " / ".join(f"{k * k}|5|7|{k % 2}" for k in range(2, 9))
    assert "--agent-column 'Gutachter'" in load(rising)[1]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("Name|Mon|Tue|Wed / Una|Yes|Maybe|No / Vik|No|Yes|Maybe", {"ranks": True}, "--scale"),
        ("Name|Slot 1|Slot 2|Slot 3 / Una|ok|ok|nie / Vik|nie|ok|nie", {"ranks": True}, "--scale"),
        ("Name|Free? [Mon]|Free? [Tue] / Una|◯|◯ / Vik|×|◯", {}, "'◯', '×'; .*--scale"),
        ("Name|Rank your top 2 best [x]|Rank your top 2 best [y] / Una|1|2", {}, "--ranks yes"),
        ("Name|Rank the rooms [x]|Rank the rooms [y]|Rank the jobs [p]|Rank the jobs [q] / "
         "Una|1|2|2|1 / Vik|2|1|2|1", {"ranks": True},
         r"'Rank the rooms', 'Rank the jobs' .*--only 'Rank the rooms \[\*'"),
        ("Name|Mon choice 1|Mon choice 2|Tue choice 1|Tue choice 2 / Una|x|y|p|q / Vik|y|x|q|p",
         {"ranks": True}, r"'Mon choice 1', .*'Tue choice 2' .*--only 'Mon choice \*'"),
        ("Name|x|Pet|y|Town / Una|1|cat|5|Ely / Vik|3|dog|4|Rye", {}, "'Pet', 'Town' .*--only"),
        ("Who|What|Rank / Una|x|1 / Una|y|2 / Vik|y|1", {}, "--long 'Who,What,Rank', with --ranks"),
        ("Name|Wish 1|Wish 2 / Una|x|#REF! / Vik|y|x", {"ranks": True}, "spreadsheet's error"),
        ("Name|x|y / Una|1|0 / Vik|1|2", {"ranks": True}, "--blank 0"),
    ],
)  # fmt: skip
def test_refusals_of_the_same_kinds(load, table, options, message):
    with pytest.raises(BadInput, match=message):
        load(table, **options)


def test_ties_are_split_on_evidence_or_as_stated(load):
    table = "Name|Wish 1|Wish 2 / Una|p = q|r / Vik|r|s; t"
    assert load(table, ranks=True)[0] == "Una,Vik | p = q,r,s; t | 2 1 0 / 0 2 1"
    assert load(table, ranks=True, ties=True)[0] == "Una,Vik | p,q,r,s,t | 2 2 1 0 0 / 0 0 2 1 1"
    table = "Name|Wish 1|Wish 2 / Una|Art; history|Maps / Vik|Art|Maps"
    split, notes = load(table, ranks=True)
    assert split == "Una,Vik | Art,history,Maps | 2 2 1 / 2 0 1"
    assert re.search("'Art; history' .*--ties no", notes)
    whole = "Una,Vik | Art; history,Maps,Art | 2 1 0 / 0 1 2"
    assert load(table, ranks=True, ties=False)[0] == whole
    lists = "Name|Wishes / Una|a > b;c, d / Vik|c, d;a"
    assert load(lists, ranks=True, ties=False)[0] == "Una,Vik | a > b,c, d,a | 2 1 0 / 0 2 1"


def test_words_for_no_choice(load):
    table = "Name|Wish 1|Wish 2 / Una|Any|Maps / Vik|Maps|Pass"
    assert load(table, ranks=True, blank=("pass",))[0] == "Una,Vik | Maps | 1 / 1"
    assert load(table, ranks=True, keep=("Any",))[0] == "Una,Vik | Any,Maps,Pass | 2 1 0 / 0 2 1"
    grid = "Name|x|y|z / Una|1|0|2 / Vik|0|0|1"
    assert load(grid, ranks=True, blank=("0",))[0] == "Una,Vik | x,y,z | 2 0 1 / 0 0 2"


def test_ticked_boxes_are_noted(load):
    ticks = ["p;q", "p;r", "q;r", "p;s", "q;s", "r;s"]
    table = "Name|Wishes / " + " / ".join(f"Kid {k}|{cell}" for k, cell in enumerate(ticks))
    assert "ticked boxes" in load(table, ranks=True)[1]
    assert "ticked boxes" not in load(table + " / Una|s;p", ranks=True)[1]


def test_the_advice_on_a_second_answer_can_be_pasted(tmp_path):
    rows = zip(STAMPS, ["Una,1,5", "Vik,2,6", "Una,3,7", "Vik,4,8"])
    (tmp_path / "t.csv").write_text("Timestamp,Name,x,y\n" + "\n".join(map(",".join, rows)))
    advice = re.search("use ((--skip '[^']*' ?)+)", exactief("read", tmp_path / "t.csv").err)
    assert exactief("read", tmp_path / "t.csv", *shlex.split(advice[1])).out.endswith(
        "agent,x,y\nUna,3,7\nVik,4,8\n"
    )


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Maps,Birds,Tides,Una\nBirds,Tides,Maps,Vik\nTides,Maps,Birds,Wen\n", {}, LISTS),
        ("Maps;Birds;Tides;,Una\nBirds;Tides;Maps;,Vik\nTides;Maps;Birds;,Wen\n", {}, LISTS),
        ("Una,4,Maps,Birds\nVik,6,Birds,Tides\nWen,4,Tides,Maps\n", {}, TOP_TWO),
        ("Una,Red,Maps,Birds\nVik,Red,Birds,Tides\nWen,Red,Tides,Maps\n",
         {"skip": "column 2", "header": False}, TOP_TWO),
        ("Our class,\n,\nRanking,Name\nMaps;Birds,Una\nBirds;Tides,Vik\nTides;Maps,Wen\n", {},
         TOP_TWO),
        ("Who,Wishes,\nName,Wish 1,Wish 2\nUna,Maps,Birds\nVik,Birds,Tides\nWen,Tides,Maps\n", {},
         TOP_TWO),
        ("Name,Wish 1,Wish 2\nUna,1.05E+02,7\nVik,7.0,105\nTotal,112,112\n", {},
         "Una,Vik | 7,105 | 1 2 / 2 1"),
        ("Name,Wish 1,Wish 2\nUna,Maps.,Birds\nVik,Birds,Tides\nWen,Tides,Maps\n", {}, TOP_TWO),
        ("生徒,第1希望,第2希望\nUna,Maps,Birds\nVik,Birds,Tides\nWen,Tides,Maps\n", {}, TOP_TWO),
        ("Name,Wishes\nUna,Maps;Birds\nVik,Birds;Tides\nWen,Tides;Maps\n\nSent by post\n", {},
         TOP_TWO),
    ],
)  # fmt: skip
def test_lists_in_text_with_little_to_go_by(text, options, expected):
    assert summary(read_instance(io.StringIO(text), ranks=True, **options)) == expected
