"""`conform`, mostly on the example engine with faults planted in its source."""

import datetime
import json
import shlex
import sys
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from attrs import evolve

from indexspec import (
    InputError,
    conform,
    index_names,
    load_cases,
    load_data,
    load_register,
    load_spec,
    read_levels,
    run,
    write_cases,
)
from indexspec.audit.conform import checking
from indexspec.audit.conform.blame import Failure, faults_behind
from indexspec.audit.conform.cases import load_footprints
from indexspec.audit.conform.engines import command_answer, levels_of
from indexspec.audit.conform.levels import first_disagreement, our_levels
from indexspec.testing import assert_levels, case_params

INDEX, DILLON = "alt-funds-vt", "dillon-valuation"
EXAMPLE = Path(__file__).parents[3] / "examples" / "engines" / "alt_funds.py"
VOLATILITY = "4.1.realised-volatility 4.1.window-volatility"
NO_SPLIT = ("return nav * held / new", "return nav")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder and our levels of each clause's own case, and of a few others."""
    root = tmp_path_factory.mktemp("cases")
    cases = [x for n, x in enumerate(load_cases(INDEX)) if "_" not in x.name or n % 8 == 0]
    for case in cases:
        put(case, root / case.name)
    return {x.name: (x, root / x.name, our_levels(x.spec, x.data)) for x in cases}


def put(case, folder):
    folder.mkdir()
    for name, text in case.files().items():
        (folder / name).write_text(text)


def planted(*faults):
    source = EXAMPLE.read_text()
    for right, wrong in faults:
        assert source.count(right) == 1
        source = source.replace(right, wrong)
    return source


def example(*faults):
    """The example engine as a function of a folder, which spares starting a process."""
    names = {"__name__": "engine"}
    exec(planted(*faults), names)
    return lambda folder: levels_of(names["Index"](folder).levels())


def blamed(written, *faults):
    """Faults are tried on the clauses' own cases alone, to save time."""
    engine, failures, passed = example(*faults), {}, {}
    for name, (case, folder, ours) in written.items():
        if faults and "_" in name:
            continue
        if found := first_disagreement(case.spec, case.data, ours, engine(folder)):
            failures[name] = Failure(case, found.date)
        else:
            passed[name] = case
    found = faults_behind(failures, passed, load_footprints(INDEX))
    return sorted(" ".join(sorted(id.partition("/")[2] for id in x.clauses)) for x in found)


def command(tmp_path, source):
    path = tmp_path / "my engine.py"
    path.write_text(source)
    return shlex.join([sys.executable, "-S", str(path), "{}"])


def test_the_example_engine_agrees(written):
    assert "import indexspec" not in planted() and blamed(written) == []


@pytest.mark.parametrize(
    ("fault", "clauses"),
    [
        (NO_SPLIT, "4.3.split"),
        (("return nav - amount\n", "return nav - 0.85 * amount\n"), "4.3.cash"),
        (("nav - amount * new / held", "nav - amount"), "4.3.other-company"),
        (("(amount + lacking) * new", "lacking * new"), "4.3.capital-increase"),
        (('[-1 - rules["lag"]]', '[-rules["lag"]]'), f"3.1 4.1.exposure {VOLATILITY}"),
        (("return max(", "return min("), VOLATILITY),
        (("[1] / 100", "[1] / 101"), "4.1.rate"),
        (("-2 if is_unpublished else -1", "0"), "4.1.rate"),
        (('float(self.spec["base_level"])', "100"), "1.3.initial-level 4.2"),
        (('row["date"] < day for', 'row["date"] <= day for'), "4.6.publication-days 5.4"),
    ],
)
def test_a_planted_fault_is_traced_to_its_clause(written, fault, clauses):
    assert blamed(written, fault) == [clauses]


def test_a_fault_in_every_level_is_one_finding_with_several_suspects(written):
    (suspects,) = blamed(written, ('accrual["day_count_basis"]', "365"))
    assert "4.1.day-count" in suspects and "4.3" not in suspects and "volatility" not in suspects


def test_an_exposure_without_its_cap_fails(tmp_path):
    (case,) = (x for x in load_cases(INDEX) if x.name == "4.1.exposure_cap")
    put(case, folder := tmp_path / "case")
    ours, uncapped = our_levels(case.spec, case.data), example(("min(most, ", "("))
    assert not first_disagreement(case.spec, case.data, ours, example()(folder))
    assert first_disagreement(case.spec, case.data, ours, uncapped(folder))


def test_two_faults_are_two_findings(written):
    spinoff = ("nav - amount * new / held", "nav - amount")
    assert blamed(written, NO_SPLIT, spinoff) == ["4.3.other-company", "4.3.split"]


@pytest.mark.parametrize("index", index_names())
def test_the_shipped_cases_fit_the_register_and_the_built_in_spec(index):
    cases, built_in = load_cases(index), load_spec(index)
    names, ids = {x.name for x in cases}, {x.id for x in load_register(index).clauses}
    assert len(names) == len(cases) <= 150 and {id for x in cases for id in x.clauses} <= ids
    footprints = load_footprints(index)
    assert all({*x.clauses} <= ids and x.days.keys() <= names for x in footprints)
    shown = {name for x in footprints for name in x.days if f"{index}/{name}" in x.clauses}
    assert {name for name in names if "_" not in name} - shown == set()
    for case in cases:
        free = {
            x: getattr(built_in, x)
            for x in ("start", "base_level", "variant")
            if hasattr(built_in, x)
        }
        assert evolve(case.spec, **free) == built_in
    assert all(our_levels(case.spec, case.data) for case in cases[::60])


@pytest.mark.parametrize(
    ("index", "group", "wrong", "name"),
    [
        ("armada-reit", "selection", {"buffer": 51}, "2.2.buffer_beyond"),
        ("armada-reit", "newcomers", {"min_adtv": 999_999}, "1.2.1.newcomer-liquidity_edge"),
        ("defense-7-er", "screens", {"price_days": 31}, "selection.price-screen_window"),
        (DILLON, "events", {"takeover_above": Decimal("0.11")}, "4.2.takeover-bid_edge"),
        ("motif-defense", "trading_disruption", {"minutes": 121}, "disruption.trading_edge"),
    ],
)
def test_a_wrong_number_fails_the_case_for_its_edge(index, group, wrong, name):
    (case,) = (x for x in load_cases(index) if x.name == name)
    spec = evolve(case.spec, **{group: evolve(getattr(case.spec, group), **wrong)})
    with pytest.raises(AssertionError, match="the engine gives"):
        assert_levels(case, lambda _, data: our_levels(spec, data))


def test_a_case_that_fails_alone_is_traced_to_its_own_clause():
    passed = {x.name: x for x in load_cases("armada-reit")}
    case = passed.pop("2.2.buffer_beyond")
    failures = {case.name: Failure(case, datetime.date(2019, 3, 18))}
    (fault,) = faults_behind(failures, passed, load_footprints("armada-reit"))
    assert fault.clauses[0] == "armada-reit/2.2.buffer"


def test_readings_are_told_from_faults_and_can_be_set():
    readings = {"sofr_date": "dated", "level_basis": "published"}

    def engine(spec, data):
        return run(evolve(spec, readings=evolve(spec.readings, **readings)), data)

    found = conform(INDEX, engine, cases="4.1.rate*")
    assert (found.passed, found.faults, dict(found.readings)) == (False, (), readings)
    assert {x.clause.id: x.status for x in found.clauses}[f"{INDEX}/4.1.rate"] == "reading"
    assert "--reading sofr_date=dated" in " ".join(str(found).split())
    assert conform(INDEX, engine, cases="4.1.rate*", readings=readings).passed


def raising(levels):
    raise NotImplementedError


@pytest.mark.parametrize(
    ("changed", "status"),
    [
        (lambda x: {day: float(level) for day, level in x.items()}, "passed"),
        (lambda x: pd.Series(map(float, x.values()), pd.to_datetime(list(x))), "passed"),
        (lambda x: [(str(day), level + Decimal("0.004")) for day, level in x.items()], "passed"),
        (lambda x: {**x, max(x): x[max(x)] + Decimal("0.01")}, "failed"),
        (lambda x: {**x, max(x): float("nan")}, "failed"),
        (lambda x: list(x.items())[:-1], "failed"),
        (lambda x: {**x, max(x) + datetime.timedelta(1): 1}, "failed"),
        (lambda x: [*x.items(), *x.items()], "unanswered"),
        (lambda x: list(x.values()), "unanswered"),
        (lambda x: {}, "unanswered"),
        (lambda x: None, "unanswered"),
        (raising, "unanswered"),
    ],
)
def test_each_day_is_judged_at_the_published_decimals(changed, status):
    name = load_cases(DILLON)[0].name
    found = conform(DILLON, lambda spec, data: changed(our_levels(spec, data)), cases=name)
    assert (found.case(name).status, found.passed) == (status, status == "passed")


def test_a_float_may_round_a_tie_either_way():
    case = load_cases(INDEX)[0]
    spec = evolve(case.spec, base_level=Decimal("100.005"))
    ours = our_levels(spec, case.data)
    answers = ({**ours, spec.start: Decimal(x)} for x in ("100.00", "100.01", "100.02"))
    assert [not first_disagreement(spec, case.data, ours, x) for x in answers] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("source", "problem"),
    [
        ("", "printed nothing"),
        ("print('date,level')", "level"),
        ("print('date,level\\n2024-01-04,high')", "row 2"),
        ("raise SystemExit('no licence')", "exited with status 1; its last message: no licence"),
    ],
)
def test_a_command_without_levels_has_not_answered(tmp_path, source, problem):
    words = shlex.split(command(tmp_path, source))
    assert problem in command_answer(words, 30, load_cases(INDEX)[0])


def test_the_command_reports_in_every_format(cli, tmp_path):
    reports = [tmp_path / f"the report.{suffix}" for suffix in ("html", "json", "xml")]
    engine = command(tmp_path, planted(NO_SPLIT))
    options = [word for path in reports for word in ("--report", path)]
    ended = cli("conform", INDEX, "--engine", engine, "--cases", "4.3.s*[nt]", *options)
    assert ended.exit_code == 1 and "FAULT in 4.3.split\n" in ended.stdout
    assert ended.stdout.splitlines()[-1].startswith("FAILED: alt-funds-vt, 2 cases: 1 passed")
    page = reports[0].read_text()
    assert "Fault in 4.3.split" in page and "or none of their cases was run" in page
    assert page.index("<code>4.3.split<") < page.index("<code>1.2.publication<")
    assert json.loads(reports[1].read_text())["faults"][0]["clauses"] == [f"{INDEX}/4.3.split"]
    suites = ElementTree.parse(reports[2]).getroot()
    failed = [test.get("name") for test in suites.findall(".//testcase[failure]")]
    assert failed == [f"{INDEX}/4.3.split", INDEX]
    assert suites.attrib.keys() == {"name", "tests", "failures", "errors"}


def test_a_random_disagreement_is_shrunk_and_saved(tmp_path, monkeypatch):
    engine, folders = example(NO_SPLIT), (tmp_path / str(n) for n in range(1000))

    def answer(_, case):
        put(case, folder := next(folders))
        return engine(folder)

    monkeypatch.setattr(checking, "function_answer", answer)
    found = conform(INDEX, print, cases="", random=1, seed=0, out=tmp_path / "out")
    folder = Path(found.cases[0].saved)
    spec = load_spec(folder / "spec.toml")
    data, ours = load_data(spec, folder), read_levels(folder / "ours.csv")
    assert len(data.actions) == 1 and found.faults[0].clauses[0] == f"{INDEX}/4.3.split"
    assert ours == our_levels(spec, data) != read_levels(folder / "theirs.csv") == engine(folder)
    assert "capital reduction" in (folder / "explanation.txt").read_text()


def test_written_cases_are_judged_once_each_has_its_levels(cli, tmp_path):
    root = tmp_path / "our cases"
    assert cli("conform", INDEX, "--write", root, "--cases", "4.3.s*[nt]").exit_code == 0
    for folder, status in zip(sorted(root.glob("4*")), (1, 0), strict=True):
        (folder / "levels.csv").write_text(cli("run", folder / "spec.toml", folder).stdout)
        ended = cli("conform", INDEX, "--judge", root)
        assert ended.exit_code == status and ("there is no levels.csv" in ended.stdout) == status
    assert "PASSED IN PART" in ended.stdout
    with pytest.raises(InputError, match="is not empty"):
        write_cases(INDEX, root)
    assert "not of dillon" in cli("conform", DILLON, "--judge", root).stderr
    spec = folder / "spec.toml"
    spec.write_text(spec.read_text().replace('base_level = "', 'base_level = "2'))
    ended = cli("conform", INDEX, "--judge", root)
    assert ended.exit_code == 1 and "its spec.toml is not" in ended.stdout
    assert "1 passed" in ended.stdout
    (folder / "rates.csv").write_text("date,rate\n")
    said = " ".join(cli("conform", INDEX, "--judge", root).stdout.split())
    assert "its rates.csv is not" in said and "Write the cases again" in said
    (folder / "rates.csv").unlink()
    assert "its rates.csv is not" in cli("conform", INDEX, "--judge", root).stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((INDEX,), "give one of"),
        ((INDEX, "--engine", "engine"), "Write {} where"),
        ((INDEX, "--engine", "no-such-engine {}"), "cannot be started"),
        ((INDEX, "--engine", "x {}", "--cases", "4.3.splt"), "4.3.split"),
        ((INDEX, "--engine", "x {}", "--reading", "rounding=up"), "half_up"),
        ((INDEX, "--engine", "x {}", "--report", "x.pdf"), "suffix"),
        ((INDEX, "--judge", ".", "--random", "1"), "does not apply"),
        (("alt-funds", "--engine", "x {}"), "alt-funds-vt"),
    ],
)
def test_bad_usage_exits_with_2(cli, words, message):
    ended = cli("conform", *words)
    assert ended.exit_code == 2 and message in ended.stderr


@pytest.mark.parametrize("case", case_params(INDEX, cases="4.3.split"))
def test_a_case_is_a_pytest_parameter(case):
    assert_levels(case, run)
    with pytest.raises(AssertionError, match="the engine gives no level, and ours is"):
        assert_levels(case, lambda spec, data: run(spec, data).levels[:-1])
