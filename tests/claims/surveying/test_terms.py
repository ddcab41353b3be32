"""Surveys over bundles and under other notions of fairness."""

import json
import pickle
import shutil

import pytest

import exactief
from tests.support import command, notions, oracle
from tests.support.shared import ROOT

BOTH = {"item_count": 4, "fairness": ["iefx", "ex-ante"], "ex_post": "ef1"}


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("family", ["uniform", "points", "common", "levels"])
def test_each_record_has_the_optimum_of_qsopt(family, tmp_path):
    summary = exactief.survey(family, [3, 4], 3, path := tmp_path / "s.jsonl", **BOTH)
    assert summary.status == "complete" and command.exactief("check", path).code == 0
    for record in records(path):
        values = [list(map(int, row)) for row in record["certificate"]["instance"]["values"]]
        listed = oracle.allocations(record["agents"], 4, matchings=False)
        envy_free = notions.best(values, listed, [], ["ef"], lambda _: 0) != "infeasible"
        best = notions.best(
            values,
            listed,
            BOTH["fairness"],
            ["ef1"],
            lambda a, v=values: sum(oracle.utilities(v, a)),
        )
        assert (record["version"], len(values[0]), record["envy_free"]) == (2, 4, envy_free)
        assert (record["value"] or record["status"]) == str(best)
        assert family != "points" or {sum(row) for row in values} == {1000}


def test_series_with_other_terms_share_a_file_and_resume(tmp_path):
    path = shutil.copy(ROOT / "tests/fixtures/version1/survey.jsonl", tmp_path)
    summary = exactief.survey("points", 3, 4, path, **BOTH)
    assert summary.added == 4 and exactief.survey("points", 3, 5, path, **BOTH).added == 1
    assert exactief.survey("points", 3, 4, path, fairness="ief").added == 0
    assert json.loads(summary.to_json())["item_count"] == 4 and len(summary) == 4
    assert "over partitions of 4 items (iEFX, ex-ante" in str(pickle.loads(pickle.dumps(summary)))
    with pytest.raises(exactief.BadInput, match="one item count and one fairness"):
        exactief.plot(path, tmp_path / "figure.svg")


def test_a_stored_survey_of_version_2_is_checked_extended_and_plotted(tmp_path):
    path = shutil.copy(ROOT / "tests/fixtures/version2/survey.jsonl", tmp_path)
    assert exactief.survey("common", 3, 4, path, **BOTH).added == 1
    caption = exactief.plot(path, tmp_path / "figure.svg")
    assert "a fair lottery" in caption and "an iEF" not in caption and "matching" not in caption


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"fairness": ["ief1"]}, 1),
        ({"ex_post": []}, 1),
        ({"item_count": 5}, 1),
        ({"version": 1}, 1),
        ({"item_count": "4"}, 2),
        ({"fairness": "iefx"}, 2),
        ({"version": 3}, 2),
        ({"envy_free": None}, 0),
    ],
)
def test_a_record_must_state_its_certificates_terms(change, code, tmp_path):
    exactief.survey("common", 3, 1, path := tmp_path / "s.jsonl", **BOTH)
    path.write_text(json.dumps(records(path)[0] | change) + "\n")
    assert command.exactief("check", path).code == code


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fairness": "iefx"}, "--item-count"),
        ({"item_count": 0}, "the item count"),
        ({"item_count": 12, "welfare": "egalitarian"}, "200,000 partitions"),
    ],
)
def test_terms_without_a_meaning_are_refused(options, words, tmp_path):
    with pytest.raises(exactief.BadInput, match=words):
        exactief.survey("common", 3, 1, tmp_path / "s.jsonl", **options)
    assert not list(tmp_path.iterdir())
