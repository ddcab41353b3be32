"""What is stated is never guessed: an instance in any shape comes back, however awkward."""

import io
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from exactief import BadInput, Instance, read_instance
from exactief.formats.reading import read_with_notes
from exactief.formats.spreadsheet import instance_csv
from tests.support.command import exactief
from tests.support.shared import shared
from tests.support.tables import FORMATS, stored, summary

LABELS = ("Total", "All", "Capacity", "Seats", "Average", "Max participants")
AGENTS = [
    *("Una", "Li, Wei", 'Jo "Jay"', "007", "12", "3.5", "NA", "None", "Yes", "1st", "x", "#1"),
    *("O'Neil; Pat", "山田　太郎", "a@example.org", "Max", "First choice", "Name", "-", "a|b"),
    *("(none)", *LABELS),
]
ITEMS = [
    *("Attic", "Budget", "Email", "Phone", "Total", "All", "ID", "Name", "Notes", "Capacity"),
    *("101", "7", "2nd choice", "Rank", "Any", "x", "P = NP", "Graphs; theory", "A > B", "Yes"),
    *(
        "Tea, hot",
        'The "Den"',
        "Loft [top]",
        "Timestamp",
        "Points - Attic",
        "会議室",
        "50%",
        "None",
    ),
]
EXTRAS = {
    "Timestamp of entry": lambda rng: f"5/12/2025 10:{rng.randint(10, 59)}:00",
    "Mail": lambda rng: f"p{rng.randint(1, 3)}@example.org",
    "Year": lambda rng: rng.randint(1, 3),
    "Why your first choice?": lambda rng: rng.choice(["", "fun; near", "No", "3 cats, 1 dog"]),
    "Rank the chores": lambda rng: ";".join(rng.sample(["Bins", "Dishes", "Floor"], 3)) + ";",
    "Student name": lambda rng: rng.choice(["Ann", "Ben"]),
    "Sum": lambda rng: rng.randint(0, 99),
}
GRADES = {"Never": 0, "No": 1, "If need be, yes": Fraction(3, 2), "Yes": 4, "None": 5}


def values(rng, agents, items):
    numbers = [0, 1, 2, 3, 1200, 5550142817, Fraction(1, 3)]
    rows = [[rng.choice(numbers) for _ in items] for _ in agents]
    cells = [[x if isinstance(x, int) else str(x) for x in row] for row in rows]
    return rows, items, cells, {"only": items, "ranks": False}


def chores(rng, agents, items):
    numbers = [0, 1, -1, -2, -3, 1200, -1200, -5550142817, Fraction(-1, 3)]
    rows = [[rng.choice(numbers) for _ in items] for _ in agents]
    forms = ["-{}", "\u2212{}", "\uff0d{}", "({})", "{}-"]
    cells = [
        [rng.choice(forms).format(-x) if x < 0 and rng.random() < 0.7 else str(x) for x in row]
        for row in rows
    ]
    return rows, items, cells, {"only": items, "ranks": False, "signed": True}


def costs(rng, agents, items):
    cells = [[rng.choice([0, 1, 2, 3, 1200, -7]) for _ in items] for _ in agents]
    rows = [[-x for x in row] for row in cells]
    return rows, items, cells, {"only": items, "ranks": False, "costs": True}


def words(rng, agents, items):
    cells = [[rng.choice(list(GRADES)) for _ in items] for _ in agents]
    return (
        [[GRADES[w] for w in row] for row in cells],
        items,
        cells,
        {"only": items, "scale": GRADES},
    )


def wishes(rng, agents, items):
    lists = [rng.sample(items, rng.randint(1, len(items))) for _ in agents]
    longest = max(map(len, lists))
    return lists, [[longest - own.index(j) if j in own else 0 for j in items] for own in lists]


def places(rng, agents, items):
    lists, rows = wishes(rng, agents, items)
    cells = [[own.index(j) + 1 if j in own else "" for j in items] for own in lists]
    return rows, items, cells, {"only": items, "ranks": True, "items": items}


def choices(rng, agents, items):
    lists, rows = wishes(rng, agents, items)
    headings = [f"Pick {letter}" for letter in "ABCDE"[: len(items)]]
    cells = [own + ["pass"] * (len(items) - len(own)) for own in lists]
    return rows, headings, cells, {"only": "Pick ?", "ranks": True, "items": items, "blank": "pass"}


def one_cell(rng, agents, items):
    lists, rows = wishes(rng, agents, items)
    cells = [[";".join(own)] for own in lists]
    return rows, ["List"], cells, {"only": "List", "ranks": True, "items": items, "ties": False}


def with_extras(rng, header, body):
    """Insert other columns anywhere, and return the header and the rows as one table."""
    table = [list(header), *map(list, body)]
    for heading in rng.sample(list(EXTRAS), rng.randint(0, 4)):
        position = rng.randint(0, len(table[0]))
        for row in table:
            row.insert(position, heading if row is table[0] else EXTRAS[heading](rng))
    return table


def example(rng):
    return rng.sample(AGENTS, rng.randint(1, 6)), rng.sample(ITEMS, rng.randint(1, 5))


def written(rng, table, kind, tmp_path):
    if kind != "frame" and rng.random() < 0.3:
        table = [["Our class", "2025"], *table]
    return stored([[None if x == "" else x for x in row] for row in table], kind, tmp_path / "t")


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("shape", [values, chores, costs, words, places, choices, one_cell])
def test_a_row_for_each_agent(shape, kind, tmp_path):
    for seed in range(60):
        rng = random.Random(seed)
        agents, items = example(rng)
        rows, headings, cells, options = shape(rng, agents, items)
        at = rng.randint(0, len(headings))
        body = [[*row[:at], agent, *row[at:]] for agent, row in zip(agents, cells)]
        table = with_extras(rng, [*headings[:at], "Who?", *headings[at:]], body)
        source = written(rng, table, kind, tmp_path)
        # An agent who is called Total or Capacity must be stated to be one.
        keep = [agent for agent in agents if agent in LABELS]
        found = read_instance(source, agent_column="Who?", keep=keep, **options)
        assert found == Instance(agents, items, rows, signed=True), (seed, table)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("shape", [values, chores, costs, words, places])
def test_a_row_for_each_preference(shape, kind, tmp_path):
    for seed in range(60):
        rng = random.Random(seed)
        agents, items = example(rng)
        rows, _, cells, options = shape(rng, agents, items)
        body = [[a, j, x] for a, row in zip(agents, cells) for j, x in zip(items, row) if x != ""]
        order = rng.sample(range(3), 3)
        header, *body = ([row[k] for k in order] for row in [["Who?", "What", "How much"], *body])
        source = written(rng, with_extras(rng, header, body), kind, tmp_path)
        options |= {"only": (), "long": "Who?,What,How much", "items": items}
        found = read_instance(source, keep=[a for a in agents if a in LABELS], **options)
        assert found == Instance(agents, items, rows, signed=True), seed


@pytest.mark.parametrize("kind", FORMATS[:4])
@pytest.mark.parametrize("shape", [values, chores, costs, words, places, choices, one_cell])
def test_a_column_for_each_agent(shape, kind, tmp_path):
    for seed in range(30):
        rng = random.Random(seed)
        agents, items = example(rng)
        rows, headings, cells, options = shape(rng, agents, items)
        table = with_extras(rng, ["Who?", *headings], [[a, *r] for a, r in zip(agents, cells)])
        source = stored(list(zip(*table)), kind, tmp_path / "t")
        keep = [agent for agent in agents if agent in LABELS]
        found = read_instance(source, transpose=True, agent_column="Who?", keep=keep, **options)
        assert found == Instance(agents, items, rows, signed=True), (seed, table)


def test_what_read_prints_comes_back_without_a_note():
    for seed in range(300):
        rng = random.Random(seed)
        agents = rng.sample([*AGENTS, "=1+1", "'=x", "two\nlines", "---"], rng.randint(1, 5))
        items = rng.sample([*ITEMS, "@home", "+1", "agent", "a\tb"], rng.randint(1, 4))
        numbers = [0, 1, 2, 10**30, Fraction(1, 3)]
        numbers += [-x for x in numbers if seed % 2]
        rows = [[rng.choice(numbers) for _ in items] for _ in agents]
        seats = [rng.randint(1, 3) for _ in items] if rng.random() < 0.5 else None
        minimum = [rng.randint(0, most) for most in seats or [1] * len(items)]
        minimum = minimum if rng.random() < 0.5 else None
        instance = Instance(agents, items, rows, seats, signed=True, minimum=minimum)
        loaded = read_with_notes(io.StringIO(instance_csv(instance)))
        assert (loaded.instance, loaded.notes, loaded.warnings) == (instance, [], ())


def test_a_spreadsheet_runs_no_name_and_may_save_the_table_again():
    instance = Instance(["=1+1", "x\n@y"], ["-2", "b"], [[1, 2], [2, 1]], [2, 1])
    text = instance_csv(instance)
    assert text.splitlines()[1:] == ["agent,'-2,b", "'=1+1,1,2", "x @y,2,1", "Capacity,2,1"]
    saved = text.replace("\n", ";;\r\n", 1).replace(",", ";")
    assert summary(read_instance(io.StringIO(saved))) == "=1+1,x @y | -2,b | 1 2 / 2 1 | seats 2 1"
    assert read_instance(io.StringIO(text), ranks=True).values == ((2, 1), (1, 2))


def test_a_printed_table_that_was_edited_is_read_as_any_other():
    instance = Instance(["Una", "Vik"], ["x", "y"], [[5, 1], [2, 6]])
    printed = instance_csv(instance)
    for edited in (printed + "Total,7,7\n", printed.replace("\n", "\nOur bids\n", 1)):
        loaded = read_with_notes(io.StringIO(edited))
        assert loaded.instance == instance and "no longer describes" in loaded.notes[0]
    assert read_instance(io.StringIO(printed + "Capacity,2,1\n")).capacity == (2, 1)


def test_read_feeds_solve_through_a_pipe():
    command = [sys.executable, "-m", "exactief"]
    arguments = ["read", shared("inputs/full-grid.csv"), "--ranks", "yes", "--quiet"]
    table = subprocess.run([*command, *arguments], capture_output=True, check=True)
    assert not table.stderr and table.stdout.startswith(b"# exactief: these are values")
    answer = subprocess.run([*command, "solve", "-"], input=table.stdout, capture_output=True)
    assert b"Lighthouse  Orchard  Quarry" in answer.stdout
    assert b"--ranks" not in answer.stdout + answer.stderr


def test_read_writes_a_file_but_over_no_input(tmp_path):
    table, items = tmp_path / "t.csv", tmp_path / "items.csv"
    table.write_text("Name,x\nUna,5\n")
    items.write_text("item\nx\ny\n")
    assert exactief("read", table, "--items", items, "-o", tmp_path / "out.csv").out == ""
    assert summary(read_instance(tmp_path / "out.csv")) == "Una | x,y | 5 0"
    for command in ("read", "solve", "subsidy", "decompose", "rent --rent 1", f"verify {table}"):
        done = exactief(*command.split(), table, "--items", items, "-o", items)
        assert done.code == 2 and "is an input" in done.err


def test_every_command_that_reads_a_table_takes_the_options(tmp_path):
    table, lottery = tmp_path / "t.csv", tmp_path / "lottery.csv"
    table.write_text("To,From,Word\nx,Una,all\ny,Una,nil\nx,Vik,nil\ny,Vik,all\n")
    lottery.write_text("probability,Una,Vik\n1,x,y\n")
    options = ["--long", "From,To,Word", "--scale", "all=1,nil=0", "--json"]
    assert exactief("solve", table, *options).json["value"] == "2"
    assert exactief("subsidy", table, *options).json["value"] == "0"
    assert exactief("rent", table, "--rent", 1, *options).json["value"] == "1/2"
    assert exactief("verify", table, lottery, *options).json["status"] == "ief"
    assert exactief("decompose", table, *options).json["terms"][0]["permutation"] == [0, 1]


def text(content, **options):
    return summary(read_instance(io.StringIO(content), **options))


def test_columns_by_number_and_records():
    assert text("5,1,7\n6,2,9\n", agent_column=3, header=False) == "7,9 | a,b | 5 1 / 6 2"
    assert text("Una,x,3\nUna,y,1\nVik,y,2\n", long="1,2,3", empty=0) == "Una,Vik | x,y | 3 1 / 0 2"
    assert text("p,q,r\nUna,x,3\n", long=(1, 2, 3)) == "Una | x | 3"
    records = [{"x": 5, "who": "Una", "note": "late"}, {"x": 2, "who": "Vik", "note": None}]
    assert summary(read_instance(records, agent_column="who", only="x")) == "Una,Vik | x | 5 / 2"
    forms = [{"Name": "Una", "Wish 1": "Maps", "Wish 2": "Bees"}]
    assert summary(read_instance(forms, ranks=True)) == "Una | Maps,Bees | 2 1"


def test_numerals_on_a_scale_spare_the_ids():
    table = "ID,x,y\n1,1,2\n2,2,1\n3,1,1\n"
    assert text(table, scale="1=10,2=0") == "1,2,3 | x,y | 10 0 / 0 10 / 10 10"


def test_skip_takes_rows_and_wishes():
    table = "Name,x,y\nThe question in full,How much?,And this?,left over\nUna,5,1\nVik,2,6\n"
    assert text(table, skip="line 2") == "Una,Vik | x,y | 5 1 / 2 6"
    assert text("x,Name\n5,Una\n2,Vik\n", skip="una") == "Vik | x | 2"
    assert text("Name,Una,Vik\nUna,5,1\nVik,2,6\n", skip="Una") == "Una,Vik | Vik | 1 / 6"
    lists = {"Una": ["Maps", "Bees"], "Vik": ["Bees"], "Wen": ["Maps"]}
    assert (
        summary(read_instance(lists, ranks=True, skip=["Maps", "Wen"])) == "Una,Vik | Bees | 1 / 1"
    )


LONG = "Who,What,Bid\nUna,x,3\nUna,y,1\n"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (LONG, {"only": "Room*"}, r"--only 'Room\*' fits no column; it has 'Who', 'What', 'Bid'"),
        (LONG, {"agent_column": "Name"}, "--agent-column 'Name' fits no column"),
        (
            "t,Una,Maps\nt,Vik,Maps\n",
            {"agent_column": "column 2", "header": False, "ranks": True},
            "no headings, so give a column's number",
        ),
        (LONG, {"long": "Who,Item,Bid"}, "--long 'Item' fits no column"),
        (LONG, {"long": "Who,What"}, "three columns"),
        (LONG, {"long": "Who,1,Bid"}, "three different columns"),
        (LONG, {"long": "Who,What,Bid", "only": "x"}, "no other option"),
        (LONG + "Vik,x,2\n", {"long": "1,2,3"}, "agent 'Vik' and the item 'y'; use --empty 0"),
        (LONG + "una,X,2\n", {"long": "1,2,3"}, "line 4: .* another number in line 2"),
        (LONG + "Vik,x,2,5\n", {"long": "1,2,3"}, "line 4: 4 cells"),
        (LONG + "Vik,,2\n", {"long": "1,2,3"}, "line 4, column 2: the item has no name"),
        (LONG + ",x,2\n", {"long": "1,2,3"}, "line 4: the agent has no name"),
        (LONG + "Seats,x,2\n", {"long": "1,2,3"}, "line 4: .*--items"),
        (LONG, {"scale": "Yes"}, "write WORD=VALUE"),
        (LONG, {"scale": "Yes=1,yes=2"}, "two values"),
        (LONG, {"scale": 3}, "must map words"),
        (LONG, {"ties": "no"}, "ties must be True or False"),
        (LONG, {"blank": [0]}, "blank must be a word"),
        (LONG, {"agent_column": True}, "must be a heading or a number"),
        (LONG, {"agent_column": "Who", "labels": False}, "--labels no"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_statement_that_cannot_hold_is_refused(content, options, message):
    with pytest.raises(BadInput, match=message):
        text(content, **options)


WISHES = ["Maps,Birds", "Birds,Maps", "Birds,Tides"]
CLEAN = "Una,Vik,Wen | Maps,Birds,Tides | 2 1 0 / 1 2 0 / 0 2 1"


def without_header(pattern):
    rows = enumerate(zip(["Una", "Vik", "Wen"], WISHES))
    return "".join(pattern.format(k=k, name=name, wishes=w) + "\n" for k, (name, w) in rows)


@pytest.mark.parametrize(
    ("pattern", "names", "stray"),
    [
        ("time,{name},{wishes}", 2, "column 1"),
        ("2026-03-02 09:1{k},{name},{wishes}", 2, "column 1"),
        ("{wishes},{name},team {k}", 3, "column 4"),
    ],
)
def test_a_column_beyond_the_names_is_no_wish(pattern, names, stray):
    table = without_header(pattern)
    with pytest.raises(BadInput, match=f"nothing in common.*--skip '{stray}'"):
        text(table, ranks=True, agent_column=names)
    assert text(table, ranks=True, agent_column=names, skip=stray) == CLEAN


def test_wishes_may_stand_on_both_sides_of_the_names():
    table = "Maps,Una,Birds\nBirds,Vik,Maps\nBirds,Wen,Tides\n"
    assert text(table, ranks=True, agent_column=2) == CLEAN


@pytest.mark.parametrize(
    ("pattern", "noted"),
    [
        ("{name},2026-03-02 09:1{k},{wishes}", True),
        ("2026-03-02 09:1{k},{name},{wishes}", True),
        ("{name},form A,{wishes}", True),
        ("{name},{wishes}", False),
    ],
)
def test_a_column_unlike_the_other_wishes_is_noted(pattern, noted, tmp_path):
    (path := tmp_path / "wishes.csv").write_text(without_header(pattern))
    run = exactief("read", path, "--ranks", "yes")
    assert (run.code, "use --skip 'column 2'" in run.err) == (0, noted)
