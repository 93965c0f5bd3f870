"""The protocol of `verify --against`, with engines that are right, wrong and broken."""

import functools
import json
import shutil
import sys
import time
from decimal import Decimal
from pathlib import Path

import pytest
from attrs import evolve
from jsonschema import Draft202012Validator

from indexspec import InputError, index_names, load_spec
from indexspec.audit.conformance import TOLERANCE, ExternalEngine, fixture_request, judged
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.runner import FixtureResult, run_fixture, spec_of
from indexspec.audit.verification import verify
from indexspec.files.documents import bundled
from indexspec.model.codec import from_plain, parse_json

ENGINES = Path(__file__).resolve().parents[2] / "examples" / "engines"
PYTHON = (sys.executable, "-I", "-S")  # without site-packages, so without indexspec
SPLIT = Fixture(
    id="motif-defense/test/split",
    origin="derived",
    clauses=("motif-defense/actions.split",),
    derivation="A secret: 123 x 7 / 1",
    call="shares_after_split",
    input={"shares": "123", "new": "7", "held": "1"},
    expected="861",
)
REFUSED = evolve(SPLIT, expected=None, error="InputError", message="the library's own words")
each_index = pytest.mark.parametrize("index", index_names())


@functools.cache
def schema(name):
    document = json.loads((bundled("golden") / f"{name}.schema.json").read_text())
    Draft202012Validator.check_schema(document)
    return Draft202012Validator(document)


def running(code, fixture=SPLIT, **limits):
    return ExternalEngine([*PYTHON, "-c", code], **limits)(fixture)


def answering(text, fixture=SPLIT, **limits):
    return running(f"print({text!r})", fixture, **limits)


def clauses_with(status, outcome):
    return {one.clause.id.partition("/")[2] for one in outcome.clauses if one.status == status}


def verified(path):
    """Verify a Python engine, starting it only for the calls it defines and for one it lacks."""
    engine, code = ExternalEngine([*PYTHON, path]), path.read_text()

    def runner(fixture):
        if f"def {fixture.call}(" in code or fixture.call == "intraday":
            return engine(fixture)
        return FixtureResult(fixture=fixture, status="unsupported")

    return verify("motif-defense", runner=runner)


@each_index
def test_every_fixture_file_follows_the_published_schema(index):
    paths = sorted((bundled("golden") / index).glob("*.json"))
    assert paths
    assert [
        (path.name, error.json_path, error.message[:200])
        for path in paths
        for error in schema("fixture").iter_errors(json.loads(path.read_text("utf-8")))
    ] == []


@pytest.mark.parametrize(
    "change",
    [
        {"origin": "guessed"},
        {"clauses": []},
        {"error": "InputError"},
        {"message": "without an error"},
        {"expect": "1"},
        {"call": "run"},
        {"call": "review", "input": {"data": {}, "date": "19 June"}},
    ],
)
def test_the_schema_refuses_a_malformed_fixture(change):
    good = {"id": "a", "origin": "derived", "clauses": ["b"], "derivation": "c", "call": "d"}
    good["expected"] = "1"
    assert schema("fixture").is_valid({"format": 1, "fixtures": [good]})
    assert not schema("fixture").is_valid({"format": 1, "fixtures": [good | change]})


def test_the_engine_gets_the_resolved_spec_and_every_day_but_no_answer():
    fixture = evolve(
        SPLIT,
        spec={"weighting": {"cap": "0.07"}},
        input={"data": {"prices": ["date,A", "2017-06-30..2017-07-05,10"]}},
        intermediates={"ratio": "861"},
    )
    echo = 'import sys; print(\'{"result":\', sys.stdin.read(), "}")'
    request = running(echo, fixture).actual
    schema("request").validate(request)
    days = ["2017-06-30,10", "2017-07-03,10", "2017-07-05,10"]
    assert request["input"] == {"data": {"prices": ["date,A", *days]}}
    assert (request["spec"]["weighting"]["cap"], request["spec"]["calendar"]) == ("0.07", "nyse")
    assert "861" not in json.dumps(request)
    assert "secret" not in json.dumps(request)


def as_floats(value):
    """What an engine would print whose figures are floats, a few steps off."""
    if isinstance(value, dict):
        return {key: as_floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_floats(item) for item in value]
    is_fraction = isinstance(value, str) and value.lstrip("-").replace(".", "", 1).isdigit()
    return float(value) * (1 + 2e-15) if is_fraction and "." in value else value


@each_index
def test_the_request_alone_and_float_precision_suffice_to_pass(index):
    failures, spec_type = {}, type(load_spec(index))
    one_of_each = {fixture.call: fixture for fixture in load_fixtures(index) if not fixture.error}
    for fixture in one_of_each.values():
        request = json.loads(json.dumps(fixture_request(fixture)))
        schema("request").validate(request)
        spec = from_plain(request["spec"], spec_type)
        assert spec == spec_of(fixture)
        actual = run_fixture(evolve(fixture, input=request["input"], spec={}), spec).actual
        answer = parse_json(json.dumps({"result": as_floats(actual)}))
        if problems := judged(fixture, answer, TOLERANCE).problems:
            failures[fixture.id] = problems
    assert failures == {}


@pytest.mark.parametrize(
    ("text", "fixture", "status"),
    [
        ('{"result": "861.0"}', SPLIT, "passed"),
        ('{"format": 1, "result": 8.61e2}', SPLIT, "passed"),
        ('{"result": 861.0000000000001}', SPLIT, "passed"),
        ('{"result": 861.0000001}', SPLIT, "failed"),
        ('{"result": null}', SPLIT, "failed"),
        ('{"unsupported": "not yet"}', SPLIT, "unsupported"),
        ('{"error": "InputError"}', SPLIT, "failed"),
        ('{"error": ""}', SPLIT, "failed"),
        ('{"error": "InputError", "message": "other words"}', REFUSED, "passed"),
        ('{"error": "TypeError"}', REFUSED, "failed"),
        ('{"result": null}', REFUSED, "failed"),
    ],
)
def test_a_well_formed_answer_is_judged(text, fixture, status):
    schema("answer").validate(json.loads(text))
    assert answering(text, fixture).status == status


@pytest.mark.parametrize(
    ("result", "status"),
    [
        ({"levels": {"2020-01-02": 1}, "shares": {"A": 2}, "more": 3}, "passed"),
        ({"levels": {"2020-01-02": 1}}, "partial"),
        ({"levels": {"2020-01-02": 2}}, "failed"),
        ({"levels": {}}, "failed"),
        ({"days": []}, "unsupported"),
        (None, "failed"),
    ],
)
def test_an_answer_with_some_of_the_members_wanted_is_partial(result, status):
    expected = {"levels": {"2020-01-02": "1"}, "shares": {"A": "2"}}
    fixture = evolve(SPLIT, call="run", input={}, expected=expected)
    assert fixture_request(fixture)["wanted"] == ["levels", "shares"]
    assert judged(fixture, {"result": result}, TOLERANCE).status == status


def test_no_fixture_requires_the_words_of_a_reason():
    screens = [x for x in load_fixtures("armada-reit") if x.call.endswith("_failure")]
    assert {bool(fixture.expected) for fixture in screens} == {True, False}
    for fixture in (one for one in screens if not one.error):
        right, wrong = ("zu klein", None) if fixture.expected else (None, "zu klein")
        assert judged(fixture, {"result": right}, TOLERANCE).status == "passed"
        assert judged(fixture, {"result": wrong}, TOLERANCE).status == "failed"


def test_the_tolerance_can_be_tightened_and_loosened():
    assert answering('{"result": 861.0000000000001}', tolerance=Decimal(0)).status == "failed"
    assert answering('{"result": 861.5}', tolerance=Decimal("0.001")).status == "passed"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("861", "one of result, error, unsupported"),
        ('{"result": 861, "unsupported": "x"}', "one of result, error, unsupported"),
        ('{"result": 861, "format": 2}', "a format other than 1"),
        ('{"result": 861, "extra": 2}', "unknown member 'extra'"),
        ('{"unsupported": false}', "as strings"),
    ],
)
def test_what_the_answer_schema_refuses_fails(text, problem):
    assert not schema("answer").is_valid(json.loads(text))
    result = answering(text)
    assert result.status == "failed"
    assert problem in result.problems[0]


@pytest.mark.parametrize(
    ("code", "problem"),
    [
        ("pass", "wrote nothing"),
        ("print('starting'); print('{\"result\": 861}')", "other than one JSON value: 'starting"),
        ("import os; os.write(1, bytes(range(128, 256)))", "other than one JSON value"),
        ("print('{\"result\": NaN}')", "wrote nan"),
        ("print('{\"result\":' + '[' * 500 + ']' * 500 + '}')", "nested more than 32 deep"),
        ("print('{\"result\": \"' + '9' * 2_000_000 + '\"}')", "too large to compare"),
        ("print('{\"result\": 861}'); 1 / 0", "status 1; its standard error ends: Traceback"),
        ("import os; os.kill(os.getpid(), 9)", "ended by signal 9"),
        ("while True: print('x' * 100_000)", "wrote more than 16 MiB"),
    ],
)
def test_a_broken_engine_fails_its_fixture_with_the_reason(code, problem):
    result = running(code)
    assert result.status == "failed"
    assert problem in result.problems[0]
    assert len(result.problems[0]) < 600


def test_an_engine_may_log_freely_and_ignore_a_large_request():
    fixture = evolve(SPLIT, input={"lines": ["x" * 1000] * 1000})
    code = "import sys; sys.stderr.write('x' * 20_000_000); print('{\"result\": 861}')"
    assert running(code, fixture).status == "passed"


def test_a_flood_of_differences_is_cut_short():
    answer = {"result": {str(n): "1" for n in range(100)}}
    problems = judged(evolve(SPLIT, expected={}), answer, TOLERANCE).problems
    assert (len(problems), problems[-1]) == (21, "and 80 more differences")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups")
@pytest.mark.parametrize(
    ("ending", "problems"),
    [
        ("wait", ("the engine did not finish within 2 s",)),
        ("echo '{\"result\": 861}'", ()),
    ],
)
def test_no_child_of_the_engine_outlives_its_fixture(tmp_path, ending, problems):
    import fcntl

    # The child inherits a lock, which is free again only once the child has ended.
    lock = tmp_path / "lock"
    code = (
        f"import fcntl, os; file = os.open({str(lock)!r}, os.O_CREAT | os.O_WRONLY); "
        "fcntl.flock(file, fcntl.LOCK_EX); os.set_inheritable(file, True); "
        f"os.execvp('sh', ['sh', '-c', {f'sleep 60 & {ending}'!r}])"
    )
    assert running(code, timeout=Decimal(2 if problems else 30)).problems == problems
    with lock.open() as file:
        for _ in range(100):
            try:
                return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.1)
    pytest.fail("the engine's child is still running")


@pytest.mark.parametrize(
    ("command", "limits", "message"),
    [
        ("no-such-engine --fast", {}, "'no-such-engine' cannot be started"),
        ([ENGINES], {}, "cannot be started"),
        ("  ", {}, "is empty"),
        ("engine 'open", {}, "no closing quotation"),
        ("engine", {"timeout": 0}, "timeout must be above 0"),
        ("engine", {"tolerance": 1}, "tolerance must be at least 0 and below 1"),
    ],
)
def test_an_unusable_command_is_an_input_error(command, limits, message):
    with pytest.raises(InputError, match=message):
        ExternalEngine(command, **limits)(SPLIT)


RIGHT = {"level.value", "selection.exposure", "disruption.other-weights", "actions.split"}
MISTAKES = {
    "rebalance.objective-weight": ("* elapsed / days", "* (elapsed - 1) / days"),
    "selection.exposure-screen": (">= float", "> float"),
    "weighting.maximum-weight": ('float(rules["cap"])', "0.1"),
}


def test_the_example_engine_passes_what_it_implements_and_no_more():
    outcome = verified(ENGINES / "motif.py")
    assert (outcome.status, outcome.passed) == ("partial", False)
    assert clauses_with("passed", outcome) | clauses_with("partial", outcome) == {*RIGHT, *MISTAKES}
    assert "actions.merger" in clauses_with("unsupported", outcome)


def test_an_engine_with_three_mistakes_fails_exactly_their_clauses(tmp_path):
    code = (ENGINES / "motif.py").read_text()
    for right, wrong in MISTAKES.values():
        assert code.count(right) == 1
        code = code.replace(right, wrong)
    (tmp_path / "wrong.py").write_text(code)
    outcome = verified(tmp_path / "wrong.py")
    assert not outcome.passed
    assert clauses_with("failed", outcome) == set(MISTAKES)
    assert clauses_with("passed", outcome) | clauses_with("partial", outcome) == RIGHT


@pytest.mark.skipif(not shutil.which("node"), reason="Node.js is not on PATH")
def test_the_javascript_engine_speaks_the_protocol():
    engine = ExternalEngine(["node", ENGINES / "motif.js"])
    fixtures = {fixture.call: fixture for fixture in load_fixtures("motif-defense")}
    calls = ("shares_after_split", "maximum_weight", "run")
    assert [engine(fixtures[call]).status for call in calls] == ["passed", "passed", "unsupported"]


def test_on_windows_a_quoted_path_loses_its_quotes_and_keeps_its_backslashes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    engine = ExternalEngine(r""" "C:\Program Files\py.exe" C:\O'Neil\engine.py """)
    assert engine.command == (r"C:\Program Files\py.exe", r"C:\O'Neil\engine.py")
