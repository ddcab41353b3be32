"""Wishes as people write them are read rightly, noted or refused, but never misread in silence."""

import io

import pandas
import pytest

import exactief
from exactief import BadInput
from exactief.formats.reading import ReadOptions, read_with_notes
from exactief.formats.reading.options import ItemList

ROOMS = ItemList(["105", "212", "340"])
NUMBERS = ItemList(["1", "2", "3"])
CYCLE = "Ann,Attic,Den,Box / Ben,Den,Box,Attic / Cai,Box,Attic,Den"
PAIRS = "Ann,Clay,Wood / Ben,Wood,Glass / Cai,Glass,Clay"
CODES = "Ann;105;212 / Ben;212;340 / Cai;340;105"


def load(source, **options):
    """Return what is read from an object, or from a text with ` / ` between its lines."""
    if isinstance(source, str):
        source = io.StringIO(source.replace(" / ", "\n") + "\n")
    return read_with_notes(source, ReadOptions(**{"ranks": True, **options}))


def wishes(source, **options):
    """Return each agent's items in one text, the best first."""
    instance = load(source, **options).instance
    return {
        agent: " ".join(j for v, j in sorted(zip(row, instance.items), key=lambda x: -x[0]) if v)
        for agent, row in zip(instance.agents, instance.values)
    }


def notes(source, **options):
    return "\n".join(load(source, **options).notes)


def refusal(source, **options):
    with pytest.raises(BadInput) as error:
        load(source, **options)
    return str(error.value)


@pytest.mark.parametrize("copies", [1, 9])
@pytest.mark.parametrize("mark", ["X", "no", "veto"])
@pytest.mark.parametrize(
    "rows", [("1,2,_", "2,1,_", "_,1,2"), ("1,2,_", "2,_,1", "_,1,2"), ("1,1,_", "1,_,_", "_,1,2")]
)
def test_a_word_among_places_is_no_list(rows, mark, copies):
    lines = [f"P{k},{row.replace('_', mark)}" for k, row in enumerate(rows * copies)]
    table = " / ".join(["Name,Oslo,Rome,Lima", *lines])
    assert f"--blank '{mark}'" in refusal(table)
    assert wishes(table, blank=(mark,))["P2"] == "Rome Lima"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"Name,Preferred room,Second choice,Third choice / {CYCLE}", "Attic Den Box"),
        (f"Name,First choice,Otherwise,Third choice / {CYCLE}", "Attic Den Box"),
        (f"Name,Project,2nd choice / {PAIRS}", "Clay Wood"),
    ],
)
def test_a_column_fills_the_place_that_no_heading_asks_for(table, expected):
    assert wishes(table)["Ann"] == expected


@pytest.mark.parametrize("heading", ["Reserve", "Other choices", "Not this one"])
def test_a_further_column_of_the_same_items_is_asked_about(heading):
    table = f"Name,Choice 1,Choice 2,{heading} / {CYCLE}"
    assert all(part in refusal(table) for part in (heading, "--keep", "--skip", "--only"))
    assert wishes(table, keep=(heading,))["Ann"] == "Attic Den Box"
    assert wishes(table, skip=(heading,))["Ann"] == "Attic Den"


def test_every_doubtful_column_is_named():
    table = f"Name,Last year,Top pick,Runner-up / {CYCLE}"
    assert "'Last year', 'Runner-up'" in refusal(table)
    assert wishes(table, keep=("Runner-up",), skip=("Last year",))["Ann"] == "Den Box"
    assert "'Project'" in refusal("Name,Project,2nd choice / Ann,Clay,Wood / Ben,Glass,Iron")


def test_a_column_that_repeats_the_choices_is_skipped():
    table = "Name,Last year,Choice 1,Choice 2 / Ann,Clay,Clay,Wood / Ben,Clay,Wood,Glass"
    assert wishes(table)["Ben"] == "Wood Glass"


def test_a_kept_column_takes_the_free_place():
    table = f"Name,Second choice,Third choice,Dream / {CYCLE}"
    assert wishes(table, keep=("Dream",))["Ann"] == "Box Attic Den"


@pytest.mark.parametrize(
    "headings", ["Erstwunsch;Zweitwunsch", "1st;2nd", "First;Second", "Preference A;Preference B"]
)
def test_numbers_under_choices_are_not_values(headings):
    table = f"Schüler;{headings} / {CODES}"
    assert "--ranks yes" in refusal(table, ranks=None)
    assert wishes(table)["Cai"] == "340 105"


@pytest.mark.parametrize("stem", ["Wybór {}", "Opción {}", "第{}希望", "Room {}"])
def test_counted_headings_note_the_other_reading(stem):
    table = f"Name;{stem.format(1)};{stem.format(2)} / {CODES}"
    assert "use --ranks yes" in notes(table, ranks=None)
    assert wishes(table)["Cai"] == wishes(table, items=ROOMS)["Cai"] == "340 105"
    table = ",".join(["alumno", *map(stem.format, "123")]) + " / Ana,2,3,1 / Bea,3,1,2 / Ciro,1,2,3"
    assert "--items" in notes(table)
    assert wishes(table, items=NUMBERS)["Ana"] == "2 3 1"


@pytest.mark.parametrize("headings", ["Room 1,Room 2", "First,Second", "Preference A,Preference B"])
def test_bids_under_counted_headings_stay_values(headings):
    assert load(f"Name,{headings} / Ann,500,300 / Ben,450,350", ranks=None).notes == []


@pytest.mark.parametrize(
    "form",
    [
        "1. {}, 2. {}, 3. {}",
        "1) {} 2) {} 3) {}",
        "2. {1}; 1. {0}; 3. {2}",
        "['{}', '{}', '{}']",
        "['{}' '{}' '{}']",
        "('{}', '{}', '{}')",
        '[""{}"", ""{}"", ""{}""]',
        "[{}, {}, {}]",
        "{}、{}、{}",
        "{}，{}，{}",
        "{} -> {} -> {}",
        "{}=>{}=>{}",
        "{} → {} → {}",
    ],
)
def test_lists_in_one_cell(form):
    ann, ben = form.format("Clay", "木工", "Glass"), form.format("Glass", "Clay", "木工")
    table = f'Name,Ranking / Ann,"{ann}" / Ben,"{ben}"'
    assert wishes(table) == {"Ann": "Clay 木工 Glass", "Ben": "Glass Clay 木工"}
    assert "--ranks yes" in refusal(table, ranks=None)


def test_numbers_that_belong_to_names_stay():
    table = "Name,Ranking / Ann,1. Clay;2. Wood / Ben,2. Wood;1. Clay"
    assert wishes(table)["Ben"] == "2. Wood 1. Clay"


def test_an_unknown_mark_is_refused():
    assert "put ; between" in refusal("Name,Ranking / Ann,Clay/Wood / Ben,Wood/Clay")


def test_real_lists_in_a_column():
    records = [
        {"Name": "Ann", "Ranking": ["Clay, wet", "Wood", "Kid's art"]},
        {"Name": "Ben", "Ranking": [["Wood", "Kid's art"], "Clay, wet"]},
    ]
    for source in (records, pandas.DataFrame(records)):
        instance = load(source).instance
        assert instance.items == ("Clay, wet", "Wood", "Kid's art")
        assert instance.values == ((3, 2, 1), (2, 3, 3))


def test_grades_are_not_handed_out():
    table = "Name,Mon,Tue,Wed / Ann,High,Low,Medium / Cai,Medium,Low,High / Dev,Low,High,Medium"
    assert "--scale" in notes(table)
    assert "--scale" in refusal(f"{table} / Ben,Low,High,High")


@pytest.mark.parametrize(
    ("source", "answer"),
    [
        *(
            (f"Name,Choice 1,Choice 2 / Ann,Clay,Wood / Ben,Wood,{x} / Cai,Wood,Clay", x)
            for x in ("No second choice", "None of these", "I don't mind")
        ),
        ("Name,Choice 1,Choice 2 / Ann,1,2 / Ben,2,0 / Cai,3,1", "0"),
        ({"Ann": ["Clay", "No preference"], "Ben": ["Wood", "Clay"]}, "No preference"),
    ],
    ids=str,
)
def test_an_answer_that_only_ends_lists_is_noted(source, answer):
    assert any(answer in note and "--blank" in note for note in load(source).notes)
    assert answer not in load(source, blank=(answer,)).instance.items
    assert "--blank" not in notes(source, keep=(answer,))


def test_another_question_is_no_first_choice():
    rows = "Ann,5a,Clay,Wood / Ben,5b,Wood,Glass / Cai,5a,Glass,Clay"
    assert wishes(f"Name,Class,Workshop A,Workshop B / {rows}")["Ann"] == "Clay Wood"
    assert "under 'Class'; --skip" in notes(f"Name,Class,Workshop,Otherwise / {rows}")


def test_only_gives_the_order_that_headings_do_not():
    table = f"Name,Backup,Favourite / {PAIRS}"
    assert "--only 'Favourite' --only 'Backup'" in refusal(table)
    assert wishes(table, only=("Favourite", "Backup"))["Ann"] == "Wood Clay"
    assert "--only" in notes(f"Name,Sonst,Am liebsten / {PAIRS}")
    numbered = f"Name,Choice 1,Choice 2 / {PAIRS}"
    assert wishes(numbered, only=("Choice 2", "Choice 1"))["Ann"] == "Clay Wood"


def test_two_columns_that_may_name_the_agents():
    rows = "Choice 1,Choice 2 / 5a,Ann,Clay,Wood / 5b,Ben,Wood,Glass / 5c,Cai,Glass,Clay"
    assert list(wishes(f"Class,Pupil,{rows}")) == ["Ann", "Ben", "Cai"]
    assert "--agent-column 'Uczeń'" in notes(f"Klasa,Uczeń,{rows}")


def test_keep_makes_an_item_of_a_word_for_nothing():
    table = "Name,Wish 1,Wish 2 / Ann,NA,EU / Ben,EU,APAC / Cai,APAC,NA"
    assert wishes(table, keep=("NA",)) == {"Ann": "NA EU", "Ben": "EU APAC", "Cai": "APAC NA"}
    assert "treated 'NA' as no choice; --keep" in notes(table)


def test_the_list_of_items_makes_lists_of_numbers():
    lists = {"Ann": [105, 212], "Ben": [212, 340], "Cai": [340, 105]}
    assert wishes(lists, items=ROOMS)["Cai"] == "340 105"
    assert wishes({"Ann": [340, 105, 212]}, items=ROOMS)["Ann"] == "340 105 212"
    table = 'Name,Ranking / Ann,"3,1" / Ben,"1,2" / Cai,"2,3"'
    assert wishes(table, items=NUMBERS)["Ann"] == "3 1"
    assert wishes({"Ann": [2, 3, 1]}, items=NUMBERS)["Ann"] == "3 1 2"
    assert "as places" in notes({"Ann": [2, 3, 1]}, items=NUMBERS)


def test_two_separators_are_refused():
    table = (
        'Name,Ranking / Ann,"Wood, Glass, Clay" / Ben,"Wood, Clay, Glass" / Cai,Glass; Wood; Clay'
    )
    assert "line 2" in refusal(table) and "use one separator" in refusal(table)
    assert load(table, ties=True).instance.values[0] == (3, 3, 3)


@pytest.mark.parametrize(
    ("rows", "mark"),
    [
        ("Ann,1st,2nd,3rd,4th / Ben,2nd,1st,3rd,4th / Cai,Not keen,1st,2nd,3rd", "Not keen"),
        ("Ann,1,2,99,99 / Ben,99,1,2,99 / Cai,2,99,99,1", "99"),
    ],
)
def test_a_mark_for_no_place_names_blank(rows, mark):
    table = f"Name,Oslo,Rome,Lima,Kyiv / {rows}"
    assert f"--blank '{mark}'" in refusal(table)
    assert load(table, blank=(mark,)).instance.items == ("Oslo", "Rome", "Lima", "Kyiv")


def test_records_name_the_column_of_agents():
    records = [{"name": "Ann", "Attic": 5, "Den": 3}, {"name": "Ben", "Attic": 2, "Den": 6}]
    assert "--agent-column 'name'" in refusal(records, ranks=None)
    assert load(records, ranks=None, agent_column="name").instance.agents == ("Ann", "Ben")


@pytest.mark.parametrize("header", ["Name,Choice 1,Choice 2", "Uczeń,Wybór 1,Wybór 2"])
def test_a_repeated_header_is_named(header):
    table = f"{header} / {PAIRS} / {header} / Dev,Wood,Clay"
    assert "--skip 'line 5'" in refusal(table)
    assert list(wishes(table, skip=("line 5",))) == ["Ann", "Ben", "Cai", "Dev"]


@pytest.mark.parametrize("names", [("1. May", "2. May"), ("1st floor", "2nd floor")], ids=str)
def test_dates_and_floors_are_not_numbered_lists(names):
    first, second = names
    table = f"Name,Ranking / Ann,{first};{second} / Ben,{second};{first}"
    assert load(table).instance.items == names


@pytest.mark.parametrize(
    "notation", ['"1. {}, 2. {}, 3. {}"', "\"['{}', '{}', '{}']\"", "{} -> {} -> {}"]
)
def test_skip_takes_a_wish_out_of_a_list_in_any_notation(notation):
    lists = {"Ann": ["Clay", "Wood", "Glass"], "Ben": ["Wood", "Glass", "Clay"]}
    text = "".join(f"{name},{notation.format(*wishes)}\n" for name, wishes in lists.items())
    instance = exactief.read_instance(
        io.StringIO(f"Name,Ranking\n{text}"), ranks=True, skip=["Wood"]
    )
    assert instance.items == ("Clay", "Glass")
    assert instance.values == ((2, 1), (1, 2))


def test_a_choice_that_is_skipped_leaves_no_place_for_another_column_to_fill():
    rows = "Una,Clay,5/12/2025 10:00:00,Wood / Vik,Wood,5/12/2025 10:01:00,Glass"
    table = f"Name,First choice,Timestamp,Second choice / {rows}"
    assert load(table, skip=("First choice",)).instance.items == ("Wood", "Glass")
