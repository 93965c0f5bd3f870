"""Every built-in guideline: register, functions, fixtures and spec against each other."""

import functools
from typing import get_args

import attrs
import pytest

from indexspec import index_names, load_register, load_spec
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.runner import run_fixture, spec_of
from indexspec.audit.verification import verify
from indexspec.files.specs import changed_spec

verified = functools.cache(verify)
each_index = pytest.mark.parametrize("index", index_names())


def fails(fixture, spec):
    return run_fixture(fixture, spec).status == "failed"


@each_index
def test_every_fixture_passes(index):
    results = verified(index).fixtures
    assert results
    assert {one.fixture.id: one.problems for one in results if one.status != "passed"} == {}


@each_index
def test_every_clause_is_accounted_for(index):
    outcome = verified(index)
    assert [one.clause.id for one in outcome.clauses if one.status == "unverified"] == []
    assert outcome.problems == ()


@each_index
def test_every_switch_of_the_spec_is_a_registered_reading(index):
    readings = load_spec(index).readings
    alternatives = {
        field.name: set(get_args(field.type)) - {getattr(readings, field.name)}
        for field in attrs.fields(type(readings))
        if len(get_args(field.type)) > 1
    }
    registered = load_register(index).readings
    assert {one.switch: set(one.alternatives) for one in registered if one.switch} == alternatives


@each_index
def test_a_fixture_tells_each_reading_from_each_alternative(index):
    untold = []
    for reading in load_register(index).readings:
        if not reading.switch:
            continue
        values = {getattr(load_spec(index).readings, reading.switch), *reading.alternatives}
        told = set()
        for fixture in (one for one in load_fixtures(index) if reading.id in one.readings):
            spec = spec_of(fixture)
            own = getattr(spec.readings, reading.switch)
            for other in values - {own}:
                flip = {"readings": {reading.switch: other}}
                if own not in told and fails(fixture, changed_spec(spec, flip)):
                    told.add(own)
        untold += [f"{reading.switch}={value}" for value in values - told]
    assert untold == []


@each_index
def test_every_calculated_clause_is_reached_through_the_engine(index):
    scenarios = ("run", "run_from_basket", "review", "schedule", "intraday")
    outcome = verified(index)
    reached = {
        name for one in outcome.fixtures if one.fixture.call in scenarios for name in one.functions
    }
    # tests/guidelines/test_operations.py holds these equal to the engine.
    reached |= {"accrue", "apply_action", "rebalance", "value_of"}
    assert {name for one in outcome.clauses for name in one.functions} - reached == set()
