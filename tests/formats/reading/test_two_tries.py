"""The first refusal of a table names all the options that the second run needs."""

import io

import pandas
import pytest

import exactief
from exactief import BadInput
from exactief.formats.reading import ReadOptions, read_with_notes
from tests.support.tables import summary

CYCLE = "Ann,Attic,Den,Box / Ben,Den,Box,Attic / Cai,Box,Attic,Den"
CYCLE_READ = "Ann,Ben,Cai | Attic,Den,Box | 3 2 1 / 1 3 2 / 2 1 3"
MORE = "there is more to settle"


def text(table):
    """Return an open file of a text that has ` / ` between its lines."""
    return io.StringIO(table.replace(" / ", "\n") + "\n")


def read(table, **options):
    return summary(exactief.read_instance(text(table), **options))


def refusal(table, **options):
    with pytest.raises(BadInput) as error:
        read(table, **options)
    return str(error.value)


def form(header, *rows):
    """Return a form's export, with a time of its own in front of each row."""
    stamped = [f"2026/03/02 09:{k:02}:00,{row}" for k, row in enumerate(rows)]
    return " / ".join([f"Timestamp,{header}", *stamped])


def test_a_refusal_whose_advice_is_enough_says_no_more():
    assert MORE not in refusal(f"Name,Choice 1,Choice 2,Choice 3 / {CYCLE}")


def test_a_second_answer_is_named_together_with_the_ranks():
    table = form("Name,Choice 1,Choice 2", "Ann,Den,Box", "Ben,Box,Den", "Ann,Box,Den")
    message = refusal(table)
    assert f"With --ranks yes, {MORE}: line 2 and line 4: 'Ann' answered twice" in message
    assert "--skip 'line 2'" in message
    assert "--agent-column 'Timestamp'" in message
    assert read(table, ranks=True, skip=["line 2"]) == "Ben,Ann | Box,Den | 2 1 / 2 1"
    assert read(table, ranks=True, agent_column="Timestamp").endswith("2 1 / 1 2 / 1 2")


def test_ticked_boxes_are_named_after_two_refusals():
    ticks = ["a, b", "a, c", "a, d", "b, c", "b, d", "c, d", "a, b, c, d"]
    rows = [f'P{k},"{cell}"' for k, cell in enumerate(ticks)]
    table = form("Name,Tick some", 'P0,"a, d"', *rows)
    message = refusal(table)
    assert all(part in message for part in ("--ranks yes", "--skip 'line 2'", "--scores 1,1,1,1"))
    assert "| 1 1 0 0 / 1 0 1 0 /" in read(table, skip=["line 2"], scores=[1, 1, 1, 1])


def test_an_answer_that_only_stands_alone_is_named_together_with_the_ranks():
    table = f"Name,Choice 1,Choice 2,Choice 3 / {CYCLE} / Dov,whichever"
    assert "'whichever'; use --blank" in refusal(table)


def test_a_repeated_heading_is_named_together_with_the_scale():
    table = "Name,Mon,Tue,Mon,Tue / Ann,Yes,No,No,No / Ben,No,No,Yes,No"
    message = refusal(table)
    assert "--scale" in message
    assert "--skip 'column 4' --skip 'column 5'" in message
    options = {"scale": {"Yes": 1, "No": 0}, "skip": ["column 4", "column 5"]}
    assert read(table, **options) == "Ann,Ben | Mon,Tue | 1 0 / 0 0"


def test_places_are_named_together_with_a_numbering():
    table = "Team no,Oslo,Rome,Lima / 0,1,2,3 / 1,3,1,2 / 2,2,3,1"
    message = refusal(table)
    assert "--labels yes" in message
    assert "--ranks yes" in message
    assert read(table, labels=True, ranks=True) == "0,1,2 | Oslo,Rome,Lima | 3 2 1 / 1 3 2 / 2 1 3"


def test_a_zero_is_named_together_with_a_gap_and_options_know_it_as_pandas_writes_it():
    table = "Name,Oslo,Rome / Ann,2.0, / Ben,0.0,1.0 / Cai,1.0,2.0"
    assert all(part in refusal(table) for part in ("--ranks yes", "--blank 0", "--scale 0=5"))
    assert read(table, ranks=True, blank=["0"]).endswith("| 2 0 / 0 2 / 2 1")
    assert read(table, scale={"0": 5, "1": 4, "2": 3}, empty=0).endswith("| 3 0 / 5 4 / 4 3")


def test_a_large_table_is_refused_without_being_read_again():
    rows = [f"Ann,{'Den' * 400},{'Box' * 400}"] * 500
    assert MORE not in refusal(form("Name,Choice 1,Choice 2", *rows))


@pytest.mark.parametrize(
    "table",
    [
        "Ann,4,Attic,Den,Box / Ben,2,Den,Box,Attic / Cai,4,Box,Attic,Den",
        "Ann,Attic,Den,Box,10 / Ben,Den,Box,Attic,30 / Cai,Box,Attic,Den,20",
        "1834,1,Attic,Den,Box / 1839,1,Den,Box,Attic / 1840,0,Box,Attic,Den",
        'team,mark,wishes / 1,7.7,"4, 5, 6" / 2,9.9,"5, 6, 4" / 3,8.5,"6, 4, 5"',
    ],
)
def test_wishes_beside_numbers_are_recognised_by_their_cells(table):
    assert "--ranks yes" in refusal(table)
    assert read(table, ranks=True).endswith("| 3 2 1 / 1 3 2 / 2 1 3")


def test_two_sets_of_choices_under_unknown_headings_name_both_options():
    rows = ["Ann,Den,Box,Box,Loft,7", "Ben,Box,Loft,Loft,Den,3", "Cai,Loft,Den,Den,Box,5"]
    table = " / ".join(["Camper,Early_1,Early_2,Late_1,Late_2,luck", *rows])
    assert all(part in refusal(table) for part in ("--ranks yes", "--only 'Early_*'"))
    assert read(table, ranks=True, only=["Early_*"]).endswith("| 2 1 0 / 0 2 1 / 1 0 2")


def test_lists_in_columns_name_the_transposition():
    table = "Ann,Ben,Cai,Dov / Den,Den,Box,Den / Box,Loft,Den,Box"
    assert "--transpose --ranks yes" in refusal(table)
    assert read(table, ranks=True, transpose=True).startswith("Ann,Ben,Cai,Dov | Den,Box,Loft")


def test_every_repeated_agent_is_named_and_lists_are_not_taken_for_a_long_table():
    table = "Name,Choice 1,Choice 2 / Ann,Den,Box / Ann,Box,Den / Ben,Den,Box / Ben,Box,Den"
    message = refusal(table, ranks=True)
    assert "--skip 'line 3' --skip 'line 5'" in message
    assert "--long" not in message


def test_a_bare_first_and_last_are_joined_if_first_names_repeat():
    table = "First,Last,1st choice,2nd choice / Ann,Oak,Den,Box / Ann,Elm,Box,Den"
    assert "under '1st choice'" in refusal(table)
    assert read(table, ranks=True) == "Ann Oak,Ann Elm | Den,Box | 2 1 / 1 2"


def test_a_full_name_is_not_taken_for_the_family_name():
    table = "Name,Last name,First name,Den,Box / Ann Oak,Oak,Ann,5,3 / Ben Elm,Elm,Ben,4,4"
    assert read(table) == "Ann Oak,Ben Elm | Den,Box | 5 3 / 4 4"


@pytest.mark.parametrize("gap", ["", "?"])
def test_questions_above_their_subjects_are_one_header(gap):
    table = (
        f"Respondent ID,Start date,Your friends,,Rank the rooms,, / {gap},{gap},One,Two,60,61,62 / "
        "7001,04/19/2026,Ben,,1,2,3 / 7002,04/19/2026,Cai,Ann,3,1,2"
    )
    assert "--ranks yes" in refusal(table)
    assert (
        read(table, ranks=True, only=["Rank the rooms [*"])
        == "7001,7002 | 60,61,62 | 3 2 1 / 1 3 2"
    )


def test_long_orders_with_many_slips_carry_the_warning():
    whole = "1,2,3,4,5,6,7,8 / 8,6,7,5,3,4,2,1"
    slips = " / 1,1,3,4,5,5,8,8 / 2,2,2,8,8,8,8,1 / 4,3,3,1,7,7,6,5"
    options = ReadOptions(header=False)
    assert read_with_notes(text(whole + slips), options).warnings
    assert not read_with_notes(text(whole + slips * 3), options).warnings
    assert not read_with_notes(text(f"{whole}{slips} / 9,1,1,1,1,1,1,1"), options).warnings


def test_long_lists_of_numbers_with_some_slips_are_noted():
    lists = [[(5 * k + j) % 20 + 1 for j in range(12)] for k in range(12)]
    for row in lists[:3]:
        row[-1] = row[0]
    header = ",".join(["Name", *(f"topic_{j}" for j in range(1, 13))])
    rows = [",".join(map(str, [f"P{k}", *row])) for k, row in enumerate(lists)]
    notes = read_with_notes(text(" / ".join([header, *rows]))).notes
    assert any("the numbers name items, use --ranks yes" in note for note in notes)


@pytest.mark.parametrize("labels", [None, True])
@pytest.mark.parametrize("names", [["Ann", "Ben", "Cai"], ["a", "b", "c"]])
def test_one_row_of_lists_is_read_transposed(names, labels):
    frame = pandas.DataFrame([["b, a", "a, b", "a, b"]], index=["Wishes"], columns=names)
    for source in (frame, io.StringIO(frame.to_csv())):
        instance = exactief.read_instance(source, ranks=True, transpose=True, labels=labels)
        assert summary(instance) == f"{','.join(names)} | b,a | 2 1 / 1 2 / 1 2"


def test_a_skipped_number_shows_that_its_line_holds_names():
    expected = "Ann,Ben | 101,103 | 5 1 / 2 6"
    assert read("Wer,101,102,103 / Ann,5,3,1 / Ben,2,4,6", skip=["102"]) == expected
    table = "Wer,Ann,Ben / 101,5,2 / 102,3,4 / 103,1,6"
    assert read(table, skip=["102"], transpose=True) == expected
    assert read(table, skip=["102"]) == "101,103 | Ann,Ben | 5 2 / 1 6"


def test_a_skipped_number_that_is_also_a_value_makes_no_header():
    assert "use --header yes" in refusal("Ann,5,3,1 / Ben,3,4,6", skip=["3"])


def test_the_favourite_comes_first_wherever_it_stands():
    rows = "Ann,Box,Attic,Den / Ben,Attic,Den,Box / Cai,Den,Box,Attic"
    assert (
        read(f"Name,Third choice,Preferred room,Second choice / {rows}", ranks=True) == CYCLE_READ
    )
    table = "Name,Third choice,Preferred room / Ann,Box,Den / Ben,Den,Box"
    assert read(table, ranks=True) == "Ann,Ben | Den,Box | 2 1 / 1 2"
    table = f"Name,Third choice,Least preferred room,Second choice / {rows}"
    assert "--keep" in refusal(table, ranks=True)


@pytest.mark.parametrize(
    "table",
    [
        "Den,Box / 5 - Love it,3 / 2,1 - Hate it / 4,2",
        "5 - Love it,3 / 2,4 / 4,2",
        "Den,Box / 5 - Love it,3 / 4 - Like it,1 - Hate it / 2 - Meh,2",
    ],
)
def test_a_step_of_a_scale_in_the_first_column_names_the_whole_scale(table):
    scale = refusal(table).split("--scale '")[1].split("'")[0]
    assert read(table, scale=scale).split(" | ")[2].startswith("5 3 / ")
