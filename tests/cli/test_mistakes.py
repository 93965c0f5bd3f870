"""Ordinary slips on the command line: nothing is half done, ignored or misreported."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import indexspec as ix

FUNDS, MOTIF = "alt-funds-vt", "motif-defense"
ODD_ID = '=A "b" <i>中'


@pytest.fixture
def command(cli, example, tmp_path, monkeypatch):
    """Run a line in an empty directory, where DATA is the example of the index named."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        words = ["" if word == "''" else word for word in line.split()]
        return cli(*(example(words[1]).folder if word == "DATA" else word for word in words))

    return run


@pytest.fixture
def odd(example, tmp_path):
    folder = shutil.copytree(example(MOTIF).folder, tmp_path / "odd")
    quoted = '"' + ODD_ID.replace('"', '""') + '"'
    for file in folder.glob("*.csv"):
        file.write_text(file.read_text().replace("DEF01", quoted), encoding="utf-8")
    return folder


def process(*words, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, "-c", "from indexspec.cli import main; main()", *words],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env={**os.environ, **environment},
    )


@pytest.mark.parametrize(
    "line",
    [
        f"run {FUNDS} DATA --out out --save-state file/state.json",
        f"run {FUNDS} DATA --out out --save-state folder",
        f"run {FUNDS} DATA --out file/out --save-state state.json",
        f"run {FUNDS} DATA --out out --save-state out",
        f"run {FUNDS} DATA --out out --save-state out/levels.csv",
        f"run {FUNDS} DATA --out {'x' * 300} --save-state state.json",
        f"run {FUNDS} DATA --out ''",
        f"verify {FUNDS} --report good.json --report file/bad.xml",
    ],
)
def test_if_one_output_cannot_be_written_none_is(command, tmp_path, line):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "folder").mkdir()
    result = command(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["file", "folder"]


def test_the_manifest_names_the_resumed_state_and_the_file_options(command):
    command(f"run {FUNDS} DATA --end 2020-01-02 --out first --save-state first/state.json")
    command(f"run {FUNDS} DATA --resume first/state.json --out next --date-order dmy")
    checksum = json.loads(Path("first/state.json").read_text())["sha256"]
    manifest = json.loads(Path("next/manifest.json").read_text())
    assert manifest["resumed_from"] == {"date": "2020-01-02", "sha256": checksum}
    assert manifest["read_options"] == {"date_order": "dmy"}
    assert checksum in Path("next/report.html").read_text(encoding="utf-8")
    assert "not a saved state" in command(f"run {FUNDS} DATA --resume next/manifest.json").stderr


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"review {MOTIF} DATA --date 2017-06-16 --end 2017-06-15", "after --end"),
        (f"explain {MOTIF} DATA --date 2017-06-16 --end 2017-06-15", "after --end"),
        (f"readings {MOTIF} --base-level 5", "--base-level applies only with DATA"),
        (f"run {FUNDS} DATA --reading rounding=half_up --reading rounding=half_even", "both"),
        (f"run {FUNDS} DATA --end 2020-W10", "not a date"),
        (f"run {FUNDS} ''", "the path is empty"),
        ("verify ''", "neither a built-in index"),
        ("clauses ''", "neither a built-in index"),
        ("reconsile", "Did you mean 'reconcile'"),
    ],
)
def test_what_cannot_be_honoured_is_refused(command, line, cause):
    result = command(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("option", "warning"),
    [
        ("--price-column Bid", "prices.csv, row 1: there is no column 'Bid', so 'close' is read"),
        ("--rate-column 3M", "rates.csv, row 1: there is no column '3M', so 'rate' is read"),
        ("--end 2020-07-01", "the prices end on 2020-06-30"),
        ("--end 9999-12-31", "the prices end on 2020-06-30"),
    ],
)
def test_an_option_that_the_data_does_not_meet_gives_a_warning(command, option, warning):
    assert warning in command(f"run {FUNDS} DATA {option}").stderr


def test_options_that_the_data_meets_give_no_warning(command):
    result = command(f"run {FUNDS} DATA --price-column Close --rate-column rate --end 2020-06-30")
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize(("first", "warned"), [("2020-01-20", False), ("2020-01-21", True)])
def test_a_day_forgotten_between_state_and_prices_is_named(command, example, first, warned):
    command(f"run {FUNDS} DATA --end 2020-01-17 --save-state state.json")
    prices = Path(shutil.copytree(example(FUNDS).folder, "new"), "prices.csv")
    header, *lines = prices.read_text().splitlines(keepends=True)
    prices.write_text(header + "".join(line for line in lines if line >= first))
    result = command(f"run {FUNDS} new --resume state.json")
    assert (result.exit_code, "none for 2020-01-20" in result.stderr) == (0, warned)


@pytest.mark.parametrize(
    ("id", "option", "cause"),
    [("DEF01.N", "", "such as DEF01"), ("DEF01", "--end 2016-06-02", "after --end")],
)
def test_intraday_refuses_prices_of_unknown_ids_and_a_day_beyond_the_end(
    command, id, option, cause
):
    command(f"run {MOTIF} DATA --end 2016-06-02 --save-state state.json")
    Path("quotes.csv").write_text(f"id,price\n{id},50\n")
    result = command(f"intraday {MOTIF} DATA quotes.csv --state state.json {option}")
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_holdings_whose_ids_were_guarded_as_formulas_reconcile(command, odd):
    command(f"run {MOTIF} odd --end 2016-06-02 --out out")
    assert "'=A" in Path("out/holdings.csv").read_text(encoding="utf-8")
    line = f"reconcile {MOTIF} odd out/levels.csv --holdings out/holdings.csv --end 2016-06-02"
    assert command(line).exit_code == 0


@pytest.mark.parametrize(("form", "shown"), [("csv", "中".encode()), ("table", rb"\u4e2d")])
def test_a_narrow_locale_loses_no_id(odd, form, shown):
    words = ("review", MOTIF, odd, "--date", "2017-06-16", "--format", form)
    result = process(*words, PYTHONIOENCODING="cp1252")
    assert (result.returncode, shown in result.stdout) == (0, True)


def test_a_reader_that_stops_early_changes_no_exit_status(example, tmp_path):
    (tmp_path / "levels.csv").write_text("date,level\n2019-10-08,100.00\n2019-10-09,1.00\n")
    reading, writing = os.pipe()
    os.close(reading)
    commands = [
        ("run", FUNDS, example(FUNDS).folder),
        ("reconcile", FUNDS, example(FUNDS).folder, tmp_path / "levels.csv"),
        ("check", FUNDS, tmp_path),
    ]
    assert [process(*words, stdout=writing).returncode for words in commands] == [0, 1, 2]
    os.close(writing)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_levels_that_cannot_be_printed_leave_the_state_unsaved(example, tmp_path):
    with Path("/dev/full").open("w") as full:
        words = ("run", FUNDS, example(FUNDS).folder, "--save-state", tmp_path / "state.json")
        result = process(*words, stdout=full)
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert result.stderr.startswith(b"error: the output cannot be written")


def test_verify_says_that_a_sibling_is_not_what_the_fixtures_check(command):
    Path("own.toml").write_text(command(f"spec {FUNDS}").stdout, encoding="utf-8")
    notes = command("verify own.toml --format table").stderr.splitlines()
    assert notes[-2:] == [
        "The fixtures use the built-in spec, not the parameters of own.toml",
        "Result: passed",
    ]


def test_a_guideline_of_ones_own_is_said_to_have_no_register(command, monkeypatch):
    monkeypatch.setattr("indexspec.files.specs.find_guideline", lambda name: ix.Guideline)
    Path("own.toml").write_text('format = 1\nname = "a"\nguideline = "a"\nstart = 2020-01-02\n')
    assert "a is not built in" in command("clauses own.toml").stderr
