"""Running one fixture against this library."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Literal, get_type_hints

from attrs import frozen

from indexspec.audit.comparison import abridged, differences
from indexspec.audit.fixtures import Fixture, OwnFixture
from indexspec.audit.functions import clause_functions, section_for
from indexspec.audit.scenarios import SCENARIOS, folder_levels, market_data
from indexspec.files.specs import changed_spec, load_spec
from indexspec.methods.calendars import find_calendar
from indexspec.model.calendar import Calendar
from indexspec.model.clause import Call, tracing
from indexspec.model.codec import from_plain, to_plain
from indexspec.model.errors import MissingExtraError
from indexspec.model.frozenmap import FrozenMap
from indexspec.model.prices import PricePanel
from indexspec.model.spec import Spec


@frozen(kw_only=True)
class FixtureResult:
    """How a fixture fared. `functions` names the clause functions that really ran.

    It is `partial` if another engine gave only some of the members wanted, and those are right.
    """

    fixture: Fixture
    status: Literal["passed", "failed", "unsupported", "partial"]
    actual: object = None
    intermediates: Mapping[str, object] = FrozenMap()
    problems: tuple[str, ...] = ()
    functions: frozenset[str] = frozenset()


_built_in: Callable[[str], Spec] = functools.cache(lambda index: load_spec(index))


def spec_of(fixture: Fixture) -> Spec:
    """The built-in spec, or that of a team's own case, with the fixture's changes."""
    base = fixture.base if isinstance(fixture, OwnFixture) else _built_in(fixture.index)
    return changed_spec(base, fixture.spec)


def run_fixture(fixture: Fixture, spec: Spec | None = None) -> FixtureResult:
    """Run a fixture, under its own spec unless another is given."""
    try:
        spec = spec or spec_of(fixture)
        call = prepared_call(fixture, spec)
    except Exception as error:  # one bad fixture must not end the verification
        return FixtureResult(fixture=fixture, status="failed", problems=(f"invalid: {error}",))
    named: Mapping[str, object] = FrozenMap()
    with tracing() as trace:
        try:
            actual: object = to_plain(call())
            named = _intermediates(fixture, trace)
            problems = [
                *_against_result(fixture, actual),
                *differences(fixture.intermediates, named),
            ]
        except MissingExtraError as error:
            return FixtureResult(fixture=fixture, status="unsupported", problems=(str(error),))
        except Exception as error:  # a fault in a clause fails its fixture, not the verification
            actual = {"error": type(error).__name__, "message": str(error)}
            problems = list(against_error(fixture, type(error).__name__, str(error)))
    calls = [inner for outer in trace for inner in outer.walk() if inner.clauses]
    ran = {id for inner in calls for id in inner.clauses}
    problems += [f"it never ran {id}" for id in fixture.clauses if id not in ran]
    return FixtureResult(
        fixture=fixture,
        status="failed" if problems else "passed",
        actual=actual,
        intermediates=named,
        problems=abridged(tuple(problems)),
        functions=frozenset(inner.function for inner in calls),
    )


def against_error(fixture: Fixture, name: str, message: str) -> Iterator[str]:
    """What is wrong, if anything, with a call having ended in this error."""
    if name != fixture.error:
        yield f"expected {fixture.error or 'a result'}, got {name}: {message}"
    elif fixture.message not in message:
        yield f"expected the error to say '{fixture.message}', got: {message}"


def _against_result(fixture: Fixture, actual: object) -> tuple[str, ...]:
    if fixture.error:
        return (f"expected {fixture.error}, got a result",)
    return differences(fixture.expected, actual, partial=fixture.call in SCENARIOS)


def _intermediates(fixture: Fixture, trace: list[Call]) -> Mapping[str, object]:
    values = trace[-1].intermediates if trace else {}
    return FrozenMap({x: to_plain(values[x]) for x in fixture.intermediates if x in values})


def prepared_call(fixture: Fixture, spec: Spec) -> Callable[[], object]:
    """A fixture's call with its arguments in place."""
    if isinstance(fixture, OwnFixture) and fixture.folder:
        return functools.partial(folder_levels, spec, fixture.input, fixture.folder)
    if fixture.call in SCENARIOS:
        return functools.partial(SCENARIOS[fixture.call], spec, fixture.input)
    function = clause_functions(fixture.index)[fixture.call]
    kinds = get_type_hints(function)
    arguments = {name: _argument(given, kinds[name], spec) for name, given in fixture.input.items()}
    for name, parameter in inspect.signature(function).parameters.items():
        if name in arguments:
            continue
        if kinds[name] is Calendar:
            arguments[name] = find_calendar(spec.calendar)
        elif (section := section_for(kinds[name], spec)) is not None:
            arguments[name] = section
        elif parameter.default is parameter.empty:
            raise LookupError(f"the input {name} is missing")
    return functools.partial(function, **arguments)


def _argument(given: Any, kind: object, spec: Spec) -> object:
    if kind is PricePanel:
        return market_data(spec, {"prices": given}).require_prices()
    if kind is Calendar and isinstance(given, str):
        return find_calendar(given)
    return from_plain(given, kind)
