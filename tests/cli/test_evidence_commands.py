import csv
import io
import json
from datetime import timedelta

import pytest

import indexspec as ix

INDEX, DAY = "motif-defense", "2016-11-10"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def folder(example):
    return example(INDEX).folder


def test_explain_prints_text_json_or_csv(cli, folder):
    words = ("explain", INDEX, folder, "--date", DAY, "--id", "DEF03")
    text = cli(*words).stdout
    assert "actions.csv, row 3" in text
    assert text.index("Security DEF03") < text.index("\nEvents")
    assert "\nCalculation" not in text
    assert "\nCalculation" in cli(*words, "--workings").stdout
    assert json.loads(cli(*words, "--format", "json").stdout)["security"]["id"] == "DEF03"
    table = rows(cli(*words, "--format", "csv").stdout)
    assert ("input", "3.00") in [(x["role"], x["value"]) for x in table if x["name"] == "dividend"]


def test_explain_refuses_a_weekend_with_status_2(cli, folder):
    result = cli("explain", INDEX, folder, "--date", "2016-11-12")
    assert (result.exit_code, "Saturday" in result.stderr) == (2, True)


def test_reconcile_passes_the_output_of_a_run(cli, folder, tmp_path):
    cli("run", INDEX, folder, "--end", "2016-12-30", "--out", tmp_path)
    files = (tmp_path / "levels.csv", "--holdings", tmp_path / "holdings.csv")
    result = cli("reconcile", INDEX, folder, *files)
    assert (result.exit_code, "The holdings match" in result.stdout) == (0, True)


def test_reconcile_exits_1_and_names_the_reading_unless_it_is_tolerated(cli, folder, tmp_path):
    reading, end = "reinvestment_price=ex_date_close", ("--end", "2016-12-30")
    theirs = tmp_path / "theirs.csv"
    theirs.write_text(cli("run", INDEX, folder, *end, "--reading", reading).stdout)
    words = ("reconcile", INDEX, folder, theirs, *end)
    result = cli(*words)
    assert (result.exit_code, f"First break, {DAY}" in result.stdout) == (1, True)
    (row,) = rows(cli(*words, "--format", "csv").stdout)
    assert (row["date"], reading in row["matches_if"]) == (DAY, True)
    assert json.loads(cli(*words, "--format", "json").stdout)["breaks"][0]["date"] == DAY
    assert cli(*words, "--tolerance", "0.01").exit_code == 0
    assert cli(*words, "--reading", reading).exit_code == 0


def test_reconcile_without_its_file_is_bad_input(cli, folder, tmp_path):
    assert cli("reconcile", INDEX, folder, tmp_path / "absent.csv").exit_code == 2


@pytest.mark.parametrize("index", ix.index_names())
def test_readings_lists_every_one_without_data(cli, index):
    registered = {x.id for x in ix.load_register(index).readings}
    listed = rows(cli("readings", index).stdout)
    assert {x["reading"] for x in listed} == registered
    assert all(x["clause"] and x["default"] and x["reason"] for x in listed)
    assert cli("readings", index, "--format", "table").stdout.count("Reason:") == len(registered)


@pytest.mark.parametrize("index", ["alt-funds-vt", INDEX])
def test_readings_measures_each_alternative_or_says_why_not(cli, example, index):
    spec, folder, _ = example(index)
    end = spec.start + timedelta(days=30)
    listed = rows(cli("readings", index, folder, "--end", end).stdout)
    alternatives = [x for x in listed if x["alternative"]]
    assert alternatives
    assert all(bool(x["largest_bp"]) != bool(x["problem"]) for x in alternatives)
