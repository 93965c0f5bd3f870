"""An example of what to type for a function, from a call that a golden fixture really makes."""

import functools
from collections.abc import Iterator, Mapping
from contextlib import suppress

from indexspec.audit.evaluation.arguments import arguments_of
from indexspec.audit.evaluation.calling import Function, evaluate_function
from indexspec.audit.evaluation.notation import spelt
from indexspec.audit.fixtures import Fixture, load_fixtures
from indexspec.audit.runner import prepared_call, spec_of
from indexspec.files.output import command_line
from indexspec.model.clause import Call, cited_clauses, tracing
from indexspec.model.errors import IndexSpecError
from indexspec.model.spec import Spec

_MOST_TRIES = 5


def example_command(index: str, spec: Spec, function: Function) -> str:
    """A command line that evaluates the function; empty if no fixture's values suit this spec."""
    values = example_values(spec, function)
    words = [f"{name}={text}" for name, text in (values or {}).items()]
    command = command_line(["indexspec", "evaluate", index, function.__name__, *words])
    return "" if values is None else command


def example_values(spec: Spec, function: Function) -> Mapping[str, str] | None:
    """Values on which the function has a result."""
    arguments = [x for x in arguments_of(function, spec).values() if x.from_spec is None]
    for calls in _likely_calls(spec.guideline, function):
        examples = (
            {
                x.name: spelt(call.inputs[x.name], x.kind)
                for x in arguments
                if x.is_needed or call.inputs[x.name]
            }
            for call in calls
        )
        for values in sorted(examples, key=_dullness)[:_MOST_TRIES]:
            with suppress(IndexSpecError):
                evaluate_function(spec, function, values)
                return values
    return None


def _dullness(values: Mapping[str, str]) -> tuple[int, int]:
    """The best example leaves out the fewest values, and is the shortest."""
    return list(values.values()).count("none"), sum(map(len, values.values()))


def _likely_calls(index: str, function: Function) -> Iterator[list[Call]]:
    """The calls in the function's own fixtures; then in each other one, its clauses' first."""
    name, clauses, fixtures = function.__name__, set(cited_clauses(function)), _fixtures(index)
    own = [id for id, fixture in fixtures.items() if fixture.call == name]
    others = sorted(fixtures, key=lambda id: clauses.isdisjoint(fixtures[id].clauses))
    for ids in (own, *([id] for id in others)):
        yield [call for id in ids for call in _calls(index, id) if call.function == name]


@functools.cache
def _fixtures(index: str) -> Mapping[str, Fixture]:
    return {fixture.id: fixture for fixture in load_fixtures(index) if not fixture.error}


@functools.lru_cache(maxsize=256)
def _calls(index: str, id: str) -> list[Call]:
    fixture = _fixtures(index)[id]
    with tracing() as trace, suppress(IndexSpecError):
        prepared_call(fixture, spec_of(fixture))()
    return [call for outer in trace for call in outer.walk() if call.clauses]
