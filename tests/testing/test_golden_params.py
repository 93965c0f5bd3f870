import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from attrs import evolve

from indexspec import InputError
from indexspec.audit.fixtures import load_fixtures
from indexspec.testing import assert_conforms, fixture_params

EXPOSURES = fixture_params("motif-defense", call="theme_exposure")
QUARTER = next(one.values[0] for one in EXPOSURES if one.values[0].expected == "0.25")
REFUSED = next(one.values[0] for one in EXPOSURES if one.values[0].error)


def exposure(request):
    theme, total = (float(request["input"][key]) for key in ("theme_revenue", "total_revenue"))
    if theme > total:
        raise InputError("too much")
    return theme / total if theme else 0


@pytest.mark.parametrize("fixture", EXPOSURES)
def test_a_right_engine_conforms(fixture):
    assert_conforms(fixture, exposure)


@pytest.mark.parametrize("result", [Decimal("0.25"), np.float64(0.25), np.float32(0.25), "0.250"])
def test_a_result_may_be_any_kind_of_number(result):
    assert_conforms(QUARTER, lambda _: result)


@pytest.mark.parametrize(
    ("fixture", "result", "message"),
    [
        (QUARTER, 0.26, "fails motif-defense/selection.exposure\nresult: expected 0.25, got 0.26"),
        (evolve(QUARTER, expected=None), float("nan"), "expected null, got nan"),
        (REFUSED, 1.0, "expected InputError, got a result"),
    ],
)
def test_a_wrong_result_fails_with_the_clause_and_the_derivation(fixture, result, message):
    with pytest.raises(AssertionError, match=message) as failure:
        assert_conforms(fixture, lambda _: result)
    assert fixture.derivation in str(failure.value)


def test_an_unexpected_error_keeps_its_traceback():
    with pytest.raises(ZeroDivisionError, match="expects InputError"):
        assert_conforms(REFUSED, lambda _: 1 / 0)


def test_what_is_not_implemented_is_skipped():
    def nothing(request):
        raise NotImplementedError

    with pytest.raises(pytest.skip.Exception, match="unsupported: theme_exposure"):
        assert_conforms(QUARTER, nothing)


def test_parameters_are_chosen_by_index_and_clause():
    every = [one.id for one in load_fixtures("motif-defense")]
    assert [one.id for one in fixture_params("motif-defense")] == every
    chosen = {one.id for one in fixture_params(clause="disruption.*")}
    assert "motif-defense/worked-rebalance/a-disrupted-on-day-2" in chosen
    assert "motif-defense/worked-rebalance/objective-weights-of-day-2" not in chosen


@pytest.mark.parametrize("choice", [{"index": "motif"}, {"index": "motif-defense", "call": "rnu"}])
def test_a_choice_of_nothing_is_an_error_and_not_a_silent_skip(choice):
    with pytest.raises(InputError):
        fixture_params(**choice)


@pytest.mark.parametrize("package", ["pytest", "hypothesis"])
def test_a_missing_extra_is_named(package):
    code = f"import sys; sys.modules['{package}'] = None; import indexspec.testing"
    error = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    assert f"needs the package {package}" in error
    assert "indexspec[testing]" in error
