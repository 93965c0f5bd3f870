"""`verify` with a user's spec file, cases and copy of the guideline."""

import csv
import functools
import json
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from attrs import evolve
from documents import sample
from lxml import html

from indexspec import load_register, load_spec
from indexspec.audit import verification
from indexspec.audit.departures import departures
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.functions import functions_of
from indexspec.cli import verifying
from indexspec.files.specs import changed_spec, spec_path

INDEX = "dillon-valuation"
FUNDS = "alt-funds-vt"
ONE_CLAUSE = {INDEX: f"{INDEX}/3.2.shares", FUNDS: f"{FUNDS}/3.1"}
PRICES = "date,id,close\n2024-10-07,A,10\n2024-10-08,A,11\n2024-10-09,A,12.5\n"
# One stock holds all the weight, so the level is 100 x close / 10.
LEVELS = "date,level\n2024-10-07,100\n2024-10-08,110\n2024-10-09,125\n"


@functools.cache
def cut_down(index):
    """One clause of a guideline, with the fixtures that call its functions."""
    id, register = ONE_CLAUSE[index], load_register(index)
    calls = [function.__name__ for function in functions_of(id)]
    fixtures = [
        evolve(x, clauses=[id]) for x in load_fixtures(index) if x.call in calls and not x.error
    ]
    return evolve(register, clauses=[register.clause(id)]), fixtures


@pytest.fixture
def verified(cli, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(verification, "load_fixtures", lambda x: cut_down(x)[1])
    monkeypatch.setattr(
        verification, "load_register", lambda x: cut_down(load_spec(x).guideline)[0]
    )
    monkeypatch.setattr(verification, "_disagreements", lambda *_: ())

    def run(*words):
        result = cli("verify", *words, *(f"--report=a.{x}" for x in ("html", "json", "xml")))
        return SimpleNamespace(
            status=result.exit_code,
            notes=result.stderr,
            rows={row["clause"]: row for row in csv.DictReader(result.stdout.splitlines())},
            page=html.fromstring(Path("a.html").read_text("utf-8")),
            report=json.loads(Path("a.json").read_text())["guidelines"][0],
            failures=[x.get("message") for x in ElementTree.parse("a.xml").iter("failure")],
        )

    return run


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, "utf-8")


def case(name, levels=LEVELS):
    return {
        f"{name}/prices.csv": PRICES,
        f"{name}/weights.csv": "date,id,weight\n2024-10-07,A,1\n",
        f"{name}/spec.toml": "format = 1\nstart = 2024-10-07\n",
        f"{name}/expected.csv": levels,
    }


def test_a_parameter_that_departs_is_in_every_report_and_fails(verified):
    write({"my.toml": spec_path(FUNDS).read_text().replace("target = 0.04", "target = 0.40")})
    found, told = verified("my.toml"), "The spec has 0.40 where the guideline has 0.04."
    assert (found.status, found.report["status"]) == (1, "failed")
    assert found.rows[f"{FUNDS}/spec/volatility.target"]["detail"] == told
    assert found.report["departures"] == [
        {"parameter": "volatility.target", "guideline": "0.04", "given": "0.40", "choice": False}
    ]
    assert told in found.notes
    assert told in found.page.find(".//header").text_content()
    assert f"departs: {told}" in found.failures
    assert any(x["status"] == "departs" for x in found.report["clauses"])
    assert found.notes.endswith("Result: failed (1 parameter departs from the guideline)\n")


def test_another_name_notation_or_reading_is_no_departure(verified):
    text = spec_path(FUNDS).read_text().replace("0.04", "0.040").replace("half_up", "half_even")
    write({"my.toml": text.replace(f'name = "{FUNDS}"', 'name = "mine"')})
    found = verified("my.toml")
    assert (found.status, found.failures) == (0, [])
    assert [x["parameter"] for x in found.report["departures"]] == ["readings.rounding"]


def test_a_list_departs_by_its_items():
    spec = load_spec(FUNDS)

    def with_windows(*windows):
        found = departures(spec, changed_spec(spec, {"volatility": {"windows": list(windows)}}))
        return [(x.parameter, x.guideline, x.given) for x in found]

    assert with_windows(20, 61) == [("volatility.windows[2]", 60, 61)]
    assert with_windows(60) == [("volatility.windows[]", 20, None)]


def test_own_cases_run_under_their_own_origin(verified):
    fixture = {"id": "days", "origin": "derived", "call": "schedule", "input": {"year": 2024}}
    fixtures = {"format": 1, "fixtures": [fixture | {"expected": {"nothing": []}}]}
    write(case("cases/right") | case("cases/deep/wrong", LEVELS.replace("110", "110.01")))
    write({"cases/mine.json": json.dumps(fixtures), f"cases/{FUNDS}/other.json": "not read"})
    found = verified(INDEX, "--fixtures", "cases")
    own = {x["id"]: x["status"] for x in found.report["fixtures"] if x["origin"] == "own"}
    assert own == {
        f"{INDEX}/own/deep/wrong": "failed",
        f"{INDEX}/own/mine/days": "failed",
        f"{INDEX}/own/right": "passed",
    }
    assert {id: row["result"] for id, row in found.rows.items() if row["kind"] == "own"} == own
    assert (found.status, len(found.failures)) == (1, 2)
    assert "2024-10-08: expected 110.01, got 110.00" in found.notes
    assert "1 of 3 of your own" in found.page.find(".//header").text_content()


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "there is no folder"),
        ({"cases/notes.txt": ""}, "holds no case"),
        (case("cases/a") | {"cases/b/closes.csv": PRICES}, "b: needs one file"),
        ({"cases/a/prices.csv": PRICES}, "needs one file of expected levels"),
        (case("cases/a", "date,level\n2024-10-07,\n"), "expected.csv"),
        (case("cases/a") | {"cases/a/spec.toml": "format = 1\nstrat = 1"}, "spec.toml"),
        ({"cases/a.json": '{"format": 1, "fixtures": [{"id": "x"}]}'}, "a.json: fixture 1"),
        (
            {"cases/a.json": '{"format": 1, "fixtures": [{"id":"x","call":"rn","expected":1}]}'},
            "Did you mean 'run'",
        ),
    ],
)
def test_a_case_that_cannot_be_read_is_refused(cli, verified, files, cause):
    write(files)
    result = cli("verify", INDEX, "--fixtures", "cases")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(("figure", "status"), [("1.5", 0), ("1.6", 1)])
def test_a_copy_passes_only_if_all_of_it_is_accounted_for(verified, monkeypatch, figure, status):
    sample.register(monkeypatch)
    write({"copy.txt": sample.TEXT.replace("1.5", figure)})
    found = verified(INDEX, "--document", "copy.txt")
    assert (found.status, len(found.failures)) == (status, 2 * status)
    assert [x["result"] for x in found.rows.values() if x["kind"] == "passage"] == [
        "changed"
    ] * status
    assert len(found.page.xpath("//a[@class='passage'][@id]")) == len(sample.PASSAGES)
    assert len(found.page.find_class("contents")[0]) == 4


def test_a_terminal_gets_a_summary_and_the_verdict_last(cli, verified, monkeypatch):
    terminal = SimpleNamespace(stdout=SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr(verifying, "sys", terminal)
    brief, whole = cli("verify", FUNDS), cli("verify", FUNDS, "--all")
    assert (brief.stdout.count("\n"), brief.output.splitlines()[-1]) == (2, "Result: passed")
    assert "--all lists every clause" in brief.stderr
    assert whole.stdout.startswith("clause,kind,function,fixtures,result\n")
