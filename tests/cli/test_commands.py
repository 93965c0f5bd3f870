import csv
import hashlib
import io
import json
import shutil
import subprocess
import sys

import pytest

import indexspec as ix


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture
def folder(example):
    return example("motif-defense").folder


@pytest.mark.parametrize("index", ix.index_names())
def test_the_example_of_each_index_passes_the_check(cli, example, index):
    assert cli("check", index, example(index).folder).exit_code == 0


def test_run_prints_ten_places_and_marks_disrupted_days(cli, folder):
    levels = {row["date"]: row for row in rows(cli("run", "motif-defense", folder).stdout)}
    assert levels["2016-06-01"]["level"] == "100.0000000000"
    assert [levels[f"2017-06-{day}"]["status"] for day in (21, 22, 23, 26)] == [
        "official",
        "indicative",
        "indicative",
        "official",
    ]


def test_each_format(cli, folder):
    words = ("run", "motif-defense", folder, "--end", "2016-06-01", "--base-level", "250")
    assert json.loads(cli(*words, "--format", "json").stdout) == [
        {"date": "2016-06-01", "level": "250.0000000000", "status": "official"}
    ]
    assert cli(*words, "--format", "table").stdout.split()[3:] == [
        "2016-06-01",
        "250.0000000000",
        "official",
    ]


def test_out_writes_every_file_and_the_manifest_names_the_inputs(cli, folder, tmp_path):
    cli("run", "motif-defense", folder, "--end", "2017-03-01", "--out", tmp_path)
    names = ["events.csv", "holdings.csv", "levels.csv", "manifest.json", "report.html"]
    assert sorted(path.name for path in tmp_path.iterdir()) == names
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    digest = hashlib.sha256((folder / "prices.csv").read_bytes()).hexdigest()
    assert (manifest["format"], manifest["inputs"]["prices.csv"]) == (1, digest)
    assert [row["backtested"] for row in rows((tmp_path / "levels.csv").read_text())[-2:]] == [
        "true",
        "false",
    ]
    assert sorted({row["date"][5:] for row in rows((tmp_path / "holdings.csv").read_text())}) == [
        "03-01",
        "06-01",
        "06-22",
        "06-23",
        "06-24",
        "06-27",
        "06-28",
    ]
    (split,) = [
        row for row in rows((tmp_path / "events.csv").read_text()) if row["kind"] == "split"
    ]
    assert float(split["after"]) == pytest.approx(2 * float(split["before"]))
    assert (split["clause"], split["source"]) == (
        "motif-defense/actions.split",
        "actions.csv, row 4",
    )


def test_review_gives_each_candidate_its_clause(cli, folder):
    verdicts = rows(cli("review", "motif-defense", folder, "--date", "2017-06-16").stdout)
    assert list(verdicts[0])[:5] == ["id", "selected", "weight", "clause", "reason"]
    assert {x["id"]: x["clause"].split(".")[1] for x in verdicts if x["selected"] == "false"} == {
        "SECTOR": "gics",
        "NOWORD": "keywords",
        "THIN": "addv-screen",
        "SMALL": "market-cap-screen",
        "PENNY": "price-screen",
        "NOSALES": "revenue-screen",
        "CIVIL": "exposure-screen",
    }


def test_daily_operation_gives_the_full_run(cli, folder, tmp_path):
    words, state = ("run", "motif-defense", folder), tmp_path / "state.json"
    first = cli(*words, "--end", "2017-06-22", "--save-state", state)
    rest = cli(*words, "--resume", state)
    assert rows(first.stdout) + rows(rest.stdout) == rows(cli(*words).stdout)
    today = [x for x in rows((folder / "prices.csv").read_text()) if x["date"] == "2017-06-23"]
    quotes = tmp_path / "quotes.csv"
    quotes.write_text("id,price\n" + "".join(f"{x['id']},{x['close']}\n" for x in today))
    live = cli("intraday", "motif-defense", folder, quotes, "--state", state)
    assert rows(live.stdout) == rows(rest.stdout)[:1]


def test_the_schedule_of_a_year_whose_third_friday_is_closed(cli):
    days = rows(cli("schedule", "motif-defense", "--year", "2026").stdout)
    assert [(row["date"][5:], row["event"]) for row in days[2:4]] == [
        ("06-18", "observation"),
        ("06-24", "rebalancing"),
    ]


def test_check_reports_every_problem_at_once(cli, folder, tmp_path):
    data = shutil.copytree(folder, tmp_path / "data")
    (data / "actions.csv").write_text("date,id,type,amount\n2017-01-03,DEF01,divdend,1\n")
    (data / "disruptions.csv").write_text("id,start\nDEF01,yesterday\n")
    result = cli("check", "motif-defense", data)
    problems = rows(result.stdout)
    assert result.exit_code == 2
    assert [(x["severity"], x["file"], x["row"]) for x in problems] == [
        ("error", "actions.csv", "2"),
        ("error", "disruptions.csv", "2"),
    ]
    assert "dividend" in problems[0]["remedy"]


def test_check_finds_what_only_the_calculation_shows_and_goes_on(cli, folder, tmp_path):
    data = shutil.copytree(folder, tmp_path / "data")
    with (data / "actions.csv").open("a") as file:
        file.write("2017-01-03,DEF01,special_dividend,9999,,,,\n2017-02-01,DEF02,rights,1,1,5,,\n")
    result = cli("check", "motif-defense", data)
    errors = [(x["file"], x["row"]) for x in rows(result.stdout) if x["severity"] == "error"]
    assert (result.exit_code, errors) == (2, [("actions.csv", "9"), ("actions.csv", "10")])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run motif-defence DATA", "Did you mean 'motif-defense'"),
        ("run motif-defense nowhere", "nowhere"),
        ("run missing.toml DATA", "missing.toml: cannot be read"),
        ("run motif-defense DATA --start 2016-06-04", "The next one is 2016-06-06"),
        ("run motif-defense DATA --start 2012-06-04", "prices run from 2016-02-01"),
        ("run motif-defense DATA --start 2016-03-01", "dated on or before 2016-03-01"),
        ("run motif-defense DATA --end 2016-01-01", "before the start"),
        ("run motif-defense DATA --start 1/2/2020", "not a date"),
        ("run motif-defense DATA --base-level nan", "finite"),
        ("run motif-defense DATA --reading rounding", "KEY=VALUE"),
        ("run motif-defense DATA --resume none.json", "none.json: cannot be read"),
        ("review motif-defense DATA --date 2017-06-15", "that of 2017 is 2017-06-16"),
        ("review motif-defense DATA --date 2019-06-21", "from 2018-06-21 to 2019-06-26"),
        ("review motif-defense DATA --date 0001-01-01", "outside the nyse calendar"),
        ("schedule motif-defense --year 99999", "covers 2000 to 2035"),
        ("clauses motif", "Choose from"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_prints_no_result(cli, folder, words, cause):
    result = cli(*(folder if word == "DATA" else word for word in words.split()))
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_example_never_overwrites_other_data(cli, tmp_path):
    (tmp_path / "prices.csv").write_text("mine")
    assert cli("example", "motif-defense", tmp_path).exit_code == 2
    assert (tmp_path / "prices.csv").read_text() == "mine"


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, indexspec; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    heavy = {"click", "rich", "jinja2", "lxml", "pandas", "polars", "holidays", "hypothesis"}
    assert "indexspec" in loaded.split()
    assert heavy.isdisjoint(loaded.split())
