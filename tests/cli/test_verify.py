"""`verify --report` and `verify --against`, on the three fixtures of one file."""

import json
import shlex
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from attrs import evolve

from indexspec import load_register
from indexspec.audit import verification
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.functions import functions_of
from indexspec.cli import verifying

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "engines" / "motif.py"
UNSUPPORTED = 'print(\'{"unsupported": "not yet"}\')'


def python(*words):
    return shlex.join([sys.executable, "-I", "-S", *map(str, words)])


@pytest.fixture(autouse=True)
def worked_example_only(monkeypatch):
    """Cut the guideline down to the clauses of three fixtures, so that few processes start."""
    names = ("objective-weights-of-day-2", "other-weights-with-a-disrupted-on-day-2")
    ids = [f"motif-defense/worked-rebalance/{name}" for name in (*names, "a-disrupted-on-day-2")]
    fixtures = [one for one in load_fixtures("motif-defense") if one.id in ids]
    cited = {id for fixture in fixtures for id in fixture.clauses}
    register = load_register("motif-defense")
    register = evolve(register, clauses=[one for one in register.clauses if one.id in cited])
    monkeypatch.setattr(verification, "load_fixtures", lambda _: fixtures)
    monkeypatch.setattr(verification, "load_register", lambda _: register)
    monkeypatch.setattr(
        verification,
        "functions_of",
        lambda id: [one for one in functions_of(id) if one.__name__ != "rebalance"],
    )
    monkeypatch.setattr(verification, "_disagreements", lambda *_: ())


@pytest.fixture
def reported(cli, tmp_path):
    def verified(*words):
        page, document, suites = (tmp_path / "new" / f"a.{x}" for x in ("html", "json", "xml"))
        options = ("--report", page, "--report", document, "--report", suites)
        result = cli("verify", "motif-defense", *words, *options)
        report = json.loads(document.read_text())
        return result, page.read_text("utf-8"), report, ElementTree.parse(suites).getroot()

    return verified


def test_one_run_writes_every_report_and_the_same_bytes_again(reported):
    result, page, document, suites = reported()
    assert (result.exit_code, document["status"]) == (0, "passed")
    assert document["guidelines"][0]["engine"] is None
    assert (suites.get("tests"), suites.get("failures"), suites[0].get("skipped")) == (
        "4",
        "0",
        "0",
    )
    assert "skipped" not in suites.attrib  # Jenkins refuses it there
    assert "Under test: indexspec" in page
    assert reported()[1:3] == (page, document)


def test_an_engine_is_reported_by_clause_and_named_in_the_reports(reported):
    result, page, document, suites = reported("--against", python(EXAMPLE), "--tolerance", "1e-9")
    assert (result.exit_code, document["status"]) == (1, "partial")
    assert result.stderr.splitlines()[-1].startswith("Result: partial")
    assert 'Verification <span class="badge partial">' in page
    header, *rows = result.stdout.splitlines()
    assert header == "clause,kind,passed,failed,unsupported,result"
    assert sorted(rows) == [
        "motif-defense/disruption.held-shares,calculated,0,0,1,unsupported",
        "motif-defense/disruption.held-weight,calculated,0,0,1,unsupported",
        "motif-defense/disruption.other-weights,calculated,1,0,1,partial",
        "motif-defense/rebalance.objective-weight,calculated,1,0,0,passed",
    ]
    assert "2 of 3 fixtures passed, 1 unsupported" in result.stderr
    assert document["guidelines"][0]["engine"] == f"{python(EXAMPLE)} (relative tolerance 1e-9)"
    assert "Under test: <code>" in page
    assert "In part: 1 of its 2 fixtures" in page
    assert (suites.get("failures"), suites[0].get("skipped")) == ("1", "3")
    assert suites.find(".//failure").get("message").startswith("partial")


def test_an_engine_that_supports_nothing_has_not_passed(reported):
    result, page, document, suites = reported(
        "--against", python("-c", UNSUPPORTED), "--allow-partial"
    )
    assert (result.exit_code, document["status"], suites.get("failures")) == (1, "unsupported", "1")
    assert "nothing was verified" in result.stderr
    assert "nothing was verified" in page


def test_an_engine_that_declines_a_guideline_is_partial_which_may_be_allowed(
    cli, monkeypatch, tmp_path
):
    monkeypatch.setattr(verifying, "index_names", lambda: ("motif-defense",) * 2)
    calls = tmp_path / "calls"
    code = (
        f"import os, runpy; log = open({str(calls)!r}, 'a'); log.write('.'); log.close()\n"
        f"if os.path.getsize(log.name) > 3: {UNSUPPORTED}\n"
        f"else: runpy.run_path({str(EXAMPLE)!r}, run_name='__main__')"
    )
    result = cli(
        "verify",
        "--against",
        python("-c", code),
        "--allow-partial",
        "--report",
        tmp_path / "a.json",
    )
    guidelines = json.loads((tmp_path / "a.json").read_text())["guidelines"]
    assert (result.exit_code, [x["status"] for x in guidelines]) == (0, ["partial", "unsupported"])


def test_a_crash_is_told_once_and_cannot_drive_the_terminal(reported):
    result, page, document, _ = reported(
        "--against", python("-c", "raise SystemExit('\\x1b[2Jno')")
    )
    assert (result.exit_code, document["status"]) == (1, "failed")
    (line,) = [line for line in result.stderr.splitlines() if line.startswith("FAILED")]
    assert line.endswith(
        r"and 2 more: the engine exited with status 1; its standard error ends: \x1b[2Jno"
    )
    assert "(no outcome)" in page


def test_the_time_limit_is_for_each_fixture(cli):
    sleeper = python("-c", "import time; time.sleep(60)")
    result = cli("verify", "motif-defense", "--against", sleeper, "--timeout", "0.1")
    assert result.exit_code == 1
    assert "and 2 more: the engine did not finish within 0.1 s" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--against", "no-such-engine"), "'no-such-engine' cannot be started"),
        (("--against", ""), "the command is empty"),
        (("--against", "x", "--timeout", "-1"), "timeout must be above 0"),
        (("--against", "x", "--tolerance", "much"), "must be a number"),
        (("--tolerance", "0.1"), "applies only with --against"),
        (("--allow-partial",), "applies only with --against"),
        (("--report", "a.pdf"), "End the name with .html"),
        (("--report", f"{__file__}/a.html"), "cannot be written"),
    ],
)
def test_bad_usage_exits_with_2(cli, words, message):
    result = cli("verify", "motif-defense", *words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
