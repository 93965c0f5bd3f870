"""Running a guideline without the work that no mutant of it can change.

The engine's checks of the data, and the record of a trace, take most of a small run's time.
"""

import datetime
import importlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from types import SimpleNamespace
from typing import Any
from unittest import mock

from indexspec.audit import runner, scenarios
from indexspec.audit.comparison import differences
from indexspec.audit.fixtures import Fixture
from indexspec.engine.loop import steps
from indexspec.model.clause import exact, tracing
from indexspec.model.codec import to_plain
from indexspec.model.results import Result
from indexspec.model.spec import Spec

_clause = importlib.import_module("indexspec.model.clause")
# The one index that takes another path without a trace, and so has to run both ways.
_WITH_FAST_PATH = "dillon-valuation"


@exact
def bare_result(index: Any, end: datetime.date | None = None, days: list | None = None) -> Any:
    """A run's result with the guideline's own warnings alone, from its `days` if they are known."""
    outcomes = [step for _, step in days or steps(index, end)]
    published = [step for step in outcomes if step.level]
    kept = [x for x in published if x.rebalanced or x is published[0] or x is published[-1]]
    result = SimpleNamespace(
        levels=tuple(step.level for step in published),
        holdings=[index.holdings(step.state) for step in kept],
        changes=[change for step in outcomes for change in step.changes],
        reviews=[review for step in outcomes for review in step.reviews],
    )
    result.events = Result.events.fget(result)
    result.warnings = [x for one in (index.data, *outcomes, *result.reviews) for x in one.warnings]
    return result


@contextmanager
def shortened(call: str, index: str) -> Iterator[None]:
    """Within the block, a fixture records no trace, and a `run` is calculated once and bare."""
    days: list = []

    def remembered(*arguments: Any) -> list:
        days[:] = steps(*arguments)
        return days

    def calculate(bound: Any, end: datetime.date | None = None) -> Any:
        return bare_result(bound, end, days)

    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(_clause, "_record", _unrecorded))
        if call == "run" and index != _WITH_FAST_PATH:
            patches.enter_context(mock.patch.object(scenarios, "steps", remembered))
            patches.enter_context(mock.patch.object(scenarios, "calculate", calculate))
        yield


def problems_of(fixture: Fixture, spec: Spec) -> tuple[str, ...]:
    """What is wrong with a fixture's outcome, of which only the asserted members are looked at."""
    is_scenario = fixture.call in scenarios.SCENARIOS
    try:
        call = runner.prepared_call(fixture, spec)
        with tracing() if fixture.index == _WITH_FAST_PATH else nullcontext():
            actual: Any = call()
        if fixture.error:
            return (f"expected {fixture.error}, got a result",)
        if is_scenario:
            actual = {name: value for name, value in actual.items() if name in fixture.expected}
        return differences(fixture.expected, to_plain(actual), partial=is_scenario)
    except Exception as error:
        return tuple(runner.against_error(fixture, type(error).__name__, str(error)))


def _unrecorded(_: object, __: object, function: Any, /, *args: Any, **kwargs: Any) -> Any:
    return function(*args, **kwargs)
