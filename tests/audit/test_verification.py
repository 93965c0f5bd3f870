"""The checks themselves can fail."""

from decimal import Decimal

import pytest
from attrs import evolve

from indexspec.audit import verification
from indexspec.audit.comparison import differences
from indexspec.audit.fixtures import Fixture
from indexspec.audit.runner import run_fixture

SPLIT = Fixture(
    id="motif-defense/test/split",
    origin="derived",
    clauses=("motif-defense/actions.split",),
    derivation="100 x 7 / 1",
    call="shares_after_split",
    input={"shares": "100", "new": "7", "held": "1"},
    expected="700",
)


@pytest.mark.parametrize(
    ("expected", "actual", "same"),
    [
        ("1.50", "1.5", True),
        ("1.5", "1.50000000000000000001", False),
        ("~3.012", "3.0124", True),
        ("~3.012", "3.0126", False),
        ("0005", "5", False),
        (True, 1, False),
        (None, "0", False),
        (["1"], ["1", "2"], False),
        ({"A": "1"}, {"A": "1", "B": "2"}, False),
        ({"A": "1", "...": "..."}, {"A": "1", "B": "2"}, True),
        ({"...": "..."}, {"B": "2"}, False),
        ({}, {"B": "2"}, False),
        ({"2020-01-02": "1"}, {"2020-01-02": Decimal(1), "2020-01-03": "2"}, True),
        ({"2020-01-02": "1"}, {}, False),
    ],
)
def test_comparison(expected, actual, same):
    assert (differences(expected, actual) == ()) is same


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"expected": "701"}, "expected 701, got 700"),
        ({"error": "InputError"}, "got a result"),
        ({"clauses": ("motif-defense/actions.merger",)}, "never ran"),
        ({"intermediates": {"ratio": "7"}}, "absent"),
        ({"input": {"shares": "1", "new": "1", "held": "0"}}, "got DivisionByZero"),
        ({"input": {"shares": "1"}}, "the input new is missing"),
        ({"call": "no_such_function"}, "invalid"),
    ],
)
def test_a_wrong_fixture_fails_with_its_reason(change, problem):
    result = run_fixture(evolve(SPLIT, **change))
    assert result.status == "failed"
    assert problem in result.problems[0]


@pytest.mark.parametrize(("expected", "status"), [("700", "passed"), ("701", "failed")])
def test_a_clause_without_a_fixture_fails_the_command(monkeypatch, cli, expected, status):
    monkeypatch.setattr(
        verification, "load_fixtures", lambda _: (evolve(SPLIT, expected=expected),)
    )
    result = cli("verify", "motif-defense")
    rows = {line.split(",")[0]: line.split(",")[-1] for line in result.stdout.splitlines()}
    assert result.exit_code == 1
    assert rows["motif-defense/actions.split"] == status
    assert rows["motif-defense/actions.merger"] == "unverified"
