"""Every number and date in a built-in spec is pinned: changing it fails a fixture."""

import datetime
import functools
import inspect
import tomllib
from decimal import Decimal

import pytest

from indexspec import IndexSpecError, index_names, load_spec
from indexspec.audit.fixtures import load_fixtures
from indexspec.audit.functions import functions_of
from indexspec.audit.runner import run_fixture
from indexspec.files.specs import changed_spec, spec_path


def variations(value, path=""):
    """Copies of a document with one number or date moved a little, by the path of that value."""
    if isinstance(value, dict):
        for key, item in value.items():
            for inner, moved in variations(item, f"{path}.{key}"):
                yield inner, [{**value, key: one} for one in moved]
    elif isinstance(value, list):
        for number, item in enumerate(value):
            for inner, moved in variations(item, f"{path}.{number}"):
                yield inner, [[*value[:number], one, *value[number + 1 :]] for one in moved]
    elif isinstance(value, datetime.date):
        yield path, [value + datetime.timedelta(days) for days in (-7, 7)]
    elif isinstance(value, int | Decimal) and not isinstance(value, bool):
        step = max(1, value // 100) if isinstance(value, int) else value / 100 or Decimal("0.01")
        yield path, [value - step, value + step]


@functools.cache
def names_read(clause):
    return {x for one in functions_of(clause) for x in inspect.unwrap(one).__code__.co_names}


def likeliest_first(fixtures, name, noticing):
    """Those that noticed this name before, those of clauses that read it, then the rest."""

    def place(fixture):
        reads = any(name in names_read(clause) for clause in fixture.clauses)
        return noticing.get(fixture.id) != name, not reads, fixture.id not in noticing

    return sorted(fixtures, key=place)


def is_noticed(spec, path, document, fixtures, noticing):
    try:
        spec = changed_spec(spec, document)
    except IndexSpecError:
        return True
    name = [part for part in path.split(".") if not part.isdigit()][-1]
    for fixture in likeliest_first(fixtures, name, noticing):
        if run_fixture(fixture, changed_spec(spec, fixture.spec)).status == "failed":
            noticing[fixture.id] = name
            return True
    return False


@pytest.mark.parametrize("index", index_names())
def test_changing_any_number_in_either_direction_fails_a_fixture(index):
    document = tomllib.loads(spec_path(index).read_text(), parse_float=Decimal)
    del document["format"]
    spec, noticing = load_spec(index), {}
    fixtures = sorted(load_fixtures(index), key=lambda fixture: len(str(fixture.input)))
    unnoticed = [
        f"{path} {direction}"
        for path, documents in variations(document)
        for direction, moved in zip(("lower", "higher"), documents, strict=True)
        if not is_noticed(spec, path, moved, fixtures, noticing)
    ]
    assert unnoticed == []
