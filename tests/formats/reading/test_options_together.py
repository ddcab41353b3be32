"""Options keep their meaning when they meet, and a doubtful reading names its option."""

import random
import re
import shlex
from importlib import import_module

import pytest

from exactief import BadInput
from exactief.cli.main import COMMANDS, _Parser
from exactief.formats.reading import ReadOptions, read_with_notes
from tests.support.command import exactief
from tests.support.shared import shared


@pytest.fixture
def run(tmp_path):
    """Run a command on a table, and maybe a list of items, in which " / " is a line break."""

    def run(table, options="", items=None, command="read"):
        arguments = shlex.split(options)
        (tmp_path / "t.csv").write_text(table.replace(" / ", "\n") + "\n")
        if items:
            (tmp_path / "items.csv").write_text(items.replace(" / ", "\n") + "\n")
            arguments += ["--items", tmp_path / "items.csv"]
        return exactief(command, tmp_path / "t.csv", *arguments)

    return run


def printed(done):
    assert done.code == 0, done.err
    return " / ".join(done.out.splitlines()[1:])


def refusal(done):
    assert done.code == 2, done.out
    return done.err


BUDGETS = (
    "Name,Room,Bid,Budget / Ann,Attic,900,450 / Ann,Den,500,450 / Ben,Attic,700,900 / "
    "Ben,Den,600,900"
)
WIDE_BUDGETS = "Name,Attic,Den,Budget / Ann,900,500,450 / Ben,700,600,900"
BIDS = "Name,Room,Bid / Ann,Attic,9 / Ann,Den,5 / Ben,Attic,7 / Ben,Den,6"
LONG = "--long Name,Room,Bid"
RENT = "--rent 1100 --json"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (BUDGETS, ""),
        (BUDGETS, "--budget Budget"),
        (BUDGETS.replace("Budget", "Purse"), "--budget purse"),
        (BUDGETS.replace("500,450", "500,"), ""),
        (BUDGETS.replace("500,450", "500,450.00"), ""),
    ],
)
def test_a_long_table_gives_budgets(run, table, options):
    wide = run(WIDE_BUDGETS, RENT, command="rent").json
    assert wide != run(WIDE_BUDGETS, f"{RENT} --skip Budget", command="rent").json
    done = run(table, f"{RENT} {LONG} {options}", command="rent")
    assert done.json == wide and "the most that each tenant can pay" in done.err


@pytest.mark.parametrize("other", ["460", "none"])
def test_a_tenant_has_one_budget(run, other):
    table = BUDGETS.replace("500,450", f"500,{other}")
    said = refusal(run(table, f"{RENT} {LONG}", command="rent"))
    assert re.search("line 3, .*'Ann' has another budget in line 2.*--skip 'Budget'", said)
    assert run(table, f"{RENT} {LONG} --skip Budget", command="rent").code == 0


def test_every_column_that_long_leaves_out_is_named(run):
    assert "skipped 'Budget' (budgets, which limit" in run(BUDGETS, LONG).err
    purse = run(BUDGETS.replace("Budget", "Purse"), f"{RENT} {LONG}", command="rent")
    assert "use --budget 'Purse'" in purse.err
    assert re.search("skipped 'Seats'.*--items", run(BUDGETS.replace("Budget", "Seats"), LONG).err)
    for option in ("--skip", "--budget"):
        done = run(BUDGETS, f"{RENT} {LONG} {option} Bid", command="rent")
        assert f"both --long and {option}" in refusal(done)


WISHES = "Name,Choice 1,Choice 2 / Ann,Attic,Den / Ben,Attic,Den / Cai,Attic,Box / Dev,Attic,Den"
ROOMS = "item,seats / Attic,1 / Den,2 / Box,1 / Loft,3"
SHAPES = [
    (WISHES, "--ranks yes"),
    ("Name,Attic,Den / Ann,9,5 / Ben,7,6", ""),
    ("Name,Attic,Den / Ann,1,2 / Ben,2,1", "--ranks yes"),
    ("Room,Ann,Ben / Attic,9,7 / Den,5,6", "--transpose"),
    ("9,5,0,1 / 7,6,2,2", ""),
    (BIDS, LONG),
]


@pytest.mark.parametrize(("table", "options"), SHAPES)
@pytest.mark.parametrize("seats", ["2", "0", "closed"])
def test_a_skipped_item_goes_with_its_seats(run, table, options, seats):
    rooms = ROOMS.replace("Den,2", f"Den,{seats}")
    done = run(table, f"{options} --skip den", rooms)
    assert re.fullmatch("agent,Attic,Box,Loft / .* / Capacity,1,1,3", printed(done))
    assert done.err.count("skipped the item 'Den'") == 1


def test_skip_takes_a_listed_item_that_nobody_names(run):
    assert printed(run(WISHES, "--ranks yes --skip Loft", ROOMS)).endswith("Capacity,1,2,1")
    done = run(BIDS, f"{LONG} --skip Attic --skip Den", "item / Attic / Den")
    assert "leaves no item" in refusal(done)


@pytest.mark.parametrize("last", ["Den,Box", "Box,Den", "Box,"])
@pytest.mark.parametrize("items", [None, "item / Attic / Den / Box"])
def test_a_skipped_first_choice_takes_no_unnamed_agent_along(run, last, items):
    table = f"Choice 1,Choice 2 / Den,Attic / Attic,Box / {last}"
    done = run(table, "--ranks yes --skip Den", items)
    assert printed(done) == "agent,Attic,Box / 1,2,0 / 2,2,1 / 3,0,2"


def test_an_agent_outranks_an_item_of_the_same_name(run):
    table = WISHES.replace("Dev", "Loft")
    done = run(table, "--ranks yes --skip Loft", ROOMS)
    assert printed(done).startswith("agent,Attic,Den,Box,Loft") and "kept the item" in done.err
    closed = ROOMS.replace("Loft,3", "Loft,0")
    assert "has no seats" in refusal(run(table, "--ranks yes --skip Loft", closed))


@pytest.mark.parametrize(("table", "options"), [SHAPES[0], SHAPES[1], SHAPES[-1]])
def test_a_first_line_that_nobody_names(run, table, options):
    rooms = "Available rooms / Attic / Den / Box"
    assert "a heading, use --skip 'Available rooms'" in run(table, options, rooms).err
    done = run(table, f"{options} --skip 'Available rooms'", rooms)
    assert printed(done).startswith("agent,Attic,Den,Box /")
    for plain in (
        "Attic / Den / Box",
        "item / Loft / Attic / Den / Box",
        "Loft,1 / Attic,2 / Den,1 / Box,1",
    ):
        assert "a heading" not in run(table, options, plain).err


CRAFTS = "Name,Clay,Wood,Glass,Yoga,Art / Ann,1,2,3,4,5 / Ben,5,4,3,1,2 / Cai,2,3,1,5,4"


@pytest.mark.parametrize(
    ("table", "options", "warned"),
    [
        ("Name,Oslo,Rome,Lima / Ann,1,2,2 / Ben,3,1,2 / Cai,1,1,3 / Dev,2,3,1", "", True),
        ("Name,w,x,y,z / Ann,1,2,2,4 / Ben,3,1,2,2 / Cai,2.5,2.5,1,4", "", True),
        (CRAFTS, "--skip Yoga", True),
        (CRAFTS, "--only Clay --only Art", True),
        (CRAFTS, "--skip Yoga --ranks no", False),
        ("Name,Age,x,y,z / Ann,31,1,2,3 / Ben,40,3,1,2", "--skip Age --skip y", True),
        ("Name,Room,Bid / Ann,x,1 / Ann,y,2 / Ann,z,3 / Ben,x,2 / Ben,y,1 / Ben,z,3",
         f"{LONG} --skip x", True),
        ("Name,w,x,y,z / Ann,5,2,2,4 / Ben,3,1,5,5 / Cai,1,2,2,3", "", False),
        ("Name,x,y,z / Ann,1,1,1 / Ben,1,1,0 / Cai,0,1,1", "", False),
        ("Name,w,x,y,z / Ann,1,1,2,2 / Ben,2,1,2,1 / Cai,2,1,1,1", "", False),
        ("1,2,2 / 3,1,2 / 1,1,3", "", False),
    ],
)  # fmt: skip
def test_places_with_ties_or_before_skipping_are_warned_of(run, table, options, warned):
    done = run(table, f"{options} --quiet")
    assert done.code == 0 and ("--ranks yes" in done.err) == warned


def test_ordinary_ratings_seldom_warn_or_advise_skipping(tmp_path):
    rng, path, doubted = random.Random(0), tmp_path / "t.csv", 0
    for _ in range(300):
        items = ["Oslo", "Rome", "Lima", "Bern", "Riga", "Kyiv", "Baku"][: rng.randint(3, 7)]
        agents = ["Ann", "Ben", "Cai", "Dev", "Eva"][: rng.randint(3, 5)]
        rows = [[agent, *(str(rng.randint(1, 5)) for _ in items)] for agent in agents]
        path.write_text("\n".join(map(",".join, [["Name", *items], *rows])))
        loaded = read_with_notes(path, ReadOptions())
        doubted += bool(loaded.warnings or loaded.notes)
    assert doubted < 6


VALUES = "Name,Clay,Wood,Glass / Ann,9,5,1 / Ben,4,8,2 / Cai,7,1,3"


@pytest.mark.parametrize(
    ("rows", "labels"),
    [
        ("Min participants,1,1,1 / Max participants,2,1,2", ["Min participants"]),
        ("Minimum group size,1,1,1", ["Minimum group size"]),
        ("Min,1,1,1 / Max,2,1,2", ["Min", "Max"]),
    ],
)
def test_least_numbers_of_holders_are_refused(run, rows, labels):
    table = f"{VALUES} / {rows}"
    skips = " ".join(f"--skip '{label}'" for label in labels)
    assert re.search(f"{skips}.*--keep", refusal(run(table)))
    assert labels[0] not in printed(run(table, skips))
    kept = run(table, skips.replace("--skip", "--keep"))
    assert labels[0] in printed(kept) and "for an agent, though" not in kept.err
    turned = " / ".join(map(",".join, zip(*(row.split(",") for row in table.split(" / ")))))
    assert skips in refusal(run(turned, "--transpose"))


@pytest.mark.parametrize(
    ("rows", "options", "label"),
    [
        ("Staff needed,1,2,1", "", "Staff needed"),
        ("Tafels per groep,4,6,4", "", "Tafels per groep"),
        ("Needed,1,2,1", "", "Needed"),
        ("Max,3,1,2", "", "Max"),
        ("Min,1,1,1 / Max,9,9,9", "--skip Min", "Max"),
        ("Seats,2,2,2 / Tutors,4,0,1", "", "Tutors"),
        ("Max,3,9,2", "", None),
        ("Min,8,1,4 / Max,3,9,2", "", None),
        ("Jan de Vries,3,6,2", "", None),
    ],
)
def test_a_row_unlike_the_agents_is_noted(run, rows, options, label):
    done = run(f"{VALUES} / {rows}", options)
    noted = re.findall("treated '(.*)' as an agent, though .*--skip.*--keep", done.err)
    assert done.code == 0 and noted == ([label] if label else [])


def test_a_flat_with_its_budgets_has_no_room_to_doubt(tmp_path):
    rows = ["1000,850,550,810", "930,870,600,700", "1050,900,450,790", "870,890,640,900"]
    table = "".join(f"{name},{row},2000\n" for name, row in zip("ABCD", rows))
    (path := tmp_path / "bids.csv").write_text(f"name,w,x,y,z,Budget\n{table}")
    assert "check that 'z'" not in exactief("rent", path, "--rent", 3000).err
    assert "check that 'z'" in exactief("rent", path, "--rent", 3000, "--skip", "Budget").err


def test_equal_sums_need_evidence(run):
    assert "--skip" not in run("Name,Oslo,Rome,Lima / Ann,1,2,2 / Ben,2,1,3 / Cai,1,1,3").err
    load = exactief("read", shared("inputs/load-column.csv"), "--skip", "slots")
    assert "no agent" not in load.err
    points = "Name,x,y,z / Ann,50,33,17 / Ben,20,45,35 / Cai,70,5,25 / Dev,20,20,30"
    assert "check that the last row, 'Dev', is a person" in run(points).err
    assert "last row" not in run(points.replace("Dev,20,20,30", "Dev,20,45,30")).err
    assert "seats" not in run(points).err  # No item has 20 seats for four agents.
    assert "name it Capacity" in run(points.replace("Dev,20,20,30", "Dev,1,2,1")).err


@pytest.mark.parametrize("command", COMMANDS)
def test_two_dashes_are_a_value_like_any_other(command):

    parser = _Parser()
    import_module(f"exactief.cli.{command}").configure(parser)
    for action in parser._actions:
        action.required = False
    for group in parser._mutually_exclusive_groups:
        group.required = False
    for action in parser._actions:
        if not action.option_strings or action.nargs == 0:
            continue
        argument = f"{action.option_strings[0]}=--"
        if action.type or action.choices:
            with pytest.raises(BadInput, match="'--'"):
                parser.parse_args([argument])
        else:
            assert getattr(parser.parse_args([argument]), action.dest) in ("--", ["--"])


def test_two_dashes_in_a_table(run):
    table = "Name,x,y / Ann,5,-- / Ben,3,7"
    assert printed(run(table, "--blank=-- --empty 0")) == "agent,x,y / Ann,5,0 / Ben,3,7"
    for option in ("--skip", "--only", "--keep", "--agent-column"):
        assert "'--' fits no column" in refusal(run(VALUES, f"{option}=--"))


PAPERS = (
    "Paper,Reviewer,Bid / P1,Ann,yes / P1,Ben,no / P2,Ann,maybe / P2,Ben,yes / P3,Ann,no / "
    "P3,Ben,maybe"
)
SCALE = "--scale yes=2,maybe=1,no=0"


@pytest.mark.parametrize(
    ("table", "options", "columns"),
    [
        (BUDGETS, "", "Name,Room,Bid"),
        (BUDGETS.replace("Budget", "Floor"), "", "Name,Room,Bid"),
        (PAPERS, SCALE, "Paper,Reviewer,Bid"),
        (re.sub(r",(\w+),(\w+)", r",\2,\1", PAPERS), SCALE, "Paper,Reviewer,Bid"),
    ],
)
def test_the_advice_on_long_can_be_followed(run, table, options, columns):
    assert f"--long '{columns}'; swap the first two if" in refusal(run(table, options))
    assert run(table, f"{options} --long {columns}").code == 0


def test_skip_takes_an_item_of_a_long_table(run):
    assert printed(run(BIDS, f"{LONG} --skip den")) == "agent,Attic / Ann,9 / Ben,7"
    assert printed(run(f"{BIDS} / Cai,Den,?", f"{LONG} --skip Den --empty 0")).endswith("Cai,0")
    assert "fits no column" in refusal(run(BIDS, f"{LONG} --skip Loft"))
    ranked = "Name,Room,Bid / " + " / ".join(f"Ann,r{k},{k}" for k in range(1, 13))
    assert printed(run(ranked, f"{LONG} --ranks yes --skip r1")).endswith("3,2,1")


@pytest.mark.parametrize(
    "rows",
    [
        "Ann,Total,14 / Ben,Total,13",
        "Ann,All,7 / Ben,All,6.5",
        "Total,Attic,16 / Total,Den,11",
        "Ann,Total,14 / Ben,Total,13 / Total,Attic,16 / Total,Den,11 / Total,Total,27",
        "Total,Total,27",
    ],
)
def test_totals_in_a_long_table_are_skipped(run, rows):
    done = run(f"{BIDS} / {rows}", LONG)
    assert printed(done) == "agent,Attic,Den / Ann,9,5 / Ben,7,6" and "(totals)" in done.err
    assert (
        printed(run(f"{BIDS} / {rows}", f"{LONG} --skip Den --skip Ben")) == "agent,Attic / Ann,9"
    )


def test_a_total_in_a_long_table_that_disagrees(run):
    table = f"{BIDS} / Ann,Total,3 / Ben,Total,13"
    assert re.search("--skip 'Total'.*--keep", refusal(run(table, LONG)))
    assert printed(run(table, f"{LONG} --keep Total")).startswith("agent,Attic,Den,Total")
    assert printed(run(table, f"{LONG} --skip Total")).startswith("agent,Attic,Den /")
    assert "kept the item 'All'" in run(table.replace("Total", "All"), LONG).err
    assert "treated 'Budget' as an item" in run(table.replace("Total", "Budget"), LONG).err


def test_a_word_for_no_limit(run):
    said = refusal(run(f"{VALUES} / Seats,2,unlimited,2", "--blank unlimited"))
    assert re.search("for no limit, write the number of agents.*--blank does not apply", said)
    table = WIDE_BUDGETS.replace("600,900", "600,unlimited")
    assert "--blank 'unlimited'" in refusal(run(table, RENT, command="rent"))
    assert run(table, f"{RENT} --blank unlimited", command="rent").code == 0


def test_words_among_numbers_name_their_options(run):
    table = "Name,x,y,z / Ann,5 - Love it,3,2 / Ben,4,1 - Hate it,2 / Cai,2,3,5 - Love it"
    scale = "--scale '5 - Love it=5,1 - Hate it=1'"
    assert re.search(f"{scale}.*--blank", refusal(run(table)))
    assert printed(run(table, scale)) == "agent,x,y,z / Ann,5,3,2 / Ben,4,1,2 / Cai,2,3,5"
    agreed = "Name,x,y,z / Ann,5 - Love it,3,2 / Ben,5 - Love it,1,2"
    assert "--scale '5 - Love it=5'" in refusal(run(agreed))
    assert "--scale WORD=VALUE" in refusal(run(BIDS.replace("5", "lots"), LONG))
    said = refusal(run("Name,x,y / Ann,1,2 / Ben,pass,1 / Cai,2,1", "--ranks yes"))
    assert "--blank" in said and "--scale" not in said
