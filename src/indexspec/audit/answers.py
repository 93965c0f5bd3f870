"""Judging another engine's answer to a fixture. It need not give every member, nor our words."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Literal

from indexspec.audit.comparison import abridged, differences
from indexspec.audit.fixtures import Fixture
from indexspec.audit.functions import functions_of
from indexspec.audit.runner import FixtureResult
from indexspec.audit.scenarios import SCENARIOS
from indexspec.model.codec import to_plain

# Asked for where an error is expected, which an empty list would give away.
_USUAL_MEMBER = {
    "run": "levels",
    "run_from_basket": "levels",
    "review": "selected",
    "intraday": "level",
}


def wanted_members(fixture: Fixture) -> tuple[str, ...]:
    """The members of a scenario's outcome that are judged. A function's result is judged whole."""
    if fixture.call in SCENARIOS and isinstance(fixture.expected, Mapping):
        return tuple(key for key in fixture.expected if key != "...")
    return (_USUAL_MEMBER[fixture.call],) if fixture.call in _USUAL_MEMBER else ()


def judged(fixture: Fixture, answer: Mapping[str, object], tolerance: Decimal) -> FixtureResult:
    """How an answer fares. An error's wording and the intermediates are this library's own."""
    if "unsupported" in answer:
        return FixtureResult(fixture=fixture, status="unsupported", actual=to_plain(answer))
    lacking = _lacking(fixture, answer.get("result"))
    status: Literal["passed", "failed", "unsupported", "partial"] = "passed"
    if problems := _problems(fixture, answer, lacking, tolerance):
        status = "failed"
    elif lacking:
        status = "unsupported" if lacking == wanted_members(fixture) else "partial"
        problems = (f"left unanswered: {', '.join(lacking)}",)
    return FixtureResult(
        fixture=fixture,
        status=status,
        actual=to_plain(answer.get("result", answer)),
        problems=abridged(problems),
        # Another engine cannot be traced, so its answer stands for the whole of each clause.
        functions=frozenset(one.__name__ for id in fixture.clauses for one in functions_of(id)),
    )


def _lacking(fixture: Fixture, result: object) -> tuple[str, ...]:
    if fixture.error or not isinstance(result, Mapping):
        return ()
    return tuple(member for member in wanted_members(fixture) if member not in result)


def _problems(
    fixture: Fixture, answer: Mapping[str, object], lacking: tuple[str, ...], tolerance: Decimal
) -> tuple[str, ...]:
    if "error" in answer:
        if fixture.error and answer["error"] == fixture.error:
            return ()
        got = ": ".join(str(answer[key]) for key in ("error", "message") if key in answer)
        return (f"expected {fixture.error or 'a result'}, got {got[:400]}",)
    if fixture.error:
        return (f"expected {fixture.error}, got a result",)
    expected, result = fixture.expected, answer["result"]
    if fixture.call.endswith("_failure"):
        return _against_reason(expected, result)
    if lacking and isinstance(expected, Mapping):
        expected = {key: item for key, item in expected.items() if key not in lacking}
        if lacking == wanted_members(fixture):
            return ()
    try:
        return differences(expected, result, partial=fixture.call in SCENARIOS, tolerance=tolerance)
    except ArithmeticError:
        return ("the result holds a number too large to compare",)


def _against_reason(expected: object, result: object) -> tuple[str, ...]:
    """A screen gives the reason why a security fails it, or null. Only which of the two counts."""
    if isinstance(result, str | bool | None) and bool(result) == bool(expected):
        return ()
    wanted = "a reason for failing" if expected else "null"
    return (f"result: expected {wanted}, got {'null' if result is None else str(result)[:200]}",)
