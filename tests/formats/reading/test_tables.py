"""Text files as people save them: each reads as the clean file does, or says why it cannot."""

import csv
import io
import subprocess
import sys
from fractions import Fraction

import pytest

from exactief.errors import BadInput
from exactief.formats.reading import ReadOptions, read_instance, read_matrix, read_with_notes
from exactief.model.instance import Instance
from tests.support.shared import shared
from tests.support.tables import summary

CLEAN = "agent,attic,den\nZoë,1200.5,30\nBo,0,1250\n"
VALUES = [[Fraction(2401, 2), 30], [0, 1250]]
EXPECTED = Instance(("Zoë", "Bo"), ("attic", "den"), Instance.unnamed(VALUES).values)


@pytest.fixture
def read(tmp_path):
    def read(content, name="t.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_with_notes(path, ReadOptions(**options))[:2]

    return read


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    instance, notes = read(CLEAN.replace("\n", newline).encode(encoding))
    assert instance == EXPECTED
    assert bool(notes) == (encoding == "cp1252")


def test_another_script_needs_its_encoding(read):
    data = "agent,дом,сад\nИван,1,2\n".encode("cp1251")
    with pytest.raises(BadInput, match=r"line 1: .* --encoding"):
        read(data)
    assert read(data, encoding="cp1251")[0].agents == ("Иван",)
    for name in ("klingon", "base64"):
        with pytest.raises(BadInput, match="not a known text encoding"):
            read(data, encoding=name)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " "),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ",\t"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("agent", ""),
        CLEAN.replace("agent,", ""),
        CLEAN.replace("agent", "Who / what"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Our bids\n" + CLEAN,
        "Our bids,,\n,,\n" + CLEAN,
        "Our bids, March\n" + CLEAN,
        "2024\nRent,3000\n\n" + CLEAN,
        "[draft] Bids\n" + CLEAN,
        "Bids for flat 12\n" + CLEAN.replace(",", " "),
        "# Bids, by hand\n" + CLEAN + "# end\n",
        CLEAN + "\nCollected by post\n",
        CLEAN + "Source: the kitchen table,,\n",
        CLEAN + "Total,1200.5,1280\n",
        CLEAN + "Total,1200.5,1280\nAverage,600.3,640\n",
        "agent,attic,den,Sum\nZoë,1200.5,30,1230.5\nBo,0,1250,1250\nTotal,1200.5,1280,\n",
        "agent;attic;den\nZoë;1200,5;30\nBo;0;1250\n",
        "agent;attic;den\nZoë;1.200,50 €;30 €\nBo;- €;1.250 €\n",
        "agent;attic;den\nZoë;1\u202f200,5;30\nBo;0;1\u00a0250\n",
        "agent;attic;den\nZoë;CHF 1'200.50;CHF 30.-\nBo;0;1’250\n",
        'agent,attic,den\nZoë,"$1,200.50",$30\nBo, $ -  ,"$1,250"\n',
        'agent,attic,den\nZoë,"1200,5",30\nBo,0,1.250\n',
        '"agent","attic","den"\n"Zoë","1200.5","30"\n"Bo","0","1250"',
        '"attic" "den"\n"Zoë" 1200.5 30\n"Bo" 0 1250\n',
        "agent,attic,den\nZoë,1200 1/2,3e1\nBo,0/7,+１２５０\n",
        "agent,attic,den\nZoë,120050%,3000 %\nBo,0%,125000%\n",
        ",agent,attic,den\n0,Zoë,1200.5,30\n1,Bo,0,1250\n",
        ",,,\n,agent,attic,den\n,Zoë,1200.5,30\n,Bo,0,1250\n",
        "attic,den,agent\n1200.5,30,Zoë\n0,1250,Bo\n",
        "Timestamp,Name,attic,den,Remarks\n1 May,Zoë,1200.5,30,\n2 May,Bo,0,1250,no stairs\n",
        f"```csv\n{CLEAN}```\n",
        "agent,,attic,den\nZoë,,1200.5,30\nBo,,0,1250\n",
        "| agent | attic | den |\n|---|---:|---|\n| Zoë | 1200.5 | 30 |\n| Bo | 0 | 1250 |",
    ],
)
def test_reads_as_the_clean_file(read, text):
    assert read(text)[0] == EXPECTED


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7", "1 | a | 7"),
        ("1,2,3", "1 | a,b,c | 1 2 3"),
        ("1\n2\n", "1,2 | a | 1 / 2"),
        ("car\n1\n2\n", "1,2 | car | 1 / 2"),
        ("Al,1\nBo,2\n", "Al,Bo | a | 1 / 2"),
        ("Al,1,2\n", "Al | a,b | 1 2"),
        ("x,y\n1,2\n", "1 | x,y | 1 2"),
        ("agent,x\nAl,2\n", "Al | x | 2"),
        ("room,attic\n1,2\n3,4\n", "1,2 | room,attic | 1 2 / 3 4"),
        ("a,b,c,d\n1,5,5,5\n2,6,6,6\n3,7,7,7", "1,2,3 | a,b,c,d | 1 5 5 5 / 2 6 6 6 / 3 7 7 7"),
        ("1,2,3\n4,5,6\n7,8,9\n1,1,1\n", "1,2,3,4 | a,b,c | 1 2 3 / 4 5 6 / 7 8 9 / 1 1 1"),
        ("0,1,2\n2,1,0\n1,0,2\n0,2,1\n", "1,2,3,4 | a,b,c | 0 1 2 / 2 1 0 / 1 0 2 / 0 2 1"),
        ("1,2,3,4,5\n6,7,8,9,9\n", "1,2 | a,b,c,d,e | 1 2 3 4 5 / 6 7 8 9 9"),
        ("2 2\n1 3\n4 5\n", "1,2,3 | a,b | 2 2 / 1 3 / 4 5"),
        ("1.200,3\n4,5\n", "1,2 | a,b | 6/5 3 / 4 5"),
        ("1,200;0,125\n4;5\n", "1,2 | a,b | 6/5 1/8 / 4 5"),
        ("1,5 2,5\n3,5 4,5\n", "1,2 | a,b | 3/2 5/2 / 7/2 9/2"),
        ('"1,23,456",2\n"1,200",4', "1,2 | a,b | 123456 2 / 1200 4"),
        ("Al Li  1  2\nBo     3  4\n", "Al Li,Bo | a,b | 1 2 / 3 4"),
        ("  5  20 100\n  7  30 200\n", "1,2 | a,b,c | 5 20 100 / 7 30 200"),
        ("Flat 12\nAl 1\t5\t6\nBo 2\t7\t8\n", "Al 1,Bo 2 | a,b | 5 6 / 7 8"),
        ("Li; A,1,2\nWu; B,3,4\n", "Li; A,Wu; B | a,b | 1 2 / 3 4"),
        ("#1,1,2\n#2,3,4\n", "#1,#2 | a,b | 1 2 / 3 4"),
        (",'=x,'y\n'-1x,1,2\nNA,3,4\n", "-1x,NA | =x,'y | 1 2 / 3 4"),
        # Numeric labels.
        ("agent,101,205\n7,1,2\n9,3,4\n", "7,9 | 101,205 | 1 2 / 3 4"),
        ("Student ID,x,y\n77,1,2\n19,3,4\n", "77,19 | x,y | 1 2 / 3 4"),
        ("Room,101,205\nAl,1,2\nBo,3,4\n", "Al,Bo | 101,205 | 1 2 / 3 4"),
        (",x,y\n7,1,2\n9,3,4\n", "7,9 | x,y | 1 2 / 3 4"),
        (",12,5\nAl,1,2\nBo,3,4\n", "Al,Bo | 12,5 | 1 2 / 3 4"),
        (",0,1\n0,5,6\n1,7,8\n", "0,1 | 0,1 | 5 6 / 7 8"),
        (",101,102\n1,5,6\n2,7,8\n", "1,2 | 101,102 | 5 6 / 7 8"),
        ("Wer,x1,x2\n1,5,6\n2,7,8\n", "1,2 | x1,x2 | 5 6 / 7 8"),
        ("0,1\n0.5,6.0\n7.0,8.0\n", "1,2 | 0,1 | 1/2 6 / 7 8"),
        ('"V1" "V2"\n"1" 5 6\n"2" 7 8\n', "1,2 | V1,V2 | 5 6 / 7 8"),
        ("   0  1\n0  5  6\n1  7  8\n", "0,1 | 0,1 | 5 6 / 7 8"),
        ("1A,1B\n5,6\n7,8\n", "1,2 | 1A,1B | 5 6 / 7 8"),
        ("Al,1,2\nBo,3,4\n007,5,6\n", "Al,Bo,007 | a,b | 1 2 / 3 4 / 5 6"),
    ],
)
def test_has_one_sensible_reading(read, text, expected):
    assert summary(read(text)[0]) == expected


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        ('"1,200",3', "line 1, column 1: .*--decimal", {"decimal": "point"}, "1 | a,b | 1200 3"),
        ("3;1,200", "line 1, column 2: .*--decimal", {"decimal": "comma"}, "1 | a,b | 3 6/5"),
        ("3;1.200", "1.2, or --decimal comma .* 1200", {"decimal": "comma"}, "1 | a,b | 3 1200"),
        ("0.5;0,5;1.200", "ambiguous", {"decimal": "point"}, "1 | a,b,c | 1/2 1/2 6/5"),
        ("1,2\n3,\n", "line 2, column 2: .*--empty", {"empty": 0}, "1,2 | a,b | 1 2 / 3 0"),
        ("1,NA\n3,4\n", "line 1, column 2: .*--empty", {"empty": 0}, "1,2 | a,b | 1 0 / 3 4"),
        (",x,y\nAl,1,2\nBo,,\n", "line 3, column 2", {"empty": 0}, "Al,Bo | x,y | 1 2 / 0 0"),
        (",2\n3,4\n", "line 1, column 1: .*--empty", {"empty": 0}, "1,2 | a,b | 0 2 / 3 4"),
        (",7\n3,4\n", "--header yes --labels yes", {"header": True, "labels": True}, "3 | 7 | 4"),
        ("7,2,y\n3,4,5\n", "line 1, column 3: .*--header", {"header": True}, "1 | 7,2,y | 3 4 5"),
        (
            "1,2\nx,4\n5,6",
            "line 2, column 1: .*--labels",
            {"labels": True},
            "1,x,5 | a | 2 / 4 / 6",
        ),
        ("0,1,2\n5,5,7\n", "line 1, .*--header", {"header": True}, "1 | 0,1,2 | 5 5 7"),
        ("0,1,2\n5,5,7\n", "--header no", {"header": False}, "1,2 | a,b,c | 0 1 2 / 5 5 7"),
        ("Wer,x\n1,5\n2,6\n3,7", "--labels yes", {"labels": True}, "1,2,3 | x | 5 / 6 / 7"),
        ("Wer,101,102,201\nAl,1,2,4", "--header", {"header": True}, "Al | 101,102,201 | 1 2 4"),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, text, message, options, expected):
    with pytest.raises(BadInput, match=message):
        read(text)
    if "empty" in options:
        options = {"empty": Fraction(0)}
    assert summary(read(text, **options)[0]) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("agent,x,y\n", "no table of numbers"),
        (CLEAN.replace("30", "-30"), "line 2, column 3: the value -30 is negative"),
        (CLEAN.replace("30", "(30)"), "line 2, column 3: the value -30 is negative"),
        (CLEAN.replace("30", "3O"), "line 2, column 3: '3O' is not a number"),
        (CLEAN.replace("30", "10²"), "line 2, column 3: '10²' is not a number"),
        (CLEAN.replace("30", "3 0"), "line 2, column 3: '3 0' is not a number"),
        (CLEAN.replace("30", "inf"), "line 2, column 3: 'inf' is not a number"),
        (CLEAN.replace("30", "3/0"), "line 2, column 3: '3/0' divides by zero"),
        (CLEAN.replace(",30", ""), "line 2: 2 cells, but line 1 has 3"),
        (CLEAN.replace("1250", "1,250"), "line 3: 4 cells, but line 1 has 3; .* quotation"),
        (CLEAN.replace("12", "1,2"), "line 2: 4 cells, but line 1 has 3"),
        (CLEAN.replace("Bo", "Zoë"), "line 3: the agent name 'Zoë' is repeated from line 2"),
        (CLEAN.replace("den", "attic"), "line 1, column 3: the item name 'attic' is repeated"),
        (CLEAN.replace("Bo", ""), "line 3: the agent has no name"),
        (CLEAN.replace("attic", ""), "line 1, column 2: the item has no name"),
        (",x,y\nAl,high,low\nBo,1,2\n", "line 2, column 2: 'high' is not a number"),
        (CLEAN + "Cy\n", "line 4: 1 cell, but"),
        (CLEAN + "\nCy;1;2\n", "line 5: 1 cell, but"),
        (CLEAN + "Total,5,5\n", "line 4, column 2: '5' is headed 'Total'"),
        (CLEAN.replace("Zoë", '"Zoë'), "line 2: a quotation mark is not closed"),
        (CLEAN.replace("Zoë", '"Zoë').replace("Bo", '"Bo"'), "line 2: a quotation mark"),
        ("$1,$2\n€3,€4\n", "line 2, column 1: '€3' is in another currency"),
        ("1,2\n3,4,5\n6,7,8\n", "line 1: 2 cells, but line 2 has 3"),
        ("5\n3,4,5\n6,7,8\n", "line 1: 1 cell, but line 2 has 3"),
        ("1,2,3\n4,5\n6,7,8\n", "line 2: 2 cells, but line 1 has 3"),
        ("\x1b[2Jx,1\n\x1b[2Jx,2\n", r"'\\x1b\[2Jx' is repeated"),
        (b"\xd0\xcf\x11\xe0rest", "save it as .xlsx"),
        (b"1,2\n3,4,5,6,7,8,9\0", "line 2: there is a zero byte"),
    ],
)
def test_bad_input_names_the_place(read, text, message):
    with pytest.raises(BadInput, match=rf"t\.csv.*{message}"):
        read(text)


@pytest.mark.parametrize("typo", ["x", "1O", "O", "2..5", "#DIV/0!", "", "n/a"])
@pytest.mark.parametrize("size", [2, 3])
def test_a_typo_never_becomes_a_name(read, size, typo):
    for i in range(size):
        for j in range(size):
            rows = [[str(3 * r + c + 1) for c in range(size)] for r in range(size)]
            rows[i][j] = typo
            with pytest.raises(BadInput, match=f"line {i + 1}, column {j + 1}"):
                read("\n".join(map(",".join, rows)))


def test_what_is_skipped_is_said(read):
    _, notes = read("Our bids\n" + CLEAN + "Total,1200.5,1280\nSource: post\n")
    assert notes == [
        "line 1: skipped the title 'Our bids'",
        "line 6: skipped the remark 'Source: post'",
        "line 5: skipped 'Total'",
    ]
    assert "--header yes" in read("1,2,3\n4,5,6\n")[1][0]
    assert read("5,2,\n3,4,\n")[1] == ["skipped the empty cells that end every line"]
    assert "--transpose" in read("item,Al,Bo\ncar,1,2\n")[1][0]
    assert "totals" in read("5,2\n3,4\n1,1\n9,7\n")[1][0]


def test_transpose(read):
    assert read("item,Zoë,Bo\nattic,1200.5,0\nden,30,1250\n", transpose=True) == (EXPECTED, [])
    assert summary(read("5,2,3", transpose=True)[0]) == "1,2,3 | a | 5 / 2 / 3"
    assert summary(read("room,Al\n12,5\n7,6", transpose=True)[0]) == "Al | 12,7 | 5 6"
    with pytest.raises(BadInput, match="the item name 'x' is repeated"):
        read("x,1\nx,2", transpose=True)


def test_a_matrix_is_square(tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("0,1\n1/2,1/2\n0,1\n")
    assert summary(read_matrix(path)) == "1,2 | 0,1 | 1/2 1/2 / 0 1"
    path.write_text("1,0,0\n0,1,0\n")
    with pytest.raises(BadInput, match="2 rows and 3 columns"):
        read_matrix(path)
    with pytest.raises(BadInput, match="row 2, column 1: the value -1 is negative"):
        read_matrix([[1, 0], [-1, 2]])


def test_spliddit(read):
    assert summary(read("2 2\n\n5\t 1\n0\t 6\n\n1 1")[0]) == "1,2 | a,b | 5 1 / 0 6"
    for text, message in [
        ("2 3\n\n5 1 1\n0 6 1\n\n1 2 1", "line 6, column 2: '2' copies"),
        ("3 3\n\n5 1 1\n0 6 1\n\n1 1 1", "announces 3 agents, but there are values for 2"),
        ("2 3\n\n5 1\n0 6 1\n\n1 1 1", "line 3: 2 values, but line 1 announces 3 items"),
    ]:
        with pytest.raises(BadInput, match=message):
            read(text, "t.instance")


@pytest.mark.parametrize("name", ["4_7_103052", "4_8_1878", "5_8_94090", "5_18_79362"])
def test_real_spliddit_files(name):
    text = shared(f"data/goods/{name}.csv").read_text()
    expected = [list(map(int, row[1:])) for row in list(csv.reader(io.StringIO(text)))[1:]]
    assert read_instance(shared(f"data/goods/{name}.instance")) == Instance.unnamed(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1," * 2_000_001, "limit of 2,000,000 cells"),
        ("1\n" * 500_001, "limit of 500,000 lines"),
        ("5\n" * 1_001, "1,001 agents are more than the limit"),
        ("5," * 20_001 + "5", "limit of 10,000 rows or columns$"),
        ("Una,x,1\n" * 20_001, "limit of 10,000 rows or columns; .*--long"),
        ("name\twishes\nUna\t" + "x;" * 100_001, "line 2: the lists are past the limit"),
        ("1e10001,2", "exponent"),
        ("9" * 100_001 + ",2", "100,000 digits"),
        (("1e9999," * 99 + "1\n") * 40, "30,000,000 digits in all"),
    ],
    ids=lambda value: value[:12],
)
def test_limits(read, text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_a_clean_file_imports_little(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN, encoding="utf-8")
    script = (
        "import sys, exactief.model.lottery; before = set(sys.modules)\n"
        "from exactief.formats.reading import read_instance\n"
        "import exactief.formats.writing; read_instance(sys.argv[1])\n"
        "print(*(m for m in set(sys.modules) - before if not m.startswith('exactief')))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "t.csv"], capture_output=True, check=True
    )
    assert run.stdout.split() == []
