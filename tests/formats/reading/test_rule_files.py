import csv
import io
import json
import random
import zipfile
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactief import BadInput, Instance, Rule
from exactief.formats.reading import ReadOptions, read_with_notes
from exactief.formats.reading.rules import public_rule, read_rules
from exactief.formats.rule import KEYWORDS
from exactief.model.names import printable
from exactief.model.stated import MAX_RULES, StatedRule
from tests.formats.reading.test_items import zipped
from tests.support.shared import shared
from tests.support.tables import FORMATS, stored


def instance_of(agents, items):
    return Instance(agents, items, [[1] * len(items)] * len(agents))


HOUSE = instance_of(["Ann", "Ben", "Zoë Li"], ["Attic", "Den", "101"])
HEADER = "name,agents,items,min,max,when,each,measure\n"
APART = StatedRule("rule 1", None, 1, agents=(0, 1), items=(0,))


def read(source, instance=HOUSE, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_rules(source, instance, ReadOptions(**options))


@pytest.mark.parametrize(
    "source",
    [
        HEADER + ",Ann;Ben,Attic,,1,always,,count\n",
        "\n MAX , Items,Agents\n\n 1 , attic , ANN ; ben;\n,,\n",
        'agents;items;max\n"Ann;Ben";Attic;1\n',
        'sep=;\nagents;items;max\n"Ann;Ben";Attic;1,0\n',
        "Agent\tItem\tAt_most\nAnn;Ben\tAttic\t1\n",
        "| agents | items | maximum |\n|---|---|---|\n| Ann;Ben | Attic | 1 |\n",
        "agents   items  min  max\nAnn;Ben  Attic  -    1\n",
        '"agents","items","min","max","each"\n"Ann;Ben","Attic",NA,1,NA\n',
        "agents,items,max\nagents,items,max\nAnn;Ben,Attic,1,,\n",
        '[{"agents": ["Ann", "Ben"], "items": "Attic", "max": 1, "each": null}]',
        '{"rules": [{"agents": "Ann;Ben", "items": ["Attic"], "max": "1"}]}',
        Rule(agents=["ann", "Ben"], items="Attic", max=1),
        [Rule(agents=["Ann", "Ben"], items="Attic", max=1)],
        {"agents": ("Ann", "Ben"), "items": {"Attic"}, "max": 1.0, "min": float("nan")},
    ],
    ids=repr,
)
def test_one_rule_in_many_forms(source):
    assert read(source) == ((APART,), [])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("House rules\nagents,items,max\nAnn;Ben,Attic,1\n", "line 1: skipped the title"),
        ("agents,items,max\nAnn;Ben,Attic,1\n\nSource: the minutes\n", "skipped the remark"),
        ("agents,items,max,Notes\nAnn;Ben,Attic,1,they quarrel\n", "comments under 'Notes'"),
        (",agents,items,max\n0,Ann;Ben,Attic,1\n", "skipped the numbers of the rows"),
        ("agents,items,max,when\nAnn;Ben,Attic,1\n", "line 2 is shorter than the header"),
        ("agents,items,max\n# Ann,Den,0\nAnn;Ben,Attic,1\n", "line 2: a comment"),
    ],
)
def test_what_is_skipped_is_noted(text, note):
    rules, [noted] = read(text)
    assert rules == (APART,) and note in noted


@pytest.mark.parametrize(
    ("row", "expected", "note"),
    [
        ("r,all,Den,,1,,,", {"agents": ()}, "treated 'all' as all the agents"),
        ("r,Ann,Den,1/3,,,,", {"when": "always"}, "for a chance, say 'on average'"),
        ("r,Ann,Den,25%,,On-Average,,", {"min": Fraction(1, 4)}, "divided percentages"),
        ("r,,Den,50%,,on average,,", {"min": Fraction(1, 2)}, "not for a share of the agents"),
        ("#off,Ann,Den,,0,,,", {"name": "#off"}, "treated the row as a rule"),
        ('r,,,"$1,200",,,Agent,Utility', {"min": 1200, "each": "agent"}, "read '$1,200' as 1200"),
    ],
)
def test_what_is_assumed_is_noted(row, expected, note):
    [rule], notes = read(HEADER + row)
    assert {key: getattr(rule, key) for key in expected} == expected
    assert note in notes[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (HEADER + "r,Ann,Den,,1\nr,Anne,Den,,1", "line 3: unknown agent 'Anne'"),
        (HEADER + "r,Ann,Cellar,,1", "line 2: unknown item 'Cellar'"),
        (HEADER + 'r,"Ann, Ben",Den,,1', "joined by ';'"),
        (HEADER + "r,none,Den,,1", "unknown agent 'none'"),
        (HEADER + "r,;,Den,,1", "unknown agent ';'"),
        (HEADER + "r,#N/A,Den,,1", "unknown agent '#N/A'"),
        (HEADER + "r,Ann;Ann,Den,,1", "line 2: the agent 'Ann' is listed twice"),
        (HEADER + "r,Ann;ann,Den,,1", "line 2: the agent 'Ann' is listed twice"),
        (HEADER + "r,Ann,Den,2,1", "line 2: min is 2, which is above max, 1"),
        (HEADER + "r,Ann,Den,,", "line 2: the rule has no bound"),
        (HEADER + "r,Ann,Den,,1\n\nAnn and Ben must never share a room", "line 4: .* no bound"),
        (HEADER + "r,Ann,Den,0,none", "line 2, column 5: 'none' is not a number"),
        (HEADER + "r,Ann,Den,,1,often", "line 2: when must be"),
        (HEADER + "r,Ann,Den,,1,,Ann", "line 2: each must be"),
        (HEADER + "r,Ann,Den,,1,,,money", "line 2: measure must be"),
        (HEADER + "r,Ann,Den,50%,", "a percentage"),
        (HEADER + "r,Ann,Den,50%,,on average,,utility", "a percentage"),
        (HEADER + "r,Ann,Den,$5,", "is money"),
        ("agents,max,wen\nAnn,1,on average", "line 1, column 3: unknown heading 'wen'"),
        ("agents,max,except\nAnn,1,Den", "unknown heading 'except'"),
        ("item,capacity\nDen,1", "unknown heading 'capacity'"),
        ("agents,max,maximum\nAnn,1,2", "both 'max' and 'maximum'"),
        ("agents,max\nAnn,1,on average", "line 2, column 3: 'on average' stands under no heading"),
        (",items,max\nAnn,Den,1", "'Ann' stands under no heading"),
        ("id,items,max\n1,Den,1", "unknown heading 'id'"),
        ("agents;items;max\nAnn;Ben;Attic;1", "a list needs quotation marks"),
        ("agents,min,max\nAnn,0,5,", "line 2: the row is longer than the header"),
        ("agents min max\nAnn 1", "spaces do not show which cell is empty"),
        ("name,items,max\nAnn,Attic,0", "'Ann' is one of the agents"),
        ("Ann,Den,0\nagents,items,max\nBen,Den,0", "line 1: the row stands above the header"),
        ("name,items,max\na,Den,1\nb,Attic,2\nTotal,,3", "line 4: 'Total' sums up the bounds"),
        ("r,Ann,Den,,1", "no header of rules"),
        ("agent,Attic,Den\nAnn,1,2", "no header of rules"),
        ('[{"max": 1}, {"max": 1, "wen": "always"}]', "rule 2, key 'wen': unknown heading"),
        ('[{"max": 1}, {}]', "rule 2: the rule has no bound"),
        ('[{"max": true}]', "rule 1, key 'max': True is not a number"),
        ('[{"max": [1]}]', "is not a number"),
        ('[{"max": 1}, "other.csv"]', "rule 2: expected an object"),
        ('[{"max": 1, "terms": [["Ann", "Den"]]}]', "terms are a list of"),
        ('[{"max": 1, "terms": [["Ann", "Den", 1], ["Ann", "Den", 1]]}]', "listed twice"),
        (Rule(terms={("Ann", "Den"): 1, ("ann", "Den"): 1}, max=1), "listed twice"),
        (Rule(agents="Ann;Ben", max=1), "unknown agent 'Ann;Ben'"),
        (Rule(agents=[0, 1, 2], max=1), "unknown agent '0'"),
        ([Rule(max=1), 3], "rule 2: expected a Rule"),
        (3, "expected a file or a list of rules"),
    ],
    ids=repr,
)
def test_what_is_refused(source, message):
    with pytest.raises(BadInput, match=message):
        read(source)


@pytest.mark.parametrize("source", [[], (), iter([]), "[]", HEADER, "max\n"], ids=type)
def test_no_rules(source):
    assert read(source) == ((), [])


def test_a_rule_may_be_called_total():
    assert read("name,items,max\na,Den,1\nb,Attic,2\nTotal,,2")[0][2] == StatedRule("Total", max=2)


def test_only_the_options_for_any_file_apply(tmp_path):
    path = tmp_path / "rules.csv"
    path.write_bytes("agents;min;when\nZoë Li;1,125;on average\n".encode("cp850"))
    layout = {"transpose": True, "ranks": True, "skip": ("min",), "header": False, "empty": 1}
    [rule], _ = read(path, decimal="comma", encoding="cp850", **layout)
    assert (rule.agents, rule.min, rule.max) == ((2,), Fraction(9, 8), None)
    with pytest.raises(BadInput, match=r"rules\.csv, line 2, column 2: .* is ambiguous"):
        read(path, encoding="cp850")


def test_several_sources_are_numbered_together(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "max\n1\n2\n".encode("utf-16"))
    monkeypatch.setattr("sys.stdin", io.StringIO("max\n5\n"))
    rules, [note] = read(iter([tmp_path / "a.zip", {"max": 3}, Rule(max=4), "-"]))
    assert [(rule.name, rule.max) for rule in rules] == [(f"rule {k}", k) for k in range(1, 6)]
    assert "a.zip: read 'a.csv'" in note


def test_names_with_semicolons_or_that_look_like_gaps():
    odd = instance_of(["Li; Jo", "NA", "all"], ["a", "b", "a;b"])
    rules, [note] = read("agents,items,max\nLi; Jo,a;b,1\nNA;li; jo,b;a,1\nall,,1\nNA,,1", odd)
    assert [(r.agents, r.items) for r in rules] == [
        ((0,), (2,)),
        ((1, 0), (1, 0)),
        ((2,), ()),
        ((1,), ()),
    ]
    assert "treated 'a;b' as one name" in note
    with pytest.raises(BadInput, match="more than one way"):
        read("items,max\na;b;a,1", odd)


def test_frames():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"items": [101, None], "min": ["50%", 0.1], "when": "on average"})
    for source in (frame, frame.to_csv(), frame.to_dict("records"), frame.set_index("when")):
        assert [(r.items, r.min) for r in read(source)[0]] == [
            ((2,), Fraction(1, 2)),
            ((), Fraction(1, 10)),
        ]
    listing = pandas.DataFrame({"agents": [["Ann", "Ben"]], "items": "Attic", "max": 1}, ["apart"])
    assert read(listing)[0] == (APART._replace(name="apart"),)
    assert read(pandas.DataFrame()) == ((), [])


def test_workbooks(tmp_path):
    book, path = pytest.importorskip("openpyxl").Workbook(), tmp_path / "book.xlsx"
    for row in (["Name", "Attic", "Den"], ["Max", 1, 2]):
        book.active.append(row)
    sheet = book.create_sheet("Limits")
    for row in (["name", "agents", "items", "min"], [7, "Ann", 101, 1], [8, None, "Den", 1]):
        sheet.append(row)
    book.save(path)
    rules, notes = read(path, sheet="Sheet")
    assert rules[0] == StatedRule("7", 1, agents=(0,), items=(2,))
    assert notes == ["read the sheet 'Limits'"]
    sheet.merge_cells("B2:B3")
    book.save(path)
    with pytest.raises(BadInput, match="B2:B3 are merged"):
        read(path)
    sheet.unmerge_cells("B2:B3")
    sheet["B3"] = "=B2"
    book.save(path)
    with pytest.raises(BadInput, match="row 3, column B: the formula has no stored result"):
        read(path)
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(BadInput, match="as a file of its own"):
        read(path)


@pytest.mark.parametrize(("year", "supervisors"), [(4, 29), (5, 26), (6, 34)])
def test_preflib_supervisors(year, supervisors):
    path = shared(f"data/wishes/00038-0000000{year}.dat")
    instance = read_with_notes(path.with_suffix(".soi")).instance
    rules, notes = read(path, instance)
    expected = [
        Rule(name=name, max=capacity, items=[f"Project {p}" for p in projects.split()])
        for name, capacity, projects in list(csv.reader(path.read_text().splitlines()))[1:]
    ]
    assert [public_rule(rule, instance) for rule in rules] == expected
    assert (len(rules), notes) == (supervisors, [])


@pytest.mark.parametrize("beside", [{}, {"README.txt": "Hello", "year.soi": "# DATA TYPE: soi"}])
def test_supervisors_in_an_archive(beside):
    archive = zipped({**beside, "year.dat": "Supervisor,Capacity,Projects\nS0,1,Attic;Den\n"})
    assert read(archive)[0] == (StatedRule("S0", max=1, items=(0, 1)),)
    instance = read_with_notes(zipped({"year.dat": "1", "bids.txt": "7,9"})).instance
    assert instance.values == ((7, 9),)


def test_supervisors_without_projects_limit_nothing():
    projects = instance_of(["Ann"], ["Project 0", "Project 1", "Project 2"])
    header = "Supervisor,Capacity,Projects\n"
    text = header + "S0,0,1 7\nS1,0,\nS2,0,8\nS3,2,0\n"
    for source in (text, list(csv.DictReader(io.StringIO(text)))):
        rules, notes = read(source, projects)
        assert rules == (StatedRule("S0", max=0, items=(1,)), StatedRule("S3", max=2, items=(0,)))
        assert notes == [
            "skipped 2 projects that the instance lacks: 'Project 7', 'Project 8'",
            "made no rule for 2 supervisors without a project: 'S1', 'S2'",
            "no supervisor limits 1 item: 'Project 2'",
        ]
    assert read(header + "S0,1,Attic;Den\nS1,1,101")[0][1].items == (2,)
    for rows, instance, message in [
        ("S0,1,7 8", projects, "none of its projects"),
        ("S0,1,0 0", projects, "listed twice"),
        ("S0,,0", projects, "no bound"),
        ("S0,1,Projekt 1", projects, "unknown item"),
        ("S0,1,0 1", HOUSE, "unknown item '0'"),
    ]:
        with pytest.raises(BadInput, match=message):
            read(header + rows, instance)


def test_the_limits():
    assert len(read("max\n" + "1\n" * MAX_RULES)[0]) == MAX_RULES
    half = "max\n" + "1\n" * (MAX_RULES // 2 + 1)
    endless = iter(lambda: Rule(max=1), None)
    for source in ("max\n" + "1\n" * (MAX_RULES + 1), endless, map(io.StringIO, [half, half])):
        with pytest.raises(BadInput, match="limit of 10,000 rules"):
            read(source)
    large = Instance.unnamed([[1] * 100] * 100)
    assert len(read("max\n" + "1\n" * 200, large)[0]) == 200
    with pytest.raises(BadInput, match=r"line 202: .* limit of 2,000,000 pairs"):
        read("agents,max\n" + ",1\n" * 200 + "nobody,1\n", large)


NAMES = ["Ann", "Zoë Li", 'the "Den"', "a,b", "x;y", "101", "2.5", "max", "NA", "=1+1", "p|q"]


def random_rule(rng, instance):
    when = rng.choice(["always", "on average"])
    low, high = sorted(Fraction(rng.randint(-9, 9), rng.choice([1, 1, 3, 8])) for _ in range(2))
    low, high = rng.choice([(low, high), (low, None), (None, high)])
    agents, items = (
        tuple(rng.sample(range(len(names)), rng.randint(0, len(names))))
        for names in (instance.agents, instance.items)
    )
    measure, each = rng.choice(["count", "utility"]), rng.choice([None, "agent", "item"])
    return StatedRule(rng.choice(NAMES), low, high, when, agents, items, measure, each)


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("seed", range(20))
def test_a_table_of_rules_is_read_back(seed, kind, tmp_path):
    rng = random.Random(seed)
    instance = instance_of(rng.sample(NAMES, 4), rng.sample(NAMES, 5))
    rules = tuple(random_rule(rng, instance) for _ in range(rng.randint(1, 6)))
    keys = rng.sample(HEADER.strip().split(","), 8)

    def cell(value):
        return ";".join(value) if isinstance(value, tuple) else "" if value is None else str(value)

    named = [public_rule(rule, instance) for rule in rules]
    rows = [[cell(getattr(rule, key)) for key in keys] for rule in named]
    if kind == "xlsx":
        rows = [[f"'{x}" if x.startswith("=") else x for x in row] for row in rows]
    assert read(stored([keys, *rows], kind, tmp_path / "rules"), instance)[0] == rules


@pytest.mark.parametrize("seed", range(20))
def test_rules_and_json_are_read_back(seed):
    rng = random.Random(seed)
    instance = instance_of(rng.sample(NAMES, 4), rng.sample(NAMES, 5))
    terms = tuple(((i, rng.randrange(5)), Fraction(rng.randint(-5, 5), 3)) for i in range(4))
    rules = (random_rule(rng, instance), StatedRule("linear", max=Fraction(1), terms=terms))
    named = [public_rule(rule, instance) for rule in rules]
    records = [{key: getattr(rule, key) for key in KEYWORDS} for rule in named]
    assert read(named, instance)[0] == read(records, instance)[0] == rules
    records[1]["terms"] = [[*pair, x] for pair, x in named[1].terms.items()]
    assert read(json.dumps(records, default=str), instance)[0] == rules


keys = st.sampled_from([*KEYWORDS, "supervisor", "capacity", "projects", "notes", "id", ""])
cells = st.sampled_from(["", "Ann", "Den;101", "1", "0 1", "50%", "-", '"', "agent", "\x1b", "²"])
entries = st.recursive(
    cells | st.none() | st.booleans() | st.integers() | st.floats(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(cells, inner, max_size=2),
    max_leaves=5,
)
records = st.lists(st.dictionaries(keys, entries, max_size=5), max_size=3)
texts = st.builds(
    lambda header, rows, mark: "\n".join(map(mark.join, [header, *rows])),
    st.lists(keys, max_size=5, unique=True),
    st.lists(st.lists(cells, max_size=6), max_size=3),
    st.sampled_from(",;\t| "),
)


@settings(max_examples=400)
@given(texts | records | records.map(json.dumps))
def test_any_source_is_read_or_refused(source):
    try:
        read(source)
    except BadInput as error:
        assert printable(str(error)) == str(error)
